//! The kernel against a model of its specification.
//!
//! Random [steps](step) are taken on the real [`kernel`] and on the model in [`spec`], and after each
//! the application must see the same in both. A difference is shrunk to a few steps, which then join
//! the [`examples`].

mod check;
mod child;
mod examples;
mod generate;
mod kernel;
mod spec;
mod step;

use generate::*;
use spec::Corner::*;

#[test]
fn tasks_keep_time() {
    check::random(
        cases(5, &[(3, lifecycle), (2, sleeps), (2, alarms)]),
        &[
            SwitchHeldOff,
            PreemptedTurnEnded,
            YielderLeftAlone,
            StartedByPeriod,
            RunningTaskDestroyedByHandler,
            Overrun,
            ReleaseMoved,
            DeadlineAtTheWrap,
            TimersDueTogether,
            TickDuringExpiry,
        ],
    );
}

#[test]
fn semaphores_wake_in_order() {
    check::random(
        cases(6, &[(3, lifecycle), (5, semaphores), (1, alarms)]),
        &[Timeout, SuccessAfterDeadline, WakeStolen, WakePassedOn, RejoinedAfterResume],
    );
}

#[test]
fn a_crowd_wakes_in_order() {
    check::random(
        cases(step::TASKS, &[(2, lifecycle), (3, crowd)]),
        &[TwelvePrioritiesInOneQueue, WakePassedOn],
    );
}

#[test]
fn queues_and_pools_lose_nothing() {
    check::random(
        cases(6, &[(2, lifecycle), (3, queues), (2, pools)]),
        &[Timeout, SuccessAfterDeadline, WakeStolen, WakePassedOn],
    );
}

#[test]
fn owners_inherit_priority() {
    check::random(
        cases(7, &[(1, lifecycle), (2, mutexes)]),
        &[InheritedThroughThreeOwners, InheritanceEndedByTimeout, CycleLostItsSource],
    );
}

#[test]
fn a_mutex_is_handed_over() {
    check::random(
        cases(5, &[(3, lifecycle), (6, contention), (1, mutexes)]),
        &[
            RelockWentBehindWaiter,
            PendingOwnerOvertaken,
            OvertakenAmongEquals,
            PendingOwnerLeft,
            SliceEndedWithInheritance,
        ],
    );
}

#[test]
fn inheritance_survives_interrupts() {
    check::random(interrupted_inheritance(), &[CycleLostItsSource, InheritanceEndedByTimeout]);
}

#[test]
fn conditions_lose_no_notify() {
    check::random(
        cases(
            6,
            &[(3, lifecycle), (3, conditions), (2, contention), (1, mutexes), (1, semaphores)],
        ),
        &[BroadcastToMany, TimedConditionWaitEnded],
    );
}

#[test]
fn events_hand_over_flags() {
    check::random(interrupted_events(6), &[FlagsGivenBack, Timeout]);
}

#[test]
fn everything_works_together() {
    let families: [Family; _] =
        [lifecycle, sleeps, alarms, semaphores, queues, pools, mutexes, conditions, events];
    check::random(
        cases(10, &families.map(|family| (1, family))),
        &[Timeout, WakeStolen, InheritanceEndedByTimeout, Overrun],
    );
}
