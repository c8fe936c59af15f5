use core::cell::UnsafeCell;
use core::fmt;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use crate::{TimedOut, Timeout, WaitOrder, announce, waited};
use eos_core::base::call::Call;
use eos_core::sync;

/// Data that one task at a time may use. While more urgent tasks wait for it, its holder inherits
/// their priority. It is not recursive, and not for handlers.
///
/// ```no_run
/// # use eos::*;
/// static BALANCE: Mutex<u32> = Mutex::new(0);
///
/// *BALANCE.lock() += 10;
/// assert_eq!(*BALANCE.lock(), 10);
/// ```
pub struct Mutex<T> {
    mutex: sync::Mutex,
    data: UnsafeCell<T>,
}

// SAFETY: only the task that holds the mutex reaches the data.
unsafe impl<T: Send> Sync for Mutex<T> {}

impl<T> Mutex<T> {
    /// A free mutex around `data`.
    pub const fn new(data: T) -> Self {
        Self { mutex: sync::Mutex::new(), data: UnsafeCell::new(data) }
    }

    /// Locks it, waiting as long as it takes.
    #[inline]
    #[track_caller]
    pub fn lock(&'static self) -> MutexGuard<T> {
        waited(self.guard(Timeout::Forever, Call::from_rust(&"Mutex::lock")))
    }

    /// Locks it, unless it stays held for `timeout`.
    #[inline]
    #[track_caller]
    pub fn try_lock(&'static self, timeout: Timeout) -> Result<MutexGuard<T>, TimedOut> {
        self.guard(timeout, Call::from_rust(&"Mutex::try_lock"))
    }

    #[inline(always)]
    fn guard(&'static self, timeout: Timeout, call: Call) -> Result<MutexGuard<T>, TimedOut> {
        self.mutex.lock(timeout.for_kernel(), call)?;
        Ok(MutexGuard { locked: self, on_this_task: PhantomData })
    }
}

impl<T: Default> Default for Mutex<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

/// Leaves the data out, since only a task could lock it, and might have to wait.
impl<T> fmt::Debug for Mutex<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Mutex").finish_non_exhaustive()
    }
}

/// The data of a locked [`Mutex`]. Dropping it unlocks the mutex. It cannot leave its task.
#[must_use = "the mutex is unlocked as soon as the guard is dropped"]
pub struct MutexGuard<T: 'static> {
    locked: &'static Mutex<T>,
    on_this_task: PhantomData<*mut T>,
}

impl<T> Deref for MutexGuard<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this is the mutex's only guard.
        unsafe { &*self.locked.data.get() }
    }
}

impl<T> DerefMut for MutexGuard<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this is the mutex's only guard.
        unsafe { &mut *self.locked.data.get() }
    }
}

impl<T> Drop for MutexGuard<T> {
    #[inline]
    fn drop(&mut self) {
        self.locked.mutex.unlock(Call::from_rust(&"MutexGuard::drop"));
    }
}

impl<T: fmt::Debug> fmt::Debug for MutexGuard<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, formatter)
    }
}

impl<T: fmt::Display> fmt::Display for MutexGuard<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, formatter)
    }
}

/// Lets a task that holds a [`Mutex`] wait until another has changed its data.
///
/// A wait may also end for other reasons, so check the data in a loop.
///
/// ```no_run
/// # use eos::*;
/// static ITEMS: Mutex<u32> = Mutex::new(0);
/// static RESTOCKED: Condition = Condition::new(WaitOrder::Fifo);
/// static SUPPLIER: Task<4096> = Task::new();
///
/// SUPPLIER.spawn(Priority::LOWEST, || {
///     *ITEMS.lock() += 3;
///     RESTOCKED.notify();
/// });
///
/// let mut items = ITEMS.lock();
/// while *items == 0 {
///     RESTOCKED.wait(&mut items);
/// }
/// assert_eq!(*items, 3);
/// ```
pub struct Condition(sync::Condition);

impl Condition {
    /// A condition that wakes its waiters in `order`.
    pub const fn new(order: WaitOrder) -> Self {
        Self(sync::Condition::new(order))
    }

    /// Unlocks the mutex and waits for a notify, in one step. Locks it again before returning.
    #[track_caller]
    pub fn wait<T>(&'static self, guard: &mut MutexGuard<T>) {
        let call = Call::from_rust(&"Condition::wait");
        _ = self.0.wait_with_mutex(&guard.locked.mutex, Timeout::Forever.for_kernel(), call);
    }

    /// As [`wait`](Self::wait), but gives up after `timeout`. The mutex is held again either way.
    #[track_caller]
    pub fn try_wait<T>(
        &'static self,
        guard: &mut MutexGuard<T>,
        timeout: Timeout,
    ) -> Result<(), TimedOut> {
        let call = Call::from_rust(&"Condition::try_wait");
        self.0.wait_with_mutex(&guard.locked.mutex, timeout.for_kernel(), call)
    }

    /// Wakes one waiter, if there is one. Handlers may call this.
    #[track_caller]
    pub fn notify(&'static self) {
        announce(&"Condition::notify");
        self.0.notify();
    }

    /// Wakes every waiter. Handlers may call this.
    #[track_caller]
    pub fn broadcast(&'static self) {
        announce(&"Condition::broadcast");
        self.0.broadcast();
    }
}

impl Default for Condition {
    fn default() -> Self {
        Self::new(WaitOrder::Fifo)
    }
}

impl fmt::Debug for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Condition").finish_non_exhaustive()
    }
}
