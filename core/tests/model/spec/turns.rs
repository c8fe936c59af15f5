//! How equals share the CPU.

use super::*;

impl Model {
    /// The ready tasks of the same priority as `id`, in the order in which they are to run.
    fn level_of(&self, id: Id) -> Vec<Id> {
        let is_equal = |task: &Task| task.priority == self.tasks[id].priority;
        let ready = (0..TASKS).filter(|&it| self.tasks[it].state == State::Ready);
        let mut level: Vec<_> = ready.filter(|&it| is_equal(&self.tasks[it])).collect();
        level.sort_by_key(|&it| self.tasks[it].ticket);
        level
    }

    fn is_first(&self, id: Id) -> bool {
        self.level_of(id).first() == Some(&id)
    }

    fn running_and_ready(&self) -> Option<Id> {
        self.running.filter(|&id| self.tasks[id].state == State::Ready)
    }

    fn has_yielded_lately(&self, id: Id) -> bool {
        self.tasks[id].yielded_at.is_some_and(|tick| self.now() - tick <= 1)
    }

    pub(super) fn give_way(&mut self) {
        if let Some(id) = self.running_and_ready() {
            self.tasks[id].yielded_at = Some(self.now());
            self.send_to_back(id);
        }
    }

    /// The most urgent task is about to get the CPU.
    pub(super) fn note_preemption(&mut self) {
        if let Some(id) = self.running.filter(|&id| self.most_urgent() != Some(id)) {
            self.tasks[id].preempted |= self.is_first(id);
        }
    }

    /// A tick ends the turn of the running task, and of each that has been preempted in its own.
    pub(super) fn end_turns(&mut self) {
        self.running_and_ready().into_iter().for_each(|id| self.end_turn(id));
        let preempted = (0..TASKS).filter(|&id| self.tasks[id].preempted && self.is_first(id));
        for id in preempted.collect::<Vec<_>>() {
            self.end_turn(id);
            self.note(Corner::PreemptedTurnEnded, !self.is_first(id));
        }
    }

    fn end_turn(&mut self, id: Id) {
        if self.level_of(id).len() > 1 {
            self.note(Corner::YielderLeftAlone, self.has_yielded_lately(id));
            if !self.has_yielded_lately(id) {
                self.send_to_back(id);
            }
        }
    }

    /// Whether `id` is back at its own priority, after a tick that would have ended its turn there.
    pub(super) fn inheritance_outlasted_slice(&mut self, id: Id) -> bool {
        let task = &self.tasks[id];
        let outlasted = task.priority == task.own_priority
            && task.inherited_at != self.now()
            && !self.has_yielded_lately(id);
        self.note(Corner::SliceEndedWithInheritance, outlasted && self.level_of(id).len() > 1);
        outlasted
    }
}
