//! Semaphores, conditions, mutexes and events.

use core::ffi::c_int;

use eos_core::base::Timeout;
use eos_core::sync::{Condition, Event, Match, Mutex, Semaphore};

use crate::object::Pointer;

pub const EOS_ALL: u32 = 1;
pub const EOS_CLEAR: u32 = 2;

#[unsafe(no_mangle)]
extern "C" fn eos_init_semaphore(semaphore: Pointer<Semaphore>, count: u32, queue_type: u8) {
    let call = call!(eos_init_semaphore);
    semaphore.init(Semaphore::new(count, semaphore.order(queue_type.into(), call)), call, |_| ());
}

#[unsafe(no_mangle)]
extern "C" fn eos_acquire_semaphore(semaphore: Pointer<Semaphore>, ticks: i32) -> c_int {
    let call = caller!(eos_acquire_semaphore);
    semaphore.get(call).acquire(Timeout::from_c(ticks), call).is_ok().into()
}

#[unsafe(no_mangle)]
extern "C" fn eos_release_semaphore(semaphore: Pointer<Semaphore>) {
    let call = caller!(eos_release_semaphore);
    semaphore.get(call).release(call);
}

#[unsafe(no_mangle)]
extern "C" fn eos_init_condition(condition: Pointer<Condition>, queue_type: u32) {
    let call = call!(eos_init_condition);
    condition.init(Condition::new(condition.order(queue_type, call)), call, |_| ());
}

#[unsafe(no_mangle)]
extern "C" fn eos_wait_condition(condition: Pointer<Condition>, semaphore: Pointer<Semaphore>) {
    let call = call!(eos_wait_condition);
    condition.get(call).wait_with_semaphore(semaphore.get(call), call);
}

#[unsafe(no_mangle)]
extern "C" fn eos_notify_condition(condition: Pointer<Condition>) {
    condition.get(call!(eos_notify_condition)).notify();
}

#[unsafe(no_mangle)]
extern "C" fn eos_broadcast_condition(condition: Pointer<Condition>) {
    condition.get(call!(eos_broadcast_condition)).broadcast();
}

#[unsafe(no_mangle)]
extern "C" fn eos_init_mutex(mutex: Pointer<Mutex>) {
    mutex.init(Mutex::new(), call!(eos_init_mutex), |_| ());
}

#[unsafe(no_mangle)]
extern "C" fn eos_lock_mutex(mutex: Pointer<Mutex>, ticks: i32) -> c_int {
    let call = caller!(eos_lock_mutex);
    mutex.get(call).lock(Timeout::from_c(ticks), call).is_ok().into()
}

#[unsafe(no_mangle)]
extern "C" fn eos_unlock_mutex(mutex: Pointer<Mutex>) {
    let call = caller!(eos_unlock_mutex);
    mutex.get(call).unlock(call);
}

#[unsafe(no_mangle)]
extern "C" fn eos_init_event(event: Pointer<Event>) {
    event.init(Event::new(), call!(eos_init_event), |_| ());
}

#[unsafe(no_mangle)]
extern "C" fn eos_set_event(event: Pointer<Event>, flags: u32) {
    event.get(caller!(eos_set_event)).set(flags);
}

#[unsafe(no_mangle)]
extern "C" fn eos_clear_event(event: Pointer<Event>, flags: u32) {
    event.get(call!(eos_clear_event)).clear(flags);
}

#[unsafe(no_mangle)]
extern "C" fn eos_wait_event(event: Pointer<Event>, mask: u32, mode: u32, ticks: i32) -> u32 {
    let call = call!(eos_wait_event);
    if mode & !(EOS_ALL | EOS_CLEAR) != 0 {
        event.invalid("mode", mode, "EOS_ANY or EOS_ALL, perhaps with EOS_CLEAR", call);
    }
    let wanted = if mode & EOS_ALL != 0 { Match::All } else { Match::Any };
    event
        .get(call)
        .wait(mask, wanted, mode & EOS_CLEAR != 0, Timeout::from_c(ticks), call)
        .unwrap_or(0)
}
