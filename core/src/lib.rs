//! The eOS kernel, and nothing else. Internal: applications use the `eos` crate, or `<core/eos.h>`.
//!
//! It has two floors, above the plain data of [`ground`]:
//!
//! | Floor | Holds |
//! |---|---|
//! | [`sync`], [`comm`], [`time`] | The primitives: a page of rules each |
//! | [`scheduling`] | Tasks, and how they run, wait and wake. It names no primitive |
//!
//! State lives in cells that open only with interrupts off, everything blocks through
//! [`scheduling::wait`], and nothing is allocated. An operation takes bounded time, or is a
//! [job](scheduling::job). A [misuse](ground::misuse) ends the run, and others put it into words.

#![no_std]
#![expect(clippy::new_without_default, reason = "kernel objects are built in constants")]

pub mod comm;
pub mod ground;
pub mod scheduling;
pub mod sync;
pub mod time;
