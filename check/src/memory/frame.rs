//! Frames: one that outgrows its stack, and one that ends while the kernel needs a local of it.

use core::ops::Range;

use eos_core::base::call::Site;
use eos_core::scheduling::scheduler;
use eos_hal::{Critical, fault, interrupt};
use eos_system::report::{self, Function, Shown};

use super::{object, pool};
use crate::search::walk;
use crate::{critical, is_instrumented, program};

/// A function has made its frame, and has not yet used it.
pub fn enter(site: Site) {
    check_stack(&critical(), site);
}

/// Reports an overflow of the running task's stack, as found at `site`.
#[inline(always)]
pub(crate) fn check_stack(cs: &Critical, site: Site) {
    let stack = scheduler::current(cs).context.stack(cs);
    if is_instrumented()
        && !interrupt::in_handler(cs)
        && stack.has_overflowed(fault::task_stack_pointer(cs))
    {
        report::fail_with(report::OVERWRITTEN, site, Shown::AsPlace, &|| ());
    }
}

/// A function whose locals lie in `frame` is about to return.
pub fn leave(frame: Range<usize>, site: Site) {
    let cs = &critical();
    check_stack(cs, site);
    // The locals of `eos_user_main` outlive it, and nothing outlives `main`.
    if program::is_in_main(site.address()) {
        return;
    }
    if walk::is_on(cs) {
        // The kernel's own frames, above a task's first, take less than this.
        let is_last =
            scheduler::current(cs).context.stack(cs).frames().end.abs_diff(frame.end) < 128;
        walk::pass_return(cs, site, object::is_in(cs, frame.clone()), is_last);
    }
    pool::forget_within(cs, &frame);
    if let Some((_, kind)) = object::give_up(cs, frame) {
        let (function, object) = (Function(site.address()), kind.when_in_use);
        let cause =
            format_args!("out of scope: {function} returns while a local of it is {object}");
        let help = || report::say!("  help: make that variable `static`");
        report::fail_with(cause, site, Shown::AsPlace, &help);
    }
}
