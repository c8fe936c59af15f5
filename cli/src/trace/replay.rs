//! Following the events one by one, to find what state each task was in and for how long.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::events::{Event, LEAST_GAP};
use super::timeline::{Awaited, Depth, Hold, Lane, Mark, Message, Place, Queue, Span, State};
use super::timeline::{FIRST_TASK, IDLE, INTERRUPTS, MAIN, Time, Timeline};
use crate::explain::Names;

/// Arranges the events of a run.
pub fn replay(events: Vec<(Time, Event)>, names: &Names) -> Timeline {
    let mut replay = Replay::new(names);
    replay.timeline.events = events.len();
    for (time, event) in events {
        replay.advance(time);
        replay.apply(event);
    }
    replay.finish()
}

/// What is known of a lane at present.
#[derive(Clone, Copy, Default)]
struct Status {
    /// The kernel's view, in which a running task is `Ready`. `None` for a task that is not live.
    state: Option<State>,
    /// The span that has not ended yet.
    open: Option<(Time, State)>,
}

struct Replay<'a> {
    timeline: Timeline,
    names: &'a Names,
    now: Time,
    statuses: Vec<Status>,
    /// The lane that is running, or that is interrupted.
    current: usize,
    /// When that lane got the CPU.
    switched: Time,
    /// The lines whose interrupts are being handled, innermost last.
    handling: Vec<u32>,
    /// The lane of the task that each control block holds now.
    lane_by_block: HashMap<u32, usize>,
    lane_by_block_and_entry: HashMap<(u32, u32), usize>,
    /// The number of the thread that was last in each control block.
    threads: HashMap<u32, u32>,
    /// For each queue's address, its index, and that of the oldest message that it still holds.
    queues: HashMap<u32, (usize, usize)>,
    /// When a lane last took an object that it has not given back.
    taken: BTreeMap<(usize, u32), Time>,
    /// Mutexes, and the semaphores that some task has taken and then given back itself.
    locks: HashSet<u32>,
}

impl<'a> Replay<'a> {
    fn new(names: &'a Names) -> Self {
        let lanes = ["main", "interrupts", "idle"];
        let lanes = lanes.map(|name| Lane { name: name.into(), ..Lane::default() });
        let mut replay = Self {
            timeline: Timeline { lanes: lanes.into(), ..Timeline::default() },
            names,
            now: 0,
            statuses: vec![Status::default(); FIRST_TASK],
            current: MAIN,
            switched: 0,
            handling: Vec::new(),
            lane_by_block: HashMap::new(),
            lane_by_block_and_entry: HashMap::new(),
            threads: HashMap::new(),
            queues: HashMap::new(),
            taken: BTreeMap::new(),
            locks: HashSet::new(),
        };
        replay.refresh(MAIN);
        replay
    }

    fn has_started(&self) -> bool {
        !self.timeline.ticks.is_empty()
    }

    /// The lane whose code the CPU is in.
    fn actor(&self) -> usize {
        if self.handling.is_empty() { self.current } else { INTERRUPTS }
    }

    fn advance(&mut self, time: Time) {
        if self.has_started() {
            let actor = self.actor();
            self.timeline.lanes[actor].cpu += time - self.now;
        }
        self.now = time;
    }

    fn apply(&mut self, event: Event) {
        let lane_of = |task| self.lane_by_block.get(&task).copied();
        match event {
            Event::Numbered { task, number } => {
                self.threads.insert(task, number);
                self.timeline.objects.insert(number, format!("thread {number}"));
            }
            Event::Created { task, entry } => self.create(task, entry),
            Event::Priority(task, priority) => {
                let Some(lane) = lane_of(task) else { return };
                let priorities = &mut self.timeline.lanes[lane].priorities;
                let own_before = priorities.last().map(|it| it.1.own);
                priorities.push((self.now, priority));
                if self.statuses[lane].state.is_none() {
                    self.enter(lane, Some(State::Ready));
                } else if own_before != Some(priority.own) {
                    self.step();
                }
            }
            Event::Switched(task) => {
                let nobody = if self.has_started() { IDLE } else { MAIN };
                self.switch(lane_of(task).unwrap_or(nobody));
            }
            Event::Blocks(mut state) => {
                if let State::Waiting(Awaited::End, task) = &mut state {
                    *task = self.identity(*task);
                }
                if let State::Waiting(_, object) = state {
                    self.learn_name(object);
                }
                self.step();
                self.enter(self.current, Some(state));
            }
            Event::Woken(task) => self.wake(lane_of(task), Mark::Woken),
            Event::WaitsAgain(task, state) => self.order(lane_of(task), Some(state)),
            Event::TimedOut(task) => self.wake(lane_of(task), Mark::TimedOut),
            Event::Suspended(task) => self.order(lane_of(task), Some(State::Suspended)),
            Event::Resumed(task) => self.order(lane_of(task), Some(State::Ready)),
            Event::Ended(task) => self.order(lane_of(task), None),
            Event::Overrun => self.act(Mark::Overrun),
            Event::Taken { object, is_mutex } => self.take(object, is_mutex),
            Event::Given { object } => self.give(object),
            Event::Sent { queue, depth } => self.transfer(queue, depth, true),
            Event::Received { queue, depth } => self.transfer(queue, depth, false),
            Event::Interrupt { line } => {
                self.handling.push(line);
                self.refresh(INTERRUPTS);
            }
            Event::Return => {
                // The timer's interrupts show as ticks.
                if self.handling.pop() != Some(0) {
                    self.step();
                }
                self.refresh(INTERRUPTS);
            }
            Event::Tick(number) => self.tick(number),
            Event::Stopped => self.timeline.is_complete = true,
        }
    }

    /// Threads reuse memory, so each goes by its number, which is below any address.
    fn identity(&self, block: u32) -> u32 {
        self.threads.get(&block).copied().unwrap_or(block)
    }

    fn create(&mut self, block: u32, entry: u32) {
        let identity = self.identity(block);
        let lane = *self.lane_by_block_and_entry.entry((identity, entry)).or_insert_with(|| {
            let block = self.timeline.objects.get(&identity).cloned();
            let block = block.or_else(|| Some(self.names.anything(identity)));
            let name = self.names.anything(entry);
            self.timeline.lanes.push(Lane { name, block, ..Lane::default() });
            self.statuses.push(Status::default());
            self.statuses.len() - 1
        });
        self.lane_by_block.insert(block, lane);
    }

    fn tick(&mut self, number: u32) {
        self.timeline.ticks.push((self.now, number));
        if self.current == MAIN {
            self.switch(IDLE);
            (FIRST_TASK..self.statuses.len()).for_each(|lane| self.refresh(lane));
        }
    }

    fn switch(&mut self, lane: usize) {
        if lane == self.current {
            return;
        }
        // Even a turn in which the task called nothing has to be seen.
        if self.current >= FIRST_TASK && self.timeline.steps.last() < Some(&self.switched) {
            self.step();
        }
        let previous = std::mem::replace(&mut self.current, lane);
        self.switched = self.now;
        self.refresh(previous);
        self.refresh(lane);
    }

    fn wake(&mut self, lane: Option<usize>, mark: Mark) {
        let Some(lane) = lane else { return };
        // A sleep that ends has not timed out.
        let mark =
            if self.statuses[lane].state == Some(State::Asleep) { Mark::Woken } else { mark };
        self.timeline.lanes[lane].marks.push((self.now, mark));
        self.enter(lane, Some(State::Ready));
    }

    /// The program puts a task in a state.
    fn order(&mut self, lane: Option<usize>, state: Option<State>) {
        let Some(lane) = lane else { return };
        self.step();
        self.enter(lane, state);
    }

    fn take(&mut self, object: u32, is_mutex: bool) {
        self.learn_name(object);
        self.act(Mark::Took(object));
        if self.actor() >= FIRST_TASK {
            self.taken.insert((self.actor(), object), self.now);
        }
        if is_mutex {
            self.locks.insert(object);
        }
    }

    fn give(&mut self, object: u32) {
        self.learn_name(object);
        self.act(Mark::Gave(object));
        let lane = self.actor();
        if let Some(since) = self.taken.remove(&(lane, object)) {
            self.timeline.lanes[lane].holds.push(Hold { time: since..self.now, object });
            self.locks.insert(object);
        }
    }

    /// A message enters or leaves a queue.
    fn transfer(&mut self, address: u32, depth: Depth, is_send: bool) {
        self.step();
        let here = Place { time: self.now, lane: self.actor() };
        let queues = &mut self.timeline.queues;
        let (index, oldest) = self.queues.entry(address).or_insert_with(|| {
            queues.push(Queue { name: self.names.anything(address), ..Queue::default() });
            (queues.len() - 1, 0)
        });
        let Queue { depths, messages, .. } = &mut queues[*index];
        depths.push((here.time, depth));
        if is_send {
            messages.push(Message { sent: here, received: None, gone: Time::MAX });
        }
        // A send finds messages gone only if the program has initialised the queue again.
        while messages.len() - *oldest > depth.messages as usize {
            messages[*oldest].received = (!is_send).then_some(here);
            messages[*oldest].gone = here.time;
            *oldest += 1;
        }
    }

    fn learn_name(&mut self, object: u32) {
        self.timeline.objects.entry(object).or_insert_with(|| self.names.anything(object));
    }

    fn act(&mut self, mark: Mark) {
        self.step();
        let actor = self.actor();
        self.timeline.lanes[actor].marks.push((self.now, mark));
    }

    fn step(&mut self) {
        self.timeline.steps.push(self.now);
    }

    fn enter(&mut self, lane: usize, state: Option<State>) {
        self.statuses[lane].state = state;
        self.refresh(lane);
    }

    /// Begins a new span if what the lane is doing has changed.
    fn refresh(&mut self, lane: usize) {
        let is_current = lane == self.current;
        let state = match (lane, self.statuses[lane].state) {
            (INTERRUPTS, _) => self.handling.last().copied().map(State::Handling),
            (MAIN | IDLE, _) => is_current.then_some(State::Running),
            _ if !self.has_started() => None,
            // A task that suspends itself runs on for as long as it holds off switches.
            (_, Some(State::Ready | State::Suspended)) if is_current => Some(State::Running),
            (_, state) => state,
        };
        if self.statuses[lane].open.map(|open| open.1) != state {
            self.close(lane);
            self.statuses[lane].open = state.map(|state| (self.now, state));
        }
    }

    fn close(&mut self, lane: usize) {
        if let Some((since, state)) = self.statuses[lane].open.take() {
            self.timeline.lanes[lane].spans.push(Span { time: since..self.now, state });
        }
    }

    fn finish(mut self) -> Timeline {
        // The last event too has to lie inside its span, and be seen.
        self.advance(self.now + LEAST_GAP);
        self.step();
        (0..self.statuses.len()).for_each(|lane| self.close(lane));
        for ((lane, object), since) in self.taken {
            if self.locks.contains(&object) && self.statuses[lane].state.is_some() {
                self.timeline.lanes[lane].holds.push(Hold { time: since..self.now, object });
            }
        }
        Timeline { end: self.now, ..self.timeline }
    }
}
