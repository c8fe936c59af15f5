//! The application's interrupt handlers, and how they are called.

use core::arch::asm;
use core::ffi::c_void;

use super::kernel_stack::{STATE, X87_UNLOCKED};
use super::x87;
use crate::{Critical, Guarded, Handler, Line};

/// Each line's handler and argument. None is null, so that a call needs no test.
pub(super) static HANDLERS: [Guarded<Entry>; Line::COUNT] = [const { Guarded::new(NO_HANDLER) }; _];
static HANDLED_LINES: Guarded<u16> = Guarded::new(0);

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Entry(Handler, *mut c_void);

const NO_HANDLER: Entry = Entry(ignore, core::ptr::null_mut());

extern "C" fn ignore(_: i8, _: *mut c_void) {}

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
