//! A cell for tables, which are too large to copy in and out.

use core::cell::RefCell;

use eos_hal::Critical;

/// A value that tasks and handlers share.
pub(crate) struct State<T>(RefCell<T>);

// SAFETY: there is one core, and every access holds a `Critical`.
unsafe impl<T> Sync for State<T> {}

impl<T> State<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    /// Whether a failure has struck within an action.
    pub(crate) fn is_busy(&self) -> bool {
        self.0.try_borrow_mut().is_err()
    }

    /// `action` must neither let interrupts in nor begin a report.
    #[inline(always)]
    pub(crate) fn with<R>(&self, _: &Critical, action: impl FnOnce(&mut T) -> R) -> R {
        action(&mut self.0.borrow_mut())
    }
}
