//! The course's demo: one sender feeds two queues, faster than their receivers empty them.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{Priority, Queue, Task, WaitOrder, log, wait_for_release};

type Message = [u8; 2];

static MQ1: Queue<Message, 5> = Queue::new(WaitOrder::Priority);
static MQ2: Queue<Message, 5> = Queue::new(WaitOrder::Priority);

static SENDER: Task<8096> = Task::new();
static RECEIVER1: Task<8096> = Task::new();
static RECEIVER2: Task<8096> = Task::new();

eos::main!(main);

fn main() {
    SENDER.spawn(Priority::new(50), sender_task).set_period(2);
    RECEIVER1.spawn(Priority::new(10), receiver_task1).set_period(4);
    RECEIVER2.spawn(Priority::new(20), receiver_task2).set_period(6);
}

fn sender_task() {
    loop {
        log!("send message to mq1");
        MQ1.send(*b"xy");
        log!("send message to mq2");
        MQ2.send(*b"xy");
        wait_for_release();
    }
}

fn receiver_task1() {
    loop {
        log!("receive message from mq1");
        let message = MQ1.receive();
        log!("received message: {}", message.escape_ascii());
        wait_for_release();
    }
}

fn receiver_task2() {
    loop {
        log!("receive message from mq2");
        let message = MQ2.receive();
        log!("received message: {}", message.escape_ascii());
        wait_for_release();
    }
}
