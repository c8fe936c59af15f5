//! Runs one of the documentation's examples. See `tests/src/examples.rs`.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos::{Priority, Task};

const EXAMPLES: &[fn()] = &include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// The test finds this value in the program's file, and writes an example's number over it.
static CHOICE: AtomicU32 = AtomicU32::new(u32::from_le_bytes(*b"\xE0?\xE0?"));

eos::main!(|| EXAMPLES[core::hint::black_box(&CHOICE).load(Relaxed) as usize]());

fn as_task(example: fn()) {
    static TASK: Task<16384> = Task::new();
    TASK.spawn(Priority::new(32), move || {
        example();
        eos::println!("(the end)");
    });
}
