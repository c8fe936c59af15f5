//! The guest's serial output: its text passed on, and the kernel's requests answered.
//!
//! The byte 0xFF begins a request, which is one line. Where the program's own text has that byte, the
//! kernel doubles it, so no text can pass for a request.
//!
//! | Request | Answer |
//! |---|---|
//! | `object A`, `part A`, `function A`, `line A` | the program's name for the address A, in its place |
//! | `local LONGEST (A OFFSET)...`, `thread-local LONGEST OFFSET`, `block LONGEST IS_BRIEF A NUMBER OFFSET BYTES` | its name for a byte in a frame of the function at A, among a thread's variables, or in a block allocated at A |
//! | `help-early A`, `help-late A` | a line of help, if the wait at A has no loop or no test |
//! | `result CALL A OFFSET` | an error, if the join at CALL has no room for its result in that local |
//! | `quote A`, `quote-file LINE PATH` | a line that shows that line of source |
//! | `own-line A CALL` | words for the line of A if that is the program's, and else for its last call |
//! | `position A...` | the first of these places that is the program's. `=A` was interrupted, and A is in a call |
//! | `limit-advice` | how to lift the tick limit, if the user has not set it |
//! | `race IS_ERROR VARIABLE A B` or `notice A`, `notice-end` | none: the text between them is shown once for each mistake |
//! | `steps`, `notice-end` | none: each line between them is a [`Step`](super::Step) |
//! | `limit`, `suspect`, `unnamed`, `failure`, `aim A`, `classes N`, `left N...`, `ran N...`, `last-line N...`, `turns N...`, `walk WORDS N`, `exit STATUS` | none: they make up the run's [`Ending`] |
//! | `stream 2`, `stream 1` | none: the text between them is for standard error |
//! | `next STATUS` | none: the run has ended, and that of the next seed begins |

use std::io::{self, Write};
use std::mem;

use super::ending::{Ending, Notice, Report};
use super::expected;
use super::seed::Hang;
use super::settings::Settings;
use super::words::{self, Words};
use crate::build::Image;
use crate::explain::SourceLine;

const ESCAPE: u8 = 0xFF;
/// So much of a text is kept. A failure's hook may print without end.
const MOST: usize = 1 << 20;

/// Decodes one run's output.
pub struct Console<'a> {
    image: &'a Image,
    settings: &'a Settings,
    words: Words<'a>,
    out: &'a mut dyn Write,
    /// Where errors and the lines of eOS go, if not to `out`.
    pub errors: Option<io::Stderr>,
    /// Whether the guest is sending those.
    is_error: bool,
    /// The request that is being read.
    request: Option<Vec<u8>>,
    /// The notice that is being read, and the steps that are.
    notice: Option<Notice>,
    steps: Option<Vec<u8>>,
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
            words: Words::new(image),
            out,
            errors: None,
            is_error: false,
            request: None,
            notice: None,
            steps: None,
            at_line_start: true,
            printed: Vec::new(),
            runs: 0,
            earlier: Vec::new(),
            ending: Ending::default(),
        }
    }

    /// Takes the next bytes from the serial port.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut text = Vec::new();
        for &byte in bytes {
            match (self.request.take(), byte) {
                (None, ESCAPE) => self.request = Some(Vec::new()),
                (None, _) | (Some(_), ESCAPE) => {
                    self.put(&mut text, &[byte]);
                    self.keep(byte);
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

    /// Keeps a byte of the guest's, if it is output that is to be compared or drawn.
    fn keep(&mut self, byte: u8) {
        let drawn = if self.settings.wants_steps { MOST } else { 0 };
        let room = self.settings.expect.as_ref().map_or(drawn, |it| it.room());
        let is_output = !self.is_error && self.notice.is_none() && self.steps.is_none();
        self.printed.extend((is_output && self.printed.len() < room).then_some(byte));
    }

    /// Adds the guest's `bytes` to `text`, unless they are part of a notice or of steps.
    fn put(&mut self, text: &mut Vec<u8>, bytes: &[u8]) {
        if let Some(steps) = &mut self.steps {
            return steps.extend(bytes);
        }
        self.notice.as_mut().map_or(text, |it| &mut it.report.text).extend(bytes);
        self.ending
            .report
            .iter_mut()
            .filter(|it| it.text.len() < MOST)
            .for_each(|it| it.text.extend(bytes));
    }

    /// That which is being told.
    fn report(&mut self) -> &mut Report {
        let report = self.notice.as_mut().map(|it| &mut it.report).or(self.ending.report.as_mut());
        report.unwrap_or(&mut self.ending.rest)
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
        if let Some(name) = self.words.name(verb, &numbers) {
            self.ending.lacks_names |= verb == "object" && name.starts_with("0x");
            return name;
        }
        match verb {
            "help-early" | "help-late" => {
                return self.words.help_with_wait(verb, address).unwrap_or_default();
            }
            "quote" => {
                let at = self.words.names().and_then(|names| names.source_line(address));
                return at.map(|at| self.quote(at)).unwrap_or_default();
            }
            "quote-file" => {
                let path =
                    self.image.source_root.join(operand.split_once(' ').unwrap_or_default().1);
                return self.quote(SourceLine { path, line: address });
            }
            "own-line" => {
                let call = operand.split_once(' ').map(|it| it.1).filter(|it| !it.is_empty());
                let own = self.words.names().and_then(|names| names.own_line(address));
                let words = own.map(|at| format!(" at {at}"));
                return words.or(call.map(|at| format!(" in or after {at}"))).unwrap_or_default();
            }
            "position" => return self.position(operand).unwrap_or_default(),
            "limit-advice" if self.settings.ticks.is_none() && self.hang().is_none() => {
                return "; to lift it use --ticks=0, or TICKS=0 with make".into();
            }
            "stream" => self.is_error = address == 2,
            "race" if numbers.len() == 4 => {
                let [variable, one, other] = [1, 2, 3].map(|index| numbers[index] as u32);
                self.notice = Some(self.words.race(address != 0, variable, [one, other]));
            }
            "notice" => self.notice = Some(self.words.notice(address)),
            "result" => {
                let error =
                    self.words.check_result(&numbers, if self.at_line_start { "" } else { "\n" });
                return error.and_then(|it| self.add(it)).unwrap_or_default();
            }
            "steps" => self.steps = Some(Vec::new()),
            "notice-end" if let Some(text) = self.steps.take() => {
                let steps = String::from_utf8_lossy(&text)
                    .lines()
                    .filter_map(|line| self.words.step(line))
                    .collect();
                self.report().steps = steps;
            }
            "notice-end" => {
                return self.notice.take().and_then(|it| self.add(it)).unwrap_or_default();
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
                if self.settings.wants_steps {
                    self.ending.output = expected::own_part(&self.printed, self.image.has_main);
                }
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
        let line = words::quote(&place);
        self.report().places.push(place);
        line
    }

    /// Takes in a notice, and returns what is to be shown of it, if it is news.
    fn add(&mut self, notice: Notice) -> Option<String> {
        if self.ending.notices.iter().any(|it| it.covers(&notice)) {
            return None;
        }
        let text = String::from_utf8_lossy(&notice.report.text).into_owned();
        self.ending.notices.push(notice);
        // Its text begins by ending any line that the program has left open.
        let gap = if text.starts_with('\n') { "\n" } else { "" };
        Some(if self.settings.hides_notices { gap.into() } else { text })
    }

    /// Words to follow "is running", if this instruction is the program's own.
    pub fn running_at(&mut self, instruction: u32) -> Option<String> {
        self.position(&format!("={instruction}"))
    }

    fn position(&mut self, places: &str) -> Option<String> {
        let (words, place) = self.words.position(places)?;
        self.ending.rest.places.push(place);
        Some(words)
    }

    fn hang(&self) -> Option<Hang> {
        self.settings.seed.as_ref()?.hang
    }
}
