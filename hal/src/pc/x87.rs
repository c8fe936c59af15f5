//! Lazy switching of the floating-point unit.
//!
//! The unit is locked whenever other code gets the CPU. The first x87 instruction after that traps,
//! and only then is state saved and loaded. The kernel itself is built without x87 instructions.

use core::arch::{asm, naked_asm};
use core::ptr::null;

use x86::controlregs::{Cr0, cr0, cr0_write};

use super::context::{self, Context, X87};
use super::interrupt::{self, STATE};
use crate::{Critical, Guarded};

/// The registers as `fnsave` stores them.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct State([u32; 27]);

/// How that begins after `fninit`: the default control word, no status, and every register tagged
/// empty. What empty registers hold does not matter.
pub(super) const FRESH: [u32; 3] = [0x037F, 0, 0xFFFF];

/// How to switch stacks: plainly while the unit is locked, and otherwise by locking it first.
/// So a switch needs no test, least of all a slow read of CR0.
pub(super) static SWITCH: Guarded<unsafe extern "C" fn()> = Guarded::new(context::switch_stacks);

/// The task whose state the registers hold. Null if none, or a handler's, which nobody needs again.
static OWNER: Guarded<*const Context> = Guarded::new(null());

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
        X87_UNLOCKED = const interrupt::X87_UNLOCKED,
        TASK_SWITCHED = const Cr0::CR0_TASK_SWITCHED.bits(),
        SWITCH = sym SWITCH,
        switch_stacks = sym context::switch_stacks,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn lock_and_switch() {
    naked_asm!("call {}", "jmp {}", sym lock, sym context::switch_stacks)
}

/// Drops the state of a task that has ended.
pub(super) fn forget(cs: &Critical, context: &Context) {
    if core::ptr::eq(OWNER.get(cs), context) {
        OWNER.set(cs, null());
    }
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
    let user = if interrupt::in_handler(cs) { null() } else { context::current(cs) };
    let owner = OWNER.replace(cs, user);
    SWITCH.set(cs, lock_and_switch);
    STATE.x87_unlocked.set(cs, true);
    // SAFETY: both contexts are live, since `forget` removes an owner that ends.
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
