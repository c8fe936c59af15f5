//! 64-bit atomics work, and an urgent task never spins on one that it has interrupted.
// flags: --ticks 500 --hz 10000

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use core::sync::atomic::Ordering::Relaxed;

use eos::{Priority, Task, println, sleep};
use portable_atomic::{AtomicI64, AtomicU64};
use static_cell::StaticCell;

/// Adds one to both halves.
const STEP: u64 = 1 << 32 | 1;

static COUNT: AtomicU64 = AtomicU64::new(0);
static LOW: Task<4096> = Task::new();
static HIGH: StaticCell<Task<4096>> = StaticCell::new();

eos::main!(|| {
    each_operation();
    LOW.spawn(Priority::new(20), || {
        loop {
            COUNT.fetch_add(STEP, Relaxed);
        }
    });
    HIGH.init_with(Task::new).spawn(Priority::new(10), || {
        let mut last = 0;
        for _ in 0..400 {
            sleep(1);
            let count = COUNT.fetch_add(STEP, Relaxed);
            assert!(count > last && count.is_multiple_of(STEP), "{count:#x} after {last:#x}");
            last = count + STEP;
        }
        println!("passed");
    });
});

fn each_operation() {
    assert!(AtomicU64::is_always_lock_free());
    let number = core::hint::black_box(AtomicI64::new(0));
    let number = core::hint::black_box(&number);
    number.store(1 << 40, Relaxed);
    assert_eq!(number.fetch_sub(1, Relaxed), 1 << 40);
    assert_eq!(number.fetch_and(3 << 31, Relaxed), (1 << 40) - 1);
    assert_eq!(number.fetch_or(1 << 50, Relaxed), 3 << 31);
    assert_eq!(number.fetch_xor(3 << 31, Relaxed), 1 << 50 | 3 << 31);
    assert_eq!(number.fetch_nand(-1, Relaxed), 1 << 50);
    assert_eq!(number.fetch_max(1 << 33, Relaxed), !(1 << 50));
    assert_eq!(number.compare_exchange(0, 1, Relaxed, Relaxed), Err(1 << 33));
    assert_eq!(number.compare_exchange(1 << 33, -5, Relaxed, Relaxed), Ok(1 << 33));
    assert_eq!((number.swap(7, Relaxed), number.load(Relaxed)), (-5, 7));
}
