//! No overflow of a Rust stack reaches other memory, and the hook sees nothing half written.
// flags: --start 1 => \nhook: the neighbour is intact\n
// flags: --start 2 => \nhook: the neighbour is intact\n
// flags: --start 3 => \nhook: the neighbour is intact\n
// flags: --start 4 => the failure hook is not run
// status: 1
// prints: eos: error: stack overflow
// never: survived

#![no_std]
#![no_main]

use core::arch::asm;
use core::hint::black_box;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use eos::{Priority, Task, interrupt, now, println};

const STACK: usize = 4096;

#[repr(C)]
struct Memory {
    neighbour: [AtomicU32; 8192],
    task: Task<STACK>,
}

static MEMORY: Memory =
    Memory { neighbour: [const { AtomicU32::new(0) }; 8192], task: Task::new() };

eos::main!(|| {
    eos::on_failure(|| {
        if MEMORY.neighbour.iter().all(|word| word.load(Relaxed) == 0) {
            println!("hook: the neighbour is intact");
        }
    });
    MEMORY.task.spawn(Priority::new(1), culprit);
});

fn culprit() {
    match now() {
        1 => pass_a_huge_argument(),
        2 => align_a_local(),
        // SAFETY: goes down the stack as recursion would, until the call takes its lowest word.
        3 => unsafe {
            asm!("and esp, -{}", "add esp, 4", "call {}", const STACK, sym take_a_page, options(noreturn))
        },
        _ => interrupt::free(align_a_local),
    }
    println!("survived");
}

/// Among small calls, whose arguments the compiler likes to push.
#[inline(never)]
fn pass_a_huge_argument() {
    #[repr(C)]
    struct Huge([u32; 5000]);
    extern "C" fn huge(_: Huge) {}
    extern "C" fn small(_: u32, _: u32, _: u32, _: u32) {}

    let small = black_box(small as extern "C" fn(u32, u32, u32, u32));
    small(1, 2, 3, 4);
    small(5, 6, 7, 8);
    small(5, 6, 7, 9);
    black_box(huge as extern "C" fn(Huge))(const { Huge([1; 5000]) });
    small(1, 2, 3, 4);
}

#[inline(never)]
fn align_a_local() {
    #[repr(align(32768))]
    struct Aligned(#[expect(dead_code, reason = "it is only written")] u32);
    black_box(&mut Aligned(1));
}

/// A frame of exactly one page, which the compiler does not probe.
extern "C" fn take_a_page() {
    static PLACE: AtomicUsize = AtomicUsize::new(0);
    #[inline(never)]
    fn scribble() {
        black_box([1u32; 64]);
    }

    let page = MaybeUninit::<[u8; 4096]>::uninit();
    PLACE.store((&raw const page).expose_provenance(), Relaxed);
    scribble();
    eos::exit(PLACE.load(Relaxed) as i32);
}
