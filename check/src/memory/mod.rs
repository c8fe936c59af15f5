//! Memory mistakes: each stops the run at the access or the call that makes it.

pub mod buffer;
pub mod frame;
pub mod heap;
pub mod object;
pub mod pool;
mod shadow;

use core::fmt::{self, Display, Formatter};
use core::ops::Range;

use eos_core::scheduling::scheduler::IDLE;
use eos_core::scheduling::task::{self, Task};
use eos_hal::{Critical, memory};
use eos_system::report::{self, At, Object, TaskId};

use crate::{Access, critical, program};
pub(crate) use frame::check_stack;
use shadow::Mark;
pub(crate) use shadow::init;

/// Reports an access to memory that the program may not touch in that way.
#[inline(always)]
pub(crate) fn check(cs: &Critical, access: &Access) {
    let range = access.address..access.address.saturating_add(access.bytes);
    if shadow::first(cs, range.clone()).is_some() {
        check_marks(cs, access, range);
    }
}

#[inline(never)]
fn check_marks(cs: &Critical, access: &Access, mut rest: Range<usize>) {
    while let Some((address, mark)) = shadow::first(cs, rest.clone()) {
        match mark {
            Mark::Object if access.writes => object::check_write(cs, access, address),
            Mark::Object => {}
            Mark::InPool => pool::check_use(cs, access, address),
            Mark::BeforeBlock | Mark::AfterBlock | Mark::Freed => heap::fail(cs, access, address),
        }
        rest.start = address + 1;
    }
}

/// The word at an address, or zero if there is no memory.
pub(crate) fn peek(address: usize) -> u32 {
    let word = core::ptr::with_exposed_provenance::<u32>(address & !3);
    // SAFETY: the word is aligned and mapped.
    if memory::is_readable(word.addr(), 4) { unsafe { word.read_volatile() } } else { 0 }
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
        let Some(block) = in_heap.then(|| heap::block_around(cs, self.0)).flatten() else {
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
fn tell_earlier(deed: &str, site: eos_core::ground::call::Site) {
    if let Some(place) = site.place() {
        report::say!("  it was {deed} at {}", At(place));
        report::quote(place);
    }
}
