//! Barriers: each thread waits, until the last to arrive wakes them all and begins the next round.

use core::ffi::c_int;

use eos_core::base::call::Call;
use eos_core::base::tag::Tag;
use eos_core::scheduling::wait::{self, Reason};
use eos_core::scheduling::wait_queue::{WaitOrder, WaitQueue};
use eos_core::scheduling::{scheduler, wake_all};
use eos_hal::{Critical, Guarded};

use super::attributes::{Given, OfBarrier};
use super::critical;
use super::object::Primitive;
use crate::in_use::{InUse, has_waiters};
use crate::libc::errno::EINVAL;
use crate::object::Pointer;
use crate::tagged::object;

export!(pthread_barrier_init, pthread_barrier_destroy, pthread_barrier_wait);

const OTHERS: Reason = Reason { words: "a barrier", letter: b'a', offset: 0 };
const SERIAL_THREAD: c_int = -1;

#[repr(C)]
pub struct Barrier {
    /// First, so that reports name the whole.
    waiters: WaitQueue,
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
        checked!(eos_check::order::release(eos_core::base::address(self)));
        self.arrived.update(&cs, |arrived| (arrived + 1) % self.count);
        if self.arrived.get(&cs) == 0 {
            // Its wake-up passes that on to each of the others.
            checked!(eos_check::order::acquire(eos_core::base::address(self)));
            self.round.set(&cs, round.wrapping_add(1));
            wake_all(&cs, &self.waiters);
            scheduler::reschedule(cs);
            return true;
        }
        // A woken thread does not look at the barrier, which the first to leave may have freed.
        _ = wait::until(&self.waiters, cs, &OTHERS, None, call, |_, cs, task| {
            task.is_woken(cs) || self.round.get(cs) != round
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
    let fresh = Barrier {
        waiters: WaitQueue::new(WaitOrder::Fifo),
        tag: Tag::blank(),
        count,
        arrived,
        round,
    };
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
