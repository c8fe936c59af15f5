//! An access, held against the marks on its bytes.

use core::ops::Range;

use eos_hal::Critical;

use super::shadow::{self, Mark};
use super::{heap, object, pool};
use crate::Access;

/// Reports an access to memory that the program may not touch in that way.
#[inline(always)]
pub(crate) fn check(cs: &Critical, access: &Access) {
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
            Mark::Object => {}
            Mark::InPool => pool::check_use(cs, access, address),
            Mark::BeforeBlock | Mark::AfterBlock | Mark::Freed => heap::fail(cs, access, address),
        }
        rest.start = address + 1;
    }
}
