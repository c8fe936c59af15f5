//! Barriers: each thread waits, until the last to arrive wakes them all and begins the next round.

use core::ffi::c_int;

use eos_core::ground::call::Call;
use eos_core::ground::tag::Tag;
use eos_core::ground::timeout::Timeout;
use eos_core::scheduling::scheduler;
use eos_core::scheduling::task::State;
use eos_core::scheduling::wait::{self, Noun};
use eos_hal::{Critical, Guarded};

use super::attributes::{Given, OfBarrier};
use super::critical;
use super::object::Primitive;
use super::waiters::Waiters;
use crate::in_use::{InUse, has_waiters};
use crate::libc::errno::EINVAL;
use crate::object::Pointer;
use crate::tagged::object;

export!(pthread_barrier_init, pthread_barrier_destroy, pthread_barrier_wait);

const OTHERS: Noun = Noun { words: "a barrier", letter: b'a', offset: 0 };
const SERIAL_THREAD: c_int = -1;

#[repr(C)]
pub struct Barrier {
    waiters: Waiters,
    tag: Tag,
    count: u32,
    arrived: Guarded<u32>,
    round: Guarded<u32>,
}

object!(Barrier: 0x13, "barrier", tag);

impl Primitive for Barrier {}

impl InUse for Barrier {
    fn is_in_use(&self, cs: &Critical) -> bool {
        has_waiters(cs, &self.waiters)
    }
}

impl Barrier {
    /// Returns whether the caller was the last.
    fn wait(&'static self, call: Call) -> bool {
        let cs = critical();
        let round = self.round.get(&cs);
        self.arrived.update(&cs, |arrived| (arrived + 1) % self.count);
        if self.arrived.get(&cs) == 0 {
            self.round.set(&cs, round.wrapping_add(1));
            self.waiters.wake_all(&cs);
            scheduler::reschedule(cs);
            return true;
        }
        // A woken thread does not look at the barrier, which the first to leave may have freed.
        _ = wait::permit(&cs, &self.waiters, &OTHERS, Timeout::Forever, call).map(|permit| {
            permit.until(&cs, |_, cs| {
                let is_woken = scheduler::current(cs).state.get(cs) == State::Woken;
                (is_woken || self.round.get(cs) != round).then_some(())
            })
        });
        false
    }
}

extern "C" fn pthread_barrier_init(
    barrier: Pointer<Barrier>,
    attributes: Given<OfBarrier>,
    count: u32,
) -> c_int {
    let call = call!(pthread_barrier_init);
    attributes.or_default(call);
    if count == 0 {
        return EINVAL;
    }
    let [arrived, round] = [const { Guarded::new(0) }; _];
    let fresh = Barrier { waiters: Waiters::new(), tag: Tag::blank(), count, arrived, round };
    barrier.init(fresh, call, |_| ());
    0
}

extern "C" fn pthread_barrier_destroy(barrier: Pointer<Barrier>) -> c_int {
    barrier.destroy(call!(pthread_barrier_destroy));
    0
}

extern "C" fn pthread_barrier_wait(barrier: Pointer<Barrier>) -> c_int {
    let call = call!(pthread_barrier_wait);
    if barrier.open(call).wait(call) { SERIAL_THREAD } else { 0 }
}
