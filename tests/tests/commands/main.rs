//! Tests of `eos` and the Makefile, used as a user would.

mod debug;
mod examples;
mod trace;
