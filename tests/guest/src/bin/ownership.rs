//! A value that goes through a queue, a pool or a task's argument is dropped exactly once.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos::{Block, NoRoom, Pool, Priority, Queue, Task, Timeout, WaitOrder, now, println, sleep};

/// Larger than a message of the C API, and more aligned than a stack.
#[repr(align(32))]
struct Parcel([u8; 300]);

static DROPS: AtomicU32 = AtomicU32::new(0);

impl Drop for Parcel {
    fn drop(&mut self) {
        assert!(core::hint::black_box(&raw const *self).is_aligned());
        DROPS.fetch_add(1, Relaxed);
    }
}

fn parcel(mark: u8) -> Parcel {
    Parcel([mark; 300])
}

fn drops() -> u32 {
    DROPS.swap(0, Relaxed)
}

static TESTER: Task<16384> = Task::new();
static HELPER: Task<4096> = Task::new();

eos::main!(|| {
    TESTER.spawn(Priority::new(10), || {
        HELPER.spawn_with(Priority::new(5), drop, parcel(0));
        assert_eq!(drops(), 1);
        through_a_queue();
        through_a_pool();
        blocks_smaller_than_a_pointer();
        println!("passed");
    });
});

fn through_a_queue() {
    static QUEUE: Queue<Parcel, 2> = Queue::new(WaitOrder::Fifo);
    QUEUE.send(parcel(1));
    for mark in 2..7 {
        QUEUE.send(parcel(mark));
        let Err(NoRoom(refused)) = QUEUE.try_send(parcel(99), Timeout::Ticks(1)) else { panic!() };
        assert_eq!((refused.0, drops()), ([99; 300], 0));
        drop(refused);
        assert_eq!(QUEUE.receive().0, [mark - 1; 300]);
        assert_eq!(drops(), 2);
    }
}

fn through_a_pool() {
    static POOL: Pool<Parcel, 2> = Pool::new(WaitOrder::Fifo);
    static BLOCKS: Queue<Block<Parcel>, 1> = Queue::new(WaitOrder::Fifo);
    let (start, mut kept) = (now(), POOL.allocate(parcel(1)));
    kept.0[0] = 0;
    BLOCKS.send(POOL.allocate(parcel(2)));
    HELPER.spawn(Priority::new(20), || {
        sleep(3);
        assert_eq!(BLOCKS.receive().0, [2; 300]);
    });
    let Err(NoRoom(refused)) = POOL.try_allocate(parcel(3), Timeout::Ticks(1)) else { panic!() };
    assert_eq!((now() - start, drops()), (1, 0));
    let late = POOL.allocate(refused);
    assert_eq!((now() - start, drops()), (3, 1));
    assert_eq!((late.0, &kept.0[..2]), ([3; 300], &[0, 1][..]));
    drop((late, kept));
    assert_eq!(drops(), 2);
}

fn blocks_smaller_than_a_pointer() {
    static BYTES: Pool<u8, 2> = Pool::new(WaitOrder::Fifo);
    let (first, second) = (BYTES.allocate(1), BYTES.allocate(2));
    drop(first);
    assert_eq!((*BYTES.allocate(3), *second), (3, 2));
}
