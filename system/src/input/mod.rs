//! The console's input: what is typed or piped to the [`runner`], or else [`typed`] on the PC.
//!
//! It comes a line at a time. A task that finds none waits, and a timer looks again at each tick.
//! Nothing here runs, or is linked, until a program reads.

mod runner;
mod typed;

use core::num::NonZero;

use eos_core::base::call::Call;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::{SYSTEM_TIMER, Timer};
use eos_core::scheduling::wait::{self, Awaitable, Reason};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::wake_all;
use eos_core::sync::Mutex;
use eos_hal::{Critical, Guarded};

use crate::report::misuse;
use crate::{console, critical, idle, interrupt};

/// A longer line comes in parts.
const LONGEST_LINE: usize = 255;

const NEXT_LINE: Reason = Reason { words: "a line of input", letter: b'i', offset: 0 };

#[repr(C)]
struct Readers {
    /// Those that have found no line.
    waiting: WaitQueue,
    /// Held through one call, except while it waits for a line.
    lock: Mutex,
}

#[expect(non_upper_case_globals, reason = "reports show it, and a program knows this name")]
static stdin: Readers = Readers { waiting: WaitQueue::new(WaitOrder::Fifo), lock: Mutex::new() };

/// Set while a reader waits.
static POLL: Timer = Timer::new();

/// The line that is being read. A source gives an empty one for the end of the input.
static LINE: [Guarded<u8>; LONGEST_LINE] = [const { Guarded::new(0) }; _];
static LENGTH: Guarded<usize> = Guarded::new(0);
static TAKEN: Guarded<usize> = Guarded::new(0);
static HAS_ENDED: Guarded<bool> = Guarded::new(false);
static GIVEN_BACK: Guarded<Option<u8>> = Guarded::new(None);

/// One call's hold on the input. No other task reads meanwhile, unless this one waits for a line.
pub struct Reader(Call);

impl Reader {
    /// Waits for its turn. A handler may not.
    pub fn new(call: Call) -> Self {
        if eos_hal::interrupt::in_handler(&critical()) {
            misuse::input_in_handler(call);
        }
        _ = stdin.lock.lock(Timeout::FOREVER, call);
        Self(call)
    }

    /// The next byte, or none at the end. Waits until that is known.
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let cs = critical();
            let next = LINE[..LENGTH.get(&cs)].get(TAKEN.get(&cs)).map(|byte| byte.get(&cs));
            let next = GIVEN_BACK.get(&cs).or(next);
            if next.is_some() || HAS_ENDED.get(&cs) {
                return next;
            }
            // Fetching may stop the machine, and a prompt has to be out by then.
            while !console::drain(&cs) {}
            // Main cannot wait, and holds nobody up by asking over and over.
            let is_main = !scheduler::has_started(&cs);
            if !fetch(&cs, is_main) && !is_main {
                drop(cs);
                self.wait();
            }
        }
    }

    /// Moves past the byte that [`peek`](Self::peek) has given.
    pub fn advance(&mut self) {
        let cs = &critical();
        if GIVEN_BACK.replace(cs, None).is_none() {
            TAKEN.update(cs, |taken| taken + 1);
        }
    }

    /// Takes the next byte, or none at the end.
    pub fn byte(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.advance())
    }

    /// Takes bytes until one is a newline, `buffer` is full or the input ends. Returns how many.
    pub fn line(&mut self, buffer: &mut [u8]) -> usize {
        for (count, place) in buffer.iter_mut().enumerate() {
            let Some(byte) = self.byte() else { return count };
            *place = byte;
            if byte == b'\n' {
                return count + 1;
            }
        }
        buffer.len()
    }

    /// Makes `byte` the next. There is room for one: returns whether that was free.
    pub fn give_back(&mut self, byte: u8) -> bool {
        let cs = &critical();
        GIVEN_BACK.replace(cs, GIVEN_BACK.get(cs).or(Some(byte))).is_none()
    }

    /// Without the lock, so that a task may be suspended or destroyed while it waits.
    fn wait(&mut self) {
        stdin.lock.unlock(self.0);
        let cs = critical();
        match can_go_on(&cs) {
            true => drop(cs),
            false => {
                _ = wait::until(&stdin, cs, &NEXT_LINE, None, self.0, |_, cs, _| can_go_on(cs))
            }
        }
        _ = stdin.lock.lock(Timeout::FOREVER, self.0);
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        stdin.lock.unlock(self.0);
    }
}

impl Awaitable for Readers {
    fn wait_queue(&self) -> &WaitQueue {
        &self.waiting
    }

    fn on_block(&'static self, cs: &Critical, _: &'static Task) {
        idle::on_each_round(cs, hold_time);
        if !POLL.is_set(cs) {
            POLL.init(cs, poll);
            poll_next_tick(cs);
        }
    }
}

fn wake_readers() {
    let cs = critical();
    wake_all(&cs, &stdin);
    scheduler::reschedule(cs);
}

/// Whether there is a byte to take, or none will ever come.
fn can_go_on(cs: &Critical) -> bool {
    TAKEN.get(cs) < LENGTH.get(cs) || GIVEN_BACK.get(cs).is_some() || HAS_ENDED.get(cs)
}

/// Gets the next line if the last is used up. Returns whether a reader can go on.
/// `is_alone` says that nothing can happen until it comes.
fn fetch(cs: &Critical, is_alone: bool) -> bool {
    if can_go_on(cs) {
        return true;
    }
    let length = match console::has_runner(cs) {
        true => runner::next_line(cs, &LINE, is_alone),
        false => typed::next_line(cs, &LINE),
    };
    let Some(length) = length else { return false };
    TAKEN.set(cs, 0);
    LENGTH.set(cs, length);
    HAS_ENDED.set(cs, length == 0);
    true
}

fn keeps_waiting(cs: &Critical, is_alone: bool) -> bool {
    stdin.waiting.first(cs).is_some() && !fetch(cs, is_alone)
}

fn poll_next_tick(cs: &Critical) {
    SYSTEM_TIMER.arm(cs, &POLL, NonZero::<u32>::MIN);
}

fn poll(_: &Timer, cs: &Critical) {
    if keeps_waiting(cs, false) { poll_next_tick(cs) } else { wake_readers() }
}

/// If only input can make anything happen, lets the runner hold virtual time until it comes.
/// Otherwise the tick limit would be there before a person has typed a letter.
fn hold_time(cs: &Critical) {
    if !POLL.is_set(cs) {
        return;
    }
    POLL.cancel(cs);
    if !idle::is_at_standstill(cs) || keeps_waiting(cs, true) {
        return poll_next_tick(cs);
    }
    wake_readers();
    // SAFETY: the idle loop relies on nothing across this call.
    unsafe { interrupt::restore(true) };
    interrupt::disable();
}
