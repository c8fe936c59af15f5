//! The eOS kernel, and nothing else. Internal: applications use the `eos` crate, or `<core/eos.h>`.
//!
//! | Floor | Holds |
//! |---|---|
//! | [`sync`], [`comm`], [`time`] | The primitives: a page of rules each |
//! | [`scheduling`] | Tasks, and how they run, wait and wake. It names no primitive |
//! | [`base`] | Plain data, which knows nothing of tasks |
//!
//! There is one CPU, so turning interrupts off is the only lock that the kernel needs. Its state lives
//! in cells that open only then. Everything blocks through [`scheduling::wait`], and nothing is
//! allocated. An operation takes bounded time, or is [deferred](scheduling::deferred). A
//! [misuse](base::misuse) ends the run, and others put it into words.
//!
//! Comments name some things outside this crate. The *machine* is `eos_hal`, below it. The *C front* is
//! the layer that gives C programs their API, which is that of the eOS *course*. The *runner* is the host
//! program that starts QEMU.

#![no_std]
#![expect(clippy::new_without_default, reason = "kernel objects are built in constants")]

pub mod base;
pub mod comm;
pub mod scheduling;
pub mod sync;
pub mod time;
