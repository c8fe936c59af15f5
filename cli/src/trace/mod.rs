//! Recording what a program's tasks do, and showing it.
//!
//! The kernel's [`events`] are [replayed](replay) into a [`timeline`]. That is then written three
//! ways: for the [`terminal`], as a [`picture`], and as [`json`] for trace viewers.

mod events;
mod findings;
mod json;
mod picture;
mod replay;
mod row;
mod scale;
mod svg;
mod terminal;
mod text;
mod timeline;

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::Result;

use crate::build::{Kernel, Program};
use crate::explain::Names;
use crate::machine::{Run, Settings};
use crate::output::Output;
use crate::temporary::Folder;
use picture::Picture;
use text::printable;

/// Runs a program, and writes its trace to `prefix` with two endings. Returns the run's status.
pub fn trace(program: &Program, settings: &Settings, prefix: &Path) -> Result<u8> {
    let image = program.build(settings.kernel().max(Kernel::Traced))?;
    let inputs = settings.input_files();
    let output =
        |ending| Output::with_ending(prefix, ending)?.check(image.inputs.iter().chain(&inputs));
    // Before what may be a long run.
    let (svg, json) = (output(".svg")?, output(".json")?);

    let folder = Folder::new()?;
    let record = folder.path().join("record");
    File::create(&record)?;
    let run = Run { trace: Some(&record), ..Run::new(&image, settings) };
    let outcome = run.show()?;
    let events = events::decode(&fs::read(&record)?, settings, outcome.ending.reached_limit);
    let timeline = replay::replay(events, &Names::load(&image.path())?);

    let (title, findings) = (title(program, settings), findings::findings(&timeline));
    let picture = Picture::new(&timeline, &title, outcome.status());
    // Both or neither, so that they are of one run.
    let new_svg = svg.prepare(|out| out.write_all(picture.draw(&findings).as_bytes()))?;
    let new_json = json.prepare(|out| json::write(out, &timeline, &title, &findings))?;
    new_svg.commit().and_then(|()| new_json.commit())?;

    let mut lines = terminal::lines(&timeline);
    lines.extend(findings.into_iter().chain(picture.omissions()));
    lines.push(format!("wrote {} and {}", svg.path.display(), json.path.display()));
    let mut out = image.remarks();
    if !outcome.at_line_start {
        writeln!(out)?;
    }
    for line in lines {
        writeln!(out, "eos: {}", printable(line.trim_end()))?;
    }
    Ok(outcome.status())
}

/// The program's name, and its seed if it has one.
fn title(program: &Program, settings: &Settings) -> String {
    let seed = settings.seed.as_ref().map(|seed| format!(", seed {seed}"));
    program.title() + &seed.unwrap_or_default()
}
