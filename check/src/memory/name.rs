//! What a report calls a piece of memory, and says of its past.

use core::fmt::{self, Display, Formatter, from_fn};

use eos_core::base::address;
use eos_core::base::call::Site;
use eos_core::scheduling::scheduler::IDLE;
use eos_core::scheduling::task::Task;
use eos_hal::Critical;
use eos_system::report::{self, At, Object, TaskId};
use eos_system::thread::{self, Thread};

use super::block::{self, block_around};
use crate::order::actor::{self, Frame, Who};
use crate::state::State;
use crate::{critical, is_instrumented, program};

/// The C library's hidden states: the address of each, and its function.
static HIDDEN: State<heapless::LinearMap<usize, &str, 16>> = State::new(heapless::LinearMap::new());

pub(crate) fn name_hidden(cs: &Critical, address: usize, function: &'static str) {
    _ = HIDDEN.with(cs, |all| all.insert(address, function));
}

/// A number that the memory at `address` has in every run: its address if that is static, and else 0.
pub(crate) fn identity(cs: &Critical, address: usize) -> usize {
    match Home::of(cs, address) {
        Home::Hidden(_) => address,
        Home::Other(_) if program::variable_at(address).is_some() => address,
        _ => 0,
    }
}

/// Where a byte lies, in terms that the runner can put into the program's words. They stay good once it is gone.
#[derive(Clone, Copy)]
pub(crate) enum Home {
    /// In a frame of this task. It may also be a parameter of the next frame.
    Local {
        task: TaskId,
        address: usize,
        frames: [Option<Frame>; 2],
    },
    /// So far into the thread-local variables of this thread.
    ThreadLocal {
        task: TaskId,
        offset: usize,
    },
    Heap {
        allocated: Site,
        number: u32,
        offset: isize,
        bytes: usize,
    },
    Hidden(&'static str),
    Other(usize),
}

impl Home {
    pub(crate) fn of(cs: &Critical, at: usize) -> Self {
        if let Some(function) = HIDDEN.with(cs, |all| all.get(&at).copied()) {
            return Self::Hidden(function);
        }
        // A report may have cut the checker short.
        if !is_instrumented() || actor::ACTORS.is_busy() {
            return Self::Other(at);
        }
        // A task's stack may be a static variable, or a block.
        if let Some(task) = owner_of_local(cs, at) {
            let frames =
                actor::slot_of(cs, address(task)).map(|slot| actor::frames_around(cs, slot, at));
            return Self::Local {
                task: TaskId::of(task),
                address: at,
                frames: frames.unwrap_or_default(),
            };
        }
        if program::variable_at(at).is_some() {
            return Self::Other(at);
        }
        if let Some(block) = block_around(cs, at) {
            let offset = at.wrapping_sub(block.start) as isize;
            return Self::Heap {
                allocated: block.allocated,
                number: block::number(cs, block.start),
                offset,
                bytes: block.bytes,
            };
        }
        // The locals of `main` outlive its thread, whose stack is larger than this.
        let is_mains =
            |it: &Frame| program::is_in_main(it.site.address()) && it.base - at < 1 << 20;
        if let Some((Who::Task(task), frames @ [Some(frame), _])) = actor::first_if_ended(cs, at)
            && is_mains(&frame)
        {
            return Self::Local { task, address: at, frames };
        }
        let bytes = thread::variables().size();
        let is_owner = |it: &&Task| {
            address(*it).wrapping_sub(at + 1) < bytes && Thread::at(address(*it)).is_some()
        };
        actor::tasks(cs).find(is_owner).map_or(Self::Other(at), |task| Self::ThreadLocal {
            task: TaskId::of(task),
            offset: at + bytes - address(task),
        })
    }

    /// Its name: the `longest`, down to the field or the element, or else that of the object there. With `{:#}` it is brief.
    pub(crate) fn name(self, longest: bool) -> impl Display {
        let ask = |request: fmt::Arguments| report::tell_runner(request);
        let longest = u8::from(longest);
        from_fn(move |out| match self {
            Self::Local { task, frames: [None, None], .. } => write!(out, "a local of {task}"),
            Self::Local { task, address, frames } => {
                let frames = from_fn(|out| {
                    let offset = |frame: &Frame| address.wrapping_sub(frame.base) as isize;
                    frames
                        .iter()
                        .flatten()
                        .try_for_each(|it| write!(out, " {} {}", it.site.address(), offset(it)))
                });
                ask(format_args!("local {longest}{frames}"));
                if task.block == eos_core::base::address(&IDLE) {
                    Ok(())
                } else {
                    write!(out, " ({})", task.holder())
                }
            }
            Self::ThreadLocal { task, offset } => {
                ask(format_args!("thread-local {longest} {offset}"));
                if out.alternate() { Ok(()) } else { write!(out, " of {task}") }
            }
            Self::Heap { allocated, number, offset, bytes } => {
                let number = if block::has_several(&critical(), allocated) { number } else { 0 };
                let (site, is_brief) = (allocated.address(), u8::from(out.alternate()));
                ask(format_args!("block {longest} {is_brief} {site} {number} {offset} {bytes}"));
                Ok(())
            }
            Self::Hidden(function) => write!(out, "the hidden state of {function}"),
            Self::Other(at) if longest == 1 && program::variable_at(at).is_some() => {
                ask(format_args!("part {at}"));
                Ok(())
            }
            Self::Other(at) => Object(at).fmt_plainly(out),
        })
    }
}

/// What the program would call the object at an address.
pub(crate) struct Name(pub usize);

impl Display for Name {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        Home::of(&critical(), self.0).name(false).fmt(out)
    }
}

/// The same, down to the field or the element.
pub(crate) struct Part(pub usize);

impl Display for Part {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        Home::of(&critical(), self.0).name(true).fmt(out)
    }
}

/// The task on whose stack an address lies.
fn owner_of_local(cs: &Critical, at: usize) -> Option<&'static Task> {
    // With many threads that is a long search, and their stacks are no static variables.
    if program::has_main() && !actor::knows_the_kernel(cs) && program::variable_at(at).is_some() {
        return None;
    }
    // One stack may lie within another.
    let tasks = actor::tasks(cs);
    let stacks = tasks.map(|task| (task.context.stack(cs).frames(), task));
    stacks.filter(|it| it.0.contains(&at)).min_by_key(|it| it.0.len()).map(|it| it.1)
}

/// Adds a line to a report, such as "it was freed at work.c:7", and quotes that line.
pub(super) fn tell_earlier(deed: &str, site: Site) {
    if let Some(place) = site.place() {
        report::say!("  it was {deed} at {}", At(place));
        report::quote(place);
    }
}
