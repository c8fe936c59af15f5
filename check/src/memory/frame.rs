//! Frames: one that outgrows its stack, and one that ends while the kernel needs a local of it.

use core::ops::Range;

use eos_core::base::call::Site;
use eos_core::scheduling::scheduler;
use eos_hal::{Critical, fault, interrupt};
use eos_system::report::{self, Function, Shown};

use super::{object, pool};
use crate::order::actor;
use crate::{critical, is_instrumented};

/// A function has made its frame, with this frame pointer, and has not yet used it.
pub fn enter(base: usize, site: Site) {
    let cs = &critical();
    check_stack(cs, site);
    if !interrupt::in_handler(cs) {
        actor::note_frame(cs, base, site);
    }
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
pub(crate) fn end(cs: &Critical, frame: Range<usize>, site: Site) {
    let base = frame.end;
    pool::forget_within(cs, &frame);
    if let Some((_, kind)) = object::give_up(cs, frame) {
        let (function, object) = (Function(site.address()), kind.when_in_use);
        let cause =
            format_args!("out of scope: {function} returns while a local of it is {object}");
        report::set_help("make that variable `static`");
        report::fail_with(cause, site, Shown::AsPlace, &|| ());
    }
    if !interrupt::in_handler(cs) {
        actor::end_frame(cs, base);
    }
}
