use core::ffi::c_void;

use eos_system::report;

/// Ends the run with `status`, after all output has been sent. Zero is success. A real PC halts.
pub fn exit(status: i32) -> ! {
    report::exit(status)
}

/// Restarts the machine, after all output has been sent. Under `eos run`, that fails the run.
pub fn reboot() -> ! {
    report::reboot()
}

/// Has `hook` called after the report of a failure, to log or to [`reboot`].
///
/// It runs as a handler does, and no task ever runs again. If it returns, the run ends.
///
/// It is not called if a stack overflow or the watchdog has stopped code that had interrupts off,
/// since the data of a critical section may then be half written.
pub fn on_failure(hook: fn()) {
    unsafe extern "C" fn call(hook: *mut c_void) {
        if report::allows_safe_hook() {
            // SAFETY: the argument is the `fn()` below.
            unsafe { core::mem::transmute::<*mut c_void, fn()>(hook)() }
        }
    }
    // SAFETY: `call` lets safe code see only critical sections that stopped between two statements.
    unsafe { report::set_hook(Some(call), hook as *mut _) };
}
