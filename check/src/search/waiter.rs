//! The choices that POSIX leaves open about waiters: which of them is woken, and whether one wakes by itself.

use eos_core::base::address;
use eos_core::base::call::Site;
use eos_core::scheduling::wait_queue::WaitQueue;

use super::{choice, is_on, story};
use crate::order::actor;
use crate::{critical, last_call};

/// The running code is about to wake the first task of `queue`. Among free threads, that may be any.
pub fn choose_waiter(queue: &WaitQueue) {
    let cs = &critical();
    let Some(first) = queue.first(cs).filter(|_| is_on(cs)) else { return };
    let is_free = actor::slot_of(cs, address(first)).is_some_and(|slot| actor::is_free(cs, slot));
    if is_free && choice::SEED.get(cs) % 3 != 1 {
        let (_, dice) = choice::roll(cs, last_call::site(cs));
        let steps = [0, 0, 0, 1, 1, 2, 3, dice >> 8 & 15][dice as usize % 8];
        if steps > 0 && choice::make(cs, dice) {
            (0..steps).for_each(|_| queue.rotate(cs));
        }
    }
}

/// Whether the wait for a condition that begins at `site` is to end with no signal.
pub fn wakes_spuriously(site: Site) -> bool {
    let cs = &critical();
    // Rarely, so that other faults are mostly told without one.
    if !is_on(cs) || !choice::SEED.get(cs).is_multiple_of(5) {
        return false;
    }
    let (visit, dice) = choice::roll(cs, site);
    let wakes = dice.is_multiple_of(visit.isqrt() + 1) && choice::make(cs, dice);
    if wakes {
        story::note_spurious_wake(cs, site);
    }
    wakes
}
