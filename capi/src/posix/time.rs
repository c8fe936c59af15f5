//! Clocks, sleeps and deadlines.

use core::ffi::{c_int, c_long, c_uint, c_void};
use core::time::Duration;

use eos_core::base::call::Call;
use eos_core::base::timeout::Timeout;
use eos_system::time::{self as system, START_DATE};

use super::{In, Out, Outcome, number, or_errno};
use crate::libc::errno::{EBUSY, EINVAL, ETIMEDOUT};

export!(clock, clock_getres, clock_gettime, gettimeofday, time);
export!(clock_nanosleep, nanosleep, sleep, usleep);

pub const CLOCK_REALTIME: c_int = 0;
pub const CLOCK_MONOTONIC: c_int = 1;
const CLOCK_PROCESS_CPUTIME_ID: c_int = 2;
const CLOCK_MONOTONIC_RAW: c_int = 4;
const TIMER_ABSTIME: c_int = 1;

#[repr(C)]
pub struct Timespec {
    seconds: c_long,
    nanoseconds: c_long,
}

impl From<Duration> for Timespec {
    fn from(time: Duration) -> Self {
        Self { seconds: time.as_secs() as c_long, nanoseconds: time.subsec_nanos() as c_long }
    }
}

impl Timespec {
    /// A time before zero counts as zero.
    fn to_duration(&self) -> Result<Duration, c_int> {
        match (self.seconds, self.nanoseconds) {
            (_, ..0 | 1_000_000_000..) => Err(EINVAL),
            (..0, _) => Ok(Duration::ZERO),
            (seconds, nanoseconds) => Ok(Duration::new(seconds as u64, nanoseconds as u32)),
        }
    }
}

/// What a clock that follows real time shows as the run begins.
fn start_of(clock: c_int) -> Result<Duration, c_int> {
    match clock {
        CLOCK_REALTIME => Ok(START_DATE),
        CLOCK_MONOTONIC | CLOCK_MONOTONIC_RAW => Ok(Duration::ZERO),
        _ => Err(EINVAL),
    }
}

/// The time as the program reads it.
fn now() -> Duration {
    checked!(eos_check::walk::note_clock());
    system::now()
}

fn read(clock: c_int) -> Result<Duration, c_int> {
    if clock == CLOCK_PROCESS_CPUTIME_ID {
        checked!(eos_check::walk::note_clock());
        system::count_idle_time();
        return Ok(system::busy());
    }
    Ok(start_of(clock)? + now())
}

/// How long to wait for the moment at which `clock` shows `deadline`.
pub fn timeout_at(clock: c_int, deadline: Timespec) -> Result<Timeout, c_int> {
    let deadline = deadline.to_duration()?;
    checked!(if clock == CLOCK_REALTIME {
        eos_check::check_deadline(deadline.as_secs(), deadline.is_zero());
    });
    Ok(system::timeout_until(deadline.saturating_sub(start_of(clock)?)))
}

/// Makes an attempt, which gives up with `EBUSY`. Only if that has to wait does the deadline count.
pub fn with_deadline(deadline: &In<Timespec>, attempt: impl Fn(Timeout) -> Outcome) -> Outcome {
    match attempt(Timeout::NO_WAIT) {
        Err(EBUSY) => {
            let timeout = timeout_at(CLOCK_REALTIME, deadline.get())?;
            checked!(if eos_check::walk::times_out_at_once(timeout) {
                return Err(ETIMEDOUT);
            });
            attempt(timeout).map_err(|number| if number == EBUSY { ETIMEDOUT } else { number })
        }
        outcome => outcome,
    }
}

extern "C" fn clock_gettime(clock: c_int, time: Out<Timespec>) -> c_int {
    call!(clock_gettime);
    or_errno(read(clock).map(|now| time.set(now.into())))
}

extern "C" fn clock_getres(clock: c_int, step: Out<Timespec>) -> c_int {
    call!(clock_getres);
    or_errno(read(clock).map(|_| step.set_if_wanted(system::resolution().into())))
}

extern "C" fn gettimeofday(time: Out<[c_long; 2]>, _zone: *mut c_void) -> c_int {
    call!(gettimeofday);
    let now = START_DATE + now();
    time.set_if_wanted([now.as_secs() as c_long, now.subsec_micros() as c_long]);
    0
}

extern "C" fn time(copy: Out<c_long>) -> c_long {
    call!(time);
    let seconds = (START_DATE + now()).as_secs() as c_long;
    copy.set_if_wanted(seconds);
    seconds
}

extern "C" fn clock() -> c_long {
    call!(clock);
    read(CLOCK_PROCESS_CPUTIME_ID).map_or(-1, |busy| busy.as_micros() as c_long)
}

extern "C" fn sleep(seconds: c_uint) -> c_uint {
    system::sleep(Duration::from_secs(seconds.into()), call!(sleep));
    0
}

extern "C" fn usleep(microseconds: c_uint) -> c_int {
    system::sleep(Duration::from_micros(microseconds.into()), call!(usleep));
    0
}

fn sleep_on(clock: c_int, flags: c_int, time: Timespec, call: Call) -> Outcome {
    let (start, duration) = (start_of(clock)?, time.to_duration()?);
    match flags & TIMER_ABSTIME {
        _ if time.seconds < 0 => return Err(EINVAL),
        0 => system::sleep(duration, call),
        _ => system::sleep_until(duration.saturating_sub(start), call),
    }
    Ok(())
}

/// Nothing interrupts a sleep, so no time is ever left.
extern "C" fn nanosleep(time: In<Timespec>, _left: *mut Timespec) -> c_int {
    or_errno(sleep_on(CLOCK_MONOTONIC, 0, time.get(), call!(nanosleep)))
}

extern "C" fn clock_nanosleep(
    clock: c_int,
    flags: c_int,
    time: In<Timespec>,
    _left: *mut Timespec,
) -> c_int {
    number(sleep_on(clock, flags, time.get(), call!(clock_nanosleep)))
}
