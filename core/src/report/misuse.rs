//! The ways to misuse a call, and the words for each.
//!
//! Each is a cold function of a few words, so that the check before it costs a test and a jump.

use super::failure::fail;
use super::text::{Object, TaskName};
use crate::call::Call;
use crate::comm::Pool;
use crate::sync::{Mutex, Semaphore};
use crate::task::Task;
use crate::{critical, interrupt, scheduler};

/// The `kind` of object at `address` was never set up, or the address is null.
#[cold]
#[inline(never)]
pub fn not_initialised(call: Call, address: usize, kind: &&str) -> ! {
    if address == 0 {
        fail(Some(call), format_args!("not initialised: the {kind} is a null pointer"));
    }
    let object = Object(address);
    fail(
        Some(call),
        format_args!(
            "not initialised: the {kind} {object} is used before it is set up, or is a copy"
        ),
    )
}

/// The `value` given as the `what` of `object` breaks a `rule`.
#[cold]
#[inline(never)]
pub fn invalid<T>(call: Call, object: *const T, what: &str, value: usize, rule: &str) -> ! {
    // A huge number is most likely a negative one.
    let (object, value) = (Object::at(object), value as isize);
    fail(Some(call), format_args!("invalid {what} {value} for {object}: it must be {rule}"))
}

/// A number that names no interrupt line.
#[cold]
pub fn invalid_line(call: Call, number: u32) -> ! {
    fail(Some(call), format_args!("invalid interrupt line {number}: it must be from 0 to 15"))
}

#[cold]
#[inline(never)]
pub(crate) fn invalid_block(call: Call, pool: &Pool, block: *mut u8, problem: &str) -> ! {
    let (block, pool) = (Object::at(block), Object::at(pool));
    fail(Some(call), format_args!("invalid block: {block} {problem} the pool {pool}"))
}

/// A pointer that cannot be given back to the heap.
#[cold]
pub fn invalid_free(call: Call, pointer: usize) -> ! {
    let problem = "did not come from malloc, or is already free";
    fail(Some(call), format_args!("invalid pointer: {pointer:#x} {problem}"))
}

/// `object` is set up again while it is needed.
#[cold]
#[inline(never)]
pub fn in_use<T>(call: Call, object: *const T, problem: &str) -> ! {
    fail(Some(call), format_args!("in use: {} {problem}", Object::at(object)))
}

/// `object` is what the call would wait for, or 0 for a sleep.
#[cold]
#[inline(never)]
pub(crate) fn cannot_wait(call: Call, object: usize) -> ! {
    let cs = &critical();
    let reason = match () {
        () if interrupt::in_handler(cs) => "in a handler or an alarm",
        () if !scheduler::has_started(cs) => "in main (no task runs until it returns)",
        () if scheduler::is_locked() => "with the scheduler locked",
        () => "with interrupts off",
    };
    if object == 0 {
        fail(Some(call), format_args!("cannot wait {reason}, and this call would sleep"));
    }
    let object = Object(object);
    fail(Some(call), format_args!("cannot wait for {object} {reason}"))
}

#[cold]
#[inline(never)]
pub(crate) fn overflow(call: Call, semaphore: &Semaphore) -> ! {
    let (semaphore, most) = (Object::at(semaphore), u32::MAX);
    fail(
        Some(call),
        format_args!("overflow: the count of the semaphore {semaphore} would pass {most}"),
    )
}

#[cold]
#[inline(never)]
pub(crate) fn mutex_not_held(call: Call, mutex: &Mutex) -> ! {
    let name = Object::at(mutex);
    let problem = format_args!("the mutex {name} is unlocked by a task that does not hold it");
    match mutex.owner.get(&critical()) {
        Some(owner) => fail(Some(call), format_args!("{problem}: {} does", TaskName(owner))),
        None => fail(Some(call), format_args!("{problem}: it is free")),
    }
}

#[cold]
#[inline(never)]
pub(crate) fn mutex_in_handler(call: Call, mutex: &Mutex) -> ! {
    let mutex = Object::at(mutex);
    fail(
        Some(call),
        format_args!("the mutex {mutex} is used in a handler, but only a task can hold it"),
    )
}

#[cold]
#[inline(never)]
pub(crate) fn mutex_abandoned(call: Option<Call>, mutex: &Mutex, owner: &Task) -> ! {
    let (mutex, owner) = (Object::at(mutex), TaskName(owner));
    fail(call, format_args!("the mutex {mutex} is still held by {owner}, which ends"))
}
