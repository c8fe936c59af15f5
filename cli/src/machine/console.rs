//! The guest's serial output: its text passed on, and the kernel's requests answered.
//!
//! The byte 0xFF begins a request, which is one line. Where the program's own text has that byte, the
//! kernel doubles it, so no text can pass for a request.
//!
//! | Request | Answer |
//! |---|---|
//! | `object A`, `part A`, `function A`, `line A` | the program's name for the address A, in its place |
//! | `quote A`, `quote-file LINE PATH` | a line that shows that line of source |
//! | `own-line A CALL` | words for the line of A if that is the program's, and else for its last call |
//! | `position A...` | the first of these places that is the program's. `=A` was interrupted, and A is in a call |
//! | `limit-advice` | how to lift the tick limit, if the user has not set it |
//! | `warning A B`, `warning-end` | none: the text between them is shown once for each pair of lines |
//! | `limit`, `suspect`, `holds N`, `left N N N`, `exit STATUS` | none: they make up the run's [`Ending`] |
//! | `stream 2`, `stream 1` | none: the text between them is for standard error |
//! | `next` | none: the run has passed, and that of the next seed begins |

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;
use std::{fs, mem};

use super::ending::{Ending, Warning};
use super::settings::Settings;
use crate::build::{self, Image};
use crate::explain::Names;

const ESCAPE: u8 = 0xFF;

/// Decodes one run's output.
pub struct Console<'a> {
    image: &'a Image,
    settings: &'a Settings,
    names: OnceCell<Option<Names>>,
    out: &'a mut dyn Write,
    /// Where errors and the lines of eOS go, if not to `out`.
    pub errors: Option<io::Stderr>,
    /// Whether the guest is sending those.
    is_error: bool,
    /// The request that is being read.
    request: Option<Vec<u8>>,
    /// The warning that is being read, and the pairs of lines that have had one.
    warning: Option<Warning>,
    warned: HashSet<[String; 2]>,
    /// Whether the output so far leaves no line unfinished.
    pub at_line_start: bool,
    /// The earlier runs of this boot.
    pub passed: Vec<Ending>,
    /// The run that is under way.
    pub ending: Ending,
}

impl<'a> Console<'a> {
    /// A console that writes to `out`.
    pub fn new(image: &'a Image, settings: &'a Settings, out: &'a mut dyn Write) -> Self {
        Self {
            image,
            settings,
            names: OnceCell::new(),
            out,
            errors: None,
            is_error: false,
            request: None,
            warning: None,
            warned: HashSet::new(),
            at_line_start: true,
            passed: Vec::new(),
            ending: Ending::default(),
        }
    }

    /// The image's names, which are read when first needed.
    fn names(&self) -> Option<&Names> {
        self.names.get_or_init(|| Names::load(&self.image.path()).ok()).as_ref()
    }

    /// Takes the next bytes from the serial port.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut text = Vec::new();
        for &byte in bytes {
            match (self.request.take(), byte) {
                (None, ESCAPE) => self.request = Some(Vec::new()),
                (None, _) | (Some(_), ESCAPE) => self.sink(&mut text).push(byte),
                (Some(request), b'\n') => {
                    self.part(&mut text, self.is_error)?;
                    let answer = self.answer(&String::from_utf8_lossy(&request));
                    self.sink(&mut text).extend(answer.bytes());
                    self.part(&mut text, true)?;
                }
                (Some(mut request), _) => {
                    request.push(byte);
                    self.request = Some(request);
                }
            }
        }
        self.write(&text, self.is_error)
    }

    /// Writes `text` now, if what follows may be for another stream.
    fn part(&mut self, text: &mut Vec<u8>, is_error: bool) -> io::Result<()> {
        if self.errors.is_some() { self.write(&mem::take(text), is_error) } else { Ok(()) }
    }

    /// Where the guest's text goes: to `text`, unless it is part of a warning.
    fn sink<'b>(&'b mut self, text: &'b mut Vec<u8>) -> &'b mut Vec<u8> {
        self.warning.as_mut().map_or(text, |warning| &mut warning.text)
    }

    /// Adds a line of the runner's own.
    pub fn say(&mut self, line: &str) -> io::Result<()> {
        let gap = if self.at_line_start { "" } else { "\n" };
        self.write(format!("{gap}eos: {line}\n").as_bytes(), true)
    }

    fn write(&mut self, text: &[u8], is_error: bool) -> io::Result<()> {
        let Some(&last) = text.last() else { return Ok(()) };
        self.at_line_start = last == b'\n';
        if let Some(errors) = self.errors.as_mut().filter(|_| is_error) {
            return errors.write_all(text);
        }
        self.out.write_all(text)?;
        self.out.flush()
    }

    fn answer(&mut self, request: &str) -> String {
        let (verb, operand) = request.split_once(' ').unwrap_or((request, ""));
        let numbers = Vec::from_iter(operand.split(' ').map_while(|it| it.parse::<i64>().ok()));
        let address = numbers.first().map_or(0, |&number| number as u32);
        let or_address = |name: Option<String>| name.unwrap_or_else(|| format!("{address:#010x}"));
        match verb {
            "object" => return or_address(self.names().and_then(|names| names.object(address))),
            "function" => {
                return or_address(self.names().and_then(|names| names.function(address)));
            }
            "part" => return or_address(self.names().and_then(|names| names.part(address))),
            "line" => return self.line(address),
            "quote" => {
                let at = self.names().and_then(|names| names.source_line(address));
                return at.and_then(|at| quote(&at.path, at.line)).unwrap_or_default();
            }
            "quote-file" => {
                let path =
                    self.image.source_root.join(operand.split_once(' ').unwrap_or_default().1);
                return quote(&path, address).unwrap_or_default();
            }
            "own-line" => {
                let call = operand.split_once(' ').map(|it| it.1).filter(|it| !it.is_empty());
                let own = self.names().and_then(|names| names.own_line(address));
                let words = own.map(|at| format!(" at {at}"));
                return words.or(call.map(|at| format!(" in or after {at}"))).unwrap_or_default();
            }
            "position" => return self.position(operand).unwrap_or_default(),
            "limit-advice" if self.settings.ticks.is_none() => {
                return "; to lift it use --ticks=0, or TICKS=0 with make".into();
            }
            "stream" => self.is_error = address == 2,
            "warning" => {
                let mut lines = [numbers.first(), numbers.last()]
                    .map(|address| self.line(address.map_or(0, |&it| it as u32)));
                lines.sort();
                self.warning = Some(Warning { lines, text: Vec::new() });
            }
            "warning-end" => {
                let is_new = |warning: &Warning| self.warned.insert(warning.lines.clone());
                if let Some(warning) = self.warning.take().filter(is_new) {
                    let text = String::from_utf8_lossy(&warning.text).into_owned();
                    self.ending.warnings.push(warning);
                    return text;
                }
            }
            "next" => {
                self.passed.push(Ending { exit_status: Some(0), ..mem::take(&mut self.ending) })
            }
            _ => self.ending.note(verb, &numbers),
        }
        String::new()
    }

    fn line(&self, address: u32) -> String {
        let line = self.names().and_then(|names| names.source_line(address));
        line.map_or_else(|| format!("{address:#010x}"), |line| line.to_string())
    }

    /// Words to follow "is running" or "is ready".
    fn position(&self, places: &str) -> Option<String> {
        let names = self.names()?;
        places.split(' ').find_map(|place| {
            let address = place.trim_start_matches('=').parse().ok()?;
            let at = names.own_line(address)?;
            let source = || quote(&at.path, at.line).unwrap_or_default();
            Some(match place.starts_with('=') && names.spins_blindly(address, &source()) {
                true => {
                    format!(" at {at}, in a loop that never looks again (is `volatile` missing?)")
                }
                false => format!(" at {at}"),
            })
        })
    }
}

fn quote(path: &Path, line: u32) -> Option<String> {
    let bytes = fs::read(path).ok()?;
    let (text, _) = build::decode(&bytes)?;
    let source = text.lines().nth(line.checked_sub(1)? as usize)?;
    Some(format!("eos: {line:>7} | {}\n", source.trim()))
}
