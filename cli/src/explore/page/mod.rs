//! The page: one HTML file that steps through the story of each finding.
//!
//! All that comes from the program is data for `page.js`, which puts it on the page only as text.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::json;

use super::fault::Fault;
use super::replay::Replay;
use super::verdict::{Level, Picture, Verdict};
use crate::build::Image;
use crate::encoding::read_lines;
use crate::machine::Settings;

/// Replays the run of a fault once more, for its steps.
pub fn picture(image: &Image, fault: &Fault, settings: &Settings) -> Result<Picture> {
    let replay = Replay::of(image, Settings { wants_steps: true, ..settings.clone() })?;
    let steps = replay.steps(fault);
    let mut sources = BTreeMap::new();
    for place in steps.iter().flat_map(|step| &step.place) {
        sources
            .entry(place.path.to_string_lossy().into())
            .or_insert_with(|| read_lines(&place.path));
    }
    let printed = steps.last().map_or(0, |step| step.printed);
    Ok(Picture { steps, sources, output: replay.ending.output.into_iter().take(printed).collect() })
}

/// The whole file.
pub fn of(title: &str, verdict: &Verdict) -> String {
    let shown =
        verdict.findings.iter().filter(|it| it.level != Level::Note || it.picture.is_some());
    let findings =
        Vec::from_iter(shown.map(|it| json!({ "finding": it, "picture": it.picture.as_deref() })));
    let data = json!({ "title": title, "summary": verdict.summary, "findings": findings });
    // With no `<`, nothing can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(include_str!("page.html"), style = style, data = data, script = script)
}
