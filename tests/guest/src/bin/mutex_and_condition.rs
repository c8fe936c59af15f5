//! A guard's holder inherits priority, and has the mutex again after any wait on a condition.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{Condition, Mutex, Priority, Task, TimedOut, Timeout, WaitOrder, now, println, sleep};

static TESTER: Task<4096> = Task::new();
static HELPERS: [Task<4096>; 3] = [const { Task::new() }; 3];
static NUMBER: Mutex<u32> = Mutex::new(0);
static CHANGED: Condition = Condition::new(WaitOrder::Fifo);

const OWN: Priority = Priority::new(30);
const URGENT: Priority = Priority::new(5);

eos::main!(|| {
    TESTER.spawn(OWN, || {
        inheritance();
        a_timeout_returns_with_the_mutex();
        a_notify_in_time_counts_though_the_mutex_comes_late();
        notify_and_broadcast();
        println!("passed");
    });
});

fn inheritance() {
    let mut number = NUMBER.lock();
    HELPERS[0].spawn(URGENT, || {
        assert!(NUMBER.try_lock(Timeout::Ticks(2)).is_err());
        sleep(1);
        *NUMBER.lock() *= 2;
    });
    assert_eq!(TESTER.priority(), URGENT);
    sleep(2);
    assert_eq!(TESTER.priority(), OWN);
    sleep(1);
    assert_eq!(TESTER.priority(), URGENT);
    *number = 21;
    drop(number);
    assert_eq!((TESTER.priority(), *NUMBER.lock()), (OWN, 42));
}

fn holds_for_5_ticks(notify: bool) {
    let mut number = NUMBER.lock();
    if notify {
        CHANGED.notify();
    }
    sleep(5);
    *number += 1;
}

fn a_timeout_returns_with_the_mutex() {
    let (start, mut number) = (now(), NUMBER.lock());
    assert_eq!(CHANGED.try_wait(&mut number, Timeout::NoWait), Err(TimedOut));
    assert_eq!(
        (CHANGED.try_wait(&mut number, Timeout::Ticks(2)), now() - start),
        (Err(TimedOut), 2)
    );
    HELPERS[0].spawn_with(URGENT, holds_for_5_ticks, false);
    assert_eq!(CHANGED.try_wait(&mut number, Timeout::Ticks(2)), Err(TimedOut));
    assert_eq!((*number, now() - start), (43, 7));
}

fn a_notify_in_time_counts_though_the_mutex_comes_late() {
    let mut number = NUMBER.lock();
    HELPERS[0].spawn_with(URGENT, holds_for_5_ticks, true);
    assert_eq!((CHANGED.try_wait(&mut number, Timeout::Ticks(2)), *number), (Ok(()), 44));
}

fn notify_and_broadcast() {
    let appends = |digit| {
        let mut number = NUMBER.lock();
        CHANGED.wait(&mut number);
        *number = *number * 10 + digit;
    };
    *NUMBER.lock() = 0;
    for (task, digit) in HELPERS.iter().zip(1..) {
        task.spawn_with(URGENT, appends, digit);
    }
    CHANGED.notify();
    assert_eq!(*NUMBER.lock(), 1);
    CHANGED.broadcast();
    assert_eq!(*NUMBER.lock(), 123);
}
