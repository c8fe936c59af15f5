//! Every instruction that a run executes, from QEMU's log.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::mem::take;
use std::process::Command;
use std::thread;

use eos_tests::{Output, run};

use crate::image::Image;
use crate::program::Program;

/// The length of the instruction `int`.
const INT_BYTES: u32 = 2;

/// One instruction, or one repetition of a `rep`.
#[derive(Clone, Copy)]
pub struct Step {
    pub address: u32,
    /// Whether the CPU could take an interrupt just before it, or did.
    pub is_open: bool,
}

/// Runs a program, whose image this is.
pub fn record(program: &Program, image: &Image) -> (Vec<Step>, Output) {
    // The log takes some eighty bytes for each instruction, so it is never stored.
    let folder = tempfile::tempdir().expect("a temporary folder");
    let pipe = folder.path().join("log");
    run(Command::new("mkfifo").arg(&pipe)).succeeds();
    // Held until the run is over, so that the log ends then even if QEMU never opens it.
    let writer = File::options().read(true).write(true).open(&pipe).expect("the pipe");
    let log = BufReader::with_capacity(1 << 16, File::open(&pipe).expect("the pipe"));

    let mut eos = program.runner();
    let range = format!("{:#x}+{:#x}", image.code.start, image.code.len());
    let file = shlex::try_quote(pipe.to_str().expect("UTF-8")).expect("a path");
    let logging = format!("-singlestep -d exec,int,nochain -dfilter {range} -D {file}");
    eos.args(["--watchdog=0", &format!("--qemu-args={logging}")]);
    let reader = thread::spawn(|| parse(log));
    let output = run(&mut eos);
    drop(writer);
    let steps = follow_the_flag(&reader.join().expect("the log"), image);
    assert!(!steps.is_empty(), "QEMU has logged nothing\n{output}");
    (steps, output)
}

/// What QEMU's log tells.
enum Entry {
    Instruction(u32),
    /// An interrupt or an exception, and the address to which it will return.
    Interrupt {
        back_to: u32,
        is_hardware: bool,
    },
}

fn parse(mut log: impl BufRead) -> Vec<Entry> {
    let (mut entries, mut line, mut is_hardware) = (Vec::new(), String::new(), false);
    let hex = |digits: &str| u32::from_str_radix(&digits[..8], 16).expect("an address");
    while log.read_line(&mut line).expect("the log") > 0 {
        if line.starts_with("Trace ") {
            let address = line.split('/').nth(1).expect("an address");
            entries.push(Entry::Instruction(hex(&address[address.len() - 8..])));
        } else if line.starts_with("Stopped execution") || line.starts_with("cpu_io_recompile") {
            // QEMU has taken the last instruction back, and will log it again.
            entries.pop();
        } else if line.starts_with("Servicing hardware INT") {
            is_hardware = true;
        } else if let Some((kind, address)) = line.split_once(" pc=") {
            let back_to = hex(address) + if kind.contains(" i=1 ") { INT_BYTES } else { 0 };
            entries.push(Entry::Interrupt { back_to, is_hardware: take(&mut is_hardware) });
        }
        line.clear();
    }
    entries
}

/// Follows the CPU's interrupt flag, since logging the registers would take ten times as long.
///
/// A `popf`, or an `iret` through a frame that no interrupt pushed, is taken to leave interrupts
/// off. That can make a stretch seem a few instructions longer, and never shorter.
fn follow_the_flag(entries: &[Entry], image: &Image) -> Vec<Step> {
    let (mut steps, mut is_on, mut was_open, mut previous) = (Vec::new(), false, false, "");
    let mut pushed_flags = HashMap::<u32, Vec<bool>>::new();
    // The BIOS has interrupts of its own.
    for entry in entries.iter().skip_while(|entry| matches!(entry, Entry::Interrupt { .. })) {
        let (Entry::Instruction(address) | Entry::Interrupt { back_to: address, .. }) = *entry;
        let was_on = is_on;
        match previous {
            "cli" | "popf" => is_on = false,
            "sti" => is_on = true,
            "iret" => is_on = pushed_flags.get_mut(&address).and_then(Vec::pop).unwrap_or(false),
            _ => {}
        }
        if let Entry::Interrupt { is_hardware, .. } = *entry {
            pushed_flags.entry(address).or_default().push(is_on || is_hardware);
            (is_on, was_open, previous) = (false, is_hardware, "");
        } else {
            // `sti` takes effect one instruction late.
            let is_open = take(&mut was_open) || is_on && (was_on || previous != "sti");
            steps.push(Step { address, is_open });
            previous = image.instruction(address);
        }
    }
    steps
}
