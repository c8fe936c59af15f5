//! The program's own words for what the kernel knows only by address.

use std::cell::OnceCell;

use super::ending::{Notice, Report, Step};
use crate::build::{Image, Language};
use crate::encoding;
use crate::explain::{Names, SourceLine, Test};

/// Those of one image.
pub struct Words<'a> {
    image: &'a Image,
    names: OnceCell<Option<Names>>,
}

impl<'a> Words<'a> {
    /// Nothing is read yet.
    pub fn new(image: &'a Image) -> Self {
        Self { image, names: OnceCell::new() }
    }

    /// The image's names, which are read when first needed.
    pub fn names(&self) -> Option<&Names> {
        self.names.get_or_init(|| Names::load(&self.image.path()).ok()).as_ref()
    }

    /// The answer to a request for a name, if it is one.
    pub fn name(&self, verb: &str, numbers: &[i64]) -> Option<String> {
        let address = *numbers.first()? as u32;
        let (names, longest) = (|| self.names(), address != 0);
        let name = match (verb, numbers) {
            ("object", _) => names().and_then(|names| names.object(address)),
            ("part", _) => names().and_then(|names| names.part(address)),
            // A path means nothing to one who writes C.
            ("function", _) => match names().and_then(|names| names.function(address)) {
                Some(name) if name.contains("::") && self.image.language != Language::Other => {
                    Some("the library".into())
                }
                name => name,
            },
            ("line", _) => return Some(self.line(address)),
            ("local", [_, frames @ ..]) => {
                Some(names().and_then(|it| it.local(frames, longest)).unwrap_or("a local".into()))
            }
            ("thread-local", &[_, offset]) => {
                let name = names().and_then(|names| names.thread_local(offset as u32, longest));
                Some(name.map_or("a thread-local variable".into(), |name| {
                    format!("the thread-local {name}")
                }))
            }
            ("block", &[_, is_brief, site, number, offset, bytes]) => {
                let name = names().and_then(|it| {
                    it.in_block(site as u32, [offset as u32, bytes as u32], longest)
                });
                let block =
                    if number == 0 { "the block".into() } else { format!("block {number}") };
                let origin = if site == 0 {
                    "".into()
                } else {
                    format!(" allocated at {}", self.line(site as u32 - 1))
                };
                Some(match name {
                    Some(name) if is_brief != 0 && number == 0 => name,
                    Some(name) if is_brief != 0 => format!("{name} in {block}"),
                    Some(name) => format!("{name} in {block}{origin}"),
                    None => format!("byte {offset} of {block}{origin}"),
                })
            }
            _ => return None,
        };
        Some(name.unwrap_or_else(|| format!("{address:#010x}")))
    }

    /// The error of a join that stores its pointer into a local with no room for one. Its text begins with this `gap`.
    pub fn check_result(&self, numbers: &[i64], gap: &str) -> Option<Notice> {
        let (&[call, site, offset], names) = (numbers, self.names()?) else { return None };
        let room = names.room_in_local(site as u32, offset).filter(|&room| room < 4)?;
        let (name, place) = (names.local(&[site, offset], true)?, names.source_line(call as u32)?);
        let text = format!(
            "{gap}eos: error: too small: pthread_join stores a pointer of 4 bytes, but {name} has room for {room}\n\
             eos:   at {place}\n{}eos:   help: join into a `void *`, and convert that afterwards\n",
            quote(&place)
        );
        let report = Report { text: text.into(), places: vec![place], steps: Vec::new() };
        Some(Notice { is_error: true, report, ..self.notice(call as u32) })
    }

    /// The answer to such a request, if the source leaves no doubt.
    pub fn help_with_wait(&self, request: &str, address: u32) -> Option<String> {
        let help = match (request, self.names()?.test_before_wait(address)?) {
            ("help-early", Test::If) => {
                "a wait may end spuriously, or after another thread has undone what was awaited, so wait in a `while`, not under an `if`"
            }
            ("help-late", Test::Nothing) => {
                "a condition remembers no signal; set a flag under the mutex before signalling, and wait only while it is not set"
            }
            _ => return None,
        };
        Some(format!("eos:   help: {help}\n"))
    }

    /// Reads a line of fields, as `check/src/search/story/page.rs` writes them.
    pub fn step(&self, line: &str) -> Option<Step> {
        let [who, deed, object, value, printed, place] =
            Vec::from_iter(line.strip_prefix("eos: ")?.splitn(6, '\t'))[..]
        else {
            return None;
        };
        let place = match place.split_once(' ') {
            Some((line, file)) => Some(SourceLine {
                path: self.image.source_root.join(file),
                line: line.parse().ok()?,
            }),
            None => place.parse().ok().and_then(|address| self.names()?.source_line(address)),
        };
        let [who, deed, object] = [who, deed, object].map(String::from);
        Some(Step {
            who,
            deed,
            object,
            value: value.parse().ok(),
            printed: printed.parse().ok()?,
            place,
        })
    }

    /// The file and the line of an instruction.
    pub fn line(&self, address: u32) -> String {
        let line = self.names().and_then(|names| names.source_line(address));
        line.map_or_else(|| format!("{address:#010x}"), |line| line.to_string())
    }

    /// Words to follow "is running" or "is ready", and the place in them.
    pub fn position(&self, places: &str) -> Option<(String, SourceLine)> {
        let names = self.names()?;
        let (at, is_blind) = places.split(' ').find_map(|place| {
            let address = place.trim_start_matches('=').parse().ok()?;
            let at = names.own_line(address)?;
            let is_blind = place.starts_with('=') && names.spins_blindly(address, &quote(&at));
            Some((at, is_blind))
        })?;
        let remark = if is_blind {
            ", in a loop that never looks again (is `volatile` missing?)"
        } else {
            ""
        };
        Some((format!(" at {at}{remark}"), at))
    }

    /// A notice of a race on the variable at an address, between two instructions. Its text is yet to come.
    pub fn race(&self, is_error: bool, variable: u32, instructions: [u32; 2]) -> Notice {
        let mut lines = instructions.map(|it| self.line(it));
        lines.sort();
        let variable =
            self.names().and_then(|names| names.part(variable)).map(|name| without_indices(&name));
        Notice { is_race: true, is_error, variable, lines, report: Report::default() }
    }

    /// The same for any other notice, of one instruction.
    pub fn notice(&self, instruction: u32) -> Notice {
        Notice { is_race: false, ..self.race(false, 0, [instruction; 2]) }
    }
}

/// `a[].b` for `a[3].b`, and `a` for `a+12`.
fn without_indices(name: &str) -> String {
    let pieces = name.split('+').next().unwrap_or_default().split('[');
    Vec::from_iter(pieces.map(|piece| piece.find(']').map_or(piece, |end| &piece[end..]))).join("[")
}

/// The line of a report that shows this line of source, if it can be read.
pub fn quote(SourceLine { path, line }: &SourceLine) -> String {
    let lines = encoding::read_lines(path);
    let source = lines.get((*line as usize).wrapping_sub(1));
    source.map_or(String::new(), |source| format!("eos: {line:>7} | {}\n", source.trim()))
}
