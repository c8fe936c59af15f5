//! Input. Only `stdin` has any.

use core::ffi::{VaList, c_int};
use core::ptr::null_mut;
use core::slice;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use eos_core::base::call::Call;
use eos_system::input::Reader;

use super::errno::{self, EBADF};
use super::heap;
use super::parse::Source;
use super::scanf::{EOF, scan};
use super::stdio::{STDIN, Stream};

export!(fgetc, fgets, fread, getc, getchar, getdelim, getline, read, ungetc);
export!(fscanf, scanf, vfscanf, vscanf);
export!(clearerr, feof, ferror);

/// Whether a call has run into the end.
static SAW_END: AtomicBool = AtomicBool::new(false);

impl Source for Reader {
    fn peek(&mut self) -> Option<u8> {
        let byte = Reader::peek(self);
        SAW_END.store(byte.is_none(), Relaxed);
        byte
    }

    fn advance(&mut self) {
        Reader::advance(self);
    }
}

fn reader(stream: Stream, call: Call) -> Option<Reader> {
    if stream != STDIN {
        errno::set(EBADF);
    }
    (stream == STDIN).then(|| Reader::new(call))
}

fn next(stream: Stream, call: Call) -> c_int {
    reader(stream, call).and_then(|mut reader| reader.take(Some)).map_or(EOF, c_int::from)
}

extern "C" fn getchar() -> c_int {
    next(STDIN, call!(getchar))
}

extern "C" fn getc(stream: Stream) -> c_int {
    next(stream, call!(getc))
}

extern "C" fn fgetc(stream: Stream) -> c_int {
    next(stream, call!(fgetc))
}

extern "C" fn ungetc(character: c_int, stream: Stream) -> c_int {
    let Some(mut reader) = reader(stream, call!(ungetc)) else { return EOF };
    if character == EOF || !reader.give_back(character as u8) {
        return EOF;
    }
    SAW_END.store(false, Relaxed);
    (character as u8).into()
}

/// Takes a line, or as much of it as fits in `size` bytes. Returns what it has written.
fn line<'a>(reader: &mut Reader, buffer: *mut u8, size: usize) -> &'a [u8] {
    if size == 0 {
        return &[];
    }
    // SAFETY: the program's promise.
    let buffer = unsafe { slice::from_raw_parts_mut(buffer, size) };
    let length = reader.line(buffer);
    &buffer[..length]
}

extern "C" fn fgets(buffer: *mut u8, size: c_int, stream: Stream) -> *mut u8 {
    let (Some(mut reader), 1..) = (reader(stream, call!(fgets)), size) else { return null_mut() };
    checked!(eos_check::touch("buffer", buffer.addr(), size as usize, true););
    let room = size as usize - 1;
    let text = line(&mut reader, buffer, room);
    SAW_END.store(text.len() < room && !text.ends_with(b"\n"), Relaxed);
    if text.is_empty() && room > 0 {
        return null_mut();
    }
    // SAFETY: the program's promise.
    unsafe { buffer.add(text.len()).write(0) };
    buffer
}

/// Gives a line at most, as a terminal does.
extern "C" fn read(descriptor: c_int, buffer: *mut u8, size: usize) -> isize {
    if descriptor != 0 {
        return errno::fail(EBADF);
    }
    let mut reader = Reader::new(call!(read));
    checked!(eos_check::touch("buffer", buffer.addr(), size, true););
    line(&mut reader, buffer, size).len() as isize
}

extern "C" fn fread(buffer: *mut u8, size: usize, count: usize, stream: Stream) -> usize {
    let Some(mut reader) = reader(stream, call!(fread)) else { return 0 };
    checked!(eos_check::touch("buffer", buffer.addr(), size * count, true););
    let mut length = 0;
    while length < size * count
        && let Some(byte) = reader.take(Some)
    {
        // SAFETY: the program's promise.
        unsafe { buffer.add(length).write(byte) };
        length += 1;
    }
    length.checked_div(size).unwrap_or(0)
}

/// Takes bytes up to `last` into a buffer from the heap, which grows as needed.
fn until(last: u8, buffer: &mut *mut u8, size: &mut usize, reader: Option<Reader>) -> isize {
    let Some(mut reader) = reader else { return -1 };
    let mut length = 0;
    while let Some(byte) = Source::peek(&mut reader) {
        if buffer.is_null() || *size < length + 2 {
            let wanted = (2 * length).max(120);
            let larger = heap::for_program(*buffer, wanted);
            if larger.is_null() {
                return -1;
            }
            (*buffer, *size) = (larger, wanted);
        }
        reader.advance();
        // SAFETY: there is room for both.
        unsafe { buffer.add(length).cast::<[u8; 2]>().write([byte, 0]) };
        length += 1;
        if byte == last {
            break;
        }
    }
    if length == 0 { -1 } else { length as isize }
}

extern "C" fn getline(buffer: &mut *mut u8, size: &mut usize, stream: Stream) -> isize {
    until(b'\n', buffer, size, reader(stream, call!(getline)))
}

extern "C" fn getdelim(
    buffer: &mut *mut u8,
    size: &mut usize,
    last: c_int,
    stream: Stream,
) -> isize {
    until(last as u8, buffer, size, reader(stream, call!(getdelim)))
}

fn scan_stream(stream: Stream, format: *const u8, arguments: VaList, call: Call) -> c_int {
    reader(stream, call).map_or(EOF, |mut reader| scan(&mut reader, format, arguments))
}

unsafe extern "C" fn scanf(format: *const u8, arguments: ...) -> c_int {
    scan_stream(STDIN, format, arguments, call!(scanf))
}

unsafe extern "C" fn fscanf(stream: Stream, format: *const u8, arguments: ...) -> c_int {
    scan_stream(stream, format, arguments, call!(fscanf))
}

extern "C" fn vscanf(format: *const u8, arguments: VaList) -> c_int {
    scan_stream(STDIN, format, arguments, call!(vscanf))
}

extern "C" fn vfscanf(stream: Stream, format: *const u8, arguments: VaList) -> c_int {
    scan_stream(stream, format, arguments, call!(vfscanf))
}

extern "C" fn feof(stream: Stream) -> c_int {
    call!(feof);
    checked!(eos_check::walk::touch_everything());
    (stream == STDIN && SAW_END.load(Relaxed)).into()
}

/// The console has no errors. Under the runner, one on the host ends the run.
extern "C" fn ferror(_: Stream) -> c_int {
    0
}

extern "C" fn clearerr(stream: Stream) {
    call!(clearerr);
    checked!(eos_check::walk::touch_everything());
    SAW_END.fetch_and(stream != STDIN, Relaxed);
}
