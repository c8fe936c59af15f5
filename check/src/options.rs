//! The boot options that only the checker has. The runner alone gives them.

use eos_hal::{Critical, Guarded};

use crate::critical;
use crate::search::aim;
use crate::search::walk::{loops, plan};

/// How many MiB of the machine's memory are the program's.
pub(crate) static MEMORY: Guarded<u32> = Guarded::new(u32::MAX);
/// After how much [work](crate::search::time) a seeded run is cut short, or 0.
pub(crate) static WORK: Guarded<u32> = Guarded::new(0);
/// Not zero if nobody reads a story, nor what the program prints unless that is compared.
static QUIET: Guarded<u32> = Guarded::new(0);
/// Not zero if the runner compares what it prints with a file.
static EXPECT: Guarded<u32> = Guarded::new(0);
/// Not zero if the runner draws each story.
static PAGE: Guarded<u32> = Guarded::new(0);
/// 1 if the run is a [walk](crate::search::walk), and 2 if that is strict.
static WALK: Guarded<u32> = Guarded::new(0);
/// 1 if walks are to go through all the orders that matter, and 2 if through all that there are.
static ALL: Guarded<u32> = Guarded::new(0);

/// Takes an option, and returns whether it is one of these.
pub fn take_option(name: &[u8], value: u32) -> bool {
    let cs = &critical();
    match name {
        b"memory" => MEMORY.set(cs, value),
        b"work" => WORK.set(cs, value),
        b"quiet" => QUIET.set(cs, value),
        b"aim" => _ = aim::add(cs, value as usize),
        b"expect" => EXPECT.set(cs, value),
        b"page" => PAGE.set(cs, value),
        b"walk" => WALK.set(cs, value),
        b"all" => ALL.set(cs, value),
        b"loop" => loops::add(cs, value as usize),
        b"turn" => plan::add_turn(cs, value),
        _ => return false,
    }
    true
}

pub(crate) fn is_quiet(cs: &Critical) -> bool {
    QUIET.get(cs) != 0
}

pub(crate) fn compares_output(cs: &Critical) -> bool {
    EXPECT.get(cs) != 0
}

pub(crate) fn wants_steps(cs: &Critical) -> bool {
    PAGE.get(cs) != 0
}

pub(crate) fn is_walk(cs: &Critical) -> bool {
    WALK.get(cs) != 0
}

pub(crate) fn is_strict(cs: &Critical) -> bool {
    WALK.get(cs) == 2
}

pub(crate) fn walks_all(cs: &Critical) -> bool {
    ALL.get(cs) != 0
}

pub(crate) fn is_exhaustive(cs: &Critical) -> bool {
    ALL.get(cs) == 2
}
