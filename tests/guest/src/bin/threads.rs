//! Threads return values, drop each exactly once, and give their memory back however they are let go.
// flags: --memory 8 --ticks 0 --hz 10000

#![no_std]
#![no_main]

extern crate alloc;

use alloc::vec::Vec;
use core::hint::black_box;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos::device::Port;
use eos::interrupt::Line;
use eos::thread::{self, Builder, JoinHandle};
use eos::{Alarm, Mutex, Priority, Queue, Timeout, WaitOrder, current_task, println, sleep};

const URGENT: Builder = Builder::new().priority(Priority::new(5)).stack_size(4096);
const LAZY: Builder = URGENT.priority(Priority::LOWEST);

static DROPS: AtomicU32 = AtomicU32::new(0);

#[repr(align(64))]
struct Parcel(u32);

impl Drop for Parcel {
    fn drop(&mut self) {
        assert!(black_box(&raw const *self).is_aligned());
        DROPS.fetch_add(1, Relaxed);
    }
}

eos::main!(|| {
    thread::spawn(|| {
        priorities();
        let room = room();
        values_and_handles();
        let_go_by_a_handler_at_any_moment();
        let_go_between_its_last_step_and_its_end();
        a_thread_too_large();
        // The last to end on its own is freed when the next begins.
        URGENT.spawn(|| ()).unwrap().join();
        assert_eq!(self::room(), room);
        a_task_handle_outlives_its_thread();
        println!("passed");
    });
});

/// How many pages the heap can give.
fn room() -> usize {
    let mut pages = Vec::with_capacity(2048);
    loop {
        let mut page = Vec::<u8>::new();
        if page.try_reserve_exact(4096).is_err() {
            return pages.len();
        }
        // Any guard page that is left faults here.
        page.push(1);
        pages.push(black_box(page));
    }
}

fn priorities() {
    static MUTEX: Mutex<()> = Mutex::new(());
    static FROM_HANDLER: Queue<JoinHandle<u8>, 1> = Queue::new(WaitOrder::Fifo);
    static ALARM: Alarm = Alarm::new();
    let priority = || current_task().unwrap().priority().get();

    assert_eq!(priority(), 32);
    assert_eq!(URGENT.spawn(move || thread::spawn(priority).join()).unwrap().join(), 5);

    let guard = MUTEX.lock();
    URGENT.spawn(|| drop(MUTEX.lock())).unwrap();
    let child = thread::spawn(priority);
    assert_eq!((priority(), child.join()), (5, 32));
    drop(guard);

    ALARM.set(1, move || FROM_HANDLER.send(thread::spawn(priority)));
    URGENT.spawn(|| while FROM_HANDLER.is_empty() {}).unwrap();
    assert_eq!(FROM_HANDLER.receive().join(), 32);
}

fn values_and_handles() {
    for builder in [URGENT, LAZY] {
        let (kept, returned) = (Parcel(1), Parcel(2));
        let thread = builder.spawn(move || {
            drop(kept);
            returned
        });
        assert_eq!(thread.unwrap().join().0, 2);
        assert_eq!(DROPS.swap(0, Relaxed), 2);

        drop(builder.spawn(|| Parcel(3)));
        sleep(20);
        assert_eq!(DROPS.swap(0, Relaxed), 1);
    }

    let slow = URGENT.spawn(|| {
        sleep(30);
        7
    });
    let slow = slow.unwrap().try_join(Timeout::Ticks(2)).unwrap_err();
    assert!(!slow.is_finished());
    assert_eq!(slow.try_join(Timeout::Ticks(40)).unwrap(), 7);
    assert_eq!(LAZY.stack_size(0).spawn(|| 8).unwrap().join(), 8);
}

/// The thread ends a little later each time, so the tick comes at each step of its end.
fn let_go_by_a_handler_at_any_moment() {
    static ALARM: Alarm = Alarm::new();
    for work in 0..1500 {
        let thread = LAZY.stack_size(1024).spawn(move || {
            (0..work).for_each(|step| _ = black_box(step));
            Parcel(0)
        });
        ALARM.set(1, move || drop(thread));
        sleep(4);
        assert_eq!(DROPS.swap(0, Relaxed), 1);
    }
}

/// Only a device's handler can come there. An alarm waits until the thread has ended.
fn let_go_between_its_last_step_and_its_end() {
    const SERIAL: Line = Line::new(4);
    // SAFETY: the kernel leaves this register to applications. With 2 in it, the idle port interrupts.
    const INTERRUPTS: Port<u8> = unsafe { Port::new(0x3F9) };

    let thread = LAZY.spawn(|| {
        // SAFETY: the thread's end turns interrupts on again.
        unsafe { critical_section::acquire() };
        INTERRUPTS.write(2);
        Parcel(0)
    });
    let mut thread = thread.ok();
    SERIAL.set_handler(move || {
        INTERRUPTS.write(0);
        drop(thread.take());
    });
    SERIAL.enable();
    sleep(20);
    SERIAL.remove_handler();
    assert_eq!(DROPS.swap(0, Relaxed), 1);
}

fn a_thread_too_large() {
    for bytes in [8 << 20, usize::MAX] {
        let parcel = Parcel(0);
        assert!(URGENT.stack_size(bytes).spawn(move || drop(parcel)).is_err());
        assert_eq!(DROPS.swap(0, Relaxed), 1);
    }
}

fn a_task_handle_outlives_its_thread() {
    let from_within = URGENT.spawn(|| current_task().unwrap()).unwrap().join();
    let thread = LAZY.spawn(|| ()).unwrap();
    let from_outside = thread.task();
    from_outside.set_priority(Priority::HIGHEST);
    assert!(thread.is_finished());
    drop(thread);

    // Would take their places, if those were free.
    let others = [(); 4].map(|()| LAZY.spawn(|| ()).unwrap());
    assert!(from_within.is_finished() && from_outside.is_finished());
    others.into_iter().for_each(JoinHandle::join);
}
