//! Happens-before: which accesses the program itself has put in order.
//!
//! Each [`actor`] has a vector [`clock`], and so has each thing that is used to synchronise, by its
//! address. To *release* a thing is to add one's clock to its clock, and to *acquire* it is the reverse.
//! [`history`] keeps the accesses that a later one could race with. This is FastTrack, by Flanagan
//! and Freund (2009).

pub(crate) mod actor;
mod clock;
pub(crate) mod history;

use eos_core::base::address;
use eos_core::scheduling::task::Task;
use eos_hal::Critical;
use eos_system::thread::Thread;

use crate::access::Order;
use crate::arena::{Arena, Map};
use crate::state::State;
use crate::{critical, is_instrumented};
use actor::{ACTORS, Actor};
use clock::Clock;
pub(crate) use clock::Epoch;

/// By address.
static THINGS: State<Map<usize, Clock>> = State::new(Map::new_in(Arena));

/// Stands for an address. Every task releases it as it ends.
pub const ALL_ENDS: usize = 1;

/// Calls `action` with an actor and a thing's clock. Only accesses that are seen need an order.
fn meet(cs: &Critical, slot: usize, thing: usize, action: impl FnOnce(&mut Actor, &mut Clock)) {
    if is_instrumented() {
        THINGS.with(cs, |things| {
            actor::with(cs, slot, |actor| action(actor, things.entry(thing).or_default()))
        });
    }
}

/// What an actor does from now on is no part of what it has released.
pub(crate) fn move_on(cs: &Critical, slot: usize) {
    actor::with(cs, slot, |actor| actor.clock.set_after(slot, actor.clock.time(slot)));
    history::end_epoch(cs);
}

/// The epoch of the running code.
pub(crate) fn epoch(cs: &Critical) -> Epoch {
    let slot = actor::current(cs);
    actor::with(cs, slot, |actor| actor.clock.epoch(slot))
}

/// Whether an epoch happens before the running code.
pub(crate) fn has_seen(cs: &Critical, epoch: Epoch) -> bool {
    actor::with(cs, actor::current(cs), |actor| actor.clock.has_seen(epoch))
}

pub(crate) fn release_as(cs: &Critical, slot: usize, thing: usize) {
    meet(cs, slot, thing, |actor, thing| thing.join(&actor.clock));
    move_on(cs, slot);
}

/// What the running code has done happens before what follows a later [`acquire`] of this address.
pub fn release(thing: usize) {
    let cs = &critical();
    if is_instrumented() {
        release_as(cs, actor::current(cs), thing);
    }
}

/// The other half of [`release`].
pub fn acquire(thing: usize) {
    load(&critical(), thing, true);
}

/// An atomic read.
pub(crate) fn load(cs: &Critical, thing: usize, acquires: bool) {
    meet(cs, actor::current(cs), thing, |actor, thing| {
        if acquires { &mut actor.clock } else { &mut actor.loaded }.join(thing)
    });
}

/// An atomic write. One that `also_reads` continues the release sequence that it finds.
pub(crate) fn store(cs: &Critical, thing: usize, releases: bool, also_reads: bool) {
    let slot = actor::current(cs);
    meet(cs, slot, thing, |actor, thing| {
        if releases && !also_reads {
            thing.clear();
        }
        thing.join(if releases { &actor.clock } else { &actor.fenced });
    });
    if releases {
        move_on(cs, slot);
    }
}

/// A fence between threads.
pub fn fence(Order { acquires, releases }: Order) {
    let cs = &critical();
    let slot = actor::current(cs);
    actor::with(cs, slot, |Actor { clock, fenced, loaded, .. }| {
        if acquires {
            clock.join(loaded);
        }
        if releases {
            fenced.join(clock);
        }
    });
    move_on(cs, slot);
}

/// The running code wakes or resumes a task.
pub(crate) fn note_wake(cs: &Critical, task: usize) {
    let waker = actor::current(cs);
    let Some(woken) = actor::slot_of(cs, task).filter(|_| is_instrumented()) else { return };
    ACTORS.with(cs, |actors| {
        if let Ok([waker, woken]) = actors.get_disjoint_mut([waker, woken]) {
            woken.clock.join(&waker.clock);
        }
    });
    move_on(cs, waker);
}

/// A task has been given a priority of its own. If that has started it, returns its slot.
pub(crate) fn note_priority(cs: &Critical, task: &'static Task, priority: u8) -> Option<usize> {
    let known = actor::slot_of(cs, address(task));
    let slot = known.unwrap_or_else(|| start(cs, task));
    actor::note_priority(cs, slot, priority);
    known.is_none().then_some(slot)
}

fn start(cs: &Critical, task: &'static Task) -> usize {
    // Its memory may have been another's. A thread's variables lie between its stack and its end.
    let mut own = task.context.stack(cs).frames();
    own.end = Thread::at(address(task)).map_or(own.end, |it| address(it) + size_of::<Thread>());
    history::forget(cs, own);
    THINGS.with(cs, |things| things.remove(&address(task)));

    let creator = actor::current(cs);
    let clock = ACTORS.with(cs, |actors| actors.get(creator).map(|it| it.clock.clone()));
    let slot = actor::add(cs, task, clock.unwrap_or_default());
    move_on(cs, creator);
    slot
}

/// A task has ended. To join it is to acquire its address.
pub(crate) fn note_end(cs: &Critical, task: usize) {
    if let Some(slot) = actor::slot_of(cs, task) {
        meet(cs, slot, ALL_ENDS, |actor, thing| thing.join(&actor.clock));
        release_as(cs, slot, task);
        actor::remove(cs, task);
    }
}
