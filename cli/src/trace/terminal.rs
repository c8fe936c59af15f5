//! The timeline in a few lines of text.

use std::ops::Range;

use super::text::count;
use super::timeline::{self, IDLE, INTERRUPTS, Lane, Mark, Queue, State, Time, Timeline};
use super::timeline::{overlap, within};

const MOST_COLUMNS: usize = 50;
const LEGEND: &str =
    "# running  | ran briefly  - ready  w waiting  . asleep  s suspended  ! overrun";

/// The chart and the table.
pub fn lines(timeline: &Timeline) -> Vec<String> {
    let (events, during) = (count(timeline.events, "event"), timeline.during(&(0..timeline.end)));
    let mut lines = vec![format!("trace of {during}, {events}")];
    if !timeline.ticks.is_empty() {
        let mut rows = chart(timeline);
        let legend_at = rows.len() + 1;
        rows.extend(table(timeline));
        let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
        lines.extend(rows.iter().map(|(name, rest)| format!("  {name:width$}  {rest}")));
        lines.insert(legend_at, format!("  {LEGEND}"));
    }
    lines
}

/// A name, and the rest of its line.
type Row = (String, String);

fn chart(timeline: &Timeline) -> Vec<Row> {
    // A column is a whole number of ticks, or a whole part of one.
    let ticks_each = timeline.ticks.len().div_ceil(MOST_COLUMNS);
    let parts = (MOST_COLUMNS / timeline.ticks.len()).max(1);
    let firsts: Vec<_> = timeline.ticks.iter().step_by(ticks_each).collect();
    let ends = firsts.iter().skip(1).map(|tick| tick.0).chain([timeline.end]);
    let columns = firsts.iter().zip(ends).flat_map(|(&&(start, _), end)| {
        let edge = move |part| start + (end - start) * part as Time / parts as Time;
        (0..parts).map(move |part| edge(part)..edge(part + 1))
    });
    let columns: Vec<_> = columns.collect();

    let mut axis = String::new();
    for (index, (_, number)) in firsts.iter().enumerate().step_by(if parts < 3 { 5 } else { 1 }) {
        let column = index * parts;
        if column == 0 || axis.len() < column {
            axis = format!("{axis:column$}{number}");
        }
    }
    let unit = if ticks_each == 1 { "tick".into() } else { format!("tick, {ticks_each} a column") };
    let tasks = timeline.tasks().iter().map(|task| {
        (task.full_name(), columns.iter().map(|column| task_symbol(task, column)).collect())
    });
    let queues = timeline.queues.iter().map(|queue| {
        let digits = columns.iter().map(|column| depth_symbol(queue, column.end));
        (format!("messages in {}", queue.name), digits.collect())
    });
    [(unit, axis)].into_iter().chain(tasks).chain(queues).collect()
}

fn task_symbol(task: &Lane, column: &Range<Time>) -> char {
    let mut shares = ['#', '-', 'w', '.', 's'].map(|symbol| (0, symbol));
    for span in task.spans_in(column) {
        let index = match span.state {
            State::Running | State::Handling(_) => 0,
            State::Ready => 1,
            State::Waiting(..) => 2,
            State::Asleep => 3,
            State::Suspended => 4,
        };
        shares[index].0 += overlap(&span.time, column);
    }
    match (shares[0].0, shares.into_iter().max()) {
        _ if within(&task.marks, column).iter().any(|it| it.1 == Mark::Overrun) => '!',
        (running, _) if running > (column.end - column.start) / 4 => '#',
        (1.., _) => '|',
        (_, Some((1.., symbol))) => symbol,
        _ => ' ',
    }
}

fn depth_symbol(queue: &Queue, time: Time) -> char {
    let depth = within(&queue.depths, &(0..time)).last().map_or(0, |it| it.1.messages);
    char::from_digit(depth, 10).unwrap_or('+')
}

fn table(timeline: &Timeline) -> Vec<Row> {
    let lanes = timeline.tasks().iter().chain([INTERRUPTS, IDLE].map(|it| &timeline.lanes[it]));
    let rows = lanes.map(|lane| {
        let wait = timeline::longest_wait(&lane.spans).map(|wait| {
            let length = timeline::duration(wait.time.end - wait.time.start);
            let until = if wait.time.end == timeline.end { ", and not over" } else { "" };
            let (lack, during) = (timeline.lack(wait.state), timeline.during(&wait.time));
            format!("{length:>8} for {lack}, {during}{until}")
        });
        (lane.full_name(), format!("{:>6}  {}", timeline.share(lane), wait.unwrap_or_default()))
    });
    [(String::new(), "   CPU  longest wait".into())].into_iter().chain(rows).collect()
}
