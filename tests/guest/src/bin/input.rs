//! Lines come without their ends, and one that does not fit comes in parts.
// input: one\n\n12345678\n123456789\n1234567é\n12345678\r\n12345678\rz\nxlast

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{NoLine, Priority, Task, println, read_byte, read_line};

static READER: Task<4096> = Task::new();

eos::main!(|| _ = READER.spawn(Priority::new(10), reader));

fn reader() {
    let buffer = &mut [0; 8];
    for line in ["one", "", "12345678"] {
        assert_eq!(read_line(buffer), Ok(line));
    }
    assert_eq!(read_line(buffer), Err(NoLine::TooLong(b"12345678")));
    assert_eq!(read_line(buffer), Ok("9"));
    assert_eq!(read_line(buffer), Err(NoLine::TooLong(b"1234567\xC3")));
    assert_eq!(read_line(buffer), Err(NoLine::NotText(b"\xA9")));
    assert_eq!(read_line(buffer), Ok("12345678"));
    assert_eq!(read_line(buffer), Err(NoLine::TooLong(b"12345678")));
    assert_eq!(read_line(buffer), Ok("\rz"));
    assert_eq!(read_byte(), Some(b'x'));
    assert_eq!(read_line(buffer), Ok("last"));
    assert_eq!((read_line(buffer), read_byte()), (Err(NoLine::End), None));
    println!("passed");
}
