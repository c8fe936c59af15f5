//! Stopping the running task a few instructions from now, with the CPU's trap flag.

use core::arch::{asm, naked_asm};

use x86::bits32::eflags::EFlags;

use super::{memory, tables};
use crate::{Critical, Guarded};

const TRAP: u32 = EFlags::FLAGS_TF.bits();

/// How many instructions are left, and what to call then.
static GOAL: Guarded<(u32, Option<extern "C" fn()>)> = Guarded::new((0, None));

/// Has the task call `arrive`, as an interrupt would, once it has run this many instructions of the
/// program's own code with interrupts on.
pub fn call_after(cs: &Critical, instructions: u32, arrive: extern "C" fn()) {
    GOAL.set(cs, (instructions, Some(arrive)));
    // SAFETY: the stub keeps every register, and returns to where the trap came from.
    unsafe {
        tables::set_gate(cs, x86::irq::DEBUG_VECTOR.into(), stub as *const () as usize);
        asm!("pushfd", "or dword ptr [esp], {TRAP}", "popfd", TRAP = const TRAP);
    }
}

#[unsafe(naked)]
unsafe extern "C" fn stub() {
    naked_asm!(
        "push ecx", "push eax", "push edx",
        "cld",
        "lea ecx, [esp + 12]",
        "call {step}",
        "pop edx", "pop eax", "pop ecx",
        "iretd",
        step = sym step,
    )
}

extern "fastcall" fn step([next_instruction, _, flags]: &mut [u32; 3]) {
    let cs = &*Critical::assume(*flags);
    if !memory::is_own_code(*next_instruction as usize) || !cs.interrupts_were_on() {
        return;
    }
    match GOAL.replace(cs, (0, None)) {
        (left @ 1.., arrive) => GOAL.set(cs, (left - 1, arrive)),
        (_, arrive) => {
            *flags &= !TRAP;
            crate::cpu::enable_interrupts();
            arrive.inspect(|arrive| arrive());
        }
    }
}
