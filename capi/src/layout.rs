//! Asserts what `layout.c` saw in the header.

use core::mem::offset_of;

use eos_core::base::priority::Priority;
use eos_core::comm::{Pool, Queue};
use eos_core::scheduling::task::{MIN_STACK, Task};
use eos_core::scheduling::timer::Counter;
use eos_core::scheduling::wait_queue::WaitOrder;
use eos_core::sync::{Condition, Event, Mutex, Semaphore};
use eos_core::time::alarm::Alarm;

use crate::posix;
use crate::sync::{EOS_ALL, EOS_CLEAR};
use crate::task::{LOCKED, UNLOCKED};

const fn size_of_field<Whole, Field>(_: fn(&Whole) -> &Field) -> usize {
    size_of::<Field>()
}

include!(concat!(env!("OUT_DIR"), "/layout.rs"));
