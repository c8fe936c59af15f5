//! The record of what the tasks do. Without the `trace` feature, all of this compiles to nothing.
//!
//! Each event goes straight to the host, so none is ever dropped. It is 13 bytes: its [`Event`]
//! letter, then three little-endian words: the time-stamp counter's low half, and two operands.
//! A task is the address of its control block, and 0 is main or idle.

use core::mem::offset_of;
use core::ptr;

use eos_hal::{Critical, Guarded, Line, cpu, machine};

use crate::comm::Queue;
use crate::scheduler::IDLE;
use crate::sync::{Counts, Mutex, Semaphore};
use crate::task::Task;
use crate::timer::{Counter, SYSTEM_TIMER};
use crate::wait::Awaited;

const ENABLED: bool = cfg!(feature = "trace");

/// The kinds of event, with their operands.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Event {
    /// The task, and its entry function. It is ready from its first `Priority`.
    Created = b'C',
    /// The task, and the priority that counts plus 256 times its own.
    Priority = b'P',
    /// The task that runs from now on.
    Switched = b'S',
    /// The running task blocks: on which object or 0, and a letter for its kind. See [`wait`].
    Waits = b'W',
    /// The task.
    Woken = b'K',
    /// The task, whose sleep or time limit has ended.
    TimedOut = b'O',
    /// The task.
    Suspended = b'U',
    /// The task.
    Resumed = b'R',
    /// The task.
    Ended = b'E',
    /// The task.
    Overrun = b'X',
    /// A semaphore is acquired or a mutex locked: the object, and `s` or `m`.
    Taken = b'A',
    /// A semaphore is released or a mutex unlocked: the object, and `s` or `m`.
    Given = b'G',
    /// The queue, and how many messages it now holds, plus 2^31 if that fills it.
    Sent = b'M',
    /// As for `Sent`.
    Received = b'N',
    /// The line whose interrupt begins.
    Interrupt = b'I',
    /// The innermost interrupt ends.
    Return = b'L',
    /// Zero, and the number of the tick that begins. Before the first, main runs.
    Tick = b'T',
    /// The run is over. What follows the first of these belongs to its report.
    Stopped = b'Z',
}

#[inline(always)]
pub(crate) fn record(cs: &Critical, event: Event, first: usize, second: usize) {
    #[inline(never)]
    fn send(cs: &Critical, event: Event, first: usize, second: usize) {
        let words = [(event as u32) << 24, cpu::time_stamp(), first as u32, second as u32];
        machine::send_trace(cs, &words.map(u32::to_le_bytes).as_flattened()[3..]);
    }

    let idle_as_zero = if first == IDLE.address() { 0 } else { first };
    if ENABLED {
        send(cs, event, idle_as_zero, second);
    }
}

#[inline(always)]
pub(crate) fn switch(cs: &Critical, to: &Task) {
    record(cs, Event::Switched, to.address(), 0);
}

#[inline(always)]
pub(crate) fn priority(cs: &Critical, task: &Task) {
    let both = u16::from_le_bytes([task.priority.get(cs).get(), task.own_priority.get(cs).get()]);
    record(cs, Event::Priority, task.address(), both.into());
}

#[inline(always)]
pub(crate) fn wait(cs: &Critical, awaited: Awaited) {
    let kind = match awaited {
        Awaited::Nothing | Awaited::Time => b't',
        Awaited::Release => b'r',
        Awaited::Semaphore(semaphore) => match semaphore.counts {
            Counts::Units => b's',
            Counts::FreeSlots => b'p',
            Counts::Messages => b'g',
            Counts::Blocks => b'b',
        },
        Awaited::Mutex(_) => b'm',
        Awaited::Condition(_) => b'c',
        Awaited::Event(_) => b'e',
    };
    // A queue goes by its own address in every event, not by its semaphores'.
    let offset = match kind {
        b'p' => offset_of!(Queue, putsem),
        b'g' => offset_of!(Queue, getsem),
        _ => 0,
    };
    record(cs, Event::Waits, awaited.object().map_or(0, |object| object - offset), kind.into());
}

#[inline(always)]
pub(crate) fn semaphore(cs: &Critical, event: Event, semaphore: &Semaphore) {
    if semaphore.counts == Counts::Units {
        record(cs, event, ptr::from_ref(semaphore).addr(), b's'.into());
    }
}

#[inline(always)]
pub(crate) fn mutex(cs: &Critical, event: Event, mutex: &Mutex) {
    record(cs, event, ptr::from_ref(mutex).addr(), b'm'.into());
}

#[inline(always)]
pub(crate) fn message(cs: &Critical, event: Event, queue: &Queue) {
    let depth = queue.getsem.count.get(cs);
    let full = u32::from(depth == queue.queue_size) << 31;
    record(cs, event, ptr::from_ref(queue).addr(), (depth | full) as usize);
}

#[inline(always)]
pub(crate) fn tick(cs: &Critical, counter: &Counter) {
    if ptr::eq(counter, &SYSTEM_TIMER) {
        record(cs, Event::Tick, 0, counter.tick.get(cs) as usize);
    }
}

/// What is on the kernel stack, innermost lowest, above a leading 1: a 1 for an interrupt, and a 0
/// for a job.
static NESTING: Guarded<u64> = Guarded::new(1);

/// An interrupt on `line` begins, or a job.
#[inline(always)]
pub(crate) fn enter(cs: &Critical, line: Option<Line>) {
    if ENABLED {
        NESTING.update(cs, |nesting| nesting << 1 | u64::from(line.is_some()));
        if let Some(line) = line {
            record(cs, Event::Interrupt, line.number(), 0);
        }
    }
}

/// The innermost interrupt or job ends. Only the outermost switches to its `successor`.
#[inline(always)]
pub(crate) fn leave(cs: &Critical, successor: Option<&Task>) {
    if ENABLED {
        if NESTING.replace(cs, NESTING.get(cs) >> 1) & 1 == 1 {
            record(cs, Event::Return, 0, 0);
        }
        if let (1, Some(task)) = (NESTING.get(cs), successor) {
            switch(cs, task);
        }
    }
}
