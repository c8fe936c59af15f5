//! The context switch.

use core::arch::{asm, naked_asm};
use core::ffi::c_void;
use core::mem::offset_of;

use x86::dtables::{DescriptorTablePointer, lgdt, sgdt};
use x86::segmentation::DataSegmentType::ReadWrite;
use x86::segmentation::{BuildDescriptor, Descriptor, DescriptorBuilder, SegmentDescriptorBuilder};
use x86::segmentation::{SegmentSelector, load_gs};

use super::kernel_stack;
use crate::{Critical, Guarded, Stack};

/// Where a task's floating-point registers are kept. It is apart from the [`Context`], so that the
/// fields between the two can be reached with short instructions.
pub struct X87(pub(super) Guarded<[u32; 27]>);

impl X87 {
    const OFFSET: usize = 112;
    /// How `fnsave` would begin it after `fninit`: the default control word, no status, and every register
    /// tagged empty. What empty registers hold does not matter.
    const FRESH: [u32; 3] = [0x037F, 0, 0xFFFF];

    /// Whether this is the distance from its context at which it must lie.
    pub const fn may_lie_at(offset: usize) -> bool {
        offset == Self::OFFSET
    }

    /// # Safety
    /// The context must be one that is or may be [prepared](Context::prepare).
    pub(super) unsafe fn of(context: &Context) -> &Self {
        // SAFETY: the caller's promise.
        unsafe {
            &*core::ptr::with_exposed_provenance(core::ptr::from_ref(context).addr() + Self::OFFSET)
        }
    }
}

/// What the CPU needs to resume a task. Its registers lie on its stack.
#[repr(C)]
pub struct Context {
    stack_pointer: Guarded<*mut usize>,
    stack: Guarded<Stack>,
}

pub(super) static CURRENT: Guarded<*const Context> = Guarded::new(core::ptr::null());

/// The context whose state the x87 holds. Null if none, or a handler's, which nobody needs again.
pub(super) static X87_OWNER: Guarded<*const Context> = Guarded::new(core::ptr::null());

/// How to switch stacks: plainly while the x87 is locked, and otherwise by locking it first. So a switch
/// needs no test, least of all a slow read of CR0.
pub(super) static SWITCH: Guarded<unsafe extern "C" fn()> = Guarded::new(switch_stacks);

/// The vector that a failed stack check raises: one that the CPU itself never uses.
pub(super) const STACK_CHECK: u8 = 15;

impl Context {
    /// The stack that it runs on.
    pub fn stack(&self, cs: &Critical) -> Stack {
        self.stack.get(cs)
    }

    /// Where its stack pointer stood when it was last switched out.
    pub fn stack_pointer(&self, cs: &Critical) -> usize {
        self.stack_pointer.get(cs).addr()
    }

    /// Whether one that is not running has never run.
    pub fn is_fresh(&self, cs: &Critical) -> bool {
        super::memory::holds(self.stack_pointer(cs), begin as *const () as u32)
    }

    /// Gives it a stack.
    ///
    /// # Safety
    /// The context must not be in use.
    pub unsafe fn set_stack(&self, cs: &Critical, stack: Stack) {
        self.stack.set(cs, stack);
    }

    /// Makes the next switch to this context call `entry(argument)` with interrupts on, and then
    /// `exit`.
    ///
    /// # Safety
    /// The context must not be running, the call must be sound, and `top` must be a multiple of 16
    /// in its stack, with nothing but free stack below it. It must have its [`X87`], in an object
    /// whose address has been exposed.
    pub unsafe fn prepare(
        &self,
        cs: &Critical,
        top: *mut u8,
        entry: unsafe extern "C" fn(*mut c_void),
        argument: *mut c_void,
        exit: unsafe extern "C" fn() -> !,
    ) {
        // From the lowest address: where `switch_stacks` returns to, then what `begin` reads.
        let frame = [begin as *const () as usize, entry as usize, argument as usize, exit as usize];
        // SAFETY: the caller's promise.
        unsafe {
            let bottom = top.cast::<[usize; 4]>().sub(1);
            bottom.write(frame);
            self.stack_pointer.set(cs, bottom.cast());
            X87::of(self).0.as_ptr().cast::<[u32; 3]>().write(X87::FRESH);
        }
    }
}

/// A task's first instructions. Course programs print unterminated strings and count on zeros above
/// their locals, so the entry function starts on untouched stack, with zero in every register that
/// it might push.
#[unsafe(naked)]
unsafe extern "C" fn begin() -> ! {
    naked_asm!(
        "sub esp, 16",
        "push dword ptr [esp + 20]", // argument; the stack is now aligned to 16 bytes
        ".irp register, eax, ebx, ecx, edx, esi, edi, ebp",
        "xor \\register, \\register",
        ".endr",
        "sti",
        "call [esp + 20]", // entry
        "call [esp + 28]", // exit
    )
}

/// # Safety
/// Call once, on the kernel stack.
pub(super) unsafe fn init(cs: &Critical, nobody: &'static Context) {
    let owner = core::ptr::from_ref(nobody).addr();
    // SAFETY: the caller runs below `kernel_stack::STACK_TOP`, which leaves room for the label.
    nobody.stack.set(cs, unsafe { Stack::new(kernel_stack::STACK.guard(), owner, 0) });
    CURRENT.set(cs, nobody);
}

/// The context that is running, or that a handler has interrupted.
#[inline(always)]
pub fn current(cs: &Critical) -> *const Context {
    CURRENT.get(cs)
}

/// Runs `to`, and returns when something switches back. It first checks the stack that it
/// leaves.
///
/// # Safety
/// `from` must be [`current`], with no handler or deferred work running.
/// `to` must be `from`, or have been prepared or switched from.
#[inline(always)]
pub unsafe fn switch(_: &Critical, from: &Context, to: &Context) {
    // SAFETY: the caller's promise. The compiler saves six registers, so none is saved twice. Of esi
    // and ebp, which cannot be named here, it picks one as `spare`, and the other is pushed.
    unsafe {
        asm!(
            ".ifc {spare}, esi; push ebp; .else; push esi; .endif",
            "call [{SWITCH}]",
            ".ifc {spare}, esi; pop ebp; .else; pop esi; .endif",
            SWITCH = sym SWITCH,
            spare = out(reg) _,
            inout("ecx") from => _, inout("edx") to => _,
            out("eax") _, out("ebx") _, out("edi") _,
        );
    }
}

/// Switches from the context in ecx to the one in edx. Keeps no register.
/// It is called through [`SWITCH`].
#[unsafe(naked)]
pub(super) unsafe extern "C" fn switch_stacks() {
    naked_asm!(
        "mov eax, [ecx + {canary}]",
        "cmp eax, esp", // A carry, if the stack pointer is above the canary.
        "adc eax, [eax]", // That and an address and its inverse make zero.
        "jnz 2f",
        "mov [ecx], esp",
        "mov [{CURRENT}], edx",
        "mov esp, [edx]",
        "ret",
        "2: int {STACK_CHECK}",
        canary = const offset_of!(Context, stack),
        CURRENT = sym CURRENT,
        STACK_CHECK = const STACK_CHECK,
    )
}

/// Ends `context`. Its stack and its memory are free for other use at once, even if it is the one
/// that was interrupted: the interrupt then returns as `nobody`, and must find a successor.
///
/// # Safety
/// Call from a handler or deferred work, for a prepared context that is never switched to again.
/// `nobody` is the one given to [`init`](crate::init).
pub unsafe fn retire(cs: &Critical, context: &Context, nobody: &'static Context) {
    if core::ptr::eq(X87_OWNER.get(cs), context) {
        X87_OWNER.set(cs, core::ptr::null());
    }
    // SAFETY: the caller's promise.
    unsafe { context.stack(cs).retire(cs) };
    if core::ptr::eq(context, current(cs)) {
        CURRENT.set(cs, nobody);
        kernel_stack::forget_interrupted_task(cs, nobody.stack(cs).top());
    }
}

/// Makes `gs:0` the address of the current context. C compilers look there for the thread pointer,
/// so thread-local variables lie just below a context, and cost a switch nothing.
pub fn point_gs_at_current(_: &Critical) {
    let data = DescriptorBuilder::data_descriptor(CURRENT.as_ptr().addr() as u32, 3, ReadWrite);
    let table = [Descriptor::NULL, data.present().db().finish()];
    let mut usual = DescriptorTablePointer::<Descriptor>::default();
    // SAFETY: the CPU keeps the descriptor that it has loaded, so its table is needed only for a
    // moment, in which interrupts are off. Nothing else uses gs.
    unsafe {
        sgdt(&mut usual);
        lgdt(&DescriptorTablePointer::new(core::hint::black_box(&table)));
        load_gs(SegmentSelector::new(1, x86::Ring::Ring0));
        lgdt(&usual);
    }
    core::hint::black_box(&table);
}
