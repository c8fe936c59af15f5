//! The kernel stack: what is going on there, and the application's handlers that run on it.
//!
//! Interrupts come there, and so do tasks with long work to be done. Nothing is switched while the
//! CPU is there. [`vectors`](super::vectors) has the ways in and out.

use core::arch::asm;
use core::ffi::c_void;
use core::mem::offset_of;

use super::{tables, vectors, x87};
use crate::critical::INTERRUPTS_ON;
use crate::{Critical, Guarded, Handler, Kernel, Label, Line, StackMemory};

const STACK_BYTES: usize = 32 * 1024;

/// The stack of handlers, alarms and jobs, and of the boot code before them.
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

/// Each line's handler and argument. None is null, so that a call needs no test.
pub(super) static HANDLERS: [Guarded<Entry>; Line::COUNT] = [const { Guarded::new(NO_HANDLER) }; _];
static HANDLED_LINES: Guarded<u16> = Guarded::new(0);

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Entry(Handler, *mut c_void);

const NO_HANDLER: Entry = Entry(ignore, core::ptr::null_mut());

extern "C" fn ignore(_: i8, _: *mut c_void) {}

/// Whether this is a handler, an alarm or a job, and not a task.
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

/// Has [`Kernel::successor`] called as the interrupt returns. Without this it may not be.
#[inline(always)]
pub fn ask_for_successor(cs: &Critical) {
    STATE.wants_successor.set(cs, true);
}

/// Makes the interrupt return through a frame at the kernel stack's `top`, as if to code with
/// interrupts on, and so leave the interrupted task's stack alone.
pub(super) fn forget_interrupted_task(cs: &Critical, top: *mut u8) {
    let frame = top.wrapping_sub(SPARE_FRAME);
    // SAFETY: nothing else uses the spare frame.
    unsafe { frame.add(vectors::FLAGS_IN_FRAME).cast::<u32>().write(INTERRUPTS_ON) };
    TASK_STACK_POINTER.set(cs, frame.addr());
}

/// Calls [`Kernel::work`] on the kernel stack, and goes on with the successor. Returns when that is
/// the caller again.
///
/// # Safety
/// The caller must be a task. If it had interrupts on, they may come in.
#[inline(always)]
pub unsafe fn work<K: Kernel>(cs: &Critical) {
    // SAFETY: builds the frame that an interrupt would. All registers are kept.
    unsafe {
        asm!(
            "push {flags}",
            "push {CODE}",
            "call {work}",
            "cli",
            flags = in(reg) cs.flags(),
            CODE = const tables::CODE.bits(),
            work = sym vectors::work::<K>,
        );
    }
}

/// Sets or removes a line's handler, with its argument.
///
/// # Safety
/// The call must be sound in an interrupt.
pub unsafe fn set_handler(cs: &Critical, line: Line, handler: Option<(Handler, *mut c_void)>) {
    HANDLERS[line.number()].set(cs, handler.map_or(NO_HANDLER, |it| Entry(it.0, it.1)));
    HANDLED_LINES
        .update(cs, |lines| lines & !(1 << line.0) | u16::from(handler.is_some()) << line.0);
}

/// Gives a line a handler that is not the application's, and is not listed among its handlers.
pub fn set_own_handler(cs: &Critical, line: Line, handler: extern "C" fn(i8, *mut c_void)) {
    HANDLERS[line.number()].set(cs, Entry(handler, core::ptr::null_mut()));
}

/// A line's handler.
pub fn handler(cs: &Critical, line: Line) -> Option<Handler> {
    (handled_lines(cs) & 1 << line.0 != 0).then(|| HANDLERS[line.number()].get(cs).0)
}

/// A bit for each line that has a handler.
pub fn handled_lines(cs: &Critical) -> u16 {
    HANDLED_LINES.get(cs)
}

/// Calls a line's handler, if it has one.
#[inline(always)]
pub fn call_line_handler(cs: &Critical, line: Line) {
    let Entry(handler, argument) = HANDLERS[line.number()].get(cs);
    // SAFETY: the caller of `set_handler` vouched for the call.
    unsafe { call_handler(cs, handler as *const (), line.number(), argument.expose_provenance()) };
}

/// Calls an application's handler with up to two arguments, as C expects: on a stack aligned to
/// 16 bytes, and with the x87 to itself.
///
/// # Safety
/// The call must be sound.
#[inline(always)]
pub unsafe fn call_handler(_: &Critical, function: *const (), first: usize, second: usize) {
    // SAFETY: the caller's promise. The callee keeps edi.
    unsafe {
        asm!(
            "mov edi, esp",
            "and esp, -16",
            "sub esp, 8",
            "push {second}",
            "push {first}",
            "cmp byte ptr [{STATE} + {X87_UNLOCKED}], 0",
            "je 2f",
            "call {lock_x87}",
            "2: call {function}",
            "cmp byte ptr [{STATE} + {X87_UNLOCKED}], 0",
            "je 3f",
            "call {lock_x87}",
            "3: mov esp, edi",
            STATE = sym STATE,
            X87_UNLOCKED = const X87_UNLOCKED,
            lock_x87 = sym x87::lock,
            function = in(reg) function, first = in(reg) first, second = in(reg) second,
            out("edi") _, clobber_abi("C"),
        );
    }
}
