//! Telling an object that was set up from garbage, which a C variable may hold.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A word that vouches for the object around it. It is derived from its own address, so a copy of
/// the object does not pass, and from `KIND`, so another kind of object does not either.
#[repr(transparent)]
pub struct Tag<const KIND: u8>(AtomicUsize);

impl<const KIND: u8> Tag<KIND> {
    /// A tag that vouches for nothing. Rust objects keep it, as their types vouch for them.
    pub(crate) const fn blank() -> Self {
        Self(AtomicUsize::new(0))
    }

    #[inline(always)]
    fn valid_value(&self) -> usize {
        core::ptr::from_ref(self).addr().wrapping_add(0x5E05_0001 + ((KIND as usize) << 8))
    }

    /// Whether the object was set up at this address.
    #[inline(always)]
    pub fn is_valid(&self) -> bool {
        self.0.load(Relaxed) == self.valid_value()
    }

    /// Vouches for the object.
    #[inline(always)]
    pub fn validate(&self) {
        self.0.store(self.valid_value(), Relaxed);
    }

    pub(crate) fn invalidate(&self) {
        self.0.store(0, Relaxed);
    }
}
