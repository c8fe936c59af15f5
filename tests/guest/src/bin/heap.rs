//! `alloc` works with no set-up, in tasks and handlers at once, and running out is a report.
// flags: --memory 8 --hz 10000 --ticks 0
// status: 1
// prints: passed\neos: error: out of memory: ... 16777216 bytes ... in tester (TESTER)\n ... help: ... memory
// never: alloc.rs

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::hint::black_box;

use eos::{
    Alarm, Condition, Counter, Event, Mutex, Pool, Priority, Queue, Semaphore, Task, Timeout,
    WaitOrder, interrupt, now, println, sleep,
};

static TESTER: Task<16384> = Task::new();

eos::main!(|| _ = TESTER.spawn(Priority::new(10), tester));

fn tester() {
    collections();
    under_preemption();
    objects_on_the_heap();
    everything_can_be_shown();
    println!("passed");
    black_box(vec![1u8; 16 << 20]);
}

fn collections() {
    let squares: BTreeMap<_, _> = (0..100u32).map(|it| (format!("{it}"), it * it)).collect();
    assert_eq!(squares["12"], 144);

    let mut numbers = Vec::new();
    (0..1000u32).for_each(|number| numbers.push(number));
    numbers.truncate(600);
    numbers.shrink_to_fit();
    assert!(numbers.try_reserve(16 << 20).is_err());
    assert!(numbers.iter().copied().eq(0..600));

    // Far more than the machine has, all told.
    for _ in 0..40 {
        let mut block = black_box(vec![0u32; 1 << 17]);
        assert_eq!((block[1 << 16], block[(1 << 17) - 1]), (0, 0));
        (block[1 << 16], block[(1 << 17) - 1]) = (1, 1);
        black_box(block);
    }

    #[repr(align(512))]
    struct Aligned(#[expect(dead_code, reason = "only its address counts")] u8);
    let mut aligned = Vec::new();
    for number in 0..20 {
        aligned.push(Aligned(number));
        assert!(black_box(aligned.as_ptr()).is_aligned());
    }
}

fn under_preemption() {
    static ALARM: Alarm = Alarm::new();
    /// Replaces the oldest of some blocks, each of which is filled with its own length.
    fn churn(blocks: &mut Vec<Vec<u8>>, length: u8) {
        blocks.push(vec![length; length.into()]);
        if blocks.len() > 8 {
            let oldest = blocks.remove(0);
            assert!(oldest.iter().all(|&byte| usize::from(byte) == oldest.len()));
        }
    }

    let (mut blocks, witness) = (Vec::new(), Arc::new(()));
    let kept = Arc::clone(&witness);
    ALARM.repeat(1, move || churn(&mut blocks, now() as u8 % 16 + Arc::strong_count(&kept) as u8));
    let (start, mut blocks) = (now(), Vec::new());
    for length in (1..40).cycle().take_while(|_| now() - start < 300) {
        churn(&mut blocks, length);
    }
    ALARM.cancel();
    assert_eq!(Arc::strong_count(&witness), 1);
}

fn objects_on_the_heap() {
    static TASK: Task<4096> = Task::new();
    let queue: &Queue<Box<str>, 2> = Box::leak(Box::default());
    let entry: Box<dyn FnOnce() + Send> = Box::new(|| queue.send("boxed".into()));
    TASK.spawn(Priority::new(20), entry);
    assert_eq!(&*queue.receive(), "boxed");
}

fn everything_can_be_shown() {
    macro_rules! shows {
        ($value:expr, $text:literal) => {
            assert_eq!(format!("{:?}", $value), $text)
        };
    }
    static TASK: Task<4096> = Task::new();
    static QUEUE: Queue<u8, 3> = Queue::new(WaitOrder::Fifo);
    static POOL: Pool<u8, 2> = Pool::new(WaitOrder::Fifo);
    static MUTEX: Mutex<&str> = Mutex::new("data");
    static EVENT: Event = Event::new();
    static ALARM: Alarm = Alarm::new();

    shows!(TASK, "Task { state: NotSpawned, .. }");
    TASK.spawn(Priority::new(3), || sleep(50));
    shows!(TASK, "Task { state: Waiting, priority: 3, .. }");
    sleep(50);
    shows!(TASK, "Task { state: Finished, .. }");
    shows!(QUEUE, "Queue { len: 0, capacity: 3, .. }");
    QUEUE.send(1);
    shows!(QUEUE, "Queue { len: 1, capacity: 3, .. }");
    shows!(POOL, "Pool { free: 2, capacity: 2, .. }");
    shows!((POOL.allocate(7), &POOL), "(7, Pool { free: 1, capacity: 2, .. })");
    shows!((MUTEX.lock(), &MUTEX), "(\"data\", Mutex { .. })");
    EVENT.set(5);
    shows!(EVENT, "Event { flags: 0b101, .. }");
    ALARM.set(100, || ());
    shows!(ALARM, "Alarm { is_set: true, .. }");
    shows!(Semaphore::new(2, WaitOrder::default()), "Semaphore { count: 2, .. }");
    shows!(Counter::default(), "Counter { tick: 0, .. }");
    shows!(Condition::default(), "Condition { .. }");
    shows!((interrupt::Line::new(4), Timeout::Ticks(2)), "(Line(4), Ticks(2))");
    let (line, priority) = (interrupt::Line::new(4), Priority::new(9));
    assert_eq!(
        format!("{} {} {line} {priority:02}", MUTEX.lock(), POOL.allocate(7)),
        "data 7 4 09"
    );
}
