//! What the kernel tells the checker, through the two functions that [`trace`] and [`Call`] ask for.
//!
//! Each event also goes straight to the host, so none is ever dropped. It is 13 bytes: its letter,
//! then three little-endian words: the time-stamp counter's low half, and the two operands.
//!
//! [`trace`]: eos_core::base::trace

use eos_core::base::call::Call;
use eos_core::base::trace::Event;
use eos_hal::{Critical, Guarded, cpu, machine};

use crate::program::is_the_librarys;
use crate::search::{self, hang, story};
use crate::{critical, last_call, memory};

static IS_MUTED: Guarded<bool> = Guarded::new(false);

/// Sends the host no more events.
pub(crate) fn mute(cs: &Critical) {
    IS_MUTED.set(cs, true);
}

#[unsafe(export_name = "_eos_observe")]
fn observe(cs: &Critical, event: Event, first: usize, second: usize) {
    // Also when nobody listens, so that a trace takes the same time as the run that it replays.
    if !IS_MUTED.get(cs) {
        let words = [(event as u32) << 24, cpu::time_stamp(), first as u32, second as u32];
        machine::send_trace(cs, &words.map(u32::to_le_bytes).as_flattened()[3..]);
    }

    match event {
        Event::Taken if second == hang::SEMAPHORE => hang::note_taken(cs, first),
        Event::Given if second == hang::SEMAPHORE => hang::note_given(cs, first),
        Event::Created => search::note_creation(cs),
        Event::Ended => search::forget(cs, first),
        Event::Interrupt => search::note_interrupt(cs),
        _ => {}
    }
    if search::is_on(cs) {
        story::note_event(cs, event, first);
    }
}

#[unsafe(export_name = "_eos_observe_call")]
fn observe_call(call: Call) {
    if is_the_librarys(call.site) {
        return;
    }
    let cs = &critical();
    memory::check_stack(cs, call.site);
    search::pass(cs, call.site, None);
    last_call::note(cs, call.site);
}
