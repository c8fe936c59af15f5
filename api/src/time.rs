use core::ops::{Add, AddAssign, Sub, SubAssign};
use core::time::Duration;

use eos_core::base::call::Call;
use eos_core::base::timeout;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_system::time;

/// The number of the present tick. It wraps. For time in real units, there is [`Instant`].
#[must_use]
pub fn now() -> u32 {
    SYSTEM_TIMER.now()
}

/// How many ticks make a second: 100, unless the run is given another rate.
#[must_use]
pub fn tick_rate() -> u32 {
    time::tick_rate()
}

/// A duration in ticks, for a period or an alarm. It rounds up, and stops at `u32::MAX`.
///
/// ```no_run
/// # use core::time::Duration;
/// assert_eq!(eos::to_ticks(Duration::from_secs(3)), 3 * eos::tick_rate());
/// ```
#[must_use]
pub fn to_ticks(duration: Duration) -> u32 {
    let rate = u64::from(tick_rate());
    let part = (u64::from(duration.subsec_nanos()) * rate).div_ceil(1_000_000_000);
    duration.as_secs().saturating_mul(rate).saturating_add(part).try_into().unwrap_or(u32::MAX)
}

/// A reading of a clock that never goes back, and never wraps.
///
/// The clock stands at [`START`](Self::START) until main returns. It is good to a microsecond, except
/// in a run with a seed, where it moves a tick at a time.
///
/// ```no_run
/// use core::time::Duration;
/// use eos::{Instant, thread};
///
/// let start = Instant::now();
/// thread::sleep(Duration::from_millis(25));
/// assert!(start.elapsed() >= Duration::from_millis(25));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instant(pub(crate) Duration);

impl Instant {
    /// When the first tick began. No instant is earlier.
    pub const START: Self = Self(Duration::ZERO);

    /// The present. Handlers may call this.
    #[must_use]
    pub fn now() -> Self {
        Self(time::now())
    }

    /// The time since this instant, or zero if it is yet to come.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        Self::now() - *self
    }

    /// The time from `earlier` to this instant, or zero if that is later.
    #[must_use]
    pub fn duration_since(&self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }

    /// The time from `earlier` to this instant, unless that is later.
    #[must_use]
    pub fn checked_duration_since(&self, earlier: Self) -> Option<Duration> {
        self.0.checked_sub(earlier.0)
    }

    /// The instant that is `duration` later, if there is one.
    #[must_use]
    pub fn checked_add(&self, duration: Duration) -> Option<Self> {
        self.0.checked_add(duration).map(Self)
    }

    /// The instant that is `duration` earlier, unless that would be before the start.
    #[must_use]
    pub fn checked_sub(&self, duration: Duration) -> Option<Self> {
        self.0.checked_sub(duration).map(Self)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    #[track_caller]
    fn add(self, duration: Duration) -> Self {
        self.checked_add(duration).expect("overflow: the instant is too far ahead")
    }
}

impl Sub<Duration> for Instant {
    type Output = Self;

    #[track_caller]
    fn sub(self, duration: Duration) -> Self {
        self.checked_sub(duration).expect("overflow: the instant is before the first tick")
    }
}

impl AddAssign<Duration> for Instant {
    #[track_caller]
    fn add_assign(&mut self, duration: Duration) {
        *self = *self + duration;
    }
}

impl SubAssign<Duration> for Instant {
    #[track_caller]
    fn sub_assign(&mut self, duration: Duration) {
        *self = *self - duration;
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.duration_since(earlier)
    }
}

/// How long a call may wait.
///
/// A [`Duration`] turns into one that is never shorter, and an [`Instant`] into one that ends no
/// earlier. More ticks than 32 bits can count are for ever.
///
/// ```no_run
/// # use core::time::Duration;
/// # use eos::{println, *};
/// static REPLIES: Queue<u8, 1> = Queue::new(WaitOrder::Fifo);
///
/// assert_eq!(REPLIES.try_receive(Duration::from_millis(50).into()), Err(TimedOut));
///
/// let deadline = Instant::now() + Duration::from_millis(50);
/// while let Ok(reply) = REPLIES.try_receive(deadline.into()) {
///     println!("{reply}");
/// }
/// assert!(Instant::now() >= deadline);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Timeout {
    /// Not at all. This is the only kind that is safe to use in a handler.
    NoWait,
    /// Called during tick t, until tick t + n at most. `Ticks(0)` is `NoWait`.
    Ticks(u32),
    /// As long as it takes.
    Forever,
}

impl Timeout {
    /// The kernel's own type lies below the clock, and so cannot convert from time.
    #[inline(always)]
    pub(crate) fn for_kernel(self) -> timeout::Timeout {
        match self {
            Self::NoWait => timeout::Timeout::NO_WAIT,
            Self::Ticks(ticks) => timeout::Timeout::ticks(ticks),
            Self::Forever => timeout::Timeout::FOREVER,
        }
    }

    fn saturating(ticks: u32) -> Self {
        match ticks {
            0 => Self::NoWait,
            u32::MAX => Self::Forever,
            _ => Self::Ticks(ticks),
        }
    }
}

impl From<Duration> for Timeout {
    fn from(duration: Duration) -> Self {
        Self::saturating(time::ticks_for(duration))
    }
}

impl From<Instant> for Timeout {
    fn from(deadline: Instant) -> Self {
        Self::saturating(time::ticks_until(deadline.0))
    }
}

/// The delays that a driver written for [`embedded-hal`](https://docs.rs/embedded-hal) asks for.
///
/// A task sleeps through a delay of a tick or more. A shorter one keeps the CPU, and so does any where
/// no call may wait, as in main or a handler. In main it may take twice as long.
///
/// ```no_run
/// use embedded_hal::delay::DelayNs;
///
/// fn reset_sensor(delay: &mut impl DelayNs) {
///     delay.delay_us(40);
///     delay.delay_ms(15);
/// }
///
/// reset_sensor(&mut eos::Delay);
/// assert_eq!(eos::now(), 2);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Delay;

impl embedded_hal::delay::DelayNs for Delay {
    #[track_caller]
    fn delay_ns(&mut self, ns: u32) {
        time::delay(Duration::from_nanos(ns.into()), Call::from_rust(&"Delay::delay_ns"));
    }

    #[track_caller]
    fn delay_us(&mut self, us: u32) {
        time::delay(Duration::from_micros(us.into()), Call::from_rust(&"Delay::delay_us"));
    }

    #[track_caller]
    fn delay_ms(&mut self, ms: u32) {
        time::delay(Duration::from_millis(ms.into()), Call::from_rust(&"Delay::delay_ms"));
    }
}
