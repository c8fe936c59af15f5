//! From C's pointers and numbers to the kernel's references and types, or to a report.

#[cfg(feature = "trace")]
use eos_check::walk;
use eos_core::base::call::{Call, Caller};
use eos_core::base::misuse::{self, Misuse};
use eos_core::scheduling::wait_queue::WaitOrder;
use eos_hal::memory;

use crate::critical;
use crate::tagged::Object;

/// A pointer that a C program has passed. Only C can make one.
#[repr(transparent)]
pub struct Pointer<T>(*mut T);

impl<T> Pointer<T> {
    /// Where it points.
    #[inline(always)]
    pub fn address(&self) -> usize {
        self.0.expose_provenance()
    }

    /// The object, unless the pointer is null. It may hold garbage.
    #[inline(always)]
    pub fn non_null(&self, kind: &'static &'static str, call: Call) -> &'static T {
        // SAFETY: the program's promise. The kernel keeps a reference only while the object is in use.
        unsafe { self.0.as_ref() }.unwrap_or_else(|| not_initialised(0, kind, call))
    }
}

impl<T: Object> Pointer<T> {
    /// The object, which must have been set up.
    #[inline(always)]
    pub fn get(&self, call: impl Caller) -> &'static T {
        checked!(self.touch());
        self.get_unseen(call)
    }

    /// Tells a walk that the call depends on any other for this object. One for a task or a counter may decide who
    /// runs, and so depends on all.
    #[cfg(feature = "trace")]
    fn touch(&self) {
        match T::KIND {
            "task" | "counter" => walk::touch_everything(),
            _ => walk::touch(self.range(), walk::Usage::Write, u8::MAX),
        }
    }

    /// The addresses of the object.
    #[cfg(feature = "trace")]
    pub fn range(&self) -> core::ops::Range<usize> {
        self.address()..self.address().saturating_add(size_of::<T>())
    }

    /// As [`get`](Self::get), for a caller that tells a walk itself what it does.
    #[inline(always)]
    pub fn get_unseen(&self, call: impl Caller) -> &'static T {
        if !T::is_tagged(self.0) {
            not_initialised(self.0.addr(), &T::KIND, call.call());
        }
        // SAFETY: its tag vouches for it, and as in `non_null`.
        unsafe { self.0.as_ref().unwrap_unchecked() }
    }

    /// Sets the object up, and lets `finish` complete it before anything else can use it.
    #[inline(always)]
    pub fn init(&self, fresh: T, call: Call, finish: impl FnOnce(&T)) -> &'static T {
        checked!(self.touch());
        self.init_unseen(fresh, call, finish)
    }

    /// The same, as [`get_unseen`](Self::get_unseen).
    #[inline(always)]
    pub fn init_unseen(&self, fresh: T, call: Call, finish: impl FnOnce(&T)) -> &'static T {
        let cs = &critical();
        let old = self.non_null(&T::KIND, call);
        if T::is_tagged(old) && old.is_in_use(cs) {
            let object = self.0.addr();
            misuse::report(call, move || Misuse::InUse { object, problem: T::PROBLEM });
        }
        checked!(if T::is_tagged(old) {
            walk::note_reuse()
        });
        // SAFETY: the program's promise, and the kernel has no use for the old object.
        unsafe { self.0.write(fresh) };
        let object = self.non_null(&T::KIND, call);
        finish(object);
        object.tag();
        checked!(crate::watched::object(object));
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
    pub fn memory(
        &self,
        what: &'static str,
        start: *mut u8,
        bytes: usize,
        call: Call,
    ) -> *mut [u8] {
        let writable = memory::writable();
        if !writable.contains(&start.addr()) {
            self.invalid(what, start.addr() as u32, "the address of writable memory", call);
        }
        checked!(eos_check::memory::buffer::take_over(what, start.addr(), bytes, call));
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
    #[inline(always)]
    pub fn invalid(&self, what: &'static str, value: u32, rule: &'static str, call: Call) -> ! {
        invalid(call, self.0.addr(), what, value as usize, rule)
    }
}

#[cold]
#[inline(never)]
fn not_initialised(object: usize, kind: &&'static str, call: Call) -> ! {
    checked!(eos_check::memory::object::check_for_copy(object, kind, call));
    misuse::report_in(Some(call), Misuse::NotInitialised { object, kind })
}

#[cold]
#[inline(never)]
fn invalid(call: Call, object: usize, what: &'static str, value: usize, rule: &'static str) -> ! {
    misuse::report_in(Some(call), Misuse::Invalid { object, what, value, rule })
}
