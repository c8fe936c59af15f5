//! Reading the console.

use eos_core::base::call::Call;
use eos_system::input::Reader;

/// Why [`read_line`] gives no line. Whatever it has taken is in here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoLine<'a> {
    /// The input has ended.
    End,
    /// The line is longer than the buffer. This is its start, and the next call goes on from there.
    TooLong(&'a [u8]),
    /// The line is not UTF-8.
    NotText(&'a [u8]),
}

/// Reads a line of what is typed or piped to `eos run`, or on a PC of what comes from COM1 or the
/// keyboard. Returns it without its `\n` or `\r\n`.
///
/// A task waits for the line, and others run. Main may read too, but a handler may not.
///
/// ```no_run
/// # // input: 30\n12
/// let (mut buffer, mut sum) = ([0; 80], 0);
/// while let Ok(line) = eos::read_line(&mut buffer) {
///     sum += line.trim().parse().unwrap_or(0);
/// }
/// eos::println!("{sum}");
/// ```
///
/// Given the lines `30` and `12`:
///
/// ```text
/// 42
/// ```
#[track_caller]
pub fn read_line(buffer: &mut [u8]) -> Result<&str, NoLine<'_>> {
    let mut reader = Reader::new(Call::from_rust(&"read_line"));
    let length = reader.line(buffer);
    let bytes = &buffer[..length];
    let line = match bytes.strip_suffix(b"\n") {
        Some(line) => line,
        None => match reader.peek() {
            None if bytes.is_empty() => return Err(NoLine::End),
            None => bytes,
            // The line has just filled the buffer.
            Some(_) if takes_line_end(&mut reader) => bytes,
            Some(_) => return Err(NoLine::TooLong(bytes)),
        },
    };
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    str::from_utf8(line).map_err(|_| NoLine::NotText(line))
}

/// Takes a `\n` or a `\r\n`, if that is what comes next.
fn takes_line_end(reader: &mut Reader) -> bool {
    let mut takes = |byte| reader.peek() == Some(byte) && reader.byte().is_some();
    let (has_return, has_end) = (takes(b'\r'), takes(b'\n'));
    if has_return && !has_end {
        reader.give_back(b'\r');
    }
    has_end
}

/// Reads one byte of the same input as [`read_line`], or none at its end.
#[track_caller]
pub fn read_byte() -> Option<u8> {
    Reader::new(Call::from_rust(&"read_byte")).byte()
}
