//! A simulated PC, on which the kernel runs inside a test on the host.
//!
//! Tasks are real stacks, switched with `swapcontext` on a single thread. No interrupt ever comes by
//! itself: a test raises each one through [`simulation`]. Every item stands in for the PC's item of
//! the same name, which has the documentation.

#![expect(missing_docs, clippy::missing_safety_doc, reason = "see the PC's items")]

use std::cell::Cell;
use std::sync::OnceLock;
use std::thread::{self, ThreadId};

use crate::critical::INTERRUPTS_ON;
use crate::{Critical, Kernel, Line, Pace};
use context::Context;

type Successor = &'static Context;

thread_local! {
    static FLAGS: Cell<u32> = const { Cell::new(0) };
    static CURRENT: Cell<*const Context> = const { Cell::new(std::ptr::null()) };
    /// `Some` in a handler or a job.
    static REASON: Cell<Option<Option<Line>>> = const { Cell::new(None) };
    static OPEN_LINES: Cell<[bool; Line::COUNT]> = const { Cell::new([false; Line::COUNT]) };
    static ON_IDLE: Cell<fn()> = const { Cell::new(|| panic!("idle, and no interrupt will come")) };
    static ON_WINDOW: Cell<fn()> = const { Cell::new(|| ()) };
}

pub unsafe fn init<K: Kernel>(cs: &Critical, nobody: &'static Context, _: Pace) {
    // Nothing runs on this, but the kernel may check it as it would the PC's kernel stack.
    let (memory, owner) = (vec![0; 64].leak(), std::ptr::from_ref(nobody).addr());
    // SAFETY: the memory is fresh, and large enough.
    unsafe { nobody.set_stack(cs, crate::Stack::new(memory, owner, 0)) };
    CURRENT.set(nobody);
}

/// Runs `work` as the PC would on its kernel stack, and then its successor.
fn enter(reason: Option<Line>, flags: u32, work: impl FnOnce(&Critical) -> Successor) {
    let outer = REASON.replace(Some(reason));
    let cs = &*Critical::assume(flags);
    let successor = work(cs);
    REASON.set(outer);
    if outer.is_none() && !std::ptr::eq(successor, CURRENT.get()) {
        // SAFETY: the kernel names only contexts that can run.
        unsafe { context::switch(cs, &*CURRENT.get(), successor) };
    }
}

/// What a test does to the simulated machine.
pub mod simulation {
    use super::*;

    /// Interrupts the running code, as the timer or a device would.
    pub fn raise<K: Kernel>(line: Line) {
        let flags = cpu::disable_interrupts();
        enter(Some(line), flags, |cs| {
            if line == Line::TIMER {
                return K::tick(cs);
            }
            K::interrupt(cs, line);
            K::successor(cs)
        });
        FLAGS.set(flags);
    }

    /// Sets what happens whenever the CPU would halt.
    pub fn on_idle(hook: fn()) {
        ON_IDLE.set(hook);
    }

    /// Sets what happens whenever a long job lets interrupts in.
    pub fn on_window(hook: fn()) {
        ON_WINDOW.set(hook);
    }
}

pub mod cpu {
    use super::*;

    pub(crate) fn disable_interrupts() -> u32 {
        // A flag keeps no other thread out of the kernel's statics, so only one may ever come in.
        static CPU: OnceLock<ThreadId> = OnceLock::new();
        thread_local!(static IS_CPU: bool = {
            let this = thread::current().id();
            *CPU.get_or_init(|| this) == this
        });
        assert!(IS_CPU.with(|&is| is), "the simulated PC runs on one thread");
        FLAGS.replace(0)
    }

    pub(crate) fn enable_interrupts() {
        FLAGS.set(INTERRUPTS_ON);
    }

    fn with_interrupts_on(hook: fn()) {
        FLAGS.set(INTERRUPTS_ON);
        hook();
        FLAGS.set(0);
    }

    pub(crate) fn take_pending_interrupts() {
        with_interrupts_on(ON_WINDOW.get());
    }

    pub fn wait_for_interrupt(_: &Critical) {
        with_interrupts_on(ON_IDLE.get());
    }

    pub use std::ptr::copy_nonoverlapping as copy;

    pub fn time_stamp() -> u32 {
        0
    }
}

pub mod context {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;

    use super::*;
    use crate::{Guarded, Stack};

    type Start = (unsafe extern "C" fn(*mut c_void), *mut c_void, extern "C" fn() -> !);

    pub struct Context {
        registers: Guarded<MaybeUninit<libc::ucontext_t>>,
        stack: Guarded<Stack>,
        start: Guarded<Option<Start>>,
    }

    impl Context {
        #[expect(clippy::new_without_default, reason = "it is built in constants")]
        pub const fn new() -> Self {
            Self {
                registers: Guarded::new(MaybeUninit::zeroed()),
                stack: Guarded::new(Stack::NONE),
                start: Guarded::new(None),
            }
        }

        pub fn stack(&self, cs: &Critical) -> Stack {
            self.stack.get(cs)
        }

        pub unsafe fn set_stack(&self, cs: &Critical, stack: Stack) {
            self.stack.set(cs, stack);
        }

        pub unsafe fn prepare(
            &self,
            cs: &Critical,
            top: *mut u8,
            entry: unsafe extern "C" fn(*mut c_void),
            argument: *mut c_void,
            exit: extern "C" fn() -> !,
        ) {
            self.start.set(cs, Some((entry, argument, exit)));
            let registers = self.registers.as_ptr().cast::<libc::ucontext_t>();
            // SAFETY: the caller's promise. `makecontext` uses only the sum of base and size.
            unsafe {
                libc::getcontext(registers);
                ((*registers).uc_stack.ss_sp, (*registers).uc_stack.ss_size) = (top.cast(), 0);
                libc::makecontext(registers, begin, 0);
            }
        }
    }

    extern "C" fn begin() {
        // SAFETY: the context was prepared, and its owner vouched for the call.
        unsafe {
            let start = (*CURRENT.get()).start.get(&Critical::assume(0));
            let (entry, argument, exit) = start.expect("a prepared context");
            FLAGS.set(INTERRUPTS_ON);
            entry(argument);
            exit()
        }
    }

    pub fn current(_: &Critical) -> *const Context {
        CURRENT.get()
    }

    pub unsafe fn switch(_: &Critical, from: &Context, to: &Context) {
        if !std::ptr::eq(CURRENT.replace(to), to) {
            // SAFETY: the caller's promise.
            unsafe {
                libc::swapcontext(from.registers.as_ptr().cast(), to.registers.as_ptr().cast());
            }
        }
    }

    /// Unlike the PC's, this leaves the handler on the task's stack, which it must not use again.
    pub unsafe fn retire(cs: &Critical, context: &Context, nobody: &'static Context) {
        // SAFETY: the caller's promise.
        unsafe { context.stack(cs).retire(cs) };
        if std::ptr::eq(context, CURRENT.get()) {
            CURRENT.set(nobody);
        }
    }
}

pub mod interrupt {
    use super::*;

    pub fn in_handler(_: &Critical) -> bool {
        REASON.get().is_some()
    }

    pub fn line(_: &Critical) -> Option<Line> {
        REASON.get().flatten()
    }

    pub unsafe fn run_job<F: FnOnce(&Critical) -> Successor>(cs: &Critical, job: F) {
        enter(line(cs), cs.flags(), job);
    }

    pub unsafe fn call_handler(_: &Critical, function: *const (), first: usize, second: usize) {
        // SAFETY: the caller's promise. The C convention ignores a surplus argument.
        unsafe {
            std::mem::transmute::<*const (), extern "C" fn(usize, usize)>(function)(first, second)
        };
    }
}

pub mod fault {
    use super::*;

    #[derive(Clone, Copy)]
    pub struct StackPointers {
        pub task: usize,
        pub handler: Option<usize>,
    }

    pub fn task_stack_pointer(_: &Critical) -> usize {
        usize::MAX
    }

    pub fn abandon(_: &Critical, _: usize) -> StackPointers {
        StackPointers { task: usize::MAX, handler: REASON.replace(Some(None)).map(|_| usize::MAX) }
    }

    pub fn on_fault_stack<T>(report: fn(&Critical, usize, &T) -> !, details: &T) -> ! {
        cpu::disable_interrupts();
        report(&Critical::assume(0), usize::MAX, details)
    }
}

pub mod memory {
    pub(crate) unsafe fn unmap(_: usize) {}

    pub fn is_readable(address: usize, _: usize) -> bool {
        address != 0
    }

    pub fn holds(address: usize, value: u32) -> bool {
        // SAFETY: without C, the kernel asks only about its own objects.
        unsafe { *std::ptr::with_exposed_provenance::<u32>(address) == value }
    }

    pub fn is_own_code(_: usize) -> bool {
        false
    }

    pub fn is_code(_: usize) -> bool {
        false
    }

    pub fn writable() -> std::ops::Range<usize> {
        0..0
    }
}

pub mod pic {
    use super::*;

    pub fn set_open(_: &Critical, line: Line, open: bool) {
        let mut lines = OPEN_LINES.get();
        lines[line.number()] = open;
        OPEN_LINES.set(lines);
    }

    pub fn is_open(_: &Critical, line: Line) -> bool {
        OPEN_LINES.get()[line.number()]
    }
}

pub mod pit {
    pub fn start(_: &crate::Critical, _: crate::Pace) {}
}

pub mod screen {
    pub fn init(_: &crate::Critical) {}
    pub fn show(_: &crate::Critical, _: u8) {}
}

pub mod serial {
    use std::io::Write;

    use super::*;

    pub fn init(_: &Critical) {}

    pub fn send(_: &Critical, bytes: &[u8]) -> usize {
        std::io::stderr().write(bytes).unwrap_or(bytes.len())
    }

    pub fn is_idle(_: &Critical) -> bool {
        true
    }
}

pub mod machine {
    use super::*;

    /// A test that lets the kernel stop has not finished, so this always fails.
    pub fn stop(_: &Critical, _: bool) -> ! {
        std::process::exit(1)
    }

    pub fn reboot(cs: &Critical) -> ! {
        stop(cs, false)
    }

    pub fn send_trace(_: &Critical, _: &[u8]) {}
}
