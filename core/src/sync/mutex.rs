//! Mutexes: locks that know their owner, so that it can inherit the priority of their waiters.
//!
//! - **Lock:** if it is free, become its owner. Otherwise wait, and let the owner inherit one's priority.
//! - **Unlock:** give up what was inherited, and hand the mutex to the most urgent waiter, if any. So
//!   a task that locks again at once goes behind the waiters, unless it is more urgent.
//! - Until that waiter runs, it is only the *pending* owner. A more urgent task that calls `lock` takes the mutex
//!   from it, and need not wait for a critical section that has not begun. The waiter gets its old place back.
//!
//! How a priority passes from task to task is in [`inheritance`].

use eos_hal::interrupt;

use crate::base::{
    Call, Caller, Critical, Misuse, Tag, TimedOut, Timeout, address, critical, misuse, trace,
};
use crate::scheduling::inheritance::Lock;
use crate::scheduling::{Awaitable, Reason, Task, WaitQueue, inheritance, scheduler, wait};

/// What its waiters wait for.
pub const MUTEX: Reason = Reason { words: "a mutex", letter: b'm', offset: 0 };

/// A mutex. It is not recursive.
#[repr(C)]
pub struct Mutex {
    /// Its owner and its waiters. First, so that reports of the lock name the mutex.
    pub lock: Lock,
    /// Set up by the C front.
    pub tag: Tag,
}

impl Mutex {
    /// A mutex that is free, and has priority inheritance.
    pub const fn new() -> Self {
        Self::with_inheritance(true)
    }

    /// A mutex that is free. POSIX's do without inheritance, unless they ask for it.
    pub const fn with_inheritance(inherits: bool) -> Self {
        Self { lock: Lock::new(inherits), tag: Tag::blank() }
    }

    /// Makes the caller the owner, or gives up when `timeout` has passed.
    #[inline(always)]
    pub fn lock(&'static self, timeout: Timeout, call: impl Caller) -> Result<(), TimedOut> {
        let cs = critical();
        self.check_caller_is_task(&cs, call);
        if self.try_take(&cs, scheduler::current(&cs)) {
            self.trace_taken(&cs);
            return Ok(());
        }
        core::hint::cold_path();
        if let Some(owner) = self.less_urgent_pending_owner(&cs) {
            self.take_from(cs, owner);
            return Ok(());
        }
        wait::until(self, cs, &MUTEX, timeout.limit()?, call.call(), Self::attempt)
            .map(|cs| self.trace_taken(&cs))
    }

    /// A wake-up means that the mutex has been handed over.
    fn attempt(&'static self, cs: &Critical, task: &'static Task) -> bool {
        task.is_woken(cs) || self.try_take(cs, task)
    }

    fn trace_taken(&self, cs: &Critical) {
        trace::record(cs, trace::Event::Taken, address(self), MUTEX.letter.into());
    }

    /// Frees the mutex, which the caller must hold, and runs whichever task is then most urgent.
    #[inline(always)]
    pub fn unlock(&'static self, call: impl Caller) {
        let cs = critical();
        // Mostly a task unlocks what it locked last, nobody waits, and there is no more to do.
        let task = scheduler::current(&cs);
        if interrupt::in_handler(&cs)
            || !task.held.is(&cs, &self.lock)
            || self.wait_queue().first(&cs).is_some()
        {
            core::hint::cold_path();
            return self.unlock_in_general(cs, call.call());
        }
        self.free(&cs, task);
    }

    #[inline(never)]
    fn unlock_in_general(&'static self, cs: Critical, call: Call) {
        self.check_caller_is_owner(&cs, call);
        inheritance::flush_changes(&cs);
        self.free(&cs, scheduler::current(&cs));
        self.pass_on(&cs, scheduler::current(&cs));
        scheduler::reschedule(cs);
    }

    /// Makes `task` the owner, if there is none. A free mutex has no waiters, so this overtakes nobody.
    pub fn try_take(&'static self, cs: &Critical, task: &'static Task) -> bool {
        let is_free = self.lock.owner.get(cs).is_none();
        if is_free {
            self.lock.set_owner(cs, task);
        }
        is_free
    }

    /// The owner, if it is pending and less urgent than the caller.
    #[inline(always)]
    fn less_urgent_pending_owner(&self, cs: &Critical) -> Option<&'static Task> {
        let owner = self.lock.owner.get(cs).filter(|owner| self.lock.is_pending_for(cs, owner))?;
        (scheduler::current(cs).priority.get(cs) < owner.priority.get(cs)).then_some(owner)
    }

    /// The caller is more urgent than any waiter, so it inherits nothing. It runs, so no cycle closes.
    #[inline(never)]
    fn take_from(&'static self, cs: Critical, pending_owner: &'static Task) {
        self.lock.clear_owner(&cs, pending_owner);
        self.lock.set_owner(&cs, scheduler::current(&cs));
        self.trace_taken(&cs);
        wait::undo_wake(&cs, self, pending_owner);
        inheritance::disinherit(&cs, pending_owner);
        scheduler::reschedule(cs);
    }

    /// The second half of an unlock by `owner`, which has [freed](Self::free) the mutex.
    pub(super) fn pass_on(&'static self, cs: &Critical, owner: &'static Task) {
        if self.wait_queue().first(cs).is_some() {
            // In this order the waiter finds its level empty, which is the quicker case.
            inheritance::disinherit(cs, owner);
            self.hand_over(cs);
        }
    }

    /// Takes it from its `owner`, and wakes nobody.
    pub fn free(&'static self, cs: &Critical, owner: &Task) {
        self.lock.clear_owner(cs, owner);
        trace::record(cs, trace::Event::Given, address(self), MUTEX.letter.into());
    }

    /// Gives a free mutex to its first waiter, if any. That is the most urgent, so it has nothing to inherit.
    pub fn hand_over(&'static self, cs: &Critical) {
        if let Some(waiter) = wait::wake_first(cs, self.wait_queue()) {
            self.lock.set_owner(cs, waiter);
        }
    }

    /// Reports a handler.
    #[inline(always)]
    pub fn check_caller_is_task(&'static self, cs: &Critical, call: impl Caller) {
        if interrupt::in_handler(cs) {
            misuse::report(call, move || Misuse::LockInHandler { lock: address(self) });
        }
    }

    /// Reports any other caller, and prepares the mutex to be [freed](Self::free). May let interrupts in.
    #[inline(always)]
    pub fn check_caller_is_owner(&'static self, cs: &Critical, call: impl Caller) {
        self.check_caller_is_task(cs, call);
        if !scheduler::current(cs).held.is(cs, &self.lock) && !self.lock.move_to_front(cs) {
            let (lock, owner) = (address(self), self.lock.owner.get(cs).map(address));
            misuse::report(call, move || Misuse::LockNotHeld { lock, owner });
        }
    }
}

impl Awaitable for Mutex {
    fn wait_queue(&self) -> &WaitQueue {
        &self.lock.wait_queue
    }

    fn on_block(&'static self, cs: &Critical, waiter: &'static Task) {
        self.lock.on_block(cs, waiter);
    }

    /// A pending owner passes the mutex on. Any other waiter takes its priority away from the owner.
    fn on_withdraw(&'static self, cs: &Critical, waiter: &'static Task, was_woken: bool) {
        if !was_woken {
            return self.lock.on_withdraw(cs);
        }
        inheritance::flush_changes(cs);
        self.lock.clear_owner(cs, waiter);
        self.hand_over(cs);
        if waiter.state.get(cs).is_live() {
            inheritance::disinherit(cs, waiter);
        }
    }

    fn lock(&self) -> Option<&Lock> {
        Some(&self.lock)
    }
}
