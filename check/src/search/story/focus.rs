//! What matters to a failure: the variables that it has hung on, and the conditions that were awaited.

use core::fmt::{Display, from_fn};

use eos_core::base::address;
use eos_core::scheduling::{task, wait};
use eos_hal::Critical;
use eos_system::report::TaskId;

use super::steps::{self, Deed, Step};
use crate::arena::Vec;
use crate::memory::{Name, Part};
use crate::order::actor::Who;
use crate::search::locks::at;

/// How far back a task's steps are searched for what it has acted on.
const RECENT: usize = 12;

/// The steps of a run, and the objects among them that matter.
pub(super) struct Focus {
    pub steps: Vec<Step>,
    objects: heapless::Vec<usize, 4>,
}

impl Focus {
    /// That of a race on a `variable`, or else of what the `culprit` and the tasks that wait have looked at last.
    pub(super) fn new(cs: &Critical, variable: Option<usize>, culprit: Option<Who>) -> Self {
        let mut focus = Self { steps: steps::all(cs), objects: variable.into_iter().collect() };
        if variable.is_some() {
            // A race is told before its second access is made.
            focus.steps.pop_if(|it| {
                Some(it.object) == variable && matches!(it.deed, Deed::Writes(_, None))
            });
            return focus;
        }
        culprit.inspect(|&who| focus.add_recent(who));
        for task in task::all(cs).filter(|_| culprit.is_none()) {
            let is_listening = |it: &Step| {
                it.deed == Deed::Listens
                    && Some(it.object) == wait::queued_for(cs, task).map(address)
            };
            if task.state.get(cs).is_ready() || focus.steps.iter().any(is_listening) {
                focus.add_recent(Who::Task(TaskId::of(task)));
            }
        }
        focus
    }

    /// Adds the last condition of an actor, and up to two shared variables that it has read.
    fn add_recent(&mut self, who: Who) {
        let recent = || self.steps.iter().rev().filter(|it| it.who == who).take(RECENT);
        let condition =
            recent().find(|it| matches!(it.deed, Deed::Listens | Deed::WakesSpuriously));
        let reads =
            recent().filter(|it| matches!(it.deed, Deed::Reads(..)) && self.is_shared(it.object));
        let mut found = heapless::Vec::<usize, 3>::from_iter(condition.map(|it| it.object));
        let most = found.len() + 2;
        for read in reads {
            found.extend(
                (found.len() < most && !found.contains(&read.object)).then_some(read.object),
            );
        }
        for object in found {
            if !self.objects.contains(&object) {
                _ = self.objects.push(object);
            }
        }
    }

    /// Whether several actors use a variable, and it changes meanwhile.
    pub(super) fn is_shared(&self, variable: usize) -> bool {
        let mut accesses = self.steps.iter().filter(|it| it.is_access() && it.object == variable);
        let Some(first) = accesses.next() else { return false };
        accesses.clone().any(|it| it.who != first.who)
            && accesses
                .chain([first].into_iter().filter(|it| it.turn > 1))
                .any(|it| matches!(it.deed, Deed::Writes(..)))
    }

    pub(super) fn has(&self, object: usize) -> bool {
        self.objects.contains(&object)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.objects.is_empty()
    }

    fn matters(&self, step: &Step) -> bool {
        self.has(step.object) && (step.is_access() || matches!(step.deed, Deed::Signals(_)))
    }

    /// Whether an actor has had any part in it.
    pub(super) fn involves(&self, who: Who) -> bool {
        self.steps.iter().any(|it| it.who == who && self.has(it.object))
    }

    /// The steps of a turn that are told: of each variable the first read and the last write, and the last signal.
    pub(super) fn of_turn(&self, turn: u32) -> impl Iterator<Item = &Step> + Clone {
        let all = self.steps.iter().filter(move |it| it.turn == turn && self.matters(it));
        all.clone().filter(move |step| {
            let mut same = all.clone().filter(|it| it.object == step.object);
            let told = match step.deed {
                Deed::Reads(..) => same.next(),
                _ => same.rfind(|it| !matches!(it.deed, Deed::Reads(..))),
            };
            told.is_some_and(|it| it.number == step.number)
        })
    }

    /// Words for those, to follow how the turn ends.
    pub(super) fn words(&self, turn: u32) -> impl Display {
        from_fn(move |out| {
            let last = self.of_turn(turn).count().saturating_sub(1);
            let mut named = 0;
            self.of_turn(turn).enumerate().try_for_each(|(index, step)| {
                out.write_str(
                    [", having ", if index == last { " and " } else { ", " }][index.min(1)],
                )?;
                let is_same = core::mem::replace(&mut named, step.object) == step.object;
                let variable = from_fn(|out| {
                    if is_same {
                        out.write_str("it")
                    } else {
                        write!(out, "{:#}", Part(step.object))
                    }
                });
                let object = Name(step.object);
                match step.deed {
                    Deed::Reads(_, Some(value)) => write!(out, "read {variable} = {value}"),
                    Deed::Reads(..) => write!(out, "read {variable}"),
                    Deed::Writes(_, Some(value)) => write!(out, "set {variable} to {value}"),
                    Deed::Signals(0) => {
                        write!(out, "signalled {object:#}{} with nobody waiting", at(step.site))
                    }
                    Deed::Signals(_) => write!(out, "signalled {object:#}{}", at(step.site)),
                    _ => write!(out, "written {variable}"),
                }
            })
        })
    }
}
