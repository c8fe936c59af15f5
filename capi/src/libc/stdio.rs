//! The `printf` family. Every stream is the console.

use core::ffi::{VaList, c_char, c_int, c_void};

use eos_system::console::Text;

use super::bytes;

type Stream = *mut c_void;

fn print_into(text: &mut Text, format: *const c_char, arguments: VaList) -> c_int {
    // SAFETY: the program's promise.
    unsafe { eos_printf::format(format, arguments, &mut |piece| text.push(piece)) }
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn vprintf(format: *const c_char, arguments: VaList) -> c_int {
    print_into(&mut Text::plain(), format, arguments)
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn vsnprintf(
    buffer: *mut u8,
    size: usize,
    format: *const c_char,
    arguments: VaList,
) -> c_int {
    let mut length = 0;
    // SAFETY: the program's promise. The text and its terminator stay within `size` bytes.
    unsafe {
        let wanted = eos_printf::format(format, arguments, &mut |piece| {
            let fits = piece.len().min(size.saturating_sub(length + 1));
            buffer.add(length).copy_from(piece.as_ptr(), fits);
            length += fits;
        });
        if size > 0 {
            buffer.add(length).write(0);
        }
        wanted
    }
}

#[unsafe(no_mangle)]
extern "C" fn vfprintf(_: Stream, format: *const c_char, arguments: VaList) -> c_int {
    vprintf(format, arguments)
}

#[unsafe(no_mangle)]
extern "C" fn vsprintf(buffer: *mut u8, format: *const c_char, arguments: VaList) -> c_int {
    vsnprintf(buffer, usize::MAX, format, arguments)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn printf(format: *const c_char, arguments: ...) -> c_int {
    vprintf(format, arguments)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn fprintf(_: Stream, format: *const c_char, arguments: ...) -> c_int {
    vprintf(format, arguments)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn sprintf(buffer: *mut u8, format: *const c_char, arguments: ...) -> c_int {
    vsprintf(buffer, format, arguments)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn snprintf(
    buffer: *mut u8,
    size: usize,
    format: *const c_char,
    arguments: ...
) -> c_int {
    vsnprintf(buffer, size, format, arguments)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eos_printf(format: *const c_char, arguments: ...) {
    vprintf(format, arguments);
}

/// What `PRINT` expands to.
#[unsafe(no_mangle)]
unsafe extern "C" fn _eos_print(
    file: *const c_char,
    function: *const c_char,
    format: *const c_char,
    arguments: ...
) {
    let mut text = Text::plain();
    // SAFETY: the macro passes literals.
    unsafe { text.prefix(bytes(file), bytes(function)) };
    print_into(&mut text, format, arguments);
}

#[unsafe(no_mangle)]
extern "C" fn puts(line: *const c_char) -> c_int {
    // SAFETY: the program's promise, and the format fits it.
    unsafe { printf(c"%s\n".as_ptr(), line) }
}

#[unsafe(no_mangle)]
extern "C" fn fputs(text: *const c_char, _: Stream) -> c_int {
    // SAFETY: the program's promise, and the format fits it.
    unsafe { printf(c"%s".as_ptr(), text) }
}

#[unsafe(no_mangle)]
extern "C" fn putchar(character: c_int) -> c_int {
    Text::plain().push(&[character as u8]);
    (character as u8).into()
}

#[unsafe(no_mangle)]
extern "C" fn fputc(character: c_int, _: Stream) -> c_int {
    putchar(character)
}

/// Output needs no flushing.
#[unsafe(no_mangle)]
extern "C" fn fflush(_: Stream) -> c_int {
    0
}
