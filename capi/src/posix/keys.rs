//! Keys: a value for each thread, and a destructor that is called for it when the thread ends.
//!
//! A key is its slot's index plus a multiple of their number, which grows each time. So the value that
//! a thread keeps for a deleted key does not pass for that of the next.

use core::ffi::{c_int, c_void};
use core::ptr::null_mut;

use eos_core::base::call::Call;
use eos_hal::Guarded;
use eos_system::report::misuse;

use super::local::Local;
use super::values::{KEYS_MAX, Key, Values};
use super::{Out, critical};
use crate::libc::errno::EAGAIN;

export!(pthread_key_create, pthread_key_delete, pthread_getspecific, pthread_setspecific);

const DESTRUCTOR_ITERATIONS: usize = 4;

type Destructor = Option<extern "C" fn(*mut c_void)>;

#[derive(Clone, Copy)]
struct Slot {
    /// How many keys it has had.
    uses: usize,
    is_live: bool,
    destructor: Destructor,
}

static SLOTS: [Guarded<Slot>; KEYS_MAX] =
    [const { Guarded::new(Slot { uses: 0, is_live: false, destructor: None }) }; _];

/// Calls the destructors of a thread's values. Each may set values again.
pub fn destroy(values: &Values) {
    for _ in 0..DESTRUCTOR_ITERATIONS {
        if !values.are_set.replace(&critical(), false) {
            break;
        }
        for entry in &values.entries {
            let (key, value) = entry.get(&critical());
            if !value.is_null()
                && let Some(destructor) = slot_of(key).and_then(|slot| slot.destructor)
            {
                entry.set(&critical(), (key, null_mut()));
                destructor(value);
            }
        }
    }
}

fn slot_of(key: Key) -> Option<Slot> {
    Some(SLOTS[key % KEYS_MAX].get(&critical()))
        .filter(|it| it.is_live && it.uses == key / KEYS_MAX)
}

/// The index of a key, which must be live.
fn index(key: Key, call: Call) -> usize {
    if slot_of(key).is_none() {
        misuse::undefined(call, format_args!("the key was never created, or has been deleted"));
    }
    key % KEYS_MAX
}

extern "C" fn pthread_key_create(key: Out<Key>, destructor: Destructor) -> c_int {
    call!(pthread_key_create);
    checked!(eos_check::walk::touch_everything());
    for (index, slot) in SLOTS.iter().enumerate() {
        let cs = &critical();
        if let Slot { is_live: false, uses, .. } = slot.get(cs) {
            let uses = uses % (Key::MAX / KEYS_MAX) + 1;
            slot.set(cs, Slot { uses, is_live: true, destructor });
            key.set(uses * KEYS_MAX + index);
            return 0;
        }
    }
    EAGAIN
}

extern "C" fn pthread_key_delete(key: Key) -> c_int {
    let slot = &SLOTS[index(key, call!(pthread_key_delete))];
    checked!(eos_check::walk::touch_everything());
    slot.update(&critical(), |slot| Slot { is_live: false, ..slot });
    0
}

extern "C" fn pthread_getspecific(key: Key) -> *mut c_void {
    let call = call!(pthread_getspecific);
    let (set_for, value) = Local::of_caller(call).values.entries[index(key, call)].get(&critical());
    if set_for == key { value } else { null_mut() }
}

extern "C" fn pthread_setspecific(key: Key, value: *mut c_void) -> c_int {
    let call = call!(pthread_setspecific);
    let (values, cs) = (&Local::of_caller(call).values, &critical());
    values.entries[index(key, call)].set(cs, (key, value));
    values.are_set.set(cs, true);
    0
}
