//! Reports give a Rust program's own names and lines. The first tick's number chooses the mistake.
// flags: --start 1 => panic: two\neos:   lines\n ... @panic\n ... | 1 => panic! ... tick 1, in culprit (CULPRIT)\n
// flags: --start 2 => panic: index out of bounds ... @index\n
// flags: --start 3 => deadlock: ... waits for INBOX ... (a message) since tick 3, at  ... @receive\n
// flags: --start 4 => deadlock: ... culprit (CULPRIT) waits for RIGHT (a mutex held by rival (RIVAL)) ... @right\n ... rival (RIVAL) waits for LEFT ... @left\n
// flags: --start 5 => cannot wait ... with interrupts off ... in Semaphore::acquire, called at  ... @acquire\n
// flags: --start 6 => cannot wait ... an alarm ... in sleep, called at  ... @sleep\n ... tick 7
// flags: --start 7 => stack overflow: culprit (CULPRIT) has outgrown its stack of 4096 bytes\n ... in recurse
// flags: --start 8 => stack overflow: culprit (CULPRIT) has outgrown its stack of 4096 bytes\n
// flags: --start 9 => in use: CULPRIT is a live task ... in Task::spawn, called at  ... @spawn\n
// flags: --start 10 => not initialised: the task RIVAL is ... in TaskHandle::resume, called at  ... @resume\n
// flags: --start 11 => the mutex LEFT is still held by culprit (CULPRIT)
// flags: --start 12 => invalid priority ... @priority\n
// flags: --start 13 => deadlock: ... waits for SEATS (a semaphore)
// flags: --start 14 => deadlock: ... waits for FRAMES ... (a free block)
// flags: --start 15 => stack overflow: recurse ... has outgrown its stack of 32768 bytes\n ... in recurse
// flags: --start 16 => deadlock: ... culprit (CULPRIT) waits for RIVAL (its end) ... @join\n ... culprit::{{closure}} (RIVAL) waits for SEATS
// flags: --start 17 => not initialised: the task RIVAL is ... in TaskHandle::join, called at  ... @early\n
// flags: --start 18 --memory 8 => out of memory: ... no room for a thread with 32768 bytes of stack\n ... in thread::spawn, called at  ... @crowd\n
// flags: --start 19 => panic: in use: the order can be set only before ... @order\n
// flags: --start 20 => the mutex LEFT is still held by
// status: 1
// prints: before\neos: error: ... \nhook: called\n

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use core::hint::black_box;

use eos::{
    Alarm, Mutex, Pool, Priority, Queue, Semaphore, Task, WaitOrder, interrupt, now, print,
    println, sleep, thread,
};

static CULPRIT: Task<4096> = Task::new();
static RIVAL: Task<4096> = Task::new();
static INBOX: Queue<u32, 1> = Queue::new(WaitOrder::Fifo);
static SEATS: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
static FRAMES: Pool<u32, 1> = Pool::new(WaitOrder::Fifo);
static LEFT: Mutex<u32> = Mutex::new(0);
static RIGHT: Mutex<u32> = Mutex::new(0);
static BELL: Alarm = Alarm::new();

eos::main!(|| {
    eos::on_failure(|| println!("hook: called"));
    CULPRIT.spawn(Priority::new(10), culprit);
});

fn culprit() {
    print!("before");
    match now() {
        1 => panic!("two\nlines"),                // @panic
        2 => _ = black_box([0; 2][black_box(2)]), // @index
        3 => _ = INBOX.receive(),                 // @receive
        4 => {
            let _left = LEFT.lock();
            RIVAL.spawn(Priority::new(5), rival);
            let _right = RIGHT.lock(); // @right
        }
        5 => interrupt::free(|| SEATS.acquire()), // @acquire
        6 => BELL.set(1, || sleep(1)),            // @sleep
        7 => recurse(),
        8 => step_over_the_guard_page(),
        9 => _ = CULPRIT.spawn(Priority::new(10), culprit), // @spawn
        10 => RIVAL.resume(),                               // @resume
        11 => core::mem::forget(LEFT.lock()),
        12 => CULPRIT.set_priority(Priority::new(black_box(64))), // @priority
        13 => SEATS.acquire(),
        14 => drop([FRAMES.allocate(1), FRAMES.allocate(2)]),
        15 => thread::spawn(recurse).join(),
        16 => RIVAL.spawn(Priority::new(20), || SEATS.acquire()).join(), // @join
        17 => RIVAL.join(),                                              // @early
        18 => loop {
            thread::spawn(|| SEATS.acquire()); // @crowd
        },
        19 => {
            INBOX.send(1);
            INBOX.set_order(WaitOrder::Priority); // @order
        }
        _ => {
            // A thread that has failed to end keeps its memory.
            eos::on_failure(|| {
                let next = thread::spawn(|| ());
                assert_ne!(eos::current_task(), Some(next.task()));
                println!("hook: called");
            });
            thread::spawn(|| core::mem::forget(LEFT.lock()));
        }
    }
}

fn rival() {
    let _right = RIGHT.lock();
    let _left = LEFT.lock(); // @left
}

#[inline(never)]
fn recurse() {
    if black_box(true) {
        recurse();
    }
    black_box(());
}

#[inline(never)]
fn step_over_the_guard_page() {
    black_box(&mut core::mem::MaybeUninit::<[u8; 20_000]>::uninit());
}
