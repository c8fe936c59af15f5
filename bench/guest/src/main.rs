//! The workloads of `../c/workloads.c`, through the Rust API.

#![no_std]
#![no_main]

use core::arch::asm;
use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use eos::interrupt::Line;
use eos::{Mutex, Priority, Queue, Semaphore, Task, Timeout, WaitOrder, println, sleep, yield_now};

const PASSES: u32 = 2000;
const CROWD: usize = 250;
const LONG_WAIT: u32 = 100_000;
const HIGH: Priority = Priority::new(1);
const MAIN: Priority = Priority::new(2);
const LINE: u8 = 5;

static SEMAPHORE: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
static QUEUE: Queue<[u32; 4], 8> = Queue::new(WaitOrder::Fifo);
static MUTEX: Mutex<()> = Mutex::new(());
static SERVED: AtomicU32 = AtomicU32::new(0);

eos::main!(main);

fn main() {
    Line::new(LINE).set_handler(|| SEMAPHORE.release());
    spawn(driver, MAIN);
}

fn driver() {
    measure("semaphore", |_| {
        SEMAPHORE.release();
        SEMAPHORE.acquire();
        serve(true);
    });
    measure("mutex", |_| {
        let _guard = MUTEX.lock();
        serve(true);
    });
    measure("queue", |pass| {
        QUEUE.send([0, 0, 0, pass]);
        serve(QUEUE.receive()[3] == pass);
    });

    start(waiter);
    measure("semaphore-wake", |_| SEMAPHORE.release());
    start(timed_waiter);
    measure("timed-wake", |_| SEMAPHORE.release());
    start(|| repeat(|pass| serve(QUEUE.receive()[3] == pass)));
    measure("queue-wake", |pass| QUEUE.send([0, 0, 0, pass]));
    start(waiter);
    // SAFETY: enters the kernel as the line's device would.
    measure("interrupt-wake", |_| unsafe { asm!("int {}", const 0x20 + LINE) });

    spawn(yielder, MAIN);
    measure("yield", |_| yield_now());
    sleep(1);

    (0..CROWD).for_each(|_| spawn(|| sleep(LONG_WAIT), HIGH));
    start(timed_waiter);
    measure("timed-wake-250", |_| SEMAPHORE.release());
    eos::exit(0);
}

fn waiter() {
    repeat(|_| {
        SEMAPHORE.acquire();
        serve(true);
    });
}

fn timed_waiter() {
    repeat(|_| serve(SEMAPHORE.try_acquire(Timeout::Ticks(2 * LONG_WAIT)).is_ok()));
}

fn yielder() {
    repeat(|_| {
        serve(true);
        yield_now();
    });
}

/// Makes every pass, and then stays out of the way, since ending would be measured too.
fn repeat(pass: impl Fn(u32)) {
    (0..PASSES).for_each(pass);
    sleep(LONG_WAIT);
}

fn serve(well: bool) {
    SERVED.store(SERVED.load(Relaxed) + u32::from(well), Relaxed);
}

fn measure(name: &str, pass: impl Fn(u32)) {
    SERVED.store(0, Relaxed);
    let start = instructions();
    (0..PASSES).for_each(pass);
    let spent = instructions().wrapping_sub(start);
    let verdict = if SERVED.load(Relaxed) == PASSES { "ok" } else { "WRONG" };
    println!("bench {name} {} {verdict}", (spent + PASSES / 2) / PASSES);
}

fn instructions() -> u32 {
    let low: u32;
    // SAFETY: reads the time-stamp counter.
    unsafe { asm!("rdtsc", out("eax") low, out("edx") _) };
    low
}

/// Starts an urgent task, and goes on at the beginning of a tick.
fn start(entry: fn()) {
    spawn(entry, HIGH);
    sleep(1);
}

fn spawn(entry: fn(), priority: Priority) {
    static TASKS: [Task<3072>; CROWD + 8] = [const { Task::new() }; CROWD + 8];
    static SPAWNED: AtomicUsize = AtomicUsize::new(0);
    TASKS[SPAWNED.fetch_add(1, Relaxed)].spawn(priority, entry);
}
