//! Decoding the kernel's record. `core/src/base/trace.rs` has its events, and
//! `check/src/events.rs` its format.

use super::timeline::{Awaited, Depth, Priority, State, Time};
use crate::machine::Settings;

const EVENT_BYTES: usize = 13;

/// Every event gets at least this many nanoseconds to itself, so that time alone gives their order.
pub const LEAST_GAP: Time = 2;

/// Something that happened. A task is the address of its control block, and 0 is main or idle.
#[derive(Clone, Copy)]
pub enum Event {
    Created {
        task: u32,
        entry: u32,
    },
    /// The task that is created next is this thread.
    Numbered {
        task: u32,
        number: u32,
    },
    Priority(u32, Priority),
    Switched(u32),
    /// The running task blocks, and so enters this state.
    Blocks(State),
    Woken(u32),
    /// A task that was woken has lost its mutex before it ran, and is back in this state.
    WaitsAgain(u32, State),
    TimedOut(u32),
    Suspended(u32),
    Resumed(u32),
    Ended(u32),
    Overrun,
    Taken {
        object: u32,
        is_mutex: bool,
    },
    Given {
        object: u32,
    },
    Sent {
        queue: u32,
        depth: Depth,
    },
    Received {
        queue: u32,
        depth: Depth,
    },
    Interrupt {
        line: u32,
    },
    Return,
    Tick(u32),
    Stopped,
}

/// The events up to the first [`Event::Stopped`], or as far as the record makes sense.
pub fn decode(record: &[u8], settings: &Settings, reached_limit: bool) -> Vec<(Time, Event)> {
    let mut events = Vec::with_capacity(record.len() / EVENT_BYTES);
    let (mut time, mut last_stamp) = (0, None);
    let mut idle = None;
    for [letter, words @ ..] in record.as_chunks::<EVENT_BYTES>().0 {
        let [stamp, first, second] =
            [0, 1, 2].map(|at| u32::from_le_bytes(words.as_chunks().0[at]));
        // The first event creates the task that runs main, and then idles.
        let first = if *idle.get_or_insert(first) == first { 0 } else { first };
        let Some(event) = event(*letter, first, second) else { break };
        // Until the first switch, the kernel is only setting main up.
        if events.is_empty() && matches!(event, Event::Created { .. } | Event::Priority(..)) {
            continue;
        }
        // The stamp wraps, but the timer interrupts many times in each of its rounds.
        time += Time::from(stamp.wrapping_sub(last_stamp.replace(stamp).unwrap_or(stamp)));
        events.push((time, event));
        if matches!(event, Event::Stopped) {
            break;
        }
    }

    convert_to_nanoseconds(&mut events, settings);
    // The kernel finds its limit on the tick after the last, which is no part of the run.
    if reached_limit && let Some(at) = events.iter().rposition(|it| matches!(it.1, Event::Tick(_)))
    {
        events.truncate(at + 1);
        events[at].1 = Event::Stopped;
    }
    events
}

/// In virtual time the stamps count nanoseconds. In a live run they count the host's cycles, whose
/// length the ticks tell.
fn convert_to_nanoseconds(events: &mut [(Time, Event)], settings: &Settings) {
    let ticks = events.iter().filter(|it| matches!(it.1, Event::Tick(_))).map(|it| it.0);
    let first = ticks.clone().next().unwrap_or(0);
    let unit = match ticks.enumerate().last() {
        Some((periods, last)) if settings.live && last > first => {
            periods as f64 * 1e9 / f64::from(settings.clock.hz) / (last - first) as f64
        }
        _ => 1.0,
    };
    let mut earliest = 0;
    for (time, _) in events {
        *time = ((*time as f64 * unit) as Time).max(earliest);
        earliest = *time + LEAST_GAP;
    }
}

fn event(letter: u8, first: u32, second: u32) -> Option<Event> {
    let [low, high, ..] = second.to_le_bytes();
    let depth = Depth { messages: second & !(1 << 31), is_full: second >> 31 == 1 };
    Some(match letter {
        b'C' => Event::Created { task: first, entry: second },
        b'H' => Event::Numbered { task: first, number: second },
        b'P' => Event::Priority(first, Priority { effective: low, own: high }),
        b'S' => Event::Switched(first),
        b'W' => Event::Blocks(blocked_state(low, first)),
        b'K' => Event::Woken(first),
        b'V' => Event::WaitsAgain(first, blocked_state(b'm', second)),
        b'O' => Event::TimedOut(first),
        b'U' => Event::Suspended(first),
        b'R' => Event::Resumed(first),
        b'E' => Event::Ended(first),
        b'X' => Event::Overrun,
        b'A' => Event::Taken { object: first, is_mutex: low == b'm' },
        b'G' => Event::Given { object: first },
        b'M' => Event::Sent { queue: first, depth },
        b'N' => Event::Received { queue: first, depth },
        b'I' => Event::Interrupt { line: first },
        b'L' => Event::Return,
        b'T' => Event::Tick(second),
        b'Z' => Event::Stopped,
        _ => return None,
    })
}

fn blocked_state(letter: u8, object: u32) -> State {
    let awaited = match letter {
        b't' | b'r' => return State::Asleep,
        b's' | b'm' => Awaited::Unit,
        b'p' => Awaited::Room,
        b'g' => Awaited::Message,
        b'b' => Awaited::Block,
        b'j' => Awaited::End,
        _ => Awaited::Other,
    };
    State::Waiting(awaited, object)
}
