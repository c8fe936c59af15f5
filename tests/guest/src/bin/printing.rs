//! `print!` adds nothing, `log!` adds its origin, and floats fit a small stack.
// prints: one 2\n\n-- tick 0 --\n[    printing.rs:                          main] three\nopen\n-- tick 2 --\n[    printing.rs:                          logs] 1.5 0.333 1e300\n[    printing.rs:                          logs] in a closure\n
// status: 7

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use core::hint::black_box;

use eos::{Priority, Task, log, print, println, sleep};

static TASK: Task<3072> = Task::new();

eos::main!(main);

fn main() {
    print!("one ");
    println!("{}", 2);
    println!();
    log!("three");
    print!("open");
    TASK.spawn(Priority::new(10), logs);
}

fn logs() {
    sleep(2);
    log!("{} {:.3} {:e}", black_box(1.5), black_box(1.0 / 3.0), black_box(1e300));
    (0..1).for_each(|_| log!("in a closure"));
    eos::exit(7);
}
