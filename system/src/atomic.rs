//! What compilers call for atomics that a 486 has no instruction for: those of 64 bits, in C and in
//! Rust, and those of any odd size.
//!
//! With one core and interrupts off, every memory order holds, so those arguments are left unread.

use core::slice;

use crate::critical;

fn atomically<P, T>(place: *const P, work: impl FnOnce() -> T) -> T {
    let cs = &critical();
    crate::watch::watcher(cs).inspect(|watcher| watcher.note_atomic(place.addr()));
    work()
}

/// Replaces a value with a function of it. Returns the old and the new.
fn update(place: *mut u64, change: impl FnOnce(u64) -> u64) -> (u64, u64) {
    // SAFETY: the program's promise.
    atomically(place, || unsafe {
        let old = *place;
        *place = change(old);
        (old, *place)
    })
}

macro_rules! operations {
    ($($name:literal: $operation:expr,)*) => {$(
        operations!(concat!("__atomic_fetch_", $name, "_8"), $operation, 0);
        operations!(concat!("__atomic_", $name, "_fetch_8"), $operation, 1);
        operations!(concat!("__sync_fetch_and_", $name, "_8"), $operation, 0);
        operations!(concat!("__sync_", $name, "_and_fetch_8"), $operation, 1);
    )*};
    ($symbol:expr, $operation:expr, $old_or_new:tt) => {
        const _: () = {
            #[unsafe(export_name = $symbol)]
            extern "C" fn operate(place: *mut u64, operand: u64) -> u64 {
                let operation: fn(u64, u64) -> u64 = $operation;
                update(place, |old| operation(old, operand)).$old_or_new
            }
        };
    };
}

operations! {
    "add": u64::wrapping_add,
    "sub": u64::wrapping_sub,
    "and": |old, operand| old & operand,
    "or": |old, operand| old | operand,
    "xor": |old, operand| old ^ operand,
    "nand": |old, operand| !(old & operand),
}
operations!("__atomic_exchange_8", |_, new| new, 0);
operations!("__atomic_store_8", |_, new| new, 0);
operations!("__sync_lock_test_and_set_8", |_, new| new, 0);

#[unsafe(no_mangle)]
extern "C" fn __sync_lock_release_8(place: *mut u64) {
    update(place, |_| 0);
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_load_8(place: *const u64) -> u64 {
    // SAFETY: the program's promise.
    atomically(place, || unsafe { *place })
}

#[unsafe(no_mangle)]
extern "C" fn __sync_val_compare_and_swap_8(place: *mut u64, expected: u64, new: u64) -> u64 {
    update(place, |old| if old == expected { new } else { old }).0
}

#[unsafe(no_mangle)]
extern "C" fn __sync_bool_compare_and_swap_8(place: *mut u64, expected: u64, new: u64) -> bool {
    __sync_val_compare_and_swap_8(place, expected, new) == expected
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_compare_exchange_8(place: *mut u8, expected: *mut u8, new: u64) -> bool {
    __atomic_compare_exchange(8, place, expected, (&raw const new).cast())
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_load(size: usize, place: *const u8, result: *mut u8) {
    // SAFETY: the program's promise.
    atomically(place, || unsafe { result.copy_from(place, size) });
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_store(size: usize, place: *mut u8, new: *const u8) {
    // SAFETY: the program's promise.
    atomically(place, || unsafe { place.copy_from(new, size) });
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_exchange(size: usize, place: *mut u8, new: *const u8, old: *mut u8) {
    // SAFETY: the program's promise. Byte by byte, `new` and `old` may be the same.
    atomically(place, || unsafe {
        (0..size).for_each(|index| *old.add(index) = place.add(index).replace(*new.add(index)));
    });
}

#[unsafe(no_mangle)]
extern "C" fn __atomic_compare_exchange(
    size: usize,
    place: *mut u8,
    expected: *mut u8,
    new: *const u8,
) -> bool {
    // SAFETY: the program's promise.
    atomically(place, || unsafe {
        let is_equal = slice::from_raw_parts(place, size) == slice::from_raw_parts(expected, size);
        match is_equal {
            true => place.copy_from(new, size),
            false => expected.copy_from(place, size),
        }
        is_equal
    })
}

/// No operation here ever waits for another task.
#[unsafe(no_mangle)]
extern "C" fn __atomic_is_lock_free() -> bool {
    true
}

/// Follows `+=` on an atomic float, to raise its exception flags. With no `<fenv.h>`, nothing reads them.
#[unsafe(no_mangle)]
extern "C" fn __atomic_feraiseexcept() {}
