//! `make bench`: prints the kernel's figures beside its peers', and fails if a target is lost.
//!
//! `docs/performance.md` has the method.

mod measure;
mod table;

use std::process::ExitCode;

use measure::{CROWDS, Figures};
use table::{Row, Target};

/// As recorded for FreeRTOS, ThreadX with its checks on, and ThreadX at its fastest.
type Peers = [u32; 3];

const WORKLOADS: [(&str, Peers); 9] = [
    ("semaphore", [114, 64, 50]),
    ("mutex", [131, 145, 116]),
    ("queue", [145, 140, 120]),
    ("semaphore-wake", [578, 277, 210]),
    ("timed-wake", [605, 314, 244]),
    ("queue-wake", [607, 313, 242]),
    ("interrupt-wake", [557, 293, 225]),
    ("yield", [73, 113, 101]),
    ("timed-wake-250", [1604, 314, 244]),
];

const OTHERS: [(&str, Option<Peers>, Target); 11] = [
    ("tick", Some([46, 26, 26]), Target::AtMost(45)),
    ("tick-250", Some([45, 17492, 12827]), Target::AtMost(45)),
    ("latency-25", None, Target::AtMost(300)),
    ("latency-250", None, Target::AtMost(300)),
    ("latency-2500", None, Target::AtMost(300)),
    ("semaphore-bytes", Some([72, 32, 28]), Target::AtMost(24)),
    ("queue-bytes", Some([72, 60, 56]), Target::AtMost(64)),
    ("mutex-bytes", Some([72, 52, 52]), Target::AtMost(32)),
    ("task-bytes", Some([64, 180, 176]), Target::AtMost(112)),
    ("code-bytes", Some([7093, 10222, 6648]), Target::NotYetMet(8192)),
    ("code-bytes-after-boot", None, Target::NotYetMet(8192)),
];

const JOBS: [&str; 6] = ["alarms", "timeouts", "broadcast", "event", "inheritance", "requeue"];

fn main() -> ExitCode {
    let (c, rust) = (measure::c(), measure::rust());
    let mut rows = Vec::new();
    for (name, peers) in WORKLOADS {
        let row = Row::figure(name, c[name], Some(peers), Target::AtMost(best(peers) - 1));
        rows.push(row.with_rust(rust[name]));
    }
    rows.push(Row::mean("geometric mean", [&c, &rust].map(mean_ratio), 0.80));
    let excess = c["timed-wake-250"].abs_diff(c["timed-wake"]);
    rows.push(Row::figure("timed-wake-250 less timed-wake", excess, None, Target::AtMost(5)));
    rows.extend(OTHERS.map(|(name, peers, target)| Row::figure(name, c[name], peers, target)));
    rows.extend(JOBS.map(|name| Row::job(name, CROWDS.map(|crowd| c[&format!("{name}-{crowd}")]))));

    table::print(&rows);
    let lost: Vec<&str> = rows.iter().filter(|row| row.is_lost()).map(Row::name).collect();
    if lost.is_empty() {
        return ExitCode::SUCCESS;
    }
    eprintln!("eos: these no longer meet their targets: {}", lost.join(", "));
    ExitCode::FAILURE
}

fn best([first, second, third]: Peers) -> u32 {
    first.min(second).min(third)
}

fn ratio(ours: u32, peers: Peers) -> f64 {
    f64::from(ours) / f64::from(best(peers))
}

fn mean_ratio(figures: &Figures) -> f64 {
    let product: f64 = WORKLOADS.iter().map(|&(name, peers)| ratio(figures[name], peers)).product();
    product.powf(1.0 / WORKLOADS.len() as f64)
}
