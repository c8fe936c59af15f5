//! Unnamed semaphores: the kernel's own, whose waiters queue by priority.

use core::ffi::c_int;

use eos_core::ground::timeout::Timeout;
use eos_core::scheduling::wait_queue::WaitOrder;
use eos_core::sync::Semaphore;

use super::object::Primitive;
use super::time::{Timespec, with_deadline};
use super::{In, Out, or_errno};
use crate::libc::errno::{self, EAGAIN, EBUSY, EINVAL, EOVERFLOW};
use crate::object::Pointer;

export!(sem_init, sem_destroy, sem_getvalue, sem_post, sem_wait, sem_trywait, sem_timedwait);

const VALUE_MAX: u32 = c_int::MAX as u32;

impl Primitive for Semaphore {}

extern "C" fn sem_init(semaphore: Pointer<Semaphore>, _shared: c_int, value: u32) -> c_int {
    let call = call!(sem_init);
    if value > VALUE_MAX {
        return errno::fail(EINVAL);
    }
    semaphore.init(Semaphore::new(value, WaitOrder::Priority), call, |_| ());
    0
}

extern "C" fn sem_destroy(semaphore: Pointer<Semaphore>) -> c_int {
    semaphore.destroy(call!(sem_destroy));
    0
}

extern "C" fn sem_getvalue(semaphore: Pointer<Semaphore>, value: Out<c_int>) -> c_int {
    value.set(semaphore.open(call!(sem_getvalue)).available().min(VALUE_MAX) as c_int);
    0
}

extern "C" fn sem_post(semaphore: Pointer<Semaphore>) -> c_int {
    let call = caller!(sem_post);
    let semaphore = semaphore.open(call);
    if semaphore.available() >= VALUE_MAX {
        return errno::fail(EOVERFLOW);
    }
    semaphore.release(call);
    0
}

extern "C" fn sem_wait(semaphore: Pointer<Semaphore>) -> c_int {
    let call = caller!(sem_wait);
    _ = semaphore.open(call).acquire(Timeout::Forever, call);
    0
}

extern "C" fn sem_trywait(semaphore: Pointer<Semaphore>) -> c_int {
    let call = call!(sem_trywait);
    or_errno(semaphore.open(call).acquire(Timeout::NoWait, call).or(Err(EAGAIN)))
}

extern "C" fn sem_timedwait(semaphore: Pointer<Semaphore>, deadline: In<Timespec>) -> c_int {
    let call = call!(sem_timedwait);
    let acquire = |timeout| semaphore.open(call).acquire(timeout, call).or(Err(EBUSY));
    or_errno(with_deadline(&deadline, acquire))
}
