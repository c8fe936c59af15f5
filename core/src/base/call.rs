//! Which call the application made, and from where, for reports.

use core::panic::Location;

use eos_hal::memory;

/// A call into the kernel. It is two words of constants, so passing it costs nothing until one is
/// needed.
#[derive(Clone, Copy)]
pub struct Call {
    /// The name of the function called.
    pub name: &'static &'static str,
    /// Where it was called.
    pub site: Site,
}

impl Call {
    /// The call that the Rust application is making.
    #[track_caller]
    pub fn from_rust(name: &'static &'static str) -> Self {
        Self { name, site: Site(core::ptr::from_ref(Location::caller()).cast()) }.announce()
    }

    /// A call from C.
    ///
    /// # Safety
    /// `return_address` must lie in the program's code.
    pub unsafe fn from_c(name: &'static &'static str, return_address: *const ()) -> Self {
        Self { name, site: Site(return_address) }
    }

    /// Tells the checker, if the [trace](super::trace) is on, that the call is about to be served.
    /// Other tasks may run first.
    pub fn announce(self) -> Self {
        unsafe extern "Rust" {
            safe fn _eos_observe_call(call: Call);
        }

        if super::trace::ENABLED {
            _eos_observe_call(self);
        }
        self
    }
}

/// Can tell the [`Call`], if it is asked. C's tells it from its return address, so whatever takes one
/// must be inlined into the function called. A call that succeeds at once then never reads that.
pub trait Caller: Copy {
    /// The call that is being served.
    fn call(self) -> Call;
}

impl Caller for Call {
    fn call(self) -> Call {
        self
    }
}

/// A [`Place`] in one word: a return address lies in code, and a `Location` does not.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Site(*const ());

/// A place in the program.
#[derive(Clone, Copy)]
pub enum Place {
    /// An address in its code.
    Instruction(usize),
    /// A line of its Rust source.
    Source(&'static Location<'static>),
}

impl Site {
    /// No place.
    pub const UNKNOWN: Self = Self(core::ptr::null());

    /// A number that tells it from others. For C, it is the return address.
    pub fn address(self) -> usize {
        self.0.addr()
    }

    /// The place, if it is known.
    pub fn place(self) -> Option<Place> {
        if memory::is_code(self.0.addr()) {
            // The return address may belong to the next line; the byte before it is the call's.
            return Some(Place::Instruction(self.0.addr() - 1));
        }
        // SAFETY: by `Call`'s constructors, anything else is null or a static `Location`.
        unsafe { self.0.cast::<Location>().as_ref() }.map(Place::Source)
    }
}
