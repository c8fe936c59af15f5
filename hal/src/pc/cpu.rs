//! Single instructions.
//!
//! Those that turn interrupts on or off are declared to touch memory, which keeps the compiler from
//! moving accesses out of a critical section.

use core::arch::{asm, global_asm};

use crate::Critical;
use crate::critical::BITS;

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

/// Does `work`, which is rare and captures nothing, out of line. Unlike a plain call, this does not
/// make the common path save registers for it.
#[inline(always)]
pub fn detour<T, F: Fn(&'static T, &Critical) -> bool>(
    cs: &Critical,
    object: &'static T,
    _work: F,
) -> bool {
    extern "fastcall" fn run<T, F: Fn(&'static T, &Critical) -> bool>(
        object: &'static T,
        flags: u32,
    ) -> u32 {
        const { assert!(size_of::<F>() == 0) };
        // SAFETY: the caller has an `F`, and it holds nothing.
        let work = unsafe { core::ptr::dangling::<F>().as_ref_unchecked() };
        work(object, &Critical::assume(flags)).into()
    }

    core::hint::cold_path();
    let result: u32;
    // SAFETY: a call by the function's convention, around which its arguments are saved.
    unsafe {
        asm!(
            "push ecx", "push edx", "call {}", "pop edx", "pop ecx",
            sym run::<T, F>, in("ecx") object, in("edx") cs.flags(), out("eax") result,
        );
    }
    result != 0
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

// The compiler's own take four instructions a word, and more code. These are weak as well, and come first.
global_asm!(
    ".pushsection .text.memset, \"ax\"",
    ".weak memset; .type memset, @function; memset:",
    "mov edx, edi",
    "mov edi, [esp + 4]",
    "movzx eax, byte ptr [esp + 8]",
    "imul eax, eax, 0x01010101",
    "mov ecx, [esp + 12]; shr ecx, 2; rep stosd",
    "mov ecx, [esp + 12]; and ecx, 3; rep stosb",
    "mov edi, edx",
    "mov eax, [esp + 4]",
    "ret",
    ".size memset, . - memset; .popsection",
    ".pushsection .text.memcpy, \"ax\"",
    ".weak memcpy; .type memcpy, @function; memcpy:",
    "mov edx, edi; mov eax, esi",
    "mov edi, [esp + 4]; mov esi, [esp + 8]",
    "mov ecx, [esp + 12]; shr ecx, 2; rep movsd",
    "mov ecx, [esp + 12]; and ecx, 3; rep movsb",
    "mov edi, edx; mov esi, eax",
    "mov eax, [esp + 4]",
    "ret",
    ".size memcpy, . - memcpy; .popsection",
);
