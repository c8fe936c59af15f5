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
//! | `race IS_ERROR VARIABLE A B`, `race-end` | none: the text between them is shown once for each mistake |
//! | `limit`, `suspect`, `failure`, `aim A`, `classes N`, `left N...`, `ran N...`, `last-line N...`, `turns N...`, `walk WORDS N`, `exit STATUS` | none: they make up the run's [`Ending`] |
//! | `stream 2`, `stream 1` | none: the text between them is for standard error |
//! | `next STATUS` | none: the run has ended, and that of the next seed begins |

use std::cell::OnceCell;
use std::io::{self, Write};
use std::path::Path;
use std::{fs, mem};

use super::ending::{Ending, Race, Report};
use super::seed::Hang;
use super::settings::Settings;
use crate::build::{self, Image};
use crate::explain::{Names, SourceLine};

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
    /// The race that is being read.
    race: Option<Race>,
    /// Whether the output so far leaves no line unfinished.
    pub at_line_start: bool,
    /// What the run has printed to standard output, if that is to be compared.
    printed: Vec<u8>,
    /// How many runs of this boot have ended, and those of them that nobody has taken yet.
    pub runs: usize,
    pub earlier: Vec<Ending>,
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
            race: None,
            at_line_start: true,
            printed: Vec::new(),
            runs: 0,
            earlier: Vec::new(),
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
                (None, _) | (Some(_), ESCAPE) => {
                    self.put(&mut text, &[byte]);
                    let has_room = self
                        .settings
                        .expect
                        .as_ref()
                        .is_some_and(|it| self.printed.len() < it.room());
                    self.printed.extend(
                        (has_room && !self.is_error && self.race.is_none()).then_some(byte),
                    );
                }
                (Some(request), b'\n') => {
                    self.part(&mut text, self.is_error)?;
                    let answer = self.answer(&String::from_utf8_lossy(&request));
                    self.put(&mut text, answer.as_bytes());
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

    /// Adds the guest's `bytes` to `text`, unless they are part of a race's.
    fn put(&mut self, text: &mut Vec<u8>, bytes: &[u8]) {
        /// A failure's hook may print without end.
        const MOST: usize = 1 << 20;

        self.race.as_mut().map_or(text, |race| &mut race.report.text).extend(bytes);
        self.ending
            .report
            .iter_mut()
            .filter(|it| it.text.len() < MOST)
            .for_each(|it| it.text.extend(bytes));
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
                return at.map(|at| self.quote(at)).unwrap_or_default();
            }
            "quote-file" => {
                let path =
                    self.image.source_root.join(operand.split_once(' ').unwrap_or_default().1);
                return self.quote(SourceLine { path, line: address });
            }
            "own-line" => {
                let call = operand.split_once(' ').map(|it| it.1).filter(|it| !it.is_empty());
                let own = self.names().and_then(|names| names.own_line(address));
                let words = own.map(|at| format!(" at {at}"));
                return words.or(call.map(|at| format!(" in or after {at}"))).unwrap_or_default();
            }
            "position" => return self.position(operand).unwrap_or_default(),
            "limit-advice" if self.settings.ticks.is_none() && self.hang().is_none() => {
                return "; to lift it use --ticks=0, or TICKS=0 with make".into();
            }
            "stream" => self.is_error = address == 2,
            "race" if numbers.len() == 4 => {
                let mut lines = [2, 3].map(|index| self.line(numbers[index] as u32));
                lines.sort();
                let variable = self.names().and_then(|names| names.part(numbers[1] as u32));
                let variable = variable.map(|name| without_indices(&name));
                self.race = Some(Race {
                    is_error: address != 0,
                    variable,
                    lines,
                    report: Report::default(),
                });
            }
            "race-end" => {
                let is_new = |race: &Race| !self.ending.races.iter().any(|it| it.covers(race));
                if let Some(race) = self.race.take().filter(is_new) {
                    let text = String::from_utf8_lossy(&race.report.text).into_owned();
                    self.ending.races.push(race);
                    // Its text begins by ending any line that the program has left open.
                    let gap = if text.starts_with('\n') { "\n" } else { "" };
                    return if self.settings.hides_races { gap.into() } else { text };
                }
            }
            "left" => {
                self.ending.note(verb, &numbers);
                let sees_all = self.image.is_instrumented();
                self.ending.is_hang =
                    self.hang().is_some_and(|it| it.is_shown_by(&self.ending, sees_all));
                if self.ending.is_hang {
                    return "eos: error: hang: tasks are left that come to their end with another seed\n".into();
                }
            }
            "walk" => {
                let (words, number) = operand.rsplit_once(' ').unwrap_or_default();
                self.ending.facts.push((words.into(), number.parse().unwrap_or(0)));
            }
            "next" | "exit" => {
                self.ending.note(verb, &numbers);
                let difference = self.compare_output();
                if verb == "next" {
                    self.runs += 1;
                    self.earlier.push(mem::take(&mut self.ending));
                }
                return difference.unwrap_or_default();
            }
            _ => self.ending.note(verb, &numbers),
        }
        String::new()
    }

    /// The run has ended. Returns words for how its output is wrong, if it has not failed otherwise.
    fn compare_output(&mut self) -> Option<String> {
        let (printed, expected) = (mem::take(&mut self.printed), self.settings.expect.as_ref()?);
        // How far a seed gets before its limit is no fault of the program's.
        let is_whole = !self.ending.reached_limit || self.settings.seed.is_none();
        let has_failed = self.ending.exit_status != Some(0) || self.ending.is_hang;
        let difference =
            expected.compare(&printed, self.image.has_main, is_whole).filter(|_| !has_failed)?;
        let gap = if printed.last().is_none_or(|&it| it == b'\n') { "" } else { "\n" };
        Some(format!("{gap}{}", self.ending.difference.insert(difference)))
    }

    /// The line that shows a place, which belongs to what is being told.
    fn quote(&mut self, place: SourceLine) -> String {
        let report = self.race.as_mut().map(|it| &mut it.report).or(self.ending.report.as_mut());
        let line = quote(&place.path, place.line).unwrap_or_default();
        report.map_or(&mut self.ending.places, |it| &mut it.places).push(place);
        line
    }

    fn hang(&self) -> Option<Hang> {
        self.settings.seed.as_ref()?.hang
    }

    fn line(&self, address: u32) -> String {
        let line = self.names().and_then(|names| names.source_line(address));
        line.map_or_else(|| format!("{address:#010x}"), |line| line.to_string())
    }

    /// Words to follow "is running" or "is ready".
    fn position(&mut self, places: &str) -> Option<String> {
        let names = self.names()?;
        let (at, is_blind) = places.split(' ').find_map(|place| {
            let address = place.trim_start_matches('=').parse().ok()?;
            let at = names.own_line(address)?;
            let source = || quote(&at.path, at.line).unwrap_or_default();
            let is_blind = place.starts_with('=') && names.spins_blindly(address, &source());
            Some((at, is_blind))
        })?;
        let remark = if is_blind {
            ", in a loop that never looks again (is `volatile` missing?)"
        } else {
            ""
        };
        let words = format!(" at {at}{remark}");
        self.ending.places.push(at);
        Some(words)
    }
}

/// `a[].b` for `a[3].b`, and `a` for `a+12`.
fn without_indices(name: &str) -> String {
    let pieces = name.split('+').next().unwrap_or_default().split('[');
    Vec::from_iter(pieces.map(|piece| piece.find(']').map_or(piece, |end| &piece[end..]))).join("[")
}

fn quote(path: &Path, line: u32) -> Option<String> {
    let bytes = fs::read(path).ok()?;
    let (text, _) = build::decode(&bytes)?;
    let source = text.lines().nth(line.checked_sub(1)? as usize)?;
    Some(format!("eos: {line:>7} | {}\n", source.trim()))
}
