//! Holding a task within an access. The CPU moves 64 bits in two steps, and the compiler shows the
//! checker only the start of the first.

use eos_hal::{Critical, Guarded, step};

use super::strategy::Patience;
use crate::{Access, Kind, critical};

type Hold = fn(&Critical, Option<Access>, Patience);

static PENDING: Guarded<Option<(Hold, Access, Patience)>> = Guarded::new(None);

/// On plain memory there is no need: the race itself is the failure.
pub(super) fn can_tear(access: &Access, patience: &Patience) -> bool {
    access.kind == Kind::Volatile && access.bytes > 4 && instructions(patience) > 0
}

/// How far the task is to go.
fn instructions(patience: &Patience) -> u32 {
    patience.rank % 6
}

/// Has `hold` called a few of the program's instructions from now.
pub(super) fn hold_within(cs: &Critical, access: Access, patience: Patience, hold: Hold) {
    extern "C" fn arrive() {
        let cs = &critical();
        if let Some((hold, access, patience)) = PENDING.replace(cs, None) {
            hold(cs, Some(access), patience);
        }
    }

    PENDING.set(cs, Some((hold, access, patience)));
    step::call_after(cs, instructions(&patience), arrive);
}
