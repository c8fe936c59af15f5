//! Compares the engine with the host's `snprintf`, which must be glibc's.

#![feature(c_variadic)]

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use std::ffi::{CString, c_char, c_int};
use std::ptr::null;

unsafe extern "C" {
    fn snprintf(buffer: *mut u8, size: usize, format: *const c_char, ...) -> c_int;
}

unsafe extern "C" fn collect(bytes: &mut Vec<u8>, format: *const c_char, arguments: ...) -> c_int {
    // SAFETY: the caller passes a C string and the arguments it asks for.
    unsafe { eos_printf::format(format, arguments, &mut |piece| bytes.extend(piece)) }
}

/// The engine's result and its output, with other bytes than printable ASCII escaped.
macro_rules! ours {
    ($format:expr $(, $argument:expr)*) => {{
        let (format, mut bytes) = (CString::new($format).unwrap(), Vec::new());
        // SAFETY: each test passes the arguments that its format asks for.
        let result = unsafe { collect(&mut bytes, format.as_ptr() $(, $argument)*) };
        (result, bytes.escape_ascii().to_string())
    }};
}

macro_rules! assert_as_glibc {
    ($format:expr $(, $argument:expr)*) => {{
        let (format, mut bytes) = (CString::new($format).unwrap(), [0; 4096]);
        // SAFETY: the size is the buffer's, and each test passes what its format asks for.
        let result = unsafe {
            snprintf(bytes.as_mut_ptr(), bytes.len(), format.as_ptr() $(, $argument)*)
        };
        let expected = (result, bytes[..result as usize].escape_ascii().to_string());
        assert_eq!(ours!($format $(, $argument)*), expected, "{format:?}");
    }};
}

#[test]
fn integers_at_their_edges() {
    assert_as_glibc!("%d %i %u", i32::MIN, i32::MAX, -1);
    assert_as_glibc!("%lld %#llo %jX", i64::MIN, u64::MAX, u64::MAX);
    assert_as_glibc!("%hhd %hhu %hd %hx", 200, -1, 40_000, -1);
    assert_as_glibc!("[%.0d] [%+.d] [%#.0o] [%#o] [%#x]", 0, 0, 0, 0, 0);
    assert_as_glibc!("[%08.3d] [%#08x] [%-08d] [%'d]", -5, 255, 5, 1_000_000);
}

#[test]
fn text_is_bytes() {
    let cp949 = c"\xc7\xd1\xb1\xdb".as_ptr();
    assert_as_glibc!("");
    assert_as_glibc!("100%% [%5%]");
    assert_as_glibc!(b"\xb0\xa1 [%6s] [%.3s] [%c%c]", cp949, cp949, 0xc7, 0);
}

#[test]
fn precision_ends_an_unterminated_string() {
    let letters = [b'a', b'b', b'c'];
    assert_as_glibc!("%.2s %.*s", letters.as_ptr(), 3, letters.as_ptr());
    assert_as_glibc!("[%.0s]", std::ptr::dangling::<u8>());
}

#[test]
fn null_pointers() {
    for format in ["%s", "%.5s", "%.6s", "%9s", "%p", "%+09.2p"] {
        assert_as_glibc!(format, null::<u8>());
    }
}

#[test]
fn floats_at_their_edges() {
    let most_digits = f64::from_bits((1 << 53) - 1);
    let extremes = [0.0, 5e-324, most_digits, 1e308, f64::MAX];
    let ties = [0.5, 1.5, 2.5, 0.125, 9.5, 999_999.5];
    let notation_changes = [1e-4, 9.999_999e-5, 1e-5, 100_000.0, 1e6, 1e100];
    let specials = [f64::INFINITY, f64::NAN];
    for value in [&extremes[..], &ties, &notation_changes, &specials].concat() {
        for options in ["", ".0", ".2", "#.0", "+020", ".40", ".1100"] {
            for conversion in "fFeEgG".chars() {
                let format = format!("%{options}{conversion}");
                assert_as_glibc!(&*format, value);
                assert_as_glibc!(&*format, -value);
            }
        }
    }
}

/// glibc prints `1.e+06`, although C says that `#` keeps the zeros.
#[test]
fn alternate_g_keeps_zeros_when_rounding_changes_the_notation() {
    assert_eq!(ours!("%#g", 999_999.5).1, "1.00000e+06");
}

#[test]
fn unsupported_conversions_are_printed_as_written() {
    let (mut count, wide) = (-1, [0x41, 0]);
    assert_as_glibc!("%y and %d", 7);
    assert_eq!(ours!("%.2a %.1f", 1.0, 2.0).1, "%.2a 2.0");
    assert_eq!(ours!("%lc %ls %d", 65, wide.as_ptr(), 7).1, "%lc %ls 7");
    assert_eq!(ours!("%n %d", &raw mut count, 7).1, "%n 7");
    assert_eq!(count, -1);
}

#[test]
fn unfinished_and_oversized_conversions_fail() {
    for format in ["a%", "a%-5l", "a%2147483648d", "a%.2147483648d"] {
        assert_eq!(ours!(format, 1), (-1, "a".into()), "{format}");
    }
    assert_eq!(ours!("a%*d", i32::MAX, 1), (-1, "a".into()));
    assert_eq!(ours!("a%*d", i32::MIN, 1), (-1, "a".into()));
    assert_eq!(ours!("a%.*f", i32::MAX, 1.0), (-1, "a".into()));
}

/// A conversion up to its length modifier.
fn options() -> impl Strategy<Value = String> {
    let flags = prop::collection::vec(select(&["-", "+", " ", "0", "#"][..]), 0..4);
    let number = || prop::option::of(0..30_u8).prop_map(|n| n.map(|n| n.to_string()));
    (flags, number(), number()).prop_map(|(flags, width, precision)| {
        let precision = precision.map_or(String::new(), |digits| format!(".{digits}"));
        format!("%{}{}{precision}", flags.concat(), width.unwrap_or_default())
    })
}

/// Any bit pattern, and short binary fractions, which often round on a tie.
fn float() -> impl Strategy<Value = f64> {
    prop_oneof![
        any::<u64>().prop_map(f64::from_bits),
        (-99_999..99_999_i32, 0..20_u32)
            .prop_map(|(n, shift)| f64::from(n) / f64::from(1 << shift)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_integers(
        options in options(),
        length in select(&["hh", "h", "", "l", "ll", "z", "t", "j", "L"][..]),
        conversion in select(&['d', 'i', 'u', 'o', 'x', 'X'][..]),
        value in (any::<i64>(), 0..64_u32).prop_map(|(bits, shift)| bits >> shift),
    ) {
        let format = format!("{options}{length}{conversion}");
        match length {
            "hh" | "h" | "" => assert_as_glibc!(&*format, value as c_int),
            "l" | "z" | "t" => assert_as_glibc!(&*format, value as isize),
            _ => assert_as_glibc!(&*format, value),
        }
    }

    #[test]
    fn random_floats(
        options in options(),
        conversion in select(&["f", "F", "e", "E", "g", "G", "lf"][..]),
        value in float(),
    ) {
        let format = format!("{options}{conversion}");
        let (_, text) = ours!(&*format, value);
        // Leaves out the powers of ten where glibc may drop the zeros of `%#g`.
        let carried = text.to_lowercase().replace('0', "").contains("1.e+");
        prop_assume!(!(carried && format.contains('#') && format.ends_with(['g', 'G'])));
        assert_as_glibc!(&*format, value);
    }

    #[test]
    fn random_text_and_pointers(options in options(), text: CString, byte: u8, address: usize) {
        let format = format!("{options}s|{options}c|{options}p");
        assert_as_glibc!(&*format, text.as_ptr(), c_int::from(byte), address);
    }

    #[test]
    fn random_stars(width in -20..20_i32, precision in -3..20_i32, value in float()) {
        assert_as_glibc!("%0*.*d|", width, precision, value as c_int);
        assert_as_glibc!("%0*.*g|", width, precision, value);
        assert_as_glibc!("%*.*s|", width, precision, c"some text".as_ptr());
    }
}
