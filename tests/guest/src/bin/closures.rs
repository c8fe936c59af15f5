//! Tasks, alarms and handlers take closures, and drop what those capture exactly once.
// flags: --ticks 100

#![no_std]
#![no_main]

use core::hint::black_box;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos::interrupt::{self, Line};
use eos::{
    Alarm, Counter, Mutex, Priority, Queue, Task, Timeout, WaitOrder, now, println, sleep,
    wait_for_release,
};

static TESTER: Task<8192> = Task::new();
static HELPER: Task<4096> = Task::new();
static ALARM: Alarm = Alarm::new();
static NOTES: Queue<u32, 16> = Queue::new(WaitOrder::Fifo);
static DROPS: AtomicU32 = AtomicU32::new(0);

const URGENT: Priority = Priority::new(5);

eos::main!(|| {
    TESTER.spawn(Priority::new(10), || {
        a_task_takes_any_entry();
        a_period_comes_before_or_after_the_start();
        an_alarm_drops_its_handler();
        an_alarm_repeats_without_drift();
        an_alarm_is_changed_by_its_own_handler();
        a_line_keeps_its_handlers_state();
        println!("passed");
    });
});

/// As large as a handler may be, and more aligned than its place.
#[repr(align(32))]
struct Token(u32);

impl Token {
    /// Notes its number, and goes on to the next.
    fn count(&mut self) {
        assert!(black_box(&raw const *self).is_aligned());
        note(self.0);
        self.0 += 1;
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        DROPS.fetch_add(1, Relaxed);
    }
}

fn counting_from(first: u32) -> impl FnMut() + Send {
    let mut token = Token(first);
    move || token.count()
}

fn note(number: u32) {
    NOTES.send(number);
}

#[track_caller]
fn check(notes: &[u32], drops: u32) {
    for &note in notes {
        assert_eq!(NOTES.try_receive(Timeout::NoWait), Ok(note));
    }
    assert_eq!((NOTES.len(), DROPS.swap(0, Relaxed)), (0, drops));
}

fn a_task_takes_any_entry() {
    static ENDLESS: [Task<4096>; 2] = [const { Task::new() }; 2];
    fn endless() -> ! {
        note(5);
        loop {
            wait_for_release();
        }
    }

    HELPER.spawn(URGENT, counting_from(1));
    HELPER.spawn(URGENT, black_box::<fn()>(|| note(2)));
    for first in [true, false] {
        HELPER.spawn(URGENT, if first { || note(3) } else { || note(4) });
    }
    ENDLESS[0].spawn(URGENT, endless);
    ENDLESS[1].spawn(URGENT, || endless());
    check(&[1, 2, 3, 4, 5, 5], 1);
}

fn a_period_comes_before_or_after_the_start() {
    let blink = || {
        let start = now();
        note(HELPER.period());
        for _ in 0..2 {
            wait_for_release();
            note(now() - start);
        }
    };
    HELPER.spawn_periodic(URGENT, 3, blink);
    sleep(6);
    check(&[3, 3, 6], 0);
    HELPER.spawn(URGENT, blink).set_period(5);
    sleep(10);
    check(&[0, 5, 10], 0);
}

fn an_alarm_drops_its_handler() {
    ALARM.set(1, counting_from(1));
    sleep(2);
    ALARM.cancel();
    check(&[1], 1);

    ALARM.set(1, counting_from(1));
    ALARM.repeat(1, counting_from(2));
    check(&[], 1);
    ALARM.repeat(0, counting_from(3));
    sleep(2);
    check(&[], 2);

    /// Its destructor waits, so it must not run with interrupts off.
    struct Sleepy;
    impl Drop for Sleepy {
        fn drop(&mut self) {
            static MUTEX: Mutex<()> = Mutex::new(());
            let _guard = MUTEX.lock();
            sleep(1);
            ALARM.set(1, counting_from(4));
        }
    }
    let sleepy = Sleepy;
    ALARM.set(1, move || drop(sleepy));
    ALARM.cancel();
    sleep(1);
    check(&[4], 1);
}

fn an_alarm_repeats_without_drift() {
    // 32 ticks lead back to the slot of the wheel that is being expired.
    static LAPS: Counter = Counter::new(u32::MAX - 40);
    ALARM.repeat_on(&LAPS, 32, || {
        note(LAPS.tick());
        // Ticks that arrive while the handler runs.
        (0..5).for_each(|_| LAPS.trigger());
    });
    (0..100).for_each(|_| LAPS.trigger());
    check(&[u32::MAX - 8, 23, 55], 0);

    let start = now();
    ALARM.repeat(3, move || note(now() - start));
    sleep(10);
    ALARM.cancel();
    sleep(3);
    check(&[3, 6, 9], 0);
}

fn an_alarm_is_changed_by_its_own_handler() {
    let mut token = Token(1);
    ALARM.repeat(1, move || {
        match token.0 {
            1 => {}
            _ => ALARM.repeat(2, counting_from(10)),
        }
        // It outlives its replacement.
        assert_eq!(DROPS.load(Relaxed), 0);
        token.count();
    });
    sleep(6);
    check(&[1, 2, 10, 11], 1);

    let mut token = Token(1);
    ALARM.repeat(1, move || {
        ALARM.cancel();
        token.count();
    });
    sleep(3);
    check(&[1], 2);

    // A handler's second trigger fires what its first made due, so the alarm fires within itself.
    static INNER: Counter = Counter::new(0);
    let mut token = Token(2);
    ALARM.repeat(1, move || {
        ALARM.set_on(&INNER, 1, counting_from(1));
        INNER.trigger();
        INNER.trigger();
        token.count();
    });
    sleep(3);
    check(&[1, 2], 2);
}

fn a_line_keeps_its_handlers_state() {
    const LINE: Line = Line::new(5);
    // SAFETY: enters the kernel as the line's device would.
    let raise = || unsafe { core::arch::asm!("int {}", const 0x20 + LINE.get()) };

    let mut token = Token(1);
    LINE.set_handler(move || {
        if token.0 == 3 {
            LINE.set_handler(counting_from(10));
        }
        token.count();
    });
    (0..5).for_each(|_| raise());
    check(&[1, 2, 3, 10, 11], 1);

    interrupt::free(|| LINE.remove_handler());
    raise();
    check(&[], 1);
}
