//! The report of a failure: its cause, where it happened, and when.

use core::ffi::c_void;
use core::fmt::{self, Display, from_fn};
use core::panic::PanicInfo;
use core::ptr;

use eos_core::base::call::{Call, Place, Site};
use eos_core::base::trace;
use eos_core::scheduling::scheduler::{self, IDLE, NOBODY};
use eos_core::scheduling::task::{self, Task};
use eos_core::scheduling::timer::SYSTEM_TIMER;
use eos_core::time::alarm::Handler;
use eos_hal::{Critical, Guarded, Line, fault, interrupt, machine, memory};

use super::text::{self, At, Function, TaskName, say};
use super::{end, tasks};
use crate::{console, critical, watch};

static HOOK: Guarded<(Option<Handler>, *mut c_void)> = Guarded::new((None, ptr::null_mut()));
static HELP: Guarded<&str> = Guarded::new("");
static IN_HOOK: Guarded<bool> = Guarded::new(false);

pub(super) struct Failure<'a> {
    pub cause: fmt::Arguments<'a>,
    pub origin: Origin,
    /// Says more, after the rest.
    pub details: &'a dyn Fn(),
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Unknown,
    /// The running code has no part in it.
    Elsewhere,
    Call(Call),
    Place(Place),
    /// A place that the details tell.
    Told(Place),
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

/// Has the report that is about to begin end with this advice.
pub fn set_help(help: &'static str) {
    HELP.set(&critical(), help);
}

/// The advice for a cycle of locks.
pub const ONE_ORDER: &str = "let everyone take these locks in the same order";

/// Reports the misuse of a call.
pub(super) fn fail(call: Option<Call>, cause: fmt::Arguments) -> ! {
    let origin = call.map_or(Origin::Unknown, Origin::Call);
    raise(Failure { cause, origin, details: &|| () })
}

pub(super) fn deadlock(reason: fmt::Arguments) -> ! {
    raise(Failure {
        cause: format_args!("deadlock: {reason}"),
        origin: Origin::Unknown,
        details: &|| {
            let cs = &critical();
            let stuck = task::all(cs).filter(|task| !task.state.get(cs).is_ready());
            stuck.for_each(|task| tasks::describe(cs, task));
        },
    })
}

/// How a report shows where its failure happened.
pub enum Shown {
    /// With its line and its function.
    AsPlace,
    /// Only as its details do.
    InDetails,
}

/// Reports a failure that the checker has found at `site`.
pub fn fail_with(cause: fmt::Arguments, site: Site, shown: Shown, details: &dyn Fn()) -> ! {
    let origin = match (site.place(), shown) {
        (Some(place), Shown::AsPlace) => Origin::Place(place),
        (Some(place), Shown::InDetails) => Origin::Told(place),
        (None, Shown::AsPlace) => Origin::Unknown,
        (None, Shown::InDetails) => Origin::Elsewhere,
    };
    raise(Failure { cause, origin, details })
}

/// The cause of a failed stack check, if the stack itself proves intact.
pub const OVERWRITTEN: fmt::Arguments =
    format_args!("a stack overflow or a stray write has damaged the running task's control block");

/// Reports a Rust panic.
pub fn panic(info: &PanicInfo) -> ! {
    // `alloc` panics on a line of its own when its allocator says no.
    if info
        .location()
        .is_some_and(|location| location.file().ends_with("library/alloc/src/alloc.rs"))
    {
        out_of_memory(None, format_args!("{}", info.message()));
    }
    let cause = format_args!("panic: {}", info.message());
    let origin = info.location().map_or(Origin::Unknown, |location| {
        // SAFETY: the compiler makes every `Location` a constant, and nothing returns from here.
        Origin::Place(Place::Source(unsafe { &*ptr::from_ref(location).cast() }))
    });
    raise(Failure { cause, origin, details: &|| () })
}

/// Reports a request that the heap has refused, and that the program cannot do without.
pub fn out_of_memory(call: Option<Call>, request: fmt::Arguments) -> ! {
    set_help("look for a leak, or give the machine more memory (--memory, MEMORY)");
    fail(call, format_args!("out of memory: {request}"))
}

/// Reports a failed `assert`, or an `abort`.
pub fn panic_in_c(message: fmt::Arguments, call: Call) -> ! {
    fail(Some(call), format_args!("panic: {message}"))
}

fn raise(failure: Failure) -> ! {
    if trace::ENABLED {
        end::IS_ORDERLY.set(&critical(), !end::has_failed(&critical()));
    }
    fault::on_fault_stack(report, &failure)
}

pub(super) fn report(cs: &Critical, stack_pointer: usize, failure: &Failure) -> ! {
    end::close();
    if trace::ENABLED {
        console::set_muted(false);
        console::tell_runner(cs, format_args!("failure"));
    }
    match end::count_failure(cs) {
        0 => {}
        1 => {
            let when = if IN_HOOK.get(cs) { "in the failure hook" } else { "while reporting that" };
            say!("error: then, {when}: {}", failure.cause);
            if IN_HOOK.get(cs) {
                tell_origin(failure.origin);
            }
            end::stop(1)
        }
        _ => machine::stop(cs, false),
    }
    let (task, line) = (scheduler::current(cs), interrupt::line(cs));
    let stack_pointers = fault::abandon(cs, stack_pointer);
    let overflowed = |task: &Task, stack_pointer: usize| {
        // A run's limit is judged there.
        let label = text::label_of(task).filter(|_| !fault::is_on_fault_stack(stack_pointer));
        label.filter(|label| label.has_overflowed(stack_pointer))
    };

    let (mut details, mut help) = (None, HELP.get(cs));
    if let Some(label) = stack_pointers.handler.and_then(|at| overflowed(&NOBODY, at)) {
        say!(
            "error: stack overflow: a handler has outgrown the kernel's stack of {} bytes",
            label.size
        );
        help = "look for endless recursion or a large local array";
    } else if let Some(label) = overflowed(task, stack_pointers.task) {
        let (name, size) = (TaskName::of(task), label.size);
        suspect_memory(cs);
        say!("error: stack overflow: {name} has outgrown its stack of {size} bytes");
        help = match size {
            ..1024 if watch::watcher(cs).is_some() => {
                "give it a larger stack; tracing and checking take some hundreds of bytes"
            }
            ..4096 => "give it a larger stack; printing alone takes up to 3 KiB",
            _ => "look for endless recursion or a large local array",
        };
    } else {
        say!("error: {}", failure.cause);
        details = Some(failure.details);
    }
    let place = tell_origin(failure.origin);
    details.filter(|_| matches!(failure.origin, Origin::Told(_))).inspect(|details| details());
    match failure.origin {
        Origin::Elsewhere => say!("  during tick {}", SYSTEM_TIMER.tick.get(cs)),
        _ => say!("  during tick {}{}", SYSTEM_TIMER.tick.get(cs), whereabouts(cs, task, line)),
    }
    details.filter(|_| !matches!(failure.origin, Origin::Told(_))).inspect(|details| details());
    watch::watcher(cs).inspect(|watcher| watcher.explain_failure(cs, place, !help.is_empty()));
    if !help.is_empty() {
        say!("  help: {help}");
    }

    reported();
    if let (Some(hook), argument) = HOOK.get(cs) {
        console::tell_runner(cs, format_args!("exit 1"));
        IN_HOOK.set(cs, true);
        // SAFETY: all code now counts as a handler, and the caller of `set_hook` vouched for it.
        unsafe { interrupt::call_handler(cs, hook as *const (), argument.expose_provenance(), 0) };
    }
    end::stop(1)
}

/// Tells the runner that a checked run may find an earlier mistake behind this failure.
pub(super) fn suspect_memory(cs: &Critical) {
    console::tell_runner(cs, format_args!("suspect"));
}

/// The debugger stops here, by this name.
#[inline(never)]
#[unsafe(export_name = "_eos_reported")]
extern "C" fn reported() {
    core::hint::black_box(());
}

fn tell_origin(origin: Origin) -> Option<Place> {
    let place = match origin {
        Origin::Unknown | Origin::Elsewhere => None,
        Origin::Told(place) => return Some(place),
        Origin::Call(call) => {
            call.site.place().inspect(|&at| say!("  in {}, called at {}", call.name, At(at)))
        }
        Origin::Place(place @ Place::Instruction(address)) => {
            say!("  at {}, in {}", At(place), Function(address));
            Some(place)
        }
        Origin::Beyond { instruction, caller } => {
            match memory::is_code(instruction) {
                true => {
                    say!("  in {}, probably from the call at {}", Function(instruction), At(caller))
                }
                false => say!("  probably from the call at {}", At(caller)),
            }
            Some(caller)
        }
        Origin::Place(place) => Some(place).inspect(|&place| say!("  at {}", At(place))),
    };
    place.inspect(|&place| text::quote(place))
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
            Some(_) => write!(out, ", which interrupted {}", TaskName::of(task)),
            None => write!(out, ", in {}", TaskName::of(task)),
        }
    })
}
