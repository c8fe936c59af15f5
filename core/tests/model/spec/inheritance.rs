//! Effective priorities, worked out from nothing but own priorities and who waits for whom.

use std::iter::successors;

use super::*;

impl Model {
    /// The owner of the mutex for which a task is queued.
    pub(super) fn blocker(&self, id: Id) -> Option<Id> {
        let Object::Mutex(mutex) = self.queued_for(id)? else { return None };
        self.owners[mutex]
    }

    /// The tasks for which `id` waits, directly or not. In a cycle some come twice.
    fn chain(&self, id: Id) -> impl Iterator<Item = Id> {
        successors(self.blocker(id), |&owner| self.blocker(owner)).take(MUTEXES)
    }

    fn is_in_cycle(&self, id: Id) -> bool {
        self.chain(id).any(|owner| owner == id)
    }

    pub(super) fn is_deadlocked(&self, id: Id) -> bool {
        self.is_in_cycle(id) && !self.chain(id).any(|member| self.has_deadline(member))
    }

    /// Gives every task the priority that is its due. `reassigned` has just had its own changed.
    pub(super) fn update_priorities(&mut self, reassigned: Option<Id>) {
        let mut due = self.tasks.each_ref().map(|task| task.own_priority);
        for (id, waiter) in self.tasks.iter().enumerate() {
            self.chain(id).for_each(|owner| due[owner] = due[owner].min(waiter.own_priority));
        }
        for (id, due) in due.into_iter().enumerate() {
            let before = std::mem::replace(&mut self.tasks[id].priority, due);
            if due == before {
                continue;
            }
            let in_cycle = self.is_in_cycle(id);
            self.note(Corner::CycleLostItsSource, in_cycle && due > before);
            let is_inherited = due < before.min(self.tasks[id].own_priority);
            let passed_on =
                self.chain(id).filter(|&owner| self.tasks[owner].own_priority > due).count();
            self.note(
                Corner::InheritedThroughThreeOwners,
                !in_cycle && is_inherited && passed_on >= 2,
            );
            let is_running = self.running == Some(id) && self.tasks[id].state == State::Ready;
            if before == self.tasks[id].own_priority {
                self.tasks[id].inherited_at = self.now();
            }
            if is_running && reassigned != Some(id) && !self.inheritance_outlasted_slice(id) {
                self.send_to_front(id);
            } else if self.rank(id).is_some() {
                self.send_to_back(id);
            }
            self.lose_place(id);
        }
    }
}
