//! A race that an ordinary run does not show. The tests of `explore` find it.

#![no_std]
#![no_main]

use eos::{Mutex, Priority, Task, println};

static BALANCE: Mutex<i32> = Mutex::new(100);
static CUSTOMERS: [Task<4096>; 2] = [const { Task::new() }; 2];

eos::main!(main);

fn main() {
    for customer in &CUSTOMERS {
        customer.spawn(Priority::new(20), withdraw);
    }
}

fn withdraw() {
    let is_covered = *BALANCE.lock() >= 70;
    if is_covered {
        let mut balance = BALANCE.lock();
        *balance -= 70;
        assert!(*balance >= 0, "overdrawn");
        println!("passed");
    }
}
