//! The 8254 timer.

use bitflags::bitflags;
use x86::io::{inb, outb};

use super::pic;
use crate::{Critical, Guarded, Pace, cpu};

const COUNTER_PORT: u16 = 0x40;
const COMMAND_PORT: u16 = 0x43;
const LATCH_COUNT: u8 = 0;

/// How fast the timer counts.
pub const COUNTS_PER_SECOND: u32 = 1_193_182;

/// The lowest whole rate whose period fits the 16-bit counter.
const SLOWEST_HERTZ: u32 = 19;

bitflags! {
    /// A command to counter 0. Without `PERIODIC` it interrupts once.
    struct Command: u8 {
        const PERIODIC = 2 << 1;
        const LOW_THEN_HIGH_BYTE = 3 << 4;
    }
}

/// The part of a pace that software has to keep.
#[derive(Clone, Copy)]
enum Pacer {
    /// Every `interrupts`-th interrupt is a tick.
    Divider { interrupts: u32, seen: u32 },
    /// Each tick sets the time of the next.
    Scatter { state: u32 },
    /// A tick comes when it is asked for, or [`STEERED_GAP`] after this time stamp.
    Steer { since: u32, is_asked_for: bool },
}

/// At a steered pace, after how many instructions the timer ticks by itself.
pub const STEERED_GAP: u32 = 50_000;
/// The time stamp counts nanoseconds, and with a seed the runner makes an instruction take this many.
const NANOS_AN_INSTRUCTION: u32 = 1 << 10;

static PACER: Guarded<Pacer> = Guarded::new(Pacer::Divider { interrupts: 1, seen: 0 });

static IN_PLACE_OF_TICK: Guarded<Option<fn(&Critical)>> = Guarded::new(None);

/// Whether the hardware keeps this pace by itself.
pub(super) fn is_plain(pace: Pace) -> bool {
    matches!(pace, Pace::Hertz(SLOWEST_HERTZ..))
}

/// Sets the counter going, and returns whether it does go. A recent PC may have none, or have stopped
/// its clock.
///
/// # Safety
/// Call at boot, with interrupts off.
pub unsafe fn runs() -> bool {
    /// Each takes a microsecond or more on a PC, and a few nanoseconds of QEMU's fastest time.
    const LOOKS: u32 = 10_000;

    let cs = &Critical::assume(0);
    load(cs, Command::empty(), u16::MAX.into());
    let first = counts_left(cs);
    (0..LOOKS).any(|_| counts_left(cs) != first)
}

/// Starts the timer at the pace given to [`init`](crate::init). Tick 0 begins now. A steered pace
/// is left to [`steer`], which only a kernel with the checker links.
pub fn start(cs: &Critical, pace: Pace) {
    let hertz = match pace {
        Pace::Hertz(hertz) => hertz,
        Pace::Steered => return,
        Pace::Scattered(seed) => {
            load(cs, Command::empty(), u16::MAX.into());
            pic::open_timer_afresh(cs);
            return scatter(cs, seed);
        }
    };
    let (interrupts, counts) = divide(hertz);
    PACER.set(cs, Pacer::Divider { interrupts, seen: 0 });
    load(cs, Command::PERIODIC, counts);
    pic::open_timer_afresh(cs);
}

/// Starts the timer at a steered pace.
pub fn steer(cs: &Critical) {
    PACER.set(cs, Pacer::Steer { since: cpu::time_stamp(), is_asked_for: false });
    load(cs, Command::empty(), u16::MAX.into());
    pic::open_timer_afresh(cs);
}

/// At a steered pace, keeps the timer from ticking by itself for a while.
#[inline(always)]
pub fn put_off_tick(cs: &Critical) {
    if let Pacer::Steer { is_asked_for, .. } = PACER.get(cs) {
        PACER.set(cs, Pacer::Steer { since: cpu::time_stamp(), is_asked_for });
    }
}

/// At a steered pace, has `action` called whenever the timer would have ticked by itself.
pub fn replace_own_ticks(cs: &Critical, action: Option<fn(&Critical)>) {
    IN_PLACE_OF_TICK.set(cs, action);
}

/// How many interrupts make a tick at this rate, and how many counts make an interrupt.
#[inline(always)]
fn divide(hertz: u32) -> (u32, u32) {
    let interrupts = SLOWEST_HERTZ.div_ceil(hertz);
    let rate = hertz * interrupts;
    (interrupts, (COUNTS_PER_SECOND + rate / 2) / rate)
}

/// The true length of a tick at this rate.
pub fn counts_per_tick(hertz: u32) -> u32 {
    let (interrupts, counts) = divide(hertz);
    interrupts * counts
}

/// Where the timer's counter stands. It counts down from boot on.
pub fn counts_left(_: &Critical) -> u32 {
    // SAFETY: only reads counter 0.
    unsafe {
        outb(COMMAND_PORT, LATCH_COUNT);
        u16::from_le_bytes([inb(COUNTER_PORT), inb(COUNTER_PORT)]).into()
    }
}

/// How far the timer, which runs at this rate, has counted since the last tick that was handled.
pub fn counts_into_tick(cs: &Critical, hertz: u32) -> u32 {
    let Pacer::Divider { seen, .. } = PACER.get(cs) else { return 0 };
    let counts = divide(hertz).1;
    // QEMU raises the interrupt a count after the counter has started again, so that moment is waited out.
    let mut left = counts_left(cs);
    while (counts - 1..=counts).contains(&left) {
        left = counts_left(cs);
    }
    // If an interrupt waits, that reading may be from before it or after it.
    let (left, interrupts) =
        if pic::is_timer_waiting(cs) { (counts_left(cs), seen + 1) } else { (left, seen) };
    ((interrupts + 1) * counts).saturating_sub(left)
}

/// Lets interrupts in, which must have been on, and makes the timer tick at that moment.
pub fn tick_now(cs: &Critical) {
    assert!(cs.interrupts_were_on());
    if let Pacer::Steer { since, .. } = PACER.get(cs) {
        PACER.set(cs, Pacer::Steer { since, is_asked_for: true });
    }
    // SAFETY: as for any interrupt here. None can come between `sti` and the next instruction.
    unsafe { core::arch::asm!("sti", "int {}", "cli", const pic::FIRST_VECTOR) };
}

/// Calls `tick` if this interrupt is one.
#[inline(always)]
pub(super) fn pace(cs: &Critical, may_be_steered: bool, tick: impl FnOnce()) {
    let pacer = PACER.get(cs);
    if let Pacer::Divider { interrupts, seen } = pacer {
        let seen = if seen + 1 == interrupts { 0 } else { seen + 1 };
        PACER.set(cs, Pacer::Divider { interrupts, seen });
        if seen != 0 {
            return;
        }
    }
    if may_be_steered && let Pacer::Steer { since, is_asked_for } = pacer {
        PACER.set(cs, Pacer::Steer { since, is_asked_for: false });
        if !is_asked_for && !is_gap_over(cs, since) {
            return;
        }
        if let Some(action) = IN_PLACE_OF_TICK.get(cs).filter(|_| !is_asked_for) {
            return action(cs);
        }
    }
    tick();
    if let Pacer::Scatter { state } = pacer {
        // Only now, so that the whole gap is the tasks', however long the tick took.
        scatter(cs, state);
    }
}

/// The timer has interrupted at a steered pace. Sets it again: for the end of the gap that began at `since`,
/// or for that of the next. So when it was last set makes no difference to when it ticks.
fn is_gap_over(cs: &Critical, since: u32) -> bool {
    /// How many make 1024 counts.
    const INSTRUCTIONS: u32 = 838;

    let left =
        STEERED_GAP.saturating_sub(cpu::time_stamp().wrapping_sub(since) / NANOS_AN_INSTRUCTION);
    load(
        cs,
        Command::empty(),
        if left == 0 { u16::MAX.into() } else { left * 1024 / INSTRUCTIONS + 2 },
    );
    left == 0
}

/// Sets the next tick up to 2^15 counts away, as likely in any power of two as in another.
/// The runner makes a count about one instruction long.
fn scatter(cs: &Critical, state: u32) {
    /// Enough for the way back to a task, so that every gap makes progress.
    const WAY_BACK: u32 = 64;

    let state = state.wrapping_add(0x9E37_79B9);
    PACER.set(cs, Pacer::Scatter { state });
    let random = mix(state);
    load(cs, Command::empty(), WAY_BACK + (random >> 17 >> ((random & 0xFFFF) % 14)));
}

/// Spreads each bit over the whole word, so that neighbouring seeds have nothing in common.
fn mix(word: u32) -> u32 {
    (0..3).fold(word, |word, _| (word ^ word >> 16).wrapping_mul(0x045D_9F3B))
}

fn load(_: &Critical, mode: Command, count: u32) {
    let [low, high, ..] = count.to_le_bytes();
    // SAFETY: these ports reach counter 0 alone, which is the kernel's.
    unsafe {
        outb(COMMAND_PORT, (mode | Command::LOW_THEN_HIGH_BYTE).bits());
        outb(COUNTER_PORT, low);
        outb(COUNTER_PORT, high);
    }
}
