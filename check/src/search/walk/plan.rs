//! Where a walk's decisions come from, and what it tells the runner.
//!
//! A run's decisions are numbered: who takes each step, and which way each branch goes. Its *turns* are those that
//! differ from the default, and they name it. A search takes its decisions from a [`Tree`], and a replay from turns.

use core::fmt::from_fn;
use core::ptr::NonNull;

use eos_dpor::{Footprint, Guard, Threads, Tree};
use eos_hal::{Critical, Guarded, fault};
use eos_system::report;

use crate::options;
use crate::state::State;

/// What a search keeps from run to run. All zeros are its beginning.
pub(crate) struct Kept {
    tree: Tree,
    /// What the runner has been told.
    told: [(usize, usize); 256],
}

/// A turn has its decision's number, and in its lowest byte the outcome.
const OUTCOME_BITS: u32 = 8;
/// The outcome that ends the walk.
const STOP: usize = 255;

static KEPT: Guarded<Option<NonNull<Kept>>> = Guarded::new(None);
static TURNS: State<heapless::Vec<u32, 4096>> = State::new(heapless::Vec::new());
static DECISIONS: Guarded<u32> = Guarded::new(0);

/// Makes this boot a search.
///
/// # Safety
/// The memory must be zeros, and ours for good.
pub(crate) unsafe fn keep_in(cs: &Critical, memory: NonNull<Kept>) {
    KEPT.set(cs, Some(memory));
}

fn with_kept<R>(cs: &Critical, action: impl FnOnce(&mut Kept) -> R) -> Option<R> {
    // SAFETY: the promise to `keep_in`. Interrupts are off, and no action comes back here.
    KEPT.get(cs).map(|mut kept| action(unsafe { kept.as_mut() }))
}

/// Adds a turn. They must come in order.
pub(crate) fn add_turn(cs: &Critical, turn: u32) {
    _ = TURNS.with(cs, |turns| turns.push(turn));
}

pub(super) fn begin(cs: &Critical) {
    with_kept(cs, |kept| {
        kept.tree.is_exhaustive = options::is_exhaustive(cs);
        kept.tree.begin_run();
    });
}

/// Makes the next decision: as `search` says, or in a replay as its turn does, if that `is_possible`.
fn decide(
    cs: &Critical,
    default: usize,
    search: impl FnOnce(&mut Tree) -> usize,
    is_possible: impl Fn(usize) -> bool,
) -> usize {
    let number = DECISIONS.replace(cs, DECISIONS.get(cs) + 1);
    if let Some(outcome) = with_kept(cs, |kept| search(&mut kept.tree)) {
        if outcome != default {
            add_turn(cs, number << OUTCOME_BITS | outcome as u32);
        }
        return outcome;
    }
    let turn = TURNS.with(cs, |turns| {
        turns.binary_search_by_key(&number, |turn| turn >> OUTCOME_BITS).ok().map(|at| turns[at])
    });
    turn.map(|turn| usize::from(turn as u8)).filter(|&it| is_possible(it)).unwrap_or(default)
}

/// Who takes the next step, unless the walk ends here.
pub(super) fn choose(cs: &Critical, enabled: Threads, preferred: usize) -> Option<usize> {
    let mut gap = None;
    let search = |tree: &mut Tree| {
        let choice = (!tree.is_full()).then(|| tree.choose(enabled, preferred));
        gap = match choice {
            None => Some("gap steps"),
            Some(None) if tree.is_repeating() => Some("gap unrepeatable"),
            _ => None,
        };
        choice.flatten().unwrap_or(STOP)
    };
    let default = enabled.pick(preferred).unwrap_or(STOP);
    let outcome =
        decide(cs, default, search, |it| it == STOP || enabled.iter().any(|one| one == it));
    gap.inspect(|gap| tell(cs, gap, 0));
    Some(outcome).filter(|&it| it != STOP)
}

/// Which of `count` ways the present step goes.
pub(super) fn branch(cs: &Critical, count: usize) -> usize {
    decide(cs, 0, |tree| tree.branch(count), |it| it < count)
}

/// As [`Tree::end_step`].
pub(super) fn end_step(
    cs: &Critical,
    footprint: &Footprint,
    guard: Option<Guard>,
    [enabled, disabled]: [Threads; 2],
) {
    with_tree_on_spare_stack(cs, &|tree| tree.end_step(footprint, guard, enabled, disabled));
}

/// As [`Tree::note_blocked`].
pub(super) fn note_blocked(cs: &Critical, thread: usize, guard: Guard) {
    with_tree_on_spare_stack(cs, &|tree| tree.note_blocked(thread, guard));
}

/// A search is to need no more of a task's stack than its replay does.
fn with_tree_on_spare_stack(cs: &Critical, action: &dyn Fn(&mut Tree)) {
    // SAFETY: the action lets no interrupt in.
    unsafe { fault::borrow_stack(cs, &|| _ = with_kept(cs, |kept| action(&mut kept.tree))) };
}

/// Tells the runner something of the search, unless an earlier run has.
pub(super) fn tell(cs: &Critical, fact: &'static str, number: usize) {
    let is_new = with_kept(cs, |Kept { told, .. }| {
        let new = (fact.as_ptr().addr(), number);
        let place = told.iter_mut().find(|it| **it == new || it.0 == 0);
        place.is_none_or(|place| core::mem::replace(place, new) != new)
    });
    if is_new == Some(true) {
        report::tell_runner(format_args!("walk {fact} {number}"));
    }
}

/// The run is over. Tells the runner its turns, if it was part of a search.
pub(super) fn tell_turns(cs: &Critical) {
    let turns =
        from_fn(|out| TURNS.with(cs, |all| all.iter().try_for_each(|it| write!(out, " {it}"))));
    if KEPT.get(cs).is_some() {
        report::tell_runner(format_args!("turns{turns}"));
    }
}

/// Plans the next run. Returns whether this is a search that needs none.
pub(crate) fn is_complete(cs: &Critical) -> bool {
    let is_complete = with_kept(cs, |kept| !kept.tree.backtrack()) == Some(true);
    if is_complete {
        tell(cs, "complete", 0);
    }
    is_complete
}
