//! Where in the program a running or ready task stands.

use core::fmt::{self, Display, Formatter};

use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::Task;
use eos_hal::{fault, interrupt, memory};

use super::text::At;
use crate::{console, critical};

/// No call into the kernel or the library goes deeper.
const DEEPEST_BYTES: usize = 3072;
/// The runner is given this many places, of which some may be the kernel's.
const PLACES: usize = 12;

/// Words to follow "is running" or "is ready", if there are any.
pub(super) struct Position<'a>(pub &'a Task);

impl Display for Position<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (cs, task) = (&critical(), self.0);
        let is_current = interrupt::in_handler(cs) && core::ptr::eq(task, scheduler::current(cs));
        let stack_pointer = match is_current {
            true => fault::task_stack_pointer(cs),
            false if task.context.is_fresh(cs) => return out.write_str(", and has never run"),
            false => task.context.stack_pointer(cs),
        };
        if let Some(place) = task.wait.object.get(cs).and(task.wait.site.get(cs).place()) {
            return write!(out, " to go on at {}", At(place));
        }
        if console::has_runner(cs) {
            let top = task.context.stack(cs).top().addr().min(stack_pointer + DEEPEST_BYTES);
            let trail = fault::trail(stack_pointer..top).filter(|it| memory::is_own_code(it.0));
            let places = fmt::from_fn(|out| {
                trail.clone().take(PLACES).try_for_each(|(address, was_interrupted)| {
                    write!(out, " {}{address}", if was_interrupted { "=" } else { "" })
                })
            });
            console::tell_runner(cs, format_args!("position{places}"));
        }
        Ok(())
    }
}
