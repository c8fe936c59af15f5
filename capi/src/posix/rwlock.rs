//! Read-write locks.
//!
//! - **To write:** wait until nobody holds the lock, and become its owner.
//! - **To read:** wait until no writer holds it, and count oneself in. A reader with a real-time policy
//!   that does not hold it yet also lets a waiting writer go first, unless that is less urgent.
//! - **Unlock:** hand the lock to the waiting readers that need not let a writer go first. If there are none
//!   and it is free, hand it to the first writer. So nobody comes in between a waiter's wake-up and its turn.

use core::ffi::c_int;
use core::ptr;

use eos_core::base::call::Call;
use eos_core::base::misuse::address;
use eos_core::base::timeout::Timeout;
use eos_core::base::trace::{self, Event};
use eos_core::scheduling::inheritance::Lock;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::{self, Task};
use eos_core::scheduling::wait::{self, Awaitable, Reason};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::{deferred, wake_all};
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

const TO_READ: Reason = Reason { words: "a lock to read", ..MUTEX };
const TO_WRITE: Reason = Reason { words: "a lock to write", ..MUTEX };

/// The mode of a reader that lets equally urgent writers go first.
const YIELDS_TO_WRITERS: u8 = 1;

/// What the trace calls a lock that is held for reading.
const FOR_READING: usize = MUTEX.letter as usize | trace::SHARED;

#[repr(C)]
pub struct RwLock {
    /// Its owner is the writer, and its waiters want to write. First, so that reports name the whole.
    writer: sync::Mutex,
    readers: Guarded<u32>,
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

    /// 1 is enough for a reader, and 2 for a writer.
    #[cfg(feature = "trace")]
    fn offer(&self, cs: &Critical) -> u8 {
        self.writer.lock.owner.get(cs).map_or(1 + u8::from(self.readers.get(cs) == 0), |_| 0)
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
        is_read || has_waiters(cs, self.to_read()) || self.writer.is_in_use(cs)
    }
}

/// Tells a walk what the next call needs of this lock, unless the caller is its writer and gets an error.
#[cfg(feature = "trace")]
fn will_lock(lock: &Pointer<RwLock>, need: u8) {
    use super::object;

    if !object::existing::<RwLock>(lock.address()).is_some_and(|it| is_callers(&it.writer)) {
        object::need::<RwLock>(lock.address(), need);
    }
}

impl RwLock {
    fn new() -> Self {
        let (writer, readers) = (sync::Mutex::with_inheritance(false), Guarded::new(0));
        Self { writer, readers, waiting_readers: WaitQueue::new(WaitOrder::Priority) }
    }

    fn to_read(&self) -> &ToRead {
        // SAFETY: it is a transparent wrapper.
        unsafe { &*ptr::from_ref(self).cast() }
    }

    fn write(&'static self, timeout: Timeout, call: Call) -> Outcome {
        let mut cs = self.enter(call)?;
        if !self.try_write(&cs, scheduler::current(&cs)) {
            let attempt = |_: &_, cs: &Critical, task: &'static Task| {
                task.is_woken(cs) || self.try_write(cs, task)
            };
            cs = wait::until(self, cs, &TO_WRITE, timeout.limit().or(Err(EBUSY))?, call, attempt)
                .or(Err(EBUSY))?;
        }
        trace::record(&cs, Event::Taken, address(self), MUTEX.letter.into());
        Ok(())
    }

    fn try_write(&'static self, cs: &Critical, writer: &'static Task) -> bool {
        self.readers.get(cs) == 0 && self.writer.try_take(cs, writer)
    }

    fn read(&'static self, timeout: Timeout, call: Call) -> Outcome {
        let mut cs = self.enter(call)?;
        if self.readers.get(&cs) >= c_int::MAX as u32 {
            return Err(EAGAIN);
        }
        let (task, own) = (scheduler::current(&cs), local::read_locks(Thread::current()));
        let yields = !own.may_have(&cs, address(self))
            && Local::current().is_some_and(|it| it.schedule.get(&cs).is_real_time());
        task.wait.mode.set(&cs, if yields { YIELDS_TO_WRITERS } else { 0 });
        if !self.try_read(&cs, task) {
            let attempt =
                |_: &_, cs: &Critical, task: &Task| task.is_woken(cs) || self.try_read(cs, task);
            cs = wait::until(
                self.to_read(),
                cs,
                &TO_READ,
                timeout.limit().or(Err(EBUSY))?,
                call,
                attempt,
            )
            .or(Err(EBUSY))?;
        }
        own.add(&cs, address(self));
        let pass_over =
            |writer: &&Task| writer.wait.times_passed_over.update(&cs, |it| it.saturating_add(1));
        self.wait_queue().first(&cs).inspect(pass_over);
        trace::record(&cs, Event::Taken, address(self), FOR_READING);
        Ok(())
    }

    /// Counts `reader` in, if it may read now.
    fn try_read(&self, cs: &Critical, reader: &Task) -> bool {
        let yields = reader.wait.mode.get(cs) == YIELDS_TO_WRITERS;
        let goes_first = |writer: &Task| {
            let (writer, reader) = (writer.priority.get(cs), reader.priority.get(cs));
            yields && writer <= reader
        };
        let may_read = self.writer.lock.owner.get(cs).is_none()
            && !self.wait_queue().first(cs).is_some_and(goes_first);
        self.readers.update(cs, |readers| readers + u32::from(may_read));
        may_read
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
            trace::record(&cs, Event::Given, address(self), FOR_READING);
        } else {
            let problem = "is unlocked by a thread that does not hold it";
            misuse::undefined_for(call, Self::KIND, address(self), problem);
        }
        self.hand_over(&cs);
        scheduler::reschedule(cs);
    }

    /// The lock has been unlocked, or a waiter has left. No task runs before the deferred work is done.
    fn hand_over(&'static self, cs: &Critical) {
        let urgency = |queue: &WaitQueue| queue.first(cs).map(|task| task.priority.get(cs));
        let (reader, writer) = (urgency(&self.waiting_readers), urgency(self.wait_queue()));
        let is_writer_more_urgent =
            writer.is_some_and(|writer| reader.is_none_or(|reader| writer < reader));
        if reader.is_some() && !(is_writer_more_urgent && self.readers.get(cs) == 0) {
            wake_all(cs, self.to_read());
        }
        if writer.is_some() {
            deferred::now_or_defer(cs, move |cs| {
                if self.readers.get(cs) == 0 && self.writer.lock.owner.get(cs).is_none() {
                    self.writer.hand_over(cs);
                }
            });
        }
    }
}

impl Awaitable for RwLock {
    fn wait_queue(&self) -> &WaitQueue {
        self.writer.wait_queue()
    }

    fn on_block(&'static self, cs: &Critical, waiter: &'static Task) {
        self.writer.lock.on_block(cs, waiter);
    }

    /// It may have been handed the lock, or readers may have let it go first.
    fn on_withdraw(&'static self, cs: &Critical, waiter: &'static Task, was_woken: bool) {
        if was_woken {
            self.writer.lock.clear_owner(cs, waiter);
        }
        self.hand_over(cs);
    }

    fn lock(&self) -> Option<&Lock> {
        Some(&self.writer.lock)
    }
}

impl Awaitable for ToRead {
    fn wait_queue(&self) -> &WaitQueue {
        &self.0.waiting_readers
    }

    fn on_block(&'static self, cs: &Critical, waiter: &'static Task) {
        self.0.on_block(cs, waiter);
    }

    fn on_wake_all(&'static self, cs: &Critical, reader: &'static Task) -> bool {
        if self.0.try_read(cs, reader) {
            wait::wake(cs, self.wait_queue(), reader);
        }
        true
    }

    fn on_withdraw(&'static self, cs: &Critical, _: &'static Task, was_woken: bool) {
        if was_woken {
            self.0.readers.update(cs, |readers| readers - 1);
            self.0.hand_over(cs);
        }
    }

    fn lock(&self) -> Option<&Lock> {
        self.0.lock()
    }
}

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
    checked!(will_lock(&lock, 1));
    let call = call!(pthread_rwlock_rdlock);
    number(lock.open(call).read(Timeout::FOREVER, call))
}

extern "C" fn pthread_rwlock_tryrdlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_tryrdlock);
    or_busy(lock.open(call).read(Timeout::NO_WAIT, call))
}

extern "C" fn pthread_rwlock_timedrdlock(lock: Pointer<RwLock>, deadline: In<Timespec>) -> c_int {
    let call = call!(pthread_rwlock_timedrdlock);
    number(with_deadline(&deadline, |timeout| lock.open(call).read(timeout, call)))
}

extern "C" fn pthread_rwlock_wrlock(lock: Pointer<RwLock>) -> c_int {
    checked!(will_lock(&lock, 2));
    let call = call!(pthread_rwlock_wrlock);
    number(lock.open(call).write(Timeout::FOREVER, call))
}

extern "C" fn pthread_rwlock_trywrlock(lock: Pointer<RwLock>) -> c_int {
    let call = call!(pthread_rwlock_trywrlock);
    or_busy(lock.open(call).write(Timeout::NO_WAIT, call))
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
