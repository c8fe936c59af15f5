//! Putting a CPU exception into words, and finding the program's line behind it.

use core::fmt::{self, Display, from_fn};

use eos_core::base::call::Place;
use eos_core::scheduling::scheduler;
use eos_hal::{
    Critical, Exception, ExceptionKind, FaultHandler, Guarded, Line, interrupt, machine, memory,
    pic,
};

use super::end;
use super::failure::{Failure, OVERWRITTEN, Origin, report, suspect_memory};
use super::text::say;
use crate::{console, critical};

/// Whether an exception has stopped a critical section at an instruction of the CPU's choosing.
static CUT_SHORT: Guarded<bool> = Guarded::new(false);

/// Whether safe Rust may run after this failure, and if not says so. A value that a critical section
/// was writing may be half old and half new.
pub fn allows_safe_hook() -> bool {
    let cut_short = CUT_SHORT.get(&critical());
    if cut_short {
        say!(
            "  the failure hook is not run, since interrupts were off and data may be half written"
        );
    }
    !cut_short
}

/// Who the machine tells of exceptions.
pub(crate) struct Reporter;

impl FaultHandler for Reporter {
    fn exception(cs: &Critical, exception: Exception) -> ! {
        tell(cs, exception)
    }
}

fn tell(cs: &Critical, exception: Exception) -> ! {
    if exception.kind == ExceptionKind::NonMaskable
        && console::has_runner(cs)
        && machine::is_asked_to_stop(cs)
    {
        super::stop_on_request(cs, exception.stack_pointer);
    }
    CUT_SHORT.set(cs, !exception.interrupts_were_on && exception.kind != ExceptionKind::StackCheck);
    // Now, since a report makes all code count as a handler.
    let why_no_ticks = match () {
        () if interrupt::in_handler(cs) => "a handler or an alarm does not return",
        () if !scheduler::has_started(cs) => "main does not return, and no task runs until it does",
        () if pic::open_lines(cs) & 1 << Line::TIMER.number() == 0 => "the timer's line is masked",
        () => "interrupts are off, and stay off",
    };
    let cause = from_fn(|out| match exception.kind {
        ExceptionKind::StackCheck => OVERWRITTEN.fmt(out),
        ExceptionKind::NonMaskable if console::has_runner(cs) => {
            write!(out, "no tick comes: {why_no_ticks}")
        }
        ExceptionKind::NonMaskable => out.write_str("non-maskable interrupt"),
        ExceptionKind::PageFault { address, write } => page_fault(out, exception, address, write),
        ExceptionKind::Other(name) => out.write_str(name),
    });
    let Exception { instruction, .. } = exception;
    let origin = match (exception.kind, likely_caller(exception)) {
        (ExceptionKind::StackCheck, _) => Origin::Unknown,
        (_, Some(caller)) => Origin::Beyond { instruction, caller },
        _ if memory::is_code(instruction) => Origin::Place(Place::Instruction(instruction)),
        _ => Origin::Unknown,
    };
    if exception.kind != ExceptionKind::NonMaskable {
        end::close();
        suspect_memory(cs);
    }
    let failure = Failure { cause: format_args!("{cause}"), origin, details: &|| () };
    report(cs, exception.stack_pointer, &failure)
}

/// For an exception outside the program's own code, the nearest of its calls that is on the stack.
/// That is a guess, since a frame may hold a return address that an earlier call left there.
fn likely_caller(at: Exception) -> Option<Place> {
    const CALL: u8 = 0xE8;
    /// What a page fault pushes.
    const FRAME_WORDS: usize = 4;
    /// No call into the library goes deeper.
    const DEEPEST_WORDS: usize = 768;

    let word = |index: usize| {
        let address = at.stack_pointer.checked_add(4 * index)?;
        // SAFETY: the address is mapped.
        memory::is_readable(address, 4)
            .then(|| unsafe { (address as *const usize).read_unaligned() })
    };
    let is_return_address = |&address: &usize| {
        let call = address.wrapping_sub(5);
        // SAFETY: code can be read.
        memory::is_own_code(call) && unsafe { *(call as *const u8) } == CALL
    };
    let return_address = match at.instruction {
        own if memory::is_own_code(own) => None,
        library if memory::is_code(library) => {
            // C mostly calls with a stack that is aligned to 16 bytes.
            let first = !at.stack_pointer % 16 / 4;
            let aligned = (first..DEEPEST_WORDS).step_by(4).map_while(word).find(is_return_address);
            aligned.or_else(|| (0..4 * DEEPEST_WORDS).map_while(word).find(is_return_address))
        }
        _ => word(FRAME_WORDS).filter(|&address| memory::is_own_code(address)),
    };
    return_address.map(|address| Place::Instruction(address - 1))
}

fn page_fault(out: &mut fmt::Formatter, at: Exception, address: usize, write: bool) -> fmt::Result {
    let access = match write {
        true => "a write to",
        false if address == at.instruction => "a jump to",
        false => "a read of",
    };
    let why = match address {
        ..0x1_0000 => "through a null pointer",
        _ if memory::is_readable(address, 1) => "which is code or a constant",
        // Where a PC's devices usually are.
        0xFC00_0000..0xFF00_0000 => "where there is no memory: a device's has to be mapped first",
        _ => "where there is no memory",
    };
    write!(out, "page fault: {access} address {address:#x}, {why}")
}
