//! Tasks are spawned, take turns, are suspended, keep a period, end, and are spawned again.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos::{
    Alarm, Priority, Task, TimedOut, Timeout, current_task, now, println, sleep, wait_for_release,
    with_scheduler_locked, yield_now,
};

static TESTER: Task<4096> = Task::new();
static FIRST: Task<4096> = Task::new();
static SECOND: Task<4096> = Task::new();
/// One decimal digit for each thing that has happened.
static NOTES: AtomicU32 = AtomicU32::new(0);

const URGENT: Priority = Priority::new(5);
const LAZY: Priority = Priority::new(20);

eos::main!(|| {
    assert!(current_task().is_none());
    TESTER.spawn(Priority::new(10), || {
        an_argument_arrives_and_a_task_is_reused();
        equals_take_turns();
        a_switch_waits_for_the_scheduler_lock();
        suspension_and_priority();
        releases_and_overruns();
        a_destroyed_task_never_wakes();
        the_scheduler_lock_ends_with_its_task();
        a_worker_is_joined_and_used_again();
        every_joiner_wakes();
        println!("passed");
    });
});

fn note(digit: u32) {
    NOTES.store(NOTES.load(Relaxed) * 10 + digit, Relaxed);
}

fn notes() -> u32 {
    NOTES.swap(0, Relaxed)
}

fn an_argument_arrives_and_a_task_is_reused() {
    #[repr(align(64))]
    struct Large([u8; 300]);

    FIRST.spawn(URGENT, || note(u32::from(current_task() == Some(&*FIRST))));
    FIRST.spawn_with(URGENT, note, 2);
    let check = |large: Large| {
        assert!(core::hint::black_box(&raw const large).is_aligned());
        assert_eq!(large.0, [7; 300]);
        note(3);
    };
    FIRST.spawn_with(URGENT, check, Large([7; 300]));
    assert_eq!(notes(), 123);
}

fn equals_take_turns() {
    let twice = |digit| {
        note(digit);
        yield_now();
        note(digit);
    };
    FIRST.spawn_with(LAZY, twice, 1);
    SECOND.spawn_with(LAZY, twice, 2);
    sleep(0);
    assert_eq!(notes(), 0);
    sleep(1);
    assert_eq!(notes(), 1212);
}

fn a_switch_waits_for_the_scheduler_lock() {
    with_scheduler_locked(|| {
        with_scheduler_locked(|| FIRST.spawn_with(URGENT, note, 2));
        note(1);
    });
    assert_eq!(notes(), 12);
}

fn suspension_and_priority() {
    FIRST.spawn_with(LAZY, note, 1).suspend();
    FIRST.set_priority(URGENT);
    sleep(1);
    assert_eq!((notes(), FIRST.priority()), (0, URGENT));
    FIRST.resume();
    assert_eq!(notes(), 1);
}

fn releases_and_overruns() {
    let start = now();
    TESTER.set_period(3);
    sleep(4);
    wait_for_release();
    assert_eq!((now() - start, TESTER.overruns()), (4, 1));
    wait_for_release();
    assert_eq!((now() - start, TESTER.overruns(), TESTER.period()), (6, 1, 3));
}

fn a_destroyed_task_never_wakes() {
    FIRST.spawn(URGENT, || {
        sleep(1);
        note(1);
    });
    // SAFETY: nothing points into its stack.
    unsafe { FIRST.destroy() };
    FIRST.spawn_with(LAZY, note, 2);
    sleep(2);
    assert_eq!(notes(), 2);
}

fn the_scheduler_lock_ends_with_its_task() {
    static ALARM: Alarm = Alarm::new();
    // SAFETY: nothing points into its stack.
    ALARM.set(1, || with_scheduler_locked(|| unsafe { FIRST.destroy() }));
    FIRST.spawn(URGENT, || {
        with_scheduler_locked(|| {
            loop {
                core::hint::spin_loop();
            }
        })
    });
    assert!(FIRST.is_finished());
}

fn a_worker_is_joined_and_used_again() {
    static SMALLEST: Task<256> = Task::new();
    assert!(!SMALLEST.is_finished());
    for number in 1..=3 {
        SMALLEST.spawn(LAZY, move || note(number * number));
        assert_eq!(
            (SMALLEST.is_finished(), SMALLEST.try_join(Timeout::NoWait)),
            (false, Err(TimedOut))
        );
        SMALLEST.join();
        assert!(SMALLEST.is_finished());
    }
    SMALLEST.join();
    assert_eq!(notes(), 149);
}

fn every_joiner_wakes() {
    let start = now();
    FIRST.spawn(LAZY, || sleep(3));
    // It is spawned again before the other joiner runs.
    SECOND.spawn(URGENT, || {
        FIRST.join();
        FIRST.spawn(LAZY, || sleep(100));
    });
    assert_eq!(FIRST.try_join(Timeout::Ticks(2)), Err(TimedOut));
    FIRST.join();
    assert_eq!((now() - start, FIRST.is_finished()), (3, false));

    SECOND.spawn(URGENT, || {
        FIRST.join();
        note(1);
    });
    // SAFETY: nothing points into its stack.
    unsafe { FIRST.destroy() };
    assert_eq!(notes(), 1);
}
