//! The rows of the benchmark's table, which is printed as Markdown.

use crate::rows::{Peers, ratio};

const HEADINGS: [&str; 10] = [
    "Measure",
    "C",
    "Rust",
    "FreeRTOS",
    "ThreadX",
    "ThreadX, fastest",
    "C / best",
    "Rust / best",
    "Target",
    "Met",
];

/// One measure. Each pair is for the C API and the Rust API.
#[derive(Default)]
pub struct Row {
    pub name: String,
    figures: [String; 2],
    peers: Option<Peers>,
    ratios: [Option<f64>; 2],
    target: String,
    pub met: bool,
}

impl Row {
    pub fn figure(name: &str, c: u32, peers: Option<Peers>, most: u32) -> Self {
        Self {
            name: name.into(),
            figures: [c.to_string(), String::new()],
            peers,
            ratios: [peers.map(|peers| ratio(c, peers)), None],
            target: format!("<= {most}"),
            met: c <= most,
        }
    }

    pub fn with_rust(mut self, rust: u32) -> Self {
        self.figures[1] = rust.to_string();
        self.ratios[1] = self.peers.map(|peers| ratio(rust, peers));
        self
    }

    pub fn mean(name: &str, ratios: [f64; 2], most: f64) -> Self {
        let (target, met) = (format!("<= {most:.2}"), ratios[0] <= most);
        Self { name: name.into(), ratios: ratios.map(Some), target, met, ..Self::default() }
    }

    /// A long call's totals for three crowds, each ten times the last. It counts as linear if the largest
    /// crowd costs at most eleven times the one before.
    pub fn long_call(name: &str, [small, medium, large]: [u32; 3]) -> Self {
        Self {
            name: format!("{name}, 25 / 250 / 2500"),
            figures: [format!("{small} / {medium} / {large}"), String::new()],
            target: "linear".into(),
            met: large <= 11 * medium,
            ..Self::default()
        }
    }

    fn cells(&self) -> Vec<String> {
        let peers = [0, 1, 2].map(|peer| self.peers.map(|all| all[peer].to_string()));
        let ratios = self.ratios.map(|ratio| ratio.map(|ratio| format!("{ratio:.3}")));
        let mut cells = vec![self.name.clone()];
        cells.extend(self.figures.clone());
        cells.extend(peers.into_iter().chain(ratios).map(Option::unwrap_or_default));
        cells.extend([self.target.clone(), if self.met { "yes" } else { "NO" }.into()]);
        cells
    }
}

/// The table of figures.
pub fn markdown(rows: &[Row]) -> String {
    let mut lines = vec![HEADINGS.map(String::from).to_vec()];
    lines.extend(rows.iter().map(Row::cells));
    lined_up(lines)
}

/// Any table, whose first line is its headings.
pub fn lined_up(mut lines: Vec<Vec<String>>) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let lines = lines.iter().map(|line| {
        let cells = line.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} "));
        cells.chain(["|\n".into()]).collect::<String>()
    });
    lines.collect()
}
