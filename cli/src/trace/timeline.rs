//! What happened in a run, arranged by task and by queue. Every list is in the order of time.

use std::collections::HashMap;
use std::ops::Range;

/// Nanoseconds since the program's main began.
pub type Time = u64;

/// The lane of the program's main.
pub const MAIN: usize = 0;
/// The lane of interrupt handlers and alarms.
pub const INTERRUPTS: usize = 1;
/// The lane that runs when no task does.
pub const IDLE: usize = 2;
/// The lane of the first task. The others follow in the order of their creation.
pub const FIRST_TASK: usize = 3;

/// A whole run.
#[derive(Default)]
pub struct Timeline {
    pub lanes: Vec<Lane>,
    pub queues: Vec<Queue>,
    /// When each tick began, and its number.
    pub ticks: Vec<(Time, u32)>,
    /// The moments that a picture must keep apart, however close they are.
    pub steps: Vec<Time>,
    /// The name of each object that an event mentions, by its address.
    pub objects: HashMap<u32, String>,
    pub events: usize,
    pub end: Time,
    /// Whether the record goes on to the end of the run.
    pub is_complete: bool,
}

/// One thing that uses the CPU. A task that is created again as it was keeps its lane.
#[derive(Default)]
pub struct Lane {
    /// For a task, its entry function.
    pub name: String,
    /// A task's control block.
    pub block: Option<String>,
    /// They do not overlap. An interrupted task still counts as running.
    pub spans: Vec<Span>,
    pub marks: Vec<(Time, Mark)>,
    pub priorities: Vec<(Time, Priority)>,
    /// In the order in which they end.
    pub holds: Vec<Hold>,
    /// Its time on the CPU from the first tick on, without the interrupts'.
    pub cpu: Time,
}

/// A stretch of time in one state.
#[derive(Clone)]
pub struct Span {
    pub time: Range<Time>,
    pub state: State,
}

/// What a lane is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Running,
    Ready,
    /// With the object's address.
    Waiting(Awaited, u32),
    Asleep,
    Suspended,
    /// Handling the interrupt of this line.
    Handling(u32),
}

/// What a task wants of the object that it waits for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaited {
    /// A semaphore or a mutex, either of which a task may hold.
    Unit,
    Room,
    Message,
    Block,
    End,
    /// Anything else, such as a condition.
    Other,
}

/// Something that takes no time. The numbers are the addresses of objects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Woken,
    TimedOut,
    Overrun,
    Took(u32),
    Gave(u32),
}

/// A task's priority. The two differ while it inherits one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Priority {
    pub effective: u8,
    pub own: u8,
}

/// A task has a mutex, or a semaphore that is used as a lock.
pub struct Hold {
    pub time: Range<Time>,
    pub object: u32,
}

/// A message queue.
#[derive(Default)]
pub struct Queue {
    pub name: String,
    /// After each send and each receive.
    pub depths: Vec<(Time, Depth)>,
    pub messages: Vec<Message>,
}

/// How much a queue holds.
#[derive(Clone, Copy)]
pub struct Depth {
    pub messages: u32,
    pub is_full: bool,
}

/// One message's way through a queue.
pub struct Message {
    pub sent: Place,
    pub received: Option<Place>,
    /// When it was received or its queue initialised again. `Time::MAX` if neither happened.
    pub gone: Time,
}

/// When something was done, and by which lane.
#[derive(Clone, Copy)]
pub struct Place {
    pub time: Time,
    pub lane: usize,
}

impl Timeline {
    /// The lanes of the program's tasks.
    pub fn tasks(&self) -> &[Lane] {
        &self.lanes[FIRST_TASK..]
    }

    /// Whether another task has the same entry function.
    pub fn has_namesake(&self, task: &Lane) -> bool {
        self.tasks().iter().filter(|other| other.name == task.name).nth(1).is_some()
    }

    /// When the first tick began. Before it, only main runs.
    pub fn start(&self) -> Time {
        self.ticks.first().map_or(self.end, |tick| tick.0)
    }

    /// How many ticks have begun by this time.
    pub fn ticks_begun(&self, time: Time) -> usize {
        self.ticks.partition_point(|tick| tick.0 <= time)
    }

    /// The number of the tick that this time lies in. Main counts as part of the first.
    pub fn tick_at(&self, time: Time) -> u32 {
        self.ticks.get(self.ticks_begun(time).saturating_sub(1)).map_or(0, |tick| tick.1)
    }

    /// A stretch of time in words: `ticks 3 to 7`.
    pub fn during(&self, time: &Range<Time>) -> String {
        match (self.tick_at(time.start), self.tick_at(time.end)) {
            _ if self.ticks.is_empty() => "main".into(),
            (first, last) if first == last => format!("tick {first}"),
            (first, last) => format!("ticks {first} to {last}"),
        }
    }

    /// A lane's share of the CPU in words: `12.5%`.
    pub fn share(&self, lane: &Lane) -> String {
        match 100.0 * lane.cpu as f64 / (self.end - self.start()).max(1) as f64 {
            percent if lane.cpu > 0 && percent < 0.05 => "<0.1%".into(),
            percent => format!("{percent:.1}%"),
        }
    }

    /// What a task in this state lacks, if it is ready or waiting: `room in mq2`.
    pub fn lack(&self, state: State) -> String {
        let State::Waiting(awaited, object) = state else { return "the CPU".into() };
        let part = match awaited {
            Awaited::Room => "room in ",
            Awaited::Message => "a message from ",
            Awaited::Block => "a block of ",
            Awaited::End => "the end of ",
            Awaited::Unit | Awaited::Other => "",
        };
        format!("{part}{}", self.objects[&object])
    }

    /// A state in words.
    pub fn describe(&self, state: State) -> String {
        match state {
            State::Running => "running".into(),
            State::Ready => "ready".into(),
            State::Waiting(..) => format!("waits for {}", self.lack(state)),
            State::Asleep => "asleep".into(),
            State::Suspended => "suspended".into(),
            State::Handling(0) => "timer".into(),
            State::Handling(line) => format!("IRQ {line}"),
        }
    }
}

impl Lane {
    /// As reports name it: `sender_task (tcb1)`.
    pub fn full_name(&self) -> String {
        match &self.block {
            Some(block) => format!("{} ({block})", self.name),
            None => self.name.clone(),
        }
    }

    /// The spans that overlap a stretch of time.
    pub fn spans_in(&self, time: &Range<Time>) -> &[Span] {
        let spans = &self.spans[self.spans.partition_point(|it| it.time.end <= time.start)..];
        &spans[..spans.partition_point(|it| it.time.start < time.end)]
    }

    /// When it made this mark.
    pub fn times_of(&self, mark: Mark) -> impl Iterator<Item = Time> {
        self.marks.iter().filter(move |it| it.1 == mark).map(|it| it.0)
    }

    /// Its priority at this time, if it has been created.
    pub fn priority_at(&self, time: Time) -> Option<Priority> {
        let known = self.priorities.partition_point(|it| it.0 <= time);
        Some(self.priorities[..known].last()?.1)
    }

    /// Each stretch for which it inherits a priority, in a run that ends at `end`.
    pub fn boosts(&self, end: Time) -> impl Iterator<Item = (Range<Time>, Priority)> {
        let ends = self.priorities.iter().skip(1).map(|it| it.0).chain([end]);
        let stretches = self.priorities.iter().zip(ends).map(|(it, end)| (it.0..end, it.1));
        stretches.filter(|(_, priority)| priority.effective != priority.own)
    }
}

/// The longest of these spans that is spent waiting for an object or for the CPU.
pub fn longest_wait(spans: &[Span]) -> Option<&Span> {
    let waits = spans.iter().filter(|it| matches!(it.state, State::Ready | State::Waiting(..)));
    waits.max_by_key(|it| it.time.end - it.time.start)
}

/// How much time two stretches have in common.
pub fn overlap(one: &Range<Time>, other: &Range<Time>) -> Time {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}

/// The entries of a list that lie in a stretch of time.
pub fn within<'a, T>(list: &'a [(Time, T)], time: &Range<Time>) -> &'a [(Time, T)] {
    let list = &list[list.partition_point(|it| it.0 < time.start)..];
    &list[..list.partition_point(|it| it.0 < time.end)]
}

/// A length of time in words: `1.5 ms`.
pub fn duration(time: Time) -> String {
    match time as f64 {
        time @ ..1e6 => format!("{:.1} us", time / 1e3),
        time @ ..1e9 => format!("{:.1} ms", time / 1e6),
        time => format!("{:.2} s", time / 1e9),
    }
}
