//! From boot to the first task, and the idle loop.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::num::NonZero;

pub use eos_hal::Pace;
use eos_hal::{Critical, Guarded, StackMemory, cpu, pit};

use crate::call::Call;
use crate::interrupt::{self, Eos};
use crate::priority::Priority;
use crate::report::{self, misuse};
use crate::scheduler::{self, IDLE, NOBODY};
use crate::tag::Kind;
use crate::timer::{Expiry, SYSTEM_TIMER, Timer};
use crate::{console, critical, trace};

/// How a run is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// When the timer ticks.
    pub pace: Pace,
    /// The number of the first tick.
    pub start: u32,
    /// How many ticks follow the first before the run stops, or 0 for no limit.
    pub ticks: u32,
    /// Whether to list the tasks at that limit.
    pub summary: bool,
    /// Whether the `eos` program reads the console, and will turn addresses into names.
    pub runner: bool,
}

impl Settings {
    /// The settings of a PC that boots with no options.
    pub const DEFAULT: Self =
        Self { pace: Pace::Hertz(100), start: 0, ticks: 0, summary: true, runner: false };
}

pub(crate) static SETTINGS: Guarded<Settings> = Guarded::new(Settings::DEFAULT);

static MAIN_STACK: StackMemory<{ 72 * 1024 }> = StackMemory::new();
static TICK_LIMIT: Timer = Timer::new();

/// Runs `main`, and then the tasks that it has created.
///
/// # Safety
/// Call once, on the kernel stack, with the console and paging set up. `main` must be sound to call.
pub unsafe fn start(settings: Settings, main: unsafe extern "C" fn()) -> ! {
    let cs = &critical();
    SETTINGS.set(cs, settings);
    SYSTEM_TIMER.tick.set(cs, settings.start);
    SYSTEM_TIMER.tag.validate(Kind::Counter);
    // The first timer to be set is the first of its tick to expire.
    if let Some(ticks) = NonZero::new(settings.ticks) {
        TICK_LIMIT.init(cs, Expiry::Kernel(report::tick_limit));
        SYSTEM_TIMER.arm(cs, &TICK_LIMIT, ticks.saturating_add(1));
    }
    // SAFETY: the caller's promise. The stack is used for nothing else.
    unsafe {
        eos_hal::init::<Eos>(cs, &NOBODY.context, settings.pace);
        let top = IDLE.claim(MAIN_STACK.guard(), main as usize, Call::from_rust(&"start"));
        IDLE.start(top, main_then_idle, main as *mut c_void, Priority::IDLE);
    }
    scheduler::leave_boot(cs)
}

unsafe extern "C" fn main_then_idle(main: *mut c_void) {
    interrupt::disable();
    // SAFETY: `start` passed its `main`. What that leaves of its critical sections ends with it.
    let cs = &unsafe {
        call_main(main);
        let mut cs = critical();
        cs.end_with_interrupts(true);
        cs
    };
    if let Some(mutex) = IDLE.held.get(cs) {
        misuse::mutex_abandoned(None, mutex, &IDLE);
    }
    pit::start(cs, SETTINGS.get(cs).pace);
    trace::tick(cs, &SYSTEM_TIMER);
    scheduler::start(cs);
    idle(cs)
}

/// Calls main further down than the idle loop ever reaches, since C programs may leave tasks and
/// objects among its locals.
#[inline(never)]
unsafe fn call_main(main: *mut c_void) {
    let room_for_idle = MaybeUninit::<[u8; 8192]>::uninit();
    // SAFETY: the caller's promise. As a handler is called, since C expects an aligned stack.
    unsafe { eos_hal::interrupt::call_handler(&critical(), main.cast(), 0, 0) };
    core::hint::black_box(&room_for_idle);
}

fn idle(cs: &Critical) -> ! {
    loop {
        cs.let_interrupts_in();
        // The serial port raises no interrupt, so the CPU may halt only with nothing left to send.
        if console::drain(cs) {
            if !SYSTEM_TIMER.has_timers_besides(cs, &TICK_LIMIT) && !interrupt::any_expected(cs) {
                report::standstill();
            }
            cpu::wait_for_interrupt(cs);
        }
    }
}
