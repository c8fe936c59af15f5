//! Hangs: tasks that wait for ever while others keep the program alive.
//!
//! A semaphore has no owner. But one that only its taker ever gives back is being used as a lock,
//! and the taker then stands for its owner.

use core::fmt::{self, Formatter};

use eos_core::base::call::Site;
use eos_core::base::misuse::address;
use eos_core::scheduling::task::{self, State as TaskState, Task};
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::scheduling::{inheritance, scheduler, wait};
use eos_hal::{Critical, Guarded, interrupt};
use eos_system::report::{self, At, TaskId};
use heapless::index_map::FnvIndexMap;

use crate::last_call;
use crate::state::State;

/// The trace's letter for a semaphore.
pub(crate) const SEMAPHORE: usize = eos_core::sync::UNIT.letter as usize;

/// How a semaphore has been used.
#[derive(Clone, Copy, Default)]
struct Use {
    /// Who took it last, and where.
    taker: Option<(TaskId, Site)>,
    is_held: bool,
    was_given_back: bool,
    /// It has been given by another than its taker, or taken twice over.
    is_signal: bool,
}

/// By address. Those that find no room are not followed.
static SEMAPHORES: State<FnvIndexMap<usize, Use, 1024>> = State::new(FnvIndexMap::new());
static IDLE_TICKS: Guarded<u32> = Guarded::new(0);

fn update(cs: &Critical, semaphore: usize, change: impl FnOnce(&mut Use)) {
    SEMAPHORES.with(cs, |all| all.entry(semaphore).or_default().map(change).ok());
}

/// The running code has taken a unit.
pub(crate) fn note_taken(cs: &Critical, semaphore: usize) {
    let (task, in_handler) = (scheduler::current(cs), interrupt::in_handler(cs));
    let site = last_call::site(cs);
    update(cs, semaphore, |it| {
        it.is_signal |= core::mem::replace(&mut it.is_held, true) || in_handler;
        it.taker = (!in_handler).then(|| (TaskId::of(task), site));
    });
}

/// The running code has given a unit.
pub(crate) fn note_given(cs: &Critical, semaphore: usize) {
    let giver = address(scheduler::current(cs));
    update(cs, semaphore, |it| {
        let is_taker = it.taker.is_some_and(|(taker, _)| taker.block == giver);
        it.is_signal |= !(core::mem::take(&mut it.is_held) && is_taker);
        it.was_given_back = true;
    });
}

fn awaited_semaphore(cs: &Critical, task: &Task) -> Option<Use> {
    let object = address(wait::queued_for(cs, task)?);
    task.wait.reason.get(cs).filter(|noun| usize::from(noun.letter) == SEMAPHORE)?;
    SEMAPHORES.with(cs, |all| all.get(&object).copied())
}

/// Says who last took the semaphore that `task` waits for.
pub(crate) fn tell_taker(cs: &Critical, task: &Task, out: &mut Formatter) -> fmt::Result {
    let taker = awaited_semaphore(cs, task).and_then(|it| it.taker);
    let Some((taker, site)) = taker else { return Ok(()) };
    write!(out, "; {taker} took that last")?;
    site.place().map_or(Ok(()), |place| write!(out, ", at {}", At(place)))
}

/// For how many ticks `task` has been waiting with no time limit.
fn endless_wait(cs: &Critical, task: &Task) -> Option<u32> {
    let waited = SYSTEM_TIMER.tick.get(cs).wrapping_sub(task.wait.since.get(cs));
    (task.state.get(cs) == TaskState::Waiting && !task.wait.timer.is_set(cs)).then_some(waited)
}

/// The task that holds the lock for which `task` waits.
fn holder(cs: &Critical, task: &Task) -> Option<&'static Task> {
    inheritance::blocker(cs, task).or_else(|| {
        let lock = awaited_semaphore(cs, task).filter(|it| it.is_held && !it.is_signal)?;
        // To wait for what one took oneself is also how a signal is used.
        let (taker, _) =
            lock.taker.filter(|it| it.0.block != address(task) || lock.was_given_back)?;
        task::all(cs).find(|it| TaskId::of(it) == taker)
    })
}

/// Reports a cycle of tasks that have waited for each other's locks for half of the run's `ticks`.
/// Any other task might still have given a semaphore, so this is not judged when the cycle closes.
pub(crate) fn check_for_cycle(cs: &Critical, ticks: u32) {
    let is_stuck = |task: &&Task| endless_wait(cs, task).is_some_and(|waited| waited > ticks / 2);
    let next = |task: &&'static Task| holder(cs, task).filter(is_stuck);
    let longest = task::all(cs).filter(is_stuck).count();
    for first in task::all(cs).filter(is_stuck) {
        let chain = || core::iter::successors(next(&first), next).take(longest);
        if let Some(others) = chain().position(|task| core::ptr::eq(task, first)) {
            let members = [first].into_iter().chain(chain().take(others));
            report::fail_with(
                format_args!("deadlock: semaphores that are used as locks close a cycle"),
                Site::UNKNOWN,
                report::Shown::InDetails,
                &|| members.clone().for_each(|task| report::describe(cs, task)),
            );
        }
    }
}

/// The CPU has nothing to do until `wait` has made a tick. Other tasks then run before that returns.
pub(crate) fn while_idle(cs: &Critical, wait: impl FnOnce()) {
    let ticks = SYSTEM_TIMER.quiet_ticks(cs).unwrap_or(0).saturating_add(1);
    IDLE_TICKS.update(cs, |all| all.saturating_add(ticks));
    wait();
}

/// Tells the runner how many tasks are left, how many of them wait, and how many have for half of
/// these `ticks`. It compares that with other seeds. Returns whether any seems stuck.
pub(crate) fn tell_what_is_left(cs: &Critical, ticks: u32) -> bool {
    let half = ticks / 2;
    let waiting = || task::all(cs).filter(|task| is_left_waiting(cs, task));
    // Scattered ticks may be so short that work which would end the wait has hardly begun.
    let had_time = crate::is_instrumented() || IDLE_TICKS.get(cs) >= half;
    let is_stuck = |task: &&Task| had_time && endless_wait(cs, task).is_none_or(|it| it >= half);
    let (live, stuck) = (task::all(cs).count(), waiting().filter(is_stuck).count());
    report::tell_runner(format_args!("left {live} {} {stuck}", waiting().count()));
    stuck > 0
}

/// Whether it is suspended, or waits with no time limit.
pub(super) fn is_left_waiting(cs: &Critical, task: &Task) -> bool {
    task.state.get(cs) == TaskState::Suspended || endless_wait(cs, task).is_some()
}
