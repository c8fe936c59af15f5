use super::call_function;
use crate::report;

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
pub fn on_failure(hook: fn()) {
    // SAFETY: the argument is a `fn()`, which is safe to call anywhere.
    unsafe { report::set_hook(Some(call_function), hook as *mut _) };
}
