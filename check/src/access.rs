//! The program's accesses to memory. Each is checked for mistakes and for races, and may be a point.

use core::ops::Range;

use eos_core::base::address;
use eos_core::base::call::{Call, Site};
use eos_core::scheduling::scheduler;
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_hal::{Critical, Guarded};

use crate::memory::{self, buffer, heap, loan};
use crate::order::{self, history};
use crate::search::{self, aim, story, walk};
use crate::{critical, is_instrumented, last_call, program, race};

/// A read or a write that the program is about to make.
#[derive(Clone, Copy)]
pub struct Access {
    /// Its first byte.
    pub address: usize,
    /// How many bytes it covers.
    pub bytes: usize,
    /// Whether it writes.
    pub writes: bool,
    /// How the memory is declared.
    pub kind: Kind,
    /// Where the program makes it.
    pub site: Site,
}

/// How memory is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// As an ordinary variable.
    Plain,
    /// As `volatile`.
    Volatile,
    /// It is the C library's, and most libraries put a lock around it.
    Tolerated,
    /// Two such accesses never race.
    Atomic,
}

impl Access {
    #[inline(always)]
    pub(crate) fn range(&self) -> Range<usize> {
        self.address..self.address.saturating_add(self.bytes)
    }

    pub(crate) fn verb(&self) -> &'static str {
        if self.writes { "write" } else { "read" }
    }

    /// Whether the two race, unless something orders them.
    pub(crate) fn conflicts_with(&self, other: &Self) -> bool {
        let (one, two) = (self.range(), other.range());
        one.start.max(two.start) < one.end.min(two.end)
            && (self.writes || other.writes)
            && (self.kind, other.kind) != (Kind::Atomic, Kind::Atomic)
    }

    /// Constants cannot race, and what lies below them is no memory of the program's.
    fn is_to_data(&self) -> bool {
        self.bytes > 0 && memory::is_data(self.address)
    }
}

/// Whether an access of up to 16 bytes only repeats one, so that [`access`] would find nothing.
/// That is so for nearly all, and this is all that they cost.
#[inline(always)]
pub fn is_repeated(address: usize, bytes: usize, writes: bool) -> bool {
    let is_known = |word| history::is_known(address.wrapping_add(4 * word), bytes.min(4), writes);
    (0..bytes.div_ceil(4)).all(is_known)
}

/// Checks an access, perhaps after other tasks have run.
#[inline(always)]
pub fn access(access: &Access) {
    let cs = &critical();
    // Most that are no repeat are the first in an epoch to a word of the task's own.
    let is_simple = access.bytes <= 4
        && memory::is_unmarked(cs, access.address)
        && !aim::is_at(cs, access.site);
    if is_simple && history::note_if_own(cs, access) {
        search::note_deed(cs, access);
        note_for_story(cs, access);
    } else {
        check_in_full(cs, access);
    }
}

#[inline(never)]
fn check_in_full(cs: &Critical, access: &Access) {
    memory::check_stack(cs, access.site);
    if access.is_to_data() {
        let is_walked = walk::is_on(cs);
        let is_point = if is_walked { is_shared(cs, access) } else { aim::covers(cs, access) };
        match is_point {
            true => pass(cs, access),
            false => search::pass_by(cs, access),
        }
        memory::check(cs, access);
        note_for_story(cs, access);
        race::check(cs, access, is_point || is_walked && history::is_hot(cs, access.address));
    }
}

#[inline(always)]
fn note_for_story(cs: &Critical, access: &Access) {
    if search::is_on(cs) {
        story::note_access(cs, access);
    }
}

/// Whether an access may race, or looks at what the kernel changes. Unlike [`aim::covers`], that is the same
/// in every order.
fn is_shared(cs: &Critical, access: &Access) -> bool {
    aim::is_at(cs, access.site)
        || access.address == address(&SYSTEM_TIMER)
        || memory::object::is_in(cs, access.range())
}

/// The running code stands before an access that is a point.
fn pass(cs: &Critical, access: &Access) {
    search::pass(cs, access.site, Some(access));
    if walk::is_on(cs) {
        walk::step::note_access(cs, access);
    }
}

/// A memory order of C11, as far as it orders other accesses.
#[derive(Clone, Copy)]
pub struct Order {
    /// Whether it acquires, if it reads.
    pub acquires: bool,
    /// Whether it releases, if it writes.
    pub releases: bool,
}

/// Checks an atomic `access`, and has `operate` make it. That returns whether it has written, and
/// with which order. It `reads`, unless it is a plain store.
pub fn atomic(access: Access, reads: bool, operate: &mut dyn FnMut() -> (bool, Order)) {
    let cs = &critical();
    memory::check_stack(cs, access.site);
    if !access.is_to_data() {
        operate();
        return;
    }
    pass(cs, &access);
    memory::check(cs, &access);
    if reads {
        note_for_story(cs, &Access { writes: false, ..access });
    }
    let (writes, Order { acquires, releases }) = operate();
    if reads {
        order::load(cs, access.address, acquires);
    }
    race::check(cs, &Access { writes, ..access }, false);
    if writes {
        note_for_story(cs, &access);
        order::store(cs, access.address, releases, reads);
    }
}

/// An access that the call which is being served makes for the program.
fn of_call(cs: &Critical, address: usize, bytes: usize, writes: bool) -> Access {
    Access { address, bytes, writes, kind: Kind::Plain, site: last_call::site(cs) }
}

/// Checks one for races. It is no point, since the call was.
fn check_for_call(cs: &Critical, access: &Access) {
    if is_instrumented() && access.is_to_data() && access.site.place().is_some() {
        if access.writes {
            memory::unset::clear(cs, access.range());
        }
        note_if_shared(cs, access);
        race::check(cs, access, false);
    }
}

fn note_if_shared(cs: &Critical, access: &Access) {
    if walk::is_on(cs) && aim::is_at(cs, access.site) {
        walk::step::note_access_for_call(cs, access);
    }
}

/// The call that is being served has come to use `bytes` bytes at `address` as its `what`.
pub fn touch(what: &str, address: usize, bytes: usize, writes: bool) {
    let cs = &critical();
    let access = &of_call(cs, address, bytes, writes);
    buffer::pass(what, access);
    check_for_call(cs, access);
}

/// The same for a value, whose size is its type's.
pub fn touch_value<T>(value: *const T, writes: bool) {
    let cs = &critical();
    check_for_call(cs, &of_call(cs, value.addr(), size_of::<T>(), writes));
}

/// The call that is being served prints `text`, or if that is empty has read a terminator there.
pub fn touch_string(text: &[u8]) {
    let cs = &critical();
    let access = of_call(cs, text.as_ptr().addr(), text.len().max(1), false);
    check_for_call(cs, &access);
    buffer::pass_string(cs, &access, text.is_empty());
}

/// Stands for state that functions of the C library keep from one call to the next.
pub struct Hidden {
    word: Guarded<u32>,
    name: &'static str,
    kind: Kind,
}

impl Hidden {
    /// That of the function with this name.
    pub const fn new(name: &'static str, kind: Kind) -> Self {
        Self { word: Guarded::new(0), name, kind }
    }

    /// The call that is being served changes it.
    pub fn touch(&'static self) {
        let (cs, address) = (&critical(), (&raw const self.word).addr());
        memory::name_hidden(cs, address, self.name);
        check_for_call(
            cs,
            &Access { kind: self.kind, ..of_call(cs, address, size_of::<u32>(), true) },
        );
    }
}

/// A function whose locals lie in `frame` is about to return. If one is another task's argument, that counts as a write to them all.
pub fn leave(frame: Range<usize>, site: Site) {
    let cs = &critical();
    memory::check_stack(cs, site);
    // The locals of `eos_user_main` outlive it, and nothing outlives `main`.
    if program::is_in_main(site.address()) {
        return search::pass_last(cs, site);
    }
    let is_lent = loan::is_lent(cs, frame.end);
    if walk::is_on(cs) {
        // The kernel's own frames, above a task's first, take less than this.
        let is_last =
            scheduler::current(cs).context.stack(cs).frames().end.abs_diff(frame.end) < 128;
        walk::pass_return(cs, site, is_lent || memory::object::is_in(cs, frame.clone()), is_last);
    }
    memory::frame::end(cs, frame.clone(), site);
    if is_lent {
        let end = &Access {
            address: frame.start,
            bytes: frame.len(),
            writes: true,
            kind: Kind::Plain,
            site,
        };
        note_if_shared(cs, end);
        loan::end_frame(cs, end, race::check_return(cs, end));
    }
}

/// Frees a live block of the heap, which counts as a write to all of it. Any other pointer is reported.
pub fn free(address: usize, call: Call) {
    let (cs, bytes) = (&critical(), heap::size_of_block(address, call));
    if !program::is_the_librarys(call.site) {
        let access = &Access { site: call.site, ..of_call(cs, address, bytes, true) };
        note_if_shared(cs, access);
        race::check_last(cs, access);
    }
    heap::free(address, call);
}
