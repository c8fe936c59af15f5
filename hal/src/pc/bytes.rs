//! Copying and filling memory, with the CPU's string instructions.

use core::arch::{asm, global_asm};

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
