//! Handing a floating-point number to C.
//!
//! Both languages pass one on the stack. But Rust is built without the x87 here, and returns it in
//! integer registers, while C looks for it on the x87.

/// The bytes of a `long double`.
pub fn long_double(value: f64) -> [u8; 10] {
    let mut bytes = [0; 10];
    // SAFETY: it writes only those bytes, and leaves the x87's stack as it was.
    unsafe {
        core::arch::asm!("fld qword ptr [{}]", "fstp tbyte ptr [{}]", in(reg) &value, in(reg) &mut bytes);
    }
    bytes
}

/// Defines functions for C that return `f32` or `f64`.
///
/// The symbol of `sqrt` is `_eos_math_sqrt`, and the header says so. That keeps it apart from the `sqrt` of
/// Rust's runtime, and a call without the header, which would take the result for an `int`, is refused.
macro_rules! returning_floats {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        const _: () = {
            extern "C" fn $name($($argument: $type),*) -> $result $body

            const BYTES: usize = 0 $(+ size_of::<$type>())*;
            /// Has room for the result, and keeps the stack aligned to 16 bytes.
            const FRAME: usize = (BYTES + 4).next_multiple_of(16) - 4;

            #[unsafe(naked)]
            #[unsafe(export_name = concat!("_eos_math_", stringify!($name)))]
            unsafe extern "C" fn entry() {
                core::arch::naked_asm!(
                    "sub esp, {FRAME} - {BYTES}",
                    ".rept {BYTES} / 4",
                    "push dword ptr [esp + {FRAME}]",
                    ".endr",
                    "call {function}",
                    "mov [esp], eax",
                    "mov [esp + 4], edx",
                    ".if {RESULT} == 4",
                    "fld dword ptr [esp]",
                    ".else",
                    "fld qword ptr [esp]",
                    ".endif",
                    "add esp, {FRAME}",
                    "ret",
                    BYTES = const BYTES,
                    FRAME = const FRAME,
                    RESULT = const size_of::<$result>(),
                    function = sym $name,
                )
            }
        };
    )*};
}

pub(crate) use returning_floats;
