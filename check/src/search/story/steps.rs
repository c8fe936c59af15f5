//! The last steps of a run, finer than its turns: what was locked, signalled, read and written.
//!
//! They are recorded whether or not anybody will read them, since a run must take the same time either way.

use eos_core::base::call::{Place, Site};
use eos_hal::{Critical, Guarded};
use heapless::HistoryBuf;

use crate::Access;
use crate::arena::{Arena, Vec};
use crate::order::actor::Who;
use crate::state::State;

/// What is done in a step, to its object.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Deed {
    /// So many bytes, and their value if it is known.
    Reads(u8, Option<i32>),
    Writes(u8, Option<i32>),
    Locks,
    LocksToRead,
    Unlocks,
    Takes,
    Gives,
    Sends,
    Receives,
    Waits,
    /// For a signal.
    Listens,
    /// For the thread whose number is the object.
    Joins,
    WakesSpuriously,
    Sleeps,
    /// And has woken so many.
    Signals(u32),
    Prints,
    Starts,
    Ends,
    IsPreempted,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// How many came before it.
    pub number: u32,
    pub turn: u32,
    pub who: Who,
    pub site: Site,
    pub deed: Deed,
    pub object: usize,
    /// How many bytes had been printed by its end.
    pub printed: u32,
}

impl Step {
    pub(super) fn is_access(&self) -> bool {
        matches!(self.deed, Deed::Reads(..) | Deed::Writes(..))
    }

    pub(super) fn place(&self) -> Option<Place> {
        self.site.place()
    }
}

/// Apart, so that a long loop over an array does not push out the rest.
static ACCESSES: State<HistoryBuf<Step, 512>> = State::new(HistoryBuf::new());
static OTHERS: State<HistoryBuf<Step, 512>> = State::new(HistoryBuf::new());
/// The last step, which may have yet to learn what it has written or woken.
static LAST: Guarded<Option<Step>> = Guarded::new(None);
static COUNT: Guarded<u32> = Guarded::new(0);
pub(super) static PRINTED: Guarded<u32> = Guarded::new(0);

/// The integer in these bytes, if it is plainly one. A large one may be a pointer or a float.
fn value_at(address: usize, bytes: u8) -> Option<i32> {
    let word = crate::memory::peek(address) >> (address % 4 * 8);
    let value = match bytes {
        1 => (word as i8).into(),
        2 if address.is_multiple_of(2) => (word as i16).into(),
        4 if address.is_multiple_of(4) => word as i32,
        8 if address.is_multiple_of(4)
            && crate::memory::peek(address + 4) as i32 == word as i32 >> 31 =>
        {
            word as i32
        }
        _ => return None,
    };
    (value.unsigned_abs() < 1 << 20).then_some(value)
}

/// Files the last step. If `who` has taken that too, any write has been made by now.
#[inline(always)]
pub(super) fn settle(cs: &Critical, turn: Option<u32>) {
    let Some(mut step) = LAST.replace(cs, None) else { return };
    if let Deed::Writes(bytes, value) = &mut step.deed
        && turn == Some(step.turn)
    {
        *value = value_at(step.object, *bytes);
    }
    if step.is_access() { &ACCESSES } else { &OTHERS }.with(cs, |all| all.write(step));
}

/// Records a step of this turn.
#[inline(always)]
pub(super) fn add(cs: &Critical, (turn, who): (u32, Who), site: Site, deed: Deed, object: usize) {
    settle(cs, Some(turn));
    let number = COUNT.replace(cs, COUNT.get(cs).wrapping_add(1));
    LAST.set(cs, Some(Step { number, turn, who, site, deed, object, printed: PRINTED.get(cs) }));
}

/// The deed of an access that is about to be made.
#[inline(always)]
pub(super) fn deed_of(access: &Access) -> Deed {
    let bytes = access.bytes.min(255) as u8;
    if access.writes {
        Deed::Writes(bytes, None)
    } else {
        Deed::Reads(bytes, value_at(access.address, bytes))
    }
}

/// A task is being woken from its wait for `object`.
pub(super) fn note_wake(cs: &Critical, object: usize) {
    LAST.update(cs, |last| match last {
        Some(step @ Step { deed: Deed::Signals(woken), .. }) if step.object == object => {
            Some(Step { deed: Deed::Signals(woken + 1), ..step })
        }
        _ => last,
    });
}

/// All that are remembered, in order.
pub(super) fn all(cs: &Critical) -> Vec<Step> {
    let mut all = Vec::new_in(Arena);
    // A merge, since a sort would need more stack than a report has.
    ACCESSES.with(cs, |accesses| {
        let mut accesses = accesses.oldest_ordered().peekable();
        OTHERS.with(cs, |others| {
            for other in others.oldest_ordered() {
                all.extend(
                    core::iter::from_fn(|| accesses.next_if(|it| it.number < other.number))
                        .chain([other]),
                );
            }
        });
        all.extend(accesses);
    });
    all.extend(LAST.get(cs));
    all
}
