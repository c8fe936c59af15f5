use eos_core::scheduling::timer::SYSTEM_TIMER;

/// The number of the present tick. It wraps.
#[must_use]
pub fn now() -> u32 {
    SYSTEM_TIMER.now()
}
