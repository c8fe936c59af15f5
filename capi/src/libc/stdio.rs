//! Output. Both streams are the console, which may keep them apart.

use core::ffi::{VaList, c_char, c_int};
use core::slice;

use eos_system::console::Text;

use super::bytes;
use super::errno::{self, EBADF};

export!(fputc, fputs, fwrite, putc, putchar, puts, write);
export!(fflush, fileno, setbuf, setlinebuf, setvbuf);

/// A `FILE *`, which is one of the small numbers in `<stdio.h>`.
pub type Stream = usize;

const STDOUT: Stream = 1;
pub const STDERR: Stream = 2;
pub const STDIN: Stream = 3;

fn print_into(text: &mut Text, format: *const c_char, arguments: VaList) -> c_int {
    let mut output = |piece: &[u8]| {
        checked!(eos_check::touch_string(piece));
        text.push(piece);
    };
    // SAFETY: the program's promise.
    unsafe { eos_printf::format(format, arguments, &mut output) }
}

#[inline(always)]
fn aim(text: &mut Text, stream: Stream) -> &mut Text {
    if stream == STDERR {
        text.mark_as_error();
    }
    text
}

#[inline(never)]
fn to_stream(stream: Stream, format: *const c_char, arguments: VaList) -> c_int {
    print_into(aim(&mut Text::plain(), stream), format, arguments)
}

#[inline(never)]
fn to_buffer(buffer: *mut u8, size: usize, format: *const c_char, arguments: VaList) -> c_int {
    let mut length = 0;
    // SAFETY: the program's promise. The text and its terminator stay within `size` bytes.
    unsafe {
        let wanted = eos_printf::format(format, arguments, &mut |piece| {
            let fits = piece.len().min(size.saturating_sub(length + 1));
            checked! {
                eos_check::touch_string(piece);
                eos_check::touch("buffer", buffer.addr(), size.min(length + fits + 1), true);
            }
            buffer.add(length).copy_from(piece.as_ptr(), fits);
            length += fits;
        });
        if size > 0 {
            buffer.add(length).write(0);
        }
        wanted
    }
}

/// Defines a function that takes its arguments one by one, and its twin that takes a list.
macro_rules! twins {
    ($($name:ident, $twin:ident($($first:ident: $type:ty),*) = $print:ident($($to:expr),*);)*) => {$(
        export!($name, $twin);

        pub unsafe extern "C" fn $name($($first: $type,)* format: *const c_char, arguments: ...) -> c_int {
            call!($name);
            $print($($to,)* format, arguments)
        }

        extern "C" fn $twin($($first: $type,)* format: *const c_char, arguments: VaList) -> c_int {
            call!($twin);
            $print($($to,)* format, arguments)
        }
    )*};
}

twins! {
    printf, vprintf() = to_stream(STDOUT);
    fprintf, vfprintf(stream: Stream) = to_stream(stream);
    sprintf, vsprintf(buffer: *mut u8) = to_buffer(buffer, usize::MAX);
    snprintf, vsnprintf(buffer: *mut u8, size: usize) = to_buffer(buffer, size);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eos_printf(format: *const c_char, arguments: ...) {
    call!(eos_printf);
    to_stream(STDOUT, format, arguments);
}

/// What `PRINT` expands to.
#[unsafe(no_mangle)]
unsafe extern "C" fn _eos_print(
    file: *const c_char,
    function: *const c_char,
    format: *const c_char,
    arguments: ...
) {
    call!(_eos_print);
    let mut text = Text::plain();
    // SAFETY: the macro passes literals.
    unsafe { text.prefix(bytes(file), bytes(function)) };
    print_into(&mut text, format, arguments);
}

extern "C" fn puts(line: *const c_char) -> c_int {
    call!(puts);
    // SAFETY: the program's promise, and the format fits it.
    unsafe { printf(c"%s\n".as_ptr(), line) }
}

extern "C" fn fputs(text: *const c_char, stream: Stream) -> c_int {
    call!(fputs);
    // SAFETY: the program's promise, and the format fits it.
    unsafe { fprintf(stream, c"%s".as_ptr(), text) }
}

extern "C" fn putchar(character: c_int) -> c_int {
    call!(putchar);
    put(character, STDOUT)
}

extern "C" fn fputc(character: c_int, stream: Stream) -> c_int {
    call!(fputc);
    put(character, stream)
}

fn put(character: c_int, stream: Stream) -> c_int {
    aim(&mut Text::plain(), stream).push(&[character as u8]);
    (character as u8).into()
}

extern "C" fn putc(character: c_int, stream: Stream) -> c_int {
    call!(putc);
    put(character, stream)
}

extern "C" fn fwrite(start: *const u8, size: usize, count: usize, stream: Stream) -> usize {
    call!(fwrite);
    if size == 0 || count == 0 {
        return 0;
    }
    checked!(eos_check::touch("buffer", start.addr(), size * count, false));
    // SAFETY: the program's promise.
    aim(&mut Text::plain(), stream).push(unsafe { slice::from_raw_parts(start, size * count) });
    count
}

extern "C" fn write(descriptor: c_int, start: *const u8, length: usize) -> isize {
    call!(write);
    match descriptor {
        1 | 2 => fwrite(start, 1, length, descriptor as Stream) as isize,
        _ => errno::fail(EBADF),
    }
}

/// As `<stdio.h>` defines the streams, each is its descriptor, but for `stdin`.
extern "C" fn fileno(stream: Stream) -> usize {
    stream % STDIN
}

/// Any mode is accepted, and changes nothing: output is never held back.
extern "C" fn setvbuf(_: Stream, _buffer: *mut u8, mode: c_int, _size: usize) -> c_int {
    if matches!(mode, 0..=2) { 0 } else { -1 }
}

extern "C" fn setbuf(_: Stream, _buffer: *mut u8) {}

extern "C" fn setlinebuf(_: Stream) {}

/// Output needs no flushing.
extern "C" fn fflush(_: Stream) -> c_int {
    0
}
