//! Delaying a task within an access. The CPU moves 64 bits in two steps, and the compiler shows the
//! checker only the start of the first.

use eos_hal::{Critical, Guarded, step};

use super::strategy::Delay;
use crate::access::{Access, Kind};
use crate::{critical, program};

type Pause = fn(&Critical, Option<&Access>, Option<Delay>);

static PENDING: Guarded<Option<(Pause, Access, Delay)>> = Guarded::new(None);

/// After how many of the program's instructions to delay, if within this access. There is no need where
/// the race itself is the failure.
pub(super) fn instructions(access: &Access, dice: u32) -> Option<u32> {
    let can_tear = access.kind == Kind::Volatile && access.bytes > 4 && !program::has_main();
    Some((dice >> 16) % 6).filter(|&instructions| can_tear && instructions > 0)
}

/// Has `pause` called that many instructions from now.
pub(super) fn pause_after(cs: &Critical, count: u32, access: Access, delay: Delay, pause: Pause) {
    extern "C" fn arrive() {
        let cs = &critical();
        if let Some((pause, access, delay)) = PENDING.replace(cs, None) {
            pause(cs, Some(&access), Some(delay));
        }
    }

    PENDING.set(cs, Some((pause, access, delay)));
    step::call_after(cs, count, arrive);
}
