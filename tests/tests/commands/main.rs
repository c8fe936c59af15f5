//! Tests of `eos` and the Makefile, used as a user would.

mod applications;
mod boot;
mod course;
mod debug;
mod drivers;
mod examples;
mod explore;
mod harmless;
mod input;
mod machine;
mod manual;
mod mistakes;
mod outside;
mod page;
mod posix;
mod proofs;
mod results;
mod runner;
mod rust_api;
mod scratch;
mod setup;
mod sources;
mod stopping;
mod trace;
mod verdicts;
