//! The eOS kernel, and nothing else. Internal: applications use the `eos` crate, or `<core/eos.h>`.
//!
//! It has two floors, above the plain data of [`ground`]:
//!
//! | Floor | Holds |
//! |---|---|
//! | [`sync`], [`comm`], [`time`] | The primitives: a page of rules each |
//! | [`scheduling`] | Tasks, and how they run, wait and wake. It names no primitive |
//!
//! # Principles
//!
//! - **One way in.** State lives in [`Guarded`](eos_hal::Guarded) cells, which only a
//!   [`Critical`](eos_hal::Critical) opens. There is no `&mut` to kernel state.
//! - **One way to wait.** Everything blocks through [`scheduling::wait`].
//! - **Nothing is allocated.** Lists are threaded through the application's `'static` objects.
//! - **Nothing slows with the crowd.** An operation takes bounded time, or it is a
//!   [job](scheduling::job), which lets interrupts in between its steps.
//! - **Misuse ends the run.** The kernel says [what it was](ground::misuse) in addresses, and others
//!   put that into words.

#![no_std]
#![expect(clippy::new_without_default, reason = "kernel objects are built in constants")]

pub mod comm;
pub mod ground;
pub mod scheduling;
pub mod sync;
pub mod time;
