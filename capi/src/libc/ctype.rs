//! `<ctype.h>` in the C locale. That of `tinyrlibc` takes a `char`, and so cannot be given `EOF`.

use core::ffi::c_int;

export!(toascii, tolower, toupper);

/// Rust's own test leaves out the vertical tab.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

macro_rules! classes {
    ($($name:ident: $test:expr,)*) => {$(
        export!($name);
        extern "C" fn $name(character: c_int) -> c_int {
            u8::try_from(character).ok().filter($test).is_some().into()
        }
    )*};
}

classes! {
    isalnum: u8::is_ascii_alphanumeric,
    isalpha: u8::is_ascii_alphabetic,
    isascii: u8::is_ascii,
    isblank: |byte| matches!(byte, b' ' | b'\t'),
    iscntrl: u8::is_ascii_control,
    isdigit: u8::is_ascii_digit,
    isgraph: u8::is_ascii_graphic,
    islower: u8::is_ascii_lowercase,
    isprint: |byte| matches!(byte, b' '..=b'~'),
    ispunct: u8::is_ascii_punctuation,
    isspace: |&byte| is_space(byte),
    isupper: u8::is_ascii_uppercase,
    isxdigit: u8::is_ascii_hexdigit,
}

extern "C" fn tolower(character: c_int) -> c_int {
    u8::try_from(character).map_or(character, |byte| byte.to_ascii_lowercase().into())
}

extern "C" fn toupper(character: c_int) -> c_int {
    u8::try_from(character).map_or(character, |byte| byte.to_ascii_uppercase().into())
}

extern "C" fn toascii(character: c_int) -> c_int {
    character & 0x7F
}
