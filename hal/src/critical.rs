//! Critical sections, and the cells that only they can open.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;

use crate::cpu;

/// The interrupt bit of the CPU's flags.
pub(crate) const INTERRUPTS_ON: u32 = 1 << 9;

/// Proof that interrupts are off. Dropping it puts them back as they were.
pub struct Critical {
    flags: Cell<u32>,
    on_this_task: PhantomData<*const ()>,
}

impl Critical {
    /// Turns interrupts off.
    ///
    /// # Safety
    /// Nested sections must be dropped innermost first.
    #[inline(always)]
    pub unsafe fn enter() -> Self {
        ManuallyDrop::into_inner(Self::assume(cpu::disable_interrupts()))
    }

    /// The proof for code that is entered with interrupts off, on behalf of code that had `flags`.
    #[inline(always)]
    pub(crate) fn assume(flags: u32) -> ManuallyDrop<Self> {
        ManuallyDrop::new(Self { flags: Cell::new(flags), on_this_task: PhantomData })
    }

    #[inline(always)]
    pub(crate) fn flags(&self) -> u32 {
        self.flags.get()
    }

    /// Whether interrupts were on before this section.
    #[inline(always)]
    pub fn interrupts_were_on(&self) -> bool {
        self.flags() & INTERRUPTS_ON != 0
    }

    /// Whether interrupts were on and `gate` is open, in a single test.
    #[inline(always)]
    pub fn passes(&self, gate: Gate) -> bool {
        let passes = self.flags() & gate.0 != 0;
        if passes {
            // No other flag matters. Now that they are a constant, they need no register.
            self.flags.set(INTERRUPTS_ON);
        }
        passes
    }

    /// Takes any pending interrupt, unless the section's caller had them off.
    /// Every [`Guarded`] value may have changed afterwards.
    #[inline(always)]
    pub fn let_interrupts_in(&self) {
        if self.interrupts_were_on() {
            cpu::take_pending_interrupts();
        }
    }

    /// Calls `work` with the proof of this section, which must have found interrupts on, in a form
    /// that takes no register and no stack to pass on.
    #[inline(always)]
    pub fn lend<T>(&self, work: impl FnOnce(Lent<'_>) -> T) -> T {
        assert!(self.interrupts_were_on());
        work(Lent(PhantomData))
    }

    /// Makes the section turn interrupts on or off when it ends, whatever they were before.
    ///
    /// # Safety
    /// To turn them on, no other critical section may enclose this one.
    #[inline(always)]
    pub unsafe fn end_with_interrupts(&mut self, on: bool) {
        self.flags.set(if on { INTERRUPTS_ON } else { 0 });
    }
}

impl Drop for Critical {
    #[inline(always)]
    fn drop(&mut self) {
        if self.interrupts_were_on() {
            cpu::enable_interrupts();
        }
    }
}

/// A section that is [lent](Critical::lend).
pub struct Lent<'a>(PhantomData<&'a Critical>);

impl<'a> Lent<'a> {
    /// The section itself.
    #[inline(always)]
    pub fn section(self) -> impl Deref<Target = Critical> + 'a {
        Critical::assume(INTERRUPTS_ON)
    }
}

/// A boolean in the form that [`Critical::passes`] tests together with the interrupt flag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Gate(u32);

impl Gate {
    /// Lets through a section that began with interrupts on.
    pub const OPEN: Self = Self(INTERRUPTS_ON);
    /// Lets nothing through.
    pub const CLOSED: Self = Self(0);
}

/// A cell for state that tasks and handlers share.
///
/// Values are copied in and out, so no reference to one can be alive when a switch or an interrupt
/// lets other code at it.
#[repr(transparent)]
pub struct Guarded<T>(Cell<T>);

// SAFETY: there is one core, and every access holds a `Critical`, so no two overlap. The kernel
// keeps only plain numbers and pointers to `'static` objects in these cells.
unsafe impl<T> Sync for Guarded<T> {}
// SAFETY: as above.
unsafe impl<T> Send for Guarded<T> {}

impl<T: Copy> Guarded<T> {
    /// A cell that holds `value`.
    pub const fn new(value: T) -> Self {
        Self(Cell::new(value))
    }

    /// Reads the value.
    #[inline(always)]
    pub fn get(&self, _: &Critical) -> T {
        self.0.get()
    }

    /// Writes the value.
    #[inline(always)]
    pub fn set(&self, _: &Critical, value: T) {
        self.0.set(value);
    }

    /// Writes the value and returns the old one.
    #[inline(always)]
    pub fn replace(&self, _: &Critical, value: T) -> T {
        self.0.replace(value)
    }

    /// Replaces the value with a function of it.
    #[inline(always)]
    pub fn update(&self, _: &Critical, change: impl FnOnce(T) -> T) {
        self.0.update(change);
    }

    /// Where the value lies.
    pub const fn as_ptr(&self) -> *mut T {
        self.0.as_ptr()
    }
}

impl Guarded<u32> {
    /// Subtracts one unless the value is zero, and returns whether it did.
    #[inline(always)]
    pub fn decrement_unless_zero(&self, cs: &Critical) -> bool {
        // Undoing the rare case takes fewer instructions than testing first.
        self.update(cs, |value| value.wrapping_sub(1));
        if self.get(cs) == u32::MAX {
            core::hint::cold_path();
            self.set(cs, 0);
            return false;
        }
        true
    }

    /// Adds one, and returns whether the value has wrapped to zero.
    #[inline(always)]
    pub fn increment_overflows(&self, cs: &Critical) -> bool {
        self.update(cs, |value| value.wrapping_add(1));
        self.get(cs) == 0
    }
}

/// A set of numbers below 96, which changes in a single instruction.
pub struct Bitmap(Guarded<[u32; 3]>);

impl Bitmap {
    /// The empty set.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self(Guarded::new([0; 3]))
    }

    /// Adds `number` if it is absent, and removes it if it is present.
    #[inline(always)]
    pub fn flip(&self, _: &Critical, number: usize) {
        assert!(number < 96);
        // SAFETY: the bit lies within the words, and interrupts are off.
        unsafe { cpu::flip_bit(self.0.as_ptr().cast(), number) };
    }

    /// The members from 32 times `index` on, as bits.
    #[inline(always)]
    pub fn word(&self, cs: &Critical, index: usize) -> u32 {
        self.0.get(cs)[index]
    }
}
