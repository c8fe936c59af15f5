//! Conditions: the kernel's, with a clock for their deadlines.

use core::ffi::c_int;

use eos_core::base::call::Call;
use eos_core::base::misuse::address;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::wait::Awaitable;
use eos_core::scheduling::wait_queue::WaitOrder;
use eos_core::sync;
use eos_hal::{Critical, Guarded};
use eos_system::report::misuse;

use super::attributes::{Given, OfCondition, Values};
use super::object::{Primitive, are_zero};
use super::time::{Timespec, timeout_at};
use super::{In, Mutex, Outcome, critical, number};
use crate::in_use::InUse;
use crate::object::Pointer;
use crate::tagged::{Object, object};

export!(pthread_cond_init, pthread_cond_destroy, pthread_cond_signal, pthread_cond_broadcast);
export!(pthread_cond_wait, pthread_cond_timedwait);

#[repr(C)]
pub struct Condition {
    /// First, so that reports name the whole.
    inner: sync::Condition,
    clock: c_int,
    /// The address of the mutex that its last waiter gave.
    mutex: Guarded<usize>,
}

object!(Condition: 0x11, "condition", inner.tag);

impl Primitive for Condition {
    fn from_initialiser(words: &[u32]) -> Option<Self> {
        are_zero(words).then(|| Self::new(OfCondition::DEFAULT))
    }
}

impl InUse for Condition {
    fn is_in_use(&self, cs: &Critical) -> bool {
        self.inner.is_in_use(cs)
    }
}

impl Condition {
    fn new(OfCondition { clock, .. }: OfCondition) -> Self {
        Self { inner: sync::Condition::new(WaitOrder::Priority), clock, mutex: Guarded::new(0) }
    }

    fn wait(&'static self, mutex: &'static Mutex, timeout: Timeout, call: Call) -> Outcome {
        let cs = critical();
        let is_another = self.mutex.replace(&cs, address(mutex)) != address(mutex);
        if is_another && self.inner.wait_queue().first(&cs).is_some() {
            let problem = "is waited for with two mutexes at once";
            misuse::undefined_for(call, Self::KIND, address(self), problem);
        }
        drop(cs);
        #[cfg(feature = "trace")]
        let timeout = match eos_check::choose_end(address(self), timeout, call.site) {
            eos_check::WaitEnd::Waits(timeout) => timeout,
            eos_check::WaitEnd::Spurious => return mutex.unlock_while(call, || ()),
            eos_check::WaitEnd::TimesOut => Timeout::NO_WAIT,
        };
        mutex.wait_for(&self.inner, timeout, call)
    }
}

extern "C" fn pthread_cond_init(it: Pointer<Condition>, attributes: Given<OfCondition>) -> c_int {
    let call = call!(pthread_cond_init);
    it.init(Condition::new(attributes.or_default(call)), call, |_| ());
    0
}

extern "C" fn pthread_cond_destroy(condition: Pointer<Condition>) -> c_int {
    condition.destroy(call!(pthread_cond_destroy));
    0
}

extern "C" fn pthread_cond_wait(condition: Pointer<Condition>, mutex: Pointer<Mutex>) -> c_int {
    let call = call!(pthread_cond_wait);
    number(condition.open(call).wait(mutex.open(call), Timeout::FOREVER, call))
}

extern "C" fn pthread_cond_timedwait(
    condition: Pointer<Condition>,
    mutex: Pointer<Mutex>,
    deadline: In<Timespec>,
) -> c_int {
    let call = call!(pthread_cond_timedwait);
    let (condition, mutex) = (condition.open(call), mutex.open(call));
    let timeout = timeout_at(condition.clock, deadline.get());
    number(timeout.and_then(|timeout| condition.wait(mutex, timeout, call)))
}

extern "C" fn pthread_cond_signal(condition: Pointer<Condition>) -> c_int {
    let condition = &condition.open(call!(pthread_cond_signal)).inner;
    checked!(eos_check::choose_waiter(condition.wait_queue()));
    condition.notify();
    0
}

extern "C" fn pthread_cond_broadcast(condition: Pointer<Condition>) -> c_int {
    condition.open(call!(pthread_cond_broadcast)).inner.broadcast();
    0
}
