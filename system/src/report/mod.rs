//! How a run ends: well, or with a report of what went wrong.
//!
//! A report runs on a stack of its own with interrupts off for good, after all earlier output.
//! A stack overflow can cause any other symptom, so every report looks for one first.

mod end;
mod exception;
mod failure;
pub mod misuse;
mod position;
mod tasks;
mod text;

use core::fmt;

use eos_core::scheduling::timer::{SYSTEM_TIMER, Timer};
use eos_core::scheduling::{scheduler, task};
use eos_hal::{Critical, Guarded, machine};

pub(crate) use exception::Reporter;
pub use exception::allows_safe_hook;
pub use failure::{
    ONE_ORDER, OVERWRITTEN, Shown, fail_with, out_of_memory, panic, panic_in_c, set_help, set_hook,
};
pub use tasks::describe;
pub use text::{At, Function, Object, TaskId, line, notice, quote, say};

use crate::settings::SETTINGS;
use crate::watch::watcher;
use crate::{console, critical};
use end::{close, has_failed, stop};

static FAREWELL: Guarded<Option<fn()>> = Guarded::new(None);

/// Sets what is called when the program ends of its own accord: by [`finish`], or with its last task.
pub fn set_farewell(farewell: fn()) {
    // Hidden, or the compiler would call it by name, and so link it into every program.
    FAREWELL.set(&critical(), Some(core::hint::black_box(farewell)));
}

fn say_farewell() {
    let farewell = FAREWELL.get(&critical());
    if let Some(farewell) = farewell.filter(|_| !has_failed(&critical())) {
        farewell();
    }
}

/// As [`exit`], after the [farewell](set_farewell).
pub fn finish(status: i32) -> ! {
    say_farewell();
    exit(status)
}

/// As [`finish`], for a C program's `main`. Names the threads that this cuts off.
pub fn return_from_main(status: i32) -> ! {
    /// How many are named.
    const NAMED: usize = 5;

    say_farewell();
    let cs = critical();
    let others = || task::all(&cs).filter(|&it| !core::ptr::eq(it, scheduler::current(&cs)));
    let names = fmt::from_fn(|out| {
        for (index, task) in others().take(NAMED).enumerate() {
            let state = if task.context.is_fresh(&cs) { ", which never ran" } else { "" };
            write!(out, "{}{}{state}", if index == 0 { "" } else { "; " }, TaskId::of(task))?;
        }
        match others().count().saturating_sub(NAMED) {
            0 => Ok(()),
            more => write!(out, "; and {more} more"),
        }
    });
    if others().next().is_some() {
        notice(format_args!("notice 0"), &|| {
            say!("note: unfinished threads: the return from main has cut off {names}");
            say!(
                "  help: to let them finish, join them (which rules out detaching them), or end main with pthread_exit(NULL)"
            );
        });
    }
    drop(cs);
    exit(status)
}

/// Ends the run. Zero is success.
pub fn exit(status: i32) -> ! {
    let cs = &critical();
    if !has_failed(cs) {
        scheduler::current(cs).check_stack(cs);
        if status != 0 {
            watcher(&close()).inspect(|watcher| watcher.explain_failure(cs, None, false));
        } else {
            watcher(cs).inspect(|watcher| watcher.before_exit(cs));
        }
    }
    stop(status)
}

/// Restarts the machine, after all output has left it.
pub fn reboot() -> ! {
    let cs = &close();
    machine::reboot(cs)
}

/// Ends a run that cannot begin.
pub fn refuse(reason: fmt::Arguments) -> ! {
    close();
    say!("error: {reason}");
    stop(1)
}

/// Sends a request to the runner, if there is one.
pub fn tell_runner(request: fmt::Arguments) {
    let _outer = critical();
    // An inner section lets no interrupt in.
    console::tell_runner(&critical(), request);
}

/// The tick after the last has arrived.
pub(crate) fn tick_limit(_: &Timer, _: &Critical) {
    let cs = &close();
    let last_tick = SYSTEM_TIMER.tick.get(cs).wrapping_sub(1);
    SYSTEM_TIMER.tick.set(cs, last_tick);
    stop_early(cs, format_args!("the tick limit, after tick {last_tick}"))
}

/// Ends a seeded run that has done as much work as it may.
pub fn work_limit() -> ! {
    fn stop(cs: &Critical, _: usize, _: &()) -> ! {
        let tick = SYSTEM_TIMER.tick.get(cs);
        stop_early(cs, format_args!("a seed's limit of work, during tick {tick}"))
    }

    close();
    eos_hal::fault::on_fault_stack(stop, &())
}

/// The runner has been told to stop, and has interrupted the code with this stack pointer.
fn stop_on_request(cs: &Critical, stack_pointer: usize) -> ! {
    fn summarise(cs: &Critical, _: usize, _: &()) -> ! {
        say!("interrupted during tick {}", SYSTEM_TIMER.tick.get(cs));
        task::all(cs).for_each(|task| tasks::summarise(cs, task));
        machine::stop(cs, true)
    }

    eos_hal::fault::freeze(cs, stack_pointer);
    close();
    eos_hal::fault::on_fault_stack(summarise, &())
}

fn stop_early(cs: &Critical, limit: fmt::Arguments) -> ! {
    console::tell_runner(cs, format_args!("limit"));
    watcher(cs).inspect(|watcher| watcher.judge_limit(cs));
    let advice = fmt::from_fn(|_| {
        console::tell_runner(cs, format_args!("limit-advice"));
        Ok(())
    });
    say!("stopped at {limit}{advice}");
    if SETTINGS.get(cs).summary {
        task::all(cs).for_each(|task| tasks::summarise(cs, task));
    }
    watcher(cs).inspect(|watcher| watcher.explain_end(cs, true));
    stop(0)
}

/// Nothing can ever run again.
#[cold]
pub(crate) fn standstill() -> ! {
    let cs = &close();
    if task::all(cs).any(|task| tasks::waits_for_object(cs, task)) {
        failure::deadlock(format_args!("tasks are waiting, and nothing can ever run again"));
    }
    say_farewell();
    say!("finished during tick {}: nothing is left to run", SYSTEM_TIMER.tick.get(cs));
    task::all(cs).for_each(|task| tasks::describe(cs, task));
    watcher(cs).inspect(|watcher| watcher.explain_end(cs, false));
    stop(0)
}
