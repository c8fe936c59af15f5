//! The functions that a checked build calls: those of gcc's and clang's `-fsanitize=thread` and
//! `-fsanitize=bounds`, and those of `<_eos/checked.h>`.

use core::arch::{global_asm, naked_asm};
use core::ffi::{CStr, c_char};

use eos_check::memory::{buffer, frame};
use eos_check::{Access, Kind, Order};
use eos_core::base::call::{Call, Site};
use eos_system::report::{self, Shown};

/// Where the enclosing function was called.
#[inline(always)]
fn site() -> Site {
    // SAFETY: the address that a function returns to lies in code.
    unsafe { Call::from_c(&"", crate::return_address(0)) }.site
}

#[inline(always)]
fn describe(address: usize, bytes: usize, writes: bool, kind: Kind) -> Access {
    Access { address, bytes, writes, kind, site: site() }
}

#[inline(always)]
fn access(address: usize, bytes: usize, writes: bool, kind: Kind) {
    check(&describe(address, bytes, writes, kind))
}

#[inline(never)]
fn check(access: &Access) {
    eos_check::access(access)
}

/// The same for a few bytes, which mostly need no check.
#[inline(always)]
fn small_access<const BYTES: usize, const WRITES: bool, const IS_VOLATILE: bool>(address: usize) {
    // Its arguments are in registers, so the caller needs no frame.
    #[cold]
    #[inline(never)]
    extern "fastcall" fn check<const BYTES: usize, const WRITES: bool, const IS_VOLATILE: bool>(
        address: usize,
        site: Site,
    ) {
        let kind = if IS_VOLATILE { Kind::Volatile } else { Kind::Plain };
        eos_check::access(&Access { address, bytes: BYTES, writes: WRITES, kind, site })
    }

    if !eos_check::is_repeated(address, BYTES, WRITES) {
        check::<BYTES, WRITES, IS_VOLATILE>(address, site());
    }
}

/// Defines a function under a name that is put together from pieces.
macro_rules! hook {
    ($($piece:expr),*; fn $parameters:tt $(-> $result:ty)? $body:block) => {
        const _: () = {
            #[unsafe(export_name = concat!("__tsan_", $($piece),*))]
            extern "C" fn hook $parameters $(-> $result)? $body
        };
    };
}

macro_rules! accesses {
    ($($bytes:literal)*) => {$(
        accesses!($bytes, "", false);
        accesses!($bytes, "unaligned_", false);
        accesses!($bytes, "volatile_", true);
        accesses!($bytes, "unaligned_volatile_", true);
    )*};
    ($bytes:literal, $prefix:literal, $is_volatile:literal) => {
        hook!($prefix, "read", $bytes; fn(at: usize) { small_access::<$bytes, false, $is_volatile>(at); });
        hook!($prefix, "write", $bytes; fn(at: usize) { small_access::<$bytes, true, $is_volatile>(at); });
    };
}

accesses!(1 2 4 8 16);
hook!("read_range"; fn(at: usize, bytes: usize) { access(at, bytes, false, Kind::Plain); });
hook!("write_range"; fn(at: usize, bytes: usize) { access(at, bytes, true, Kind::Plain); });

/// A memory order as the compiler passes it. Bits above these are hints.
fn order(number: u32) -> Order {
    const RELAXED: u32 = 0;
    const RELEASE: u32 = 3;

    Order { acquires: !matches!(number & 7, RELAXED | RELEASE), releases: number & 7 >= RELEASE }
}

/// Makes an atomic access itself, which stores what `change` gives. The first of the `orders` holds if that
/// is anything. Returns the old value.
#[inline(always)]
fn atomic<T: Copy + Default>(
    at: *mut T,
    (reads, writes): (bool, bool),
    orders: [u32; 2],
    change: impl Fn(T) -> Option<T>,
) -> T {
    let mut old = T::default();
    // SAFETY: the program's promise, and interrupts are off.
    let operate = &mut || unsafe {
        old = at.read_volatile();
        let has_written = change(old).inspect(|&new| at.write_volatile(new)).is_some();
        (has_written, order(orders[usize::from(!has_written)]))
    };
    eos_check::atomic(describe(at.addr(), size_of::<T>(), writes, Kind::Atomic), reads, operate);
    old
}

// Whether an operation reads, and whether it may write.
const LOAD: (bool, bool) = (true, false);
const STORE: (bool, bool) = (false, true);
const UPDATE: (bool, bool) = (true, true);

macro_rules! atomics {
    ($($bits:literal $type:ty),*) => {$(
        hook!("atomic", $bits, "_load"; fn(at: *mut $type, order: u32) -> $type {
            atomic(at, LOAD, [order; 2], |_| None)
        });
        hook!("atomic", $bits, "_store"; fn(at: *mut $type, new: $type, order: u32) {
            atomic(at, STORE, [order; 2], |_| Some(new));
        });
        hook!("atomic", $bits, "_compare_exchange_val";
            fn(at: *mut $type, expected: $type, new: $type, success: u32, failure: u32) -> $type {
                atomic(at, UPDATE, [success, failure], |old| (old == expected).then_some(new))
            }
        );
        atomics!($bits $type: "strong" "weak");
        atomics!($bits $type, |old, operand|
            "exchange" => operand,
            "fetch_add" => old.wrapping_add(operand),
            "fetch_sub" => old.wrapping_sub(operand),
            "fetch_and" => old & operand,
            "fetch_or" => old | operand,
            "fetch_xor" => old ^ operand,
            "fetch_nand" => !(old & operand)
        );
    )*};
    ($bits:literal $type:ty: $($strength:literal)*) => {$(
        hook!("atomic", $bits, "_compare_exchange_", $strength;
            fn(at: *mut $type, expected: &mut $type, new: $type, success: u32, failure: u32) -> u32 {
                let old = atomic(at, UPDATE, [success, failure], |old| (old == *expected).then_some(new));
                (core::mem::replace(expected, old) == old).into()
            }
        );
    )*};
    ($bits:literal $type:ty, |$old:ident, $operand:ident| $($name:literal => $new:expr),*) => {$(
        hook!("atomic", $bits, "_", $name; fn(at: *mut $type, $operand: $type, order: u32) -> $type {
            atomic(at, UPDATE, [order; 2], |#[allow(unused_variables)] $old| Some($new))
        });
    )*};
}

atomics!(8 u8, 16 u16, 32 u32, 64 u64);

hook!("atomic_thread_fence"; fn(number: u32) { eos_check::order::fence(order(number)) });
hook!("atomic_signal_fence"; fn() {});
hook!("init"; fn() {});

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn __tsan_func_entry() {
    extern "fastcall" fn enter(base: usize) {
        frame::enter(base, site());
    }

    naked_asm!("mov ecx, ebp", "jmp {}", sym enter)
}

/// The caller's locals lie between its stack pointer and its frame pointer.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn __tsan_func_exit() {
    extern "fastcall" fn leave(bottom: usize, top: usize) {
        eos_check::leave(bottom..top, site());
    }

    naked_asm!("mov ecx, esp", "mov edx, ebp", "jmp {}", sym leave)
}

/// What the compiler knows of an indexing.
#[repr(C)]
struct Indexing {
    place: [u32; 3],
    array: &'static Type,
    index: &'static Type,
}

#[repr(C)]
struct Type {
    kind: u16,
    /// For an integer: twice the logarithm of its bits, plus one if it is signed.
    shape: u16,
    name: [c_char; 0],
}

/// `index` is the value itself if it fits a word, and otherwise its address.
#[unsafe(no_mangle)]
extern "C" fn __ubsan_handle_out_of_bounds(indexing: *const Indexing, index: usize) {
    // SAFETY: the compiler's promise. A type's name follows it, outside the reach of a reference.
    let (array, index) = unsafe {
        let Indexing { array, index: &Type { shape, .. }, .. } = *indexing;
        let name = core::ptr::with_exposed_provenance::<Type>((&raw const *array).addr()).add(1);
        let unused_bits = 32u32.saturating_sub(1 << (shape / 2));
        let index = match shape {
            12.. => *(index as *const i64),
            _ if shape % 2 == 1 => ((index as i32) << unused_bits >> unused_bits).into(),
            _ => index as i64,
        };
        (CStr::from_ptr(name.cast()).to_str().unwrap_or("").trim_matches('\''), index)
    };
    let cause = format_args!("out of bounds: index {index} of an array of the type {array}");
    report::fail_with(cause, site(), Shown::AsPlace, &|| ());
}

#[unsafe(no_mangle)]
extern "C" fn _eos_hint(address: usize, bytes: usize) {
    buffer::hint(address, bytes);
}

#[inline(always)]
fn pass_buffer(what: &str, address: usize, bytes: usize, writes: bool) {
    let access = describe(address, bytes, writes, Kind::Plain);
    buffer::pass(what, &access);
    if bytes > 0 {
        check(&access);
    }
}

#[unsafe(no_mangle)]
extern "C" fn _eos_reads(address: usize, bytes: usize) {
    pass_buffer("source", address, bytes, false);
}

#[unsafe(no_mangle)]
extern "C" fn _eos_writes(address: usize, bytes: usize) {
    pass_buffer("destination", address, bytes, true);
}

/// A bad pointer is left for the function itself to fault on.
fn byte_at(text: *const u8, index: usize) -> Option<u8> {
    let byte = text.wrapping_add(index);
    // SAFETY: it is mapped.
    eos_hal::memory::is_readable(byte.addr(), 1).then(|| unsafe { *byte })
}

#[unsafe(no_mangle)]
extern "C" fn _eos_parses(text: *const u8) {
    let skip = |from, set: &[u8]| {
        (from..).find(|&at| !byte_at(text, at).is_some_and(|it| set.contains(&it))).unwrap_or(from)
    };
    let end = skip(skip(0, b" \t\n\x0B\x0C\r+-"), b"0123456789");
    access(text.addr(), end + 1, false, Kind::Plain);
}

#[unsafe(no_mangle)]
extern "C" fn _eos_compares(one: *const u8, other: *const u8, most: usize) {
    let is_last = |&index: &usize| {
        byte_at(one, index).unwrap_or(0) == 0 || byte_at(one, index) != byte_at(other, index)
    };
    let bytes = (0..most).find(is_last).map_or(most, |last| last + 1);
    access(one.addr(), bytes, false, Kind::Plain);
    access(other.addr(), bytes, false, Kind::Plain);
}

#[unsafe(no_mangle)]
extern "C" fn _eos_appends(address: usize, kept: usize, bytes: usize) {
    buffer::pass("destination", &describe(address, kept + bytes, true, Kind::Plain));
    access(address + kept, bytes, true, Kind::Plain);
}

// What newer versions of clang call in place of the plain functions.
hook!("memset"; fn(to: *mut u8, byte: u8, bytes: usize) -> *mut u8 {
    pass_buffer("destination", to.addr(), bytes, true);
    // SAFETY: the program's promise.
    unsafe { to.write_bytes(byte, bytes) };
    to
});
hook!("memcpy"; fn(to: *mut u8, from: *const u8, bytes: usize) -> *mut u8 { copy(to, from, bytes) });
hook!("memmove"; fn(to: *mut u8, from: *const u8, bytes: usize) -> *mut u8 { copy(to, from, bytes) });

#[inline(always)]
fn copy(to: *mut u8, from: *const u8, bytes: usize) -> *mut u8 {
    pass_buffer("source", from.addr(), bytes, false);
    pass_buffer("destination", to.addr(), bytes, true);
    // SAFETY: the program's promise.
    unsafe { to.copy_from(from, bytes) };
    to
}

// The linker turns an older clang's calls to these names.
global_asm!(
    ".globl __wrap_memset, __wrap_memcpy, __wrap_memmove",
    ".set __wrap_memset, __tsan_memset",
    ".set __wrap_memcpy, __tsan_memcpy",
    ".set __wrap_memmove, __tsan_memmove",
);
