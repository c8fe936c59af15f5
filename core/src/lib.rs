//! The eOS kernel. Internal: applications use the `eos` crate, which exports [`api`].
//!
//! Two thin fronts stand on the modules here: [`api`] for Rust, and `eos-capi` for C.
//!
//! # Principles
//!
//! - **One way in.** State lives in [`Guarded`](eos_hal::Guarded) cells, which only a
//!   [`Critical`](eos_hal::Critical) opens. There is no `&mut` to kernel state.
//! - **One way to wait.** Everything blocks through `wait::until`, so each primitive in [`sync`] and
//!   [`comm`] is a page of rules.
//! - **Nothing is allocated.** Lists are threaded through the application's `'static` objects.
//! - **Nothing slows with the crowd.** An operation takes bounded time, or it is a *job*, which holds
//!   off task switches and lets interrupts in between its steps.
//! - **Misuse ends the run** with a [`report`]. The kernel gives addresses; the host finds names.

#![no_std]

pub mod alarm;
pub mod api;
pub mod call;
pub mod comm;
pub mod console;
pub mod interrupt;
mod list;
mod period;
pub mod priority;
pub mod report;
pub mod scheduler;
pub mod startup;
pub mod sync;
pub mod tag;
pub mod task;
mod timeout;
pub mod timer;
mod trace;
pub mod wait;
mod wait_queue;
mod wake;

/// Begins a critical section, which lasts until the value is dropped.
#[inline(always)]
fn critical() -> eos_hal::Critical {
    // SAFETY: in this crate a section is a local that is dropped with its scope, or handed down to
    // a function that drops it. So inner ones end first.
    unsafe { eos_hal::Critical::enter() }
}
