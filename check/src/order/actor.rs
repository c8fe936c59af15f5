//! Actors: each task is one, and all alarms and handlers together are another.

use core::fmt::{self, Display, Formatter};

use eos_core::base::call::Site;
use eos_core::base::{Priority, address};
use eos_core::scheduling::{scheduler, task::Task};
use eos_hal::{Critical, Guarded, interrupt};
use eos_system::report::TaskId;
use eos_system::thread::Thread;

use super::clock::{Clock, Epoch, SLOTS};
use crate::arena::{Arena, Map, Vec};
use crate::state::State;

/// What a report calls an actor.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Who {
    Task(TaskId),
    Handler,
    /// One whose slot another has now.
    Gone,
}

impl Who {
    pub(crate) fn current(cs: &Critical) -> Self {
        match interrupt::in_handler(cs) {
            true => Self::Handler,
            false => Self::Task(TaskId::of(scheduler::current(cs))),
        }
    }
}

impl Display for Who {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Task(task) => task.fmt(out),
            Self::Handler => out.write_str("an alarm or a handler"),
            Self::Gone => out.write_str("a thread that has ended"),
        }
    }
}

pub(crate) struct Actor {
    who: Who,
    /// Its task, while that lives.
    pub task: Option<&'static Task>,
    /// How many actors came before it.
    pub number: u32,
    /// Its first time. Those before are of the slot's earlier actors.
    pub born: u32,
    /// Whether it is a thread that has never had a real-time priority.
    is_plain_thread: bool,
    pub clock: Clock,
    /// Its clock at its last release fence, which its relaxed stores release.
    pub fenced: Clock,
    /// What its relaxed loads have read, which its next acquire fence acquires.
    pub loaded: Clock,
    /// For the search: among ready equals, the lowest is to run.
    pub due: u32,
    /// The frames of its functions, from the outermost. The last may have ended.
    pub frames: Vec<Frame>,
}

/// The frame of a function of the program's.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// Its frame pointer, below which its locals lie.
    pub base: usize,
    /// A site in it.
    pub site: Site,
    /// When it was made.
    pub epoch: Epoch,
    /// Whether a local of it has been made another task's argument.
    pub is_lent: bool,
}

/// The running task has made a frame. Any that were further down are gone.
#[inline(always)]
pub(crate) fn note_frame(cs: &Critical, base: usize, site: Site) {
    let slot = of_task(cs);
    with(cs, slot, |Actor { frames, clock, .. }| {
        while frames.pop_if(|it| it.base <= base).is_some() {}
        frames.push(Frame { base, site, epoch: clock.epoch(slot), is_lent: false });
    });
}

/// A frame of the running task ends. Its outermost is still needed to name a thread's result.
#[inline(always)]
pub(crate) fn end_frame(cs: &Critical, base: usize) {
    with(cs, of_task(cs), |Actor { frames, .. }| {
        while frames.len() > 1 && frames.pop_if(|it| it.base <= base).is_some() {}
    });
}

/// If the first task has ended: who it was, and the frames that it had around this address.
pub(crate) fn first_if_ended(cs: &Critical, address: usize) -> Option<(Who, [Option<Frame>; 2])> {
    let who = ACTORS
        .with(cs, |all| all.get(HANDLERS + 1).filter(|it| it.task.is_none()).map(|it| it.who))?;
    Some((who, frames_around(cs, HANDLERS + 1, address)))
}

/// The frame of an actor that has this address, and the next one down.
pub(crate) fn frames_around(cs: &Critical, slot: usize, address: usize) -> [Option<Frame>; 2] {
    with(cs, slot, |Actor { frames, .. }| {
        let above = frames.partition_point(|it| it.base > address);
        [above.checked_sub(1), Some(above)].map(|index| frames.get(index?).copied())
    })
}

pub(crate) const HANDLERS: usize = 1;

/// By slot.
pub(crate) static ACTORS: State<Vec<Actor>> = State::new(Vec::new_in(Arena));
/// The slot of each live task, by its address.
static SLOT_OF: State<Map<usize, usize>> = State::new(Map::new_in(Arena));
/// The last answer from that.
static LAST: Guarded<(usize, usize)> = Guarded::new((0, 0));
static COUNT: Guarded<u32> = Guarded::new(0);
/// Whether the program has called `<core/eos.h>`, and so may rely on how this kernel schedules.
static KNOWS_THE_KERNEL: Guarded<bool> = Guarded::new(false);

pub(crate) fn slot_of(cs: &Critical, task: usize) -> Option<usize> {
    if LAST.get(cs).0 != task {
        LAST.set(cs, (task, SLOT_OF.with(cs, |slots| slots.get(&task).copied())?));
    }
    Some(LAST.get(cs).1)
}

/// The live task with this control block, if tasks are being followed.
pub(crate) fn task_at(cs: &Critical, block: usize) -> Option<&'static Task> {
    with(cs, slot_of(cs, block)?, |actor| actor.task)
}

/// The slot of the task that runs or has been interrupted.
pub(crate) fn of_task(cs: &Critical) -> usize {
    slot_of(cs, address(scheduler::current(cs))).unwrap_or(0)
}

/// The slot of the running code. What a task has deferred counts as its own, and only a program that
/// knows the kernel has handlers.
pub(crate) fn current(cs: &Critical) -> usize {
    let is_handler = interrupt::in_handler(cs) && interrupt::line(cs).is_some();
    if is_handler && KNOWS_THE_KERNEL.get(cs) { HANDLERS } else { of_task(cs) }
}

/// How many slots have been used.
pub(crate) fn slots(cs: &Critical) -> u32 {
    ACTORS.with(cs, |actors| actors.len() as u32)
}

/// The live tasks, and the one that ran main. Unlike the kernel's own list, no stack overflow can damage this.
pub(crate) fn tasks(cs: &Critical) -> impl Iterator<Item = &'static Task> {
    (0..slots(cs) as usize).filter_map(|slot| with(cs, slot, |actor| actor.task))
}

pub(crate) fn with<R>(cs: &Critical, slot: usize, action: impl FnOnce(&mut Actor) -> R) -> R {
    ACTORS.with(cs, |actors| action(&mut actors[slot]))
}

/// Adds an actor for a new task, which has seen all that `clock` has. Returns its slot.
pub(super) fn add(cs: &Critical, task: &'static Task, clock: Clock) -> usize {
    let slot = occupy(cs, Who::Task(TaskId::of(task)), Some(task), clock);
    if slot == 0 {
        occupy(cs, Who::Handler, None, Clock::default());
    }
    SLOT_OF.with(cs, |slots| slots.insert(address(task), slot));
    slot
}

fn occupy(cs: &Critical, who: Who, task: Option<&'static Task>, mut clock: Clock) -> usize {
    let is_plain_thread =
        crate::is_instrumented() && task.is_some_and(|it| Thread::at(address(it)).is_some());
    let number = COUNT.replace(cs, COUNT.get(cs) + 1);
    ACTORS.with(cs, |actors| {
        // A slot whose actor happens before the new one can simply go on counting. If none is left,
        // any other will do, at the price of that actor's races.
        let is_full = actors.len() == SLOTS;
        let is_over = |&slot: &usize| {
            let Actor { task, clock: last, .. } = &actors[slot];
            task.is_none() && (is_full || clock.time(slot) + 1 >= last.time(slot))
        };
        let slot = (HANDLERS + 1..actors.len()).find(is_over).unwrap_or(actors.len());
        if slot == SLOTS {
            let most = SLOTS - 2;
            eos_system::report::refuse(format_args!("a checked run can have {most} tasks at once"));
        }
        clock.set_after(slot, actors.get(slot).map_or(0, |old| old.clock.time(slot)));
        let (born, fenced, loaded) = (clock.time(slot), Clock::default(), Clock::default());
        let new = Actor {
            who,
            task,
            number,
            born,
            is_plain_thread,
            clock,
            fenced,
            loaded,
            due: 0,
            frames: Vec::new_in(Arena),
        };
        match actors.get_mut(slot) {
            Some(old) => *old = new,
            None => actors.push(new),
        }
        slot
    })
}

/// A task has ended.
pub(super) fn remove(cs: &Critical, task: usize) {
    LAST.set(cs, (0, 0));
    if let Some(slot) = SLOT_OF.with(cs, |slots| slots.remove(&task)) {
        with(cs, slot, |actor| actor.task = None);
    }
}

/// Who had this epoch.
pub(crate) fn behind(cs: &Critical, epoch: Epoch) -> Who {
    with(cs, epoch.slot(), |actor| if epoch.time() < actor.born { Who::Gone } else { actor.who })
}

/// Whether the actor is a *free* thread: one that its standard lets run at any time, on any core.
pub(crate) fn is_free(cs: &Critical, slot: usize) -> bool {
    !KNOWS_THE_KERNEL.get(cs) && with(cs, slot, |actor| actor.is_plain_thread)
}

/// Whether the program has called `<core/eos.h>`.
pub(crate) fn knows_the_kernel(cs: &Critical) -> bool {
    KNOWS_THE_KERNEL.get(cs)
}

/// An actor's task has been given a priority of its own.
pub(super) fn note_priority(cs: &Critical, slot: usize, priority: u8) {
    with(cs, slot, |actor| actor.is_plain_thread &= priority == Priority::LOWEST.get());
}

/// The program calls the function of this name.
pub(crate) fn note_call(cs: &Critical, name: &str) {
    let is_kernels = (name.starts_with("eos_") || name.starts_with("hal_")) && name != "eos_printf";
    KNOWS_THE_KERNEL.update(cs, |knows| knows || is_kernels);
}
