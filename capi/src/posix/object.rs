//! The life of a POSIX object: from its static initialiser or its `init`, to its `destroy`.

use core::ptr;

use eos_core::base::call::Call;
use eos_core::base::tag::Tag;
use eos_hal::memory;
use eos_system::report::misuse;

use super::critical;
use crate::object::Pointer;
use crate::tagged::Object;

/// What a tag says after `destroy`.
const DESTROYED: u8 = 0x7F;

/// A kind of POSIX object.
pub trait Primitive: Object + Sized {
    /// The object that these words stand for, if they are a static initialiser's.
    fn from_initialiser(_: &[u32]) -> Option<Self> {
        None
    }
}

impl<T: Primitive> Pointer<T> {
    /// The object, which must have been set up or hold a static initialiser.
    #[inline(always)]
    pub(super) fn open(&self, call: Call) -> &'static T {
        if !T::is_tagged(ptr::with_exposed_provenance(self.address())) {
            self.use_first(call);
        }
        self.get(call)
    }

    #[cold]
    #[inline(never)]
    fn use_first(&self, call: Call) {
        let (_cs, address) = (critical(), self.address());
        if Tag::is_valid(self.tag(), DESTROYED) {
            misuse::undefined_for(call, T::KIND, address, "has been destroyed");
        }
        let words = ptr::with_exposed_provenance::<u32>(address);
        if words.is_aligned() && memory::is_readable(address, size_of::<T>()) {
            // SAFETY: the words are there, and interrupts are off.
            let words = unsafe { core::slice::from_raw_parts(words, size_of::<T>() / 4) };
            T::from_initialiser(words).map(|fresh| self.init(fresh, call, |_| ()));
        }
    }

    /// Ends the life of an object that nothing needs.
    pub(super) fn destroy(&self, call: Call) {
        let cs = &critical();
        if self.open(call).is_in_use(cs) {
            let problem = "is destroyed while a thread holds it or waits for it";
            misuse::undefined_for(call, T::KIND, self.address(), problem);
        }
        // SAFETY: `open` has found the tag there.
        unsafe { &*self.tag() }.validate(DESTROYED);
    }

    fn tag(&self) -> *const Tag {
        ptr::with_exposed_provenance(self.address().wrapping_add(T::TAG_AT))
    }
}

/// Whether all the words are zero, as most initialisers leave them.
pub fn are_zero(words: &[u32]) -> bool {
    words.iter().all(|&word| word == 0)
}
