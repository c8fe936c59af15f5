//! The picture as a page: what it has room for, its heading, its rows and its legend.

use std::collections::HashSet;

use super::row::{self, Band, Row};
use super::scale::{Keep, Scale};
use super::svg::{self, Svg};
use super::timeline::{FIRST_TASK, INTERRUPTS, MAIN, Mark, State, Timeline};

/// About as wide as a README is shown, so that it is hardly scaled there.
const WIDTH: f64 = 920.0;
const MARGIN: f64 = 16.0;
/// Where the names end and the rows begin.
const LEFT: f64 = 160.0;
const LINE: f64 = 19.0;

const MOST_TASKS: usize = 24;
const MOST_QUEUES: usize = 8;
/// In all rows together.
const MOST_BANDS: usize = 64;
const MOST_ROWS: usize = 12;

/// A run, laid out.
pub struct Picture<'a> {
    timeline: &'a Timeline,
    title: &'a str,
    status: u8,
    /// From top to bottom in each row.
    bands: Vec<Band>,
    scale: Scale<'a>,
}

impl<'a> Picture<'a> {
    /// Lays out a run that ended with `status`. If a failing run is too long, its end is shown.
    pub fn new(timeline: &'a Timeline, title: &'a str, status: u8) -> Self {
        let bands = bands(timeline);
        let start = if bands.contains(&Band::Lane(MAIN)) { 0 } else { timeline.start() };
        let rows = (MOST_BANDS / bands.len().max(1)).clamp(1, MOST_ROWS);
        let keep = if status == 0 { Keep::Start } else { Keep::End };
        let scale = Scale::new(timeline, start, WIDTH - MARGIN - LEFT, rows, keep);
        Self { timeline, title, status, bands, scale }
    }

    /// A sentence for each thing that there is no room for.
    pub fn omissions(&self) -> Vec<String> {
        let (timeline, shown) = (self.timeline, self.scale.shown());
        let mut parts = Vec::new();
        if shown.end < timeline.end {
            parts.push(format!("the start of the run, {}", timeline.during(&shown)));
        } else if shown.start > timeline.start() {
            parts.push(format!("the end of the run, {}", timeline.during(&shown)));
        }
        let (tasks, queues) = (timeline.tasks().len(), timeline.queues.len());
        for (all, most, things) in [(tasks, MOST_TASKS, "tasks"), (queues, MOST_QUEUES, "queues")] {
            parts.extend((all > most).then(|| format!("the first {most} of {all} {things}")));
        }
        let sentence = |part| format!("The picture shows only {part}. The JSON file has all.");
        parts.iter().map(sentence).collect()
    }

    /// The SVG file, with these sentences below its title.
    pub fn draw(&self, findings: &[String]) -> String {
        let (timeline, mut svg) = (self.timeline, Svg::default());
        let title = format!("{}: {}", self.title, timeline.during(&(0..timeline.end)));
        let mut y = self.draw_heading(&mut svg, &title, findings);
        for time in &self.scale.rows {
            let row =
                Row { timeline, scale: &self.scale, time, left: LEFT, top: y, bands: &self.bands };
            row.draw(&mut svg, MARGIN);
            if self.status != 0 && time.end == timeline.end {
                row.draw_failure(&mut svg);
            }
            y = row.bottom() + MARGIN;
        }
        y = self.draw_legend(&mut svg, y + 8.0) + LINE + 2.0;
        let note = "Time is not to scale: a tick is drawn wider for each thing that happens in it. \
                    The lower a priority's number, the more urgent the task.";
        svg.text("small faint", MARGIN, y, note);
        svg.finish(&title, WIDTH, (y + MARGIN).ceil())
    }

    /// Returns where it ends.
    fn draw_heading(&self, svg: &mut Svg, title: &str, findings: &[String]) -> f64 {
        let (room, mut y) = (WIDTH - 2.0 * MARGIN, MARGIN + 14.0);
        svg.text("title", MARGIN, y, &svg::shorten(title, 19.0, room));
        y += 4.0;
        let failure = (self.status != 0)
            .then(|| format!("The run ends with status {}, at the red line.", self.status));
        let alerts = failure.into_iter().chain(self.omissions()).map(|it| ("alert", it));
        for (class, sentence) in alerts.chain(findings.iter().map(|it| ("", it.clone()))) {
            for line in svg::wrap(&sentence, 13.0, room) {
                y += LINE;
                svg.text(class, MARGIN, y, &line);
            }
        }
        y + 14.0
    }

    /// Explains the four main states, and whatever else this run has. Returns its last baseline.
    fn draw_legend(&self, svg: &mut Svg, mut y: f64) -> f64 {
        type Sample = fn(&mut Svg, f64, f64);
        fn bar(svg: &mut Svg, class: &str, x: f64, y: f64) {
            svg.rectangle(class, x..x + 18.0, y - 6.0..y + 6.0, "");
        }

        let timeline = self.timeline;
        let tasks = || timeline.tasks().iter();
        let marked = |mark| tasks().any(|task| task.times_of(mark).next().is_some());
        let suspends = tasks().flat_map(|task| &task.spans).any(|it| it.state == State::Suspended);
        let inherits = tasks().any(|task| task.boosts(timeline.end).next().is_some());
        let (holds, queues) = (tasks().any(|it| !it.holds.is_empty()), !timeline.queues.is_empty());
        let fills = timeline.queues.iter().flat_map(|queue| &queue.depths).any(|it| it.1.is_full);
        let keys: [(bool, &str, Sample); _] = [
            (true, "running", |svg, x, y| bar(svg, "running", x, y)),
            (inherits, "running at an inherited priority", |svg, x, y| {
                bar(svg, "inheriting", x, y)
            }),
            (true, "ready, but another runs", |svg, x, y| bar(svg, "ready", x, y)),
            (true, "waiting", |svg, x, y| bar(svg, "waiting", x, y)),
            (true, "asleep", |svg, x, y| {
                svg.rectangle("asleep", x..x + 18.0, y - 1.0..y + 1.0, "")
            }),
            (suspends, "suspended", |svg, x, y| bar(svg, "suspended", x, y)),
            (holds, "holds a lock", |svg, x, y| row::draw_hold(svg, x..x + 18.0, y + 2.0, "")),
            (marked(Mark::TimedOut), "timed out", |svg, x, y| svg.cross("timeout", x + 12.0, y)),
            (marked(Mark::Overrun), "overrun: its next period has already begun", |svg, x, y| {
                svg.pointer("alert", x + 12.0, y + 5.0, 10.0);
            }),
            (queues, "a message, from its send through the queue to its receive", |svg, x, y| {
                let way = [(2.0, -7.0), (2.0, -1.0), (15.0, -1.0), (15.0, 5.0)];
                svg.path("message", &way.map(|(right, down)| (x + right, y + down)));
                svg.dot("message-end", x + 2.0, y - 7.0);
                svg.pointer("message-end", x + 15.0, y + 8.0, 6.0);
            }),
            (queues, "how many messages a queue holds", |svg, x, y| bar(svg, "depth", x, y)),
            (fills, "the queue is full", |svg, x, y| bar(svg, "full", x, y)),
        ];

        let mut x = MARGIN;
        for (_, meaning, sample) in keys.into_iter().filter(|key| key.0) {
            let width = 24.0 + svg::text_width(meaning, 11.0);
            if x + width > WIDTH - MARGIN {
                (x, y) = (MARGIN, y + LINE + 2.0);
            }
            sample(svg, x, y - 4.0);
            svg.text("small", x + 24.0, y, meaning);
            x += width + 18.0;
        }
        y
    }
}

/// Main and the interrupts get a band only if they play a part. Each queue lies just above its first
/// receiver, so that messages tend to flow down the page.
fn bands(timeline: &Timeline) -> Vec<Band> {
    let messages = timeline.queues.iter().flat_map(|queue| &queue.messages);
    let places = messages.flat_map(|message| [message.sent].into_iter().chain(message.received));
    let messengers: HashSet<usize> = places.map(|place| place.lane).collect();
    let interrupts = &timeline.lanes[INTERRUPTS];
    let plays_part = |&lane: &usize| match lane {
        _ if messengers.contains(&lane) => true,
        MAIN => timeline.ticks.is_empty(),
        _ => {
            !interrupts.marks.is_empty()
                || interrupts.spans.iter().any(|span| span.state != State::Handling(0))
        }
    };
    let tasks = (FIRST_TASK..timeline.lanes.len()).take(MOST_TASKS);
    let lanes = [MAIN, INTERRUPTS].into_iter().filter(plays_part).chain(tasks);
    let mut bands: Vec<Band> = lanes.map(Band::Lane).collect();
    for (index, queue) in timeline.queues.iter().enumerate().take(MOST_QUEUES) {
        let receiver = queue.messages.iter().find_map(|message| message.received);
        let above =
            receiver.and_then(|it| bands.iter().position(|&band| band == Band::Lane(it.lane)));
        bands.insert(above.unwrap_or(bands.len()), Band::Queue(index));
    }
    bands
}
