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

    /// A tick that comes while another is being handled is handled next.
    pub(super) fn advance(&mut self, clock: Clock) -> Result<(), Illegal> {
        self.counter(clock).backlog += 1;
        if self.counter(clock).backlog > 1 {
            self.note(Corner::TickDuringExpiry, true);
            return Ok(());
        }
        while self.counter(clock).backlog > 0 {
            self.counter(clock).now += 1;
            self.expire_due(clock)?;
            self.counter(clock).backlog -= 1;
        }
        Ok(())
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
        self.tasks[id].next_release = self.counter(Clock::System).now + u64::from(period);
        if period > 0 && self.has_deadline(id) && self.wait_of(id).op == Op::SleepUntilRelease {
            self.note(Corner::ReleaseMoved, true);
            self.use_release(id);
            self.set_deadline(id, period);
        }
    }

    pub(super) fn sleep_until_release(&mut self, id: Id) -> Result<(), Illegal> {
        let now = self.counter(Clock::System).now;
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
