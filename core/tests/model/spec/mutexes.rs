//! Who gets a mutex next.

use super::*;

impl Model {
    /// The mutex goes to its first waiter, if it has one.
    pub(super) fn hand_over(&mut self, mutex: usize) {
        self.owners[mutex] = self.waiters(Object::Mutex(mutex)).first().copied();
        self.wake_first(Object::Mutex(mutex));
    }

    fn wait_for(&self, id: Id, mutex: usize) -> Option<&Wait> {
        self.tasks[id].wait.as_ref().filter(|wait| wait.object == Object::Mutex(mutex))
    }

    /// Frees the mutex for `id`, if it has been handed to a less urgent task that has not run since.
    pub(super) fn overtake_pending_owner(&mut self, id: Id, mutex: usize) {
        let is_pending = |&owner: &Id| self.wait_for(owner, mutex).is_some_and(|wait| wait.woken);
        let Some(owner) = self.owners[mutex].filter(is_pending) else { return };
        if self.tasks[id].priority >= self.tasks[owner].priority {
            return self.note(Corner::RelockWentBehindWaiter, true);
        }
        self.note(Corner::PendingOwnerOvertaken, true);
        self.owners[mutex] = None;
        self.wait_of(owner).woken = false;
        if !self.wait_of(owner).expired {
            let is_equal = |&other: &Id| self.tasks[other].priority == self.tasks[owner].priority;
            self.note(
                Corner::OvertakenAmongEquals,
                self.waiters(Object::Mutex(mutex)).iter().any(is_equal),
            );
            self.tasks[owner].state = State::Waiting;
            self.send_to_front(owner);
        }
    }

    pub(super) fn lose_place(&mut self, id: Id) {
        self.tasks[id].wait.iter_mut().for_each(|wait| wait.has_moved = true);
    }

    /// Checks the rules themselves: whoever has got a mutex since `before` is more urgent than each task
    /// that still waits for it, or is as urgent and has waited for longer.
    pub(super) fn assert_no_waiter_was_passed(&self, before: &Self) {
        for mutex in (0..MUTEXES).filter(|&it| self.owners[it] != before.owners[it]) {
            let Some(owner) = self.owners[mutex] else { continue };
            let began = |id| before.wait_for(id, mutex).map_or(i64::MAX, |wait| wait.began);
            let claim = |id: Id| (before.tasks[id].priority, began(id));
            let has_stayed = |id| self.wait_for(id, mutex).is_some_and(|wait| !wait.has_moved);
            let is_steady = self.tasks[owner].priority == before.tasks[owner].priority;
            for waiter in self.waiters(Object::Mutex(mutex)) {
                let is_passed = began(waiter) != i64::MAX && claim(waiter) < claim(owner);
                assert!(
                    !(is_steady && has_stayed(waiter) && is_passed),
                    "task {owner} passes task {waiter}"
                );
            }
        }
    }
}
