//! A bounded buffer from a mutex and two conditions: what a `Queue` does, built by hand.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{Condition, Mutex, Priority, Task, WaitOrder, println};

const SLOTS: usize = 2;
const ITEMS: u32 = 4;

struct Buffer {
    slots: [u32; SLOTS],
    front: usize,
    length: usize,
}

static BUFFER: Mutex<Buffer> = Mutex::new(Buffer { slots: [0; SLOTS], front: 0, length: 0 });
static NOT_FULL: Condition = Condition::new(WaitOrder::Fifo);
static NOT_EMPTY: Condition = Condition::new(WaitOrder::Fifo);

static PRODUCER: Task<4096> = Task::new();
static CONSUMER: Task<4096> = Task::new();

eos::main!(main);

fn main() {
    PRODUCER.spawn(Priority::new(10), producer);
    CONSUMER.spawn(Priority::new(20), consumer);
}

fn producer() {
    for item in 1..=ITEMS {
        let mut buffer = BUFFER.lock();
        // A loop, since the buffer may be full again by the time this task runs.
        while buffer.length == SLOTS {
            println!("the buffer is full");
            NOT_FULL.wait(&mut buffer);
        }
        let rear = (buffer.front + buffer.length) % SLOTS;
        buffer.slots[rear] = item;
        buffer.length += 1;
        println!("put {item}");
        NOT_EMPTY.notify();
    }
}

fn consumer() {
    for _ in 1..=ITEMS {
        let mut buffer = BUFFER.lock();
        while buffer.length == 0 {
            NOT_EMPTY.wait(&mut buffer);
        }
        println!("took {}", buffer.slots[buffer.front]);
        buffer.front = (buffer.front + 1) % SLOTS;
        buffer.length -= 1;
        NOT_FULL.notify();
    }
}
