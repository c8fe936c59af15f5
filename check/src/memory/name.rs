//! What a report calls a piece of memory, and says of its past.

use core::fmt::{self, Display, Formatter};

use eos_core::base::call::Site;
use eos_core::scheduling::scheduler::IDLE;
use eos_core::scheduling::task::{self, Task};
use eos_hal::Critical;
use eos_system::report::{self, At, Object, TaskId};

use super::block::block_around;
use crate::state::State;
use crate::{critical, program};

/// The C library's hidden states: the address of each, and its function.
static HIDDEN: State<heapless::LinearMap<usize, &str, 16>> = State::new(heapless::LinearMap::new());

pub(crate) fn name_hidden(cs: &Critical, address: usize, function: &'static str) {
    _ = HIDDEN.with(cs, |all| all.insert(address, function));
}

/// A number that the memory at `address` has in every run: its address if that is static, and else 0.
pub(crate) fn identity(cs: &Critical, address: usize) -> usize {
    let is_hidden = HIDDEN.with(cs, |all| all.contains_key(&address));
    let is_static = program::variable_at(address).is_some() && owner_of_local(address).is_none();
    if is_hidden || is_static { address } else { 0 }
}

/// What the program would call the memory at an address.
pub(crate) struct Name(pub usize);

impl Display for Name {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let cs = &critical();
        if let Some(task) = owner_of_local(self.0) {
            return write!(out, "a local of {}", TaskId::of(task));
        }
        let in_heap = program::variable_at(self.0).is_none();
        let Some(block) = in_heap.then(|| block_around(cs, self.0)).flatten() else {
            return Object(self.0).fmt(out);
        };
        write!(out, "byte {} of the block", self.0.wrapping_sub(block.start))?;
        block.allocated.place().map_or(Ok(()), |at| write!(out, " allocated at {}", At(at)))
    }
}

/// The same, down to the field or the element.
pub(crate) struct Part(pub usize);

impl Display for Part {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(function) = HIDDEN.with(&critical(), |all| all.get(&self.0).copied()) {
            return write!(out, "the hidden state of {function}");
        }
        match program::variable_at(self.0).filter(|_| owner_of_local(self.0).is_none()) {
            Some(_) => {
                report::tell_runner(format_args!("part {}", self.0));
                Ok(())
            }
            None => Name(self.0).fmt(out),
        }
    }
}

/// The task on whose stack an address lies.
fn owner_of_local(address: usize) -> Option<&'static Task> {
    let cs = &critical();
    // One stack may lie within another.
    let stacks = task::all(cs).chain([&IDLE]).map(|task| (task.context.stack(cs).frames(), task));
    stacks.filter(|it| it.0.contains(&address)).min_by_key(|it| it.0.len()).map(|it| it.1)
}

/// Adds a line to a report, such as "it was freed at work.c:7", and quotes that line.
pub(super) fn tell_earlier(deed: &str, site: Site) {
    if let Some(place) = site.place() {
        report::say!("  it was {deed} at {}", At(place));
        report::quote(place);
    }
}
