//! One row of the picture: an axis of ticks, and below it a band for each lane and each queue.

use std::ops::Range;

use super::findings;
use super::scale::Scale;
use super::svg::{self, Svg, text_width};
use super::timeline::{Lane, Mark, Message, Place, Queue, Span, State, Time, Timeline};
use super::timeline::{duration, overlap, within};

const AXIS_HEIGHT: f64 = 20.0;
const BAND_HEIGHT: f64 = 44.0;
/// Half the height of a task's bar.
const BAR: f64 = 9.0;
/// The height of a queue's pile of messages, at its greatest.
const PILE: f64 = 28.0;
/// In a deeper queue, the lines of single messages would merge.
const DEEPEST_WITH_ALL_LINES: u32 = 10;
const SMALL: f64 = 11.0;

/// What a band shows, by its index in the timeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Band {
    Lane(usize),
    Queue(usize),
}

/// A row, and its place on the page.
pub struct Row<'a> {
    pub timeline: &'a Timeline,
    pub scale: &'a Scale<'a>,
    pub time: &'a Range<Time>,
    pub bands: &'a [Band],
    pub left: f64,
    pub top: f64,
}

impl Row<'_> {
    /// Where the row ends on the page.
    pub fn bottom(&self) -> f64 {
        self.top + AXIS_HEIGHT + BAND_HEIGHT * self.bands.len() as f64
    }

    /// Draws it, with the names of its bands from `margin` on.
    pub fn draw(&self, svg: &mut Svg, margin: f64) {
        svg.text("small faint", margin, self.top + 11.0, "tick");
        self.draw_axis(svg);
        let room = self.left - margin - 6.0;
        for (index, &band) in self.bands.iter().enumerate() {
            let y = self.middle(index);
            let (name, detail) = match band {
                Band::Lane(lane) => self.draw_lane(svg, &self.timeline.lanes[lane], y),
                Band::Queue(queue) => self.draw_depths(svg, &self.timeline.queues[queue], y),
            };
            let baseline = if detail.is_empty() { y + 4.0 } else { y - 2.0 };
            svg.text("name", margin, baseline, &svg::shorten(&name, 14.5, room));
            svg.text("small faint", margin, y + 12.0, &svg::shorten(&detail, SMALL, room));
        }
        // Last, since they cross other bands.
        for (index, &band) in self.bands.iter().enumerate() {
            if let Band::Queue(queue) = band {
                self.draw_messages(svg, &self.timeline.queues[queue], self.middle(index));
            }
        }
    }

    /// Marks the row's end as the moment of a failure.
    pub fn draw_failure(&self, svg: &mut Svg) {
        let x = self.x(self.time.end);
        svg.path("failure", &[(x, self.top + AXIS_HEIGHT - 4.0), (x, self.bottom())]);
    }

    fn x(&self, time: Time) -> f64 {
        self.left + self.scale.offset(self.time, time)
    }

    fn extent(&self, time: &Range<Time>) -> Range<f64> {
        self.x(time.start)..self.x(time.end)
    }

    fn middle(&self, band: usize) -> f64 {
        self.top + AXIS_HEIGHT + BAND_HEIGHT * (band as f64 + 0.5)
    }

    fn draw_axis(&self, svg: &mut Svg) {
        let (y, right) = (self.top + AXIS_HEIGHT - 4.0, self.x(self.time.end));
        let mut labels = Labels::default();
        // A row that begins within a tick still says which.
        let ticks = within(&self.timeline.ticks, self.time);
        if self.time.start > self.timeline.start()
            && ticks.first().is_none_or(|it| self.x(it.0) > self.left + 40.0)
        {
            let text = format!("…{}", self.timeline.tick_at(self.time.start));
            labels.place(svg, "small faint", self.left, y - 5.0, &text);
        }
        for &(time, number) in ticks {
            let (x, text) = (self.x(time), number.to_string());
            svg.path("grid", &[(x, y), (x, self.bottom())]);
            let width = text_width(&text, SMALL);
            if labels.place(
                svg,
                "small",
                (x - width / 2.0).min(right + 12.0 - width),
                y - 5.0,
                &text,
            ) {
                svg.path("axis", &[(x, y - 3.0), (x, y + 3.0)]);
            }
        }
        svg.path("axis", &[(self.left, y), (right, y)]);
    }

    /// Returns the two lines of its name.
    fn draw_lane(&self, svg: &mut Svg, lane: &Lane, y: f64) -> (String, String) {
        for span in lane.spans_in(self.time) {
            self.draw_span(svg, lane, span, y);
        }

        let mut holds: Vec<_> =
            lane.holds.iter().filter(|it| overlap(&it.time, self.time) > 0).collect();
        holds.sort_by_key(|hold| hold.time.start);
        let mut labels = Labels::default();
        for hold in holds {
            let text = format!("holds {}", self.timeline.objects[&hold.object]);
            let x = self.extent(&hold.time);
            draw_hold(svg, x.clone(), y + BAR + 4.0, &text);
            if text_width(&text, SMALL) <= x.end - x.start {
                labels.place(svg, "small", x.start, y + BAR + 16.0, &text);
            }
        }

        let mut labels = Labels { end: self.left - 20.0 };
        let trouble = findings::falls_behind(self.timeline, lane).map(|span| span.time.start);
        if let Some(time) = trouble.filter(|time| self.time.contains(time)) {
            svg.path("flag", &[(self.x(time), y - BAR - 12.0), (self.x(time), y + BAR)]);
            labels.place_before(svg, self.x(time) - 4.0, y - BAR - 3.0, "falls behind from here");
        }
        for &(time, mark) in within(&lane.marks, self.time) {
            let x = self.x(time);
            match mark {
                Mark::TimedOut => svg.cross("timeout", x, y - BAR - 5.0),
                Mark::Overrun => {
                    svg.pointer("alert", x, y - BAR, 10.0);
                    labels.place_before(svg, x - 7.0, y - BAR - 3.0, "overrun");
                }
                Mark::Woken | Mark::Took(_) | Mark::Gave(_) => {}
            }
        }

        let priority = lane.priority_at(self.time.start).or(lane.priorities.first().map(|it| it.1));
        match (priority, &lane.block) {
            (Some(priority), Some(block)) if self.timeline.has_namesake(lane) => {
                (block.clone(), format!("{}, priority {}", lane.name, priority.own))
            }
            (Some(priority), _) => (lane.name.clone(), format!("priority {}", priority.own)),
            (None, _) => (lane.name.clone(), String::new()),
        }
    }

    fn draw_span(&self, svg: &mut Svg, lane: &Lane, span: &Span, y: f64) {
        let words = self.timeline.describe(span.state);
        let length = duration(span.time.end - span.time.start);
        let tip = format!("{words}: {length}, {}", self.timeline.during(&span.time));
        let x = self.extent(&span.time);
        match span.state {
            State::Asleep => svg.rectangle("asleep", x, y - 1.0..y + 1.0, &tip),
            State::Ready => draw_bar(svg, "ready", x, y, &tip, &[&words]),
            State::Suspended => draw_bar(svg, "suspended", x, y, &tip, &[&words]),
            State::Waiting(_, object) => {
                let (lack, name) =
                    (self.timeline.lack(span.state), &self.timeline.objects[&object]);
                let (shorter, short) = (format!("for {lack}"), format!("for {name}"));
                draw_bar(svg, "waiting", x, y, &tip, &[&words, &shorter, &short, name]);
            }
            State::Handling(_) => {
                draw_bar(svg, "running", x.start..x.end.max(x.start + 1.0), y, &tip, &[&words]);
            }
            State::Running => {
                // A piece for each priority that it runs at.
                let shown = span.time.start.max(self.time.start)..span.time.end.min(self.time.end);
                let changes = within(&lane.priorities, &shown).iter().map(|it| it.0);
                let starts = [shown.start].into_iter().chain(changes.clone());
                for (start, end) in starts.zip(changes.chain([shown.end])) {
                    let x = self.extent(&(start..end));
                    match lane.priority_at(start).filter(|it| it.effective != it.own) {
                        Some(priority) => {
                            let number = priority.effective.to_string();
                            let [long, short] = ["inherits priority", "priority"]
                                .map(|it| format!("{it} {number}"));
                            draw_bar(svg, "inheriting", x, y, &tip, &[&long, &short, &number]);
                        }
                        None => draw_bar(svg, "running", x, y, &tip, &[&words]),
                    }
                }
            }
        }
    }

    /// Returns the two lines of its name.
    fn draw_depths(&self, svg: &mut Svg, queue: &Queue, y: f64) -> (String, String) {
        let pile = Pile::new(queue, y);
        svg.path("axis", &[(self.left, pile.floor), (self.x(self.time.end), pile.floor)]);
        let before = within(&queue.depths, &(0..self.time.start)).last();
        let depths = before.into_iter().chain(within(&queue.depths, self.time));
        let ends = depths.clone().skip(1).map(|it| it.0).chain([self.time.end]);
        for (&(start, depth), end) in depths.zip(ends).filter(|it| it.0.1.messages > 0) {
            let (x, top) = (self.extent(&(start..end)), pile.y(depth.messages.into()));
            let (class, number) = (if depth.is_full { "full" } else { "depth" }, depth.messages);
            svg.rectangle(
                class,
                x.clone(),
                top..pile.floor,
                &format!("{number} in {}", queue.name),
            );
            let (number, full) = (number.to_string(), format!("{number}, full"));
            let texts = [&*full, &number];
            draw_label(svg, "small middle", x, top - 2.0, &texts[usize::from(!depth.is_full)..]);
        }
        let size = queue.depths.iter().find(|it| it.1.is_full).map(|it| it.1.messages);
        (queue.name.clone(), size.map_or("queue".into(), |size| format!("queue of {size}")))
    }

    fn draw_messages(&self, svg: &mut Svg, queue: &Queue, y: f64) {
        let (pile, messages) = (Pile::new(queue, y), &queue.messages);
        let first = messages.partition_point(|it| it.gone < self.time.start);
        let sent = messages.partition_point(|it| it.sent.time < self.time.end);
        for (index, message) in messages.iter().enumerate().take(sent).skip(first) {
            let passes = message.sent.time < self.time.start && message.gone >= self.time.end;
            if !passes || pile.deepest <= DEEPEST_WITH_ALL_LINES {
                self.draw_message(svg, &pile, message, &messages[first..index]);
            }
        }
    }

    /// It lands on top of the pile, sinks as each message `ahead` leaves, and leaves from the bottom.
    fn draw_message(&self, svg: &mut Svg, pile: &Pile, message: &Message, ahead: &[Message]) {
        let ahead = &ahead[ahead.partition_point(|it| it.gone <= message.sent.time)..];
        let level = |below: usize| pile.y(below as f64 + 0.5);
        // Where its line meets the bar of a sender or receiver, and which way is the queue.
        let meeting = |place: Place| {
            let band = self.bands.iter().position(|&it| it == Band::Lane(place.lane));
            let y = self.middle(band.filter(|_| self.time.contains(&place.time))?);
            let towards_queue = (pile.floor - y).signum();
            Some((self.x(place.time), y + BAR * towards_queue, towards_queue))
        };

        let mut points = Vec::new();
        if let Some((x, y, _)) = meeting(message.sent) {
            svg.dot("message-end", x, y);
            points.push((x, y));
        }
        let mut below = ahead.len();
        points.push((self.x(message.sent.time), level(below)));
        for leaving in ahead.iter().take_while(|it| it.gone < self.time.end) {
            let x = self.x(leaving.gone);
            points.extend([(x - 2.0, level(below)), (x + 2.0, level(below - 1))]);
            below -= 1;
        }
        points.push((self.x(message.gone), level(below)));
        if let Some((x, y, towards_queue)) = message.received.and_then(meeting) {
            points.push((x, y + towards_queue));
            svg.pointer("message-end", x, y, -7.0 * towards_queue);
        }
        svg.path("message", &points);
    }
}

/// The heights in a queue's band.
struct Pile {
    floor: f64,
    deepest: u32,
}

impl Pile {
    fn new(queue: &Queue, middle: f64) -> Self {
        let deepest = queue.depths.iter().map(|it| it.1.messages).max().unwrap_or(0);
        Self { floor: middle + BAND_HEIGHT / 2.0 - 4.0, deepest }
    }

    fn y(&self, messages: f64) -> f64 {
        self.floor - PILE * messages / f64::from(self.deepest.max(4))
    }
}

/// Labels along a line, from left to right. One that would touch the last is left out.
#[derive(Default)]
struct Labels {
    end: f64,
}

impl Labels {
    /// Returns whether there was room.
    fn place(&mut self, svg: &mut Svg, class: &str, x: f64, y: f64, text: &str) -> bool {
        let has_room = x >= self.end + 3.0;
        if has_room {
            svg.text(class, x, y, text);
            self.end = x + text_width(text, SMALL);
        }
        has_room
    }

    /// A warning that ends at `x`, where its sign begins.
    fn place_before(&mut self, svg: &mut Svg, x: f64, y: f64, text: &str) {
        if x - text_width(text, SMALL) >= self.end {
            svg.text("small alert last", x, y, text);
        }
        self.end = x + 14.0;
    }
}

fn draw_bar(svg: &mut Svg, class: &str, x: Range<f64>, y: f64, tip: &str, labels: &[&str]) {
    // The moment between a wake and the switch that follows it is too short to see.
    if x.end - x.start >= 0.5 {
        svg.rectangle(class, x.clone(), y - BAR..y + BAR, tip);
        let is_dark = matches!(class, "running" | "inheriting");
        let class = if is_dark { "small middle light" } else { "small middle" };
        draw_label(svg, class, x, y + 4.0, labels);
    }
}

/// Centres the first of `texts` that fits.
fn draw_label(svg: &mut Svg, class: &str, x: Range<f64>, y: f64, texts: &[&str]) {
    if let Some(text) = texts.iter().find(|it| text_width(it, SMALL) + 2.0 <= x.end - x.start) {
        svg.text(class, x.start.midpoint(x.end), y, text);
    }
}

/// A bracket that opens upwards.
pub fn draw_hold(svg: &mut Svg, x: Range<f64>, y: f64, tip: &str) {
    svg.rectangle("hold", x.clone(), y - 1.0..y + 1.0, tip);
    for end in [x.start, x.end - 1.5] {
        svg.rectangle("hold", end..end + 1.5, y - 4.0..y, "");
    }
}
