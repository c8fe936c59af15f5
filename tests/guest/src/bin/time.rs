//! Real time holds at any tick rate, across the tick's wrap, and with a seed.
// flags: --ticks 0 --hz 7 => 7 ticks a second
// flags: --ticks 0 --hz 1000 --start 0xFFFFFFF0 => 1000 ticks a second
// flags: --ticks 0 --seed 3 => 100 ticks a second

#![no_std]
#![no_main]

use core::time::Duration;

use embedded_hal::delay::DelayNs;
use eos::{
    Delay, Instant, Semaphore, Timeout, WaitOrder, now, println, thread, tick_rate, to_ticks,
};

static NEVER: Semaphore = Semaphore::new(0, WaitOrder::Fifo);

eos::main!(|| {
    delay_keeps_the_cpu(2_000);
    assert_eq!(Instant::now(), Instant::START);
    thread::spawn(|| {
        arithmetic();
        for micros in [1, 999, 25_000, 300_000] {
            let duration = Duration::from_micros(micros);
            lasts(duration, || thread::sleep(duration));
            lasts(duration, || thread::sleep_until(Instant::now() + duration));
            lasts(duration, || NEVER.try_acquire(duration.into()).unwrap_err());
            lasts(duration, || NEVER.try_acquire((Instant::now() + duration).into()).unwrap_err());
            lasts(duration, || Delay.delay_ns(micros as u32 * 1000));
            lasts(duration, || Delay.delay_us(micros as u32));
        }
        lasts(Duration::from_millis(200), || Delay.delay_ms(200));
        // Longer than any turn of the timer's counter.
        eos::interrupt::free(|| delay_keeps_the_cpu(60_000));
        println!("passed\n{} ticks a second", tick_rate());
    });
});

/// Checks that a wait is never short, and that it is not needlessly long.
#[track_caller]
fn lasts<T>(duration: Duration, wait: impl FnOnce() -> T) {
    let (start, first_tick) = (Instant::now(), now());
    wait();
    let (elapsed, ticks) = (start.elapsed(), now().wrapping_sub(first_tick));
    assert!(elapsed >= duration, "{elapsed:?} for {duration:?}");
    // A seed lets ticks come between any two steps.
    assert!(ticks <= to_ticks(duration) + 2 || tick_rate() == 100, "{ticks} for {duration:?}");
}

/// Times it by another clock: under QEMU, the time-stamp counter counts virtual nanoseconds.
fn delay_keeps_the_cpu(micros: u32) {
    // SAFETY: only reads the counter.
    let nanos = || unsafe { core::arch::x86::_rdtsc() };
    let start = nanos();
    Delay.delay_us(micros);
    let spent = (nanos() - start) / 1000;
    assert!((micros..3 * micros).contains(&(spent as u32)), "{spent} microseconds for {micros}");
}

fn arithmetic() {
    let second = Duration::from_secs(1);
    let (early, mut late) = (Instant::START + second, Instant::START);
    late += 4 * second;
    late -= second;
    assert_eq!(
        (late - early, early - late, late.elapsed()),
        (2 * second, Duration::ZERO, Duration::ZERO)
    );
    assert_eq!((early.checked_duration_since(late), early.checked_sub(2 * second)), (None, None));
    assert_eq!(early.checked_add(Duration::MAX), None);

    let ticks = [Duration::ZERO, Duration::from_nanos(1), second, Duration::MAX].map(to_ticks);
    assert_eq!(ticks, [0, 1, tick_rate(), u32::MAX]);
    assert_eq!([Timeout::from(Duration::ZERO), Instant::START.into()], [Timeout::NoWait; 2]);
    assert_eq!(Timeout::from(Duration::MAX), Timeout::Forever);
    assert_eq!(Timeout::from(Instant::START + Duration::MAX), Timeout::Forever);
}
