//! Data races.
//!
//! Two conflicting accesses that nothing orders are a race if [free](actor::is_free) threads make them.
//! Any other such pair is only a suspect, since priorities, the scheduler's lock or interrupts being off may
//! keep them apart. The search [aims](aim) at it, and it counts once it is *witnessed*: one task
//! stands just before its access, while the other is made.

use core::fmt;

use eos_hal::{Critical, fault, pit};
use eos_system::report::{self, At, say};

use crate::access::{Access, Kind};
use crate::arena::{Arena, Map};
use crate::memory::{Home, loan};
use crate::order::actor::{self, Who};
use crate::order::history::{self, Rivals};
use crate::order::{self, Epoch};
use crate::search::locks::{self, Hold};
use crate::search::story::{self, Climax};
use crate::search::{self, aim};
use crate::state::State;
use crate::{memory, options, program};

/// The pairs of sites that this run has told of.
static TOLD: State<Map<[usize; 2], ()>> = State::new(Map::new_in(Arena));

/// Checks an access that the running code makes now. One that `is_point` keeps its memory hot.
#[inline(always)]
pub(crate) fn check(cs: &Critical, access: &Access, is_point: bool) {
    let rivals = &mut Rivals::new();
    history::note(cs, &memory::clipped(access), is_point, rivals);
    judge(cs, access, rivals);
}

/// Checks a write after which its memory is given up.
pub(crate) fn check_last(cs: &Critical, access: &Access) {
    let rivals = &mut Rivals::new();
    history::note_last(cs, access, rivals);
    judge(cs, access, rivals);
}

/// The same for the end of a frame. Returns a rival that is sure to race, and does not tell it as a race.
pub(crate) fn check_return(cs: &Critical, access: &Access) -> Option<(Who, Access)> {
    let rivals = &mut Rivals::new();
    history::note_last(cs, access, rivals);
    rivals.iter().for_each(|rival| aim::at(cs, [&rival.access, access]));
    rivals.iter().find(|it| is_decided(cs, it.slot)).map(|it| (it.who(cs), it.access))
}

#[inline(always)]
fn judge(cs: &Critical, access: &Access, rivals: &Rivals) {
    for rival in rivals.iter().filter(|it| it.access.site.place().is_some()) {
        aim::at(cs, [&rival.access, access]);
        if is_decided(cs, rival.slot) {
            tell(cs, (rival.who(cs), &rival.access), Some(rival.epoch), access);
        }
    }
    let is_open = |task| !actor::slot_of(cs, task).is_some_and(|slot| is_decided(cs, slot));
    if let Some((task, paused)) = search::paused_rival(cs, access, is_open) {
        tell(cs, (Who::Task(task), &paused), None, access);
    }
}

/// Whether happens-before alone decides if the running code races with the actor in this slot.
fn is_decided(cs: &Critical, slot: usize) -> bool {
    actor::is_free(cs, slot)
        && actor::is_free(cs, actor::current(cs))
        && !program::has_unseen_atomics()
}

/// Why a race is only a warning, if it is.
fn excuse(first: &Access, second: &Access) -> Option<&'static str> {
    let is_any = |kind| first.kind == kind || second.kind == kind;
    // With several cores, a flag that has one writer still works. A counter or a lock does not.
    let is_flag = first.writes != second.writes && second.bytes <= 4;
    match () {
        () if is_any(Kind::Tolerated) => Some(", which POSIX does not make safe for threads"),
        () if is_any(Kind::Volatile) && (is_flag || !program::has_main()) => {
            Some(", which is volatile")
        }
        () => None,
    }
}

/// Tells of two accesses. The `first` was made in this `epoch`, or else is about to be.
#[cold]
#[inline(never)]
fn tell(cs: &Critical, (who, first): (Who, &Access), epoch: Option<Epoch>, second: &Access) {
    let sites = [first.site.address(), second.site.address()];
    if TOLD.with(cs, |told| told.insert(sites, ()).is_some()) {
        return;
    }
    let (address, excuse) = (first.address.max(second.address), excuse(first, second));
    let (now, variable) = (Who::current(cs), memory::Part(address));
    let is_error = excuse.is_none() && search::is_on(cs);
    let present = |slot| actor::with(cs, slot, |actor| actor.clock.epoch(slot));
    let paused = || {
        if let Who::Task(task) = who { actor::slot_of(cs, task.block).map(present) } else { None }
    };
    let epochs = [epoch.or_else(paused), Some(order::epoch(cs))];
    let tell = || {
        let [held, holds] = epochs.map(|epoch| locks::held_in(cs, epoch?));
        let level = if is_error { "error" } else { "warning" };
        say!("{level}: data race on {variable}{}", excuse.unwrap_or(""));
        if epoch.is_none() {
            tell_access(format_args!("{who} is about to {}", first.verb()), first, &held);
            tell_access(format_args!("{now} comes to {} it first", second.verb()), second, &holds);
        } else {
            tell_access(format_args!("{who} {}s it", first.verb()), first, &held);
            tell_access(format_args!("{now} {}s it", second.verb()), second, &holds);
            say!("  nothing orders the two");
        }
        if search::is_on(cs) && !options::is_quiet(cs) {
            let climax = Climax::Race(second.site, address);
            if is_error {
                story::tell(cs, climax);
            }
            story::send_steps(cs, climax);
        }
        let is_lenders = |(epoch, access): (&Option<Epoch>, &Access)| {
            access.writes
                && epoch.is_some_and(|it| loan::is_changing_argument(cs, address, it.slot()))
        };
        let help = match held.zip(holds) {
            _ if excuse.is_some() => None,
            _ if [who, now].contains(&Who::Handler) => Some(
                "a handler cannot wait for a lock, so turn interrupts off around the task's access",
            ),
            _ if epochs.iter().zip([first, second]).any(is_lenders) => Some(
                "the threads were all given the address of this one variable; give each a copy of its own",
            ),
            _ if matches!(Home::of(cs, address), Home::ThreadLocal { .. }) => Some(
                "a thread-local variable is shared once its address is passed on, and then needs a lock too",
            ),
            Some((one, other)) if !one.is_empty() || !other.is_empty() => {
                Some(help_with_locks(&one, &other))
            }
            _ if [first.kind, second.kind].contains(&Kind::Volatile) => {
                Some("`volatile` orders nothing between threads; use a lock or an atomic")
            }
            Some(_) => {
                Some("hold one lock around both accesses, or make one side wait for the other")
            }
            None => None,
        };
        help.inspect(|help| say!("  help: {help}"));
    };
    let tell = || {
        // The runner tells which of these are the same mistake.
        let [one, other] = sites.map(|site| site - 1);
        let (level, identity) = (u8::from(is_error), memory::identity(cs, address));
        report::notice(format_args!("race {level} {identity} {one} {other}"), &tell);
    };
    // SAFETY: the sections of printing lie within this one.
    unsafe { fault::borrow_stack(cs, &tell) };
    pit::put_off_tick(cs);
}

/// For a race in which either side holds some lock.
fn help_with_locks(one: &[Hold], other: &[Hold]) -> &'static str {
    match () {
        () if one.is_empty() || other.is_empty() => {
            "a lock protects only if every access holds it, reads too"
        }
        () if one.iter().any(|it| other.iter().any(|other| other.lock == it.lock)) => {
            "any number of threads can hold a lock to read, so lock it to write"
        }
        () => {
            "these are different locks, which do not shut each other out; both sides need the same one"
        }
    }
}

fn tell_access(deed: fmt::Arguments, access: &Access, held: &Option<heapless::Vec<Hold, 4>>) {
    let locks = fmt::from_fn(|out| match held.as_deref() {
        None => Ok(()),
        Some([]) => out.write_str(", holding no lock"),
        Some([first, others @ ..]) => {
            write!(out, ", holding {first}")?;
            others.iter().try_for_each(|it| write!(out, " and {it}"))
        }
    });
    if let Some(place) = access.site.place() {
        say!("  {deed}, at {}{locks}", At(place));
        report::quote(place);
    }
}
