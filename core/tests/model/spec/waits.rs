//! Waiting, waking, and looking again.

use std::collections::BTreeSet;

use super::*;

impl Object {
    pub(super) fn order(self) -> Order {
        match self {
            Self::Semaphore(order)
            | Self::Room(order)
            | Self::Message(order)
            | Self::Block(order)
            | Self::Condition(order) => order,
            Self::Time | Self::Mutex(_) | Self::Event => Order::ByPriority,
        }
    }
}

impl Model {
    /// Succeeds, gives up or waits.
    pub(super) fn ask(
        &mut self,
        caller: Option<Id>,
        op: &Op,
        object: Object,
        timeout: Timeout,
    ) -> Result<(), Illegal> {
        match self.attempt(caller, op, object) {
            Some(outcome) => self.answer(caller, outcome),
            None if timeout == Timeout::NoWait => self.answer(caller, Outcome::TimedOut),
            None => self.wait(caller.ok_or(Illegal)?, op, object, timeout)?,
        }
        Ok(())
    }

    /// A task sees the outcome only when it next runs. The first answer to a call stands.
    pub(super) fn answer(&mut self, caller: Option<Id>, outcome: Outcome) {
        match caller {
            Some(id) => _ = self.tasks[id].outcome.get_or_insert(outcome),
            None => self.notices.push(Notice::Returned(None, outcome)),
        }
    }

    pub(super) fn wait(
        &mut self,
        id: Id,
        op: &Op,
        object: Object,
        timeout: Timeout,
    ) -> Result<(), Illegal> {
        require(self.may_switch())?;
        let wait = Wait {
            op: op.clone(),
            object,
            woken: false,
            began: self.tickets_drawn,
            has_moved: false,
            expired: false,
            handed: None,
        };
        self.tasks[id].wait = Some(wait);
        if let Timeout::Ticks(ticks) = timeout {
            self.set_deadline(id, ticks);
        }
        self.join_queue(id, object)
    }

    fn join_queue(&mut self, id: Id, object: Object) -> Result<(), Illegal> {
        self.tasks[id].state = State::Waiting;
        self.wait_of(id).woken = false;
        self.send_to_back(id);
        let ranks: BTreeSet<_> = self.waiters(object).iter().map(|&it| self.rank(it)).collect();
        self.note(Corner::TwelvePrioritiesInOneQueue, object != Object::Time && ranks.len() >= 12);
        require(!self.is_deadlocked(id))
    }

    /// A task runs in the middle of a call that had to wait.
    pub(super) fn look_again(&mut self, id: Id) -> Result<(), Illegal> {
        let Wait { op, object, woken, expired, handed, .. } = self.wait_of(id).clone();
        let outcome = match object {
            Object::Time => expired.then_some(Outcome::Done),
            Object::Condition(_) => Some(if expired { Outcome::TimedOut } else { Outcome::Done }),
            Object::Mutex(_) if woken => Some(Outcome::Done),
            _ => {
                let got = handed.map(Outcome::Got).or_else(|| self.attempt(Some(id), &op, object));
                self.note(Corner::SuccessAfterDeadline, got.is_some() && expired);
                self.note(Corner::Timeout, got.is_none() && expired);
                self.note(Corner::WakeStolen, got.is_none() && woken);
                self.note(Corner::RejoinedAfterResume, got.is_none() && !woken && !expired);
                got.or(expired.then_some(Outcome::TimedOut))
            }
        };
        if let Some(outcome) = outcome {
            self.finish_wait(id);
            self.answer(Some(id), outcome);
        } else {
            self.join_queue(id, object)?;
        }
        self.update_priorities(None);
        match op {
            Op::WaitWithSemaphore(_, it) => self.call(Some(id), &Op::Acquire(it, Timeout::Forever)),
            Op::WaitWithMutex(_, it, _) => self.call(Some(id), &Op::Lock(it, Timeout::Forever)),
            _ => Ok(()),
        }
    }

    pub(super) fn time_out(&mut self, id: Id) {
        self.wait_of(id).expired = true;
        if self.tasks[id].state == State::Waiting {
            let raises = |owner: Id| self.tasks[owner].own_priority > self.tasks[id].priority;
            self.note(Corner::InheritanceEndedByTimeout, self.blocker(id).is_some_and(raises));
            self.make_ready(id);
            self.update_priorities(None);
        }
    }

    pub(super) fn finish_wait(&mut self, id: Id) {
        self.tasks[id].wait = None;
        self.cancel_deadline(id);
    }

    pub(super) fn wait_of(&mut self, id: Id) -> &mut Wait {
        self.tasks[id].wait.as_mut().expect("the task is in a wait")
    }

    /// The object in whose queue a task stands.
    pub(super) fn queued_for(&self, id: Id) -> Option<Object> {
        let task = &self.tasks[id];
        task.wait.as_ref().filter(|_| task.state == State::Waiting).map(|wait| wait.object)
    }

    /// The queue of `object`, from its head.
    pub(super) fn waiters(&self, object: Object) -> Vec<Id> {
        let mut ids: Vec<_> =
            (0..TASKS).filter(|&id| self.queued_for(id) == Some(object)).collect();
        ids.sort_by_key(|&id| (self.rank(id), self.tasks[id].ticket));
        ids
    }

    /// The priority by which a task is queued. In a FIFO queue it has none.
    pub(super) fn rank(&self, id: Id) -> Option<u8> {
        let in_fifo = self.queued_for(id).is_some_and(|object| object.order() == Order::Fifo);
        (!in_fifo).then_some(self.tasks[id].priority)
    }

    pub(super) fn wake(&mut self, id: Id) {
        self.wait_of(id).woken = true;
        // A notify ends the wait for good.
        if let Object::Condition(_) = self.wait_of(id).object {
            self.note(Corner::TimedConditionWaitEnded, self.has_deadline(id));
            self.cancel_deadline(id);
        }
        self.make_ready(id);
    }

    pub(super) fn wake_first(&mut self, object: Object) {
        if let Some(&id) = self.waiters(object).first() {
            self.wake(id);
        }
    }

    /// Checks the rules themselves: while a task waits, a woken one is on its way to every unit.
    pub(super) fn assert_no_wake_is_lost(&self) {
        for (id, object) in (0..TASKS).filter_map(|id| Some((id, self.queued_for(id)?))) {
            let on_its_way = |task: &&Task| {
                task.wait.as_ref().is_some_and(|wait| wait.woken && wait.object == object)
            };
            let woken = self.tasks.iter().filter(on_its_way).count();
            assert!(woken >= self.available(object), "task {id} is left waiting for {object:?}");
        }
    }
}
