//! Alarms, counters and handlers run on time, and critical sections hold them off.

#![no_std]
#![no_main]

use core::cell::Cell;

use eos::interrupt::{self, Line};
use eos::{Alarm, Counter, Priority, Queue, Task, Timeout, WaitOrder, now, println, sleep};

static TESTER: Task<4096> = Task::new();
static URGENT: Task<4096> = Task::new();
static ALARMS: [Alarm; 3] = [const { Alarm::new() }; 3];
static NOTES: Queue<(char, u32), 4> = Queue::new(WaitOrder::Fifo);

eos::main!(|| {
    TESTER.spawn(Priority::new(10), || {
        alarms();
        a_counter();
        a_device();
        critical_sections();
        println!("passed");
    });
});

fn note(name: char) {
    NOTES.send((name, now()));
}

#[track_caller]
fn check_notes(expected: &[(char, u32)]) {
    for &note in expected {
        assert_eq!(NOTES.try_receive(Timeout::NoWait), Ok(note));
    }
    assert!(NOTES.is_empty());
}

fn alarms() {
    ALARMS[0].set(1, || note('x'));
    ALARMS[1].set(2, || {
        assert_eq!(Line::current(), None);
        note('a');
        ALARMS[1].set(1, || note('c'));
    });
    ALARMS[0].set(2, || note('b'));
    ALARMS[2].set(2, || note('x'));
    ALARMS[2].cancel();
    sleep(4);
    check_notes(&[('a', 2), ('b', 2), ('c', 3)]);
}

fn a_counter() {
    static LAPS: Counter = Counter::new(u32::MAX);
    ALARMS[0].set_on(&LAPS, 2, || note('a'));
    ALARMS[1].set_on(&LAPS, 2, || note('x'));
    ALARMS[1].cancel();
    LAPS.trigger();
    sleep(3);
    LAPS.trigger();
    check_notes(&[('a', 7)]);
    assert_eq!(LAPS.tick(), 1);
}

fn a_device() {
    const SERIAL: Line = Line::new(4);
    /// The idle serial port raises its line each time that it is allowed to.
    fn allow_interrupt(allowed: bool) {
        // SAFETY: the kernel leaves this register of the port to applications.
        unsafe { core::arch::asm!("out dx, al", in("dx") 0x3F9, in("al") u8::from(allowed) << 1) };
    }

    SERIAL.set_handler(|| {
        assert_eq!(Line::current().map(Line::get), Some(4));
        allow_interrupt(false);
        note('d');
    });
    allow_interrupt(true);
    sleep(1);
    SERIAL.enable();
    sleep(1);
    SERIAL.disable();
    allow_interrupt(true);
    sleep(1);
    SERIAL.remove_handler();
    SERIAL.enable();
    sleep(1);
    allow_interrupt(false);
    check_notes(&[('d', 8)]);
}

fn critical_sections() {
    static SHARED: critical_section::Mutex<Cell<u32>> = critical_section::Mutex::new(Cell::new(0));
    let start = now();
    critical_section::with(|section| {
        interrupt::free(|| {
            URGENT.spawn(Priority::new(5), || {
                assert_eq!(critical_section::with(|section| SHARED.borrow(section).replace(2)), 1);
            })
        });
        // More instructions than a tick has.
        (0..200_000).for_each(|_| assert_eq!(now(), start));
        SHARED.borrow(section).set(1);
    });
    assert_eq!(now(), start + 1);
    assert_eq!(critical_section::with(|section| SHARED.borrow(section).get()), 2);
}
