//! Where the closure of an alarm or a handler is kept, with no heap.
//!
//! A closure leaves its slot while it runs, so it may replace or remove itself. The slot does not
//! know its type: whoever fills it gives the kernel, in the same critical section, a function that does.

use core::mem::MaybeUninit;

use eos_hal::Guarded;

use crate::critical;

type Room = MaybeUninit<[u8; 32]>;

/// `Empty` is zero, so that a new slot takes no room in the program's file.
#[derive(Clone, Copy)]
#[repr(u8)]
enum State {
    Empty,
    /// The closure is running, and will come back unless the slot changes meanwhile.
    Running,
    /// There is a closure, and this drops it.
    Full(unsafe fn(&Room)),
}

pub(crate) struct Slot {
    state: Guarded<State>,
    room: Guarded<Room>,
}

impl Slot {
    pub(crate) const fn new() -> Self {
        Self { state: Guarded::new(State::Empty), room: Guarded::new(Room::uninit()) }
    }

    /// Replaces the closure, and calls `tell_kernel` in the same critical section.
    pub(crate) fn fill<F: Send + 'static>(&self, closure: F, tell_kernel: impl FnOnce()) {
        const {
            assert!(
                size_of::<F>() <= size_of::<Room>(),
                "invalid handler: it captures more than 32 bytes, so put it into a Box"
            );
        }
        let mut room = Room::uninit();
        // SAFETY: it fits.
        unsafe { room.as_mut_ptr().cast::<F>().write_unaligned(closure) };
        self.replace(State::Full(discard::<F>), room, tell_kernel);
    }

    /// Removes the closure, and calls `tell_kernel` in the same critical section.
    pub(crate) fn clear(&self, tell_kernel: impl FnOnce()) {
        self.replace(State::Empty, Room::uninit(), tell_kernel);
    }

    fn replace(&self, state: State, room: Room, tell_kernel: impl FnOnce()) {
        let cs = critical();
        let (state, room) = (self.state.replace(&cs, state), self.room.replace(&cs, room));
        tell_kernel();
        // A destructor may wait, or use this slot.
        drop(cs);
        if let State::Full(discard) = state {
            // SAFETY: `fill` paired the two, and the slot has given the closure up.
            unsafe { discard(&room) };
        }
    }

    /// Takes the closure out for good.
    ///
    /// # Safety
    /// The slot must hold an `F`, and interrupts must be off.
    pub(crate) unsafe fn take<F>(&self) -> F {
        self.state.set(&critical(), State::Empty);
        // SAFETY: the caller's promise. An empty slot neither reads nor drops what is left.
        unsafe { self.room.as_ptr().cast::<F>().read_unaligned() }
    }

    /// Calls the closure, and returns whether the slot holds it still. If not, it has been dropped.
    ///
    /// # Safety
    /// The slot must hold an `F`, and interrupts must be off.
    #[inline(always)]
    pub(crate) unsafe fn call<F: FnMut()>(&self) -> bool {
        let (cs, place) = (&critical(), self.room.as_ptr().cast::<F>());
        self.state.set(cs, State::Running);
        // SAFETY: the caller's promise. While it runs, the slot neither reads nor drops what is left.
        let mut closure = unsafe { place.read_unaligned() };
        closure();
        // A call that began within this one has ended within it, and left another state.
        let State::Running = self.state.get(cs) else { return false };
        // SAFETY: it came from there, and nothing has taken its place.
        unsafe { place.write_unaligned(closure) };
        self.state.set(cs, State::Full(discard::<F>));
        true
    }
}

/// # Safety
/// `room` must hold an `F` that nothing uses again.
unsafe fn discard<F>(room: &Room) {
    // SAFETY: the caller's promise.
    drop(unsafe { room.as_ptr().cast::<F>().read_unaligned() });
}
