//! Hangs, which show only beside other runs: one leaves tasks stuck that another brings to their end.

use super::budget;
use crate::build::Image;
use crate::machine::{DEFAULT_SEEDED_TICKS, Ending, Hang, Settings};

/// How many runs that may only seem to hang are each given the time to show that they do not.
const MOST_TRIALS: usize = 2;
const MOST_KEPT: usize = 64;

/// The run that has left the fewest tasks, and a few that have left any.
#[derive(Default)]
pub struct Suspects {
    best: Option<Ending>,
    others: Vec<(Settings, Ending)>,
}

impl Suspects {
    /// Takes in a run that has passed.
    pub fn add(&mut self, settings: Settings, ending: &Ending) {
        // A run that is cut short may leave few tasks only because it has started few.
        let rank = |it: &Ending| (it.reached_limit.then_some(!it.ran.tasks), it.left, it.ran.work);
        if self.best.as_ref().is_none_or(|best| rank(ending) < rank(best)) {
            self.best = Some(ending.clone());
        }
        let alike = self.others.iter().filter(|(_, it)| it.left == ending.left).count();
        if ending.left.live > 0 && alike < MOST_TRIALS && self.others.len() < MOST_KEPT {
            self.others.push((settings, ending.clone()));
        }
    }

    /// The runs that have left more than the best, each with far more time than that took.
    pub fn take_trials(&mut self, image: &Image) -> Vec<Settings> {
        let Some(best) = &self.best else { return Vec::new() };
        let hang =
            Hang { best: [best.left.live, best.left.waiting], work: budget::ample(best.ran.work) };
        let seems_to_hang = |(_, ending): &mut (Settings, Ending)| {
            let is_comparable = !best.reached_limit || best.ran.tasks == ending.ran.tasks;
            is_comparable && hang.is_shown_by(ending, image.is_instrumented())
        };
        let trial = |(mut settings, ending): (Settings, Ending)| {
            let ticks = settings.ticks(image);
            if ticks != 0 && ending.reached_limit {
                let ample = ticks.max(best.ran.ticks).max(DEFAULT_SEEDED_TICKS).saturating_mul(10);
                settings.ticks = Some(ample.min(u32::MAX - 1));
            }
            if let Some(seed) = &mut settings.seed {
                (seed.hang, seed.classes) = (Some(hang), seed.classes & ending.classes);
            }
            settings
        };
        self.others.extract_if(.., seems_to_hang).take(MOST_TRIALS).map(trial).collect()
    }
}
