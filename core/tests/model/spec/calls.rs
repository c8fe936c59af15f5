//! What each call does.

use super::*;

impl Model {
    /// Makes a call for a task, or with no `caller` for main or a handler.
    pub(super) fn call(&mut self, caller: Option<Id>, op: &Op) -> Result<(), Illegal> {
        let task = || caller.ok_or(Illegal);
        match *op {
            Op::Destroy(id)
            | Op::Suspend(id)
            | Op::Resume(id)
            | Op::SetPriority(id, _)
            | Op::SetPeriod(id, _)
                if !self.is_live(id) =>
            {
                require(self.tasks[id].state == State::Ended)?;
            }
            Op::Create(id, priority) => {
                require(!self.is_live(id))?;
                self.tasks[id] = Task { own_priority: priority, priority, ..Task::default() };
                self.make_ready(id);
            }
            Op::Return => self.end(task()?)?,
            Op::Destroy(id) => {
                let is_interrupted = caller.is_none() && self.running == Some(id);
                self.note(Corner::RunningTaskDestroyedByHandler, is_interrupted);
                self.end(id)?;
            }
            Op::Suspend(id) => {
                // A condition wait will just return, as after a notify.
                if let Some(Object::Condition(_)) = self.queued_for(id) {
                    self.wake(id);
                }
                self.stop(id, State::Suspended);
            }
            Op::Resume(id) if self.tasks[id].state == State::Suspended => self.make_ready(id),
            Op::Resume(_) => {}
            Op::SetPriority(id, priority) => {
                self.tasks[id].own_priority = priority;
                self.tasks[id].inherited_at = self.now();
                self.update_priorities(Some(id));
            }
            Op::Yield => self.give_way(),
            Op::LockScheduler(locked) => self.locked = task().map(|_| locked)?,
            Op::MaskInterrupts(masked) => self.masked = task().map(|_| masked)?,

            Op::Sleep(ticks) => self.wait(task()?, op, Object::Time, Timeout::Ticks(ticks))?,
            Op::SetPeriod(id, period) => self.set_period(id, period),
            Op::SleepUntilRelease => self.sleep_until_release(task()?)?,
            Op::SetAlarm(alarm, clock, ticks, ref op) => self.set_alarm(alarm, clock, ticks, op),
            Op::Trigger(clock) => self.advance(clock)?,

            Op::Acquire(it, timeout) => self.ask(caller, op, Object::Semaphore(it), timeout)?,
            Op::Release(it) => self.release(it),
            Op::Send(it, _, timeout) => self.ask(caller, op, Object::Room(it), timeout)?,
            Op::Receive(it, timeout) => self.ask(caller, op, Object::Message(it), timeout)?,
            Op::Allocate(it, timeout) => self.ask(caller, op, Object::Block(it), timeout)?,
            Op::Free(it, nth) => {
                require(nth < self.blocks_out[it as usize])?;
                self.blocks_out[it as usize] -= 1;
                self.wake_first(Object::Block(it));
            }

            Op::Lock(it, timeout) => {
                self.overtake_pending_owner(task()?, it);
                self.ask(caller, op, Object::Mutex(it), timeout)?;
            }
            Op::Unlock(mutex) => self.unlock(task()?, mutex)?,
            Op::WaitWithSemaphore(it, semaphore) => {
                self.release(semaphore);
                self.wait(task()?, op, Object::Condition(it), Timeout::Forever)?;
            }
            Op::WaitWithMutex(_, mutex, Timeout::NoWait) => {
                require(self.owners[mutex] == Some(task()?))?;
                self.answer(caller, Outcome::TimedOut);
            }
            Op::WaitWithMutex(it, mutex, timeout) => {
                self.unlock(task()?, mutex)?;
                self.wait(task()?, op, Object::Condition(it), timeout)?;
            }
            Op::Notify(it) => self.wake_first(Object::Condition(it)),
            Op::Broadcast(it) => {
                let waiters = self.waiters(Object::Condition(it));
                self.note(Corner::BroadcastToMany, waiters.len() > 2);
                waiters.into_iter().for_each(|id| self.wake(id));
            }

            Op::SetFlags(flags) => self.set_flags(flags),
            Op::ClearFlags(flags) => self.flags &= !flags,
            Op::WaitForFlags(_, timeout) => self.ask(caller, op, Object::Event, timeout)?,
        }
        self.update_priorities(None);
        Ok(())
    }

    /// Does what `op` asks of `object`, if that needs no wait.
    pub(super) fn attempt(&mut self, by: Option<Id>, op: &Op, object: Object) -> Option<Outcome> {
        match *op {
            Op::WaitForFlags(wanted, _) => return self.take_flags(wanted).map(Outcome::Got),
            _ if self.available(object) == 0 => return None,
            Op::Acquire(it, _) => self.units[it as usize] -= 1,
            Op::Allocate(it, _) => self.blocks_out[it as usize] += 1,
            Op::Lock(mutex, _) => self.owners[mutex] = by,
            Op::Send(it, message, _) => {
                self.messages[it as usize].push_back(message);
                self.wake_first(Object::Message(it));
            }
            Op::Receive(it, _) => {
                self.wake_first(Object::Room(it));
                return self.messages[it as usize].pop_front().map(|it| Outcome::Got(it.into()));
            }
            _ => unreachable!("{op:?} takes nothing"),
        }
        Some(Outcome::Done)
    }

    /// How many callers could have `object` without waiting.
    pub(super) fn available(&self, object: Object) -> usize {
        match object {
            Object::Semaphore(it) => self.units[it as usize],
            Object::Room(it) => CAPACITY - self.messages[it as usize].len(),
            Object::Message(it) => self.messages[it as usize].len(),
            Object::Block(it) => CAPACITY - self.blocks_out[it as usize],
            Object::Mutex(it) => self.owners[it].is_none().into(),
            Object::Time | Object::Condition(_) | Object::Event => 0,
        }
    }

    fn is_live(&self, id: Id) -> bool {
        !matches!(self.tasks[id].state, State::Unborn | State::Ended)
    }

    fn end(&mut self, id: Id) -> Result<(), Illegal> {
        self.stop(id, State::Ended);
        require(!self.owners.contains(&Some(id)))?;
        self.finish_wait(id);
        if self.running == Some(id) {
            (self.running, self.locked, self.masked) = (None, false, false);
        }
        Ok(())
    }

    /// A task that will not run uses up no wake, and no flags.
    fn stop(&mut self, id: Id, state: State) {
        self.tasks[id].state = state;
        self.lose_place(id);
        let Some(wait) = self.tasks[id].wait.as_mut().filter(|wait| wait.woken) else { return };
        wait.woken = false;
        let object = wait.object;
        let cleared = matches!(wait.op, Op::WaitForFlags(Wanted { clear: true, .. }, _));
        if let Some(flags) = wait.handed.take_if(|_| cleared) {
            self.note(Corner::FlagsGivenBack, true);
            self.set_flags(flags);
        } else if let Object::Mutex(mutex) = object {
            self.note(Corner::PendingOwnerLeft, !self.waiters(object).is_empty());
            self.hand_over(mutex);
        } else if self.available(object) > 0 {
            self.note(Corner::WakePassedOn, !self.waiters(object).is_empty());
            self.wake_first(object);
        }
    }

    fn release(&mut self, semaphore: Order) {
        self.units[semaphore as usize] += 1;
        self.wake_first(Object::Semaphore(semaphore));
    }

    fn unlock(&mut self, id: Id, mutex: usize) -> Result<(), Illegal> {
        require(self.owners[mutex] == Some(id))?;
        self.hand_over(mutex);
        Ok(())
    }

    fn set_flags(&mut self, flags: u32) {
        self.flags |= flags;
        for id in self.waiters(Object::Event) {
            if let Op::WaitForFlags(wanted, _) = self.wait_of(id).op
                && let Some(matched) = self.take_flags(wanted)
            {
                self.wait_of(id).handed = Some(matched);
                self.wake(id);
            }
        }
    }

    fn take_flags(&mut self, Wanted { mask, all, clear }: Wanted) -> Option<u32> {
        let matched = self.flags & mask;
        let satisfied = if all { matched == mask } else { matched != 0 };
        if satisfied && clear {
            self.flags &= !matched;
        }
        satisfied.then_some(matched)
    }
}
