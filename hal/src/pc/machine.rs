//! The machine as a whole: stopping it, restarting it, and QEMU's own ports.

use core::arch::asm;

use x86::dtables::{DescriptorTablePointer, lidt};
use x86::io::outb;

use crate::Critical;

/// QEMU's `isa-debug-exit`, which turns a value v into the exit status 2v + 1.
const EXIT_PORT: u16 = 0xF4;
/// Statuses 33 and 35. A triple fault gives 0, and QEMU's own errors give 1.
const SUCCESS: u8 = 16;
const FAILURE: u8 = 17;

/// QEMU's `isa-debugcon`.
const TRACE_PORT: u16 = 0xE9;

/// A second one, which the runner adds for requests. Nothing is at the port before it.
const REQUEST_PORT: u16 = 0xEB;
/// More than can be on their way to the runner at once, so that it can hold the CPU until it has answered.
const REQUEST_BYTES: usize = 32;

/// The scratch register of COM1, and what the runner then puts there.
const SCRATCH_PORT: u16 = 0x3FF;
const STOP: u8 = 0xC3;

const KEYBOARD_CONTROLLER_PORT: u16 = 0x64;
const PULSE_RESET_LINE: u8 = 0xFE;

/// Leaves QEMU, or halts a real PC.
pub fn stop(cs: &Critical, success: bool) -> ! {
    // SAFETY: a real PC has nothing at this port.
    unsafe { outb(EXIT_PORT, if success { SUCCESS } else { FAILURE }) };
    halt(cs)
}

/// Whether the runner has raised the non-maskable interrupt to end the run, and not because it is stuck.
pub fn is_asked_to_stop(_: &Critical) -> bool {
    // SAFETY: the register does nothing but hold a byte.
    unsafe { x86::io::inb(SCRATCH_PORT) == STOP }
}

/// Resets the machine.
pub fn reboot(_: &Critical) -> ! {
    // SAFETY: nothing runs after this.
    unsafe {
        outb(KEYBOARD_CONTROLLER_PORT, PULSE_RESET_LINE);
        // There may be no such controller. But any PC resets when an exception finds no handler.
        lidt(&DescriptorTablePointer::<u64>::default());
        asm!("ud2", options(noreturn))
    }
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

/// If `stock` is zero, has the runner refill the `mailbox` at that address.
/// The instructions are the same either way: a request that is not needed goes to an empty port.
pub fn ask_runner_if_zero(_: &Critical, stock: usize, mailbox: usize) {
    let request = [mailbox; REQUEST_BYTES / size_of::<usize>()];
    // SAFETY: reads the request, and lets the mailbox change. esi is swapped as above.
    unsafe {
        asm!(
            "cmp edx, 1",
            "mov edx, {EMPTY_PORT}",
            "adc edx, 0",
            "xchg esi, eax",
            "rep outsb",
            "mov esi, eax",
            EMPTY_PORT = const REQUEST_PORT - 1,
            inout("eax") request.as_ptr() => _,
            inout("ecx") REQUEST_BYTES => _,
            inout("edx") stock => _,
            options(nostack),
        );
    }
}
