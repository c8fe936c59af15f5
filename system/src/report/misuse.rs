//! The words for each misuse.

use eos_core::base::call::Call;
use eos_core::base::misuse::Misuse;
use eos_core::scheduling::scheduler;
use eos_hal::interrupt;

use super::end;
use super::failure::{ONE_ORDER, OVERWRITTEN, deadlock, fail, set_help, suspect_memory};
use super::text::{Object, TaskName};
use crate::critical;

/// The kernel comes here, by this name.
#[cold]
#[inline(never)]
#[unsafe(export_name = "_eos_report_misuse")]
fn report(call: Option<Call>, misuse: &Misuse) -> ! {
    macro_rules! fail {
        ($($format:tt)*) => { fail(call, format_args!($($format)*)) };
    }

    match *misuse {
        Misuse::NotInitialised { object: 0, kind } => {
            fail!("not initialised: the {kind} is a null pointer")
        }
        Misuse::NotInitialised { object, kind } => {
            suspect_memory(&end::close());
            let object = Object(object);
            fail!(
                "not initialised: the {kind} {object} is not set up, is a copy, or has been overwritten"
            )
        }
        Misuse::Invalid { object, what, value, rule } => {
            // A huge number is most likely a negative one.
            fail!("invalid {what} {} for {}: it must be {rule}", value as isize, Object(object))
        }
        Misuse::InUse { object, problem } => fail!("in use: {} {problem}", Object(object)),
        Misuse::CannotWait { object: Some(object) } => {
            fail!("cannot wait for {} {}", Object(object), why_no_wait())
        }
        Misuse::CannotWait { object: None } => {
            fail!("cannot wait {}, and this call would sleep", why_no_wait())
        }
        Misuse::Overflow { object } => {
            fail!("overflow: the count of the semaphore {} would pass {}", Object(object), u32::MAX)
        }
        Misuse::ForeignBlock { block, object } => {
            fail!(
                "invalid block: {} was not allocated from the pool {}",
                Object(block),
                Object(object)
            )
        }
        Misuse::FreedTwice { block, object } => {
            fail!("invalid block: {} is already free in the pool {}", Object(block), Object(object))
        }
        Misuse::LockInHandler { lock } => {
            fail!("the mutex {} is used in a handler, but only a task can hold it", Object(lock))
        }
        Misuse::LockNotHeld { lock, owner } => {
            let lock = Object(lock);
            let problem =
                format_args!("the mutex {lock} is unlocked by a task that does not hold it");
            set_help("only the one that has locked a mutex may unlock it, and only once");
            match owner {
                Some(owner) => fail!("{problem}: {} does", TaskName(owner)),
                None => fail!("{problem}: it is free"),
            }
        }
        Misuse::LockAbandoned { lock, owner } => {
            set_help("unlock it on every path to the end, early returns included");
            fail!("the mutex {} is still held by {}, which ends", Object(lock), TaskName(owner))
        }
        Misuse::LockCycle { lock, task, owner } => {
            let (is_own, task, lock) = (task == owner, TaskName(task), Object(lock));
            set_help(if is_own {
                "unlock it on every path before it is locked again"
            } else {
                ONE_ORDER
            });
            if is_own {
                deadlock(format_args!("{task} locks the mutex {lock}, which it already holds"));
            }
            deadlock(format_args!("the wait of {task} for {lock} closes a cycle of locks"))
        }
        // If the stack itself proves intact, this cause stands.
        Misuse::StackCheck => fail(call, OVERWRITTEN),
    }
}

fn why_no_wait() -> &'static str {
    let cs = &critical();
    match () {
        () if interrupt::in_handler(cs) => "in a handler or an alarm",
        () if !scheduler::has_started(cs) => "in main (no task runs until it returns)",
        () if scheduler::is_locked() => "with the scheduler locked",
        () => "with interrupts off",
    }
}

/// A number that names no interrupt line.
#[cold]
pub fn invalid_line(call: Call, number: u32) -> ! {
    fail(Some(call), format_args!("invalid interrupt line {number}: it must be from 0 to 15"))
}

/// A pointer that cannot be given back to the heap.
#[cold]
pub fn invalid_free(call: Call, pointer: usize) -> ! {
    let problem = "did not come from malloc, or is already free";
    fail(Some(call), format_args!("invalid pointer: {} {problem}", Object(pointer)))
}

/// A handler would have to wait for its turn at the input, and for a line.
#[cold]
pub(crate) fn input_in_handler(call: Call) -> ! {
    fail(Some(call), format_args!("cannot read input in a handler or an alarm"))
}

/// A range that cannot become a device's memory.
#[cold]
pub(crate) fn cannot_map(call: Call, address: usize, bytes: usize, why: &str) -> ! {
    fail(Some(call), format_args!("cannot map {bytes:#x} bytes at {address:#x}: {why}"))
}

/// A call for which POSIX leaves open what happens, because of the `problem` of an object.
#[cold]
pub fn undefined_for(call: Call, kind: &str, object: usize, problem: &str) -> ! {
    undefined(call, format_args!("the {kind} {} {problem}", Object(object)))
}

/// A call for which POSIX leaves open what happens.
#[cold]
pub fn undefined(call: Call, problem: core::fmt::Arguments) -> ! {
    fail(Some(call), format_args!("invalid call: {problem}"))
}
