//! A producer and a consumer.

#![cfg_attr(target_os = "none", no_std, no_main)]
#![forbid(unsafe_code)]

use eos::{Priority, Queue, Task, WaitOrder, println};

static NUMBERS: Queue<u32, 4> = Queue::new(WaitOrder::Fifo);
static PRODUCER: Task<4096> = Task::new();
static CONSUMER: Task<4096> = Task::new();

eos::main!(main);

fn main() {
    PRODUCER.spawn(Priority::new(20), produce);
    CONSUMER.spawn(Priority::new(10), consume);
}

fn produce() {
    for number in 1..=3 {
        eos::sleep(5);
        NUMBERS.send(number);
    }
}

fn consume() {
    for _ in 1..=3 {
        let number = NUMBERS.receive();
        println!("got {number} at tick {}", eos::now());
    }
}
