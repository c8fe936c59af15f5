//! Read-write locks.
//!
//! - **To write:** wait until nobody holds the lock, and become its owner.
//! - **To read:** wait until no writer holds it, and count oneself in. A reader with a real-time policy
//!   that does not hold it yet also lets a waiting writer go first, unless that is less urgent.
//! - **Unlock:** wake a writer if the lock is now free, and every reader. They try again.

use core::ffi::c_int;
use core::ptr;

use eos_core::ground::call::Call;
use eos_core::ground::misuse::address;
use eos_core::ground::timeout::Timeout;
use eos_core::ground::trace::{self, Event};
use eos_core::scheduling::inheritance::Lock;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::{self, Task};
use eos_core::scheduling::wait::{self, Awaitable, Noun};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::walk::{self, Visitor};
use eos_core::sync::{self, MUTEX};
use eos_hal::{Critical, Guarded};
use eos_system::report::misuse;
use eos_system::thread::Thread;

use super::attributes::{Given, OfRwLock};
use super::local::{self, Local};
use super::mutex::is_callers;
use super::object::{Primitive, are_zero};
use super::time::{Timespec, with_deadline};
use super::{In, Outcome, critical, number, or_busy};
use crate::in_use::{InUse, has_waiters};
use crate::libc::errno::{EAGAIN, EBUSY, EDEADLK};
use crate::object::Pointer;
use crate::tagged::{Object, object};

export!(pthread_rwlock_init, pthread_rwlock_destroy, pthread_rwlock_unlock);
export!(pthread_rwlock_rdlock, pthread_rwlock_tryrdlock, pthread_rwlock_timedrdlock);
export!(pthread_rwlock_wrlock, pthread_rwlock_trywrlock, pthread_rwlock_timedwrlock);

const TO_READ: Noun = Noun { words: "a lock to read", ..MUTEX };
const TO_WRITE: Noun = Noun { words: "a lock to write", ..MUTEX };

#[repr(C)]
pub struct RwLock {
    /// Its owner is the writer. First, so that reports name the whole.
    writer: sync::Mutex,
    readers: Guarded<u32>,
    waiting_writers: WaitQueue,
    waiting_readers: WaitQueue,
}

/// The lock as its readers wait for it.
#[repr(transparent)]
struct ToRead(RwLock);

object!(RwLock: 0x12, "read-write lock", writer.tag);

impl Primitive for RwLock {
    fn from_initialiser(words: &[u32]) -> Option<Self> {
        are_zero(words).then(Self::new)
    }
}

impl InUse for RwLock {
    const PROBLEM: &str = sync::Mutex::PROBLEM;
    const WHEN_IN_USE: &str = "a read-write lock that is held or waited for";

    fn is_in_use(&self, cs: &Critical) -> bool {
        // The count alone may be what an earlier lock has left.
        let is_read = self.readers.get(cs) > 0
            && task::all(cs)
                .any(|it| local::read_locks(Thread::at(address(it))).surely_has(cs, address(self)));
        let is_awaited = has_waiters(cs, self) || has_waiters(cs, self.to_read());
        is_read || is_awaited || self.writer.is_in_use(cs)
    }
}

impl RwLock {
    fn new() -> Self {
        let [waiting_writers, waiting_readers] = [const { WaitQueue::new(WaitOrder::Priority) }; _];
        Self {
            writer: sync::Mutex::new(),
            readers: Guarded::new(0),
            waiting_writers,
            waiting_readers,
        }
    }

    fn to_read(&self) -> &ToRead {
        // SAFETY: it is a transparent wrapper.
        unsafe { &*ptr::from_ref(self).cast() }
    }

    fn write(&'static self, timeout: Timeout, call: Call) -> Outcome {
        let cs = &self.enter(call)?;
        let attempt = |it: &'static Self, cs: &Critical| {
            (it.readers.get(cs) == 0).then(|| it.writer.try_take(cs))?
        };
        wait::until(cs, self, &TO_WRITE, timeout, call, attempt).or(Err(EBUSY))
    }

    fn read(&'static self, timeout: Timeout, call: Call) -> Outcome {
        let cs = &self.enter(call)?;
        let own = local::read_locks(Thread::current());
        let defers = !own.may_have(cs, address(self))
            && Local::current().is_some_and(|it| it.schedule.get(cs).is_real_time());
        let attempt = |ToRead(it): &ToRead, cs: &Critical| {
            let priority = scheduler::current(cs).priority.get(cs);
            let rival = it.waiting_writers.first(cs).filter(|it| it.priority.get(cs) <= priority);
            (it.writer.lock.owner.get(cs).is_none() && !(defers && rival.is_some())).then_some(())
        };
        wait::until(cs, self.to_read(), &TO_READ, timeout, call, attempt).or(Err(EBUSY))?;
        self.readers.set(cs, self.readers.get(cs).checked_add(1).ok_or(EAGAIN)?);
        own.add(cs, address(self));
        trace::record(cs, Event::Taken, address(self), MUTEX.letter.into());
        Ok(())
    }

    fn enter(&'static self, call: Call) -> Result<Critical, c_int> {
        let cs = critical();
        self.writer.check_caller_is_task(&cs, call);
        if is_callers(&self.writer) { Err(EDEADLK) } else { Ok(cs) }
    }

    fn unlock(&'static self, call: Call) {
        let cs = critical();
        if is_callers(&self.writer) {
            self.writer.check_caller_is_owner(&cs, call);
            self.writer.free(&cs, scheduler::current(&cs));
        } else if local::read_locks(Thread::current()).remove(&cs, address(self))
            && self.readers.decrement_unless_zero(&cs)
        {
            trace::record(&cs, Event::Given, address(self), MUTEX.letter.into());
        } else {
            let problem = "is unlocked by a thread that does not hold it";
            misuse::undefined_for(call, Self::KIND, address(self), problem);
        }
        self.offer(&cs);
        scheduler::reschedule(cs);
    }

    fn offer(&'static self, cs: &Critical) {
        if self.writer.lock.owner.get(cs).is_none() {
            if self.readers.get(cs) == 0 {
                self.waiting_writers.wake_first(cs);
            }
            walk::through(cs, self.to_read());
        }
    }
}

impl Awaitable for RwLock {
    fn wait_queue(&self) -> &WaitQueue {
        &self.waiting_writers
    }

    fn joined(&'static self, cs: &Critical, waiter: &'static Task) {
        self.writer.lock.await_without_loan(cs, waiter);
    }

    /// Readers may have let it go first, or it may have been woken in another writer's place.
    fn deserted(&'static self, cs: &Critical, _: &'static Task, _: bool) {
        self.offer(cs);
    }

    fn lock(&self) -> Option<&Lock> {
        Some(&self.writer.lock)
    }
}

impl Awaitable for ToRead {
    fn wait_queue(&self) -> &WaitQueue {
        &self.0.waiting_readers
    }

    fn joined(&'static self, cs: &Critical, waiter: &'static Task) {
        self.0.joined(cs, waiter);
    }

    fn lock(&self) -> Option<&Lock> {
        self.0.lock()
    }
}

impl Visitor for ToRead {}

extern "C" fn pthread_rwlock_init(lock: Pointer<RwLock>, attributes: Given<OfRwLock>) -> c_int {
    let call = call!(pthread_rwlock_init);
    attributes.or_default(call);
    lock.init(RwLock::new(), call, |_| ());
    0
}

extern "C" fn pthread_rwlock_destroy(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_destroy);
    if lock.open(call).readers.get(&critical()) > 0 {
        let problem = "is destroyed while a thread holds it to read";
        misuse::undefined_for(call, RwLock::KIND, lock.address(), problem);
    }
    lock.destroy(call);
    0
}

extern "C" fn pthread_rwlock_rdlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_rdlock);
    number(lock.open(call).read(Timeout::Forever, call))
}

extern "C" fn pthread_rwlock_tryrdlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_tryrdlock);
    or_busy(lock.open(call).read(Timeout::NoWait, call))
}

extern "C" fn pthread_rwlock_timedrdlock(lock: Pointer<RwLock>, deadline: In<Timespec>) -> c_int {
    let call = call!(pthread_rwlock_timedrdlock);
    number(with_deadline(&deadline, |timeout| lock.open(call).read(timeout, call)))
}

extern "C" fn pthread_rwlock_wrlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_wrlock);
    number(lock.open(call).write(Timeout::Forever, call))
}

extern "C" fn pthread_rwlock_trywrlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_trywrlock);
    or_busy(lock.open(call).write(Timeout::NoWait, call))
}

extern "C" fn pthread_rwlock_timedwrlock(lock: Pointer<RwLock>, deadline: In<Timespec>) -> c_int {
    let call = call!(pthread_rwlock_timedwrlock);
    number(with_deadline(&deadline, |timeout| lock.open(call).write(timeout, call)))
}

extern "C" fn pthread_rwlock_unlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_unlock);
    lock.open(call).unlock(call);
    0
}
