//! The local APIC, which since the Pentium stands between the interrupt controllers and the CPU.

use core::arch::asm;
use core::arch::x86::__cpuid;
use core::ptr::with_exposed_provenance_mut;

use x86::apic::xapic::{XAPIC_LVT_LINT0, XAPIC_LVT_LINT1, XAPIC_SVR};
use x86::bits32::eflags::EFlags;

const BASE: u32 = 0xFEE0_0000;
const ENABLED: u32 = 1 << 8;
const MASKED: u32 = 1 << 16;
const AS_EXTERNAL: u32 = 7 << 8;
const AS_NON_MASKABLE: u32 = 4 << 8;

/// Has it pass interrupts through as if it were not there. Most firmware has done that, but not all.
///
/// # Safety
/// Call at boot, with interrupts and paging off.
pub unsafe fn init() {
    let register = |offset: u32| with_exposed_provenance_mut::<u32>((BASE + offset) as usize);
    // SAFETY: these are its registers, or nothing if the firmware has moved them.
    unsafe {
        if is_present() && register(XAPIC_LVT_LINT0).read_volatile() & MASKED != 0 {
            register(XAPIC_SVR).write_volatile(register(XAPIC_SVR).read_volatile() | ENABLED);
            register(XAPIC_LVT_LINT0).write_volatile(AS_EXTERNAL);
            register(XAPIC_LVT_LINT1).write_volatile(AS_NON_MASKABLE);
        }
    }
}

fn is_present() -> bool {
    const HAS_APIC: u32 = 1 << 9;
    const HAS_CPUID: u32 = EFlags::FLAGS_ID.bits();
    let flags: u32;
    // SAFETY: the flags are put back, and interrupts stay off. A CPU without `cpuid` cannot set this one.
    unsafe {
        asm!(
            "pushfd",
            "push {}", "popfd", "pushfd", "pop {}",
            "popfd",
            const HAS_CPUID, out(reg) flags,
        );
    }
    flags & HAS_CPUID != 0 && __cpuid(1).edx & HAS_APIC != 0
}
