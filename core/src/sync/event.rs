//! Event flags.
//!
//! Unlike a unit of a semaphore, flags are handed over: the call that sets them matches each waiter,
//! most urgent first, and clears what that one asked to have cleared. So a waiter sees flags that are
//! cleared again at once, and a flag that is set again after the wake survives.

use core::num::NonZero;

use crate::ground::{
    Caller, Critical, Guarded, Limit, Misuse, Tag, TimedOut, address, critical, misuse,
};
use crate::scheduling::walk::Visitor;
use crate::scheduling::{Awaitable, Noun, Task, WaitOrder, WaitQueue, job, scheduler, wait, walk};

const FLAGS: Noun = Noun { words: "event flags", letter: b'e', offset: 0 };

/// Which of the flags in a mask end a wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Match {
    /// Any one of them.
    Any,
    /// All of them together.
    All,
}

/// What a task wants: a mask, and a mode made of the bits below. It is the task's note as it waits.
type Request = [u32; 2];

const ALL: u32 = 1;
const CLEAR: u32 = 2;
/// The mask has been replaced by the flags that the task got.
const SERVED: u32 = 4;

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
    #[inline(always)]
    pub fn set(&'static self, flags: u32) {
        let cs = critical();
        self.raise(&cs, flags);
        scheduler::reschedule(cs);
    }

    /// Clears flags.
    pub fn clear(&'static self, flags: u32) {
        job::in_order(&critical(), move |cs| self.flags.update(cs, |set| set & !flags));
    }

    /// Waits for flags of `mask`, and returns those that are set.
    #[inline(always)]
    pub fn wait(
        &'static self,
        mask: u32,
        wanted: Match,
        clear: bool,
        timeout: impl Limit,
        call: impl Caller,
    ) -> Result<u32, TimedOut> {
        if mask == 0 {
            let (object, what, rule) = (address(self), "mask", "one flag or more");
            misuse::report(call, move || Misuse::Invalid { object, what, value: 0, rule });
        }
        let request = [mask, u32::from(wanted == Match::All) * ALL + u32::from(clear) * CLEAR];
        let cs = &critical();
        job::settle(cs, Some(&self.wait_queue));
        if let Some(matched) = self.take(cs, request) {
            return Ok(matched.get());
        }
        let permit = wait::permit(cs, self, &FLAGS, timeout, call)?;
        scheduler::current(cs).wait.note.set(cs, request);
        let handed =
            permit.until(cs, move |event, cs| match scheduler::current(cs).wait.note.get(cs) {
                [handed, mode] if mode & SERVED != 0 => NonZero::new(handed),
                _ => {
                    scheduler::current(cs).wait.note.set(cs, request);
                    event.take(cs, request)
                }
            });
        handed.map(NonZero::get)
    }

    /// The flags that satisfy `request`, if they are set. Clears them if it says so.
    #[inline(always)]
    fn take(&self, cs: &Critical, [mask, mode]: Request) -> Option<NonZero<u32>> {
        let matched = NonZero::new(self.flags.get(cs) & mask)?;
        if mode & ALL != 0 && matched.get() != mask {
            return None;
        }
        if mode & CLEAR != 0 {
            self.flags.update(cs, |set| set & !matched.get());
        }
        Some(matched)
    }

    /// Sets flags, and offers the waiters those that any of them wants.
    #[inline(always)]
    fn raise(&'static self, cs: &Critical, flags: u32) {
        job::in_order(cs, move |cs| {
            self.flags.update(cs, |set| set | flags);
            let offered = flags & self.wanted.get(cs);
            if offered != 0 {
                self.offered.set(cs, offered);
                self.wanted.update(cs, |wanted| wanted & !offered);
                walk::begin(cs, self);
            }
        });
    }
}

impl Visitor for Event {
    #[inline(always)]
    fn visit(&'static self, cs: &Critical, waiter: &'static Task) -> bool {
        let [mask, mode] = waiter.wait.note.get(cs);
        let Some(matched) = self.take(cs, [mask, mode]) else {
            self.wanted.update(cs, |wanted| wanted | mask);
            return true;
        };
        waiter.wait.note.set(cs, [matched.get(), mode | SERVED]);
        self.wait_queue.wake(cs, waiter);
        let any_left = self.flags.get(cs) & self.offered.get(cs) != 0;
        if !any_left {
            // The waiters that are not asked may want them too.
            self.wanted.update(cs, |wanted| wanted | self.offered.get(cs));
        }
        any_left
    }
}

impl Awaitable for Event {
    fn wait_queue(&self) -> &WaitQueue {
        &self.wait_queue
    }

    fn joined(&'static self, cs: &Critical, waiter: &'static Task) {
        self.wanted.update(cs, |wanted| wanted | waiter.wait.note.get(cs)[0]);
    }

    /// Flags that were cleared for a task that will not run now are set again.
    fn deserted(&'static self, cs: &Critical, waiter: &'static Task, _: bool) {
        let [handed, mode] = waiter.wait.note.get(cs);
        if mode & (SERVED | CLEAR) == SERVED | CLEAR {
            waiter.wait.note.set(cs, [0; 2]);
            self.raise(cs, handed);
        }
    }
}
