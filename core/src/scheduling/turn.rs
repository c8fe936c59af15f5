//! How equals share the CPU.
//!
//! A turn ends when its task yields, or at the first tick after the task has had the CPU, even if
//! a more urgent task has it by then. A tick leaves alone a task that has yielded since the tick
//! before: such tasks are taking turns by themselves.

use super::task::Queued;
use super::{SYSTEM_TIMER, Task, ready, scheduler};
use crate::ground::{Chain, Critical, Guarded, critical};

/// The low half of the tick in which a task last yielded, and two flags. They share a word, so that a
/// yield sets all with one store.
pub(super) struct Turn(Guarded<u32>);

/// It has been preempted in this turn.
const PREEMPTED: u32 = 1 << 24;
/// No tick ends this turn.
const UNTIMED: u32 = 1 << 17;

fn now(cs: &Critical) -> u16 {
    SYSTEM_TIMER.tick.get(cs) as u16
}

impl Turn {
    /// Begins afresh, as a task that has not yielded lately.
    pub(super) fn reset(&self, cs: &Critical) {
        self.0.set(cs, now(cs).wrapping_sub(2).into());
    }

    /// The task leaves its place. This clears a whole byte, which shares a store with its state.
    pub(super) fn renew(&self, cs: &Critical) {
        self.0.update(cs, |turn| turn % PREEMPTED);
    }

    /// The task loses the CPU while it is the first of its level.
    pub(super) fn note_preemption(&self, cs: &Critical) {
        self.0.update(cs, |turn| turn | PREEMPTED);
    }

    fn note_yield(&self, cs: &Critical) {
        self.0.set(cs, now(cs).into());
    }

    /// Whether the task has yielded during this tick or the one before, or is to count as such.
    pub(super) fn has_yielded_lately(&self, cs: &Critical) -> bool {
        now(cs).wrapping_sub(self.0.get(cs) as u16) <= 1 || self.0.get(cs) & UNTIMED != 0
    }
}

impl Task {
    /// Says whether ticks are to leave it its turn, until it next yields.
    pub fn set_untimed(&self, cs: &Critical, untimed: bool) {
        self.turn.0.update(cs, |turn| turn & !UNTIMED | (u32::from(untimed) * UNTIMED));
    }
}

/// Sends the running task behind its equals, and runs the first of them.
#[inline(always)]
pub fn yield_now() {
    let cs = critical();
    if !scheduler::may_switch(&cs) {
        return yield_later(cs);
    }
    let task = scheduler::current(&cs);
    let next = Queued::next(&cs, task);
    task.turn.note_yield(&cs);
    ready::level_of(&cs, task).turn_to(&cs, next);
    // Even to itself, for the switch checks the stack.
    scheduler::switch(&cs, task, next);
}

#[cold]
#[inline(never)]
fn yield_later(cs: Critical) {
    let task = scheduler::current(&cs);
    task.check_stack(&cs);
    if task.state.get(&cs).is_ready() {
        task.turn.note_yield(&cs);
        ready::move_to(&cs, task, task.priority.get(&cs));
    }
    scheduler::reschedule(cs);
}

/// How many ticks from now would give the CPU to an equal of the running task, if it has one.
pub fn ticks_to_end_turn(cs: &Critical) -> Option<u32> {
    let task = scheduler::current(cs);
    let turn = task.turn.0.get(cs);
    let can_end = !Queued::is_alone(cs, task) && turn & UNTIMED == 0;
    can_end.then(|| 1 + u32::from(turn as u16 == now(cs)))
}

/// Ends the turns that a tick ends. A job.
pub(super) fn end_at_tick(cs: &Critical) {
    let running = scheduler::current(cs);
    if running.state.get(cs).is_ready() {
        end(cs, running);
    }
    for task in ready::firsts(cs).filter(|task| task.turn.0.get(cs) & PREEMPTED != 0) {
        end(cs, task);
    }
}

#[inline(never)]
fn end(cs: &Critical, task: &'static Task) {
    if !Queued::is_alone(cs, task) && !task.turn.has_yielded_lately(cs) {
        task.turn.reset(cs);
        ready::move_to(cs, task, task.priority.get(cs));
    }
}
