//! Puts the facts that `tasks.py` has gathered into the words of the kernel's reports.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use eos_words::{Activity, TaskName, Urgency};
use serde::Deserialize;

use crate::explain::Names;

#[derive(Deserialize)]
struct Facts {
    tick: u32,
    tasks: Vec<Task>,
}

#[derive(Deserialize)]
struct Task {
    block: u32,
    /// If it is a thread.
    number: Option<u32>,
    entry: u32,
    priority: u8,
    own_priority: u8,
    holds: Vec<u32>,
    is_suspended: bool,
    is_current: bool,
    wait: Option<Wait>,
}

#[derive(Deserialize)]
struct Wait {
    object: u32,
    reason: String,
    since: u32,
    deadline: Option<u32>,
}

/// Reads the facts from standard input, and prints a line for each task.
pub fn print_tasks(elf: &Path) -> Result<()> {
    let Facts { tick, tasks } = serde_json::from_reader(io::stdin().lock())?;
    let names = Names::load(elf)?;
    let object = |address: u32| {
        let number = tasks.iter().find(|it| it.block == address).and_then(|it| it.number);
        number.map_or_else(|| names.anything(address), |number| format!("thread {number}"))
    };
    let name = |task: &Task| TaskName(names.anything(task.entry), object(task.block));
    let activity = |task: &Task| match &task.wait {
        Some(wait) => {
            let owner = tasks.iter().find(|it| it.holds.contains(&wait.object)).map(name);
            Activity::Waiting(eos_words::Wait {
                object: &object(wait.object),
                reason: &wait.reason,
                owner: owner.as_ref().map(|owner| owner as _),
                since: wait.since,
                deadline: wait.deadline,
            })
            .to_string()
        }
        None if task.is_suspended => Activity::Suspended.to_string(),
        None if task.is_current => Activity::Running.to_string(),
        None => Activity::Ready.to_string(),
    };

    let mut out = io::stdout().lock();
    writeln!(out, "Tasks during tick {tick}:")?;
    for task @ &Task { priority, own_priority, .. } in &tasks {
        let urgency = Urgency { priority, own_priority };
        writeln!(out, "  {}, {urgency}, {}", name(task), activity(task))?;
    }
    if tasks.is_empty() {
        writeln!(out, "  none")?;
    }
    Ok(())
}
