//! From boot to the first task.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::num::NonZero;

use eos_core::base::trace::{self, Event};
use eos_core::base::{Call, priority};
use eos_core::scheduling::interrupt::Eos;
use eos_core::scheduling::scheduler::{self, IDLE, NOBODY};
use eos_core::scheduling::timer::{Counter, SYSTEM_TIMER};
use eos_hal::{Pace, StackMemory, pit};

use crate::idle::{self, TICK_LIMIT};
use crate::report::{self, Reporter};
use crate::settings::{SETTINGS, Settings};
use crate::{critical, interrupt};

static MAIN_STACK: StackMemory<{ 72 * 1024 }> = StackMemory::new();

/// Runs `main`, and then the tasks that it has created.
///
/// # Safety
/// Call once, on the kernel stack, with the console and paging set up. `main` must be sound to call.
pub unsafe fn start(settings: Settings, main: unsafe extern "C" fn()) -> ! {
    let cs = &critical();
    SETTINGS.set(cs, settings);
    SYSTEM_TIMER.tick.set(cs, settings.start);
    SYSTEM_TIMER.tag.validate(Counter::KIND);
    // The first timer to be set is the first of its tick to expire.
    if let Some(ticks) = NonZero::new(settings.ticks) {
        TICK_LIMIT.init(cs, report::tick_limit);
        SYSTEM_TIMER.arm(cs, &TICK_LIMIT, ticks.saturating_add(1));
    }
    // SAFETY: the caller's promise. The stack is used for nothing else.
    unsafe {
        eos_hal::init::<Eos, Reporter>(cs, &NOBODY.context, settings.pace);
        let top = IDLE.claim(MAIN_STACK.guard(), main as usize, Call::from_rust(&"start"));
        IDLE.start(top, main_then_idle, main as *mut c_void, priority::IDLE);
        scheduler::leave_boot(cs)
    }
}

unsafe extern "C" fn main_then_idle(main: *mut c_void) {
    interrupt::disable();
    // SAFETY: `start` passed its `main`. What that leaves of its critical sections ends with it.
    let cs = unsafe {
        call_main(main);
        let mut cs = critical();
        cs.end_with_interrupts(true);
        cs
    };
    match SETTINGS.get(&cs).pace {
        Pace::Steered if trace::ENABLED => pit::steer(&cs),
        pace => pit::start(&cs, pace),
    }
    trace::record(&cs, Event::Tick, 0, SYSTEM_TIMER.tick.get(&cs) as usize);
    scheduler::start(cs);
    idle::run(&critical())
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
