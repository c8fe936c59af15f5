//! The choices that POSIX leaves open about waiters: which of them is woken, and whether one wakes by itself.

use eos_core::base::address;
use eos_core::base::call::Site;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::wait_queue::WaitQueue;
use eos_hal::Critical;

use super::{choice, is_on, story, walk};
use crate::order::actor;
use crate::{critical, last_call};

/// The running code is about to wake the first task of `queue`. Among free threads, that may be any.
pub fn choose_waiter(queue: &WaitQueue) {
    let cs = &critical();
    let Some(first) = queue.first(cs).filter(|_| is_on(cs)) else { return };
    let is_free = actor::slot_of(cs, address(first)).is_some_and(|slot| actor::is_free(cs, slot));
    if is_free && walk::is_on(cs) {
        walk::choices::choose_waiter(cs, queue);
    } else if is_free && choice::SEED.get(cs) % 3 != 1 {
        let (_, dice) = choice::roll(cs, last_call::site(cs));
        let steps = [0, 0, 0, 1, 1, 2, 3, dice >> 8 & 15][dice as usize % 8];
        if steps > 0 && choice::make(cs, dice) {
            (0..steps).for_each(|_| queue.rotate(cs));
        }
    }
}

/// How a wait for a condition ends.
#[derive(Clone, Copy, PartialEq)]
pub enum WaitEnd {
    /// As the kernel has it, with this timeout.
    Waits(Timeout),
    /// At once, with no signal.
    Spurious,
    /// At once, as if its time had passed.
    TimesOut,
}

/// Chooses that for the wait that begins at `site`, for the condition at this address.
pub fn choose_end(condition: usize, timeout: Timeout, site: Site) -> WaitEnd {
    let cs = &critical();
    let end = match walk::is_on(cs) {
        true => walk::choices::choose_end(cs, condition, timeout),
        false if timeout != Timeout::NO_WAIT && wakes_by_chance(cs, site) => WaitEnd::Spurious,
        false => WaitEnd::Waits(timeout),
    };
    if end == WaitEnd::Spurious {
        story::note_spurious_wake(cs, condition, site);
    }
    end
}

/// Rarely, so that other faults are mostly told without a spurious wake-up.
fn wakes_by_chance(cs: &Critical, site: Site) -> bool {
    if !is_on(cs) || !choice::SEED.get(cs).is_multiple_of(5) {
        return false;
    }
    let (visit, dice) = choice::roll(cs, site);
    dice.is_multiple_of(visit.isqrt() + 1) && choice::make(cs, dice)
}
