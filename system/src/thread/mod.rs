//! Threads: tasks whose memory comes from the heap, and goes back to it.
//!
//! A thread is one block: guard pages, its stack, room for whatever its front keeps with it, and
//! right after that its [`Thread`]. The block is freed once the thread has ended and its creator has let it go.

mod join;

use core::alloc::Layout;
use core::ffi::{c_int, c_void};
use core::mem::offset_of;
use core::ptr::{self, NonNull};

use eos_core::base::call::Call;
use eos_core::base::misuse::address;
use eos_core::base::priority::Priority;
use eos_core::base::tag::Tag;
use eos_core::base::trace::{self, Event};
use eos_core::scheduling::task::MIN_STACK;
use eos_core::scheduling::{deferred, scheduler};
use eos_hal::{Guard, Guarded, PAGE, interrupt, memory};
pub use join::Joinable;

use crate::{console, critical, heap};

/// How many threads have been made.
static MADE: Guarded<u32> = Guarded::new(0);
/// A thread cannot free the stack that it ends on. It leaves that to the next that begins or ends.
static LEFT_BEHIND: Guarded<Option<&'static Thread>> = Guarded::new(None);

/// A thread. A reference to it is good until it has been [released](Self::release) and has ended.
#[repr(C)]
pub struct Thread {
    /// First, so that both have one address.
    pub joinable: Joinable,
    tag: Tag,
    /// Which thread this is, counted from 1 in the order of their making.
    pub number: u32,
    /// Its `errno`, if it is C's.
    pub errno: Guarded<c_int>,
    is_released: Guarded<bool>,
    block: NonNull<u8>,
    layout: Layout,
    room: NonNull<u8>,
}

// SAFETY: the pointers never change, and the rest is guarded.
unsafe impl Sync for Thread {}

impl Thread {
    const KIND: u8 = 0x80;

    /// Makes a thread that is yet to be [started](Self::start), unless the heap has no room for it.
    /// `name` is the address of the function by which reports know it.
    pub fn new(stack_bytes: usize, room: Layout, name: usize, call: Call) -> Option<&'static Self> {
        let stack = Layout::array::<u8>(stack_bytes.max(MIN_STACK)).ok()?;
        let (layout, stack_at) = Layout::new::<Guard>().extend(stack).ok()?;
        let (layout, room_at) = layout.extend(room.align_to(align_of::<Self>()).ok()?).ok()?;
        let (layout, thread_at) = layout.extend(Layout::new::<Self>()).ok()?;
        leave_behind(None);
        let block = heap::allocate(layout)?;
        // SAFETY: the block is ours, and each part lies where the layout has it.
        unsafe {
            let thread = block.add(thread_at).cast::<Self>();
            thread.write(Self {
                joinable: Joinable::new(),
                tag: Tag::blank(),
                number: next_number(),
                errno: Guarded::new(0),
                is_released: Guarded::new(false),
                block,
                layout,
                room: block.add(room_at),
            });
            let (thread, bottom) = (thread.as_ref(), block.add(stack_at));
            thread.tag.validate(Self::KIND);
            Guard::raise(block.as_ptr().cast());
            let stack = ptr::slice_from_raw_parts_mut(bottom.as_ptr(), stack.size());
            clear(stack);
            trace::record(&critical(), Event::Numbered, address(thread), thread.number as usize);
            thread.joinable.task.claim_as_it_is(stack, name, call);
            Some(thread)
        }
    }

    /// The thread at an address, which may be any. That of its task will do.
    pub fn at(address: usize) -> Option<&'static Self> {
        let thread = ptr::with_exposed_provenance::<Self>(address);
        let tag = thread.wrapping_byte_add(offset_of!(Self, tag)).cast();
        // SAFETY: its tag vouches for it.
        Tag::is_valid(tag, Self::KIND).then(|| unsafe { &*thread })
    }

    /// The running code, if that is a thread.
    pub fn current() -> Option<&'static Self> {
        let cs = &critical();
        Self::at(address(scheduler::current(cs))).filter(|_| !interrupt::in_handler(cs))
    }

    /// The memory that was asked for as `room`. It holds anything at first.
    pub fn room(&self) -> NonNull<u8> {
        self.room
    }

    /// Makes the thread ready to call `entry(argument)`, which must end in [`exit`](Self::exit).
    ///
    /// # Safety
    /// Call once. The call of `entry` must be sound.
    pub unsafe fn start(
        &'static self,
        entry: unsafe extern "C" fn(*mut c_void),
        argument: *mut c_void,
        priority: Priority,
    ) {
        let task = &self.joinable.task;
        let top = task.context.stack(&critical()).top();
        // SAFETY: `new` has claimed the stack, and the caller's promise.
        unsafe { task.start(top, entry, argument, priority) };
    }

    /// Ends the thread.
    ///
    /// # Safety
    /// As for [`Joinable::exit`].
    pub unsafe fn exit(&'static self) -> ! {
        let cs = critical();
        if self.is_released.get(&cs) {
            leave_behind(Some(self));
        }
        // SAFETY: the caller's promise.
        unsafe { self.joinable.exit() }
    }

    /// Lets the thread go: its memory is freed now if it has ended, and otherwise when it does.
    ///
    /// # Safety
    /// Call once, after `start`. From then on only the thread itself may use it, or its room.
    pub unsafe fn release(&'static self) {
        let cs = critical();
        // A handler may come between the thread's last look at this, and its end.
        deferred::flush(&cs, None);
        self.is_released.set(&cs, true);
        // SAFETY: the caller's promise.
        unsafe { self.free_if_ended() };
    }

    /// Even one that was left behind may not have ended: it can fail as it does, and the failure's
    /// hook runs on.
    ///
    /// # Safety
    /// Interrupts must be off. If the thread has ended and is not kept, nothing may use it again.
    unsafe fn free_if_ended(&'static self) {
        if !self.joinable.has_ended() || self.joinable.is_kept.get(&critical()) {
            return;
        }
        let (block, layout) = (self.block, self.layout);
        self.tag.invalidate();
        self.joinable.task.tag.invalidate();
        // SAFETY: `new` made the block, and the caller's promise.
        unsafe {
            Guard::lower(block.as_ptr().cast());
            heap::free(block, layout);
        }
    }
}

/// How far a C program's `_Thread_local` variables reach below each thread.
pub fn variables() -> Layout {
    // The linker gives these. The last is a number, and no address.
    unsafe extern "C" {
        safe static _eos_tls_start: [u8; 0];
        safe static _eos_tls_end: [u8; 0];
        safe static _eos_tls_alignment: [u8; 0];
    }

    let bytes = _eos_tls_end.as_ptr().addr() - _eos_tls_start.as_ptr().addr();
    // The compiler takes any address for one that is not zero.
    let alignment = core::hint::black_box(_eos_tls_alignment.as_ptr().addr()).max(1);
    Layout::from_size_align(bytes, alignment).expect("an alignment").pad_to_align()
}

/// Fills a stack with zeros. Most of a large one is never used, so this
/// skips the pages that are still as the runner's machine began.
///
/// # Safety
/// The memory must be the caller's, and begin a page.
unsafe fn clear(stack: *mut [u8]) {
    let began_clear = console::has_runner(&critical());
    for offset in (0..stack.len()).step_by(PAGE) {
        if !began_clear || memory::was_written(stack.addr() + offset) {
            // SAFETY: the caller's promise.
            unsafe {
                stack.cast::<u8>().add(offset).write_bytes(0, PAGE.min(stack.len() - offset))
            };
        }
    }
}

fn next_number() -> u32 {
    let cs = &critical();
    MADE.update(cs, |made| made.wrapping_add(1));
    MADE.get(cs)
}

/// Frees the thread that was left behind, and leaves `next` in its place.
fn leave_behind(next: Option<&'static Thread>) {
    let cs = &critical();
    // A handler may come between a thread's last step and its end, or the waking of its joiners.
    deferred::flush(cs, None);
    if let Some(thread) = LEFT_BEHIND.replace(cs, next) {
        // SAFETY: it was released.
        unsafe { thread.free_if_ended() };
    }
}
