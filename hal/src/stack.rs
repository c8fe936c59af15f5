//! Stacks: a canary at the bottom, a label at the top, and zeros between.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;

use crate::{Critical, PAGE, memory};

/// What the lowest word of every stack in use holds, until an overflow writes over it. It is the
/// inverse of its own address, so that a switch checks it and the stack pointer with one sum.
fn canary_at(place: *mut u32) -> u32 {
    !place.addr() as u32
}

/// What lies below a stack. Two pages, since the compiler may leave a whole one untouched without
/// probing it.
#[repr(C, align(4096))]
pub struct Guard(MaybeUninit<[[u8; PAGE]; 2]>);

impl Guard {
    /// Makes every access to the pages fault.
    ///
    /// # Safety
    /// They must be the program's, and nothing may use them until they are [lowered](Self::lower).
    #[inline(always)]
    pub unsafe fn raise(guard: *mut Self) {
        for offset in (0..size_of::<Self>()).step_by(PAGE) {
            // SAFETY: the caller's promise.
            unsafe { memory::unmap(guard.addr() + offset) };
        }
    }

    /// Makes them plain memory again.
    ///
    /// # Safety
    /// They must have been raised, and their stack must be out of use.
    pub unsafe fn lower(guard: *mut Self) {
        for offset in (0..size_of::<Self>()).step_by(PAGE) {
            // SAFETY: the caller's promise.
            unsafe { memory::map(guard.addr() + offset) };
        }
    }
}

/// Memory for a stack, with pages below it that fault once it is [guarded](Self::guard).
#[repr(C, align(4096))]
pub struct StackMemory<const BYTES: usize> {
    guard: UnsafeCell<Guard>,
    bytes: UnsafeCell<MaybeUninit<[u8; BYTES]>>,
}

// SAFETY: it hands out only raw pointers.
unsafe impl<const BYTES: usize> Sync for StackMemory<BYTES> {}

impl<const BYTES: usize> StackMemory<BYTES> {
    /// How far the stack's top lies from the start of this memory.
    pub const TOP: usize = size_of::<Guard>() + BYTES;

    /// Memory that takes no room in the program's file.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        Self {
            guard: UnsafeCell::new(Guard(MaybeUninit::zeroed())),
            bytes: UnsafeCell::new(MaybeUninit::zeroed()),
        }
    }

    /// Unmaps the guard pages and returns the memory above them.
    pub fn guard(&'static self) -> *mut [u8] {
        // SAFETY: the pages are a private field that nothing reads or writes.
        unsafe { Guard::raise(self.guard.get()) };
        core::ptr::slice_from_raw_parts_mut(self.bytes.get().cast(), BYTES)
    }
}

/// Says whose stack this is. An overflow may destroy a task's control block, but it runs away from
/// the label, so a report can still name the task.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Label {
    seal: usize,
    canary: *mut u32,
    /// The address of the task's entry function.
    pub entry: usize,
    /// The stack's size in bytes.
    pub size: usize,
}

impl Label {
    /// A value that memory holds by chance at no other place and for no other owner.
    fn seal(place: usize, owner: usize) -> usize {
        place ^ owner ^ 0x1ABE_11ED
    }

    /// The label of `owner`'s stack, if it lies at `place`, which may be any address.
    #[inline(never)]
    fn read(place: usize, owner: usize) -> Option<Self> {
        let label = core::ptr::with_exposed_provenance::<Self>(place);
        if !label.is_aligned() || !memory::is_readable(place, size_of::<Self>()) {
            return None;
        }
        // SAFETY: the address is aligned and mapped, and any bits make a `Label`.
        Some(unsafe { label.read_volatile() }).filter(|it| it.seal == Self::seal(place, owner))
    }

    /// Searches all memory for the label of `owner`'s stack.
    pub fn find(owner: usize) -> Option<Self> {
        memory::writable().step_by(align_of::<Self>()).find_map(|place| Self::read(place, owner))
    }

    /// Whether the stack has overflowed, given its stack pointer.
    pub fn has_overflowed(&self, stack_pointer: usize) -> bool {
        has_overflowed(self.canary, stack_pointer)
    }

    /// The most bytes that the stack has held, going by the zeros that are left.
    pub fn used(&self) -> usize {
        // SAFETY: the words lie within the stack, whose label is not zero and so ends the search.
        let touched = |&word: &usize| unsafe { self.canary.add(word).read_volatile() } != 0;
        self.size - 4 * ((1..self.size / 4).find(touched).unwrap_or(1) - 1)
    }
}

fn has_overflowed(canary: *mut u32, stack_pointer: usize) -> bool {
    let (value, canary) = (canary_at(canary), canary.expose_provenance());
    // A guard page may stop an interrupt's frame before any of it is written.
    !memory::holds(canary, value) || stack_pointer < canary + 16
}

/// A stack in use.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Stack {
    canary: *mut u32,
    label: *mut Label,
}

impl Stack {
    fn canary_in(memory: *mut [u8]) -> *mut u32 {
        memory.cast::<u32>().map_addr(|start| start.next_multiple_of(4))
    }

    /// Whether `memory` is the stack of a live task.
    ///
    /// # Safety
    /// `memory` must be readable, and 8 bytes or more.
    pub unsafe fn is_in_use(memory: *mut [u8]) -> bool {
        let canary = Self::canary_in(memory);
        // SAFETY: the caller's promise.
        unsafe { canary.read_volatile() == canary_at(canary) }
    }

    /// Puts the canary and the label into `memory`, which may have any alignment.
    ///
    /// # Safety
    /// `memory` must be writable, 64 bytes or more, and the stack's alone until it is
    /// retired.
    pub unsafe fn new(memory: *mut [u8], owner: usize, entry: usize) -> Self {
        let size = memory.len();
        let canary = Self::canary_in(memory);
        let label = memory
            .cast::<Label>()
            .map_addr(|start| (start + size - size_of::<Label>()) & !(align_of::<Label>() - 1));
        let seal = Label::seal(label.expose_provenance(), owner);
        // SAFETY: both are aligned and lie within `memory`.
        unsafe {
            canary.write(canary_at(canary));
            label.write(Label { seal, canary, entry, size });
        }
        Self { canary, label }
    }

    /// Takes the canary and the label away.
    ///
    /// # Safety
    /// The stack must be in use until now, and no code may run on it again.
    pub(crate) unsafe fn retire(self, _: &Critical) {
        // SAFETY: `new` wrote both.
        unsafe {
            self.canary.write(0);
            (*self.label).seal = 0;
        }
    }

    /// The address above the stack's highest frame, a multiple of 16.
    pub fn top(self) -> *mut u8 {
        self.label.cast()
    }

    /// The memory that its frames may use.
    pub fn frames(self) -> core::ops::Range<usize> {
        self.canary.addr() + 4..self.label.addr()
    }

    /// Fills the stack between its canary and its label with zeros.
    ///
    /// # Safety
    /// Nothing may be running on it.
    pub unsafe fn clear(self) {
        // SAFETY: `new` put both within the stack's memory.
        unsafe {
            let bottom = self.canary.add(1).cast::<u8>();
            bottom.write_bytes(0, self.top().addr() - bottom.addr());
        }
    }

    /// As [`Label::has_overflowed`]. `self` may be garbage that the overflow has left.
    pub fn has_overflowed(self, stack_pointer: usize) -> bool {
        has_overflowed(self.canary, stack_pointer)
    }

    /// The label, if this is the stack of `owner` and in use. `self` may be garbage.
    pub fn label(self, owner: usize) -> Option<Label> {
        Label::read(self.label.addr(), owner)
    }
}
