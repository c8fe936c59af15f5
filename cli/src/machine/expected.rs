//! The output that a program is to give, and how a run's differs from that.

use std::fs;
use std::path::PathBuf;

use crate::encoding;

/// A longer line is shown only around its first difference.
const SHOWN: usize = 100;

/// A file of expected output.
pub struct Expected {
    /// As the user has named it.
    pub path: PathBuf,
    bytes: Vec<u8>,
}

impl Expected {
    /// Reads it.
    pub fn read(path: PathBuf) -> Result<Self, String> {
        let bytes = fs::read(&path).map_err(|error| format!("cannot read it: {error}"))?;
        Ok(Self { path, bytes })
    }

    /// So many bytes of a run's output are enough to tell.
    pub fn room(&self) -> usize {
        8 * self.bytes.len() + (1 << 20)
    }

    /// Says how `printed` differs, if it does. Unless that `is_whole`, it may end too soon.
    pub fn compare(&self, printed: &[u8], has_main: bool, is_whole: bool) -> Option<String> {
        let mut printed = lines(printed, has_main);
        if !is_whole {
            printed.pop();
        }
        let first_difference = |expected: &[(usize, &[u8])]| {
            let count = if is_whole { printed.len().max(expected.len()) } else { printed.len() };
            (0..count).find(|&at| printed.get(at).map(|it| it.1) != expected.get(at).map(|it| it.1))
        };
        // A program may print any bytes. But what it has from its source is UTF-8, however an editor saves files.
        first_difference(&lines(&self.bytes, has_main))?;
        let text = encoding::decode(&self.bytes).map(|(text, _)| text);
        let expected = lines(text.as_ref().map_or(&self.bytes, |it| it.as_bytes()), has_main);
        let at = first_difference(&expected)?;

        let number =
            expected.get(at).map_or_else(|| expected.last().map_or(1, |it| it.0 + 1), |it| it.0);
        let both = [&expected, &printed]
            .map(|lines| lines.get(at).map(|it| String::from_utf8_lossy(it.1)));
        let [one, other] = both.each_ref().map(|line| line.as_deref().unwrap_or_default().chars());
        let skipped =
            one.zip(other).take_while(|(one, other)| one == other).count() / SHOWN * SHOWN;
        let [expected, printed] = both
            .map(|line| line.map_or("the end of the output".into(), |it| excerpt(&it, skipped)));
        let path = self.path.to_string_lossy().replace(char::is_control, "\u{FFFD}");
        Some(format!(
            "eos: error: wrong output: it differs from {path} at line {number}\n\
             eos:   expected: {expected}\neos:   printed:  {printed}\n"
        ))
    }
}

/// A part of a line in quotes, in which blanks and control characters show.
fn excerpt(line: &str, skipped: usize) -> String {
    let dots = |are_needed| if are_needed { "..." } else { "" };
    let part = String::from_iter(line.chars().skip(skipped).take(SHOWN));
    format!("{}{part:?}{}", dots(skipped > 0), dots(line.chars().count() > skipped + SHOWN))
}

/// What the program itself has printed, of this text.
pub fn own_part(text: &[u8], has_main: bool) -> Vec<u8> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines.filter(|line| has_main || !is_kernels(line.trim_ascii_end())).flatten().copied().collect()
}

fn is_kernels(line: &[u8]) -> bool {
    line.starts_with(b"eos: ") || line.starts_with(b"-- tick ") && line.ends_with(b" --")
}

/// The lines that count, with their numbers. Without a `main`, the kernel's own are among them.
fn lines(text: &[u8], has_main: bool) -> Vec<(usize, &[u8])> {
    fn without<'a>(line: &'a [u8], end: &[u8]) -> &'a [u8] {
        line.strip_suffix(end).unwrap_or(line)
    }

    let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
    let lines =
        text.split_inclusive(|&byte| byte == b'\n').map(|it| without(without(it, b"\n"), b"\r"));
    let lines = lines.flat_map(|line| line.split(|&byte| byte == b'\r'));
    (1..).zip(lines).filter(|(_, line)| has_main || !is_kernels(line)).collect()
}
