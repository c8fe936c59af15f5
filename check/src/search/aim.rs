//! Which accesses are points.
//!
//! A task's accesses between two of its calls could as well all come at once, unless they race. So
//! the points are the accesses at sites that are known to race, and any others to the same words.

use eos_core::base::call::Site;
use eos_hal::Critical;
use eos_system::report;

use crate::access::Access;
use crate::arena::{Arena, Map};
use crate::order::history;
use crate::state::State;

/// After this many points, a site in a long loop goes back to full speed.
const MOST_POINTS: u32 = 2000;

/// The sites that are aimed at, in order: those of the seed, and those that this run has found.
static SITES: State<heapless::Vec<usize, 256>> = State::new(heapless::Vec::new());
/// How often each site has been a point.
static POINTS: State<Map<usize, u32>> = State::new(Map::new_in(Arena));

/// Aims at a site. Returns whether that is new.
pub(crate) fn add(cs: &Critical, site: usize) -> bool {
    SITES.with(cs, |all| all.binary_search(&site).is_err_and(|at| all.insert(at, site).is_ok()))
}

/// Aims at two accesses that may race, and tells the runner, which has later seeds do so from the start.
pub(crate) fn at(cs: &Critical, pair: [&Access; 2]) {
    for site in pair.map(|access| access.site.address()) {
        if super::is_on(cs) && add(cs, site) {
            report::tell_runner(format_args!("aim {site}"));
            eos_hal::pit::put_off_tick(cs);
        }
    }
}

/// Whether a site is aimed at.
#[inline(always)]
pub(crate) fn is_at(cs: &Critical, site: Site) -> bool {
    SITES.with(cs, |all| all.binary_search(&site.address()).is_ok())
}

/// Whether an access is a point. Counts it, if so.
pub(crate) fn covers(cs: &Critical, access: &Access) -> bool {
    let site = access.site.address();
    let count = |points: &mut Map<_, _>| *points.entry(site).and_modify(|it| *it += 1).or_insert(0);
    (history::is_hot(cs, access.address) || is_at(cs, access.site))
        && POINTS.with(cs, count) < MOST_POINTS
}
