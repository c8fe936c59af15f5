//! How a run is to go.

use eos_hal::Guarded;
pub use eos_hal::Pace;

/// How a run is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// When the timer ticks.
    pub pace: Pace,
    /// How many ticks count as a second, whatever the pace.
    pub hertz: u32,
    /// The number of the first tick.
    pub start: u32,
    /// How many ticks follow the first before the run stops, or 0 for no limit.
    pub ticks: u32,
    /// Whether to list the tasks at that limit.
    pub summary: bool,
    /// Whether the `eos` program reads the console, and will turn addresses into names.
    pub runner: bool,
    /// For the checker: how many seeds to try, from that of the pace.
    pub seeds: u32,
    /// For the checker: a bit for each class of choice that it may make.
    pub holds: u32,
}

impl Settings {
    /// The settings of a PC that boots with no options.
    pub const DEFAULT: Self = Self {
        pace: Pace::Hertz(100),
        hertz: 100,
        start: 0,
        ticks: 0,
        summary: true,
        runner: false,
        seeds: 1,
        holds: !0,
    };
}

pub(crate) static SETTINGS: Guarded<Settings> = Guarded::new(Settings::DEFAULT);
