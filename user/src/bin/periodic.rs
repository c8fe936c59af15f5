//! Three periodic tasks. When several are released on one tick, the most urgent runs first.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{Priority, Task, log, now, wait_for_release};

static FAST: Task<4096> = Task::new();
static STEADY: Task<4096> = Task::new();
static SLOW: Task<4096> = Task::new();

eos::main!(main);

fn main() {
    // The shorter the period, the more urgent the task: rate-monotonic scheduling.
    FAST.spawn_with(Priority::new(10), worker, "fast").set_period(2);
    STEADY.spawn_with(Priority::new(20), worker, "steady").set_period(4);
    SLOW.spawn_with(Priority::new(30), worker, "slow").set_period(8);
}

fn worker(name: &'static str) {
    while now() <= 8 {
        log!("{name}");
        wait_for_release();
    }
}
