//! Sequences on which the kernel once differed from the model, or that chance seldom finds.

use crate::check;
use crate::step::Op::*;
use crate::step::Order::*;
use crate::step::Step::*;
use crate::step::Timeout::*;

#[test]
fn an_ended_task_takes_no_period() {
    check::sequence(&[Call(Create(0, 0)), Call(Destroy(0)), Call(SetPeriod(0, 1))]);
}

#[test]
fn a_task_that_waits_for_itself_lends_itself_nothing() {
    check::sequence(&[
        Call(Create(0, 0)),
        Call(Return),
        Call(Lock(0, NoWait)),
        Call(Lock(0, Ticks(1))),
        Interrupt(vec![SetPriority(0, 31)]),
    ]);
}

#[test]
fn a_loan_to_a_cycle_ends_when_its_lender_leaves() {
    check::sequence(&[
        Call(Create(0, 30)),
        Call(Return),
        Call(Lock(0, NoWait)),
        Call(Create(1, 20)),
        Call(Lock(1, NoWait)),
        Call(Lock(0, Forever)),
        Call(Lock(1, Ticks(2))),
        Interrupt(vec![Create(2, 10)]),
        Call(Lock(0, Ticks(1))),
        Tick,
    ]);
}

#[test]
fn a_task_in_a_cycle_keeps_its_place_while_its_priority_stands() {
    check::sequence(&[
        Call(Create(0, 30)),
        Call(Return),
        Call(Lock(0, NoWait)),
        Call(Create(1, 10)),
        Call(Lock(1, NoWait)),
        Call(Lock(0, Forever)),
        Call(Lock(1, Ticks(1))),
        Interrupt(vec![Create(2, 10)]),
        Call(Lock(0, Forever)),
        Interrupt(vec![SetPriority(1, 20), SetPriority(1, 10)]),
        Tick,
        Call(Unlock(0)),
    ]);
}

#[test]
fn a_notified_task_that_is_suspended_past_its_deadline_has_not_timed_out() {
    check::sequence(&[
        Call(Create(0, 0)),
        Call(Return),
        Call(Lock(0, NoWait)),
        Call(WaitWithMutex(Fifo, 0, Ticks(1))),
        Interrupt(vec![Notify(Fifo), Suspend(0)]),
        Tick,
        Interrupt(vec![Resume(0)]),
    ]);
}

#[test]
fn a_handler_may_yield_after_destroying_the_running_task() {
    check::sequence(&[Call(Create(0, 0)), Call(Return), Interrupt(vec![Destroy(0), Yield])]);
}
