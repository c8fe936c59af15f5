//! The way onto the kernel stack, and back to a task.
//!
//! Interrupts take it, and so do *jobs*: kernel calls that work through many tasks. Nothing is
//! switched while the CPU is there. On the way out, it goes to whichever task the kernel names.

use core::arch::{asm, naked_asm};
use core::mem::ManuallyDrop;

use super::context::{self, Context};
use super::{pic, pit, tables, x87};
use crate::{Critical, Guarded, Kernel, Label, Line, Pace, StackMemory};

const STACK_BYTES: usize = 32 * 1024;

/// The stack of handlers, alarms and jobs, and of the boot code before them.
pub static STACK: StackMemory<STACK_BYTES> = StackMemory::new();

/// The initial stack pointer, as an offset into [`STACK`].
pub const STACK_TOP: usize = StackMemory::<STACK_BYTES>::TOP - size_of::<Label>();

/// Why the CPU is on the kernel stack: the vector of an interrupt, or the address of a job.
/// Zero while a task runs.
pub(super) static REASON: Guarded<usize> = Guarded::new(0);

/// The stack pointer of the task that was left for the kernel stack.
pub(super) static TASK_STACK_POINTER: Guarded<usize> = Guarded::new(0);

type Successor = *const Context;
pub(super) type Stub = unsafe extern "C" fn();

/// Whether this is a handler, an alarm or a job, and not a task.
#[inline(always)]
pub fn in_handler(cs: &Critical) -> bool {
    REASON.get(cs) != 0
}

/// The line whose interrupt is being handled.
pub fn line(cs: &Critical) -> Option<Line> {
    Line::new((REASON.get(cs) as u32).wrapping_sub(pic::FIRST_VECTOR.into()))
}

/// Calls the function in eax as `fastcall fn(reason, flags) -> Successor`, with the reason from ecx
/// and the flags from the interrupt frame. The old eax and ecx lie on that frame.
#[unsafe(naked)]
unsafe extern "C" fn enter() {
    naked_asm!(
        "push edx",
        "mov edx, [esp + 20]",
        "cld",
        "cmp dword ptr [{REASON}], 0",
        "jne 4f",

        // From a task.
        "mov [{REASON}], ecx",
        "mov [{TASK_STACK_POINTER}], esp",
        "mov esp, offset {STACK} + {STACK_TOP}",
        "call eax",
        "mov esp, [{TASK_STACK_POINTER}]",
        "mov dword ptr [{REASON}], 0",
        "mov ecx, [{CURRENT}]",
        "cmp eax, ecx",
        "je 3f",

        // To another task. This one goes on from here when its turn comes again.
        "push ebx", "push esi", "push edi", "push ebp",
        "call [{SWITCH}]",
        "pop ebp", "pop edi", "pop esi", "pop ebx",
        "3:",
        "pop edx",
        "pop ecx",
        "pop eax",
        "iretd",

        // From the kernel stack, where a long job has let interrupts in.
        "4:",
        "push dword ptr [{REASON}]",
        "mov [{REASON}], ecx",
        "call eax",
        "pop dword ptr [{REASON}]",
        "jmp 3b",
        REASON = sym REASON,
        TASK_STACK_POINTER = sym TASK_STACK_POINTER,
        STACK = sym STACK,
        STACK_TOP = const STACK_TOP,
        CURRENT = sym context::CURRENT,
        SWITCH = sym x87::SWITCH,
    )
}

/// The code at a line's vector, which enters `$handler`.
macro_rules! stub {
    ($line:literal, $handler:ident) => {{
        #[unsafe(naked)]
        unsafe extern "C" fn stub<K: Kernel>() {
            naked_asm!(
                "push eax",
                "push ecx",
                "mov eax, offset {handler}",
                "mov ecx, {VECTOR}",
                "jmp {enter}",
                handler = sym $handler::<K>,
                VECTOR = const pic::FIRST_VECTOR + $line,
                enter = sym enter,
            )
        }
        stub::<K> as Stub
    }};
}

/// The code for each line's vector.
#[rustfmt::skip]
pub(super) fn stubs<K: Kernel>(pace: Pace) -> [Stub; Line::COUNT] {
    [
        if pit::is_plain(pace) { stub!(0, tick) } else { stub!(0, paced_tick) },
        stub!(1, device), stub!(2, device), stub!(3, device), stub!(4, device), stub!(5, device),
        stub!(6, device), stub!(7, doubtful_device), stub!(8, device), stub!(9, device),
        stub!(10, device), stub!(11, device), stub!(12, device), stub!(13, device),
        stub!(14, device), stub!(15, doubtful_device),
    ]
}

extern "fastcall" fn tick<K: Kernel>(_vector: u32, flags: u32) -> Successor {
    let cs = &*Critical::assume(flags);
    // First, so that other lines and the next tick can get in while alarms expire.
    pic::acknowledge(cs, Line::TIMER);
    K::tick(cs)
}

/// The timer's interrupt at a pace that the hardware cannot keep unaided.
extern "fastcall" fn paced_tick<K: Kernel>(_vector: u32, flags: u32) -> Successor {
    let cs = &*Critical::assume(flags);
    pic::acknowledge(cs, Line::TIMER);
    pit::pace(cs, || K::tick(cs) as Successor).unwrap_or(context::current(cs))
}

#[inline(never)]
extern "fastcall" fn device<K: Kernel>(vector: u32, flags: u32) -> Successor {
    let cs = &*Critical::assume(flags);
    let line = pic::line_of(vector);
    pic::acknowledge(cs, line);
    K::interrupt(cs, line);
    K::successor(cs)
}

/// A line on which a controller may signal an interrupt that has gone away.
extern "fastcall" fn doubtful_device<K: Kernel>(vector: u32, flags: u32) -> Successor {
    let cs = &*Critical::assume(flags);
    if pic::dismiss_spurious(cs, pic::line_of(vector)) {
        return context::current(cs);
    }
    device::<K>(vector, flags)
}

/// Runs `job` on the kernel stack. If the caller is a task, the context that `job` returns runs next.
///
/// # Safety
/// That context must be fit for [`context::switch`]. `job` must borrow nothing from the caller's
/// stack, since a handler may destroy the task meanwhile and use its stack again.
#[inline(always)]
pub unsafe fn run_job<F: FnOnce(&Critical) -> &'static Context>(cs: &Critical, job: F) {
    unsafe extern "fastcall" fn run<F: FnOnce(&Critical) -> &'static Context>(
        parcel: *const (u32, F),
    ) -> Successor {
        // SAFETY: the parcel is read once, here, and never dropped where it lies.
        let (flags, job) = unsafe { parcel.read() };
        job(&Critical::assume(flags))
    }

    let parcel = ManuallyDrop::new((cs.flags(), job));
    if in_handler(cs) {
        // SAFETY: the parcel is not used again.
        unsafe { run(&*parcel) };
        return;
    }
    // SAFETY: builds the frame that an interrupt and its stub would. `enter` keeps all registers.
    unsafe {
        asm!(
            "pushfd",
            "push {CODE}",
            "call 2f",
            "jmp 3f",
            "2: push eax",
            "push ecx",
            "jmp {enter}",
            "3:",
            CODE = const tables::CODE.bits(),
            enter = sym enter,
            in("eax") run::<F> as *const (),
            in("ecx") &*parcel,
        );
    }
}

/// Calls an application's handler with up to two arguments, as C expects: on a stack aligned to
/// 16 bytes, and with the x87 to itself.
///
/// # Safety
/// The call must be sound.
#[inline(always)]
pub unsafe fn call_handler(_: &Critical, function: *const (), first: usize, second: usize) {
    // SAFETY: the caller's promise. The callee keeps edi.
    unsafe {
        asm!(
            "mov edi, esp",
            "and esp, -16",
            "sub esp, 8",
            "push {second}",
            "push {first}",
            "cmp dword ptr [{SWITCH}], offset {X87_LOCKED}",
            "je 2f",
            "call {lock_x87}",
            "2: call {function}",
            "cmp dword ptr [{SWITCH}], offset {X87_LOCKED}",
            "je 3f",
            "call {lock_x87}",
            "3: mov esp, edi",
            SWITCH = sym x87::SWITCH,
            X87_LOCKED = sym context::switch_stacks,
            lock_x87 = sym x87::lock,
            function = in(reg) function, first = in(reg) first, second = in(reg) second,
            out("edi") _, clobber_abi("C"),
        );
    }
}
