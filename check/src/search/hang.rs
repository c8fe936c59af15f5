//! Hangs: tasks that wait for ever while others keep the program alive.

use core::fmt::{self, Formatter};

use eos_core::base::call::Site;
use eos_core::base::misuse::address;
use eos_core::scheduling::inheritance;
use eos_core::scheduling::task::{self, State as TaskState, Task};
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::scheduling::wait::{self, Reason};
use eos_core::sync::{MUTEX, NOTIFY, UNIT};
use eos_hal::{Critical, Guarded};
use eos_system::report::{self, TaskId};

use super::locks::{self, Signal, Use, at};
use crate::program;

/// A waiter starves once others have passed it over so often.
const STARVED: u16 = eos_words::PassedOver::STARVED;

static IDLE_TICKS: Guarded<u32> = Guarded::new(0);

/// The object that `task` waits for, if the trace has this letter for it.
fn awaited(cs: &Critical, task: &Task, reason: &Reason) -> Option<usize> {
    let object = address(wait::queued_for(cs, task)?);
    task.wait.reason.get(cs).filter(|it| it.letter == reason.letter).map(|_| object)
}

fn awaited_semaphore(cs: &Critical, task: &Task) -> Option<Use> {
    locks::semaphore(cs, awaited(cs, task, &UNIT)?)
}

/// Says who has taken what `task` waits for, or what has become of the last signal.
pub(crate) fn remark(cs: &Critical, task: &Task, out: &mut Formatter) -> fmt::Result {
    if let Some((taker, site)) = awaited_semaphore(cs, task).and_then(|it| it.taker) {
        return write!(
            out,
            "; {taker} took that last{}{}",
            if site.place().is_some() { "," } else { "" },
            at(site)
        );
    }
    for (holder, site, reads) in
        awaited(cs, task, &MUTEX).iter().flat_map(|&it| locks::holders(cs, it)).take(4)
    {
        write!(out, "; {holder} locked that{}{}", if reads { " to read" } else { "" }, at(site))?;
    }
    match awaited(cs, task, &NOTIFY).and_then(|it| locks::last_signal(cs, it)) {
        None => Ok(()),
        Some(None) => out.write_str("; nothing has ever signalled that"),
        Some(Some(Signal { by, site, woken })) => {
            write!(out, "; {by} last signalled that{}, which woke ", at(site))?;
            match woken {
                None => out.write_str("nobody"),
                Some((first, 1)) => write!(out, "{first}"),
                Some((first, count)) => write!(out, "{first} and {} more", count - 1),
            }
        }
    }
}

/// The site of a wait for a condition whose last signal came too soon for it.
pub(crate) fn late_wait(cs: &Critical) -> Option<Site> {
    task::all(cs).find_map(|task| {
        let signal = locks::last_signal(cs, awaited(cs, task, &NOTIFY)?)??;
        signal.woken.is_none().then(|| task.wait.site.get(cs))
    })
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

/// Reports a thread that others have kept from a lock for half of the run's `ticks`. Among tasks, that may be meant.
pub(crate) fn check_for_starvation(cs: &Critical, ticks: u32) {
    let starves = |task: &&Task| {
        task.wait.times_passed_over.get(cs) >= STARVED
            && awaited(cs, task, &MUTEX).is_some()
            && endless_wait(cs, task).is_some_and(|waited| waited > ticks / 2)
    };
    if let Some(task) = task::all(cs).find(starves).filter(|_| program::has_main()) {
        report::set_help(
            "keep new readers out while a writer waits: let all lock one mutex before this lock, and unlock it right after",
        );
        let cause = format_args!(
            "starvation: {} never gets the lock, since its readers never all let go",
            TaskId::of(task)
        );
        report::fail_with(cause, Site::UNKNOWN, report::Shown::InDetails, &|| {
            report::describe(cs, task)
        });
    }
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
            report::set_help(report::ONE_ORDER);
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
