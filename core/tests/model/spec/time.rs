//! Counters, deadlines, alarms and periods.

use super::*;

#[derive(Clone, Default)]
pub(super) struct Counter {
    pub(super) now: u64,
    /// Ticks that have been counted and not yet handled to the end.
    backlog: u32,
    /// In the order in which they were set.
    timers: Vec<(u64, Timer)>,
}

#[derive(Clone, PartialEq)]
enum Timer {
    Deadline(Id),
    Alarm(usize, Op),
}

impl Counter {
    pub(super) fn new(now: u32) -> Self {
        Self { now: now.into(), ..Self::default() }
    }

    fn set(&mut self, ticks: u32, timer: Timer) {
        self.timers.push((self.now + u64::from(ticks), timer));
    }

    fn take_due(&mut self) -> Option<Timer> {
        let index = self.timers.iter().position(|&(due, _)| due == self.now)?;
        Some(self.timers.remove(index).1)
    }
}

impl Model {
    fn counter(&mut self, clock: Clock) -> &mut Counter {
        &mut self.counters[clock as usize]
    }

    pub(super) fn now(&self) -> u64 {
        self.counters[Clock::System as usize].now
    }

    /// Counts a tick, whose timers expire after the handler that caused it, or at that handler's next
    /// one. A tick that comes while they are expiring is counted after them.
    pub(super) fn advance(&mut self, clock: Clock) -> Result<(), Illegal> {
        if self.due.contains(&clock) {
            self.expire(clock)?;
        }
        self.counter(clock).backlog += 1;
        if self.counter(clock).backlog > 1 {
            self.note(Corner::TickDuringExpiry, true);
        } else {
            self.counter(clock).now += 1;
            self.due.push(clock);
        }
        Ok(())
    }

    pub(super) fn expire_all(&mut self) -> Result<(), Illegal> {
        while let Some(&clock) = self.due.first() {
            self.expire(clock)?;
        }
        Ok(())
    }

    fn expire(&mut self, clock: Clock) -> Result<(), Illegal> {
        self.due.retain(|&it| it != clock);
        loop {
            self.expire_due(clock)?;
            self.counter(clock).backlog -= 1;
            if self.counter(clock).backlog == 0 {
                return Ok(());
            }
            self.counter(clock).now += 1;
        }
    }

    fn expire_due(&mut self, clock: Clock) -> Result<(), Illegal> {
        let mut expired = 0;
        while let Some(timer) = self.counter(clock).take_due() {
            expired += 1;
            match timer {
                Timer::Deadline(id) => self.time_out(id),
                Timer::Alarm(alarm, op) => {
                    self.notices.push(Notice::AlarmFired(alarm));
                    self.call(None, &op)?;
                }
            }
        }
        let just_wrapped = self.counter(clock).now == 1 << 32;
        self.note(Corner::DeadlineAtTheWrap, expired > 0 && just_wrapped);
        self.note(Corner::TimersDueTogether, expired > 2);
        Ok(())
    }

    pub(super) fn set_alarm(&mut self, alarm: usize, clock: Clock, ticks: u32, op: &Op) {
        for counter in &mut self.counters {
            counter.timers.retain(|(_, it)| !matches!(it, Timer::Alarm(set, _) if *set == alarm));
        }
        if ticks > 0 {
            self.counter(clock).set(ticks, Timer::Alarm(alarm, op.clone()));
        }
    }

    pub(super) fn set_deadline(&mut self, id: Id, ticks: u32) {
        self.cancel_deadline(id);
        self.counter(Clock::System).set(ticks, Timer::Deadline(id));
    }

    pub(super) fn cancel_deadline(&mut self, id: Id) {
        self.counter(Clock::System).timers.retain(|(_, timer)| *timer != Timer::Deadline(id));
    }

    pub(super) fn has_deadline(&self, id: Id) -> bool {
        let timers = &self.counters[Clock::System as usize].timers;
        timers.iter().any(|(_, timer)| *timer == Timer::Deadline(id))
    }

    pub(super) fn set_period(&mut self, id: Id, period: u32) {
        self.tasks[id].period = period;
        self.tasks[id].next_release = self.now() + u64::from(period);
        let awaits_release = |wait: &Wait| wait.op == Op::SleepUntilRelease && !wait.expired;
        if period > 0 && self.tasks[id].wait.as_ref().is_some_and(awaits_release) {
            self.note(Corner::ReleaseMoved, self.has_deadline(id));
            self.note(Corner::StartedByPeriod, !self.has_deadline(id));
            self.use_release(id);
            self.set_deadline(id, period);
        }
    }

    pub(super) fn sleep_until_release(&mut self, id: Id) -> Result<(), Illegal> {
        let now = self.now();
        let timeout = match self.use_release(id) {
            None => Timeout::Forever,
            Some(release) if release > now => Timeout::Ticks((release - now) as u32),
            Some(_) => {
                self.note(Corner::Overrun, true);
                self.tasks[id].overruns += 1;
                self.answer(Some(id), Outcome::Done);
                return Ok(());
            }
        };
        self.wait(id, &Op::SleepUntilRelease, Object::Time, timeout)
    }

    fn use_release(&mut self, id: Id) -> Option<u64> {
        let task = &mut self.tasks[id];
        let release = task.next_release;
        task.next_release += u64::from(task.period);
        (task.period > 0).then_some(release)
    }
}
