//! What an application's drivers need: ports, and pages for a device's memory.

use core::ptr::{NonNull, with_exposed_provenance_mut as at};

use x86::bits32::paging::{PAGE_SIZE_ENTRIES as ENTRIES, PTFlags};
use x86::controlregs::cr3;
pub use x86::io::{inb, inl, inw, outb, outl, outw};

use crate::{Critical, PAGE};

/// Maps the page of `address` to itself, uncached. `new_table` is asked for a page of zeros if one
/// is needed. Returns none if it gives none.
///
/// # Safety
/// The page must not be RAM, and a new table must be the machine's for good.
pub unsafe fn map(
    _: &Critical,
    address: usize,
    new_table: impl FnOnce() -> Option<NonNull<u8>>,
) -> Option<()> {
    let (page, writable) = (address / PAGE, PTFlags::P | PTFlags::RW);
    let uncached = writable | PTFlags::PCD | PTFlags::PWT;
    // SAFETY: the caller's promise. The directory and every table are mapped to themselves.
    unsafe {
        let table = at::<usize>(cr3() as usize & !(PAGE - 1)).add(page / ENTRIES);
        if table.read() == 0 {
            table.write_volatile(
                new_table()?.as_ptr().expose_provenance() | writable.bits() as usize,
            );
        }
        let entry = at::<usize>(table.read() & !(PAGE - 1)).add(page % ENTRIES);
        entry.write_volatile((page * PAGE) | uncached.bits() as usize);
        x86::tlb::flush(address);
    }
    Some(())
}
