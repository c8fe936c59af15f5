//! What the CPU does when no task is ready.

use eos_core::scheduling::timer::{SYSTEM_TIMER, Timer};
use eos_hal::{Critical, Guarded, cpu, pic};

use crate::{console, report, time, watch};

/// The one timer that is no reason to go on.
pub(crate) static TICK_LIMIT: Timer = Timer::new();
static WHEN_IDLE: Guarded<Option<fn(&Critical)>> = Guarded::new(None);

/// Sends the console's text and halts, until nothing can ever run again.
pub(crate) fn run(cs: &Critical) -> ! {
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
pub(crate) fn on_each_round(cs: &Critical, action: fn(&Critical)) {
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

/// Whether the run is to stop after some tick.
pub fn has_tick_limit(cs: &Critical) -> bool {
    TICK_LIMIT.is_set(cs)
}

/// Whether a tick to come will wake a task, or call an alarm.
pub fn has_timers(cs: &Critical) -> bool {
    SYSTEM_TIMER.has_timers_besides(cs, &TICK_LIMIT)
}
