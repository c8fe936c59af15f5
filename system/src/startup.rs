//! From boot to the first task, and the idle loop.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::num::NonZero;

use eos_core::ground::trace::{self, Event};
use eos_core::ground::{Call, priority};
use eos_core::scheduling::interrupt::Eos;
use eos_core::scheduling::scheduler::{self, IDLE, NOBODY};
use eos_core::scheduling::timer::{Counter, SYSTEM_TIMER, Timer};
use eos_hal::{Critical, Guarded, StackMemory, cpu, pic, pit};

use crate::report::{self, Reporter};
use crate::settings::{SETTINGS, Settings};
use crate::{console, critical, interrupt, time, watch};

static MAIN_STACK: StackMemory<{ 72 * 1024 }> = StackMemory::new();
static TICK_LIMIT: Timer = Timer::new();
static WHEN_IDLE: Guarded<Option<fn(&Critical)>> = Guarded::new(None);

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
    pit::start(&cs, SETTINGS.get(&cs).pace);
    trace::record(&cs, Event::Tick, 0, SYSTEM_TIMER.tick.get(&cs) as usize);
    scheduler::start(cs);
    idle(&critical())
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
        WHEN_IDLE.get(cs).inspect(|action| action(cs));
        // The serial port raises no interrupt, so the CPU may halt only with nothing left to send.
        if console::drain(cs) {
            if is_at_standstill(cs) {
                report::standstill();
            }
            if let Some(note) = time::BEFORE_HALT.get(cs) {
                // Reading the clock takes as long again. After a tick, all has to be looked at anew.
                let tick = SYSTEM_TIMER.tick.get(cs);
                cs.let_interrupts_in();
                if SYSTEM_TIMER.tick.get(cs) != tick {
                    continue;
                }
                note(cs);
            }
            if has_handlers(cs) || !watch::watcher(cs).is_some_and(|it| it.pass_idle_time(cs)) {
                cpu::wait_for_interrupt(cs);
            }
        }
    }
}

/// Has the idle loop call `action` on each round. That may let tasks run.
pub(crate) fn when_idle(cs: &Critical, action: fn(&Critical)) {
    // Hidden, or the compiler would call it by name, and so link it into every program.
    WHEN_IDLE.set(cs, Some(core::hint::black_box(action)));
}

/// For the idle loop: whether no timer and no handler is left that could wake a task.
#[inline(always)]
pub(crate) fn is_at_standstill(cs: &Critical) -> bool {
    !has_handlers(cs) && !has_timers(cs)
}

fn has_handlers(cs: &Critical) -> bool {
    eos_hal::interrupt::handled_lines(cs) & pic::open_lines(cs) != 0
}

/// Whether a tick to come will wake a task, or call an alarm.
pub fn has_timers(cs: &Critical) -> bool {
    SYSTEM_TIMER.has_timers_besides(cs, &TICK_LIMIT)
}
