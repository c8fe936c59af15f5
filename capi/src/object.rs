//! From C's pointers and numbers to the kernel's references and types, or to a report.

use core::mem::offset_of;
use core::num::NonZero;

use eos_core::call::{Call, Caller};
use eos_core::comm::{Pool, Queue};
use eos_core::report::misuse;
use eos_core::sync::{Condition, Event, Mutex, Semaphore};
use eos_core::tag::{Kind, Tag};
use eos_core::task::Task;
use eos_core::timer::Counter;
use eos_core::wait::{Patience, TimedOut, WaitOrder};
use eos_hal::{Critical, memory};

/// A kind of object that C sets up before use. Its tag tells that from garbage or a copy.
pub trait Object: 'static {
    const KIND: &str;
    /// Why one that is in use cannot be set up again.
    const WHY_IN_USE: &str;

    fn is_tagged(object: *const Self) -> bool;
    fn tag(&self);
    fn is_in_use(&self, cs: &Critical) -> bool;
}

macro_rules! objects {
    ($($type:ident: $kind:literal, $why:expr $(, with $($part:ident)+)?;)*) => {$(
        impl Object for $type {
            const KIND: &str = $kind;
            const WHY_IN_USE: &str = $why;

            #[inline(always)]
            fn is_tagged(object: *const Self) -> bool {
                let tag = object.wrapping_byte_add(offset_of!(Self, tag));
                Tag::is_valid(tag.cast(), Kind::$type)
            }

            fn tag(&self) {
                self.tag.validate(Kind::$type);
                $($(self.$part.tag();)+)?
            }

            fn is_in_use(&self, cs: &Critical) -> bool {
                $type::is_in_use(self, cs)
            }
        }
    )*};
}

const HAS_WAITERS: &str = "is initialised again while tasks wait for it";

objects! {
    Task: "task", "is a live task, and cannot be created again";
    Counter: "counter", "is initialised again while alarms are set on it or running";
    Semaphore: "semaphore", HAS_WAITERS;
    Queue: "queue", HAS_WAITERS, with putsem getsem;
    Condition: "condition", HAS_WAITERS;
    Mutex: "mutex", "is initialised again while a task holds it or waits for it";
    Event: "event", HAS_WAITERS;
    Pool: "pool", HAS_WAITERS;
}

/// A pointer that a C program has passed. Only C can make one.
#[repr(transparent)]
pub struct Pointer<T>(*mut T);

impl<T> Pointer<T> {
    /// The object, unless the pointer is null. It may hold garbage.
    #[inline(always)]
    pub fn non_null(&self, kind: &'static &'static str, call: Call) -> &'static T {
        // SAFETY: the program's promise. The kernel keeps a reference only while the object is in use.
        unsafe { self.0.as_ref() }.unwrap_or_else(|| misuse::not_initialised(call, 0, kind))
    }
}

impl<T: Object> Pointer<T> {
    /// The object, which must have been set up.
    #[inline(always)]
    pub fn get(&self, call: impl Caller) -> &'static T {
        if !T::is_tagged(self.0) {
            misuse::not_initialised(call.call(), self.0.addr(), &T::KIND);
        }
        // SAFETY: its tag vouches for it, and as in `non_null`.
        unsafe { self.0.as_ref().unwrap_unchecked() }
    }

    /// Sets the object up, and lets `finish` complete it before anything else can use it.
    #[inline(always)]
    pub fn init(&self, fresh: T, call: Call, finish: impl FnOnce(&T)) -> &'static T {
        // SAFETY: the section ends with this function.
        let cs = &unsafe { Critical::enter() };
        let old = self.non_null(&T::KIND, call);
        if T::is_tagged(old) && old.is_in_use(cs) {
            misuse::in_use(call, old, T::WHY_IN_USE);
        }
        // SAFETY: the program's promise, and the kernel has no use for the old object.
        unsafe { self.0.write(fresh) };
        let object = self.non_null(&T::KIND, call);
        finish(object);
        object.tag();
        object
    }

    /// A `queue_type` for this object.
    pub fn order(&self, queue_type: u32, call: Call) -> WaitOrder {
        match queue_type {
            0 => WaitOrder::Fifo,
            1 => WaitOrder::Priority,
            _ => self.invalid("queue type", queue_type, "FIFO (0) or PRIORITY (1)", call),
        }
    }

    /// The program's memory for this object's stack, ring or blocks.
    pub fn memory(&self, what: &str, start: *mut u8, bytes: usize, call: Call) -> *mut [u8] {
        let writable = memory::writable();
        if !writable.contains(&start.addr()) {
            self.invalid(what, start.addr() as u32, "the address of writable memory", call);
        }
        if bytes > writable.end - start.addr() {
            self.invalid("size", bytes as u32, "within the machine's memory", call);
        }
        if (start.addr()..start.addr() + bytes).contains(&memory::kernel_data_start()) {
            let rule = "no more than the array holds from the address given, which is its lowest";
            self.invalid("size", bytes as u32, rule, call);
        }
        core::ptr::slice_from_raw_parts_mut(start, bytes)
    }

    /// Reports an argument that is out of range.
    pub fn invalid(&self, what: &str, value: u32, rule: &str, call: Call) -> ! {
        misuse::invalid(call, self.0, what, value as usize, rule)
    }
}

/// A timeout as C gives it: negative for no wait, and 0 for ever.
#[repr(transparent)]
pub struct Ticks(i32);

impl Patience for Ticks {
    #[inline(always)]
    fn ticks(self) -> Result<Option<NonZero<u32>>, TimedOut> {
        u32::try_from(self.0).map(NonZero::new).map_err(|_| TimedOut)
    }
}
