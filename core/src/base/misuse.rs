//! The ways to misuse the kernel, as data. Each ends the run.
//!
//! The words are found above the kernel, through one function that the program must link, as it
//! does a panic handler. Objects and tasks are given by their addresses.

use super::call::{Call, Caller};

/// What went wrong.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "each variant's text names its fields")]
pub enum Misuse {
    /// The `kind` of `object` was never set up, or its address is null.
    NotInitialised { object: usize, kind: &'static str },
    /// The `value` given as the `what` of `object` breaks a `rule`.
    Invalid { object: usize, what: &'static str, value: usize, rule: &'static str },
    /// `object` is set up again while it is needed, which is the `problem`.
    InUse { object: usize, problem: &'static str },
    /// The caller would have to wait for `object`, or sleep if there is none, and may not.
    CannotWait { object: Option<usize> },
    /// The count of `object` would wrap.
    Overflow { object: usize },
    /// `block` is given back to `object`, which did not hand it out.
    ForeignBlock { block: usize, object: usize },
    /// `block` is given back to `object` a second time.
    FreedTwice { block: usize, object: usize },
    /// A handler uses `lock`.
    LockInHandler { lock: usize },
    /// The caller frees `lock`, which is not its own but `owner`'s.
    LockNotHeld { lock: usize, owner: Option<usize> },
    /// `owner` ends while it holds `lock`.
    LockAbandoned { lock: usize, owner: usize },
    /// The wait of `task` for `lock`, which `owner` holds, can never end.
    LockCycle { lock: usize, task: usize, owner: usize },
    /// The running task's stack fails its check.
    StackCheck,
}

unsafe extern "Rust" {
    safe fn _eos_report_misuse(call: Option<Call>, misuse: &Misuse) -> !;
}

/// Ends the run for a misuse in `call`. That is described by a closure, out of line, so that the
/// check before it costs a test and a jump, and no stack frame.
#[inline(always)]
pub fn report(call: impl Caller, misuse: impl FnOnce() -> Misuse) -> ! {
    #[cold]
    #[inline(never)]
    fn describe(misuse: impl FnOnce() -> Misuse, call: Call) -> ! {
        report_in(Some(call), misuse())
    }

    describe(misuse, call.call())
}

/// Ends the run for a misuse, which may have no call to blame.
#[cold]
pub fn report_in(call: Option<Call>, misuse: Misuse) -> ! {
    _eos_report_misuse(call, &misuse)
}

/// An object's address, for a misuse or the trace.
pub fn address<T: ?Sized>(object: &T) -> usize {
    core::ptr::from_ref(object).cast::<()>().expose_provenance()
}
