//! The kernel's half of a queue or a pool, which is set up on first use.
//!
//! A constant cannot point into itself, as that half must. And a static stays out of the program's
//! file only if all of it is zero, which sizes and counts are not.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Release};

use eos_hal::Guarded;

use crate::{WaitOrder, critical};

pub(crate) struct Lazy<T> {
    object: UnsafeCell<MaybeUninit<T>>,
    is_set_up: AtomicBool,
    order: Guarded<WaitOrder>,
}

impl<T> Lazy<T> {
    pub(crate) const fn new(order: WaitOrder) -> Self {
        Self {
            object: UnsafeCell::new(MaybeUninit::uninit()),
            is_set_up: AtomicBool::new(false),
            order: Guarded::new(order),
        }
    }

    /// The object, if it has been used.
    #[inline(always)]
    pub(crate) fn get(&self) -> Option<&T> {
        // SAFETY: `set_up` has written it, and nothing writes it again.
        self.is_set_up.load(Acquire).then(|| unsafe { (*self.object.get()).assume_init_ref() })
    }

    /// The object. The first time, `make` is called for it, with interrupts off.
    #[inline(always)]
    pub(crate) fn get_or_make(&self, make: impl FnOnce(WaitOrder) -> T) -> &T {
        if !self.is_set_up.load(Acquire) {
            self.set_up(make);
        }
        // SAFETY: `set_up` has written it, and nothing writes it again.
        unsafe { (*self.object.get()).assume_init_ref() }
    }

    #[cold]
    #[inline(never)]
    fn set_up(&self, make: impl FnOnce(WaitOrder) -> T) {
        let cs = &critical();
        if self.get().is_none() {
            // SAFETY: there is no reference to it yet, and with interrupts off none is being made.
            unsafe { self.object.get().write(MaybeUninit::new(make(self.order.get(cs)))) };
            self.is_set_up.store(true, Release);
        }
    }

    #[track_caller]
    pub(crate) fn set_order(&self, order: WaitOrder) {
        let cs = &critical();
        assert!(self.get().is_none(), "in use: the order can be set only before the first use");
        self.order.set(cs, order);
    }
}
