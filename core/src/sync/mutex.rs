//! Mutexes: locks that know their owner, so that waiters can lend it their priority.
//!
//! - **Lock:** if it is free, become its owner. Otherwise lend the owner one's priority, and wait.
//! - **Unlock:** free it, give back what was lent, and wake the most urgent waiter. That tries again,
//!   as a semaphore's does.
//!
//! How a loan passes from task to task is in [`inheritance`].

use eos_hal::interrupt;

use crate::ground::{
    Caller, Critical, Limit, Misuse, Tag, TimedOut, address, critical, misuse, trace,
};
use crate::scheduling::inheritance::Lock;
use crate::scheduling::{Awaitable, Noun, Task, WaitQueue, inheritance, scheduler, wait};

/// What its waiters wait for.
pub const MUTEX: Noun = Noun { words: "a mutex", letter: b'm', offset: 0 };

/// A mutex with priority inheritance. It is not recursive.
#[repr(C)]
pub struct Mutex {
    /// Its owner and its waiters. First, so that reports of the lock name the mutex.
    pub lock: Lock,
    /// Set up by the C front.
    pub tag: Tag,
}

impl Mutex {
    /// A mutex that is free.
    pub const fn new() -> Self {
        Self { lock: Lock::new(), tag: Tag::blank() }
    }

    /// Makes the caller the owner, or gives up when `timeout` has passed.
    #[inline(always)]
    pub fn lock(&'static self, timeout: impl Limit, call: impl Caller) -> Result<(), TimedOut> {
        let cs = critical();
        self.check_caller_is_task(&cs, call);
        wait::until(&cs, self, &MUTEX, timeout, call, Self::try_take)?;
        self.lock.settle_loans(cs);
        Ok(())
    }

    /// Frees the mutex, which the caller must hold, and runs whichever task is then most urgent.
    #[inline(always)]
    pub fn unlock(&'static self, call: impl Caller) {
        let cs = critical();
        self.check_caller_is_owner(&cs, call);
        self.free(&cs, scheduler::current(&cs));
        self.lock.settle_loans(cs);
    }

    /// Makes the running task the owner, if there is none.
    #[inline(always)]
    pub fn try_take(&'static self, cs: &Critical) -> Option<()> {
        self.lock.owner.get(cs).is_none().then(|| {
            self.lock.take(cs);
            trace::record(cs, trace::Event::Taken, address(self), MUTEX.letter.into());
        })
    }

    /// Frees it, once its owner has been [checked](Self::check_caller_is_owner). Wakes nobody.
    pub fn free(&self, cs: &Critical, owner: &Task) {
        self.lock.free(cs, owner);
        trace::record(cs, trace::Event::Given, address(self), MUTEX.letter.into());
    }

    /// Reports a handler.
    #[inline(always)]
    pub fn check_caller_is_task(&'static self, cs: &Critical, call: impl Caller) {
        if interrupt::in_handler(cs) {
            misuse::report(call, move || Misuse::LockInHandler { lock: address(self) });
        }
    }

    /// Reports any other caller.
    #[inline(always)]
    pub fn check_caller_is_owner(&'static self, cs: &Critical, call: impl Caller) {
        self.check_caller_is_task(cs, call);
        if !self.lock.bring_to_hand(cs) {
            let (lock, owner) = (address(self), self.lock.owner.get(cs).map(address));
            misuse::report(call, move || Misuse::LockNotHeld { lock, owner });
        }
    }
}

impl Awaitable for Mutex {
    fn wait_queue(&self) -> &WaitQueue {
        &self.lock.wait_queue
    }

    fn joined(&'static self, cs: &Critical, waiter: &'static Task) {
        self.lock.lend(cs, waiter);
    }

    /// A waiter that leaves takes its loan with it, or passes its wake on to the next.
    fn deserted(&'static self, cs: &Critical, _: &'static Task, woken: bool) {
        match self.lock.owner.get(cs) {
            Some(owner) if !woken => inheritance::review_soon(cs, owner),
            None if woken => self.lock.offer(cs),
            _ => {}
        }
    }

    fn lock(&self) -> Option<&Lock> {
        Some(&self.lock)
    }
}
