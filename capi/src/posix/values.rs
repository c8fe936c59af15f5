//! The values that a thread has for the [keys](super::keys).

use core::ffi::c_void;
use core::ptr::null_mut;

use eos_hal::Guarded;

pub const KEYS_MAX: usize = 128;

/// A `pthread_key_t`.
pub type Key = usize;

/// A thread's values.
pub struct Values {
    /// For each slot, the key that the value was set for, and the value.
    pub entries: [Guarded<(Key, *mut c_void)>; KEYS_MAX],
    /// Whether any was set since the destructors were last called.
    pub are_set: Guarded<bool>,
}

impl Values {
    pub const fn new() -> Self {
        Self { entries: [const { Guarded::new((0, null_mut())) }; _], are_set: Guarded::new(false) }
    }
}
