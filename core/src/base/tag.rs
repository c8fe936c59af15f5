//! Telling an object that was set up from garbage, which a C variable may hold.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eos_hal::memory;

/// A word that vouches for the object around it. It is derived from its own address, so a copy of
/// the object does not pass, and from a number for its kind, so another kind does not either.
#[repr(transparent)]
pub struct Tag(AtomicU32);

impl Tag {
    /// A tag that vouches for nothing. Most Rust objects keep it, as their types vouch for them.
    pub const fn blank() -> Self {
        Self(AtomicU32::new(0))
    }

    fn valid_value(tag: *const Self, kind: u8) -> u32 {
        (tag.addr() as u32).wrapping_add(0x5E05_0001 + (u32::from(kind) << 8))
    }

    /// Whether an object of this kind was set up with its tag here. The pointer may be null or wild.
    pub fn is_valid(tag: *const Self, kind: u8) -> bool {
        Self::is_valid_in::<0>(tag.cast(), kind)
    }

    /// As [`is_valid`](Self::is_valid), for the tag at `OFFSET` in `object`.
    pub fn is_valid_in<const OFFSET: usize>(object: *const (), kind: u8) -> bool {
        let value = Self::valid_value(object.wrapping_byte_add(OFFSET).cast(), kind);
        memory::holds_at::<OFFSET>(object.expose_provenance(), value)
    }

    /// Vouches for the object.
    pub fn validate(&self, kind: u8) {
        self.0.store(Self::valid_value(self, kind), Relaxed);
    }

    /// Vouches for it no longer.
    pub fn invalidate(&self) {
        self.0.store(0, Relaxed);
    }
}
