//! Single instructions.
//!
//! Those that turn interrupts on or off are declared to touch memory, which keeps the compiler from
//! moving accesses out of a critical section.

use core::arch::asm;

use x86::segmentation::SegmentSelector;

pub use super::bytes::copy;
use crate::Critical;
use crate::bitmap::BITS;

/// The one code segment.
pub(super) const CODE: SegmentSelector = SegmentSelector::new(1, x86::Ring::Ring0);

/// Turns interrupts off and returns the flags from before.
#[inline(always)]
pub(crate) fn disable_interrupts() -> u32 {
    let flags: u32;
    // SAFETY: changes only the interrupt flag.
    unsafe { asm!("pushfd", "pop {}", "cli", out(reg) flags, options(preserves_flags)) };
    flags
}

#[inline(always)]
pub(crate) fn enable_interrupts() {
    // SAFETY: its callers are ending the outermost critical section.
    unsafe { asm!("sti", options(preserves_flags, nostack)) };
}

#[inline(always)]
pub(crate) fn take_pending_interrupts() {
    // SAFETY: interrupts are off again at the end. `sti` takes effect one instruction late.
    unsafe { asm!("sti", "nop", "cli", options(preserves_flags)) };
}

/// Halts until an interrupt has been handled. None can slip in before the halt.
pub fn wait_for_interrupt(cs: &Critical) {
    assert!(cs.interrupts_were_on());
    // SAFETY: interrupts are off again at the end, and no outer section is broken.
    unsafe { asm!("sti", "hlt", "cli", options(preserves_flags)) };
}

#[inline(always)]
pub(crate) fn flip_bit(_: &Critical, bit: usize) {
    assert!(bit < 8 * size_of_val(&BITS));
    // SAFETY: the bit lies within the words, and interrupts are off.
    unsafe { asm!("btc [{}], {}", sym BITS, in(reg) bit, options(nostack)) };
}

#[inline(always)]
pub(crate) fn lowest_bit(_: &Critical) -> usize {
    let bit;
    // SAFETY: only reads the words, and gives 64 at most.
    unsafe {
        asm!(
            "bsf {bit}, [{BITS}]",
            "jnz 2f",
            "bsf {bit}, [{BITS} + 4]",
            "lea {bit}, [{bit} + 32]",
            "jnz 2f",
            "mov {bit}, 64",
            "2:",
            bit = out(reg) bit, BITS = sym BITS,
            options(nostack, readonly),
        );
        core::hint::assert_unchecked(bit <= 64);
    }
    bit
}

/// The time-stamp counter's low half. A 486 has none, so only traced builds ask.
#[inline(always)]
pub fn time_stamp() -> u32 {
    // SAFETY: reads a counter.
    unsafe { x86::time::rdtsc() as u32 }
}
