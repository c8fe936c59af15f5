//! The machine under the eOS kernel. Internal: applications use the `eos` crate.
//!
//! This crate knows how to switch stacks and talk to devices, and decides nothing. It calls
//! upwards only through [`Kernel`]. On the host a simulation with the same interface stands in for
//! the PC, so that the kernel's rules can be tested there.

#![cfg_attr(target_os = "none", no_std)]

mod critical;
mod stack;

#[cfg_attr(target_os = "none", path = "pc/mod.rs")]
#[cfg_attr(not(target_os = "none"), path = "host.rs")]
mod backend;

pub use backend::*;
pub use critical::{Critical, Gate, Guarded};
pub use stack::{Label, Stack, StackMemory};

use context::Context;

/// What the machine needs of the kernel above it.
pub trait Kernel {
    /// The timer has ticked. Returns what [`successor`](Self::successor) would.
    fn tick(cs: &Critical) -> &'static Context;

    /// A device has interrupted.
    fn interrupt(cs: &Critical, line: Line);

    /// The context to run as an interrupt returns, which may be the interrupted one.
    fn successor(cs: &Critical) -> &'static Context;

    /// The running code cannot go on. Called on the fault stack.
    fn exception(cs: &Critical, exception: Exception) -> !;
}

/// One of the sixteen interrupt request lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line(u32);

impl Line {
    /// How many lines there are.
    pub const COUNT: usize = 16;
    /// The timer's line.
    pub const TIMER: Self = Self(0);

    /// The line with this number, if there is one.
    pub const fn new(number: u32) -> Option<Self> {
        if number < Self::COUNT as u32 { Some(Self(number)) } else { None }
    }

    /// Its number, below [`COUNT`](Self::COUNT).
    #[inline(always)]
    pub const fn number(self) -> usize {
        // SAFETY: every constructor checks the range.
        unsafe { core::hint::assert_unchecked((self.0 as usize) < Self::COUNT) };
        self.0 as usize
    }
}

/// When the timer ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// This many times a second.
    Hertz(u32),
    /// After gaps drawn from this seed, to shake out races.
    Scattered(u32),
}

/// A CPU exception, or a failed stack check.
#[derive(Clone, Copy, Debug)]
pub struct Exception {
    /// What went wrong.
    pub kind: ExceptionKind,
    /// The instruction that was running.
    pub instruction: usize,
    /// The stack pointer at that moment.
    pub stack_pointer: usize,
    /// Whether interrupts were on. If not, a critical section may have been left half done.
    pub interrupts_were_on: bool,
}

/// The kinds of [`Exception`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExceptionKind {
    /// A task was found outside its stack as it was switched out.
    StackCheck,
    /// The non-maskable interrupt.
    NonMaskable,
    /// An access to memory that is not there, or a write to memory that is constant.
    PageFault {
        /// The address that was accessed.
        address: usize,
        /// Whether the access was a write.
        write: bool,
    },
    /// Any other, by its name.
    Other(&'static str),
}
