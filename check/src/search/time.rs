//! Time and work in a seeded run.
//!
//! The clock moves only when the search says, or when a task runs for long without a point. *Work*
//! measures what a run costs the host, in units of some twenty instructions. Both are the same whatever
//! is printed, and under a debugger.

use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_hal::{Critical, Guarded, fault, memory, pit};
use eos_system::{idle, report};

use crate::order::actor;
use crate::{is_instrumented, options};

// The work that each thing is.
pub(super) const ACCESS: u32 = 2;
const TICK: u32 = 150;
/// What a task has done before the timer ticks by itself, at a steered pace.
const UNSEEN: u32 = pit::STEERED_GAP / 20;

/// A task's turn ends after this many points.
const TURN: u32 = 256;
/// How many ticks a run with a tick limit may spend on delays, of the 5000 that it has by default.
const MOST_SPENT: u32 = 2000;

static WORK: Guarded<u32> = Guarded::new(0);
/// The points since the last tick.
static POINTS: Guarded<u32> = Guarded::new(0);
/// How many ticks have gone by, and how many of them for the sake of a delay.
static TICKS: Guarded<u32> = Guarded::new(0);
static SPENT: Guarded<u32> = Guarded::new(0);
/// How many turns have ended since a timer last expired.
static UNEVENTFUL: Guarded<u32> = Guarded::new(0);
/// Whether the interrupt that is coming is one of our own ticks.
static IS_OWN_TICK: Guarded<bool> = Guarded::new(false);

pub(super) fn work(cs: &Critical) -> u32 {
    WORK.get(cs)
}

/// How many ticks the run has lasted.
pub(crate) fn ticks(cs: &Critical) -> u32 {
    TICKS.get(cs)
}

/// Counts work, and cuts the run short at its limit.
#[inline(always)]
pub(super) fn charge(cs: &Critical, work: u32) {
    WORK.update(cs, |all| all.saturating_add(work));
    if (1..WORK.get(cs)).contains(&options::WORK.get(cs)) {
        options::WORK.set(cs, 0);
        report::work_limit();
    }
}

/// Counts a point. Its clocks, and the look for who is next, take longer with each actor.
pub(super) fn charge_point(cs: &Critical) {
    POINTS.update(cs, |points| points.saturating_add(1));
    charge(cs, 120 + 2 * actor::slots(cs));
}

/// Counts the start of a task.
pub(super) fn charge_task(cs: &Critical) {
    charge(cs, 2000 + 12 * actor::slots(cs));
}

/// Whether the running task has had a whole turn.
pub(super) fn is_turn_over(cs: &Critical) -> bool {
    POINTS.get(cs) > TURN
}

/// Makes the timer tick. Other tasks may run before this returns.
pub(super) fn tick(cs: &Critical) {
    IS_OWN_TICK.set(cs, true);
    pit::tick_now(cs);
}

/// On how many ticks from now nothing is due, if the program has a timer set.
pub(super) fn quiet_ticks(cs: &Critical) -> Option<u32> {
    SYSTEM_TIMER.quiet_ticks(cs).filter(|_| idle::has_timers(cs))
}

/// Skips ticks on which nothing is due.
pub(super) fn skip(cs: &Critical, ticks: u32) {
    SYSTEM_TIMER.tick.update(cs, |tick| tick.wrapping_add(ticks));
    TICKS.update(cs, |all| all.saturating_add(ticks));
}

/// Moves time on to the next timer. Other tasks may run before this returns.
pub(super) fn reach_next_timer(cs: &Critical) {
    skip(cs, quiet_ticks(cs).unwrap_or(0));
    tick(cs);
}

/// No task is ready, so time moves on to the next timer.
pub(crate) fn pass_idle(cs: &Critical) {
    eos_system::time::prolong_halt(cs, quiet_ticks(cs).unwrap_or(0));
    reach_next_timer(cs);
}

/// A turn has ended. While tasks keep busy until a timer, each turn takes longer than the last, so that
/// a long wait takes little work.
pub(super) fn hasten(cs: &Critical) {
    UNEVENTFUL.update(cs, |turns| turns.saturating_add(1));
    let ticks = (UNEVENTFUL.get(cs).saturating_sub(64) / 8).min(20);
    if is_instrumented() && ticks > 0 {
        skip(cs, quiet_ticks(cs).unwrap_or(0).min(1 << ticks));
    }
}

/// A timer has expired.
pub(crate) fn note_timeout(cs: &Critical) {
    UNEVENTFUL.set(cs, 0);
}

/// Spends ticks on a delay, if the run can afford them.
pub(super) fn spend(cs: &Critical, ticks: u32) -> bool {
    let spent = SPENT.get(cs).saturating_add(ticks);
    let can_afford = spent <= MOST_SPENT || !idle::has_tick_limit(cs);
    SPENT.update(cs, |old| if can_afford { spent } else { old });
    can_afford
}

/// Moves time on to the next timer, for a delay. Returns whether it could.
pub(super) fn await_timer(cs: &Critical) -> bool {
    let can = quiet_ticks(cs).is_some_and(|quiet| spend(cs, quiet.saturating_add(1)));
    if can {
        reach_next_timer(cs);
    }
    can
}

fn is_in_empty_loop(cs: &Critical) -> bool {
    const JUMP_TO_ITSELF: [u8; 2] = [0xEB, 0xFE];

    let instruction = fault::interrupted_instruction(cs);
    // SAFETY: it lies in code, and the library's code follows it.
    memory::is_own_code(instruction)
        && unsafe { *(instruction as *const [u8; 2]) } == JUMP_TO_ITSELF
}

/// Counts what a task has done before the timer would tick by itself.
pub(super) fn charge_unseen(cs: &Critical) {
    // QEMU takes that much longer over a loop of one instruction.
    charge(cs, if is_in_empty_loop(cs) { 4 * UNSEEN } else { UNSEEN });
}

/// The timer has ticked. Returns whether it did so by itself.
pub(super) fn note_tick(cs: &Critical) -> bool {
    let is_own = IS_OWN_TICK.replace(cs, false);
    TICKS.update(cs, |ticks| ticks.saturating_add(1));
    if is_own || !is_instrumented() {
        charge(cs, TICK)
    } else {
        charge_unseen(cs)
    }
    POINTS.set(cs, 0);
    !is_own
}
