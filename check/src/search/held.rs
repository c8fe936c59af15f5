//! The tasks that are being held, each at its point.

use eos_hal::Critical;
use eos_system::report::TaskId;
use heapless::Vec;

use crate::Access;
use crate::state::State;

/// A task that is being held.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    pub task: TaskId,
    pub access: Option<Access>,
    pub rank: u32,
    /// The count of `TURNS` when it last had the CPU.
    pub last_turn: u32,
}

pub(super) static HOLDS: State<Vec<Hold, 256>> = State::new(Vec::new());

/// The task with this control block is held no longer.
pub(crate) fn forget(cs: &Critical, block: usize) {
    HOLDS.with(cs, |holds| holds.retain(|it| it.task.block != block));
}
