//! The call that the running code is in, for what the checker hears of without one.

use eos_core::base::call::Site;
use eos_core::base::misuse::address;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::State;
use eos_hal::{Critical, Guarded};

/// The task that made the last call, and where.
static LAST: Guarded<Option<(usize, Site)>> = Guarded::new(None);

/// The running code is making a call.
pub(crate) fn note(cs: &Critical, site: Site) {
    LAST.set(cs, Some((address(scheduler::current(cs)), site)));
}

/// Where the running code made its last call.
pub(crate) fn site(cs: &Critical) -> Site {
    let task = scheduler::current(cs);
    match LAST.get(cs) {
        Some((caller, site)) if caller == address(task) => site,
        // Others have made calls while it waited.
        _ if task.state.get(cs) == State::Woken => task.wait.site.get(cs),
        _ => Site::UNKNOWN,
    }
}
