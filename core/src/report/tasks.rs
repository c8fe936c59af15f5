//! What each task is doing, in words.

use core::fmt::{self, Display, from_fn};

use eos_hal::Critical;

use super::text::{self, Object, TaskName, say};
use crate::sync::Counts;
use crate::task::{State, Task};
use crate::wait::Awaited;
use crate::{interrupt, scheduler};

/// One task of a program that has come to a stop: what it waits for, and where.
pub(super) fn describe(cs: &Critical, task: &Task) {
    let (name, activity) = (TaskName(task), activity(cs, task));
    match task.waiting_at.get(cs).place().filter(|_| task.state.get(cs) == State::Waiting) {
        Some(place) => {
            say!("  {name} {activity}, at {place}");
            if task.awaited.get(cs).object().is_some() {
                text::quote(place);
            }
        }
        None => say!("  {name} {activity}"),
    }
}

/// One task's line of the summary.
pub(super) fn summarise(cs: &Critical, task: &Task) {
    let (priority, own_priority) = (task.priority.get(cs).get(), task.own_priority.get(cs).get());
    let priority = from_fn(|out| match priority == own_priority {
        true => write!(out, "priority {priority}"),
        false => write!(out, "priority {priority} (its own is {own_priority})"),
    });
    let stack = from_fn(|out| match text::label_of(task) {
        Some(label) => write!(out, "stack {} of {} bytes", label.used(), label.size),
        None => out.write_str("stack lost"),
    });
    say!("  {}, {priority}, {}; {}; {stack}", TaskName(task), activity(cs, task), timing(cs, task));
}

fn timing(cs: &Critical, task: &Task) -> impl Display {
    from_fn(move |out| {
        let (period, overruns) = (task.period.ticks.get(cs), task.period.overruns.get(cs));
        if period != 0 {
            write!(out, "period {period}, ")?;
        }
        write!(out, "{overruns} overrun{}", if overruns == 1 { "" } else { "s" })?;
        let on_time = period == 0 || matches!(task.awaited.get(cs), Awaited::Release);
        match task.period.since_release(cs).saturating_sub(period) {
            late @ 1.. if !on_time => write!(out, ", now {late} ticks late"),
            _ => Ok(()),
        }
    })
}

fn activity(cs: &Critical, task: &Task) -> impl Display {
    from_fn(move |out| match task.state.get(cs) {
        State::Suspended => out.write_str("is suspended"),
        State::Waiting => wait(cs, task, out),
        _ if interrupt::in_handler(cs) && core::ptr::eq(task, scheduler::current(cs)) => {
            out.write_str("is running")
        }
        _ => out.write_str("is ready"),
    })
}

fn wait(cs: &Critical, task: &Task, out: &mut fmt::Formatter) -> fmt::Result {
    let awaited = task.awaited.get(cs);
    let deadline = task.timer.is_set(cs).then(|| task.timer.deadline.get(cs));
    let Some(object) = awaited.object() else {
        return match deadline {
            Some(tick) => write!(out, "is asleep until tick {tick}"),
            None => out.write_str("is asleep for ever"),
        };
    };
    let (object, what) = (Object(object), explanation(cs, awaited));
    write!(out, "waits for {object} ({what}) since tick {}", task.waiting_since.get(cs))?;
    deadline.map_or(Ok(()), |tick| write!(out, ", until tick {tick} at most"))
}

fn explanation(cs: &Critical, awaited: Awaited) -> impl Display {
    from_fn(move |out| match awaited {
        Awaited::Semaphore(semaphore) => out.write_str(match semaphore.counts {
            Counts::Units => "a semaphore",
            Counts::FreeSlots => "room in a full queue",
            Counts::Messages => "a message",
            Counts::Blocks => "a free block",
        }),
        Awaited::Mutex(mutex) => match mutex.owner.get(cs) {
            Some(owner) => write!(out, "a mutex held by {}", TaskName(owner)),
            None => out.write_str("a mutex"),
        },
        Awaited::Condition(_) => out.write_str("a condition"),
        Awaited::Event(_) => out.write_str("event flags"),
        Awaited::Nothing | Awaited::Time | Awaited::Release => Ok(()),
    })
}
