//! What the kernel tells the checker, through the two functions that [`trace`] and [`Call`] ask for.
//!
//! Each event also goes straight to the host, so none is ever dropped. It is 13 bytes: its letter,
//! then three little-endian words: the time-stamp counter's low half, and the two operands.
//!
//! [`trace`]: eos_core::base::trace

use eos_core::base::call::Call;
use eos_core::base::trace::{Event, SHARED};
use eos_core::sync::MUTEX;
use eos_hal::{Critical, Guarded, Line, cpu, machine, pit};

use crate::order::{self, actor, history};
use crate::program::is_the_librarys;
use crate::search::{self, coverage, locks, story, time, walk};
use crate::{critical, is_instrumented, last_call, memory};

static IS_MUTED: Guarded<bool> = Guarded::new(false);

/// Sends the host no more events.
pub(crate) fn mute(cs: &Critical) {
    IS_MUTED.set(cs, true);
}

#[unsafe(export_name = "_eos_observe")]
fn observe(cs: &Critical, event: Event, first: usize, second: usize) {
    if matches!(event, Event::Arms | Event::Retries) {
        return walk::note_event(cs, event, first);
    }
    // Also when nobody listens, so that a trace takes the same time as the run that it replays.
    if !IS_MUTED.get(cs) && !matches!(event, Event::Notifies) {
        let shown = if matches!(event, Event::Taken | Event::Given) { !SHARED } else { !0 };
        let words =
            [(event as u32) << 24, cpu::time_stamp(), first as u32, (second & shown) as u32];
        machine::send_trace(cs, &words.map(u32::to_le_bytes).as_flattened()[3..]);
    }
    if is_instrumented() || search::is_on(cs) {
        keep_order(cs, event, first, second);
    }
    match event {
        Event::Taken => locks::note_taken(cs, first, second),
        Event::Given => locks::note_given(cs, first, second),
        Event::Notifies => locks::note_signal(cs, first),
        Event::Woken => _ = actor::task_at(cs, first).inspect(|task| locks::note_wake(cs, task)),
        Event::Interrupt if first == Line::TIMER.number() => search::note_tick(cs),
        Event::TimedOut => time::note_timeout(cs),
        _ => {}
    }
    if search::is_on(cs) {
        story::note_event(cs, event, first, second);
        walk::note_event(cs, event, first);
        pit::put_off_tick(cs);
    }
}

/// Follows the tasks, and what happens before what.
fn keep_order(cs: &Critical, event: Event, first: usize, second: usize) {
    // The readers of a lock release the address after it, which only its writers acquire.
    let (is_lock, is_shared) = (second & !SHARED == MUTEX.letter.into(), second & SHARED != 0);
    match event {
        // An unlock may be deferred work, and is the task's all the same.
        Event::Given if is_lock => {
            order::release_as(cs, actor::of_task(cs), first + usize::from(is_shared))
        }
        Event::Taken if is_lock && !is_shared => {
            [first, first + 1].into_iter().for_each(order::acquire)
        }
        Event::Given | Event::Sent => order::release(first),
        Event::Taken | Event::Received => order::acquire(first),
        Event::Woken | Event::Resumed => order::note_wake(cs, first),
        Event::Priority => {
            // SAFETY: the operand is a live task.
            let task = unsafe { &*core::ptr::with_exposed_provenance(first) };
            if let Some(slot) = order::note_priority(cs, task, (second >> 8) as u8) {
                search::note_start(cs, slot);
            }
        }
        Event::Ended => {
            coverage::note_end(cs, first);
            search::forget(cs, first);
            walk::note_end(cs, first);
            memory::loan::note_end(cs, first);
            order::note_end(cs, first);
        }
        Event::Switched | Event::Interrupt | Event::Return => history::end_epoch(cs),
        _ => {}
    }
}

#[unsafe(export_name = "_eos_observe_call")]
fn observe_call(call: Call) {
    if is_the_librarys(call.site) {
        return;
    }
    let cs = &critical();
    memory::check_stack(cs, call.site);
    actor::note_call(cs, call.name);
    let is_management = matches!(*call.name, "pthread_create" | "pthread_join" | "pthread_exit");
    if search::is_on(cs) {
        coverage::note_step(cs, !is_management);
    }
    search::pass(cs, call.site, None);
    last_call::note(cs, call.site);
}
