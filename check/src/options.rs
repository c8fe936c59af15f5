//! The boot options that only the checker has. The runner alone gives them.

use eos_hal::{Critical, Guarded};

use crate::critical;
use crate::search::aim;

/// How many MiB of the machine's memory are the program's.
pub(crate) static MEMORY: Guarded<u32> = Guarded::new(u32::MAX);
/// After how much [work](crate::search::time) a seeded run is cut short, or 0.
pub(crate) static WORK: Guarded<u32> = Guarded::new(0);
/// Not zero if nobody reads what the program prints, nor a story.
static QUIET: Guarded<u32> = Guarded::new(0);

/// Takes an option, and returns whether it is one of these.
pub fn take_option(name: &[u8], value: u32) -> bool {
    let cs = &critical();
    match name {
        b"memory" => MEMORY.set(cs, value),
        b"work" => WORK.set(cs, value),
        b"quiet" => QUIET.set(cs, value),
        b"aim" => _ = aim::add(cs, value as usize),
        _ => return false,
    }
    true
}

pub(crate) fn is_quiet(cs: &Critical) -> bool {
    QUIET.get(cs) != 0
}
