//! Reading a source file, however an editor has saved it.

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ReadAs {
    Utf8,
    Utf16,
    /// Nothing in a file says that it has this encoding, so the user is told.
    Guessed(&'static str),
}

/// A file's text without its byte-order mark, or `None` if it is not text.
pub fn decode(bytes: &[u8]) -> Option<(Cow<'_, str>, ReadAs)> {
    let (text, read_as) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) if encoding == UTF_8 => decode_narrow(&bytes[mark..]),
        (Some((encoding, mark)), _) => (strictly(encoding, &bytes[mark..])?, ReadAs::Utf16),
        // C begins with an ASCII character.
        (None, [_, 0, ..]) => (strictly(UTF_16LE, bytes)?, ReadAs::Utf16),
        (None, [0, ..]) => (strictly(UTF_16BE, bytes)?, ReadAs::Utf16),
        (None, _) => decode_narrow(bytes),
    };
    (!text.contains('\0')).then_some((text, read_as))
}

/// The lines of a source file, or none if it cannot be read.
pub fn read_lines(path: &Path) -> Vec<String> {
    let bytes = if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() };
    decode(&bytes).map_or(Vec::new(), |(text, _)| text.lines().map(String::from).collect())
}

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

fn decode_narrow(bytes: &[u8]) -> (Cow<'_, str>, ReadAs) {
    if let Some(text) = strictly(UTF_8, bytes) {
        return (text, ReadAs::Utf8);
    }
    if let Some(text) = korean(bytes) {
        return (text, ReadAs::Guessed("CP949"));
    }
    // Line by line, since a file that several editors have saved may have lines of each.
    let (mut text, mut name) = (String::new(), "Windows-1252");
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        let is_korean = |_: &_| name = "CP949 where it is Korean";
        let known = strictly(UTF_8, line).or_else(|| korean(line).inspect(is_korean));
        text += &known.unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(line).0);
    }
    (text.into(), ReadAs::Guessed(name))
}

/// The text, if it is CP949. Much Windows-1252 is valid CP949 too, but then it gives only rare
/// syllables whose second byte is a letter (`°C`), and hanja within a word (`Größe`).
fn korean(bytes: &[u8]) -> Option<Cow<'_, str>> {
    const FIRST_OF_HANJA: u8 = 0xCA;
    // The web's EUC-KR is CP949.
    let text = strictly(EUC_KR, bytes)?;
    let is_letter = |index| bytes.get(index).is_some_and(u8::is_ascii_alphabetic);
    let mut at = 0;
    while let Some(&[first, second]) = bytes.get(at..at + 2) {
        let in_a_word = is_letter(at.wrapping_sub(1)) || is_letter(at + 2);
        if !first.is_ascii() && !second.is_ascii() && (first < FIRST_OF_HANJA || !in_a_word) {
            return Some(text);
        }
        at += if first.is_ascii() { 1 } else { 2 };
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn western_and_korean_text_are_told_apart() {
        let western = ["café", "Größe", "süß", "don’t", "20 °C", "5 µs", "Ärger", "“so”"];
        let korean = ["한글", "task를", "%d개", "a와b", "똠방각하", "漢字", "→"];
        for (encoding, texts) in [(WINDOWS_1252, &western[..]), (EUC_KR, &korean[..])] {
            for text in texts.iter().map(|text| format!("puts(\"{text}\");\n")) {
                assert_eq!(decode(&encoding.encode(&text).0).unwrap().0, text);
            }
        }
    }

    #[test]
    fn lines_of_several_encodings_are_each_read_rightly() {
        let bytes = ["한글\n".as_bytes(), b"\xC7\xD1\xB1\xDB\n", b"caf\xE9\n"].concat();
        assert_eq!(decode(&bytes).unwrap().0, "한글\n한글\ncafé\n");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        let (object, utf32, cut) = (b"\x7FELF\x01\0", b"\xFF\xFE\0\0a\0\0\0", b"\xFF\xFEa\0b");
        for bytes in [&object[..], utf32, cut] {
            assert_eq!(decode(bytes), None);
        }
    }
}
