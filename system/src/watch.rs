//! The one way by which the checker, which stands above, has a say in how a run goes and ends.

use core::fmt::{self, Formatter};

use eos_core::base::call::Place;
use eos_core::base::trace;
use eos_core::scheduling::task::Task;
use eos_hal::{Critical, Guarded};

/// Watches a run.
pub trait Watcher {
    /// No task is ready, and only a tick can change that. Returns whether it has made one.
    fn pass_idle_time(&self, cs: &Critical) -> bool;

    /// The run has come to its limit. This may report a failure.
    fn judge_limit(&self, cs: &Critical);

    /// The running task is about to sleep for so many ticks. Returns whether they have passed already.
    fn skip_sleep(&self, ticks: u32) -> bool;

    /// The program is about to end the run well. Other tasks may run first.
    fn before_exit(&self, cs: &Critical);

    /// This text is being printed, and not to standard error.
    fn note_text(&self, cs: &Critical, text: &[u8]);

    /// An atomic operation of the library's is being made on this address.
    fn note_atomic(&self, address: usize);

    /// Adds to what a report says of a task.
    fn remark(&self, cs: &Critical, task: &Task, out: &mut Formatter) -> fmt::Result;

    /// Writes the name of the object at an address.
    fn name(&self, address: usize, out: &mut Formatter) -> fmt::Result;

    /// Adds to the report of a failure, which may have a place. Unless that `has_help`, this may end it with some.
    fn explain_failure(&self, cs: &Critical, place: Option<Place>, has_help: bool);

    /// Adds to the list of the tasks that a run leaves, at its limit or at a standstill.
    fn explain_end(&self, cs: &Critical, is_at_limit: bool);

    /// The run has ended, and the machine is in order. This may begin another.
    fn ended(&self, cs: &Critical, status: i32);
}

static WATCHER: Guarded<Option<&dyn Watcher>> = Guarded::new(None);

/// Sets the watcher.
pub fn set(cs: &Critical, watcher: &'static dyn Watcher) {
    WATCHER.set(cs, Some(watcher));
}

/// The ordinary kernel has none, and no code to ask one.
#[inline(always)]
pub(crate) fn watcher(cs: &Critical) -> Option<&'static dyn Watcher> {
    if trace::ENABLED { WATCHER.get(cs) } else { None }
}
