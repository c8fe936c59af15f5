//! The life of a POSIX object: from its static initialiser or its `init`, to its `destroy`.

use core::ptr;

#[cfg(feature = "trace")]
use eos_check::walk::{self, Usage};
use eos_core::base::call::Call;
use eos_core::base::tag::Tag;
#[cfg(feature = "trace")]
use eos_hal::Critical;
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

    /// For a walk: what it has for a call that would otherwise wait. Each kind counts that in its own way.
    #[cfg(feature = "trace")]
    fn offer(&self, _: &Critical) -> u8 {
        u8::MAX
    }

    /// For a walk: how a call that is about to begin uses it.
    #[cfg(feature = "trace")]
    fn usage(&self, _: &Critical) -> Usage {
        Usage::Write
    }
}

/// Tells a walk that the next call has to wait until the object at `address` [offers](Primitive::offer) this much.
#[cfg(feature = "trace")]
pub fn need<T: Primitive>(address: usize, need: u8) {
    walk::need(address, need, |address| {
        existing::<T>(address).map_or(u8::MAX, |it| it.offer(&critical()))
    });
}

/// The object at an address, if one has been set up there.
#[cfg(feature = "trace")]
pub fn existing<T: Primitive>(address: usize) -> Option<&'static T> {
    let object = ptr::with_exposed_provenance(address);
    // SAFETY: its tag vouches for it.
    T::is_tagged(object).then(|| unsafe { &*object })
}

impl<T: Primitive> Pointer<T> {
    /// The object, which must have been set up or hold a static initialiser.
    #[inline(always)]
    pub(super) fn open(&self, call: Call) -> &'static T {
        let object = self.open_unseen(call);
        checked! {
            let cs = &critical();
            walk::touch(self.range(), object.usage(cs), object.offer(cs));
        }
        object
    }

    /// The same, for a caller that tells a walk itself what it does.
    #[inline(always)]
    pub(super) fn open_unseen(&self, call: Call) -> &'static T {
        if !T::is_tagged(ptr::with_exposed_provenance(self.address())) {
            self.use_first(call);
        }
        self.get_unseen(call)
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
            if let Some(fresh) = T::from_initialiser(words) {
                checked!(eos_check::memory::unset::check_object(self.range(), T::KIND, call));
                self.init_unseen(fresh, call, |_| ());
            }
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
