//! Counters, and the timers that expire on them: timeouts, sleeps and alarms alike.
//!
//! A counter is a wheel of slots. A timer joins the back of the slot that its deadline selects, so
//! arming and cancelling take constant time, and timers due together expire in the order they were
//! set. Each slot remembers its earliest deadline, so a tick on which nothing is due looks at no
//! timer at all. Expiry is done as [deferred] work.

use core::num::NonZero;
use core::ptr;

use eos_hal::{Line, interrupt};

use super::{deferred, interrupt::enter_kernel_stack, scheduler};
use crate::base::{Critical, Guarded, Link, Linked, Ring, Tag, address, critical, trace};

const SLOTS: usize = 32;

/// The counter that the timer interrupt advances. The runner watches it, by this name.
#[unsafe(export_name = "_eos_system_timer")]
pub static SYSTEM_TIMER: Counter = Counter::new(0);

/// The counters whose timers may be due, and have not begun to expire.
static DUE: Ring<Counter> = Ring::new();

/// What a timer does when it expires. Part of deferred work.
type Action = fn(&'static Timer, &Critical);

/// Something that is to happen on a given tick of a counter.
pub struct Timer {
    link: Link<Timer>,
    /// The ring that it is in, while it is set.
    pub slot: Guarded<Option<&'static Ring<Timer>>>,
    deadline: Guarded<u32>,
    action: Guarded<Option<Action>>,
}

impl Linked for Timer {
    type Node = Self;

    fn link(timer: &Self) -> &Link<Self> {
        &timer.link
    }
}

impl Timer {
    /// A timer that needs [`init`](Self::init) before it is armed.
    pub const fn new() -> Self {
        let (slot, deadline, action) = (Guarded::new(None), Guarded::new(0), Guarded::new(None));
        Self { link: Link::new(), slot, deadline, action }
    }

    /// Sets up a timer that is not set.
    pub fn init(&'static self, cs: &Critical, action: Action) {
        <Self as Linked>::init(cs, self);
        self.slot.set(cs, None);
        self.action.set(cs, Some(action));
    }

    /// Whether it is armed, and has not expired.
    pub fn is_set(&self, cs: &Critical) -> bool {
        self.slot.get(cs).is_some()
    }

    /// The tick on which it expires, if it is set.
    pub fn deadline(&self, cs: &Critical) -> Option<u32> {
        self.is_set(cs).then(|| self.deadline.get(cs))
    }

    /// Keeps it from expiring.
    pub fn cancel(&'static self, cs: &Critical) {
        if let Some(slot) = self.slot.get(cs) {
            self.slot.set(cs, None);
            slot.remove(cs, self);
        }
    }

    /// The object of which the timer is a field.
    ///
    /// # Safety
    /// It must lie at `offset` in a static `T`, whose [`address`] has been taken.
    pub(crate) unsafe fn owner<T>(&'static self, offset: usize) -> &'static T {
        // SAFETY: the caller's promise.
        unsafe { &*ptr::with_exposed_provenance(address(self) - offset) }
    }
}

#[repr(C)]
struct Slot {
    timers: Ring<Timer>,
    /// While there are timers, a tick of this slot that comes no later than any of their deadlines.
    /// Cancelling leaves it early, which costs one needless pass.
    earliest: Guarded<u32>,
}

/// A count of ticks, and the timers set on it.
#[repr(C)]
pub struct Counter {
    /// The number of the present tick. It wraps.
    pub tick: Guarded<u32>,
    /// For the C front. The system timer's is valid from boot.
    pub tag: Tag,
    /// Zero, or the tick whose timers are due or expiring and those that have arrived since.
    pub ticks_to_process: Guarded<u32>,
    /// While it is in [`DUE`]: the line of the interrupt that advanced it, if one did.
    due: Guarded<Option<Option<Line>>>,
    link: Link<Counter>,
    /// Keeps the place in a slot while interrupts are let in, whatever their handlers cancel.
    cursor: Timer,
    slots: [Slot; SLOTS],
}

impl Linked for Counter {
    type Node = Self;

    fn link(counter: &Self) -> &Link<Self> {
        &counter.link
    }
}

impl Counter {
    /// The kind in a counter's tag.
    pub const KIND: u8 = 1;

    /// A counter at `tick`, with no timers.
    pub const fn new(tick: u32) -> Self {
        let (tick, due) = (Guarded::new(tick), Guarded::new(None));
        // SAFETY: zero is a value of every field, or this would not compile. It leaves the others empty.
        Self { tick, due, ..const { unsafe { core::mem::zeroed() } } }
    }

    /// The number of the present tick.
    pub fn now(&self) -> u32 {
        self.tick.get(&critical())
    }

    fn slot(&self, tick: u32) -> &Slot {
        &self.slots[tick as usize % SLOTS]
    }

    /// Makes a timer that has been [set up](Timer::init), and is not set, expire `ticks` from now.
    pub fn arm(&'static self, cs: &Critical, timer: &'static Timer, ticks: NonZero<u32>) {
        if ptr::eq(self, &SYSTEM_TIMER) {
            trace::record(cs, trace::Event::Arms, ticks.get() as usize, 0);
        }
        let deadline = self.tick.get(cs).wrapping_add(ticks.get());
        let slot = self.slot(deadline);
        timer.deadline.set(cs, deadline);
        timer.slot.set(cs, Some(&slot.timers));
        if slot.timers.first(cs).is_some() {
            return self.add_to_others(timer, cs);
        }
        slot.timers.set_first(cs, timer);
        slot.earliest.set(cs, deadline);
    }

    #[cold]
    #[inline(never)]
    fn add_to_others(&self, timer: &'static Timer, cs: &Critical) {
        let deadline = timer.deadline.get(cs);
        self.slot(deadline).timers.push_back(cs, timer);
        self.note_deadline(cs, deadline);
    }

    fn note_deadline(&self, cs: &Critical, deadline: u32) {
        // Counted backwards from now, around the wrap, the sooner of two ticks lies further away.
        let (now, earliest) = (self.tick.get(cs), &self.slot(deadline).earliest);
        if now.wrapping_sub(deadline) > now.wrapping_sub(earliest.get(cs)) {
            earliest.set(cs, deadline);
        }
    }

    /// Advances the counter by a tick, and expires the timers that are then due: for a task at once,
    /// and for a handler after it.
    pub fn trigger(&'static self) {
        let cs = &critical();
        if self.due.get(cs).is_some() {
            // A handler's second trigger. The counter is not to be seen lagging.
            let line = interrupt::line(cs);
            self.expire_timers(cs);
            interrupt::act_for(cs, line);
        }
        self.advance(cs);
        if interrupt::in_handler(cs) {
            interrupt::ask_for_successor(cs);
        } else if scheduler::has_deferred_work(cs) {
            enter_kernel_stack(cs);
        }
    }

    /// Counts a tick if nothing can be due on it, and returns whether it did.
    pub(super) fn advance_quietly(&self, cs: &Critical) -> bool {
        let tick = self.tick.get(cs).wrapping_add(1);
        let is_quiet =
            self.ticks_to_process.get(cs) == 0 && self.slot(tick).earliest.get(cs) != tick;
        if is_quiet {
            self.tick.set(cs, tick);
        }
        is_quiet
    }

    /// Counts a tick, and defers what is due on it. A tick that comes while earlier timers are expiring is
    /// only noted, so that each timer sees the tick on which it was due.
    pub(super) fn advance(&'static self, cs: &Critical) {
        if self.ticks_to_process.get(cs) != 0 {
            self.ticks_to_process.update(cs, |ticks| ticks + 1);
        } else if self.step(cs) {
            self.ticks_to_process.set(cs, 1);
            self.due.set(cs, Some(interrupt::line(cs)));
            Self::init(cs, self);
            DUE.push_back(cs, self);
            scheduler::request_deferred_work(cs);
        }
    }

    /// Moves to the next tick, and returns whether a timer may be due on it.
    fn step(&self, cs: &Critical) -> bool {
        let tick = self.tick.get(cs).wrapping_add(1);
        self.tick.set(cs, tick);
        if ptr::eq(self, &SYSTEM_TIMER) {
            trace::record(cs, trace::Event::Tick, 0, tick as usize);
        }
        self.slot(tick).earliest.get(cs) == tick
    }

    /// Expires what is due on this tick, and on any that arrive meanwhile. Deferred work.
    pub(super) fn expire_timers(&'static self, cs: &Critical) {
        DUE.remove(cs, self);
        interrupt::act_for(cs, self.due.replace(cs, None).flatten());
        // An overflow may have damaged the timers, so look before following them.
        scheduler::current(cs).check_stack(cs);
        let mut due = true;
        loop {
            if due {
                self.pass_through_slot(cs);
            }
            cs.let_interrupts_in();
            self.ticks_to_process.update(cs, |ticks| ticks - 1);
            if self.ticks_to_process.get(cs) == 0 {
                return;
            }
            due = self.step(cs);
        }
    }

    /// Expires the due timers of this tick's slot, and finds the earliest deadline among the others.
    fn pass_through_slot(&'static self, cs: &Critical) {
        let (now, cursor) = (self.tick.get(cs), &self.cursor);
        // `earliest` is this tick, which counts as the furthest future, so any other deadline replaces it.
        let timers = &self.slot(now).timers;
        <Timer as Linked>::init(cs, cursor);
        timers.push_back(cs, cursor);
        timers.set_first(cs, cursor);
        loop {
            // What one timer leaves to be done comes before the next.
            deferred::run_all(cs);
            let Some(timer) = timers.after(cs, cursor) else { break };
            if timer.deadline.get(cs) == now {
                timer.cancel(cs);
                timer.action.get(cs).inspect(|action| action(timer, cs));
                cs.let_interrupts_in();
            } else {
                self.note_deadline(cs, timer.deadline.get(cs));
                timers.remove(cs, cursor);
                Timer::link_before(cs, cursor, Timer::next(cs, timer));
            }
        }
        timers.remove(cs, cursor);
    }

    /// For the checker: on how many ticks from now nothing can be due, unless no timer is set.
    pub fn quiet_ticks(&self, cs: &Critical) -> Option<u32> {
        let next = self.tick.get(cs).wrapping_add(1);
        let in_use = self.slots.iter().filter(|slot| slot.timers.first(cs).is_some());
        let quiet = in_use.map(|slot| slot.earliest.get(cs).wrapping_sub(next)).min()?;
        Some(if self.ticks_to_process.get(cs) == 0 { quiet } else { 0 })
    }

    /// Whether any timer is set, apart from `ignored`.
    pub fn has_timers_besides(&self, cs: &Critical, ignored: &Timer) -> bool {
        // Opaque, or the loop would be unrolled into much code.
        let occupied = core::hint::black_box(self.rings()).filter_map(|it| it.first(cs)).count();
        occupied > usize::from(ignored.is_set(cs) && Timer::is_alone(cs, ignored))
    }

    /// The timers of each slot.
    pub fn rings(&self) -> impl Iterator<Item = &Ring<Timer>> + Clone {
        self.slots.iter().map(|slot| &slot.timers)
    }
}

/// A counter whose timers are waiting to [expire](Counter::expire_timers).
pub(super) fn next_due_counter(cs: &Critical) -> Option<&'static Counter> {
    DUE.first(cs)
}
