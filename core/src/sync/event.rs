//! Event flags.
//!
//! Unlike a unit of a semaphore, flags are handed over: the call that sets them matches each waiter,
//! most urgent first, and clears what that one asked to have cleared. So a waiter sees flags that are
//! cleared again at once, and a flag that is set again after the wake survives.

use crate::base::{
    Call, Critical, Guarded, Misuse, Tag, TimedOut, Timeout, address, critical, misuse,
};
use crate::scheduling::{
    Awaitable, Reason, Task, WaitOrder, WaitQueue, deferred, scheduler, wait, wake_all,
};

const FLAGS: Reason = Reason { words: "event flags", letter: b'e', offset: 0 };

/// Which of the flags in a mask end a wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Match {
    /// Any one of them.
    Any,
    /// All of them together.
    All,
}

// The bits of a wait's mode.
const ALL: u8 = 1;
const CLEAR: u8 = 2;
/// The wait's flags are no longer its mask, but those that the task has been handed.
const SERVED: u8 = 4;

/// Thirty-two flags that tasks can wait for.
#[repr(C)]
pub struct Event {
    wait_queue: WaitQueue,
    /// Set up by the C front.
    pub tag: Tag,
    /// The flags that are set.
    pub flags: Guarded<u32>,
    /// Every flag that a waiter wants, and perhaps others.
    wanted: Guarded<u32>,
    /// The flags that are being handed out.
    offered: Guarded<u32>,
}

impl Event {
    /// An event with every flag clear.
    pub const fn new() -> Self {
        let [flags, wanted, offered] = [const { Guarded::new(0) }; _];
        let wait_queue = WaitQueue::new(WaitOrder::Priority);
        Self { tag: Tag::blank(), flags, wanted, offered, wait_queue }
    }

    /// Sets flags, and wakes every waiter that is then satisfied.
    pub fn set(&'static self, flags: u32) {
        let cs = critical();
        self.raise(&cs, flags);
        scheduler::reschedule(cs);
    }

    /// Clears flags.
    pub fn clear(&'static self, flags: u32) {
        deferred::now_or_defer(&critical(), move |cs| self.flags.update(cs, |set| set & !flags));
    }

    /// Waits for flags of `mask`, and returns those that are set.
    #[inline(always)]
    pub fn wait(
        &'static self,
        mask: u32,
        wanted: Match,
        clear: bool,
        timeout: Timeout,
        call: Call,
    ) -> Result<u32, TimedOut> {
        if mask == 0 {
            let (object, what, rule) = (address(self), "mask", "one flag or more");
            misuse::report(call, move || Misuse::Invalid { object, what, value: 0, rule });
        }
        let mode = u8::from(wanted == Match::All) * ALL + u8::from(clear) * CLEAR;
        let cs = critical();
        deferred::flush(&cs, Some(&self.wait_queue));
        if let Some(matched) = self.take(&cs, mask, mode) {
            return Ok(matched);
        }
        let ticks = timeout.limit()?;
        let ask = move |cs: &Critical, Task { wait, .. }: &Task| {
            wait.flags.set(cs, mask);
            wait.mode.set(cs, mode);
        };
        ask(&cs, scheduler::current(&cs));
        let cs = wait::until(self, cs, &FLAGS, ticks, call, move |it, cs, task| {
            // One that has timed out, or was suspended, asks for itself.
            task.wait.mode.get(cs) & SERVED != 0 || {
                ask(cs, task);
                it.serve(cs, task)
            }
        })?;
        Ok(scheduler::current(&cs).wait.flags.get(&cs))
    }

    /// The flags that satisfy a request, if they are set. Clears them if it says so.
    fn take(&self, cs: &Critical, mask: u32, mode: u8) -> Option<u32> {
        let matched = self.flags.get(cs) & mask;
        if matched == 0 || mode & ALL != 0 && matched != mask {
            return None;
        }
        if mode & CLEAR != 0 {
            self.flags.update(cs, |set| set & !matched);
        }
        Some(matched)
    }

    /// Hands a waiter the flags that it wants, if they are set. Returns whether they were.
    fn serve(&self, cs: &Critical, Task { wait, .. }: &Task) -> bool {
        let Some(matched) = self.take(cs, wait.flags.get(cs), wait.mode.get(cs)) else {
            return false;
        };
        wait.flags.set(cs, matched);
        wait.mode.update(cs, |mode| mode | SERVED);
        true
    }

    /// Sets flags, and offers the waiters those that any of them wants.
    #[inline(always)]
    fn raise(&'static self, cs: &Critical, flags: u32) {
        deferred::now_or_defer(cs, move |cs| {
            self.flags.update(cs, |set| set | flags);
            let offered = flags & self.wanted.get(cs);
            if offered != 0 {
                self.offered.set(cs, offered);
                self.wanted.update(cs, |wanted| wanted & !offered);
                wake_all::begin(cs, self);
            }
        });
    }
}

impl Awaitable for Event {
    fn wait_queue(&self) -> &WaitQueue {
        &self.wait_queue
    }

    fn on_block(&'static self, cs: &Critical, waiter: &'static Task) {
        self.wanted.update(cs, |wanted| wanted | waiter.wait.flags.get(cs));
    }

    /// Wakes the waiter only if it is satisfied, and stops once the offered flags have all been cleared.
    #[inline(always)]
    fn on_wake_all(&'static self, cs: &Critical, waiter: &'static Task) -> bool {
        if !self.serve(cs, waiter) {
            self.on_block(cs, waiter);
            return true;
        }
        wait::wake(cs, &self.wait_queue, waiter);
        let any_left = self.flags.get(cs) & self.offered.get(cs) != 0;
        if !any_left {
            // The waiters that are not asked may want them too.
            self.wanted.update(cs, |wanted| wanted | self.offered.get(cs));
        }
        any_left
    }

    /// Flags that were cleared for a task that will not run now are set again.
    fn on_withdraw(&'static self, cs: &Critical, Task { wait, .. }: &'static Task, _: bool) {
        if wait.mode.get(cs) & (SERVED | CLEAR) == SERVED | CLEAR {
            wait.mode.set(cs, 0);
            self.raise(cs, wait.flags.get(cs));
        }
    }
}
