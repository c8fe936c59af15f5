//! A producer and a consumer.

#![cfg_attr(target_os = "none", no_std, no_main)]
#![forbid(unsafe_code)]

use core::time::Duration;
use eos::{Instant, Queue, WaitOrder, println, thread};

const PAUSE: Duration = Duration::from_millis(50);
static NUMBERS: Queue<u32, 4> = Queue::new(WaitOrder::Fifo);

eos::main!(main);

// Threads start when this returns.
fn main() {
    let start = Instant::now();
    let consumer = thread::spawn(consume);
    thread::spawn(move || {
        for number in 1..=3 {
            thread::sleep_until(start + number * PAUSE);
            NUMBERS.send(number);
        }
        println!("the sum is {}", consumer.join());
    });
}

fn consume() -> u32 {
    let mut sum = 0;
    while let Ok(number) = NUMBERS.try_receive((2 * PAUSE).into()) {
        println!("got {number} at tick {}", eos::now());
        sum += number;
    }
    sum
}
