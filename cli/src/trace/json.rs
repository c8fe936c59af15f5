//! The Trace Event Format, which Perfetto and Chrome open. It has the whole run, in true time.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::events::LEAST_GAP;
use super::timeline::{Lane, Mark, Place, Queue, State, Time, Timeline};

/// The track of the ticks. Each lane's track follows it.
const TICKS: usize = 1;

fn track_of(lane: usize) -> usize {
    TICKS + 1 + lane
}

/// An event of the format. They are all sorted, so it is kept small until it is written.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Tick(u32),
    State(State),
    Send(&'a Queue),
    Receive(&'a Queue),
    /// Ends the innermost slice, which any of the above begins.
    End,
    Mark(Mark),
    /// An end of the arrow with this number.
    Flow(&'a Queue, u32, Side),
    /// An end of the hold on this object. Holds need not nest, so they are asynchronous slices.
    Hold(&'a Lane, u32, Side),
    Depth(&'a Queue, u32),
    Priority(&'a Lane, u8),
}

#[derive(Clone, Copy)]
enum Side {
    Start,
    Finish,
}

/// Writes a JSON object, with one event on each line.
pub fn write(
    out: &mut impl Write,
    timeline: &Timeline,
    title: &str,
    findings: &[String],
) -> io::Result<()> {
    let about = json!({ "program": title, "findings": findings });
    writeln!(out, r#"{{"displayTimeUnit":"ns","otherData":{about},"traceEvents":["#)?;
    write!(out, "{}", metadata("process_name", TICKS, json!({ "name": title })))?;
    let lanes = timeline.lanes.iter().enumerate();
    let tracks = lanes.map(|(index, lane)| (track_of(index), lane.full_name()));
    for (track, name) in [(TICKS, "ticks".into())].into_iter().chain(tracks) {
        write!(out, ",\n{}", metadata("thread_name", track, json!({ "name": name })))?;
        write!(out, ",\n{}", metadata("thread_sort_index", track, json!({ "sort_index": track })))?;
    }
    for (time, track, entry) in entries(timeline) {
        let (microseconds, rest) = (time / 1000, time % 1000);
        write!(out, ",\n{{\"ts\":{microseconds}.{rest:03},\"pid\":1,\"tid\":{track},")?;
        write_fields(out, timeline, track, entry)?;
        write!(out, "}}")?;
    }
    writeln!(out, "\n]}}")
}

fn metadata(name: &str, track: usize, args: Value) -> Value {
    json!({ "ph": "M", "ts": 0, "pid": 1, "tid": track, "name": name, "args": args })
}

/// Each event with its time and its track, in order.
fn entries(timeline: &Timeline) -> Vec<(Time, usize, Entry<'_>)> {
    let mut entries = Vec::new();
    let ends = timeline.ticks.iter().skip(1).map(|tick| tick.0).chain([timeline.end]);
    for (&(start, number), end) in timeline.ticks.iter().zip(ends) {
        entries.extend([(start, TICKS, Entry::Tick(number)), (end, TICKS, Entry::End)]);
    }

    for (index, lane) in timeline.lanes.iter().enumerate() {
        let mut add = |time, entry| entries.push((time, track_of(index), entry));
        for span in &lane.spans {
            add(span.time.start, Entry::State(span.state));
            add(span.time.end, Entry::End);
        }
        for hold in &lane.holds {
            add(hold.time.start, Entry::Hold(lane, hold.object, Side::Start));
            add(hold.time.end, Entry::Hold(lane, hold.object, Side::Finish));
        }
        lane.marks.iter().for_each(|&(time, mark)| add(time, Entry::Mark(mark)));
        lane.priorities
            .iter()
            .for_each(|(time, it)| add(*time, Entry::Priority(lane, it.effective)));
    }

    let mut arrows = 0;
    for queue in &timeline.queues {
        // An arrow joins two slices, so each send and receive gets a tiny one.
        let mut add = |Place { time, lane }, slice, flow: Option<_>| {
            let track = track_of(lane);
            entries.push((time, track, slice));
            entries.extend(flow.map(|flow| (time, track, flow)));
            entries.push((time + LEAST_GAP / 2, track, Entry::End));
        };
        for message in &queue.messages {
            arrows += 1;
            let flow = |side| message.received.map(|_| Entry::Flow(queue, arrows, side));
            add(message.sent, Entry::Send(queue), flow(Side::Start));
            if let Some(received) = message.received {
                add(received, Entry::Receive(queue), flow(Side::Finish));
            }
        }
        let depths = queue.depths.iter();
        entries.extend(depths.map(|(time, it)| (*time, TICKS, Entry::Depth(queue, it.messages))));
    }
    // The sort is stable, so a slice still ends before the next begins.
    entries.sort_by_key(|entry| entry.0);
    entries
}

fn write_fields(
    out: &mut impl Write,
    timeline: &Timeline,
    track: usize,
    entry: Entry,
) -> io::Result<()> {
    let slice = |category, name| ('B', category, name, String::new());
    let counter =
        |name, value: u32| ('C', "counter", name, format!(r#","args":{{"value":{value}}}"#));
    let (phase, category, name, rest) = match entry {
        Entry::End => return write!(out, r#""ph":"E""#),
        Entry::Tick(number) => slice("tick", format!("tick {number}")),
        Entry::State(state) => slice("state", timeline.describe(state)),
        Entry::Send(queue) => slice("message", format!("send to {}", queue.name)),
        Entry::Receive(queue) => slice("message", format!("receive from {}", queue.name)),
        Entry::Mark(mark) => ('i', "mark", describe(timeline, mark), r#","s":"t""#.into()),
        Entry::Flow(queue, id, Side::Start) => {
            ('s', "message", queue.name.clone(), format!(r#","id":{id}"#))
        }
        Entry::Flow(queue, id, Side::Finish) => {
            ('f', "message", queue.name.clone(), format!(r#","id":{id},"bp":"e""#))
        }
        Entry::Hold(lane, object, side) => {
            let phase = if matches!(side, Side::Start) { 'b' } else { 'e' };
            let name = format!("{} holds {}", lane.full_name(), timeline.objects[&object]);
            (phase, "lock", name, format!(r#","id":"{track:#x}{object:08x}""#))
        }
        Entry::Depth(queue, messages) => counter(format!("messages in {}", queue.name), messages),
        Entry::Priority(lane, priority) => {
            counter(format!("priority of {}", lane.full_name()), priority.into())
        }
    };
    write!(out, r#""ph":"{phase}","cat":"{category}","name":{}{rest}"#, Value::String(name))
}

fn describe(timeline: &Timeline, mark: Mark) -> String {
    match mark {
        Mark::Woken => "woken".into(),
        Mark::TimedOut => "timed out".into(),
        Mark::Overrun => "overrun".into(),
        Mark::Took(object) => format!("take {}", timeline.objects[&object]),
        Mark::Gave(object) => format!("give {}", timeline.objects[&object]),
    }
}
