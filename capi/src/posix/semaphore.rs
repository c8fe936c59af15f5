//! Unnamed semaphores, whose waiters queue by priority.
//!
//! - **Wait:** take a unit, or else wait to be handed one.
//! - **Post:** hand the unit to the first waiter, or if there is none count it.
//!
//! So unlike with the course's semaphore, no task can take a unit away from one that has been woken for it.

use core::ffi::c_int;

use eos_core::base::trace::{self, Event};
use eos_core::base::{Call, TimedOut, Timeout, address};
use eos_core::scheduling::task::Task;
use eos_core::scheduling::wait::{self, Awaitable};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::sync::{self, UNIT};
use eos_hal::Critical;

use super::object::Primitive;
use super::time::{Timespec, with_deadline};
use super::{In, Out, Outcome, critical, or_errno};
use crate::in_use::{InUse, has_waiters};
use crate::libc::errno::{self, EAGAIN, EBUSY, EINVAL, EOVERFLOW};
use crate::object::Pointer;
use crate::tagged::object;

export!(sem_init, sem_destroy, sem_getvalue, sem_post, sem_wait, sem_trywait, sem_timedwait);

const VALUE_MAX: u32 = c_int::MAX as u32;

/// It has the fields of the course's semaphore.
#[repr(transparent)]
pub struct Semaphore {
    inner: sync::Semaphore,
}

object!(Semaphore: 0x15, "semaphore", inner.tag);

impl Primitive for Semaphore {
    #[cfg(feature = "trace")]
    fn offer(&self, cs: &Critical) -> u8 {
        (self.inner.count.get(cs) > 0).into()
    }
}

impl InUse for Semaphore {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, self)
    }
}

impl Semaphore {
    fn wait(&'static self, timeout: Timeout, call: Call) -> Result<(), TimedOut> {
        let mut cs = critical();
        if !self.inner.try_take(&cs) {
            cs = wait::until(self, cs, &UNIT, timeout.limit()?, call, |_, cs, task| {
                task.is_woken(cs) || self.inner.try_take(cs)
            })?;
        }
        trace::record(&cs, Event::Taken, address(self), UNIT.letter.into());
        Ok(())
    }

    fn post(&self) -> Outcome {
        let cs = critical();
        if self.inner.count.get(&cs) >= VALUE_MAX {
            return Err(EOVERFLOW);
        }
        trace::record(&cs, Event::Given, address(self), UNIT.letter.into());
        checked!(eos_check::choose_waiter(self.wait_queue()));
        match self.wait_queue().first(&cs) {
            Some(_) => wait::wake_first_and_reschedule(cs, self.wait_queue()),
            None => self.inner.count.update(&cs, |count| count + 1),
        }
        Ok(())
    }
}

impl Awaitable for Semaphore {
    fn wait_queue(&self) -> &WaitQueue {
        &self.inner.wait_queue
    }

    fn on_withdraw(&'static self, cs: &Critical, _: &'static Task, was_woken: bool) {
        if was_woken && wait::wake_next(cs, self.wait_queue()).is_none() {
            self.inner.count.update(cs, |count| count.saturating_add(1));
        }
    }
}

extern "C" fn sem_init(semaphore: Pointer<Semaphore>, _shared: c_int, value: u32) -> c_int {
    let call = call!(sem_init);
    if value > VALUE_MAX {
        return errno::fail(EINVAL);
    }
    semaphore.init(
        Semaphore { inner: sync::Semaphore::new(value, WaitOrder::Priority) },
        call,
        |_| (),
    );
    0
}

extern "C" fn sem_destroy(semaphore: Pointer<Semaphore>) -> c_int {
    semaphore.destroy(call!(sem_destroy));
    0
}

extern "C" fn sem_getvalue(semaphore: Pointer<Semaphore>, value: Out<c_int>) -> c_int {
    value.set(semaphore.open(call!(sem_getvalue)).inner.available().min(VALUE_MAX) as c_int);
    0
}

extern "C" fn sem_post(semaphore: Pointer<Semaphore>) -> c_int {
    let opened = semaphore.open_unseen(call!(sem_post));
    checked! {
        use eos_check::walk::{self, Usage};
        // Two posts commute, unless one of them may overflow.
        let usage = if opened.inner.available() < VALUE_MAX / 2 { Usage::Add } else { Usage::Write };
        walk::touch(semaphore.range(), usage, opened.offer(&critical()));
    }
    or_errno(opened.post())
}

extern "C" fn sem_wait(semaphore: Pointer<Semaphore>) -> c_int {
    checked!(super::object::need::<Semaphore>(semaphore.address(), 1));
    let call = call!(sem_wait);
    _ = semaphore.open(call).wait(Timeout::FOREVER, call);
    0
}

extern "C" fn sem_trywait(semaphore: Pointer<Semaphore>) -> c_int {
    let call = call!(sem_trywait);
    or_errno(semaphore.open(call).wait(Timeout::NO_WAIT, call).or(Err(EAGAIN)))
}

extern "C" fn sem_timedwait(semaphore: Pointer<Semaphore>, deadline: In<Timespec>) -> c_int {
    let call = call!(sem_timedwait);
    let acquire = |timeout| semaphore.open(call).wait(timeout, call).or(Err(EBUSY));
    or_errno(with_deadline(&deadline, acquire))
}
