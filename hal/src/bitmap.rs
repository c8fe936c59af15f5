//! The bitmap of the ready queue.

use crate::{Critical, Guarded, cpu};

/// The one set of numbers from 0 to 64 that is changed or searched in a single instruction. That
/// instruction has to name it, so there can be no second.
pub struct Bitmap;

pub(crate) static BITS: Guarded<[u32; 3]> = Guarded::new([0; 3]);

impl Bitmap {
    /// Adds `number` if it is absent, and removes it if it is present.
    pub fn flip(&self, cs: &Critical, number: usize) {
        cpu::flip_bit(cs, number);
    }

    /// The least member, or 64 if there is none.
    pub fn least(&self, cs: &Critical) -> usize {
        cpu::lowest_bit(cs)
    }

    /// The members below 64, as they are now.
    pub fn members(&self, cs: &Critical) -> impl Iterator<Item = usize> {
        let [mut low, mut high, _] = BITS.get(cs);
        core::iter::from_fn(move || {
            let (word, base) = if low != 0 { (&mut low, 0) } else { (&mut high, 32) };
            let bit = core::num::NonZero::new(*word)?.trailing_zeros();
            *word &= *word - 1;
            Some(base + bit as usize)
        })
    }
}
