//! An access, held against the marks on its bytes.

use core::ops::Range;

use eos_hal::Critical;

use super::shadow::{self, Mark};
use super::{heap, loan, object, pool, unset};
use crate::Access;

/// Reports an access to memory that the program may not touch in that way.
#[inline(always)]
pub(crate) fn check(cs: &Critical, access: &Access) {
    check_place(cs, access);
    unset::check(cs, access);
}

/// The same, but it may read what nothing has written, as a copy does.
#[inline(always)]
pub(super) fn check_place(cs: &Critical, access: &Access) {
    let range = access.range();
    if shadow::first(cs, range.clone()).is_some() {
        check_marks(cs, access, range);
    }
}

#[inline(never)]
fn check_marks(cs: &Critical, access: &Access, mut rest: Range<usize>) {
    while let Some((address, mark)) = shadow::first(cs, rest.clone()) {
        match mark {
            Mark::Object if access.writes => object::check_write(cs, access, address),
            Mark::Object => object::note_read(cs, access, address),
            Mark::Gone => loan::check_use(cs, access, address),
            Mark::InPool => pool::check_use(cs, access, address),
            Mark::BeforeBlock | Mark::AfterBlock | Mark::Freed => heap::fail(cs, access, address),
        }
        rest.start = address + 1;
    }
}
