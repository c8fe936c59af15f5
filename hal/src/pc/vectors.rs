//! The code at the interrupt vectors: onto the kernel stack, and back to a task.
//!
//! There is one general way, [`enter`], and two short cuts beside it: a tick on which nothing is
//! due, and a device's handler that readies no task. All push ecx, eax and edx, in that order, and
//! that with the CPU's own three words is the *frame*.

use core::arch::{asm, naked_asm};

use super::context::{self, Context};
use super::handler::HANDLERS;
use super::kernel_stack::{
    FLAGS_IN_FRAME, STACK, STACK_TOP, STATE, TASK_STACK_POINTER, TICK, WORK, X87_UNLOCKED,
};
use super::{cpu, pic, pit, x87};
use crate::{Critical, Kernel, Line, Pace};

const STUB_BYTES: usize = 8;

/// The code for a line's vector.
pub(super) fn stub<K: Kernel>(line: usize, pace: Pace) -> usize {
    match line {
        0 if pit::is_plain(pace) && !K::SEES_EVERY_INTERRUPT => {
            plain_tick::<K> as *const () as usize
        }
        _ => stubs::<K> as *const () as usize + line * STUB_BYTES,
    }
}

/// A stub for each line, and the short cut that devices take.
#[unsafe(naked)]
unsafe extern "C" fn stubs<K: Kernel>() {
    naked_asm!(
        "2: push ecx",
        "jmp 7f",
        ".irp line, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        ".org 2b + \\line * {STUB_BYTES}",
        "push ecx",
        "mov ecx, \\line",
        ".if \\line % 8 == 7; jmp 3f; .elseif \\line < 8; jmp 5f; .else; jmp 4f; .endif",
        ".endr",
        "3: jmp 8f",

        // Acknowledge, at the second controller and then the first.
        "4: push eax",
        "mov al, {END_OF_INTERRUPT}",
        "out {SECOND_PORT}, al",
        "jmp 6f",
        "5: push eax",
        "mov al, {END_OF_INTERRUPT}",
        "6: out {FIRST_PORT}, al",
        "push edx",
        ".if {SEES_EVERY_INTERRUPT}; jmp 9f; .endif",
        "cmp dword ptr [{STATE}], 0",
        "jne 9f",

        // The short cut: from a task, with the x87 locked.
        "cld",
        "mov [{STATE}], cl",
        "mov [{TASK_STACK_POINTER}], esp",
        "mov esp, offset {STACK} + {STACK_TOP} - 8",
        "push dword ptr [{HANDLERS} + 8 * ecx + 4]",
        "push ecx",
        "call [{HANDLERS} + 8 * ecx]",
        "cmp word ptr [{STATE} + 1], 0",
        "jne 22f",
        "mov esp, [{TASK_STACK_POINTER}]",
        "mov byte ptr [{STATE}], 0",
        "pop edx", "pop eax", "pop ecx",
        "iretd",

        // The handler has asked for a successor, or used the x87.
        "22: cmp byte ptr [{STATE} + {X87_UNLOCKED}], 0",
        "je {leave}",
        "call {lock_x87}",
        "jmp {leave}",

        "7: push eax",
        "push edx",
        "mov ecx, {TICK}",
        "mov eax, offset {paced_tick}",
        "jmp {enter}",
        "8: push eax",
        "push edx",
        "mov eax, offset {doubtful_device}",
        "jmp {enter}",
        "9: mov eax, offset {device}",
        "jmp {enter}",
        STUB_BYTES = const STUB_BYTES,
        SEES_EVERY_INTERRUPT = const K::SEES_EVERY_INTERRUPT as u8,
        END_OF_INTERRUPT = const pic::END_OF_INTERRUPT,
        FIRST_PORT = const pic::FIRST_COMMAND_PORT,
        SECOND_PORT = const pic::SECOND_COMMAND_PORT,
        STATE = sym STATE,
        X87_UNLOCKED = const X87_UNLOCKED,
        TASK_STACK_POINTER = sym TASK_STACK_POINTER,
        STACK = sym STACK,
        STACK_TOP = const STACK_TOP,
        HANDLERS = sym HANDLERS,
        TICK = const TICK,
        lock_x87 = sym x87::lock,
        enter = sym enter::<K>,
        leave = sym leave::<K>,
        paced_tick = sym paced_tick::<K>,
        doubtful_device = sym doubtful_device::<K>,
        device = sym device::<K>,
    )
}

/// The timer's vector when the hardware keeps the pace, with the short cut for a quiet tick.
#[unsafe(naked)]
unsafe extern "C" fn plain_tick<K: Kernel>() {
    extern "C" fn is_quiet<K: Kernel>() -> bool {
        K::quiet_tick(&Critical::assume(0))
    }

    naked_asm!(
        "push ecx", "push eax", "push edx",
        "mov al, {END_OF_INTERRUPT}",
        "out {FIRST_PORT}, al",
        "call {is_quiet}",
        "test al, al",
        "jz 2f",
        "pop edx", "pop eax", "pop ecx",
        "iretd",
        "2: mov ecx, {TICK}",
        "mov eax, offset {tick}",
        "jmp {enter}",
        END_OF_INTERRUPT = const pic::END_OF_INTERRUPT,
        FIRST_PORT = const pic::FIRST_COMMAND_PORT,
        TICK = const TICK,
        is_quiet = sym is_quiet::<K>,
        tick = sym tick::<K>,
        enter = sym enter::<K>,
    )
}

/// Calls [`Kernel::work`] on the kernel stack, and goes on with the successor. Returns when that is
/// the caller again.
///
/// # Safety
/// The caller must be a task. If it had interrupts on, they may come in.
#[inline(always)]
pub unsafe fn work<K: Kernel>(cs: &Critical) {
    // SAFETY: builds the frame that an interrupt would. All registers are kept.
    unsafe {
        asm!(
            "push {flags}",
            "push {CODE}",
            "call {work}",
            "cli",
            flags = in(reg) cs.flags(),
            CODE = const cpu::CODE.bits(),
            work = sym work_entry::<K>,
        );
    }
}

/// Where a task comes with work, having pushed what an interrupt would.
#[unsafe(naked)]
unsafe extern "C" fn work_entry<K: Kernel>() {
    extern "fastcall" fn run<K: Kernel>(_reason: u32, flags: u32) {
        K::work(&Critical::assume(flags));
    }

    naked_asm!(
        "push ecx", "push eax", "push edx",
        "mov ecx, {WORK}",
        "mov eax, offset {run}",
        "jmp {enter}",
        WORK = const WORK,
        run = sym run::<K>,
        enter = sym enter::<K>,
    )
}

/// Calls the function in eax on the kernel stack, as `fastcall fn(reason, flags)`, with the reason
/// from ecx.
#[unsafe(naked)]
unsafe extern "C" fn enter<K: Kernel>() {
    naked_asm!(
        "cld",
        "movzx edx, byte ptr [{STATE}]",
        "mov [{STATE}], cl",
        "test edx, edx",
        "jnz 2f",
        "mov edx, [esp + {FLAGS}]",
        "mov [{TASK_STACK_POINTER}], esp",
        "mov esp, offset {STACK} + {STACK_TOP}",
        "call eax",
        "jmp {leave}",

        // From the kernel stack itself, where deferred work has let interrupts in.
        "2: push edx",
        "xor edx, edx",
        "call eax",
        "pop edx",
        "mov [{STATE}], dl",
        "pop edx", "pop eax", "pop ecx",
        "iretd",
        STATE = sym STATE,
        FLAGS = const FLAGS_IN_FRAME,
        TASK_STACK_POINTER = sym TASK_STACK_POINTER,
        STACK = sym STACK,
        STACK_TOP = const STACK_TOP,
        leave = sym leave::<K>,
    )
}

/// Leaves the kernel stack for the successor.
#[unsafe(naked)]
unsafe extern "C" fn leave<K: Kernel>() {
    extern "fastcall" fn successor<K: Kernel>(flags: u32) -> *const Context {
        K::successor(&Critical::assume(flags))
    }

    naked_asm!(
        "mov ecx, [{TASK_STACK_POINTER}]",
        "mov ecx, [ecx + {FLAGS}]",
        "call {successor}",
        "mov esp, [{TASK_STACK_POINTER}]",
        "mov word ptr [{STATE}], 0",
        "mov ecx, [{CURRENT}]",
        "cmp eax, ecx",
        "je 2f",
        // To another task. This one goes on from here when its turn comes again.
        "push ebx", "push esi", "push edi", "push ebp",
        "mov edx, eax",
        "call [{SWITCH}]",
        "pop ebp", "pop edi", "pop esi", "pop ebx",
        "2: pop edx", "pop eax", "pop ecx",
        "iretd",
        STATE = sym STATE,
        FLAGS = const FLAGS_IN_FRAME,
        TASK_STACK_POINTER = sym TASK_STACK_POINTER,
        CURRENT = sym context::CURRENT,
        SWITCH = sym context::SWITCH,
        successor = sym successor::<K>,
    )
}

#[inline(never)]
extern "fastcall" fn tick<K: Kernel>(_reason: u32, flags: u32) {
    K::tick(&Critical::assume(flags));
}

/// The timer's interrupt at any pace, even one that the hardware cannot keep unaided.
extern "fastcall" fn paced_tick<K: Kernel>(reason: u32, flags: u32) {
    let cs = &*Critical::assume(flags);
    pic::acknowledge(cs, Line::TIMER);
    pit::pace(cs, K::SEES_EVERY_INTERRUPT, || tick::<K>(reason, flags));
}

#[inline(never)]
extern "fastcall" fn device<K: Kernel>(line: u32, flags: u32) {
    K::interrupt(&Critical::assume(flags), Line(line));
}

/// A line on which a controller may signal an interrupt that has gone away.
extern "fastcall" fn doubtful_device<K: Kernel>(line: u32, flags: u32) {
    let cs = &*Critical::assume(flags);
    if !pic::dismiss_spurious(cs, Line(line)) {
        pic::acknowledge(cs, Line(line));
        device::<K>(line, flags);
    }
}
