//! Memory that a call is given, with a size that it has to take on trust.

use core::ops::Range;

use eos_core::base::call::{Call, Site};
use eos_hal::{Critical, Guarded};
use eos_system::report::{self, Shown};

use super::access::check_place;
use super::name::{Home, Name};
use super::{heap, object, pool, unset};
use crate::{Access, Kind, critical, is_instrumented, program};

/// So little is left of an array only after an address that was meant as its top.
const TOP: usize = 16;

/// Addresses that are about to be passed, with the bytes that the compiler knows to follow them.
static HINTS: [Guarded<(usize, usize)>; 16] = [const { Guarded::new((0, 0)) }; _];

fn hint_for(address: usize) -> &'static Guarded<(usize, usize)> {
    &HINTS[(address / 4 + address / 64) % HINTS.len()]
}

/// The next call that is given `address` has `bytes` bytes there, or `usize::MAX` if that is unknown.
pub fn hint(address: usize, bytes: usize) {
    hint_for(address).set(&critical(), (address, bytes));
}

/// How many bytes the variable or the block at `address` has from there on.
fn room_at(cs: &Critical, address: usize, wanted: usize) -> usize {
    let hinted = match hint_for(address).replace(cs, (0, 0)) {
        (hinted, bytes) if hinted == address => bytes,
        _ => usize::MAX,
    };
    let in_variable = program::variable_at(address).map(|variable| variable.end - address);
    let others = [in_variable, pool::room_at(cs, address), heap::room_at(cs, address, wanted)];
    others.into_iter().flatten().fold(hinted, usize::min)
}

fn check_size(cs: &Critical, what: &str, range: &Range<usize>, site: Site) {
    let (bytes, room) = (range.len(), room_at(cs, range.start, range.len()));
    if room >= bytes {
        return;
    }
    let name = Name(range.start);
    let is_top = program::variable_at(range.start)
        .is_some_and(|it| it.len() >= bytes && it.end - range.start == room);
    let cause = match room == 0 || room <= TOP && is_top && bytes > 2 * TOP {
        true => format_args!("wrong end: the {what} is given by its end, and not by its start"),
        false => {
            format_args!("too small: the {what} is to be {bytes} bytes, but {name} has {room}")
        }
    };
    report::fail_with(cause, site, Shown::AsPlace, &|| ());
}

/// A call is to keep `bytes` bytes at `start` as its `what`, such as "ring".
pub fn take_over(what: &str, start: usize, bytes: usize, call: Call) {
    let (cs, range) = (&critical(), start..start.saturating_add(bytes));
    if is_instrumented() {
        pool::forget_within(cs, &range);
        unset::clear(cs, range.clone());
        heap::check(
            cs,
            &Access { address: start, bytes: 1, writes: true, kind: Kind::Plain, site: call.site },
        );
        check_size(cs, what, &range, call.site);
        object::check_is_free(cs, range, what, call.site);
    }
}

/// A call is to make `access` to a buffer, which it knows as its `what`, such as "message".
pub fn pass(what: &str, access: &Access) {
    let range = access.range();
    if range.is_empty() {
        // Or it would be taken for that of whatever begins there.
        hint(range.start, usize::MAX);
    } else if is_instrumented() {
        let cs = &critical();
        // First, since that knows more of the blocks of the heap.
        heap::check(cs, access);
        check_size(cs, what, &range, access.site);
        check_place(cs, access);
    }
}

/// A call is to print the text that `access` reads. Course programs print locals that have no terminator, so its
/// length is held only against a block of the heap.
pub(crate) fn pass_string(cs: &Critical, access: &Access, is_terminator: bool) {
    if is_terminator {
        heap::check_terminator(cs, access);
    }
    check_place(cs, &Access { bytes: 1, ..*access });
}

/// A join is to put a pointer at `address`. Only the runner knows how large a local is, so it is asked to judge that.
pub fn pass_result(address: usize, call: Call) {
    let (cs, bytes) = (&critical(), size_of::<usize>());
    if !is_instrumented() {
        return;
    }
    if let Home::Local { frames: [Some(frame), _], .. } = Home::of(cs, address) {
        let (function, offset) = (frame.site.address(), address.wrapping_sub(frame.base) as isize);
        report::tell_runner(format_args!("result {} {function} {offset}", call.site.address() - 1));
        return eos_hal::pit::put_off_tick(cs);
    }
    check_size(cs, "result", &(address..address.saturating_add(bytes)), call.site);
}
