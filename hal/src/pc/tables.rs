//! The descriptor tables: flat segments, the interrupt vectors, and the double fault's task.

use x86::Ring::Ring0;
use x86::bits32::segmentation::load_cs;
use x86::bits32::task::TaskStateSegment;
use x86::controlregs::cr3;
use x86::dtables::{DescriptorTablePointer, lgdt, lidt};
use x86::irq::DOUBLE_FAULT_VECTOR;
use x86::segmentation::{SegmentSelector, load_ds, load_es, load_fs, load_gs, load_ss};
use x86::task::load_tr;

use super::cpu::CODE;
use super::{fault, pic, vectors};
use crate::{Critical, ExceptionKind, FaultHandler, Guarded, Kernel, Line, Pace};

const DATA: SegmentSelector = SegmentSelector::new(2, Ring0);
const MAIN_TASK: SegmentSelector = SegmentSelector::new(3, Ring0);
const DOUBLE_FAULT_TASK: SegmentSelector = SegmentSelector::new(4, Ring0);

const VECTORS: usize = pic::FIRST_VECTOR as usize + Line::COUNT;

/// As the CPU reads it. The `x86` crate's builder would take a fifth of the boot code.
type Descriptor = [u32; 2];

// Kinds of descriptor, all present and for ring 0. Code and data have 32 bits, and limits in pages.
const CODE_SEGMENT: u32 = 0xC09A;
const DATA_SEGMENT: u32 = 0xC092;
const FREE_TASK_STATE: u32 = 0x89;
const TASK_GATE: u32 = 0x85;
const INTERRUPT_GATE: u32 = 0x8E;

const fn segment(kind: u32, base: u32, limit: u32) -> Descriptor {
    let high = base & 0xFF00_0000 | limit & 0xF_0000 | kind << 8 | base >> 16 & 0xFF;
    [base << 16 | limit & 0xFFFF, high]
}

const fn gate(kind: u32, selector: SegmentSelector, offset: u32) -> Descriptor {
    [(selector.bits() as u32) << 16 | offset & 0xFFFF, offset & 0xFFFF_0000 | kind << 8]
}

// The CPU writes to these three.
static GDT: Guarded<[Descriptor; 5]> = Guarded::new([
    [0; 2],
    segment(CODE_SEGMENT, 0, 0xF_FFFF),
    segment(DATA_SEGMENT, 0, 0xF_FFFF),
    [0; 2],
    [0; 2],
]);
static MAIN_STATE: Guarded<TaskStateSegment> = Guarded::new(TaskStateSegment::new());
static DOUBLE_FAULT_STATE: Guarded<TaskStateSegment> = Guarded::new(TaskStateSegment::new());

static IDT: [Guarded<Descriptor>; VECTORS] = [const { Guarded::new([0; 2]) }; _];

/// # Safety
/// Call once, at boot, with paging on.
pub(super) unsafe fn init<K: Kernel, C: FaultHandler>(cs: &Critical, pace: Pace) {
    // SAFETY: nothing else looks at it yet.
    let task = unsafe { &mut *DOUBLE_FAULT_STATE.as_ptr() };
    task.eip = double_fault::<C> as *const () as u32;
    let stack = fault::STACK.guard();
    task.esp = (stack.addr() + stack.len()) as u32;
    (task.cs, task.ss, task.ds, task.es) = (CODE.bits(), DATA.bits(), DATA.bits(), DATA.bits());
    // SAFETY: only reads the register.
    task.cr3 = unsafe { cr3() } as u32;

    load_gdt(cs);
    fill_idt::<K, C>(cs, pace);
    // SAFETY: the selectors are the GDT's, and the segments are flat, as the loader's were.
    unsafe {
        load_cs(CODE);
        load_ss(DATA);
        load_ds(DATA);
        load_es(DATA);
        load_fs(DATA);
        load_gs(DATA);
        lidt(&DescriptorTablePointer::new(&IDT));
    }
}

/// Loads a fresh GDT, in which the running code is the main task and the double fault's is free.
fn load_gdt(cs: &Critical) {
    let task = |state: &Guarded<TaskStateSegment>| {
        segment(FREE_TASK_STATE, state.as_ptr().addr() as u32, size_of_val(state) as u32 - 1)
    };
    GDT.update(cs, |[null, code, data, ..]| {
        [null, code, data, task(&MAIN_STATE), task(&DOUBLE_FAULT_STATE)]
    });
    // SAFETY: the table is static and describes static memory.
    unsafe {
        lgdt(&DescriptorTablePointer::new(&GDT));
        load_tr(MAIN_TASK);
    }
}

fn fill_idt<K: Kernel, C: FaultHandler>(cs: &Critical, pace: Pace) {
    for vector in 0..VECTORS {
        let stub = match vector.checked_sub(pic::FIRST_VECTOR.into()) {
            Some(line) => vectors::stub::<K>(line, pace),
            None => fault::stub::<C>(vector),
        };
        // SAFETY: each stub is made for its vector.
        unsafe { set_gate(cs, vector, stub) };
    }
    let double_fault = gate(TASK_GATE, DOUBLE_FAULT_TASK, 0);
    IDT[usize::from(DOUBLE_FAULT_VECTOR)].set(cs, double_fault);
}

/// # Safety
/// `stub` must be code that serves this vector.
#[inline(always)]
pub(super) unsafe fn set_gate(cs: &Critical, vector: usize, stub: usize) {
    IDT[vector].set(cs, gate(INTERRUPT_GATE, CODE, stub as u32));
}

/// Returns eip, esp and the flags at a double fault, and gets ready for another.
fn leave_double_fault_task(cs: &Critical) -> [usize; 3] {
    let state = MAIN_STATE.get(cs);
    load_gdt(cs);
    [state.eip, state.esp, state.eflags].map(|register| register as usize)
}

/// Where the double fault's hardware task starts. The CPU comes here when it cannot push an
/// exception's frame, as after a stack has run into a protected page.
extern "C" fn double_fault<C: FaultHandler>() -> ! {
    let registers = leave_double_fault_task(&Critical::assume(0));
    fault::report::<C>(ExceptionKind::Other("double fault"), registers)
}
