//! The last steps of every run, whether it has gone well or failed.

use eos_core::base::trace;
use eos_hal::{Critical, Guarded, machine};

use crate::watch::watcher;
use crate::{console, critical, interrupt};

/// How many failures have begun to be reported.
static FAILURES: Guarded<u8> = Guarded::new(0);

/// Whether a check has found the failure. After one that the CPU raises, only a boot puts that in order.
pub(super) static IS_ORDERLY: Guarded<bool> = Guarded::new(false);

/// Counts a failure. Returns how many came before it.
pub(super) fn count_failure(cs: &Critical) -> u8 {
    FAILURES.replace(cs, FAILURES.get(cs) + 1)
}

pub(super) fn has_failed(cs: &Critical) -> bool {
    FAILURES.get(cs) > 0
}

/// Turns interrupts off for good, and sends all output so far.
pub(super) fn close() -> Critical {
    interrupt::disable();
    let cs = critical();
    trace::record(&cs, trace::Event::Stopped, 0, 0);
    console::close(&cs);
    cs
}

/// Stops the machine, with this status.
pub(super) fn stop(status: i32) -> ! {
    let cs = &close();
    // Nothing that a failure's hook does can turn it into a success.
    let status = if status == 0 && has_failed(cs) { 1 } else { status };
    watcher(cs)
        .filter(|_| !has_failed(cs) || IS_ORDERLY.get(cs))
        .inspect(|watcher| watcher.ended(cs, status));
    console::tell_runner(cs, format_args!("exit {status}"));
    machine::stop(cs, status == 0)
}
