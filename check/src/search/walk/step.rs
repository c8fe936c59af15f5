//! What the present step of a walk depends on. These are the dependency rules, apart from those in the primitives.

use core::ops::Range;

use eos_core::base::address;
use eos_core::base::trace::Event;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_dpor::{Footprint, Touch, Usage};
use eos_hal::Critical;

use super::{is_on, is_strict, loops, plan};
use crate::access::{Access, Kind};
use crate::critical;
use crate::order::actor;
use crate::state::State;

/// Stands for the address of the program's output.
const OUTPUT: usize = 2;

static FOOTPRINT: State<Footprint> = State::new(Footprint::EMPTY);

pub(super) fn is_empty(cs: &Critical) -> bool {
    FOOTPRINT.with(cs, |it| it.is_empty())
}

/// Ends the step, and returns its footprint.
pub(super) fn take(cs: &Critical) -> Footprint {
    let mut footprint = FOOTPRINT.with(cs, |it| core::mem::replace(it, Footprint::EMPTY));
    // Whether a call blocks, sets a timer or wakes a task depends on what it finds.
    footprint.may_vary |= is_strict(cs);
    footprint
}

/// The running code uses the thing at these addresses, which has this `offer` for those who [need](super::need) it.
pub fn touch(thing: Range<usize>, usage: Usage, offer: u8) {
    let cs = &critical();
    if is_on(cs) {
        // Where tasks queue in the kernel, even two posts differ by whom each wakes.
        let usage = if is_strict(cs) && usage == Usage::Add { Usage::Write } else { usage };
        loops::note_object(cs, thing.start);
        FOOTPRINT.with(cs, |it| it.add(Touch::new(thing, usage, offer)));
    }
}

/// The running code does something rare, which counts as dependent on every other step.
pub fn touch_everything() {
    FOOTPRINT.with(&critical(), Footprint::add_everything);
}

fn touch_word(address: usize, usage: Usage) {
    touch(address..address + 1, usage, u8::MAX);
}

/// The running code makes an access that is atomic or may race.
pub(crate) fn note_access(cs: &Critical, access: &Access) {
    touch(access.range(), if access.writes { Usage::Write } else { Usage::Read }, u8::MAX);
    match access.kind {
        _ if access.address == address(&SYSTEM_TIMER) => plan::tell(cs, "assume clock", 0),
        Kind::Atomic => plan::tell(cs, "assume atomics", 0),
        Kind::Volatile if access.bytes > 4 => plan::tell(cs, "gap tearing", 0),
        _ => {}
    }
}

/// The same within a call of the library, where one access may decide on the next.
pub(crate) fn note_access_for_call(cs: &Critical, access: &Access) {
    note_access(cs, access);
    FOOTPRINT.with(cs, |it| it.may_vary = true);
}

/// The running code prints, or ends the run, and the output is to be compared.
pub(crate) fn note_output() {
    touch_word(OUTPUT, Usage::Write);
}

/// The running code sets a timer or stops one, or the clock moves on.
pub(super) fn note_timers() {
    touch_word(address(&SYSTEM_TIMER), Usage::Write);
}

/// A task's wait is about to be decided: it runs again, or has timed out.
pub(super) fn note_wait(cs: &Critical, task: &Task) {
    if let (Some(object), Some(reason)) = (task.wait.object.get(cs), task.wait.reason.get(cs)) {
        touch_word(address(object) - reason.offset, Usage::Write);
    }
    if task.wait.timer.is_set(cs) {
        note_timers();
    }
}

/// The kernel has recorded an event, of which `subject` is the first operand.
pub(super) fn note_event(cs: &Critical, event: Event, subject: usize) {
    let task = || actor::task_at(cs, subject);
    match event {
        // Mostly the call has said more already.
        Event::Taken | Event::Given | Event::Sent | Event::Received | Event::Waits
            if !FOOTPRINT.with(cs, |it| it.has(subject)) =>
        {
            touch_word(subject, Usage::Write)
        }
        // What a thread can be joined for. A step that starts one must also not go on, and so come before it.
        Event::Created | Event::Ended => touch(subject..subject + 1, Usage::Write, 0),
        _ => {}
    }
    match event {
        _ if !is_strict(cs) => {}
        // Less urgent tasks get to run only if this comes before a timer wakes an equal.
        Event::Waits | Event::Ended => touch_word(address(&SYSTEM_TIMER), Usage::Read),
        Event::TimedOut => _ = task().inspect(|task| note_wait(cs, task)),
        // Its timer will now find it gone from the queue.
        Event::Woken if task().is_some_and(|it| it.wait.timer.is_set(cs)) => note_timers(),
        Event::Priority | Event::WaitsAgain => touch_everything(),
        Event::Arms => note_timers(),
        _ => {}
    }
}

/// A step begins. If nothing may preempt the running task, each step bears on who comes next.
pub(super) fn note_beginning(cs: &Critical) {
    if !scheduler::may_switch(cs) || scheduler::current(cs).slice.is_unlimited.get(cs) {
        touch_everything();
    }
}
