//! One task that waits for two queues at once.
//!
//! A task waits for one object at a time, so each queue gets a flag of an event. Senders set the flag
//! after sending, and the receiver takes it before emptying the queue. In that order, no message is
//! ever left behind a flag that is clear.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{Event, Match, Priority, Queue, Task, Timeout, WaitOrder, now, println, sleep};

const READING: u32 = 1 << 0;
const COMMAND: u32 = 1 << 1;

static ARRIVED: Event = Event::new();
static READINGS: Queue<u32, 4> = Queue::new(WaitOrder::Fifo);
static COMMANDS: Queue<&str, 4> = Queue::new(WaitOrder::Fifo);

static SENSOR: Task<4096> = Task::new();
static OPERATOR: Task<4096> = Task::new();
static CONTROLLER: Task<4096> = Task::new();

eos::main!(main);

fn main() {
    SENSOR.spawn(Priority::new(10), || {
        for reading in [17, 19, 23] {
            sleep(4);
            READINGS.send(reading);
            ARRIVED.set(READING);
        }
    });
    OPERATOR.spawn(Priority::new(10), || {
        for command in ["heat", "rest"] {
            sleep(6);
            COMMANDS.send(command);
            ARRIVED.set(COMMAND);
        }
    });
    CONTROLLER.spawn(Priority::new(20), control);
}

fn control() {
    while ARRIVED.try_take(READING | COMMAND, Match::Any, Timeout::Ticks(10)).is_ok() {
        // One flag may stand for several messages, or for none that is left.
        while let Ok(command) = COMMANDS.try_receive(Timeout::NoWait) {
            println!("tick {}: command {command}", now());
        }
        while let Ok(reading) = READINGS.try_receive(Timeout::NoWait) {
            println!("tick {}: reading {reading}", now());
        }
    }
    println!("tick {}: all is quiet", now());
}
