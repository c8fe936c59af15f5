//! Paging, used only to catch mistakes: every address maps to itself or to nothing.
//!
//! | Addresses | Access |
//! |---|---|
//! | below 640 KiB | none, so that a null pointer faults |
//! | 640 KiB to 1 MiB: video memory and ROMs | read and write |
//! | the program's code and constants | read |
//! | its data | read and write |
//! | up to the longest stretch of free memory, if the firmware has left holes | none |
//! | that stretch: the page tables, and the spare memory after them | read and write |

use core::arch::asm;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use x86::bits32::paging::{PAGE_SIZE_ENTRIES as ENTRIES, PTFlags};
use x86::controlregs::{Cr0, cr0, cr0_write, cr3_write};

use crate::{DEVICES, PAGE};

unsafe extern "C" {
    safe static _eos_code_start: [u8; 0];
    safe static _eos_library_start: [u8; 0];
    safe static _eos_code_end: [u8; 0];
    safe static _eos_data_start: [u8; 0];
    safe static _eos_kernel_data_start: [u8; 0];
    safe static _eos_image_end: [u8; 0];
}

/// The pages for the tables and the spare memory.
static FREE: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; _];
static SET_ASIDE: AtomicUsize = AtomicUsize::new(0);

fn end() -> usize {
    FREE[1].load(Relaxed)
}

/// Where the program and the kernel end.
pub fn program_end() -> usize {
    _eos_image_end.as_ptr().addr()
}

/// The page directory comes first in the free memory.
pub(super) fn directory() -> usize {
    FREE[0].load(Relaxed)
}

/// The page tables follow the directory, and so form one array with an entry for each page.
pub(super) fn entry(address: usize) -> *mut u32 {
    (directory() + PAGE + address / PAGE * size_of::<u32>()) as *mut u32
}

fn tables(end: usize) -> usize {
    (end / PAGE).div_ceil(ENTRIES)
}

/// Where the spare memory would start if memory ended at `end`. A guard page comes first, since a
/// stack may be allocated there.
fn needed(end: usize) -> usize {
    directory() + (1 + tables(end) + 1) * PAGE
}

/// Turns paging on, or returns how many bytes `free` lacks for that.
///
/// # Safety
/// Call once, at boot. `free` must be memory above the program that holds nothing of value.
pub unsafe fn init(free: Range<usize>) -> Result<(), usize> {
    let end = free.end & !(PAGE - 1);
    FREE[0].store(free.start.next_multiple_of(PAGE), Relaxed);
    FREE[1].store(end, Relaxed);
    if needed(end) > end {
        return Err(needed(end) - end);
    }
    let (readable, writable) = (PTFlags::P.bits(), (PTFlags::P | PTFlags::RW).bits());
    // SAFETY: the tables lie in free memory, and map all that the program uses to itself.
    unsafe {
        (directory() as *mut u8).write_bytes(0, needed(end) - directory());
        for table in 0..tables(end) {
            let address = entry(table * ENTRIES * PAGE) as u32;
            (directory() as *mut u32).add(table).write(address | writable);
        }
        let data = self::writable().start;
        fill_entries(DEVICES, writable);
        fill_entries(DEVICES.end..data, readable);
        fill_entries(data..program_end(), writable);
        fill_entries(directory()..end, writable);
        entry(needed(end) - PAGE).write(0);
        cr3_write(directory() as u64);
        cr0_write(cr0() | Cr0::CR0_ENABLE_PAGING | Cr0::CR0_WRITE_PROTECT);
    }
    Ok(())
}

/// # Safety
/// The pages must lie below the end of memory.
#[inline(never)]
unsafe fn fill_entries(pages: Range<usize>, access: u32) {
    for page in pages.step_by(PAGE) {
        // SAFETY: every page below the end has an entry.
        unsafe { entry(page).write(page as u32 | access) };
    }
}

/// Makes every access to a page fault. It keeps its mark, if it [was written](was_written).
///
/// # Safety
/// The page must be one of the program's that nothing uses.
pub(crate) unsafe fn unmap(page: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        entry(page).write_volatile(entry(page).read_volatile() & PTFlags::D.bits());
        x86::tlb::flush(page);
    }
}

/// Undoes [`unmap`].
///
/// # Safety
/// The page must lie in [`writable`] memory.
pub(crate) unsafe fn map(page: usize) {
    // SAFETY: the caller's promise. The CPU does not remember a page that was absent. This one may
    // have been written before, which the mark keeps known.
    unsafe {
        entry(page).write_volatile(page as u32 | (PTFlags::P | PTFlags::RW | PTFlags::D).bits())
    };
}

/// Whether the CPU has written to a page of [`writable`] memory since paging began.
pub fn was_written(page: usize) -> bool {
    // SAFETY: every page below the end has an entry.
    page >= end() || unsafe { entry(page).read_volatile() } & PTFlags::D.bits() != 0
}

/// Whether an object of 1 to 4096 bytes at `address` can be read.
#[inline(never)]
pub fn is_readable(address: usize, bytes: usize) -> bool {
    let mapped = |address: usize| {
        // SAFETY: every page below the end has an entry.
        address < end() && unsafe { entry(address).read_volatile() } & PTFlags::P.bits() != 0
    };
    mapped(address) && mapped(address + bytes - 1)
}

/// How the comparison in [`holds`] begins. No compiler emits its `ss` prefix, which changes nothing.
pub(super) const PROBE: u16 = u16::from_le_bytes([0x36, 0x39]);

/// Whether there is memory at `address`, and it holds `value`.
///
/// This takes no time to rule out null or any other bad address: the page fault's handler knows the
/// comparison, and makes it come out unequal.
#[inline(always)]
pub fn holds(address: usize, value: u32) -> bool {
    holds_at::<0>(address, value)
}

/// As [`holds`], for the word at `OFFSET` from `address`.
#[inline(always)]
pub fn holds_at<const OFFSET: usize>(address: usize, value: u32) -> bool {
    const { assert!(OFFSET < 128) };
    // SAFETY: only reads, and survives a fault. `disp8` makes `cmp` four bytes long, whatever the registers.
    unsafe {
        asm!(
            "{{disp8}} cmp ss:[{} + {}], {}", "jne {}",
            in(reg) address, const OFFSET, in(reg) value, label { return false },
            options(readonly),
        );
    }
    true
}

/// Whether `address` lies in the program's code.
pub fn is_code(address: usize) -> bool {
    (_eos_code_start.as_ptr().addr().._eos_code_end.as_ptr().addr()).contains(&address)
}

/// Whether `address` lies in the program's own code, and not in the library that C links with.
pub fn is_own_code(address: usize) -> bool {
    (_eos_code_start.as_ptr().addr().._eos_library_start.as_ptr().addr()).contains(&address)
}

/// The program's data and all memory above it. Guard pages and the firmware leave holes in it.
pub fn writable() -> Range<usize> {
    _eos_data_start.as_ptr().addr()..end()
}

/// Where a C program's own data ends, and the kernel's begins.
pub fn kernel_data_start() -> usize {
    _eos_kernel_data_start.as_ptr().addr()
}

/// The memory that neither the program nor the kernel uses.
pub fn spare() -> Range<usize> {
    needed(end())..end() - SET_ASIDE.load(Relaxed)
}

/// Takes whole pages for `bytes` bytes from the end of the spare memory, if it has that many.
///
/// # Safety
/// Nothing may have used the spare memory.
pub unsafe fn set_aside(bytes: usize) -> Option<*mut u8> {
    let bytes = Some(bytes.next_multiple_of(PAGE)).filter(|&bytes| bytes < spare().len())?;
    SET_ASIDE.fetch_add(bytes, Relaxed);
    Some(core::ptr::with_exposed_provenance_mut(spare().end))
}
