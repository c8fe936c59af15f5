//! Data races.
//!
//! Two conflicting accesses that nothing orders are a race if [free](actor::is_free) threads make them.
//! Any other such pair is only a suspect, since priorities, the scheduler's lock or interrupts being off may
//! keep them apart. The search [aims](aim) at it, and it counts once it is *witnessed*: one task
//! stands just before its access, while the other is made.

use eos_hal::{Critical, fault, pit};
use eos_system::console;
use eos_system::report::{self, At, say};

use crate::access::{Access, Kind};
use crate::arena::{Arena, Map};
use crate::order::actor::{self, Who};
use crate::order::history::{self, Rivals};
use crate::search::{self, aim, story};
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

#[inline(always)]
fn judge(cs: &Critical, access: &Access, rivals: &Rivals) {
    for rival in rivals.iter().filter(|it| it.access.site.place().is_some()) {
        aim::at(cs, [&rival.access, access]);
        if is_decided(cs, rival.slot) {
            tell(cs, (rival.who(cs), &rival.access), access, false);
        }
    }
    let is_open = |task| !actor::slot_of(cs, task).is_some_and(|slot| is_decided(cs, slot));
    if let Some((task, paused)) = search::paused_rival(cs, access, is_open) {
        tell(cs, (Who::Task(task), &paused), access, true);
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

#[cold]
#[inline(never)]
fn tell(cs: &Critical, (who, first): (Who, &Access), second: &Access, is_witnessed: bool) {
    let sites = [first.site.address(), second.site.address()];
    if TOLD.with(cs, |told| told.insert(sites, ()).is_some()) {
        return;
    }
    let (address, excuse) = (first.address.max(second.address), excuse(first, second));
    let (now, variable) = (Who::current(cs), memory::Part(address));
    let is_error = excuse.is_none() && search::is_on(cs);
    let tell = || {
        // The runner tells which of these are the same mistake.
        let [one, other] = sites.map(|site| site - 1);
        let (level, identity) = (u8::from(is_error), memory::identity(cs, address));
        report::tell_runner(format_args!("race {level} {identity} {one} {other}"));
        let was_muted = console::set_muted(false);
        let level = if is_error { "error" } else { "warning" };
        say!("{level}: data race on {variable}{}", excuse.unwrap_or(""));
        if is_witnessed {
            tell_access(format_args!("{who} is about to {}", first.verb()), first);
            tell_access(format_args!("{now} comes to {} it first", second.verb()), second);
        } else {
            tell_access(format_args!("{who} {}s it", first.verb()), first);
            tell_access(format_args!("{now} {}s it", second.verb()), second);
            say!("  nothing orders the two");
        }
        if excuse.is_none() && [first.kind, second.kind].contains(&Kind::Volatile) {
            say!("  help: `volatile` orders nothing between threads; use a lock or an atomic");
        }
        if is_error && !options::is_quiet(cs) {
            story::tell(cs, second.site.place(), "gets to");
        }
        console::set_muted(was_muted);
        report::tell_runner(format_args!("race-end"));
    };
    // SAFETY: the sections of printing lie within this one.
    unsafe { fault::borrow_stack(cs, &tell) };
    pit::put_off_tick(cs);
}

fn tell_access(deed: core::fmt::Arguments, access: &Access) {
    if let Some(place) = access.site.place() {
        say!("  {deed}, at {}", At(place));
        report::quote(place);
    }
}
