//! Lazy switching of the floating-point unit.
//!
//! The unit is locked whenever other code gets the CPU. The first x87 instruction after that traps,
//! and only then is state saved and loaded. The kernel itself is built without x87 instructions.

use core::arch::{asm, naked_asm};
use core::ptr::null;

use x86::controlregs::{Cr0, cr0, cr0_write};

use super::context::{self, SWITCH, X87, X87_OWNER};
use super::kernel_stack::{self, STATE};
use crate::Critical;

/// # Safety
/// Call once, at boot.
pub(super) unsafe fn init() {
    let locked = Cr0::CR0_TASK_SWITCHED | Cr0::CR0_MONITOR_COPROCESSOR | Cr0::CR0_NUMERIC_ERROR;
    // SAFETY: these bits concern the x87 alone.
    unsafe { cr0_write((cr0() - Cr0::CR0_EMULATE_COPROCESSOR) | locked) };
}

/// Makes the next x87 instruction trap. Keeps every register.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn lock() {
    naked_asm!(
        "push eax",
        "mov eax, cr0",
        "or eax, {TASK_SWITCHED}",
        "mov cr0, eax",
        "pop eax",
        "mov dword ptr [{SWITCH}], offset {switch_stacks}",
        "mov byte ptr [{STATE} + {X87_UNLOCKED}], 0",
        "ret",
        STATE = sym STATE,
        X87_UNLOCKED = const kernel_stack::X87_UNLOCKED,
        TASK_SWITCHED = const Cr0::CR0_TASK_SWITCHED.bits(),
        SWITCH = sym SWITCH,
        switch_stacks = sym context::switch_stacks,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn lock_and_switch() {
    naked_asm!("call {}", "jmp {}", sym lock, sym context::switch_stacks)
}

/// Where the "device not available" exception enters.
#[unsafe(naked)]
pub(super) unsafe extern "C" fn trap() {
    naked_asm!(
        "push eax", "push ecx", "push edx",
        "call {unlock}",
        "pop edx", "pop ecx", "pop eax",
        "iretd",
        unlock = sym unlock,
    )
}

extern "C" fn unlock() {
    let cs = &*Critical::assume(0);
    let user = if kernel_stack::in_handler(cs) { null() } else { context::current(cs) };
    let owner = X87_OWNER.replace(cs, user);
    SWITCH.set(cs, lock_and_switch);
    STATE.x87_unlocked.set(cs, true);
    // SAFETY: both contexts are live, since `retire` removes an owner that ends.
    unsafe {
        asm!("clts");
        if let Some(owner) = owner.as_ref().filter(|_| owner != user) {
            asm!("fnsave [{}]", in(reg) X87::of(owner).0.as_ptr());
        }
        match user.as_ref() {
            None => asm!("fninit"),
            Some(state) if owner != user => {
                asm!("fninit", "frstor [{}]", in(reg) X87::of(state).0.as_ptr())
            }
            Some(_) => {}
        }
    }
}
