//! The walk: a run that is one of all the orders that matter, as [`eos_dpor`] plans them.
//!
//! A *step* takes one thread from a point to its next. At each point the thread *parks*, and once all that
//! are ready have, one is chosen. Code between points touches only memory that does not race, so a
//! thread that has just been started or woken runs to its first point as part of the present step.
//!
//! - Among **free** threads, a call that would block is not made until it would not: it has a *guard*. So locks and
//!   semaphores have no queues, whose orders would each need a run. Time orders nothing, so no timer is needed.
//! - A **strict** walk is for any other program. The kernel's queues and priorities decide. The choice is among
//!   the most urgent ready tasks and the *clock*, whose step moves time on to the next timer.
//!
//! When nothing is left to choose, the walk stops, and the run goes on as a plain seeded one. That brings it to its
//! exit, or shows its deadlock or hang.
//!
//! [`step`] says what a step depends on, [`choices`] which ways it can go, [`loops`] when a thread spins, and
//! [`plan`] what is decided.

pub(crate) mod choices;
pub(crate) mod loops;
pub(crate) mod plan;
pub(crate) mod step;

use eos_core::base::address;
use eos_core::base::call::Site;
use eos_core::base::trace::Event;
use eos_core::scheduling::task::{self, Task};
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::scheduling::{self, scheduler};
use eos_dpor::{Guard, MOST_THREADS, Threads};
use eos_hal::{Critical, Guarded, pit};
use eos_system::{console, idle};

use super::{story, time};
use crate::access::{Access, Kind};
use crate::order::actor::{self, ACTORS, HANDLERS as CLOCK};
use crate::order::history;
use crate::{critical, last_call, options};
use loops::Deed;

/// A guard, and the function that says what its thing offers.
type Need = (Guard, fn(usize) -> u8);

static IS_ON: Guarded<bool> = Guarded::new(false);
/// The threads that stand at a point, and those of them that take no more steps.
static PARKED: Guarded<Threads> = Guarded::new(Threads::NONE);
static RETIRED: Guarded<Threads> = Guarded::new(Threads::NONE);
/// What each thread's next step needs.
static NEEDS: [Guarded<Option<Need>>; MOST_THREADS] = [const { Guarded::new(None) }; _];
static STEP: Guarded<Option<Step>> = Guarded::new(None);

/// The present step, and how things stood before it.
#[derive(Clone, Copy)]
struct Step {
    thread: usize,
    guard: Option<Guard>,
    /// The threads that the scheduler would have let run, and their priority.
    runnable: Threads,
    priority: u8,
}

/// Turns the walk on.
pub(super) fn begin(cs: &Critical) {
    IS_ON.set(cs, true);
    plan::begin(cs);
    pit::replace_own_ticks(cs, Some(time::charge_unseen));
    // So that each look at the tick's number is seen.
    let (address, site) = (address(&SYSTEM_TIMER), Site::UNKNOWN);
    history::heat(cs, &Access { address, bytes: 4, writes: false, kind: Kind::Plain, site });
}

#[inline(always)]
pub(crate) fn is_on(cs: &Critical) -> bool {
    IS_ON.get(cs)
}

fn is_strict(cs: &Critical) -> bool {
    options::is_strict(cs)
}

/// Whether a walk of free threads is on.
fn is_free(cs: &Critical) -> bool {
    is_on(cs) && !is_strict(cs)
}

fn is_stepping(cs: &Critical) -> bool {
    STEP.get(cs).is_some()
}

/// The running thread's next call has to wait until `offer(address)` is `need` or more.
pub fn need(address: usize, need: u8, offer: fn(usize) -> u8) {
    let cs = &critical();
    if is_free(cs) {
        NEEDS[actor::of_task(cs)].set(cs, Some((Guard { address, need }, offer)));
    }
}

/// The memory of an object that has not been destroyed is put to another use. That is a mistake if a thread waits
/// for the object, which only the kernel's queues can show.
pub fn note_reuse() {
    let cs = &critical();
    if is_free(cs) && task::all(cs).nth(1).is_some() {
        give_up(cs, "strict");
    }
}

/// The running task, which has interrupts on, has come to a point. Returns when it is to take its next step.
pub(super) fn pass(cs: &Critical, site: Site, access: Option<&Access>) {
    let thread = actor::of_task(cs);
    if !is_strict(cs) && !actor::is_free(cs, thread) {
        return give_up(cs, "strict");
    }
    let has_guard = NEEDS[thread].get(cs).is_some();
    let object =
        access.map(|it| it.address).or(NEEDS[thread].get(cs).map(|(guard, _)| guard.address));
    let deed = if has_guard { Deed::GuardedPoint(object) } else { Deed::Point(object) };
    if loops::note(cs, thread, site, deed) {
        return retire(cs, thread);
    }
    // So the writes that are seen, and make marks, do not depend on who has run in between.
    history::end_epoch(cs);
    // A step that has touched nothing may as well go on. But a race is witnessed only by a task that stands at it.
    let goes_on = STEP.get(cs).is_some_and(|step| step.thread == thread)
        && step::is_empty(cs)
        && !has_guard
        && access.is_none_or(|it| it.kind == Kind::Atomic);
    if !goes_on {
        park(cs, thread);
    }
}

/// The running code writes to memory, and not at a point.
#[inline(never)]
pub(super) fn note_write(cs: &Critical, site: Site) {
    loops::note(cs, actor::current(cs), site, Deed::Write);
}

/// The running task is about to end a function's frame. Others may go first if that holds an object, or if
/// the task then ends, which only a strict walk can tell apart from its last step.
pub(crate) fn pass_return(cs: &Critical, site: Site, holds_object: bool, is_last: bool) {
    if holds_object || is_last && is_strict(cs) {
        super::pass(cs, site, None);
    }
}

/// It matters which thread is the last to end. Only in a strict walk is an end a step of its own.
pub fn note_last_end() {
    let cs = &critical();
    step::touch_everything();
    if is_free(cs) {
        give_up(cs, "strict");
    }
}

/// The running code is about to end the run well. That can only keep others from failing, so they go first.
pub(crate) fn pass_exit(cs: &Critical) {
    let thread = actor::of_task(cs);
    if !is_on(cs) || !scheduler::has_started(cs) || !cs.interrupts_were_on() {
        return;
    }
    if options::compares_output(cs) {
        // But it decides how much of their output there is.
        park(cs, thread);
        step::note_output();
        console::set_muted(true);
    }
    loops::note_leaving(cs, thread);
    retire(cs, thread);
}

/// The kernel has recorded an event, of which `first` is the first operand.
pub(crate) fn note_event(cs: &Critical, event: Event, first: usize) {
    if !is_on(cs) || actor::slots(cs) == 0 {
        return;
    }
    if actor::slots(cs) as usize > MOST_THREADS {
        return give_up(cs, "gap threads");
    }
    step::note_event(cs, event, first);
    let (task, thread) = (scheduler::current(cs), actor::of_task(cs));
    match event {
        Event::Taken | Event::Sent | Event::Received => {
            loops::note(cs, actor::current(cs), last_call::site(cs), Deed::Success);
        }
        Event::Waits => loops::note_block(cs, thread),
        Event::Arms => choices::before_timer(cs, first as u32),
        Event::Retries => {
            loops::note_resumption(cs, thread);
            // Another task may take what this one was woken for.
            if is_strict(cs) {
                story::note_point(cs, task.wait.site.get(cs));
                park(cs, thread);
                step::note_wait(cs, task);
            }
        }
        _ => {}
    }
}

/// The task with this control block is ending.
pub(crate) fn note_end(cs: &Critical, task: usize) {
    if let Some(thread) = actor::slot_of(cs, task).filter(|_| is_on(cs)) {
        loops::note_leaving(cs, thread);
        [&PARKED, &RETIRED].iter().for_each(|set| set.update(cs, |it| it - Threads::of(thread)));
    }
}

/// The run is over.
pub(super) fn end(cs: &Critical) {
    if is_on(cs) {
        end_step(cs, Threads::NONE);
        stop(cs);
    }
    plan::tell_turns(cs);
}

fn retire(cs: &Critical, thread: usize) {
    RETIRED.update(cs, |all| all | Threads::of(thread));
    park(cs, thread);
}

/// Returns once the running task has been chosen, or the walk has stopped. Whichever parked task has the
/// CPU passes it on, or else makes the choice.
fn park(cs: &Critical, thread: usize) {
    PARKED.update(cs, |all| all | Threads::of(thread));
    while is_on(cs) && PARKED.get(cs).has(thread) {
        match equals(cs).find(|&(other, _)| other != thread && !PARKED.get(cs).has(other)) {
            Some((_, next)) => {
                story::note_preempted(cs);
                scheduling::yield_to(cs, next);
            }
            None => decide(cs),
        }
    }
    pit::put_off_tick(cs);
}

/// The tasks that the scheduler would let run now, with their slots.
fn equals(cs: &Critical) -> impl Iterator<Item = (usize, &'static Task)> {
    let running = scheduler::current(cs);
    let may_switch = scheduler::may_switch(cs) && !running.slice.is_unlimited.get(cs);
    let is_equal = move |task: &&Task| {
        let is_peer =
            task.priority.get(cs) == running.priority.get(cs) && task.state.get(cs).is_ready();
        core::ptr::eq(*task, running) || may_switch && is_peer
    };
    let slots = CLOCK + 1..actor::slots(cs) as usize;
    slots.filter_map(move |slot| {
        Some((slot, ACTORS.with(cs, |all| all[slot].task).filter(is_equal)?))
    })
}

/// Ends the present step, and begins the next. No ready task is on its way to a point.
pub(crate) fn decide(cs: &Critical) {
    let clock = (is_strict(cs) && idle::has_timers(cs)).then_some(CLOCK);
    let runnable = Threads::from_iter(equals(cs).map(|(slot, _)| slot).chain(clock));
    end_step(cs, runnable);
    let enabled = runnable - RETIRED.get(cs) - blocked(cs, runnable).map(|it| it.0).collect();
    let Some(thread) = plan::choose(cs, enabled, preferred(cs, enabled)) else { return stop(cs) };

    let guard = NEEDS[thread].replace(cs, None).map(|(guard, _)| guard);
    let priority = scheduler::current(cs).priority.get(cs).get();
    STEP.set(cs, Some(Step { thread, guard, runnable, priority }));
    step::note_beginning(cs);
    PARKED.update(cs, |all| all - Threads::of(thread));
    if thread == CLOCK {
        step::note_timers();
        time::reach_next_timer(cs);
    } else if loops::note_step(cs, thread) {
        give_up(cs, "gap steps");
    }
}

/// The thread that took the last step, or else any task. But one that seems to poll with sleeps is left
/// alone too, so that its loop shows.
fn preferred(cs: &Critical, enabled: Threads) -> usize {
    let (last, steps) = loops::streak(cs);
    let may_poll = steps > 8 && !enabled.has(last) && enabled.has(CLOCK);
    (enabled - Threads::of(CLOCK)).pick(last).filter(|_| !may_poll).unwrap_or(CLOCK)
}

/// Those of these threads that a guard holds up.
fn blocked(cs: &Critical, threads: Threads) -> impl Iterator<Item = (usize, Guard)> {
    threads.iter().filter_map(|thread| {
        let (guard, offer) = NEEDS[thread].get(cs)?;
        (offer(guard.address) < guard.need).then_some((thread, guard))
    })
}

/// The threads that are `runnable` now tell what the step has done to the others.
fn end_step(cs: &Critical, runnable: Threads) {
    let mut footprint = step::take(cs);
    let Some(step) = STEP.replace(cs, None) else { return };
    let is_new_level = scheduler::current(cs).priority.get(cs).get() != step.priority;
    if is_strict(cs) && is_new_level {
        footprint.add_everything();
    }
    let disabled = step.runnable - runnable - Threads::of(step.thread);
    plan::end_step(cs, &footprint, step.guard, [runnable - step.runnable, disabled]);
}

/// Stops the walk, for a reason that has the runner end this search.
fn give_up(cs: &Critical, reason: &'static str) {
    plan::tell(cs, reason, 0);
    turn_off(cs);
}

fn stop(cs: &Critical) {
    for (thread, guard) in blocked(cs, PARKED.get(cs) - RETIRED.get(cs)) {
        plan::note_blocked(cs, thread, guard);
    }
    turn_off(cs);
}

fn turn_off(cs: &Critical) {
    STEP.set(cs, None);
    IS_ON.set(cs, false);
    pit::replace_own_ticks(cs, None);
}
