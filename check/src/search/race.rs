//! Data races, which are witnessed and never inferred.
//!
//! One task is held just before an access. If other code then comes to the same memory, and either
//! writes, the two accesses really are back to back. That cannot misjudge what is safe on one core:
//! interrupts that are off, a locked scheduler, or priorities.

use core::fmt::Display;

use eos_hal::{Critical, fault};
use eos_system::console;
use eos_system::report::{self, At, say};
use heapless::Vec;

use super::held::{HOLDS, Hold};
use super::story::Actor;
use crate::state::State;
use crate::{Access, Kind, memory};

/// The pairs of places that have had their warning.
static WARNED: State<Vec<[usize; 2], 64>> = State::new(Vec::new());

/// Reports `access` if it races with that of a held task.
pub(super) fn witness(cs: &Critical, access: &Access) {
    let mut next = 0;
    while let Some(Hold { task, access: held, .. }) = HOLDS.with(cs, |it| it.get(next).copied()) {
        if let Some(held) = held.filter(|held| conflict(held, access)) {
            tell(cs, [(Actor::Task(task), held), (Actor::current(cs), *access)]);
        }
        next += 1;
    }
}

fn conflict(one: &Access, other: &Access) -> bool {
    let overlap = one.address.wrapping_sub(other.address) < other.bytes
        || other.address.wrapping_sub(one.address) < one.bytes;
    overlap && (one.writes || other.writes) && one.kind.max(other.kind) != Kind::Atomic
}

#[cold]
#[inline(never)]
fn tell(cs: &Critical, rivals: [(Actor, Access); 2]) {
    let [(_, first), (_, second)] = rivals;
    let variable = memory::Part(first.address.max(second.address));
    let details = || {
        tell_access(&rivals[0], "is about to", "");
        tell_access(&rivals[1], "comes to", " it first");
    };
    if first.kind.max(second.kind) == Kind::Plain {
        let cause = format_args!("data race on {variable}");
        report::fail_with(cause, second.site, report::Shown::InDetails, &details);
    }
    let pair = [first.site.address(), second.site.address()];
    if WARNED.with(cs, |warned| !warned.contains(&pair) && warned.push(pair).is_ok()) {
        let warn = || {
            // The runner shows one warning for each pair of lines.
            report::tell_runner(format_args!("warning {} {}", pair[0] - 1, pair[1] - 1));
            let was_muted = console::set_muted(false);
            say!("warning: data race on {variable}, which is volatile");
            details();
            console::set_muted(was_muted);
            report::tell_runner(format_args!("warning-end"));
        };
        // SAFETY: the search ends with a failure, and the sections of printing lie within this one.
        unsafe { fault::borrow_stack(cs, &warn) };
    }
}

fn tell_access((actor, access): &(impl Display, Access), when: &str, rest: &str) {
    if let Some(place) = access.site.place() {
        say!("  {actor} {when} {}{rest}, at {}", access.verb(), At(place));
        report::quote(place);
    }
}
