//! What each task is doing. The words for it are in [`eos_words`].

use core::fmt::{Display, from_fn};

use eos_core::base::misuse::address;
use eos_core::scheduling::task::{Period, State, Task};
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::scheduling::{inheritance, scheduler, wait};
use eos_core::time;
use eos_hal::{Critical, interrupt};
use eos_words::{Activity, PassedOver, Urgency, Wait};

use super::position::Position;
use super::text::{self, At, Object, TaskName, say};
use crate::watch::watcher;

/// One task of a program that has come to a stop: what it waits for, and where.
pub fn describe(cs: &Critical, task: &Task) {
    let (name, activity) = (TaskName::of(task), activity(cs, task));
    match task.wait.site.get(cs).place().filter(|_| task.state.get(cs) == State::Waiting) {
        Some(place) => {
            say!("  {name} {activity}, at {}{}", At(place), remark(cs, task));
            if waits_for_object(cs, task) {
                text::quote(place);
            }
        }
        None => say!("  {name} {activity}"),
    }
}

/// Whether it waits, and not merely sleeps.
pub(super) fn waits_for_object(cs: &Critical, task: &Task) -> bool {
    task.state.get(cs) == State::Waiting && !reason(cs, task).is_empty()
}

fn reason(cs: &Critical, task: &Task) -> &'static str {
    task.wait.reason.get(cs).map_or("", |reason| reason.words)
}

/// One task's line of the summary.
pub(super) fn summarise(cs: &Critical, task: &Task) {
    let (priority, own_priority) = (task.priority.get(cs).get(), task.own_priority.get(cs).get());
    let stack = from_fn(|out| match text::label_of(task) {
        Some(label) => write!(out, "stack {} of {} bytes", label.used(), label.size),
        None => out.write_str("stack lost"),
    });
    let (name, urgency) = (TaskName::of(task), Urgency { priority, own_priority });
    let (activity, remark, timing) = (activity(cs, task), remark(cs, task), timing(cs, task));
    let passed =
        PassedOver(task.wait.object.get(cs).map_or(0, |_| task.wait.times_passed_over.get(cs)));
    let position = from_fn(|out| match task.state.get(cs).is_ready() {
        true => Position(task).fmt(out),
        false => Ok(()),
    });
    say!("  {name}, {urgency}, {activity}{position}{passed}{remark}; {timing}; {stack}");
}

fn remark(cs: &Critical, task: &Task) -> impl Display {
    from_fn(move |out| watcher(cs).map_or(Ok(()), |watcher| watcher.remark(cs, task, out)))
}

fn timing(cs: &Critical, task: &Task) -> impl Display {
    from_fn(move |out| {
        let Period { ticks, last_release, overruns } = task.period.get(cs);
        if ticks != 0 {
            write!(out, "period {ticks}, ")?;
        }
        write!(out, "{overruns} overrun{}", if overruns == 1 { "" } else { "s" })?;
        let on_time = ticks == 0 || time::is_waiting_for_release(cs, task);
        match SYSTEM_TIMER.tick.get(cs).wrapping_sub(last_release).saturating_sub(ticks) {
            late @ 1.. if !on_time => write!(out, ", now {late} ticks late"),
            _ => Ok(()),
        }
    })
}

fn activity(cs: &Critical, task: &Task) -> impl Display {
    from_fn(move |out| {
        let is_running = interrupt::in_handler(cs) && core::ptr::eq(task, scheduler::current(cs));
        let owner = inheritance::blocker(cs, task).map(TaskName::of);
        match wait::queued_for(cs, task) {
            Some(object) => Activity::Waiting(Wait {
                object: &Object(address(object)),
                reason: reason(cs, task),
                owner: owner.as_ref().map(|owner| owner as _),
                since: task.wait.since.get(cs),
                deadline: task.wait.timer.deadline(cs),
            })
            .fmt(out),
            None if task.state.get(cs) == State::Suspended => Activity::Suspended.fmt(out),
            None if is_running => Activity::Running.fmt(out),
            None => Activity::Ready.fmt(out),
        }
    })
}
