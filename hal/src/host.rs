//! A simulated PC, on which the kernel runs inside a test on the host.
//!
//! Tasks are real stacks, switched with `swapcontext` on a single thread. No interrupt ever comes by
//! itself: a test raises each one through [`simulation`]. Every item stands in for the PC's item of
//! the same name, which has the documentation.

#![expect(missing_docs, clippy::missing_safety_doc, reason = "see the PC's items")]

use std::cell::Cell;
use std::ffi::c_void;

use crate::critical::INTERRUPTS_ON;
use crate::{Critical, FaultHandler, Handler, Kernel, Line, Pace};
use context::Context;

thread_local! {
    /// `None` on any thread but the one that [is the CPU](simulation::power_on).
    static FLAGS: Cell<Option<u32>> = const { Cell::new(None) };
    static CURRENT: Cell<*const Context> = const { Cell::new(std::ptr::null()) };
    /// `Some` in a handler or deferred work.
    static REASON: Cell<Option<Option<Line>>> = const { Cell::new(None) };
    static WANTS_SUCCESSOR: Cell<bool> = const { Cell::new(false) };
    static HANDLERS: Cell<[Option<(Handler, *mut c_void)>; Line::COUNT]> = const { Cell::new([None; _]) };
    static OPEN_LINES: Cell<u16> = const { Cell::new(0) };
    static ON_IDLE: Cell<fn()> = const { Cell::new(|| panic!("idle, and no interrupt will come")) };
    static ON_WINDOW: Cell<fn()> = const { Cell::new(|| ()) };
}

pub unsafe fn init<K: Kernel, C: FaultHandler>(cs: &Critical, nobody: &'static Context, _: Pace) {
    // Nothing runs on this, but the kernel may check it as it would the PC's kernel stack.
    let (memory, owner) = (vec![0; 64].leak(), std::ptr::from_ref(nobody).addr());
    // SAFETY: the memory is fresh, and large enough.
    unsafe { nobody.set_stack(cs, crate::Stack::new(memory, owner, 0)) };
    CURRENT.set(nobody);
}

/// Runs `work` as the PC would on its kernel stack, and then the successor if one is wanted.
fn enter<K: Kernel>(reason: Option<Line>, flags: u32, work: impl FnOnce(&Critical)) {
    if let Some(outer) = REASON.replace(Some(reason)) {
        work(&Critical::assume(0));
        return REASON.set(Some(outer));
    }
    let cs = &*Critical::assume(flags);
    work(cs);
    let successor = WANTS_SUCCESSOR.take().then(|| K::successor(cs));
    REASON.set(None);
    if let Some(successor) = successor {
        // SAFETY: the kernel names only contexts that can run.
        unsafe { context::switch(cs, &*CURRENT.get(), successor) };
    }
}

/// What a test does to the simulated machine.
pub mod simulation {
    use super::*;

    /// Makes this thread the CPU. On any other, a call into the kernel panics.
    ///
    /// # Safety
    /// Call once in a process, and start the kernel next.
    pub unsafe fn power_on() {
        FLAGS.set(Some(0));
    }

    /// Interrupts the running code, as the timer or a device would, short cuts included.
    pub fn raise<K: Kernel>(line: Line) {
        let flags = cpu::disable_interrupts();
        if line != Line::TIMER {
            enter::<K>(Some(line), flags, |cs| interrupt::call_line_handler(cs, line));
        } else if !K::quiet_tick(&Critical::assume(0)) {
            WANTS_SUCCESSOR.set(true);
            enter::<K>(Some(line), flags, K::tick);
        }
        FLAGS.set(Some(flags));
    }

    /// Sets what happens whenever the CPU would halt.
    pub fn on_idle(hook: fn()) {
        ON_IDLE.set(hook);
    }

    /// Sets what happens whenever deferred work lets interrupts in.
    pub fn on_window(hook: fn()) {
        ON_WINDOW.set(hook);
    }
}

pub mod cpu {
    use super::*;
    use crate::bitmap::BITS;

    pub(crate) fn disable_interrupts() -> u32 {
        let flags = FLAGS.get().expect(
            "the eOS kernel does not run on the host: `cargo test` is for logic that makes no call \
             into it, and `cargo run` boots the rest",
        );
        FLAGS.set(Some(0));
        flags
    }

    pub(crate) fn flip_bit(cs: &Critical, bit: usize) {
        let mut words = BITS.get(cs);
        words[bit / 32] ^= 1 << (bit % 32);
        BITS.set(cs, words);
    }

    pub(crate) fn lowest_bit(cs: &Critical) -> usize {
        let [low, high, _] = BITS.get(cs).map(u64::from);
        (high << 32 | low).trailing_zeros() as usize
    }

    pub(crate) fn enable_interrupts() {
        FLAGS.set(Some(INTERRUPTS_ON));
    }

    fn with_interrupts_on(hook: fn()) {
        FLAGS.set(Some(INTERRUPTS_ON));
        hook();
        FLAGS.set(Some(0));
    }

    pub(crate) fn take_pending_interrupts() {
        with_interrupts_on(ON_WINDOW.get());
    }

    pub fn wait_for_interrupt(_: &Critical) {
        with_interrupts_on(ON_IDLE.get());
    }

    pub use std::ptr::copy_nonoverlapping as copy;
}

pub mod context {
    use std::mem::MaybeUninit;

    use super::*;
    use crate::{Guarded, Stack};

    type Start = (unsafe extern "C" fn(*mut c_void), *mut c_void, unsafe extern "C" fn() -> !);

    pub struct X87;

    impl X87 {
        pub const fn may_lie_at(_: usize) -> bool {
            true
        }
    }

    pub struct Context {
        registers: Guarded<MaybeUninit<libc::ucontext_t>>,
        stack: Guarded<Stack>,
        start: Guarded<Option<Start>>,
    }

    impl Context {
        pub fn stack(&self, cs: &Critical) -> Stack {
            self.stack.get(cs)
        }

        pub fn stack_pointer(&self, _: &Critical) -> usize {
            0
        }

        pub fn is_fresh(&self, _: &Critical) -> bool {
            false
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
            exit: unsafe extern "C" fn() -> !,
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
            FLAGS.set(Some(INTERRUPTS_ON));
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

    pub fn act_for(_: &Critical, line: Option<Line>) {
        REASON.set(REASON.get().and(Some(line)));
    }

    pub fn ask_for_successor(_: &Critical) {
        WANTS_SUCCESSOR.set(true);
    }

    pub unsafe fn work<K: Kernel>(cs: &Critical) {
        WANTS_SUCCESSOR.set(true);
        enter::<K>(None, cs.flags(), K::work);
    }

    pub unsafe fn set_handler(_: &Critical, line: Line, handler: Option<(Handler, *mut c_void)>) {
        let mut handlers = HANDLERS.get();
        handlers[line.number()] = handler;
        HANDLERS.set(handlers);
    }

    pub fn set_own_handler(_: &Critical, _: Line, _: extern "C" fn(i8, *mut c_void)) {}

    pub fn handler(_: &Critical, line: Line) -> Option<Handler> {
        HANDLERS.get()[line.number()].map(|(handler, _)| handler)
    }

    pub fn handled_lines(_: &Critical) -> u16 {
        HANDLERS.get().iter().rfold(0, |lines, handler| lines << 1 | u16::from(handler.is_some()))
    }

    pub fn call_line_handler(_: &Critical, line: Line) {
        if let Some((handler, argument)) = HANDLERS.get()[line.number()] {
            // SAFETY: the caller of `set_handler` vouched for the call.
            unsafe { handler(line.number() as i8, argument) };
        }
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

    pub fn trail(_: std::ops::Range<usize>) -> impl Iterator<Item = (usize, bool)> + Clone {
        std::iter::empty()
    }

    pub fn is_on_fault_stack(_: usize) -> bool {
        false
    }

    pub fn freeze(_: &Critical, _: usize) {}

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

    pub(crate) unsafe fn map(_: usize) {}

    pub fn was_written(_: usize) -> bool {
        true
    }

    pub fn is_readable(address: usize, _: usize) -> bool {
        address != 0
    }

    pub fn holds(address: usize, value: u32) -> bool {
        // SAFETY: without C, the kernel asks only about its own objects.
        unsafe { *std::ptr::with_exposed_provenance::<u32>(address) == value }
    }

    pub fn holds_at<const OFFSET: usize>(address: usize, value: u32) -> bool {
        holds(address + OFFSET, value)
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

    pub fn spare() -> std::ops::Range<usize> {
        0..0
    }
}

pub mod pic {
    use super::*;

    pub fn set_open(_: &Critical, line: Line, open: bool) {
        OPEN_LINES.set(OPEN_LINES.get() & !(1 << line.0) | u16::from(open) << line.0);
    }

    pub fn open_lines(_: &Critical) -> u16 {
        OPEN_LINES.get()
    }
}

pub mod pit {
    pub const COUNTS_PER_SECOND: u32 = 1_000_000;

    pub fn start(_: &crate::Critical, _: crate::Pace) {}

    pub fn steer(_: &crate::Critical) {}

    pub fn put_off_tick(_: &crate::Critical) {}

    pub fn counts_per_tick(hertz: u32) -> u32 {
        COUNTS_PER_SECOND / hertz
    }

    pub fn counts_left(_: &crate::Critical) -> u32 {
        0
    }

    pub fn counts_into_tick(_: &crate::Critical, _: u32) -> u32 {
        0
    }
}

pub mod screen {
    pub fn init(_: &crate::Critical) {}
    pub fn show(_: &crate::Critical, _: u8) {}
}

pub mod device {
    pub use self::{input as inb, input as inl, input as inw};
    pub use self::{output as outb, output as outl, output as outw};

    const NONE: &str = "the host has no devices for eOS to drive";

    pub unsafe fn input<T>(_: u16) -> T {
        panic!("{NONE}")
    }

    pub unsafe fn output<T>(_: u16, _: T) {
        panic!("{NONE}")
    }

    pub unsafe fn map<F>(_: &crate::Critical, _: usize, _: F) -> Option<()> {
        panic!("{NONE}")
    }
}

pub mod keyboard {
    pub fn receive(_: &crate::Critical) -> Option<u8> {
        None
    }
}

pub mod serial {
    use std::io::Write;

    use super::*;

    pub fn init(_: &Critical) {}

    pub fn send(_: &Critical, bytes: &[u8]) -> usize {
        std::io::stderr().write(bytes).unwrap_or(bytes.len())
    }

    pub fn receive(_: &Critical) -> Option<u8> {
        None
    }

    pub fn interrupt_on_receiving(_: &Critical) {}

    pub fn is_idle(_: &Critical) -> bool {
        true
    }
}

pub mod machine {
    pub fn is_asked_to_stop(_: &crate::Critical) -> bool {
        false
    }

    use super::*;

    /// A test that lets the kernel stop has not finished, so this always fails.
    pub fn stop(_: &Critical, _: bool) -> ! {
        std::process::exit(1)
    }

    pub fn reboot(cs: &Critical) -> ! {
        stop(cs, false)
    }

    pub fn ask_runner_if_zero(_: &Critical, _stock: usize, _mailbox: usize) {}
}
