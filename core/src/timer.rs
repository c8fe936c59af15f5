//! Counters, and the timers that expire on them: timeouts, sleeps and alarms alike.
//!
//! A counter is a wheel of slots. A timer joins the back of the slot that its deadline selects, so
//! arming and cancelling take constant time, and timers due together expire in the order they were
//! set. Each slot remembers its earliest deadline, so a tick on which nothing is due looks at no
//! timer at all.

use core::num::NonZero;
use core::ptr;

use eos_hal::{Critical, Guarded, memory};

use crate::alarm::Alarm;
use crate::list::{Link, Node, Ring};
use crate::tag::Tag;
use crate::task::Task;
use crate::{critical, scheduler, trace, wait};

const SLOTS: usize = 32;

/// The counter that the timer interrupt advances. The runner watches it, by this name.
#[unsafe(export_name = "_eos_system_timer")]
pub static SYSTEM_TIMER: Counter = Counter::new(0);

/// What happens when a timer expires.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Expiry {
    Nothing,
    Timeout(&'static Task),
    Alarm(&'static Alarm),
    Kernel(fn(&Critical)),
}

/// Something that is to happen on a given tick of a counter.
pub(crate) struct Timer {
    link: Link<Timer>,
    /// The ring that it is in, while it is set.
    slot: Guarded<Option<&'static Ring<Timer>>>,
    pub(crate) deadline: Guarded<u32>,
    expiry: Guarded<Expiry>,
}

impl Node for Timer {
    #[inline(always)]
    fn link(&self) -> &Link<Self> {
        &self.link
    }
}

impl Timer {
    /// A timer that needs [`init`](Self::init) before it is armed.
    pub(crate) const fn new() -> Self {
        Self {
            link: Link::new(),
            slot: Guarded::new(None),
            deadline: Guarded::new(0),
            expiry: Guarded::new(Expiry::Nothing),
        }
    }

    /// Sets up a timer that is not set.
    pub(crate) fn init(&'static self, cs: &Critical, expiry: Expiry) {
        self.init_link(cs);
        self.expiry.set(cs, expiry);
    }

    #[inline(always)]
    pub(crate) fn is_set(&self, cs: &Critical) -> bool {
        self.slot.get(cs).is_some()
    }

    #[inline(always)]
    pub(crate) fn cancel(&'static self, cs: &Critical) {
        if let Some(slot) = self.slot.get(cs) {
            self.slot.set(cs, None);
            slot.remove(cs, self);
        }
    }

    fn expire(&'static self, cs: &Critical) {
        self.cancel(cs);
        match self.expiry.get(cs) {
            Expiry::Nothing => {}
            Expiry::Timeout(task) => wait::time_out(cs, task),
            Expiry::Alarm(alarm) => alarm.fire(cs),
            Expiry::Kernel(action) => action(cs),
        }
    }
}

#[repr(C)]
struct Slot {
    timers: Ring<Timer>,
    /// A tick of this slot that comes no later than any of its deadlines. Cancelling leaves it early,
    /// which costs one needless pass.
    earliest: Guarded<u32>,
}

/// A count of ticks, and the timers set on it.
#[repr(C)]
pub struct Counter {
    /// The number of the present tick. It wraps.
    pub tick: Guarded<u32>,
    /// Set up by the C front.
    pub tag: Tag,
    /// While timers expire: one, plus the ticks that have arrived meanwhile.
    unfinished: Guarded<u32>,
    /// Keeps the place in a slot while interrupts are let in, whatever their handlers cancel.
    bookmark: Timer,
    slots: [Slot; SLOTS],
}

impl Counter {
    /// A counter at `tick`, with no timers.
    pub const fn new(tick: u32) -> Self {
        let mut slots = [const { Slot { timers: Ring::new(), earliest: Guarded::new(0) } }; SLOTS];
        let mut index = 0;
        while index < SLOTS {
            // The slot's latest tick so far, which will not come again for as long as can be.
            let ago = tick.wrapping_sub(index as u32) % SLOTS as u32;
            slots[index].earliest = Guarded::new(tick.wrapping_sub(ago));
            index += 1;
        }
        let (tick, unfinished) = (Guarded::new(tick), Guarded::new(0));
        Self { tick, tag: Tag::blank(), unfinished, bookmark: Timer::new(), slots }
    }

    /// The number of the present tick.
    pub fn now(&self) -> u32 {
        self.tick.get(&critical())
    }

    #[inline(always)]
    fn slot(&self, tick: u32) -> &Slot {
        &self.slots[tick as usize % SLOTS]
    }

    /// Makes a timer that is not set expire `ticks` from now.
    #[inline(always)]
    pub(crate) fn arm(&'static self, cs: &Critical, timer: &'static Timer, ticks: NonZero<u32>) {
        let deadline = self.tick.get(cs).wrapping_add(ticks.get());
        let slot = self.slot(deadline);
        timer.deadline.set(cs, deadline);
        timer.slot.set(cs, Some(&slot.timers));
        self.note_deadline(cs, slot, deadline);
        slot.timers.push_back(cs, timer);
    }

    #[inline(always)]
    fn note_deadline(&self, cs: &Critical, slot: &Slot, deadline: u32) {
        // Counted backwards from now, around the wrap, the sooner of two ticks lies further away.
        let now = self.tick.get(cs);
        let earliest = slot.earliest.get(cs);
        if now.wrapping_sub(deadline) > now.wrapping_sub(earliest) {
            slot.earliest.set(cs, deadline);
        }
    }

    /// Advances the counter by a tick, and expires the timers that are then due.
    pub fn trigger(&'static self) {
        scheduler::job(&critical(), move |cs| {
            if self.advance(cs) {
                self.expire_due(cs);
            }
        });
    }

    /// Counts a tick. Returns whether the caller must go on to [`expire_due`](Self::expire_due).
    #[inline(always)]
    pub(crate) fn advance(&self, cs: &Critical) -> bool {
        if self.unfinished.get(cs) != 0 {
            self.unfinished.update(cs, |ticks| ticks + 1);
            return false;
        }
        self.step(cs)
    }

    /// Moves to the next tick, and returns whether a timer may be due on it.
    #[inline(always)]
    fn step(&self, cs: &Critical) -> bool {
        let tick = self.tick.get(cs).wrapping_add(1);
        self.tick.set(cs, tick);
        trace::tick(cs, self);
        self.slot(tick).earliest.get(cs) == tick
    }

    /// Expires what is due on this tick, and on any that arrive meanwhile. A job.
    #[inline(never)]
    pub(crate) fn expire_due(&'static self, cs: &Critical) {
        self.unfinished.set(cs, 1);
        let mut due = true;
        loop {
            if due {
                self.pass_through_slot(cs);
            }
            cs.let_interrupts_in();
            self.unfinished.update(cs, |ticks| ticks - 1);
            if self.unfinished.get(cs) == 0 {
                return;
            }
            due = self.step(cs);
        }
    }

    fn pass_through_slot(&'static self, cs: &Critical) {
        let (now, bookmark) = (self.tick.get(cs), &self.bookmark);
        // The slot's earliest deadline is now, which is as far ahead as a tick can be.
        let slot = self.slot(now);
        bookmark.init_link(cs);
        slot.timers.push_back(cs, bookmark);
        slot.timers.turn_to(cs, bookmark);
        loop {
            cs.let_interrupts_in();
            let Some(timer) = slot.timers.after(cs, bookmark) else { break };
            if timer.deadline.get(cs) == now {
                timer.expire(cs);
            } else {
                self.note_deadline(cs, slot, timer.deadline.get(cs));
                slot.timers.remove(cs, bookmark);
                bookmark.link_before(cs, timer.next(cs));
            }
        }
        slot.timers.remove(cs, bookmark);
    }

    /// Whether any timer is set, leaving `ignored` aside.
    pub(crate) fn has_timers_besides(&self, cs: &Critical, ignored: &Timer) -> bool {
        // Opaque, or the loop would be unrolled into a tenth of the kernel's code.
        let mut firsts =
            core::hint::black_box(&self.slots[..]).iter().filter_map(|slot| slot.timers.first(cs));
        firsts.any(|first| !ptr::eq(first, ignored) || !first.is_alone(cs))
    }

    /// Whether any timer is set or expiring. The counter may be garbage that an earlier object left.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        if self.unfinished.get(cs) != 0 {
            return true;
        }
        // SAFETY: any bits make a raw pointer, and only a readable timer is followed.
        self.slots.iter().any(|slot| unsafe {
            let ring = ptr::from_ref(&slot.timers);
            let first = ring.cast::<*const Timer>().read();
            !first.is_null()
                && first.is_aligned()
                && memory::is_readable(first.addr(), size_of::<Timer>())
                && (*first).slot.as_ptr().cast::<*const Ring<Timer>>().read() == ring
        })
    }
}
