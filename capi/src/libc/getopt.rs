//! `getopt`. As glibc's does, it finds options after operands too, and moves the operands to the end.

use core::ffi::{CStr, c_char, c_int};
use core::ptr::null;
use core::slice;

use super::bytes;
use super::stdio::{STDERR, fprintf};

export!(getopt);

#[unsafe(export_name = "optarg")]
static mut ARGUMENT: *const c_char = null();
#[unsafe(export_name = "optind")]
static mut INDEX: usize = 1;
#[unsafe(export_name = "opterr")]
static mut COMPLAINS: c_int = 1;
#[unsafe(export_name = "optopt")]
static mut FAULTY_OPTION: c_int = b'?' as c_int;

/// How many letters have been taken from the word of options at `INDEX`.
static mut LETTERS_TAKEN: usize = 0;
/// How many operands have been passed over, and where they begin.
static mut OPERANDS: usize = 0;
static mut FIRST_OPERAND: usize = 0;

unsafe extern "C" fn getopt(
    count: usize,
    words: *mut *const c_char,
    known: *const c_char,
) -> c_int {
    call!(getopt);
    checked!(eos_check::walk::touch_everything());
    // SAFETY: the program's promise, which includes that one task at a time calls this.
    unsafe {
        let (words, known) = (slice::from_raw_parts_mut(words, count), bytes(known));
        let (stops_at_operand, known) =
            known.strip_prefix(b"+").map_or((false, known), |it| (true, it));
        INDEX = INDEX.min(count);
        // A program starts again by setting `optind` back.
        if INDEX == 0 || FIRST_OPERAND + OPERANDS > INDEX {
            (INDEX, LETTERS_TAKEN, OPERANDS) = (INDEX.max(1), 0, 0);
        }
        // Only now, since the program may have taken words for itself.
        gather_operands(words);
        ARGUMENT = null();
        while let Some(&word) = words.get(INDEX) {
            match bytes(word) {
                b"--" => {
                    take_word(words);
                    gather_operands(words);
                    break;
                }
                [b'-', _, ..] => return option(words, known),
                _ if stops_at_operand => break,
                _ => (INDEX, OPERANDS) = (INDEX + 1, OPERANDS + 1),
            }
        }
        (INDEX, OPERANDS) = (FIRST_OPERAND, 0);
        -1
    }
}

/// Moves the operands behind the words that have been taken since, to just before `INDEX`.
///
/// # Safety
/// As for `getopt`.
unsafe fn gather_operands(words: &mut [*const c_char]) {
    // SAFETY: the caller's promise.
    unsafe {
        if OPERANDS > 0 {
            words[FIRST_OPERAND..INDEX].rotate_left(OPERANDS);
        }
        FIRST_OPERAND = INDEX - OPERANDS;
    }
}

/// Moves past the word at `INDEX`.
///
/// # Safety
/// As for `getopt`.
unsafe fn take_word(words: &[*const c_char]) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe {
        (INDEX, LETTERS_TAKEN) = (INDEX + 1, 0);
        words[INDEX - 1]
    }
}

/// Takes the next letter of the word at `INDEX`, with its argument if it has one.
///
/// # Safety
/// As for `getopt`.
unsafe fn option(words: &[*const c_char], known: &[u8]) -> c_int {
    // SAFETY: the caller's promise, and the format fits its arguments.
    unsafe {
        let (program, is_quiet) = (words[0], known.starts_with(b":"));
        let letters = &bytes(words[INDEX])[1..];
        let (letter, rest) = letters[LETTERS_TAKEN.min(letters.len() - 1)..].split_at(1);
        let (letter, option) = (letter[0], c_int::from(letter[0]));
        let complain = |fault: &CStr, result: u8| {
            FAULTY_OPTION = option;
            if COMPLAINS != 0 && !is_quiet {
                fprintf(STDERR, c"%s: %s -- '%c'\n".as_ptr(), program, fault.as_ptr(), option);
            }
            c_int::from(result)
        };
        let found = known.iter().position(|&it| it == letter && it != b':');
        let colons = found.map(|at| known[at + 1..].iter().take_while(|&&it| it == b':').count());

        LETTERS_TAKEN += 1;
        if rest.is_empty() || colons > Some(0) {
            take_word(words);
        }
        match colons {
            None => return complain(c"invalid option", b'?'),
            Some(1..) if !rest.is_empty() => ARGUMENT = rest.as_ptr().cast(),
            Some(1) if INDEX < words.len() => ARGUMENT = take_word(words),
            Some(1) => {
                return complain(
                    c"option requires an argument",
                    if is_quiet { b':' } else { b'?' },
                );
            }
            Some(_) => {}
        }
        option
    }
}
