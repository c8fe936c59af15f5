//! The machine as a whole: stopping it, restarting it, and QEMU's own ports.

use core::arch::asm;

use x86::io::outb;

use crate::Critical;

/// QEMU's `isa-debug-exit`, which turns a value v into the exit status 2v + 1.
const EXIT_PORT: u16 = 0xF4;
/// Statuses 33 and 35. A triple fault gives 0, and QEMU's own errors give 1.
const SUCCESS: u8 = 16;
const FAILURE: u8 = 17;

/// QEMU's `isa-debugcon`.
const TRACE_PORT: u16 = 0xE9;

const KEYBOARD_CONTROLLER_PORT: u16 = 0x64;
const PULSE_RESET_LINE: u8 = 0xFE;

/// Leaves QEMU, or halts a real PC.
pub fn stop(cs: &Critical, success: bool) -> ! {
    // SAFETY: a real PC has nothing at this port.
    unsafe { outb(EXIT_PORT, if success { SUCCESS } else { FAILURE }) };
    halt(cs)
}

/// Resets the machine.
pub fn reboot(cs: &Critical) -> ! {
    // SAFETY: nothing runs after this.
    unsafe { outb(KEYBOARD_CONTROLLER_PORT, PULSE_RESET_LINE) };
    halt(cs)
}

fn halt(_: &Critical) -> ! {
    loop {
        // SAFETY: only waits.
        unsafe { x86::halt() };
    }
}

/// Sends bytes to the host, apart from the console.
#[inline(always)]
pub fn send_trace(_: &Critical, bytes: &[u8]) {
    // SAFETY: reads the slice. The compiler reserves esi, so it is swapped in and out.
    unsafe {
        asm!(
            "xchg esi, eax",
            "rep outsb",
            "mov esi, eax",
            inout("eax") bytes.as_ptr() => _,
            inout("ecx") bytes.len() => _,
            in("dx") TRACE_PORT,
            options(nostack, readonly, preserves_flags),
        );
    }
}
