//! Semaphores count and wake in their order. Events match, and clear only when taken.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{
    Event, Match, Priority, Queue, Semaphore, Task, TimedOut, Timeout, WaitOrder, now, println,
};

static TESTER: Task<4096> = Task::new();
static WAITERS: [Task<4096>; 3] = [const { Task::new() }; 3];
static FIFO: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
static RANKED: Semaphore = Semaphore::new(0, WaitOrder::Priority);
static FLAGS: Event = Event::new();
static RESULTS: Queue<u32, 3> = Queue::new(WaitOrder::Fifo);

eos::main!(|| {
    TESTER.spawn(Priority::new(40), || {
        units_and_timeouts();
        assert_eq!(order_of_waking(&FIFO), [30, 10, 20]);
        assert_eq!(order_of_waking(&RANKED), [10, 20, 30]);
        flags();
        println!("passed");
    });
});

fn units_and_timeouts() {
    static SEATS: Semaphore = Semaphore::new(2, WaitOrder::Fifo);
    SEATS.acquire();
    assert_eq!((SEATS.try_acquire(Timeout::NoWait), SEATS.count()), (Ok(()), 0));
    assert_eq!((SEATS.try_acquire(Timeout::NoWait), now()), (Err(TimedOut), 0));
    assert_eq!((SEATS.try_acquire(Timeout::Ticks(3)), now()), (Err(TimedOut), 3));
    SEATS.release();
    assert_eq!(SEATS.count(), 1);
}

fn order_of_waking(semaphore: &'static Semaphore) -> [u32; 3] {
    let waits = |(semaphore, priority): (&'static Semaphore, u8)| {
        semaphore.acquire();
        RESULTS.send(priority.into());
    };
    for (task, priority) in WAITERS.iter().zip([30, 10, 20]) {
        task.spawn_with(Priority::new(priority), waits, (semaphore, priority));
    }
    core::array::from_fn(|_| {
        semaphore.release();
        RESULTS.receive()
    })
}

fn flags() {
    WAITERS[0].spawn(Priority::new(10), || RESULTS.send(FLAGS.wait(0b110, Match::Any)));
    WAITERS[1].spawn(Priority::new(20), || RESULTS.send(FLAGS.take(0b011, Match::All)));
    FLAGS.set(0b1001);
    assert!(RESULTS.is_empty());
    FLAGS.set(0b0010);
    assert_eq!([RESULTS.receive(), RESULTS.receive()], [0b010, 0b011]);

    assert_eq!(FLAGS.try_wait(!0, Match::Any, Timeout::NoWait), Ok(0b1000));
    assert_eq!(FLAGS.try_take(!0, Match::Any, Timeout::NoWait), Ok(0b1000));
    FLAGS.set(0b1);
    FLAGS.clear(0b1);
    assert_eq!((FLAGS.try_wait(!0, Match::Any, Timeout::Ticks(2)), now()), (Err(TimedOut), 5));
}
