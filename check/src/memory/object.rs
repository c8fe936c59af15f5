//! Kernel objects, which the program may read, but neither write nor give up while they are in use.

use core::ops::Range;

use eos_core::base::call::{Call, Site};
use eos_core::scheduling::scheduler;
use eos_hal::Critical;
use eos_system::report::{self, Shown};
use heapless::HistoryBuf;
use heapless::index_map::FnvIndexMap;

use super::name::{Home, Name, tell_earlier};
use super::shadow::{self, Mark};
use crate::state::State;
use crate::{Access, critical, is_instrumented, walk};

/// A type of object.
pub struct Kind {
    /// As in "the semaphore".
    pub noun: &'static str,
    /// What one in use is, as "a live task".
    pub when_in_use: &'static str,
    /// Its size in bytes.
    pub bytes: usize,
    /// Whether the memory at an address still holds such an object, which the program must leave alone.
    pub exists: fn(usize) -> bool,
    /// Whether the kernel needs the one that exists there.
    pub is_in_use: fn(&Critical, usize) -> bool,
}

/// By address. Those that find no room are not watched.
static OBJECTS: State<FnvIndexMap<usize, &Kind, 8192>> = State::new(FnvIndexMap::new());

/// A read of a whole object, which is most likely a copy.
#[derive(Clone, Copy)]
struct Copied {
    original: Home,
    site: Site,
    bytes: usize,
    /// Of those bytes, which say where the original lies.
    hash: u32,
}

static COPIES: State<HistoryBuf<Copied, 16>> = State::new(HistoryBuf::new());

fn hash(start: usize, bytes: usize) -> u32 {
    (start..start + bytes)
        .step_by(4)
        .fold(0, |hash, word| (hash ^ super::peek(word)).wrapping_mul(0x0100_0193).rotate_left(9))
}

/// Takes in a read of the marked byte at `address`.
pub(super) fn note_read(cs: &Critical, access: &Access, address: usize) {
    let kind = OBJECTS.with(cs, |all| all.get(&address).copied());
    if let Some(&Kind { bytes, .. }) =
        kind.filter(|it| address + it.bytes <= access.range().end && (it.exists)(address))
    {
        let copy = Copied {
            original: Home::of(cs, address),
            site: access.site,
            bytes,
            hash: hash(address, bytes),
        };
        COPIES.with(cs, |all| all.write(copy));
    }
}

/// A call has found no object of this `kind` at `address`. Reports it if a copy of one lies there.
pub fn check_for_copy(address: usize, kind: &str, call: Call) {
    let is_it = |it: &&Copied| it.hash == hash(address, it.bytes);
    if let Some(copy) = COPIES.with(&critical(), |all| all.oldest_ordered().rfind(is_it).copied()) {
        report::set_help(
            "a copy is never the same lock; pass a pointer to the original, or copy only the data",
        );
        let (name, original) = (Name(address), copy.original.name(false));
        let cause = format_args!("copied {kind}: {name} is a copy of {original}");
        report::fail_with(cause, call.site, Shown::AsPlace, &|| tell_earlier("copied", copy.site));
    }
}

/// An object has been set up.
pub fn watch(address: usize, kind: &'static Kind) {
    let cs = &critical();
    if is_instrumented() && OBJECTS.with(cs, |all| all.insert(address, kind).is_ok()) {
        shadow::set(cs, address..address + kind.bytes, Some(Mark::Object));
        super::unset::clear(cs, address..address + kind.bytes);
    }
}

/// The object that has the marked byte at `address`. If that is gone, the byte loses its mark.
fn holding(cs: &Critical, address: usize) -> Option<(usize, &'static Kind)> {
    let starts = (0..=address & !3).rev().step_by(4);
    let found = starts
        .take_while(|&start| start + 4 > address || shadow::at(cs, start) == Some(Mark::Object))
        .filter_map(|start| Some((start, OBJECTS.with(cs, |all| all.get(&start).copied())?)))
        .find(|&(start, kind)| address < start + kind.bytes && (kind.exists)(start));
    if found.is_none() {
        OBJECTS.with(cs, |all| all.swap_remove(&address));
        shadow::set(cs, address..address + 1, None);
    }
    found
}

/// Whether an object lies in `range`, or has.
pub(crate) fn is_in(cs: &Critical, range: Range<usize>) -> bool {
    matches!(shadow::first(cs, range), Some((_, Mark::Object)))
}

fn forget(cs: &Critical, start: usize, kind: &Kind) {
    walk::touch(start..start + kind.bytes, walk::Usage::Write, u8::MAX);
    walk::note_reuse();
    OBJECTS.with(cs, |all| all.swap_remove(&start));
    shadow::set(cs, start..start + kind.bytes, None);
}

/// Reports a write to the marked byte at `address`, unless it replaces an idle object whole.
pub(super) fn check_write(cs: &Critical, access: &Access, address: usize) {
    let Some((start, kind)) = holding(cs, address) else { return };
    let is_whole = access.address <= start && start + kind.bytes <= access.address + access.bytes;
    // An array of variable length gives its memory back unseen, for later frames to use.
    let is_own_local = scheduler::current(cs).context.stack(cs).frames().contains(&start);
    if (is_whole || is_own_local) && !(kind.is_in_use)(cs, start) {
        return forget(cs, start, kind);
    }
    let cause = format_args!("stray write: this overwrites the {} {}", kind.noun, Name(start));
    report::fail_with(cause, access.site, Shown::AsPlace, &|| ());
}

/// The first object in `range` that is in use, with its address. Those before it are forgotten.
pub(super) fn give_up(cs: &Critical, mut range: Range<usize>) -> Option<(usize, &'static Kind)> {
    while let Some((address, mark)) = shadow::first(cs, range.clone()) {
        match (mark == Mark::Object).then(|| holding(cs, address)).flatten() {
            Some((start, kind)) if (kind.is_in_use)(cs, start) => return Some((start, kind)),
            Some((start, kind)) => forget(cs, start, kind),
            None if mark == Mark::InPool => shadow::set(cs, address..address + 1, None),
            None => {}
        }
        range.start = address + 1;
    }
    None
}

/// Forgets the objects in a `block` that is freed at `site`, and reports one that is in use.
pub(super) fn free(cs: &Critical, block: Range<usize>, site: Site) {
    if let Some((_, kind)) = give_up(cs, block) {
        let cause = format_args!("in use: this frees a block that holds {}", kind.when_in_use);
        report::fail_with(cause, site, Shown::AsPlace, &|| ());
    }
}

/// Reports memory that a call is to take over as its `what`, if an object in use lies there.
pub(super) fn check_is_free(cs: &Critical, range: Range<usize>, what: &str, site: Site) {
    if let Some((start, kind)) = give_up(cs, range) {
        let (noun, name) = (kind.noun, report::Object(start));
        let cause = format_args!("in use: this {what} overlaps the {noun} {name}");
        report::fail_with(cause, site, Shown::AsPlace, &|| ());
    }
}
