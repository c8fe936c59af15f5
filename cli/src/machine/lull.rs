//! Saying, once, what a run is doing that has gone on for long.

use std::time::{Duration, Instant};

use super::console::Console;
use super::qemu::Qemu;
use super::settings::Settings;
use crate::build::Image;

const PATIENCE: Duration = Duration::from_secs(4);
const INTERVAL: Duration = Duration::from_millis(250);
/// So many times as fast as the wall clock is far ahead.
const FAR_AHEAD: f64 = 10.0;

/// Watches a run that has no limit.
pub struct Lull<'a> {
    image: &'a Image,
    settings: &'a Settings,
    began: Instant,
    looked: Instant,
    /// When the guest last printed, or was held.
    active: Instant,
}

impl<'a> Lull<'a> {
    /// For a run that begins now, if nothing else will end it.
    pub fn new(image: &'a Image, settings: &'a Settings) -> Option<Self> {
        let now = Instant::now();
        let is_endless = settings.ticks(image) == 0 && settings.seed.is_none();
        is_endless.then_some(Self { image, settings, began: now, looked: now, active: now })
    }

    /// The note, if it is time for one.
    pub fn note(
        &mut self,
        has_printed: bool,
        qemu: &mut Qemu,
        console: &mut Console,
    ) -> Option<String> {
        let is_held = qemu.is_held();
        if has_printed || is_held {
            self.active = Instant::now();
        }
        if is_held || self.began.elapsed() < PATIENCE || self.looked.elapsed() < INTERVAL {
            return None;
        }
        self.looked = Instant::now();
        let (clock, real) = (&self.settings.clock, self.began.elapsed().as_secs_f64());
        let ticks = qemu.read_word(self.image.layout.tick_count?)?.wrapping_sub(clock.start);
        let seconds = f64::from(ticks) / f64::from(clock.hz);
        let busy = self
            .settings
            .shift()
            .and_then(|shift| Some((qemu.instructions()? << shift) as f64 / 1e9));
        if seconds > FAR_AHEAD * real && busy.is_some_and(|busy| busy < seconds / 2.0) {
            return Some(format!(
                "the program's clock is at {seconds:.0} s after {real:.0} s, since its sleeps take no real time. \
                 --live (LIVE=1) follows the wall clock, --ticks (TICKS) sets a limit, and Ctrl-C shows what each thread is doing"
            ));
        }
        let silent = Some(self.active.elapsed()).filter(|&it| it >= PATIENCE)?.as_secs();
        // It may be in a call of the library just now. Then a later look will find it in its own code.
        let place = console
            .running_at(qemu.instruction()?)
            .or((silent >= 2 * PATIENCE.as_secs() && !self.settings.live).then(String::new))?;
        Some(format!(
            "nothing has been printed for {silent} s, and the program is running{place}. \
             --ticks (TICKS) sets a limit, and Ctrl-C shows what each thread is doing"
        ))
    }
}
