//! Critical sections, and the cells that only they can open.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::sync::atomic::{Ordering, compiler_fence};

use crate::cpu;

/// The interrupt bit of the CPU's flags.
pub(crate) const INTERRUPTS_ON: u32 = 1 << 9;

/// Proof that interrupts are off. Dropping it puts them back as they were.
pub struct Critical {
    flags: u32,
    on_this_task: PhantomData<*const ()>,
}

impl Critical {
    /// Turns interrupts off.
    ///
    /// # Safety
    /// Nested sections must be dropped innermost first.
    pub unsafe fn enter() -> Self {
        ManuallyDrop::into_inner(Self::assume(cpu::disable_interrupts()))
    }

    /// The proof for code that is entered with interrupts off, on behalf of code that had `flags`.
    pub(crate) fn assume(flags: u32) -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self { flags, on_this_task: PhantomData })
    }

    pub(crate) fn flags(&self) -> u32 {
        self.flags
    }

    /// Whether interrupts were on before this section.
    pub fn interrupts_were_on(&self) -> bool {
        self.flags() & INTERRUPTS_ON != 0
    }

    /// Whether interrupts were on before this section, and `gate` is open. It takes a single test.
    pub fn passes(&self, gate: Gate) -> bool {
        let passes = self.flags & gate.0 != 0;
        if passes {
            // SAFETY: a gate has no other bit.
            unsafe { core::hint::assert_unchecked(self.interrupts_were_on()) };
        }
        passes
    }

    /// The same section, which must have found interrupts on. From here on the compiler knows that too,
    /// and keeps no register for it.
    pub fn expect_interrupts_were_on(mut self) -> Self {
        assert!(self.interrupts_were_on());
        self.flags = INTERRUPTS_ON;
        self
    }

    /// Takes any pending interrupt, unless the section's caller had them off.
    /// Every [`Guarded`] value may have changed afterwards.
    pub fn let_interrupts_in(&self) {
        if self.interrupts_were_on() {
            cpu::take_pending_interrupts();
        }
    }

    /// Makes the section turn interrupts on or off when it ends, whatever they were before.
    ///
    /// # Safety
    /// To turn them on, no other critical section may enclose this one.
    pub unsafe fn end_with_interrupts(&mut self, on: bool) {
        self.flags = if on { INTERRUPTS_ON } else { 0 };
    }
}

impl Drop for Critical {
    fn drop(&mut self) {
        if self.interrupts_were_on() {
            cpu::enable_interrupts();
        } else {
            core::hint::cold_path();
        }
    }
}

/// A boolean in the form that [`Critical::passes`] tests together with the interrupt flag.
#[derive(Clone, Copy)]
pub struct Gate(u32);

impl Gate {
    /// A gate that is open, or closed.
    pub const fn new(is_open: bool) -> Self {
        Self(if is_open { INTERRUPTS_ON } else { 0 })
    }
}

/// A cell for state that tasks and handlers share.
///
/// Values are copied in and out, so no reference to one can be alive when a switch or an interrupt
/// lets other code at it.
#[repr(transparent)]
pub struct Guarded<T>(Cell<T>);

// SAFETY: there is one core, and every access holds a `Critical`, so no two overlap. The kernel
// keeps only numbers in these cells, and pointers to what is `'static` and may go to another task.
unsafe impl<T> Sync for Guarded<T> {}
// SAFETY: as above.
unsafe impl<T> Send for Guarded<T> {}

impl<T: Copy> Guarded<T> {
    /// A cell that holds `value`.
    pub const fn new(value: T) -> Self {
        Self(Cell::new(value))
    }

    /// Reads the value.
    pub fn get(&self, _: &Critical) -> T {
        self.0.get()
    }

    /// Writes the value.
    pub fn set(&self, _: &Critical, value: T) {
        self.0.set(value);
    }

    /// Writes the value and returns the old one.
    pub fn replace(&self, _: &Critical, value: T) -> T {
        self.0.replace(value)
    }

    /// Replaces the value with a function of it.
    pub fn update(&self, _: &Critical, change: impl FnOnce(T) -> T) {
        self.0.update(change);
    }

    /// Where the value lies.
    pub const fn as_ptr(&self) -> *mut T {
        self.0.as_ptr()
    }
}

impl<T> Guarded<Option<&'static T>> {
    /// Whether it refers to `object` itself.
    pub fn is(&self, _: &Critical, object: &T) -> bool {
        // SAFETY: `None` is null. Read like this, it takes no test of its own.
        core::ptr::eq(unsafe { self.as_ptr().cast::<*const T>().read() }, object)
    }
}

impl Guarded<u32> {
    /// Subtracts one unless the value is zero, and returns whether it did.
    pub fn decrement_unless_zero(&self, cs: &Critical) -> bool {
        // Undoing the rare case takes fewer instructions than testing first.
        let (rest, was_zero) = self.get(cs).overflowing_sub(1);
        self.set(cs, rest);
        if was_zero {
            core::hint::cold_path();
            // Or the compiler would test first after all.
            compiler_fence(Ordering::SeqCst);
            self.set(cs, 0);
        }
        !was_zero
    }

    /// Adds one, and returns whether the sum fits. If not, the value has wrapped to zero.
    pub fn increment(&self, cs: &Critical) -> bool {
        self.update(cs, |value| value.wrapping_add(1));
        self.get(cs) != 0
    }
}
