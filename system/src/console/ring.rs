//! The bytes that are waiting for the screen and the serial port.
//!
//! One byte is special on the wire, and gets a prefix. For a terminal it is the newline, after a
//! carriage return. For the runner it is 0xFF, doubled, since a single one begins a request.

use core::fmt::{self, Write};
use core::num::NonZero;

use eos_core::base::trace;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::timer::{SYSTEM_TIMER, Timer};
use eos_hal::{Critical, Guarded, cpu, screen, serial};

use crate::critical;
use crate::settings::{Pace, SETTINGS};

const CAPACITY: usize = 4096;
/// The most that one step sends: half of the port's own buffer, to keep the step short.
const BURST: usize = 8;
/// How much the ticks pass on by themselves. A step is about a byte.
const TRICKLE_STEPS_A_SECOND: u32 = 1600;
/// Begins a request to the runner. No UTF-8 text holds it.
const ESCAPE: u8 = 0xFF;

static BYTES: Guarded<[u8; CAPACITY]> = Guarded::new([0; CAPACITY]);

// Counts of bytes since boot, which wrap. No byte is sent before it is shown.
static PUSHED: Guarded<usize> = Guarded::new(0);
static SHOWN: Guarded<usize> = Guarded::new(0);
static SENT: Guarded<usize> = Guarded::new(0);

static PREFIX_SENT: Guarded<bool> = Guarded::new(false);
static HAS_RUNNER: Guarded<bool> = Guarded::new(false);
static HAS_TWO_STREAMS: Guarded<bool> = Guarded::new(false);
/// The run is ending. There will be no more ticks, and the timers may be damaged.
static CLOSING: Guarded<bool> = Guarded::new(false);

/// Set while bytes wait, in case no task comes to send them.
static REMINDER: Timer = Timer::new();

/// Sets up the serial port and the screen.
///
/// # Safety
/// Call once, at boot, before anything prints.
#[inline(never)]
pub unsafe fn init() {
    let cs = &critical();
    serial::init(cs);
    screen::init(cs);
    REMINDER.init(cs, trickle);
}

/// Says that the runner, not a terminal, is at the other end of the serial port.
pub fn use_runner() {
    HAS_RUNNER.set(&critical(), true);
}

/// From now on the runner is to keep errors and the kernel's lines out of its standard output.
pub fn use_two_streams() {
    HAS_TWO_STREAMS.set(&critical(), true);
}

pub(super) fn has_two_streams(cs: &Critical) -> bool {
    HAS_TWO_STREAMS.get(cs) && has_runner(cs)
}

/// Sends what `print` prints to the stream for errors, if there is one. Interrupts are off meanwhile.
pub(crate) fn as_errors(print: impl FnOnce()) {
    let _outer = critical();
    // An inner section lets no interrupt in.
    let turn_to = |stream: u8| {
        let cs = &critical();
        if has_two_streams(cs) {
            flush(cs);
            tell_runner(cs, format_args!("stream {stream}"));
        }
    };
    turn_to(2);
    print();
    turn_to(1);
}

pub(crate) fn has_runner(cs: &Critical) -> bool {
    HAS_RUNNER.get(cs)
}

/// The byte with this count, and those after it up to the end of the ring's memory.
fn place(count: usize) -> *mut [u8] {
    let index = count % CAPACITY;
    core::ptr::slice_from_raw_parts_mut(
        BYTES.as_ptr().cast::<u8>().wrapping_add(index),
        CAPACITY - index,
    )
}

fn read(_: &Critical, count: usize) -> &[u8] {
    // SAFETY: the place lies within `BYTES`. No caller keeps the slice while it lets interrupts in.
    unsafe { &*place(count) }
}

/// Adds all of `pieces`, or nothing if they do not fit.
pub(super) fn try_push(cs: &Critical, pieces: [&[u8]; 2]) -> bool {
    let waiting = PUSHED.get(cs).wrapping_sub(SENT.get(cs));
    if waiting + pieces[0].len() + pieces[1].len() > CAPACITY {
        return false;
    }
    #[inline(always)]
    fn append(cs: &Critical, piece: &[u8]) {
        let room = place(PUSHED.replace(cs, PUSHED.get(cs).wrapping_add(piece.len())));
        let (now, later) = piece.split_at(piece.len().min(room.len()));
        // SAFETY: the piece fits the ring, going on at its start, and interrupts are off.
        unsafe {
            cpu::copy(now.as_ptr(), room.cast(), now.len());
            if !later.is_empty() {
                cpu::copy(later.as_ptr(), BYTES.as_ptr().cast(), later.len());
            }
        }
    }
    if !pieces[0].is_empty() {
        append(cs, pieces[0]);
    }
    append(cs, pieces[1]);
    true
}

/// Passes on enough to leave room for this many bytes, and no more: the caller may be a handler.
pub(super) fn make_room(cs: &Critical, bytes: usize) {
    cs.let_interrupts_in();
    while PUSHED.get(cs).wrapping_sub(SENT.get(cs)) + bytes > CAPACITY {
        step(cs);
        cs.let_interrupts_in();
    }
}

/// Sees to it that what was pushed goes out: now, if that holds up no interrupt, or else soon.
pub(super) fn pass_on(cs: &Critical) {
    remind(cs);
    cs.let_interrupts_in();
    // A steered run is to go the same way whether its text is sent or dropped, so none may wait for a tick.
    if CLOSING.get(cs) || trace::ENABLED && SETTINGS.get(cs).pace == Pace::Steered {
        flush(cs);
    } else if cs.interrupts_were_on() || !scheduler::has_started(cs) {
        drain(cs);
    }
}

#[inline(always)]
fn remind(cs: &Critical) {
    if !REMINDER.is_set(cs) && !CLOSING.get(cs) {
        SYSTEM_TIMER.arm(cs, &REMINDER, NonZero::<u32>::MIN);
    }
}

/// Passes on as much as the port takes without waiting. Returns whether the ring is empty.
#[inline(never)]
pub(crate) fn drain(cs: &Critical) -> bool {
    loop {
        if trace::ENABLED {
            eos_hal::pit::put_off_tick(cs);
        }
        cs.let_interrupts_in();
        if SENT.get(cs) == PUSHED.get(cs) {
            if !CLOSING.get(cs) {
                REMINDER.cancel(cs);
            }
            return true;
        }
        if !step(cs) {
            remind(cs);
            return false;
        }
    }
}

/// Passes on only a little, since every task that the tick wakes has to wait for it.
fn trickle(_: &Timer, cs: &Critical) {
    let steps = match SETTINGS.get(cs).pace {
        Pace::Hertz(hertz) => TRICKLE_STEPS_A_SECOND.div_ceil(hertz),
        Pace::Scattered(_) | Pace::Steered => 1,
    };
    for _ in 0..steps {
        cs.let_interrupts_in();
        if SENT.get(cs) == PUSHED.get(cs) || !step(cs) {
            break;
        }
    }
    cs.let_interrupts_in();
    if SENT.get(cs) != PUSHED.get(cs) {
        remind(cs);
    }
}

/// Sends a burst or shows a byte, of a ring that is not empty. Returns whether it could do either.
#[inline]
fn step(cs: &Critical) -> bool {
    let (shown, all_shown) = (SHOWN.get(cs), SHOWN.get(cs) == PUSHED.get(cs));
    if (all_shown || shown.wrapping_sub(SENT.get(cs)) >= BURST) && send_burst(cs) {
        return true;
    }
    if !all_shown {
        SHOWN.set(cs, shown.wrapping_add(1));
        screen::show(cs, read(cs, shown)[0]);
    }
    !all_shown
}

/// Returns whether the port took anything.
fn send_burst(cs: &Critical) -> bool {
    let (special, prefix) = if has_runner(cs) { (ESCAPE, ESCAPE) } else { (b'\n', b'\r') };
    let waiting = SHOWN.get(cs).wrapping_sub(SENT.get(cs));
    let bytes = read(cs, SENT.get(cs));
    let bytes = &bytes[..bytes.len().min(waiting).min(BURST)];
    if bytes[0] == special && !PREFIX_SENT.get(cs) {
        PREFIX_SENT.set(cs, serial::send(cs, &[prefix]) == 1);
        return PREFIX_SENT.get(cs);
    }
    let ordinary = bytes[1..].iter().take_while(|&&byte| byte != special).count();
    let sent = serial::send(cs, &bytes[..=ordinary]);
    SENT.update(cs, |count| count.wrapping_add(sent));
    PREFIX_SENT.update(cs, |pending| pending && sent == 0);
    sent > 0
}

/// Sends what is waiting, and from now on each text as it is printed.
pub(crate) fn close(cs: &Critical) {
    CLOSING.set(cs, true);
    flush(cs);
}

/// Waits until every byte has left the machine.
fn flush(cs: &Critical) {
    while !(drain(cs) && serial::is_idle(cs)) {}
}

/// Whether the next byte would begin a line.
pub(crate) fn is_at_line_start(cs: &Critical) -> bool {
    PUSHED.get(cs) == 0 || read(cs, PUSHED.get(cs).wrapping_sub(1))[0] == b'\n'
}

/// Sends a request to the runner, if there is one, after all text so far.
pub(crate) fn tell_runner(cs: &Critical, request: fmt::Arguments) {
    struct Wire<'a>(&'a Critical);

    impl Wire<'_> {
        fn send(&self, mut bytes: &[u8]) {
            while !bytes.is_empty() {
                bytes = &bytes[serial::send(self.0, bytes)..];
            }
        }
    }

    impl Write for Wire<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.send(text.as_bytes());
            Ok(())
        }
    }

    if has_runner(cs) {
        flush(cs);
        Wire(cs).send(&[ESCAPE]);
        _ = writeln!(Wire(cs), "{request}");
    }
}
