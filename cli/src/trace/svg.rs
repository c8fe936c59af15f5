//! The few SVG elements that the picture needs. All text is escaped here.

use std::ops::Range;

use super::text::printable;

/// The picture's own background makes it legible on a page of any colour.
const STYLE: &str = "
text { font-family: 'DejaVu Sans', Verdana, sans-serif; font-size: 13px; fill: #1f2328 }
.page { fill: #fff; stroke: #d0d7de }
.title { font-size: 17px; font-weight: bold }
.name { font-weight: bold }
.small { font-size: 11px }
.faint { fill: #57606a }
.light { fill: #fff }
.alert { fill: #cf222e }
.middle { text-anchor: middle }
.last { text-anchor: end }
.grid { stroke: #e4e8ec }
.axis { stroke: #8c959f }
.running { fill: #1a7f37 }
.inheriting { fill: #8250df }
.ready { fill: #f7dd72 }
.waiting { fill: #ffb3a7 }
.asleep { fill: #afb8c1 }
.suspended { fill: #d8dee4 }
.hold { fill: #1f2328 }
.depth { fill: #d6ebff }
.full { fill: #8fc3f5 }
.message { fill: none; stroke: #0a58b8; stroke-linejoin: round }
.message-end { fill: #0a58b8 }
.timeout { fill: none; stroke: #1f2328; stroke-width: 1.8 }
.flag { stroke: #cf222e; stroke-width: 2 }
.failure { stroke: #cf222e; stroke-width: 3 }
";

/// A drawing in the making. Each element is styled by its `class`.
#[derive(Default)]
pub struct Svg(String);

impl Svg {
    /// A rectangle. A viewer shows the `tip`, if there is one, under the pointer.
    pub fn rectangle(&mut self, class: &str, x: Range<f64>, y: Range<f64>, tip: &str) {
        let (width, height) = (x.end - x.start, y.end - y.start);
        self.0 += &format!(
            r#"<rect class="{class}" x="{:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}""#,
            x.start, y.start
        );
        self.0 += &match tip {
            "" => "/>\n".into(),
            _ => format!("><title>{}</title></rect>\n", escape(tip)),
        };
    }

    /// Straight lines through some points.
    pub fn path(&mut self, class: &str, points: &[(f64, f64)]) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0 += &format!("<path class=\"{class}\" d=\"M{}\"/>\n", points.join(" "));
    }

    /// A small dot.
    pub fn dot(&mut self, class: &str, x: f64, y: f64) {
        self.0 += &format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.2\"/>\n");
    }

    /// A triangle with its tip at a point. It points down if `length` is positive.
    pub fn pointer(&mut self, class: &str, x: f64, y: f64, length: f64) {
        self.path(class, &[(x, y), (x - length / 2.0, y - length), (x + length / 2.0, y - length)]);
    }

    /// A cross around a point.
    pub fn cross(&mut self, class: &str, x: f64, y: f64) {
        for arm in [-4.0, 4.0] {
            self.path(class, &[(x - 4.0, y - arm), (x + 4.0, y + arm)]);
        }
    }

    /// A line of text, on the baseline `y`.
    pub fn text(&mut self, class: &str, x: f64, y: f64, text: &str) {
        let text = escape(text);
        self.0 += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>\n");
    }

    /// The whole file.
    pub fn finish(self, title: &str, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n<title>{}</title>\n<style>{STYLE}</style>\n\
             <rect class=\"page\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"6\"/>\n{}</svg>\n",
            escape(title),
            width - 1.0,
            height - 1.0,
            self.0
        )
    }
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// About how wide a text is, in a font of this size. The viewer chooses the font.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |character| match character {
        ' ' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | '.' | ',' | ':' | '(' | ')' | '[' | ']' => 0.38,
        'm' | 'w' | 'M' | 'W' | '%' => 0.95,
        'A'..='Z' => 0.72,
        '\0'..='\u{7F}' => 0.63,
        _ => 1.0,
    };
    text.chars().map(width).sum::<f64>() * size
}

/// A text, cut short if it is wider than `room`.
pub fn shorten(text: &str, size: f64, room: f64) -> String {
    if text_width(text, size) <= room {
        return text.into();
    }
    let mut kept = String::from('…');
    for character in text.chars() {
        if text_width(&kept, size) + size > room {
            break;
        }
        kept.insert(kept.len() - '…'.len_utf8(), character);
    }
    kept
}

/// A text, broken between words into lines no wider than `room`.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(shorten(word, size, room)),
        }
    }
    lines
}
