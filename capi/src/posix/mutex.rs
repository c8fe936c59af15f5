//! Mutexes and spin locks.
//!
//! The kernel's mutex does the work, with priority inheritance only for `PTHREAD_PRIO_INHERIT`. This adds
//! the recursive and the error-checking kind.
//!
//! On one core nothing can free a lock while its caller spins, so a spin lock is a plain mutex.

use core::ffi::c_int;

use eos_core::base::call::Call;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::{self, scheduler};
use eos_core::sync;
use eos_hal::{Critical, Guarded};

use super::attributes::{ERRORCHECK, Given, KINDS, NORMAL, OfMutex, RECURSIVE, Values};
#[cfg(feature = "trace")]
use super::object;
use super::object::{Primitive, are_zero};
use super::time::{Timespec, with_deadline};
use super::{In, Outcome, critical, number, or_busy};
use crate::in_use::InUse;
use crate::libc::errno::{EAGAIN, EBUSY, EDEADLK, EPERM, ETIMEDOUT};
use crate::object::Pointer;
use crate::tagged::object;

export!(pthread_mutex_init, pthread_mutex_destroy, pthread_mutex_unlock);
export!(pthread_mutex_lock, pthread_mutex_trylock, pthread_mutex_timedlock);
export!(pthread_spin_init, pthread_spin_destroy);
export!(pthread_spin_lock, pthread_spin_trylock, pthread_spin_unlock);

#[repr(C)]
pub struct Mutex {
    /// First, so that reports name the whole.
    inner: sync::Mutex,
    /// How many more times than once its owner has locked it.
    depth: Guarded<u32>,
    /// Last, and all that a static initialiser sets.
    pub kind: c_int,
}

object!(Mutex: 0x10, "mutex", inner.tag);

impl Primitive for Mutex {
    fn from_initialiser(words: &[u32]) -> Option<Self> {
        let (&kind, rest) = words.split_last()?;
        let kind = kind as c_int;
        (are_zero(rest) && KINDS.contains(&kind))
            .then(|| Self::new(OfMutex { kind, ..OfMutex::DEFAULT }))
    }

    #[cfg(feature = "trace")]
    fn offer(&self, cs: &Critical) -> u8 {
        self.inner.lock.owner.get(cs).is_none().into()
    }
}

impl InUse for Mutex {
    const PROBLEM: &str = sync::Mutex::PROBLEM;
    const WHEN_IN_USE: &str = sync::Mutex::WHEN_IN_USE;

    fn is_in_use(&self, cs: &Critical) -> bool {
        self.inner.is_in_use(cs)
    }
}

/// Whether the running task is the owner.
pub fn is_callers(mutex: &sync::Mutex) -> bool {
    let cs = &critical();
    mutex.lock.owner.is(cs, scheduler::current(cs))
}

/// Tells a walk that the next call locks this mutex. One that the caller holds is no reason to put that off.
#[cfg(feature = "trace")]
fn will_lock(mutex: &Pointer<Mutex>) {
    if !object::existing::<Mutex>(mutex.address()).is_some_and(|it| is_callers(&it.inner)) {
        object::need::<Mutex>(mutex.address(), 1);
    }
}

impl Mutex {
    fn new(OfMutex { kind, inherits, .. }: OfMutex) -> Self {
        Self { inner: sync::Mutex::with_inheritance(inherits != 0), depth: Guarded::new(0), kind }
    }

    /// Locks it as its kind says. A caller that gives up is told `EBUSY`.
    fn acquire(&'static self, timeout: Timeout, call: Call) -> Outcome {
        if self.kind == NORMAL || !is_callers(&self.inner) {
            return self.inner.lock(timeout, call).or(Err(EBUSY));
        }
        if self.kind == ERRORCHECK {
            return Err(EDEADLK);
        }
        let cs = &critical();
        self.depth.set(cs, self.depth.get(cs).checked_add(1).ok_or(EAGAIN)?);
        Ok(())
    }

    fn release(&'static self, call: Call) -> Outcome {
        self.check_owner()?;
        if self.kind == RECURSIVE && self.depth.decrement_unless_zero(&critical()) {
            return Ok(());
        }
        checked!(eos_check::choose_waiter(scheduling::wait::Awaitable::wait_queue(&self.inner)));
        self.inner.unlock(call);
        Ok(())
    }

    /// For a normal mutex the kernel checks that, and reports.
    fn check_owner(&self) -> Outcome {
        if self.kind == NORMAL || is_callers(&self.inner) { Ok(()) } else { Err(EPERM) }
    }

    /// Unlocks it altogether while the caller waits for `condition`.
    pub fn wait_for(
        &'static self,
        condition: &'static sync::Condition,
        timeout: Timeout,
        call: Call,
    ) -> Outcome {
        if timeout == Timeout::NO_WAIT {
            // Even so, or a loop around the wait would keep the mutex from all others.
            return self.unlock_while(call, scheduling::yield_now).and(Err(ETIMEDOUT));
        }
        self.check_owner()?;
        let depth = self.depth.replace(&critical(), 0);
        checked!(object::need::<Self>(eos_core::base::address(self), 1));
        let outcome = condition.wait_with_mutex(&self.inner, timeout, call);
        self.depth.set(&critical(), depth);
        outcome.or(Err(ETIMEDOUT))
    }

    /// Unlocks it altogether, does `action`, and locks it again.
    pub fn unlock_while(&'static self, call: Call, action: fn()) -> Outcome {
        self.check_owner()?;
        let depth = self.depth.replace(&critical(), 0);
        self.release(call)?;
        action();
        checked!(object::need::<Self>(eos_core::base::address(self), 1));
        _ = self.inner.lock(Timeout::FOREVER, call.announce());
        self.depth.set(&critical(), depth);
        Ok(())
    }
}

extern "C" fn pthread_mutex_init(mutex: Pointer<Mutex>, attributes: Given<OfMutex>) -> c_int {
    let call = call!(pthread_mutex_init);
    mutex.init(Mutex::new(attributes.or_default(call)), call, |_| ());
    0
}

extern "C" fn pthread_mutex_destroy(mutex: Pointer<Mutex>) -> c_int {
    mutex.destroy(call!(pthread_mutex_destroy));
    0
}

extern "C" fn pthread_mutex_lock(mutex: Pointer<Mutex>) -> c_int {
    checked!(will_lock(&mutex));
    let call = call!(pthread_mutex_lock);
    number(mutex.open(call).acquire(Timeout::FOREVER, call))
}

extern "C" fn pthread_mutex_trylock(mutex: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_mutex_trylock);
    or_busy(mutex.open(call).acquire(Timeout::NO_WAIT, call))
}

extern "C" fn pthread_mutex_timedlock(mutex: Pointer<Mutex>, deadline: In<Timespec>) -> c_int {
    let call = call!(pthread_mutex_timedlock);
    number(with_deadline(&deadline, |timeout| mutex.open(call).acquire(timeout, call)))
}

extern "C" fn pthread_mutex_unlock(mutex: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_mutex_unlock);
    number(mutex.open(call).release(call))
}

extern "C" fn pthread_spin_init(lock: Pointer<Mutex>, _shared: c_int) -> c_int {
    lock.init(Mutex::new(OfMutex::DEFAULT), call!(pthread_spin_init), |_| ());
    0
}

extern "C" fn pthread_spin_destroy(lock: Pointer<Mutex>) -> c_int {
    lock.destroy(call!(pthread_spin_destroy));
    0
}

extern "C" fn pthread_spin_lock(lock: Pointer<Mutex>) -> c_int {
    checked!(will_lock(&lock));
    let call = call!(pthread_spin_lock);
    number(lock.open(call).acquire(Timeout::FOREVER, call))
}

extern "C" fn pthread_spin_trylock(lock: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_spin_trylock);
    number(lock.open(call).acquire(Timeout::NO_WAIT, call))
}

extern "C" fn pthread_spin_unlock(lock: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_spin_unlock);
    number(lock.open(call).release(call))
}
