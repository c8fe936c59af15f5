//! What is measured, by which program, and the targets.

use crate::program::Program;

/// As recorded for FreeRTOS, ThreadX with its checks on, and ThreadX at its fastest.
pub type Peers = [u32; 3];

/// Each should take fewer instructions than with the best peer.
pub const WORKLOADS: [(&str, Peers); 9] = [
    ("semaphore", [114, 64, 50]),
    ("mutex", [131, 145, 116]),
    ("queue", [145, 140, 120]),
    ("semaphore-wake", [578, 277, 210]),
    ("timed-wake", [605, 314, 244]),
    ("queue-wake", [607, 313, 242]),
    ("interrupt-wake", [557, 293, 225]),
    ("yield", [73, 113, 101]),
    ("timed-wake-250", [1604, 314, 244]),
];

/// For the geometric mean of the workloads' ratios to the best peer.
pub const MEAN_TARGET: f64 = 0.80;

/// The rows that are one figure with a target.
pub const FIGURES: [(&str, Source, Option<Peers>, u32); 18] = [
    ("resume", Source::Shapes, None, 150),
    ("interrupt-resume", Source::Shapes, None, 200),
    ("interrupt", Source::Shapes, None, 70),
    ("semaphore-wake-8", Source::Shapes, None, 320),
    ("mutex-contended", Source::Shapes, None, 540),
    ("event-wake", Source::Shapes, None, 270),
    ("event-wake-250", Source::Shapes, None, 5000),
    ("event-unawaited-250", Source::Shapes, None, 60),
    ("pool", Source::Shapes, None, 90),
    ("tick", Source::Ticks, Some([46, 26, 26]), 26),
    ("tick-250", Source::Ticks, Some([45, 17492, 12827]), 45),
    ("interrupts-off", Source::Stretches, None, 300),
    ("semaphore-bytes", Source::Sizes, Some([72, 32, 28]), 24),
    ("queue-bytes", Source::Sizes, Some([72, 60, 56]), 64),
    ("mutex-bytes", Source::Sizes, Some([72, 52, 52]), 32),
    ("task-bytes", Source::Sizes, Some([64, 180, 176]), 112),
    ("code-bytes", Source::Code { with_boot: true }, Some([7093, 10222, 6648]), 12288),
    ("code-bytes-after-boot", Source::Code { with_boot: false }, None, 9216),
];

/// The rows of `crowds.c`, which should grow no faster than their crowd.
pub const LONG_CALLS: [&str; 6] =
    ["urgent-task-late", "alarms", "broadcast", "event", "inheritance", "requeue"];

/// The sizes of crowd at which those are measured.
pub const CROWDS: [usize; 3] = [25, 250, 2500];

/// Where one of [`FIGURES`] comes from.
#[derive(Clone, Copy)]
pub enum Source {
    Shapes,
    Ticks,
    Sizes,
    Stretches,
    Code { with_boot: bool },
}

/// The flags with which the time-stamp counter counts instructions.
const COUNTING: &[&str] = &["--ticks=0", "--shift=0"];

/// A program of `bench/c` that prints figures.
pub fn c(name: &str) -> Program {
    Program::c(name).with(COUNTING)
}

/// The workloads, through the Rust API.
pub fn rust() -> Program {
    Program::at("bench/guest").with(COUNTING)
}

pub fn best([first, second, third]: Peers) -> u32 {
    first.min(second).min(third)
}

pub fn ratio(ours: u32, peers: Peers) -> f64 {
    f64::from(ours) / f64::from(best(peers))
}
