//! The guest's serial output: its text passed on, and the kernel's requests answered.
//!
//! The byte 0xFF begins a request, which is one line. Where the program's own text has that byte, the
//! kernel doubles it, so no text can pass for a request.
//!
//! | Request | Answer |
//! |---|---|
//! | `object A`, `function A`, `line A` | the program's name for the address A, in its place |
//! | `quote A`, `quote-file LINE PATH` | a line that shows that line of source |
//! | `limit` | none: the tick limit was reached |
//! | `exit STATUS` | none: the run ends with this status |

use std::cell::OnceCell;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::build::{self, Image};
use crate::explain::{Names, SourceLine};

const ESCAPE: u8 = 0xFF;

/// Decodes one run's output.
pub struct Console<'a> {
    image: &'a Image,
    names: OnceCell<Option<Names>>,
    out: &'a mut dyn Write,
    /// The request that is being read.
    request: Option<Vec<u8>>,
    /// Whether the output so far leaves no line unfinished.
    pub at_line_start: bool,
    /// Whether the kernel has reached its tick limit.
    pub reached_limit: bool,
    /// The status that the kernel has ended with.
    pub exit_status: Option<u8>,
}

impl<'a> Console<'a> {
    /// A console that writes to `out`.
    pub fn new(image: &'a Image, out: &'a mut dyn Write) -> Self {
        let (names, request, exit_status) = (OnceCell::new(), None, None);
        Self { image, names, out, request, at_line_start: true, reached_limit: false, exit_status }
    }

    /// The image's names, which are read when first needed.
    pub fn names(&self) -> Option<&Names> {
        self.names.get_or_init(|| Names::load(&self.image.path()).ok()).as_ref()
    }

    /// Takes the next bytes from the serial port.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut text = Vec::new();
        for &byte in bytes {
            match (self.request.take(), byte) {
                (None, ESCAPE) => self.request = Some(Vec::new()),
                (None, _) | (Some(_), ESCAPE) => text.push(byte),
                (Some(request), b'\n') => {
                    text.extend(self.answer(&String::from_utf8_lossy(&request)).bytes());
                }
                (Some(mut request), _) => {
                    request.push(byte);
                    self.request = Some(request);
                }
            }
        }
        self.write(&text)
    }

    /// Adds a line of the runner's own.
    pub fn say(&mut self, line: &str) -> io::Result<()> {
        let gap = if self.at_line_start { "" } else { "\n" };
        self.write(format!("{gap}eos: {line}\n").as_bytes())
    }

    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        let Some(&last) = text.last() else { return Ok(()) };
        self.at_line_start = last == b'\n';
        self.out.write_all(text)?;
        self.out.flush()
    }

    fn answer(&mut self, request: &str) -> String {
        let (verb, operand) = request.split_once(' ').unwrap_or((request, ""));
        let address: u32 = operand.parse().unwrap_or(0);
        let source_line = || self.names()?.source_line(address);
        let name = match verb {
            "object" => self.names().and_then(|names| names.object(address)),
            "function" => self.names().and_then(|names| names.function(address)),
            "line" => source_line().and_then(|SourceLine { path, line }| {
                Some(format!("{}:{line}", path.file_name()?.display()))
            }),
            "quote" => {
                Some(source_line().and_then(|at| quote(&at.path, at.line)).unwrap_or_default())
            }
            "quote-file" => {
                let (line, path) = operand.split_once(' ').unwrap_or_default();
                let path = self.image.source_root.join(path);
                Some(line.parse().ok().and_then(|line| quote(&path, line)).unwrap_or_default())
            }
            _ => {
                self.reached_limit |= verb == "limit";
                if let ("exit", Ok(status)) = (verb, operand.parse::<i32>()) {
                    // A process has only eight bits for it, and 256 must not become success.
                    self.exit_status = Some((status as u8).max((status != 0).into()));
                }
                Some(String::new())
            }
        };
        name.unwrap_or_else(|| format!("{address:#010x}"))
    }
}

fn quote(path: &Path, line: u32) -> Option<String> {
    let bytes = fs::read(path).ok()?;
    let (text, _) = build::decode(&bytes)?;
    let source = text.lines().nth(line.checked_sub(1)? as usize)?;
    Some(format!("eos: {line:>7} | {}\n", source.trim()))
}
