//! Warnings and notes, after which the run goes on.

use eos_core::base::call::Site;
use eos_hal::{Critical, fault, pit};
use eos_system::report::{self, At, say};

use crate::arena::{Arena, Map};
use crate::critical;
use crate::state::State;

static TOLD: State<Map<usize, ()>> = State::new(Map::new_in(Arena));

/// Has `tell` say something of this site, unless this run has already.
#[cold]
pub(crate) fn once(cs: &Critical, site: Site, tell: &dyn Fn()) {
    if TOLD.with(cs, |told| told.insert(site.address(), ()).is_none()) {
        let tell =
            || report::notice(format_args!("notice {}", site.address().saturating_sub(1)), tell);
        // SAFETY: the sections of printing lie within this one.
        unsafe { fault::borrow_stack(cs, &tell) };
        pit::put_off_tick(cs);
    }
}

/// Adds the line of a site.
pub(crate) fn tell_place(site: Site) {
    if let Some(place) = site.place() {
        say!("  at {}", At(place));
        report::quote(place);
    }
}

/// The call that is being served has a deadline so many `seconds` after 1970 began.
pub fn check_deadline(seconds: u64, is_zero: bool) {
    const YEAR: u64 = 365 * 24 * 60 * 60;

    let cs = &critical();
    let site = crate::last_call::site(cs);
    // Zero is a way to say "at once".
    if crate::is_instrumented() && seconds < YEAR && !is_zero {
        once(cs, site, &|| {
            say!(
                "note: past deadline: this call is to wait until a date in 1970, so it gives up at once"
            );
            tell_place(site);
            say!(
                "  help: a deadline is a date, not a duration; add the duration to what clock_gettime(CLOCK_REALTIME) gives"
            );
        });
    }
}
