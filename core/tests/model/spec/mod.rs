//! The kernel's specification as a program, written to be plainly right and not to be fast.
//!
//! It keeps no queue. Each task holds a ticket, and whoever is next for the CPU or for an object is
//! worked out afresh from priorities and tickets. Time is 64 bits wide, and never wraps.

mod calls;
mod inheritance;
mod mutexes;
mod time;
mod turns;
mod waits;

use std::collections::VecDeque;

use crate::step::*;

/// The step would end the run with a report, or cannot happen now.
pub struct Illegal;

fn require(legal: bool) -> Result<(), Illegal> {
    if legal { Ok(()) } else { Err(Illegal) }
}

/// The corners that random steps must be seen to reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Corner {
    SwitchHeldOff,
    PreemptedTurnEnded,
    YielderLeftAlone,
    SliceEndedWithInheritance,
    StartedByPeriod,
    RunningTaskDestroyedByHandler,
    Overrun,
    ReleaseMoved,
    DeadlineAtTheWrap,
    TimersDueTogether,
    TickDuringExpiry,
    Timeout,
    SuccessAfterDeadline,
    WakeStolen,
    WakePassedOn,
    RejoinedAfterResume,
    TwelvePrioritiesInOneQueue,
    BroadcastToMany,
    TimedConditionWaitEnded,
    FlagsGivenBack,
    InheritedThroughThreeOwners,
    InheritanceEndedByTimeout,
    CycleLostItsSource,
    RelockWentBehindWaiter,
    PendingOwnerOvertaken,
    OvertakenAmongEquals,
    PendingOwnerLeft,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unborn,
    Ready,
    Waiting,
    Suspended,
    Ended,
}

/// What a task can wait for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Object {
    Time,
    Semaphore(Order),
    Room(Order),
    Message(Order),
    Block(Order),
    Mutex(usize),
    Condition(Order),
    Event,
}

/// A call that had to wait, and has not finished.
#[derive(Clone)]
struct Wait {
    op: Op,
    object: Object,
    /// Whether it holds a wake, which it loses if it is suspended.
    woken: bool,
    /// When it began, in tickets.
    began: i64,
    /// Whether the task has since been suspended or had another priority, and so has lost its place.
    has_moved: bool,
    expired: bool,
    /// The flags that the event has handed over.
    handed: Option<u32>,
}

#[derive(Clone, Default)]
struct Task {
    state: State,
    own_priority: u8,
    priority: u8,
    /// Among equals, the lowest ticket is first.
    ticket: i64,
    /// Whether it has lost the CPU to a more urgent task in this turn.
    preempted: bool,
    yielded_at: Option<u64>,
    /// The tick since which it has had an inherited priority.
    inherited_at: u64,
    wait: Option<Wait>,
    /// What its call will return.
    outcome: Option<Outcome>,
    period: u32,
    next_release: u64,
    overruns: u32,
}

#[derive(Clone, Default)]
pub struct Model {
    tasks: [Task; TASKS],
    running: Option<Id>,
    tickets_drawn: i64,
    started: bool,
    locked: bool,
    masked: bool,

    counters: [time::Counter; 2],
    /// The counters that have ticked, and whose timers have yet to expire.
    due: Vec<Clock>,
    units: [usize; 2],
    messages: [VecDeque<u8>; 2],
    blocks_out: [usize; 2],
    owners: [Option<Id>; MUTEXES],
    flags: u32,

    notices: Vec<Notice>,
    /// The corners that the last step reached.
    pub corners: Vec<Corner>,
}

impl Model {
    pub fn new(first_tick: u32) -> Self {
        Self { counters: [first_tick; 2].map(time::Counter::new), ..Self::default() }
    }

    /// The state after `step`, once some task is ready for the next one or none is left to run.
    pub fn after(&self, step: &Step) -> Result<Self, Illegal> {
        let mut next = Self { notices: Vec::new(), corners: Vec::new(), ..self.clone() };
        next.take(step)?;
        next.dispatch()?;
        next.assert_no_wake_is_lost();
        next.assert_no_waiter_was_passed(self);
        Ok(next)
    }

    pub fn is_idle(&self) -> bool {
        self.started && self.running.is_none()
    }

    pub fn view(&self) -> View {
        let tasks = self.tasks.iter().enumerate().filter(|(_, task)| task.state != State::Unborn);
        let tasks = tasks.map(|(id, &Task { priority, period, overruns, .. })| TaskView {
            id,
            priority,
            period,
            overruns,
        });
        let counted =
            |order| [Object::Semaphore(order), Object::Room(order), Object::Message(order)];
        View {
            running: self.running,
            notices: self.notices.clone(),
            tasks: tasks.collect(),
            counts: ORDERS.map(|order| counted(order).map(|it| self.available(it) as u32)),
            flags: self.flags,
            ticks: self.counters.each_ref().map(|counter| counter.now as u32),
            scheduler_locked: self.locked,
        }
    }

    fn take(&mut self, step: &Step) -> Result<(), Illegal> {
        let interruptible = self.started && !self.masked;
        match step {
            Step::Call(Op::Return) if !self.started => self.started = true,
            Step::Call(op) => {
                require(!self.is_idle())?;
                self.call(self.running, op)?;
            }
            Step::Interrupt(ops) => {
                require(interruptible)?;
                ops.iter().try_for_each(|op| self.call(None, op))?;
            }
            Step::Tick => {
                require(interruptible)?;
                self.advance(Clock::System)?;
                self.expire_all()?;
                self.end_turns();
            }
            Step::Overlap(first, _, second) => {
                for step in [first, second] {
                    self.take(step)?;
                    require(self.running == self.most_urgent())?;
                }
            }
        }
        self.expire_all()
    }

    /// Runs the most urgent task, and lets it go on with any call that it is in.
    fn dispatch(&mut self) -> Result<(), Illegal> {
        while self.may_switch() {
            self.note_preemption();
            self.running = self.most_urgent();
            match self.running {
                Some(id) if self.tasks[id].wait.is_some() => self.look_again(id)?,
                _ => break,
            }
        }
        self.note(Corner::SwitchHeldOff, self.started && self.running != self.most_urgent());
        if let Some(outcome) = self.running.and_then(|id| self.tasks[id].outcome.take()) {
            self.notices.push(Notice::Returned(self.running, outcome));
        }
        Ok(())
    }

    fn may_switch(&self) -> bool {
        self.started && !self.locked && !self.masked
    }

    fn most_urgent(&self) -> Option<Id> {
        let ready = (0..TASKS).filter(|&id| self.tasks[id].state == State::Ready);
        ready.min_by_key(|&id| (self.tasks[id].priority, self.tasks[id].ticket))
    }

    fn make_ready(&mut self, id: Id) {
        self.tasks[id].state = State::Ready;
        self.send_to_back(id);
    }

    fn send_to_back(&mut self, id: Id) {
        self.tickets_drawn += 1;
        self.tasks[id].ticket = self.tickets_drawn;
        self.tasks[id].preempted = false;
    }

    fn send_to_front(&mut self, id: Id) {
        self.send_to_back(id);
        self.tasks[id].ticket = -self.tickets_drawn;
    }

    fn note(&mut self, corner: Corner, reached: bool) {
        if reached {
            self.corners.push(corner);
        }
    }
}
