//! Reading and changing a thread's policy and priority, and yielding.

use core::ffi::c_int;
use core::time::Duration;

use eos_core::base::call::Call;
use eos_core::scheduling::{self, scheduler};
use eos_system::time;

use super::local::{Id, Local};
use super::policy::{Schedule, priorities};
use super::thread;
use super::time::Timespec;
use super::{In, Out, Outcome, critical, number, or_errno};
use crate::libc::errno::{self, ESRCH};

export!(pthread_getschedparam, pthread_setschedparam, pthread_setschedprio);
export!(sched_getparam, sched_setparam, sched_getscheduler, sched_setscheduler);
export!(sched_get_priority_max, sched_get_priority_min, sched_rr_get_interval);
export!(pthread_yield, sched_yield);

/// Gives a thread a priority, and perhaps another policy.
fn change(id: Id, policy: Option<c_int>, priority: c_int, call: Call) -> Outcome {
    let cs = critical();
    let local = thread::find(&cs, id, call);
    checked!(eos_check::walk::touch_everything());
    let schedule = Schedule::new(policy.unwrap_or(local.schedule.get(&cs).policy), priority)?;
    local.schedule.set(&cs, schedule);
    local.task().slice.is_unlimited.set(&cs, schedule.is_fifo());
    local.task().set_priority(schedule.level(), call);
    scheduler::reschedule(cs);
    Ok(())
}

fn schedule_of(id: Id, call: Call) -> Schedule {
    let cs = &critical();
    let local = thread::find(cs, id, call);
    checked!(thread::touch(local, eos_check::walk::Usage::Read));
    local.schedule.get(cs)
}

extern "C" fn pthread_getschedparam(id: Id, policy: Out<c_int>, priority: Out<c_int>) -> c_int {
    let schedule = schedule_of(id, call!(pthread_getschedparam));
    policy.set(schedule.policy);
    priority.set(schedule.priority);
    0
}

extern "C" fn pthread_setschedparam(id: Id, policy: c_int, priority: In<c_int>) -> c_int {
    number(change(id, Some(policy), priority.get(), call!(pthread_setschedparam)))
}

extern "C" fn pthread_setschedprio(id: Id, priority: c_int) -> c_int {
    number(change(id, None, priority, call!(pthread_setschedprio)))
}

/// As on Linux, the caller's own process means the calling thread.
fn thread_of(process: c_int, call: Call) -> Result<Id, c_int> {
    if matches!(process, 0 | 1) { Ok(Local::of_caller(call).id()) } else { Err(ESRCH) }
}

extern "C" fn sched_setscheduler(process: c_int, policy: c_int, priority: In<c_int>) -> c_int {
    let call = call!(sched_setscheduler);
    or_errno(thread_of(process, call).and_then(|id| change(id, Some(policy), priority.get(), call)))
}

extern "C" fn sched_setparam(process: c_int, priority: In<c_int>) -> c_int {
    let call = call!(sched_setparam);
    or_errno(thread_of(process, call).and_then(|id| change(id, None, priority.get(), call)))
}

extern "C" fn sched_getscheduler(process: c_int) -> c_int {
    let call = call!(sched_getscheduler);
    thread_of(process, call).map_or_else(errno::fail, |id| schedule_of(id, call).policy)
}

extern "C" fn sched_getparam(process: c_int, priority: Out<c_int>) -> c_int {
    let call = call!(sched_getparam);
    or_errno(thread_of(process, call).map(|id| priority.set(schedule_of(id, call).priority)))
}

extern "C" fn sched_rr_get_interval(process: c_int, turn: Out<Timespec>) -> c_int {
    let tick = Duration::from_secs(1) / time::tick_rate();
    or_errno(thread_of(process, call!(sched_rr_get_interval)).map(|_| turn.set(tick.into())))
}

extern "C" fn sched_get_priority_max(policy: c_int) -> c_int {
    priorities(policy).map_or_else(errno::fail, |range| *range.end())
}

extern "C" fn sched_get_priority_min(policy: c_int) -> c_int {
    priorities(policy).map_or_else(errno::fail, |range| *range.start())
}

extern "C" fn sched_yield() -> c_int {
    call!(sched_yield);
    scheduling::yield_now();
    0
}

extern "C" fn pthread_yield() -> c_int {
    call!(pthread_yield);
    scheduling::yield_now();
    0
}
