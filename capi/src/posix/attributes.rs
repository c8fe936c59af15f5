//! Attribute objects: plain values, which may be copied, behind a word that says they were set up.

use core::ffi::c_int;

use eos_core::base::call::Call;
use eos_core::base::misuse::{self, Misuse};
use eos_hal::memory;

use super::policy::{self, SCHED_OTHER};
use super::time::{CLOCK_MONOTONIC, CLOCK_REALTIME};
use super::{In, Out, Outcome, number};
use crate::libc::errno::{EINVAL, ENOTSUP};

/// A thousand fit the machine's usual memory.
const STACK_BYTES: c_int = 64 * 1024;
const STACK_MIN: c_int = 16 * 1024;
const GUARD_BYTES: c_int = size_of::<eos_hal::Guard>() as c_int;
const SCOPE_PROCESS: c_int = 1;
const PRIO_PROTECT: c_int = 2;

// The kinds of mutex.
pub const NORMAL: c_int = 0;
pub const RECURSIVE: c_int = 1;
pub const ERRORCHECK: c_int = 2;
pub const KINDS: [c_int; 3] = [NORMAL, RECURSIVE, ERRORCHECK];

/// What C allocates for the values.
#[repr(C)]
pub struct Attributes<T> {
    seal: u32,
    values: T,
}

/// The values of one kind of attribute object.
pub trait Values: Copy {
    const SEAL: u32;
    const DEFAULT: Self;
}

/// A pointer to an attribute object. Only C can make one.
#[repr(transparent)]
pub struct Given<T>(*mut Attributes<T>);

impl<T: Values> Given<T> {
    /// The values, or for null the defaults.
    pub fn or_default(&self, call: Call) -> T {
        if self.0.is_null() { T::DEFAULT } else { self.get(call) }
    }

    fn get(&self, call: Call) -> T {
        let object = self.0.expose_provenance();
        if !memory::holds(object, T::SEAL) {
            misuse::report_in(
                Some(call),
                Misuse::NotInitialised { object, kind: "attribute object" },
            );
        }
        // SAFETY: its seal vouches for it.
        unsafe { (*self.0).values }
    }

    fn put(&self, seal: u32, values: T) {
        Out(self.0).set(Attributes { seal, values });
    }
}

/// Defines a kind: its `init` and `destroy`, and for each field its default, the functions that get
/// and set it, and what those accept.
macro_rules! attributes {
    ($type:ident, $seal:literal, $init:ident $destroy:ident;
     $($field:ident = $default:expr $(, $get:ident $set:ident, $check:expr)?;)*) => {
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub struct $type {
            $(pub $field: c_int,)*
        }

        impl Values for $type {
            const SEAL: u32 = 0xA77E_5E00 + $seal;
            const DEFAULT: Self = Self { $($field: $default,)* };
        }

        export!($init, $destroy $($(, $get, $set)?)*);

        extern "C" fn $init(attributes: Given<$type>) -> c_int {
            attributes.put($type::SEAL, $type::DEFAULT);
            0
        }

        extern "C" fn $destroy(attributes: Given<$type>) -> c_int {
            attributes.put(0, attributes.get(call!($destroy)));
            0
        }

        $($(
            extern "C" fn $get(attributes: Given<$type>, value: Out<c_int>) -> c_int {
                value.set(attributes.get(call!($get)).$field);
                0
            }

            extern "C" fn $set(attributes: Given<$type>, value: c_int) -> c_int {
                let mut values = attributes.get(call!($set));
                values.$field = value;
                number($check(value).map(|()| attributes.put($type::SEAL, values)))
            }
        )?)*
    };
}

fn valid_if(is_valid: bool) -> Outcome {
    if is_valid { Ok(()) } else { Err(EINVAL) }
}

fn one_of_two(value: c_int) -> Outcome {
    valid_if(matches!(value, 0 | 1))
}

attributes! {
    OfThread, 0, pthread_attr_init pthread_attr_destroy;
    detached = 0, pthread_attr_getdetachstate pthread_attr_setdetachstate, one_of_two;
    stack = STACK_BYTES, pthread_attr_getstacksize pthread_attr_setstacksize,
        |bytes| valid_if(bytes >= STACK_MIN);
    guard = GUARD_BYTES, pthread_attr_getguardsize pthread_attr_setguardsize, |_| Ok(());
    scope = 0, pthread_attr_getscope pthread_attr_setscope,
        |scope| if scope == SCOPE_PROCESS { Err(ENOTSUP) } else { one_of_two(scope) };
    explicit = 0, pthread_attr_getinheritsched pthread_attr_setinheritsched, one_of_two;
    policy = SCHED_OTHER, pthread_attr_getschedpolicy pthread_attr_setschedpolicy,
        |policy| policy::priorities(policy).map(drop);
    priority = 0;
}

export!(pthread_attr_getschedparam, pthread_attr_setschedparam);

extern "C" fn pthread_attr_getschedparam(attributes: Given<OfThread>, to: Out<c_int>) -> c_int {
    to.set(attributes.get(call!(pthread_attr_getschedparam)).priority);
    0
}

extern "C" fn pthread_attr_setschedparam(attributes: Given<OfThread>, from: In<c_int>) -> c_int {
    let values =
        OfThread { priority: from.get(), ..attributes.get(call!(pthread_attr_setschedparam)) };
    let schedule = policy::Schedule::new(values.policy, values.priority);
    number(schedule.map(|_| attributes.put(OfThread::SEAL, values)))
}

// There is one process, so it changes nothing whether an object is shared.

attributes! {
    OfMutex, 1, pthread_mutexattr_init pthread_mutexattr_destroy;
    kind = NORMAL, pthread_mutexattr_gettype pthread_mutexattr_settype,
        |kind| valid_if(KINDS.contains(&kind));
    inherits = 0, pthread_mutexattr_getprotocol pthread_mutexattr_setprotocol,
        |protocol| if protocol == PRIO_PROTECT { Err(ENOTSUP) } else { one_of_two(protocol) };
    shared = 0, pthread_mutexattr_getpshared pthread_mutexattr_setpshared, one_of_two;
}

attributes! {
    OfCondition, 2, pthread_condattr_init pthread_condattr_destroy;
    clock = CLOCK_REALTIME, pthread_condattr_getclock pthread_condattr_setclock,
        |clock| valid_if(matches!(clock, CLOCK_REALTIME | CLOCK_MONOTONIC));
    shared = 0, pthread_condattr_getpshared pthread_condattr_setpshared, one_of_two;
}

attributes! {
    OfRwLock, 3, pthread_rwlockattr_init pthread_rwlockattr_destroy;
    shared = 0, pthread_rwlockattr_getpshared pthread_rwlockattr_setpshared, one_of_two;
}

attributes! {
    OfBarrier, 4, pthread_barrierattr_init pthread_barrierattr_destroy;
    shared = 0, pthread_barrierattr_getpshared pthread_barrierattr_setpshared, one_of_two;
}
