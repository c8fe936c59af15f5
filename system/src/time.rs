//! Time in real units, at any tick rate.
//!
//! The clock counts ticks, and adds how far the timer has run into the present one. With a seed the
//! ticks come when the search says, so then they alone make the time.

use core::time::Duration;

use eos_core::base::call::Call;
use eos_core::base::timeout::Timeout;
use eos_core::base::trace;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_hal::pit::{self, COUNTS_PER_SECOND};
use eos_hal::{Critical, Guarded, Pace};

use crate::critical;
use crate::settings::SETTINGS;
use crate::watch::watcher;

/// The date on which every run starts, so that runs repeat: 2025-01-01, counted from 1970.
pub const START_DATE: Duration = Duration::from_secs(1_735_689_600);

const COUNTS: u64 = COUNTS_PER_SECOND as u64;
const NANOS: u64 = 1_000_000_000;

/// The last reading, in ticks and in counts of the timer. The first carries the tick's number past
/// its wrap, and the second keeps the clock from going back if a tick is late.
static TICKS: Guarded<u64> = Guarded::new(0);
static LATEST: Guarded<u64> = Guarded::new(0);
/// By how many ticks the checker has put the clock forward.
static LEAPT: Guarded<u64> = Guarded::new(0);

/// What the idle loop calls. A program that never asks for [`busy`] links nothing of it.
pub(crate) static BEFORE_HALT: Guarded<Option<fn(&Critical)>> = Guarded::new(None);
static IDLE: Guarded<Idle> = Guarded::new(Idle { before: 0, start: 0, end: 0 });

/// The last halt, which is taken to last until the next tick, and the sum of those before it.
#[derive(Clone, Copy)]
struct Idle {
    before: u64,
    start: u64,
    end: u64,
}

impl Idle {
    fn until(self, now: u64) -> u64 {
        self.before + now.min(self.end) - self.start
    }
}

/// How many ticks make a second.
pub fn tick_rate() -> u32 {
    SETTINGS.get(&critical()).hertz
}

/// The time since the first tick began. It never goes back.
pub fn now() -> Duration {
    to_duration(counts(&critical()))
}

fn counts(cs: &Critical) -> u64 {
    let into_tick = match SETTINGS.get(cs).pace {
        Pace::Hertz(hertz) if scheduler::has_started(cs) => pit::counts_into_tick(cs, hertz),
        _ => 0,
    };
    let counts = ticks(cs) * counts_per_tick() + u64::from(into_tick);
    LATEST.update(cs, |latest| latest.max(counts));
    LATEST.get(cs)
}

/// Begins to keep the idle time out of [`busy`].
pub fn count_idle_time() {
    // Hidden, or the compiler would call it by name, and so link it into every program.
    BEFORE_HALT.set(&critical(), Some(core::hint::black_box(note_halt)));
}

/// How much of the time the CPU has not been idle. After a device's interrupt has ended a halt, the
/// rest of that tick is missed.
pub fn busy() -> Duration {
    let cs = &critical();
    let now = counts(cs);
    to_duration(now - IDLE.get(cs).until(now))
}

/// For the checker: the halt that is beginning lasts so many `ticks` longer.
pub fn prolong_halt(cs: &Critical, ticks: u32) {
    IDLE.update(cs, |idle| Idle { end: idle.end + u64::from(ticks) * counts_per_tick(), ..idle });
}

/// For the checker: puts the clock forward, as by so many idle `ticks` on which no timer expires.
pub fn leap(cs: &Critical, ticks: u32) {
    LEAPT.update(cs, |all| all + u64::from(ticks));
    IDLE.update(cs, |idle| Idle {
        before: idle.before + u64::from(ticks) * counts_per_tick(),
        ..idle
    });
}

fn note_halt(cs: &Critical) {
    let now = counts(cs);
    let end = now.max((ticks(cs) + 1) * counts_per_tick());
    IDLE.update(cs, |idle| Idle { before: idle.until(now), start: now, end });
}

/// Whether the clock tells the time within a tick. With a seed, ticks have no fixed length.
fn is_fine(cs: &Critical) -> bool {
    matches!(SETTINGS.get(cs).pace, Pace::Hertz(_))
}

/// The smallest step of [`now`].
pub fn resolution() -> Duration {
    to_duration(if is_fine(&critical()) { 1 } else { counts_per_tick() })
}

/// A number of ticks that lasts `duration` at least, however late in a tick the wait begins.
/// It stops at `u32::MAX`.
pub fn ticks_for(duration: Duration) -> u32 {
    let ticks = to_counts(duration).div_ceil(counts_per_tick()) + u64::from(!duration.is_zero());
    ticks.try_into().unwrap_or(u32::MAX)
}

/// The shortest timeout that lasts until [`now`] is `deadline`, or else the longest that there is.
pub fn timeout_until(deadline: Duration) -> Timeout {
    Timeout::ticks(ticks_until(deadline))
}

/// Makes the calling task sleep until [`now`] is `deadline` or later.
pub fn sleep_until(deadline: Duration, call: Call) {
    while let ticks @ 1.. = ticks_until(deadline) {
        let watcher = watcher(&critical());
        if !watcher.is_some_and(|it| it.skip_sleep(ticks)) {
            eos_core::time::sleep(ticks, call);
        }
    }
}

/// Makes the calling task sleep for `duration` or longer.
pub fn sleep(duration: Duration, call: Call) {
    sleep_until(now().saturating_add(duration), call);
}

/// Lets `duration` or more go by, wherever it is called. It keeps the CPU, unless it is asked for a tick
/// or more by a task that may sleep.
pub fn delay(duration: Duration, call: Call) {
    let (counts, cs) = (to_counts(duration), critical());
    let is_fine = is_fine(&cs);
    let may_sleep = scheduler::may_switch(&cs);
    let mut reading = pit::counts_left(&cs);
    drop(cs);
    if may_sleep && (counts >= counts_per_tick() || !is_fine) {
        return sleep(duration, call);
    }
    // The clock stands still in main and with interrupts off, so this watches the timer itself. The
    // first count may be nearly over, and what passes as the counter starts again is not counted.
    let mut left = counts.saturating_add(1);
    while left > 0 {
        let earlier = core::mem::replace(&mut reading, pit::counts_left(&critical()));
        left = left.saturating_sub(earlier.saturating_sub(reading).into());
    }
}

/// The ticks of [`timeout_until`].
pub fn ticks_until(deadline: Duration) -> u32 {
    // First, as a tick between the two readings is then no more than a reason to ask again.
    let present = ticks(&critical());
    if deadline <= now() {
        return 0;
    }
    (to_counts(deadline).div_ceil(counts_per_tick()) - present).try_into().unwrap_or(u32::MAX)
}

/// How many ticks have ended.
fn ticks(cs: &Critical) -> u64 {
    let low = SYSTEM_TIMER.tick.get(cs).wrapping_sub(SETTINGS.get(cs).start);
    TICKS.update(cs, |ticks| ticks + u64::from(low.wrapping_sub(ticks as u32)));
    TICKS.get(cs) + if trace::ENABLED { LEAPT.get(cs) } else { 0 }
}

fn counts_per_tick() -> u64 {
    pit::counts_per_tick(tick_rate()).into()
}

/// Rounds down.
fn to_duration(counts: u64) -> Duration {
    Duration::new(counts / COUNTS, (counts % COUNTS * NANOS / COUNTS) as u32)
}

/// Rounds up.
fn to_counts(duration: Duration) -> u64 {
    let part = (u64::from(duration.subsec_nanos()) * COUNTS).div_ceil(NANOS);
    duration.as_secs().saturating_mul(COUNTS).saturating_add(part)
}
