//! For each word of memory, the accesses that a later one could race with.
//!
//! An access replaces those that happen before it, as far as it conflicts with all that they do. So
//! mostly a word has one write and one read, and those lie where [`is_known`] finds them at once.

use core::cell::Cell;
use core::ops::Range;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use eos_core::base::call::Call;
use eos_hal::{Critical, PAGE};

use super::actor::{self, Who};
use super::clock::{Clock, Epoch};
use crate::access::{Access, Kind};
use crate::arena::{self, Arena, Box, Vec};
use crate::options;

const WORDS: usize = PAGE / 4;
/// A word keeps this many further records, and then drops the oldest, unless the run may be part of a proof.
const MOST_RECORDS: usize = 64;

/// An access to some bytes of a word. All zeros are none.
#[derive(Clone, Copy)]
struct Record {
    epoch: Epoch,
    /// From the lowest: a bit for each byte, three zeros, two bits of [`Kind`], and the site.
    details: u32,
}

const BYTES: u32 = 0xF;
const KIND_AT: u32 = 7;
const SITE_AT: u32 = 9;
const KINDS: [Kind; 4] = [Kind::Plain, Kind::Volatile, Kind::Tolerated, Kind::Atomic];
/// The bit that the last two kinds have.
const IS_SPECIAL: u32 = 2 << KIND_AT;

impl Record {
    const NONE: Self = Self { epoch: Epoch::NONE, details: 0 };

    fn bytes(self) -> u32 {
        self.details & BYTES
    }

    fn kind(self) -> Kind {
        KINDS[(self.details >> KIND_AT) as usize % KINDS.len()]
    }

    /// The part of its access that covers `bytes` of the word at `word`.
    fn access(self, word: usize, bytes: u32, writes: bool) -> Access {
        let site = (self.details >> SITE_AT) as *const ();
        // SAFETY: `note` stores only sites in code.
        let site = unsafe { Call::from_c(&"", site) }.site;
        let address = word + bytes.trailing_zeros() as usize;
        Access { address, bytes: bytes.count_ones() as usize, writes, kind: self.kind(), site }
    }
}

/// Each with whether it writes.
type Records = Vec<(Record, bool)>;

/// The history of a page. All zeros are an empty one.
struct Page {
    /// For each word, its latest read and its latest write.
    latest: [[Cell<Record>; 2]; WORDS],
    /// Its other records.
    others: [Cell<Option<Box<Records>>>; WORDS],
    /// Whether all its records are among the others, so that no access to it is [known](is_known).
    is_hot: [Cell<bool>; WORDS],
}

/// An entry for each page that an address can name.
type Directory = [Cell<Option<&'static Page>>; 1 << 20];

static DIRECTORY: AtomicPtr<Directory> = AtomicPtr::new(core::ptr::null_mut());
/// The epoch of the running code, once it has made an access in it.
static mut NOW: Epoch = Epoch::NEVER;

/// # Safety
/// As for [`arena::set_aside`]. An instrumented program must not run before this.
pub(crate) unsafe fn init() {
    // SAFETY: the caller's promise.
    DIRECTORY.store(unsafe { arena::set_aside(size_of::<Directory>()) }.as_ptr().cast(), Relaxed);
}

#[inline(always)]
fn entry(address: usize) -> &'static Cell<Option<&'static Page>> {
    // SAFETY: only an instrumented program comes here. Entries change only with interrupts off.
    unsafe { &(*DIRECTORY.load(Relaxed))[address / PAGE] }
}

/// The running code has changed, or its epoch has.
pub(crate) fn end_epoch(_: &Critical) {
    // SAFETY: interrupts are off.
    unsafe { NOW = Epoch::NEVER };
}

/// Whether the running code has made such an access to these bytes of one word in its present epoch.
///
/// Interrupts may be on. An epoch that matches is the caller's own, whoever has run between the reads,
/// and at worst that other's access is judged to have come a moment later.
#[inline(always)]
pub(crate) fn is_known(address: usize, bytes: usize, writes: bool) -> bool {
    let Some(page) = entry(address).get() else { return false };
    let record = page.latest[address / 4 % WORDS][usize::from(writes)].get();
    let wanted = match bytes {
        4 if address.is_multiple_of(4) => BYTES,
        4 => return false,
        _ => ((1 << bytes) - 1) << (address % 4),
    };
    // SAFETY: it is one word, and there is one core.
    record.epoch == unsafe { NOW } && record.details & (wanted | IS_SPECIAL) == wanted
}

/// Records an access within one word, if that word is [the caller's own](replace_own). Returns whether it has.
#[inline(always)]
pub(crate) fn note_if_own(_: &Critical, access: &Access) -> bool {
    let Some(page) = entry(access.address).get() else { return false };
    // SAFETY: interrupts are off.
    let (epoch, bytes) = (unsafe { NOW }, ((1 << access.bytes) - 1) << (access.address % 4));
    let new = Record { epoch, details: details_of(access) | bytes };
    epoch != Epoch::NEVER
        && bytes <= BYTES
        && replace_own(page, access.address / 4 % WORDS, new, access.writes)
}

/// Stores `new`, if that is plain to do: nobody else has a record of the word, and the one that it
/// replaces is of no other bytes. Returns whether it has.
#[inline(always)]
fn replace_own(page: &Page, index: usize, new: Record, writes: bool) -> bool {
    // SAFETY: interrupts are off, so nothing else looks at it.
    let has_others = unsafe { (*page.others[index].as_ptr()).is_some() };
    let [read, write] = &page.latest[index];
    let (same, other) = if writes { (write, read.get()) } else { (read, write.get()) };
    let is_own = |it: Record| it.bytes() == 0 || it.epoch.slot() == new.epoch.slot();
    let can = !has_others
        && !page.is_hot[index].get()
        && is_own(other)
        && is_own(same.get())
        && same.get().bytes() & !new.bytes() == 0;
    if can {
        same.set(new);
    }
    can
}

#[inline(always)]
fn details_of(access: &Access) -> u32 {
    let site = Some(access.site.address() as u32).filter(|site| site >> (32 - SITE_AT) == 0);
    site.unwrap_or(0) << SITE_AT | (access.kind as u32) << KIND_AT
}

/// Whether the word at `address` has been made hot.
pub(crate) fn is_hot(_: &Critical, address: usize) -> bool {
    entry(address).get().is_some_and(|page| page.is_hot[address / 4 % WORDS].get())
}

/// Makes the words of an access hot, until they are next [noted](note) as not.
pub(crate) fn heat(cs: &Critical, access: &Access) {
    for (word, _) in words(access.range()) {
        let (page, index) = (page_for(cs, word), word / 4 % WORDS);
        page.is_hot[index].set(true);
        for (record, writes) in page.latest[index].iter().zip([false, true]) {
            keep_among_others(page, index, record.replace(Record::NONE), writes);
        }
    }
}

/// An earlier access that conflicts with a new one, and does not happen before it.
#[derive(Clone, Copy)]
pub(crate) struct Rival {
    pub access: Access,
    pub slot: usize,
    pub epoch: Epoch,
}

impl Rival {
    pub(crate) fn who(&self, cs: &Critical) -> Who {
        actor::behind(cs, self.epoch)
    }
}

/// A few rivals, each from a site of its own.
pub(crate) type Rivals = heapless::Vec<Rival, 3>;

/// Records an access of the running code, and finds its rivals. Its words are then hot or not.
pub(crate) fn note(cs: &Critical, access: &Access, is_hot: bool, rivals: &mut Rivals) {
    let (slot, details) = (actor::current(cs), details_of(access));
    actor::with(cs, slot, |actor| {
        let epoch = actor.clock.epoch(slot);
        // SAFETY: interrupts are off.
        unsafe { NOW = epoch };
        for (word, bytes) in words(access.range()) {
            let (page, index) = (page_for(cs, word), word / 4 % WORDS);
            let mut new = Record { epoch, details: details | bytes };
            if !is_hot
                && access.kind != Kind::Atomic
                && replace_own(page, index, new, access.writes)
            {
                continue;
            }
            new.details |= supersede(page, word, new, access.writes, &actor.clock, rivals);
            page.is_hot[index].set(is_hot);
            let latest = &page.latest[index][usize::from(access.writes)];
            let other = if is_hot { new } else { latest.replace(new) };
            keep_among_others(page, index, other, access.writes);
        }
    });
}

/// Finds the rivals of a write after which its memory is given up.
pub(crate) fn note_last(cs: &Critical, access: &Access, rivals: &mut Rivals) {
    actor::with(cs, actor::current(cs), |actor| {
        for (page, part) in pages(access.range()) {
            for (word, details) in words(part) {
                let new = Record { epoch: Epoch::NEVER, details };
                supersede(page, word, new, true, &actor.clock, rivals);
            }
        }
    });
}

/// Takes from a word's records what `new` replaces, and adds to `rivals`. Returns the bytes of those that
/// differ from it in nothing else, which it is to take over.
#[inline(always)]
fn supersede(
    page: &Page,
    word: usize,
    new: Record,
    writes: bool,
    clock: &Clock,
    rivals: &mut Rivals,
) -> u32 {
    let (index, mut merged) = (word / 4 % WORDS, 0);
    let mut rest_of = |old: Record, old_writes: bool| {
        let shared = old.bytes() & new.bytes();
        if (old.epoch, old.details | BYTES, old_writes) == (new.epoch, new.details | BYTES, writes)
        {
            merged |= old.bytes();
            return Record::NONE;
        }
        if shared == 0 {
            return old;
        }
        let [is_old_atomic, is_new_atomic] = [old, new].map(|it| it.kind() == Kind::Atomic);
        let is_ordered = clock.has_seen(old.epoch);
        let races = !is_ordered && (writes || old_writes) && !(is_old_atomic && is_new_atomic);
        if races {
            let access = old.access(word, shared, old_writes);
            if rivals.iter().all(|it| it.access.site.address() != access.site.address()) {
                _ = rivals.push(Rival { access, slot: old.epoch.slot(), epoch: old.epoch });
            }
        }
        let is_covered = (writes || !old_writes) && (is_old_atomic || !is_new_atomic);
        let replaced = if is_covered && (is_ordered || races) { shared } else { 0 };
        Record { details: old.details & !replaced, ..old }
    };
    for (record, writes) in page.latest[index].iter().zip([false, true]) {
        if record.get().bytes() != 0 {
            record.set(rest_of(record.get(), writes));
        }
    }
    if let Some(mut others) = page.others[index].take() {
        others.retain_mut(|(record, writes)| {
            *record = rest_of(*record, *writes);
            record.bytes() != 0
        });
        page.others[index].set(Some(others));
    }
    merged
}

#[inline(always)]
fn keep_among_others(page: &Page, index: usize, record: Record, writes: bool) {
    if record.bytes() != 0 {
        let others = page.others[index].take();
        let mut others = others.unwrap_or_else(|| Box::new_in(Vec::new_in(Arena), Arena));
        if others.len() >= MOST_RECORDS && !options::is_walk(&crate::critical()) {
            others.remove(0);
        }
        others.push((record, writes));
        page.others[index].set(Some(others));
    }
}

/// The words that `range` touches are put to a new use.
pub(crate) fn forget(_: &Critical, range: Range<usize>) {
    if !crate::is_instrumented() {
        return;
    }
    for (page, part) in pages(range) {
        for index in words(part).map(|(word, _)| word / 4 % WORDS) {
            page.latest[index].iter().for_each(|record| record.set(Record::NONE));
            page.others[index].take();
        }
    }
}

#[inline(always)]
fn page_for(_: &Critical, word: usize) -> &'static Page {
    entry(word).get().unwrap_or_else(|| {
        // SAFETY: zeros are a page.
        let page = &*Box::leak(unsafe { Box::<Page>::new_zeroed_in(Arena).assume_init() });
        entry(word).set(Some(page));
        page
    })
}

/// The pages of `range` that have a history, each with its part of the range.
fn pages(range: Range<usize>) -> impl Iterator<Item = (&'static Page, Range<usize>)> {
    (range.start & !(PAGE - 1)..range.end).step_by(PAGE).filter_map(move |start| {
        Some((entry(start).get()?, range.start.max(start)..range.end.min(start + PAGE)))
    })
}

/// The address of each word that `range` touches, and a bit for each of its bytes there.
#[inline(always)]
pub(crate) fn words(range: Range<usize>) -> impl Iterator<Item = (usize, u32)> {
    let end = if range.is_empty() { 0 } else { range.end.div_ceil(4) };
    (range.start / 4..end).map(move |index| {
        let word = 4 * index;
        let (from, to) = (range.start.saturating_sub(word), (range.end - word).min(4));
        (word, (1 << to) - (1 << from))
    })
}
