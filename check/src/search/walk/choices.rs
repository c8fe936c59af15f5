//! A walk's choices within a step: who is woken, how a wait ends, and when time passes.

use eos_core::base::timeout::Timeout;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::wait_queue::WaitQueue;
use eos_dpor::Threads;
use eos_hal::{Critical, Guarded, interrupt};

use super::{is_free, is_on, is_stepping, plan};
use crate::arena::{Arena, Map};
use crate::critical;
use crate::order::actor;
use crate::search::time;
use crate::search::waiter::WaitEnd;
use crate::state::State;

/// The conditions that have had their spurious wake-up.
static SPURIOUS: State<Map<usize, ()>> = State::new(Map::new_in(Arena));
/// The threads that have moved the clock.
static SLEEPERS: Guarded<Threads> = Guarded::new(Threads::NONE);

/// Makes any of the first task's equals the first.
pub(crate) fn choose_waiter(cs: &Critical, queue: &WaitQueue) {
    let first = || queue.first(cs).map(core::ptr::from_ref);
    let (start, mut count) = (first(), 1);
    queue.rotate(cs);
    while first() != start {
        queue.rotate(cs);
        count += 1;
    }
    if count > 1 && is_stepping(cs) {
        (0..plan::branch(cs, count)).for_each(|_| queue.rotate(cs));
    }
}

/// How a wait for the condition at this address ends.
pub(crate) fn choose_end(cs: &Critical, condition: usize, timeout: Timeout) -> WaitEnd {
    let others = SLEEPERS.get(cs) - Threads::of(actor::of_task(cs));
    let timeout = match timeout {
        // In another order, the others would not have moved the clock past the deadline yet.
        Timeout::NO_WAIT if !others.is_empty() => Timeout::ticks(1),
        Timeout::NO_WAIT => return WaitEnd::Waits(timeout),
        _ => timeout,
    };
    plan::tell(cs, "assume spurious", 0);
    // A thread that times out has had no signal, so it makes no difference that it was never in the queue.
    let may_time_out = is_free(cs) && timeout != Timeout::FOREVER;
    let may_be_spurious = SPURIOUS.with(cs, |all| !all.contains_key(&condition));
    let ends = [WaitEnd::TimesOut, WaitEnd::Waits(timeout), WaitEnd::Spurious];
    let ends = &ends[usize::from(!may_time_out)..2 + usize::from(may_be_spurious)];
    let end = ends[plan::branch(cs, ends.len())];
    match end {
        WaitEnd::TimesOut => _ = times_out_at_once(timeout),
        WaitEnd::Spurious => _ = SPURIOUS.with(cs, |all| all.insert(condition, ())),
        WaitEnd::Waits(_) => {}
    }
    end
}

/// Whether a sleep or a timed wait is over without blocking. If so, the clock has moved on.
///
/// That is so among free threads, since any of them may be held up for any time. To wait and then
/// succeed is the same as to come later, which is another order.
pub fn times_out_at_once(timeout: Timeout) -> bool {
    let cs = &critical();
    if let Ok(Some(ticks)) = timeout.limit()
        && is_free(cs)
    {
        SLEEPERS.update(cs, |all| all | Threads::of(actor::of_task(cs)));
        eos_system::time::leap(cs, ticks.get());
    }
    is_free(cs)
}

/// The program reads a clock.
pub fn note_clock() {
    let cs = &critical();
    if is_on(cs) {
        plan::tell(cs, "assume clock", 0);
    }
}

/// A timer is about to be set for so many `ticks`. If it would be the next to expire, its task may be held up
/// until the tick before the next.
pub(super) fn before_timer(cs: &Critical, ticks: u32) {
    // The release of a periodic task is fixed, however late it asks.
    let is_periodic = scheduler::current(cs).period.get(cs).ticks != 0;
    if is_periodic {
        note_clock();
    }
    let Some(quiet) = time::quiet_ticks(cs) else { return };
    plan::tell(cs, "assume timers", 0);
    let can_be_late = cs.interrupts_were_on() && !interrupt::in_handler(cs) && !is_periodic;
    if can_be_late && is_stepping(cs) && ticks <= quiet && plan::branch(cs, 2) == 1 {
        time::skip(cs, quiet);
    }
}
