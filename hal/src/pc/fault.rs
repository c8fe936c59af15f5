//! CPU exceptions, and the stack on which the kernel reports that something went wrong.

use core::arch::{asm, naked_asm};
use core::ops::Range;

use x86::bits32::eflags::EFlags;
use x86::controlregs::cr2;
use x86::irq;

use super::context::STACK_CHECK;
use super::{cpu, kernel_stack, memory, x87};
use crate::{Critical, Exception, ExceptionKind, FaultHandler, StackMemory};

const STACK_BYTES: usize = 16 * 1024;
pub(super) const STACK_TOP: usize = StackMemory::<STACK_BYTES>::TOP;

/// The faulting code's own stack may be full, or be what is wrong.
pub(super) static STACK: StackMemory<STACK_BYTES> = StackMemory::new();

/// Where the stack pointers stood when something went wrong.
#[derive(Clone, Copy)]
pub struct StackPointers {
    /// That of the running or interrupted task.
    pub task: usize,
    /// That of the handler or deferred work, if one was running.
    pub handler: Option<usize>,
}

/// The stack pointer of the running or interrupted task.
#[inline(always)]
pub fn task_stack_pointer(cs: &Critical) -> usize {
    if kernel_stack::in_handler(cs) {
        return kernel_stack::TASK_STACK_POINTER.get(cs);
    }
    let stack_pointer;
    // SAFETY: only reads the register.
    unsafe { asm!("mov {}, esp", out(reg) stack_pointer, options(nomem, preserves_flags)) };
    stack_pointer
}

/// The next instruction of the task that a handler has interrupted.
pub fn interrupted_instruction(cs: &Critical) -> usize {
    let frame = kernel_stack::TASK_STACK_POINTER.get(cs);
    trail(frame..frame.saturating_add(32)).find(|it| it.1).map_or(0, |it| it.0)
}

/// The instructions that a `stack` seems to lead back to, innermost first, and for each whether it
/// was interrupted. If not, it lies within a call. A frame may hold one that an earlier call left.
pub fn trail(stack: Range<usize>) -> impl Iterator<Item = (usize, bool)> + Clone {
    const CALL: u8 = 0xE8;
    const CALL_THROUGH_POINTER: u8 = 0xFF;

    let readable = stack.step_by(4).take_while(|&place| memory::is_readable(place, 8));
    readable.filter_map(|place| {
        // SAFETY: the words are mapped, and so is code with the page before it.
        unsafe {
            let [address, segment] = (place as *const [usize; 2]).read_unaligned();
            let before = memory::is_code(address).then(|| *((address - 6) as *const [u8; 5]))?;
            let is_call =
                before[1] == CALL || [0, 3, 4].map(|at| before[at]).contains(&CALL_THROUGH_POINTER);
            match segment == usize::from(cpu::CODE.bits()) && is_flags(place + 8) {
                true => Some((address, true)),
                false => is_call.then_some((address - 1, false)),
            }
        }
    })
}

/// Whether the word at `place` looks like the flags of code that has interrupts on.
fn is_flags(place: usize) -> bool {
    const ARITHMETIC: u32 = 0x8D7;
    // SAFETY: the word is mapped.
    memory::is_readable(place, 4)
        && unsafe { (place as *const u32).read_unaligned() } & !ARITHMETIC
            == EFlags::FLAGS_IF.bits()
}

/// Gives up on the running code, whose stack pointer is given. From now on all code counts as a
/// handler.
pub fn abandon(cs: &Critical, stack_pointer: usize) -> StackPointers {
    // No task has a stack pointer any more, so none can be out of bounds.
    let interrupted = kernel_stack::TASK_STACK_POINTER.replace(cs, usize::MAX);
    if kernel_stack::STATE.reason.replace(cs, kernel_stack::WORK) == 0 {
        StackPointers { task: stack_pointer, handler: None }
    } else {
        StackPointers { task: interrupted, handler: Some(stack_pointer) }
    }
}

/// Makes the code that an exception has stopped, with this stack pointer, look as if a handler had interrupted it.
pub fn freeze(cs: &Critical, stack_pointer: usize) {
    if kernel_stack::STATE.reason.replace(cs, kernel_stack::WORK) == 0 {
        kernel_stack::TASK_STACK_POINTER.set(cs, stack_pointer);
    }
}

/// Turns interrupts off for good and calls `report` on the fault stack, with the caller's stack
/// pointer and `details`.
pub fn on_fault_stack<T>(report: fn(&Critical, usize, &T) -> !, details: &T) -> ! {
    type Parcel<'a, T> = (fn(&Critical, usize, &T) -> !, &'a T);
    extern "fastcall" fn run<T>(&(report, details): &Parcel<T>, stack_pointer: usize) -> ! {
        report(&Critical::assume(0), stack_pointer, details)
    }
    let parcel: Parcel<T> = (report, details);
    // SAFETY: nothing returns to the old stack. A caller that is on the fault stack already stays
    // where it is, so that `details` is kept.
    unsafe {
        asm!(
            "cli",
            "mov edx, esp",
            "mov eax, offset {STACK} + {STACK_TOP}",
            "sub eax, esp",
            "cmp eax, {STACK_TOP}",
            "jb 2f",
            "add esp, eax",
            "2: call {run}",
            STACK = sym STACK,
            STACK_TOP = const STACK_TOP,
            run = sym run::<T>,
            in("ecx") &parcel,
            options(noreturn),
        )
    }
}

/// Whether an address lies on the fault stack.
pub fn is_on_fault_stack(address: usize) -> bool {
    address.wrapping_sub((&raw const STACK).addr()) < size_of_val(&STACK)
}

/// Calls `action` on the fault stack, so that it needs no room on the caller's. A report is there already.
///
/// # Safety
/// `action` must not let interrupts in.
pub unsafe fn borrow_stack(_: &Critical, action: &dyn Fn()) {
    extern "fastcall" fn run(action: &&dyn Fn()) {
        action();
    }
    if is_on_fault_stack((&raw const action).addr()) {
        return action();
    }
    // SAFETY: nothing else uses that stack meanwhile. `run` keeps edi.
    unsafe {
        asm!(
            "mov edi, esp",
            "mov esp, offset {STACK} + {STACK_TOP}",
            "call {run}",
            "mov esp, edi",
            STACK = sym STACK,
            STACK_TOP = const STACK_TOP,
            run = sym run,
            in("ecx") &action,
            out("edi") _,
            clobber_abi("C"),
        );
    }
}

/// The code for a vector that the CPU can raise. The double fault has a task gate instead.
pub(super) fn stub<C: FaultHandler>(vector: usize) -> usize {
    const STUB_BYTES: usize = 4;
    /// The CPU keeps the others for future use, and they share this one's stub.
    const LAST: usize = 20;

    #[unsafe(naked)]
    unsafe extern "C" fn stubs<C: FaultHandler>() {
        naked_asm!(
            "2:",
            ".irp vector, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, {LAST}",
            ".org 2b + \\vector * {STUB_BYTES}",
            "mov cl, \\vector",
            "jmp 3f",
            ".endr",
            "3: mov edx, esp",
            "mov esp, offset {STACK} + {STACK_TOP}",
            "cld",
            "call {exception}",
            LAST = const LAST,
            STUB_BYTES = const STUB_BYTES,
            STACK = sym STACK,
            STACK_TOP = const STACK_TOP,
            exception = sym exception::<C>,
        )
    }

    /// Resumes after the comparison in [`memory::holds`]. Any other page fault is an exception.
    #[unsafe(naked)]
    unsafe extern "C" fn page_fault<C: FaultHandler>() {
        naked_asm!(
            "push eax", // Above it lie the error code, eip, cs and the flags.
            "mov eax, cr2",
            "cmp eax, [esp + 8]", // After a wild jump there is no instruction to look at.
            "je 2f",
            "mov eax, [esp + 8]",
            "cmp word ptr [eax], {PROBE}",
            "jne 2f",
            "pop eax",
            "add esp, 4",
            "add dword ptr [esp], 4",
            "and dword ptr [esp + 8], ~{EQUAL}",
            "iretd",
            "2: pop eax",
            "jmp {stubs} + {OWN_STUB}",
            PROBE = const memory::PROBE,
            EQUAL = const EFlags::FLAGS_ZF.bits(),
            stubs = sym stubs::<C>,
            OWN_STUB = const irq::PAGE_FAULT_VECTOR as usize * STUB_BYTES,
        )
    }

    match vector as u8 {
        irq::DEVICE_NOT_AVAILABLE_VECTOR => x87::trap as *const () as usize,
        irq::PAGE_FAULT_VECTOR => page_fault::<C> as *const () as usize,
        _ => stubs::<C> as *const () as usize + vector.min(LAST) * STUB_BYTES,
    }
}

extern "fastcall" fn exception<C: FaultHandler>(vector: u8, frame: *const usize) -> ! {
    const WAS_WRITE: usize = 1 << 1;
    let has_error_code = matches!(vector, 10..=14 | 17);
    // SAFETY: the CPU pushed the flags, cs, eip and perhaps an error code. Reading CR2 is harmless.
    let (error_code, [instruction, _, flags], address) =
        unsafe { (*frame, *frame.add(has_error_code.into()).cast::<[usize; 3]>(), cr2()) };
    let kind = match vector {
        STACK_CHECK => ExceptionKind::StackCheck,
        irq::NONMASKABLE_INTERRUPT_VECTOR => ExceptionKind::NonMaskable,
        irq::PAGE_FAULT_VECTOR => {
            ExceptionKind::PageFault { address, write: error_code & WAS_WRITE != 0 }
        }
        _ => ExceptionKind::Other(name(vector)),
    };
    report::<C>(kind, [instruction, frame.addr(), flags])
}

pub(super) fn report<C: FaultHandler>(
    kind: ExceptionKind,
    [instruction, stack_pointer, flags]: [usize; 3],
) -> ! {
    let interrupts_were_on = Critical::assume(flags as u32).interrupts_were_on();
    let exception = Exception { kind, instruction, stack_pointer, interrupts_were_on };
    C::exception(&Critical::assume(0), exception)
}

fn name(vector: u8) -> &'static str {
    match vector {
        irq::DIVIDE_ERROR_VECTOR => "divide error",
        irq::DEBUG_VECTOR => "debug exception",
        irq::BREAKPOINT_VECTOR => "breakpoint",
        irq::OVERFLOW_VECTOR => "overflow trap",
        irq::BOUND_RANGE_EXCEEDED_VECTOR => "bound range exceeded",
        irq::INVALID_OPCODE_VECTOR => "invalid opcode",
        irq::SEGMENT_NOT_PRESENT_VECTOR => "segment not present",
        irq::STACK_SEGEMENT_FAULT_VECTOR => "stack-segment fault",
        irq::GENERAL_PROTECTION_FAULT_VECTOR => "general protection fault",
        irq::X87_FPU_VECTOR => "x87 floating-point error",
        irq::ALIGNMENT_CHECK_VECTOR => "alignment check",
        irq::MACHINE_CHECK_VECTOR => "machine check",
        _ => "unexpected CPU exception",
    }
}
