//! Where in the picture a moment lies.
//!
//! A task's work may be a thousandth of a tick, so on a true scale it would all fall on one pixel.
//! Here every tick has the same width, plus a fixed amount for each [step](Timeline::steps) in it.
//! The result is broken into rows, as text is into lines.

use std::ops::Range;

use super::timeline::{Time, Timeline};

/// In pixels, before the rows are stretched to fill the picture.
const STEP: f64 = 8.0;
/// The first is preferred. The others are for a run that fits only with them.
const TICK_WIDTHS: [f64; 4] = [16.0, 8.0, 4.0, 2.0];
/// How far the end of a row may move, to fall between two ticks.
const SLACK: f64 = 50.0;

/// The rows of one picture.
pub struct Scale<'a> {
    timeline: &'a Timeline,
    tick_width: f64,
    stretch: f64,
    /// The time that each row shows.
    pub rows: Vec<Range<Time>>,
}

/// Which part of a run to show, if not all of it fits.
#[derive(Clone, Copy)]
pub enum Keep {
    Start,
    End,
}

impl<'a> Scale<'a> {
    /// Lays out the run from `start` on, in up to `most_rows` rows of `width` pixels.
    pub fn new(
        timeline: &'a Timeline,
        start: Time,
        width: f64,
        most_rows: usize,
        keep: Keep,
    ) -> Self {
        let with = |tick_width| Self { timeline, tick_width, stretch: 1.0, rows: Vec::new() };
        let (row_length, run) = (width - SLACK, start..timeline.end);
        let room = row_length * most_rows as f64;
        let fitting = TICK_WIDTHS.into_iter().find(|&it| with(it).length(&run) <= room);
        let mut scale = with(fitting.unwrap_or(TICK_WIDTHS[0]));

        let length = scale.length(&run).min(room);
        let first = match keep {
            Keep::Start => scale.position(run.start),
            Keep::End => scale.position(run.end) - length,
        };
        let rows = (length / row_length).ceil().max(1.0) as usize;
        let cuts = (0..=rows).map(|row| scale.cut(first + length * row as f64 / rows as f64));
        let mut cuts: Vec<Time> = cuts.collect();
        if fitting.is_some() || matches!(keep, Keep::Start) {
            cuts[0] = run.start;
        }
        if fitting.is_some() || matches!(keep, Keep::End) {
            cuts[rows] = run.end;
        }
        scale.rows = cuts.windows(2).map(|cut| cut[0]..cut[1]).collect();
        scale.stretch = width / scale.rows.iter().map(|it| scale.length(it)).fold(STEP, f64::max);
        scale
    }

    /// The time that all rows together show.
    pub fn shown(&self) -> Range<Time> {
        self.rows[0].start..self.rows[self.rows.len() - 1].end
    }

    /// How far into a row a time lies, in pixels. Times outside it lie at its ends.
    pub fn offset(&self, row: &Range<Time>, time: Time) -> f64 {
        self.length(&(row.start..time.clamp(row.start, row.end))) * self.stretch
    }

    fn length(&self, time: &Range<Time>) -> f64 {
        self.position(time.end) - self.position(time.start)
    }

    fn position(&self, time: Time) -> f64 {
        let Timeline { ticks, steps, end, .. } = self.timeline;
        let ticks_passed = self.timeline.ticks_begun(time).checked_sub(1).map_or(0.0, |index| {
            let (start, next) = (ticks[index].0, ticks.get(index + 1).map_or(*end, |it| it.0));
            index as f64 + (time - start) as f64 / (next - start) as f64
        });
        ticks_passed * self.tick_width + steps.partition_point(|&it| it <= time) as f64 * STEP
    }

    /// A time for a row to end near this position: a tick if there is one, or else a step.
    fn cut(&self, position: f64) -> Time {
        let Timeline { ticks, steps, end, .. } = self.timeline;
        let tick = ticks.partition_point(|tick| self.position(tick.0) < position - SLACK / 2.0);
        let distance = |time: &Time| (self.position(*time) - position).abs();
        let near = ticks[tick..].iter().map(|it| it.0).take_while(|it| distance(it) <= SLACK / 2.0);
        near.min_by(|one, other| distance(one).total_cmp(&distance(other))).unwrap_or_else(|| {
            let step = steps.partition_point(|&step| self.position(step) < position);
            // Just after the step, so that its mark is not on the next row's edge.
            steps.get(step).map_or(*end, |step| (step + 1).min(*end))
        })
    }
}
