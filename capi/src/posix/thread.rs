//! A thread's life. Its `pthread_t` is its number, which reports show too and no other thread gets.

use core::ffi::{c_int, c_void};
use core::ptr;

#[cfg(feature = "trace")]
use eos_check::memory::{buffer, loan};
#[cfg(feature = "trace")]
use eos_check::walk::{self, Usage};
use eos_core::base::call::Call;
use eos_core::base::misuse::address;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::{scheduler, task};
use eos_hal::{Critical, Guarded};
use eos_system::report::{self, misuse};

use super::attributes::{Given, OfThread};
use super::local::{Cleanup, Fate, Id, Local};
use super::policy::Schedule;
use super::{Out, critical, keys};
use crate::libc::errno::{EAGAIN, EDEADLK, EINVAL};

export!(pthread_create, pthread_exit, pthread_join, pthread_detach, pthread_self, pthread_equal);

pub type Function = extern "C" fn(*mut c_void) -> *mut c_void;

type Link = Guarded<Option<&'static Local>>;

/// The threads whose numbers may still be used, in chains by the remainder.
static THREADS: [Link; 256] = [const { Guarded::new(None) }; _];
static NEWEST: Guarded<Id> = Guarded::new(0);
/// Whether the program has a `main`, and so ends with its last thread.
pub static HAS_MAIN: Guarded<bool> = Guarded::new(false);

/// For a walk: whether the program has functions to call at its end, which would run in the last thread.
#[cfg(feature = "trace")]
pub static HAS_FAREWELL: Guarded<bool> = Guarded::new(false);

/// The link that leads to a thread, or else the last of its chain.
fn link_to(cs: &Critical, id: Id) -> &'static Link {
    let mut link = &THREADS[id as usize % THREADS.len()];
    while let Some(other) = link.get(cs).filter(|other| other.id() != id) {
        link = &other.next;
    }
    link
}

fn forget(cs: &Critical, local: &Local) {
    link_to(cs, local.id()).set(cs, local.next.get(cs));
}

/// The thread with a number, which must still be good.
pub fn find(cs: &Critical, id: Id, call: Call) -> &'static Local {
    link_to(cs, id).get(cs).unwrap_or_else(|| match (1..=NEWEST.get(cs)).contains(&id) {
        true => misuse::undefined(
            call,
            format_args!("thread {id} is gone: it has been joined, or has ended detached"),
        ),
        false => misuse::undefined(call, format_args!("{id} is no pthread_t of any thread")),
    })
}

/// For a walk: 1 once the thread at this address has ended, and else 0.
#[cfg(feature = "trace")]
fn offer(thread: usize) -> u8 {
    eos_system::thread::Thread::at(thread).is_none_or(|it| it.joinable.has_ended()).into()
}

/// Tells a walk that the running call depends on whether this thread has ended, or been joined.
#[cfg(feature = "trace")]
pub fn touch(local: &Local, usage: Usage) {
    let thread = address(local.task());
    walk::touch(thread..thread + 1, usage, offer(thread));
}

/// Tells a walk that the next call waits for this thread, unless it will fail.
#[cfg(feature = "trace")]
fn will_join(id: Id) {
    let cs = &critical();
    let is_joinable = |it: &&Local| it.fate.get(cs) == Fate::Joinable && id != pthread_self();
    link_to(cs, id)
        .get(cs)
        .filter(is_joinable)
        .inspect(|it| walk::need(address(it.task()), 1, offer));
}

/// Makes a new thread ready to call `function(argument)`.
pub fn start(local: &'static Local, function: Function, argument: *mut c_void) {
    extern "C" fn run(function: *mut c_void) {
        let local = Local::current().expect("a thread");
        // SAFETY: `start` passed its function.
        let function = unsafe { core::mem::transmute::<*mut c_void, Function>(function) };
        let argument = local.value.get(&critical());
        end(local, function(argument))
    }

    let cs = critical();
    let schedule = local.schedule.get(&cs);
    local.value.set(&cs, argument);
    link_to(&cs, local.id()).set(&cs, Some(local));
    NEWEST.update(&cs, |newest| newest.max(local.id()));
    // So that the calls of <core/eos.h> take it for one of their tasks.
    crate::tagged::Object::tag(local.task());
    // SAFETY: `run` ends in the thread's exit. Nothing else will release a detached one.
    unsafe {
        local.thread.start(run, function as *mut c_void, schedule.level());
        if local.fate.get(&cs) == Fate::Detached {
            local.thread.release();
        }
    }
    checked!(loan::note_argument(address(local.task()), argument.addr()));
    local.task().slice.is_unlimited.set(&cs, schedule.is_fifo());
    scheduler::reschedule(cs);
}

fn end(local: &'static Local, result: *mut c_void) -> ! {
    keys::destroy(&local.values);
    let cs = critical();
    if HAS_MAIN.get(&cs) && task::all(&cs).nth(1).is_none() {
        checked!(eos_check::order::acquire(eos_check::order::ALL_ENDS));
        checked!(if HAS_FAREWELL.get(&cs) {
            walk::note_last_end();
        });
        drop(cs);
        report::finish(0);
    }
    checked!(loan::note_result(result.addr()));
    local.value.set(&cs, result);
    if local.fate.get(&cs) == Fate::Detached {
        forget(&cs, local);
    }
    // SAFETY: it is the caller, and C has no destructors.
    unsafe { local.thread.exit() }
}

extern "C" fn pthread_create(
    id: Out<Id>,
    attributes: Given<OfThread>,
    function: Option<Function>,
    argument: *mut c_void,
) -> c_int {
    let call = call!(pthread_create);
    let attributes = attributes.or_default(call);
    let Some(function) = function else {
        misuse::undefined(call, format_args!("the thread's function is a null pointer"));
    };
    let schedule = match attributes.explicit {
        0 => Ok(Local::current().map_or(Schedule::DEFAULT, |it| it.schedule.get(&critical()))),
        _ => Schedule::new(attributes.policy, attributes.priority),
    };
    let Ok(schedule) = schedule else { return EINVAL };
    let Some(local) = Local::new(attributes.stack as usize, function as usize, schedule, call)
    else {
        return EAGAIN;
    };
    if attributes.detached != 0 {
        local.fate.set(&critical(), Fate::Detached);
    }
    id.set(local.id());
    start(local, function, argument);
    0
}

extern "C" fn pthread_exit(result: *mut c_void) -> ! {
    let local = Local::of_caller(call!(pthread_exit));
    // SAFETY: each lies in a frame that has not returned.
    while let Some(cleanup) = unsafe { local.cleanups.get(&critical()).as_ref() } {
        pop(local, cleanup, true);
    }
    end(local, result)
}

/// Decides the fate of a thread, which must be joinable until now.
fn decide_fate(cs: &Critical, id: Id, fate: Fate, call: Call) -> &'static Local {
    let local = find(cs, id, call);
    match local.fate.replace(cs, fate) {
        Fate::Joinable => local,
        Fate::BeingJoined => {
            misuse::undefined(call, format_args!("thread {id} is already being joined"))
        }
        Fate::Detached => misuse::undefined(call, format_args!("thread {id} is detached")),
    }
}

extern "C" fn pthread_join(id: Id, result: Out<*mut c_void>) -> c_int {
    checked!(will_join(id));
    let call = call!(pthread_join);
    if Local::current().is_some_and(|caller| caller.id() == id) {
        return EDEADLK;
    }
    let local = decide_fate(&critical(), id, Fate::BeingJoined, call);
    checked!(touch(local, Usage::Write));
    _ = local.thread.joinable.join(Timeout::FOREVER, call);
    let cs = &critical();
    checked!(eos_check::order::acquire(address(local.task())));
    checked!(if !result.0.is_null() {
        buffer::pass_result(result.0.addr(), call);
        loan::check_result(address(local.task()), call);
    });
    result.set_if_wanted(local.value.get(cs));
    forget(cs, local);
    // SAFETY: nothing can find it any more.
    unsafe { local.thread.release() };
    0
}

extern "C" fn pthread_detach(id: Id) -> c_int {
    let call = call!(pthread_detach);
    let cs = &critical();
    let local = decide_fate(cs, id, Fate::Detached, call);
    if local.thread.joinable.has_ended() {
        forget(cs, local);
    }
    // SAFETY: from now on it is found only while it runs, and with interrupts off.
    unsafe { local.thread.release() };
    0
}

/// A task that is no thread goes by its address.
extern "C" fn pthread_self() -> Id {
    Local::current().map_or_else(|| address(scheduler::current(&critical())) as Id, Local::id)
}

extern "C" fn pthread_equal(one: Id, other: Id) -> c_int {
    (one == other).into()
}

#[unsafe(export_name = "_eos_cleanup_push")]
extern "C" fn pthread_cleanup_push(cleanup: &mut Cleanup) {
    let local = Local::of_caller(call!(pthread_cleanup_push));
    cleanup.earlier = local.cleanups.replace(&critical(), ptr::from_mut(cleanup));
}

#[unsafe(export_name = "_eos_cleanup_pop")]
extern "C" fn pthread_cleanup_pop(cleanup: &Cleanup, execute: c_int) {
    pop(Local::of_caller(call!(pthread_cleanup_pop)), cleanup, execute != 0);
}

fn pop(local: &Local, cleanup: &Cleanup, execute: bool) {
    local.cleanups.set(&critical(), cleanup.earlier);
    if execute {
        (cleanup.function)(cleanup.argument);
    }
}
