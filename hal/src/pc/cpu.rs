//! Single instructions.
//!
//! Those that turn interrupts on or off are declared to touch memory, which keeps the compiler from
//! moving accesses out of a critical section.

use core::arch::asm;

use crate::Critical;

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
    // SAFETY: only a `Critical` calls this, which found them on.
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

/// # Safety
/// The bit must lie in words that may be written.
#[inline(always)]
pub(crate) unsafe fn flip_bit(words: *mut u32, bit: usize) {
    // SAFETY: the caller's promise.
    unsafe { asm!("btc [{}], {}", in(reg) words, in(reg) bit, options(nostack)) };
}

/// Copies `bytes` bytes at any alignment, a word at a time as far as they go.
///
/// # Safety
/// As for [`core::ptr::copy_nonoverlapping`].
#[inline(always)]
pub unsafe fn copy(from: *const u8, to: *mut u8, bytes: usize) {
    // SAFETY: the caller's promise. The compiler reserves esi, so it is swapped in and out.
    unsafe {
        asm!(
            "xchg esi, {from}",
            "mov ecx, {bytes}",
            "shr ecx, 2",
            "rep movsd",
            "and {bytes}, 3",
            "jz 2f",
            "mov ecx, {bytes}",
            "rep movsb",
            "2: mov esi, {from}",
            from = inout(reg_abcd) from => _,
            bytes = inout(reg_abcd) bytes => _,
            inout("edi") to => _,
            out("ecx") _,
            options(nostack),
        );
    }
}

/// The time-stamp counter's low half. A 486 has none, so only traced builds ask.
#[inline(always)]
pub fn time_stamp() -> u32 {
    // SAFETY: reads a counter.
    unsafe { x86::time::rdtsc() as u32 }
}
