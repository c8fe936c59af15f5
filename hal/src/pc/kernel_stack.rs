//! The kernel stack, and what is going on there.
//!
//! Interrupts come there, and so do tasks with deferred work. Nothing is switched while the CPU is
//! there. [`vectors`](super::vectors) has the ways in and out.

use core::mem::offset_of;

use crate::critical::INTERRUPTS_ON;
use crate::{Critical, Guarded, Label, Line, StackMemory};

/// Where the task's flags lie in the frame that an interrupt leaves on its stack.
pub(super) const FLAGS_IN_FRAME: usize = 20;
const STACK_BYTES: usize = 32 * 1024;

/// The stack of handlers, alarms and deferred work, and of the boot code before them.
pub static STACK: StackMemory<STACK_BYTES> = StackMemory::new();

/// The initial stack pointer, as an offset into [`STACK`]. Above it lie a spare frame and the label.
pub const STACK_TOP: usize = StackMemory::<STACK_BYTES>::TOP - size_of::<Label>() - SPARE_FRAME;
const SPARE_FRAME: usize = 32;

/// One word that is zero while a task runs and nothing special is the case, so that an interrupt
/// finds that out with a single test.
#[repr(C, align(4))]
pub(super) struct State {
    /// Why the CPU is on the kernel stack: a device's line, [`TICK`] or [`WORK`].
    pub reason: Guarded<u8>,
    wants_successor: Guarded<bool>,
    pub x87_unlocked: Guarded<bool>,
    unused: u8,
}

pub(super) static STATE: State = State {
    reason: Guarded::new(0),
    wants_successor: Guarded::new(false),
    x87_unlocked: Guarded::new(false),
    unused: 0,
};

pub(super) const X87_UNLOCKED: usize = offset_of!(State, x87_unlocked);
pub(super) const TICK: u8 = Line::COUNT as u8;
pub(super) const WORK: u8 = TICK + 1;

/// The stack pointer of the task that was left for the kernel stack. Its frame lies there.
pub(super) static TASK_STACK_POINTER: Guarded<usize> = Guarded::new(0);

/// Whether this is a handler, an alarm or deferred work, and not a task.
#[inline(always)]
pub fn in_handler(cs: &Critical) -> bool {
    STATE.reason.get(cs) != 0
}

/// The line whose interrupt is being handled.
pub fn line(cs: &Critical) -> Option<Line> {
    let reason = STATE.reason.get(cs);
    (1..=TICK).contains(&reason).then_some(Line((reason % TICK).into()))
}

/// Makes [`line`] answer with this one, for work that its interrupt has left behind.
pub fn act_for(cs: &Critical, line: Option<Line>) {
    if in_handler(cs) {
        STATE.reason.set(cs, line.map_or(WORK, |it| if it.0 == 0 { TICK } else { it.0 as u8 }));
    }
}

/// Has [`Kernel::successor`](crate::Kernel::successor) called as the interrupt returns. Without this it may not be.
#[inline(always)]
pub fn ask_for_successor(cs: &Critical) {
    STATE.wants_successor.set(cs, true);
}

/// Makes the interrupt return through a frame at the kernel stack's `top`, as if to code with
/// interrupts on, and so leave the interrupted task's stack alone.
pub(super) fn forget_interrupted_task(cs: &Critical, top: *mut u8) {
    let frame = top.wrapping_sub(SPARE_FRAME);
    // SAFETY: nothing else uses the spare frame.
    unsafe { frame.add(FLAGS_IN_FRAME).cast::<u32>().write(INTERRUPTS_ON) };
    TASK_STACK_POINTER.set(cs, frame.addr());
}
