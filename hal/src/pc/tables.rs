//! The descriptor tables: flat segments, the interrupt vectors, and the double fault's task.

use x86::Ring::Ring0;
use x86::bits32::segmentation::load_cs;
use x86::bits32::task::TaskStateSegment;
use x86::controlregs::cr3;
use x86::dtables::{DescriptorTablePointer, lgdt, lidt};
use x86::irq::DOUBLE_FAULT_VECTOR;
use x86::segmentation::{
    BuildDescriptor, CodeSegmentType, DataSegmentType, Descriptor, DescriptorBuilder as Builder,
    GateDescriptorBuilder, SegmentDescriptorBuilder, SegmentSelector, TaskGateDescriptorBuilder,
    load_ds, load_es, load_fs, load_gs, load_ss,
};
use x86::task::load_tr;

use super::{fault, pic, vectors};
use crate::{Coroner, Critical, Guarded, Kernel, Line, Pace};

pub(super) const CODE: SegmentSelector = SegmentSelector::new(1, Ring0);
const DATA: SegmentSelector = SegmentSelector::new(2, Ring0);
const MAIN_TASK: SegmentSelector = SegmentSelector::new(3, Ring0);
const DOUBLE_FAULT_TASK: SegmentSelector = SegmentSelector::new(4, Ring0);

const VECTORS: usize = pic::FIRST_VECTOR as usize + Line::COUNT;

// The CPU writes to these three.
static GDT: Guarded<[Descriptor; 5]> = Guarded::new([Descriptor::NULL; 5]);
static MAIN_STATE: Guarded<TaskStateSegment> = Guarded::new(TaskStateSegment::new());
static DOUBLE_FAULT_STATE: Guarded<TaskStateSegment> = Guarded::new(TaskStateSegment::new());

static IDT: [Guarded<Descriptor>; VECTORS] = [const { Guarded::new(Descriptor::NULL) }; _];

/// # Safety
/// Call once, at boot, with paging on.
pub(super) unsafe fn init<K: Kernel, C: Coroner>(cs: &Critical, pace: Pace) {
    let mut task = TaskStateSegment::new();
    task.eip = fault::double_fault::<C> as *const () as u32;
    task.esp = (fault::STACK.guard().addr() + fault::STACK.guard().len()) as u32;
    (task.cs, task.ss, task.ds, task.es) = (CODE.bits(), DATA.bits(), DATA.bits(), DATA.bits());
    // SAFETY: only reads the register.
    task.cr3 = unsafe { cr3() } as u32;
    DOUBLE_FAULT_STATE.set(cs, task);

    load_gdt(cs);
    fill_idt::<K, C>(cs, pace);
    // SAFETY: the selectors are the GDT's, and the segments are flat, as the loader's were.
    unsafe {
        load_cs(CODE);
        for load in [load_ss, load_ds, load_es, load_fs, load_gs] {
            load(DATA);
        }
        lidt(&DescriptorTablePointer::new(&IDT));
    }
}

/// Loads a fresh GDT, in which the running code is the main task and the double fault's is free.
fn load_gdt(cs: &Critical) {
    let flat = |segment: Builder| segment.present().db().limit_granularity_4kb().finish();
    let task = |state: &Guarded<TaskStateSegment>| {
        let (base, limit) = (state.as_ptr().addr() as u64, size_of_val(state) as u64 - 1);
        <Builder as GateDescriptorBuilder<u32>>::tss_descriptor(base, limit, true)
            .present()
            .finish()
    };
    let code = flat(Builder::code_descriptor(0, 0xF_FFFF, CodeSegmentType::ExecuteRead));
    let data = flat(Builder::data_descriptor(0, 0xF_FFFF, DataSegmentType::ReadWrite));
    GDT.set(cs, [Descriptor::NULL, code, data, task(&MAIN_STATE), task(&DOUBLE_FAULT_STATE)]);
    // SAFETY: the table is static and describes static memory.
    unsafe {
        lgdt(&DescriptorTablePointer::new(&GDT));
        load_tr(MAIN_TASK);
    }
}

fn fill_idt<K: Kernel, C: Coroner>(cs: &Critical, pace: Pace) {
    for vector in 0..VECTORS {
        let stub = match vector.checked_sub(pic::FIRST_VECTOR.into()) {
            Some(line) => vectors::stub::<K>(line, pace),
            None => fault::stub::<C>(vector),
        };
        // SAFETY: each stub is made for its vector.
        unsafe { set_gate(cs, vector, stub) };
    }
    let double_fault = Builder::task_gate_descriptor(DOUBLE_FAULT_TASK).present().finish();
    IDT[usize::from(DOUBLE_FAULT_VECTOR)].set(cs, double_fault);
}

/// # Safety
/// `stub` must be code that serves this vector.
#[inline(always)]
pub(super) unsafe fn set_gate(cs: &Critical, vector: usize, stub: usize) {
    IDT[vector].set(cs, Builder::interrupt_descriptor(CODE, stub as u32).present().finish());
}

/// Returns eip, esp and the flags at a double fault, and gets ready for another.
pub(super) fn leave_double_fault_task(cs: &Critical) -> [usize; 3] {
    let state = MAIN_STATE.get(cs);
    load_gdt(cs);
    [state.eip, state.esp, state.eflags].map(|register| register as usize)
}
