//! The steps of a story, as the runner draws them on a page.
//!
//! Each is six fields: who, the deed, its object, its value, how much had been printed, and the place.

use core::fmt::{Display, from_fn};

use eos_core::base::call::Place;
use eos_system::report;

use super::focus::Focus;
use super::steps::{Deed, Step};
use crate::critical;
use crate::memory::{Name, Part};
use crate::order::actor::Who;
use crate::search::locks;

/// Sends the steps that bear on other tasks, and then the `last`: who fails or races on a `variable`, and where.
pub(super) fn send(
    focus: &Focus,
    last: Option<(Who, Option<Place>)>,
    variable: Option<usize>,
    printed: u32,
) {
    report::notice(format_args!("steps"), &|| {
        for step in focus
            .steps
            .iter()
            .filter(|it| !it.is_access() || focus.has(it.object) || focus.is_shared(it.object))
        {
            let (deed, value) = match step.deed {
                Deed::Takes if locks::is_lock(&critical(), step.object) => ("locks", None),
                deed => words(deed),
            };
            send_one(step.who, deed, &object(step), value, step.printed, step.place());
        }
        last.inspect(|&(who, place)| match variable {
            Some(variable) => {
                send_one(who, "races", &format_args!("{:#}", Part(variable)), None, printed, place)
            }
            None => send_one(who, "fails", &"", None, printed, place),
        });
    });
}

fn send_one(
    who: Who,
    deed: &str,
    object: &dyn Display,
    value: Option<i32>,
    printed: u32,
    place: Option<Place>,
) {
    let value = from_fn(|out| value.map_or(Ok(()), |value| value.fmt(out)));
    let place = from_fn(|out| match place {
        Some(Place::Instruction(address)) => write!(out, "{address}"),
        Some(Place::Source(at)) => write!(out, "{} {}", at.line(), at.file()),
        None => Ok(()),
    });
    report::line(format_args!("{who}\t{deed}\t{object}\t{value}\t{printed}\t{place}"));
}

fn object(step: &Step) -> impl Display {
    from_fn(|out| match step.deed {
        _ if step.object == 0 => Ok(()),
        Deed::Reads(..) | Deed::Writes(..) => write!(out, "{:#}", Part(step.object)),
        Deed::Joins => write!(out, "thread {}", step.object),
        _ => write!(out, "{:#}", Name(step.object)),
    })
}

fn words(deed: Deed) -> (&'static str, Option<i32>) {
    let word = match deed {
        Deed::Reads(_, value) => return ("reads", value),
        Deed::Writes(_, value) => return ("writes", value),
        Deed::Signals(woken) => return ("signals", Some(woken as i32)),
        Deed::Locks => "locks",
        Deed::LocksToRead => "read-locks",
        Deed::Unlocks => "unlocks",
        Deed::Takes => "takes",
        Deed::Gives => "gives",
        Deed::Sends => "sends to",
        Deed::Receives => "receives from",
        Deed::Waits | Deed::Listens | Deed::Joins => "waits for",
        Deed::WakesSpuriously => "wakes with no signal from",
        Deed::Sleeps => "sleeps",
        Deed::Prints => "prints",
        Deed::Starts => "starts a thread",
        Deed::Ends => "ends",
        Deed::IsPreempted => "is preempted",
    };
    (word, None)
}
