//! Putting memory back as it was, so that one boot can run a program many times.
//!
//! The CPU marks each page that is written, so only those are put back.

use core::arch::asm;
use core::ptr::with_exposed_provenance_mut as at;

use x86::bits32::paging::PTFlags;

use super::kernel_stack::{STACK, STACK_TOP};
use super::memory::{self, directory, entry};
use crate::{Critical, PAGE, cpu};

/// What one page table maps.
const REGION: usize = PAGE / 4 * PAGE;

/// A copy of the program's data and of the page tables. All memory above those was zero.
#[derive(Clone, Copy)]
pub struct Snapshot {
    copy: *mut u8,
    /// How many bytes follow the copy, which are never put back.
    kept: usize,
}

/// Where the page tables end.
fn tables_end() -> usize {
    memory::spare().start - PAGE
}

impl Snapshot {
    /// Takes room for one from the spare memory, unless there is little, and for `kept` bytes that outlive runs.
    ///
    /// # Safety
    /// Nothing may have used the spare memory.
    pub unsafe fn make_room(kept: usize) -> Option<Self> {
        let bytes = tables_end() - memory::writable().start;
        let kept = kept.next_multiple_of(PAGE);
        let has_room = bytes < memory::spare().len() / 4;
        // SAFETY: the caller's promise.
        has_room
            .then(|| unsafe { memory::set_aside(bytes + kept) })?
            .map(|copy| Self { copy, kept })
    }

    /// Where those bytes are. They are zeros at first.
    pub fn kept(self) -> *mut u8 {
        self.copy_of(tables_end())
    }

    fn copy_of(self, address: usize) -> *mut u8 {
        self.copy.wrapping_add(address - memory::writable().start)
    }

    /// Copies memory as it is now.
    ///
    /// # Safety
    /// Call once. The spare memory, and any other that is set aside, must be zero.
    pub unsafe fn take(self, _: &Critical) {
        // SAFETY: the room is ours, and only mapped pages are read.
        unsafe {
            for page in (memory::writable().start..tables_end()).step_by(PAGE) {
                if memory::is_readable(page, 1) {
                    cpu::copy(at(page), self.copy_of(page), PAGE);
                }
                // The tables are copied last, and so without these marks.
                if page < directory() {
                    *entry(page) &= !PTFlags::D.bits();
                }
            }
            x86::tlb::flush_all();
        }
    }

    /// Puts memory back, and calls `then(argument)` on the kernel stack, which alone stays as it is.
    ///
    /// # Safety
    /// The snapshot must have been taken, and `then` must be able to go on from that moment. Devices
    /// and the CPU's own tables are for it to set up again.
    pub unsafe fn restore(
        self,
        _: &Critical,
        then: unsafe extern "C" fn(u32) -> !,
        argument: u32,
    ) -> ! {
        // SAFETY: nothing returns to the stack that is left.
        unsafe {
            asm!(
                "mov esp, offset {STACK} + {STACK_TOP}",
                "push {argument}",
                "push {then}",
                "push {kept}",
                "push {copy}",
                "call {put_back}",
                STACK = sym STACK,
                STACK_TOP = const STACK_TOP,
                put_back = sym put_back,
                argument = in(reg) argument, then = in(reg) then, copy = in(reg) self.copy, kept = in(reg) self.kept,
                options(noreturn),
            )
        }
    }
}

unsafe extern "C" fn put_back(
    copy: *mut u8,
    kept: usize,
    then: unsafe extern "C" fn(u32) -> !,
    argument: u32,
) {
    let (snapshot, memory, tables) =
        (Snapshot { copy, kept }, memory::writable(), directory()..tables_end());
    let stack = (&raw const STACK).addr()..(&raw const STACK).addr() + size_of_val(&STACK);
    let own = copy.addr()..snapshot.kept().addr() + kept;
    // SAFETY: the promises made to `restore`. A page that is marked as written is writable memory.
    unsafe {
        // Downwards, since the marks of the tables' own pages are put back with the lowest.
        let regions = (memory.start / REGION..memory.end.div_ceil(REGION)).rev();
        let touched = regions.filter(|&region| {
            *at::<u32>(tables.start).add(region) & PTFlags::A.bits() != 0
                || memory::was_written(entry(region * REGION).addr())
        });
        let pages = |region: usize| {
            (memory.start.max(region * REGION)..memory.end.min((region + 1) * REGION)).step_by(PAGE)
        };
        for page in touched.flat_map(pages) {
            let (entry, old) = (entry(page), *snapshot.copy_of(entry(page).addr()).cast::<u32>());
            if *entry == old {
                continue;
            }
            if *entry & PTFlags::D.bits() != 0 {
                // It may have become a guard page since it was written.
                memory::map(page);
                if page >= tables.end && !own.contains(&page) {
                    fill(page, &[0; _]);
                } else if page < tables.start && !stack.contains(&page) {
                    fill(page, &*snapshot.copy_of(page).cast());
                }
            }
            *entry = old;
        }
        fill(tables.start, &*snapshot.copy_of(tables.start).cast());
        x86::tlb::flush_all();
        then(argument)
    }
}

/// Writes a page with a plain loop, which QEMU runs several times as fast as `rep movs`.
unsafe fn fill(page: usize, words: &[u32; PAGE / 4]) {
    for (index, &word) in words.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe { at::<u32>(page).add(index).write_volatile(word) };
    }
}
