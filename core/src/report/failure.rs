//! The report of a failure: its cause, where it happened, and when.

use core::ffi::c_void;
use core::fmt::{self, Display, from_fn};
use core::panic::PanicInfo;
use core::ptr;

use eos_hal::{
    Critical, Exception, ExceptionKind, Guarded, Line, fault, interrupt, machine, memory, pic,
};

use super::tasks;
use super::text::{self, Function, Object, TaskName, say};
use crate::alarm::Handler;
use crate::call::{Call, Place};
use crate::scheduler::{self, IDLE, NOBODY};
use crate::sync::Mutex;
use crate::task::{self, Task};
use crate::timer::SYSTEM_TIMER;
use crate::{console, critical};

/// How many failures have begun to be reported.
static FAILURES: Guarded<u8> = Guarded::new(0);
static HOOK: Guarded<(Option<Handler>, *mut c_void)> = Guarded::new((None, ptr::null_mut()));
static IN_HOOK: Guarded<bool> = Guarded::new(false);

struct Failure<'a> {
    cause: fmt::Arguments<'a>,
    origin: Origin,
    /// Where to look for the mistake, or nothing.
    help: &'static str,
    list_tasks: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Unknown,
    Call(Call),
    Place(Place),
    /// An instruction outside the program's own code, and the call that seems to have led there.
    Beyond {
        instruction: usize,
        caller: Place,
    },
}

/// Sets the function that is called after the report of a failure.
///
/// # Safety
/// `hook(argument)` must be sound to call in an interrupt.
pub unsafe fn set_hook(hook: Option<Handler>, argument: *mut c_void) {
    HOOK.set(&critical(), (hook, argument));
}

pub(super) fn is_under_way(cs: &Critical) -> bool {
    FAILURES.get(cs) > 0
}

/// Reports the misuse of a call.
pub(super) fn fail(call: Option<Call>, cause: fmt::Arguments) -> ! {
    let origin = call.map_or(Origin::Unknown, Origin::Call);
    raise(Failure { cause, origin, help: "", list_tasks: false })
}

pub(super) fn deadlock(reason: fmt::Arguments) -> ! {
    raise(Failure {
        cause: format_args!("deadlock: {reason}"),
        origin: Origin::Unknown,
        help: "",
        list_tasks: true,
    })
}

#[cold]
#[inline(never)]
pub(crate) fn mutex_cycle(task: &Task, mutex: &Mutex) -> ! {
    let is_own = mutex.owner.get(&critical()).is_some_and(|owner| ptr::eq(owner, task));
    let (task, mutex) = (TaskName(task), Object::at(mutex));
    if is_own {
        deadlock(format_args!("{task} locks the mutex {mutex}, which it already holds"));
    }
    deadlock(format_args!("the wait of {task} for {mutex} closes a cycle of mutexes"))
}

/// A stack check has failed. If the stack itself proves intact, this cause stands.
#[cold]
#[inline(never)]
pub(crate) fn stack_overflow() -> ! {
    fail(None, OVERWRITTEN)
}

const OVERWRITTEN: fmt::Arguments =
    format_args!("a stack overflow or a stray write has damaged the running task's control block");

/// Reports a Rust panic.
pub fn panic(info: &PanicInfo) -> ! {
    let cause = format_args!("panic: {}", info.message());
    let origin = info.location().map_or(Origin::Unknown, |location| {
        // SAFETY: the compiler makes every `Location` a constant, and nothing returns from here.
        Origin::Place(Place::Source(unsafe { &*ptr::from_ref(location).cast() }))
    });
    raise(Failure { cause, origin, help: "", list_tasks: false })
}

/// Reports a failed `assert`, or an `abort`.
pub fn panic_in_c(message: fmt::Arguments, call: Call) -> ! {
    fail(Some(call), format_args!("panic: {message}"))
}

pub(crate) fn exception(cs: &Critical, exception: Exception) -> ! {
    // Now, since a report makes all code count as a handler.
    let why_no_ticks = match () {
        () if interrupt::in_handler(cs) => "a handler or an alarm does not return",
        () if !scheduler::has_started(cs) => "main does not return, and no task runs until it does",
        () if !pic::is_open(cs, Line::TIMER) => "the timer's line is masked",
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
    let help = match (exception.kind, origin) {
        (ExceptionKind::PageFault { .. }, Origin::Unknown) => {
            "a write past the end of a local array may have changed a return address"
        }
        (ExceptionKind::PageFault { .. }, Origin::Place(_))
            if !memory::is_own_code(instruction) =>
        {
            "a task, an alarm or an object may have been overwritten, or gone out of scope, while in use"
        }
        _ => "",
    };
    let failure = Failure { cause: format_args!("{cause}"), origin, help, list_tasks: false };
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
            // C calls with a stack that is aligned to 16 bytes.
            let first = !at.stack_pointer % 16 / 4;
            (first..DEEPEST_WORDS).step_by(4).map_while(word).find(is_return_address)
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
        _ => "where there is no memory",
    };
    write!(out, "page fault: {access} address {address:#x}, {why}")
}

fn raise(failure: Failure) -> ! {
    fault::on_fault_stack(report, &failure)
}

fn report(cs: &Critical, stack_pointer: usize, failure: &Failure) -> ! {
    match FAILURES.replace(cs, FAILURES.get(cs) + 1) {
        0 => {}
        1 => {
            let when = if IN_HOOK.get(cs) { "in the failure hook" } else { "while reporting that" };
            say!("error: then, {when}: {}", failure.cause);
            if IN_HOOK.get(cs) {
                tell_origin(failure.origin);
            }
            super::stop(1)
        }
        _ => machine::stop(cs, false),
    }
    let (task, line) = (scheduler::current(cs), interrupt::line(cs));
    let stack_pointers = fault::abandon(cs, stack_pointer);
    let overflowed = |task: &Task, stack_pointer: usize| {
        text::label_of(task).filter(|label| label.has_overflowed(stack_pointer))
    };

    let (mut list_tasks, mut help) = (false, failure.help);
    if let Some(label) = stack_pointers.handler.and_then(|at| overflowed(&NOBODY, at)) {
        say!(
            "error: stack overflow: a handler has outgrown the kernel's stack of {} bytes",
            label.size
        );
        help = "look for endless recursion or a large local array";
    } else if let Some(label) = overflowed(task, stack_pointers.task) {
        let (name, size) = (TaskName(task), label.size);
        say!("error: stack overflow: {name} has outgrown its stack of {size} bytes");
        help = match size {
            ..4096 => "give it a larger stack; printing alone takes up to 3 KiB",
            _ => "look for endless recursion or a large local array",
        };
    } else {
        say!("error: {}", failure.cause);
        list_tasks = failure.list_tasks;
    }
    tell_origin(failure.origin);
    say!("  during tick {}{}", SYSTEM_TIMER.tick.get(cs), whereabouts(cs, task, line));
    if !help.is_empty() {
        say!("  help: {help}");
    }
    if list_tasks {
        let stuck = task::all(cs).filter(|task| !task.state.get(cs).is_ready());
        stuck.for_each(|task| tasks::describe(cs, task));
    }

    if let (Some(hook), argument) = HOOK.get(cs) {
        console::tell_runner(cs, format_args!("exit 1"));
        IN_HOOK.set(cs, true);
        // SAFETY: all code now counts as a handler, and the caller of `set_hook` vouched for it.
        unsafe { interrupt::call_handler(cs, hook as *const (), argument.expose_provenance(), 0) };
    }
    super::stop(1)
}

fn tell_origin(origin: Origin) {
    let place = match origin {
        Origin::Unknown => None,
        Origin::Call(call) => {
            call.site.place().inspect(|at| say!("  in {}, called at {at}", call.name))
        }
        Origin::Place(place @ Place::Instruction(address)) => {
            say!("  at {place}, in {}", Function(address));
            Some(place)
        }
        Origin::Beyond { instruction, caller } => {
            match memory::is_code(instruction) {
                true => say!("  in {}, probably from the call at {caller}", Function(instruction)),
                false => say!("  probably from the call at {caller}"),
            }
            Some(caller)
        }
        Origin::Place(place) => Some(place).inspect(|place| say!("  at {place}")),
    };
    place.into_iter().for_each(text::quote);
}

fn whereabouts(cs: &Critical, task: &Task, line: Option<Line>) -> impl Display {
    let is_idle = ptr::eq(task, &IDLE) && scheduler::has_started(cs);
    from_fn(move |out| {
        match line {
            Some(Line::TIMER) => out.write_str(", in the timer's interrupt")?,
            Some(line) => write!(out, ", in the handler of line {}", line.number())?,
            None => {}
        }
        match line {
            _ if is_idle => Ok(()),
            Some(_) => write!(out, ", which interrupted {}", TaskName(task)),
            None => write!(out, ", in {}", TaskName(task)),
        }
    })
}
