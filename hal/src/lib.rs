//! The machine under the eOS kernel. Internal: applications use the `eos` crate.
//!
//! This crate knows how to switch stacks and talk to devices, and decides nothing. It calls
//! upwards only through [`Kernel`] and [`FaultHandler`].
//!
//! On the host a simulation with the same interface stands in for the PC, so that the kernel's rules
//! can be tested there.

#![cfg_attr(target_os = "none", no_std)]

mod bitmap;
mod critical;
mod stack;

#[cfg_attr(target_os = "none", path = "pc/mod.rs")]
#[cfg_attr(not(target_os = "none"), path = "host.rs")]
mod backend;

pub use backend::*;
pub use bitmap::Bitmap;
pub use critical::{Critical, Gate, Guarded};
pub use stack::{Guard, Label, Stack, StackMemory};

use context::Context;

/// What the machine needs of the kernel above it.
///
/// All but [`quiet_tick`](Self::quiet_tick) run on the kernel stack. Their section has interrupts
/// "on before" only if it came straight from a task that had them on, and may then let them in.
pub trait Kernel {
    /// Whether every interrupt is to pass through [`tick`](Self::tick) or
    /// [`interrupt`](Self::interrupt). If not, the machine takes short cuts where it can.
    const SEES_EVERY_INTERRUPT: bool;

    /// Counts a tick if there is no more to it than that, and returns whether it did.
    /// Runs on the interrupted stack.
    fn quiet_tick(cs: &Critical) -> bool;

    /// The timer has ticked.
    fn tick(cs: &Critical);

    /// A device has interrupted. Has to [call its handler](interrupt::call_line_handler).
    fn interrupt(cs: &Critical, line: Line);

    /// A task has come [to have work done](interrupt::work).
    fn work(cs: &Critical);

    /// The context to run on leaving the kernel stack, which may be the interrupted one.
    fn successor(cs: &Critical) -> &'static Context;
}

/// What is told of CPU exceptions.
pub trait FaultHandler {
    /// The running code cannot go on. Called on the fault stack.
    fn exception(cs: &Critical, exception: Exception) -> !;
}

/// The bytes in a page of memory.
pub const PAGE: usize = 4096;

/// The one gap in the RAM, with video memory and ROMs.
pub const DEVICES: core::ops::Range<usize> = 0xA_0000..0x10_0000;

/// A line's handler.
pub type Handler = unsafe extern "C" fn(line: i8, argument: *mut core::ffi::c_void);

/// One of the sixteen interrupt request lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Line(u32);

impl Line {
    /// How many lines there are.
    pub const COUNT: usize = 16;
    /// The timer's line.
    pub const TIMER: Self = Self(0);
    /// The keyboard's line.
    pub const KEYBOARD: Self = Self(1);
    /// The first serial port's line.
    pub const COM1: Self = Self(4);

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
    /// Whenever the checker asks, and by itself only when that has long been silent.
    Steered,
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
