//! Mutexes and spin locks.
//!
//! The kernel's mutex keeps the owner. With `PTHREAD_PRIO_INHERIT` it does the rest too. Otherwise the
//! waiters stand in a queue of their own, from where they lend no priority.
//!
//! On one core nothing can free a lock while its caller spins, so a spin lock is a plain mutex.

use core::ffi::c_int;
use core::ptr;

use eos_core::ground::call::Call;
use eos_core::ground::timeout::{TimedOut, Timeout};
use eos_core::scheduling::inheritance::Lock;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::wait::{self, Awaitable};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::sync::{self, MUTEX};
use eos_hal::{Critical, Guarded};

use super::attributes::{ERRORCHECK, Given, KINDS, NORMAL, OfMutex, RECURSIVE, Values};
use super::object::{Primitive, are_zero};
use super::time::{Timespec, with_deadline};
use super::{In, Outcome, critical, number, or_busy};
use crate::in_use::{InUse, has_waiters};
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
    waiters: WaitQueue,
    /// How many more times than once its owner has locked it.
    depth: Guarded<u32>,
    inherits: bool,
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
}

impl InUse for Mutex {
    const PROBLEM: &str = sync::Mutex::PROBLEM;
    const WHEN_IN_USE: &str = sync::Mutex::WHEN_IN_USE;

    fn is_in_use(&self, cs: &Critical) -> bool {
        self.inner.is_in_use(cs) || has_waiters(cs, self)
    }
}

/// Whether the running task is the owner.
pub fn is_callers(mutex: &sync::Mutex) -> bool {
    let cs = &critical();
    mutex.lock.owner.get(cs).is_some_and(|owner| ptr::eq(owner, scheduler::current(cs)))
}

impl Mutex {
    fn new(OfMutex { kind, inherits, .. }: OfMutex) -> Self {
        let (waiters, depth) = (WaitQueue::new(WaitOrder::Priority), Guarded::new(0));
        Self { inner: sync::Mutex::new(), waiters, depth, inherits: inherits != 0, kind }
    }

    /// Locks it as its kind says. A caller that gives up is told `EBUSY`.
    fn acquire(&'static self, timeout: Timeout, call: Call) -> Outcome {
        if self.kind == NORMAL || !is_callers(&self.inner) {
            return self.take(timeout, call).or(Err(EBUSY));
        }
        if self.kind == ERRORCHECK {
            return Err(EDEADLK);
        }
        let cs = &critical();
        self.depth.set(cs, self.depth.get(cs).checked_add(1).ok_or(EAGAIN)?);
        Ok(())
    }

    fn take(&'static self, timeout: Timeout, call: Call) -> Result<(), TimedOut> {
        if self.inherits {
            return self.inner.lock(timeout, call);
        }
        let cs = &critical();
        self.inner.check_caller_is_task(cs, call);
        wait::until(cs, self, &MUTEX, timeout, call, |it, cs| it.inner.try_take(cs))
    }

    fn release(&'static self, call: Call) -> Outcome {
        self.check_owner()?;
        if self.kind == RECURSIVE && self.depth.decrement_unless_zero(&critical()) {
            return Ok(());
        }
        if self.inherits {
            self.inner.unlock(call);
        } else {
            let cs = critical();
            self.inner.check_caller_is_owner(&cs, call);
            self.inner.free(&cs, scheduler::current(&cs));
            self.waiters.wake_one(cs);
        }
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
        self.check_owner()?;
        let depth = self.depth.replace(&critical(), 0);
        let outcome = if timeout == Timeout::Ticks(0) {
            // Even so, or a loop around the wait would keep the mutex from all others.
            self.release(call)?;
            super::schedule::give_way();
            self.take(Timeout::Forever, call).and(Err(TimedOut))
        } else if self.inherits {
            condition.wait_with_mutex(&self.inner, timeout, call)
        } else {
            let cs = critical();
            self.inner.check_caller_is_owner(&cs, call);
            let owner = scheduler::current(&cs);
            let outcome = condition.wait(&cs, timeout, call, move |cs| {
                self.inner.free(cs, owner);
                self.waiters.wake_first(cs);
            });
            drop(cs);
            self.take(Timeout::Forever, call).and(outcome.flatten())
        };
        self.depth.set(&critical(), depth);
        outcome.or(Err(ETIMEDOUT))
    }
}

impl Awaitable for Mutex {
    fn wait_queue(&self) -> &WaitQueue {
        &self.waiters
    }

    fn joined(&'static self, cs: &Critical, waiter: &'static Task) {
        self.inner.lock.await_without_loan(cs, waiter);
    }

    fn deserted(&'static self, cs: &Critical, _: &'static Task, woken: bool) {
        if woken && self.inner.lock.owner.get(cs).is_none() {
            self.waiters.wake_first(cs);
        }
    }

    fn lock(&self) -> Option<&Lock> {
        Some(&self.inner.lock)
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
    let call = call!(pthread_mutex_lock);
    number(mutex.open(call).acquire(Timeout::Forever, call))
}

extern "C" fn pthread_mutex_trylock(mutex: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_mutex_trylock);
    or_busy(mutex.open(call).acquire(Timeout::NoWait, call))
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
    let call = call!(pthread_spin_lock);
    number(lock.open(call).acquire(Timeout::Forever, call))
}

extern "C" fn pthread_spin_trylock(lock: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_spin_trylock);
    number(lock.open(call).acquire(Timeout::NoWait, call))
}

extern "C" fn pthread_spin_unlock(lock: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_spin_unlock);
    number(lock.open(call).release(call))
}
