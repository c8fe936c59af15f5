//! Booting a machine without the runner, and talking to one that runs.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use eos_tests::{Output, run, run_reading};
use serde_json::json;

use crate::scratch::Scratch;

pub const LIMIT: Duration = Duration::from_secs(60);

/// A folder with `eos.elf`, built from the example or file.
pub fn built(program: &str, source: &str) -> Scratch {
    let scratch = Scratch::with_work(source);
    run(scratch.eos().args(["build", program])).succeeds();
    scratch
}

pub fn qemu(scratch: &Scratch, flags: &str) -> Command {
    let mut qemu = Command::new("qemu-system-i386");
    qemu.args("-display none -nic none -no-reboot -icount shift=5,sleep=off".split(' '));
    qemu.args(flags.split(' ')).current_dir(scratch.path());
    qemu
}

/// The monitor of a QEMU that runs in a scratch folder with [`Monitor::FLAGS`].
pub struct Monitor(PathBuf, Option<UnixStream>);

impl Monitor {
    pub const FLAGS: [&str; 2] = ["-qmp", "unix:monitor,server=on,wait=off"];

    pub fn new(scratch: &Scratch) -> Self {
        Self(scratch.path().join("monitor"), None)
    }

    /// Presses keys by QEMU's names, as in `shift-a ret`.
    pub fn press(&mut self, keys: &str) {
        let socket = self.1.get_or_insert_with(|| {
            let mut socket = UnixStream::connect(&self.0).unwrap();
            writeln!(socket, r#"{{"execute": "qmp_capabilities"}}"#).unwrap();
            socket
        });
        for chord in keys.split(' ') {
            let keys =
                Vec::from_iter(chord.split('-').map(|it| json!({"type": "qcode", "data": it})));
            // The machine may end at the last key.
            _ = writeln!(socket, "{}", json!({"execute": "send-key", "arguments": {"keys": keys}}));
        }
    }
}

/// Runs a command, and does each step as soon as the output since the last has its cue.
pub fn converse(
    command: &mut Command,
    input: impl Into<Stdio>,
    steps: &[(&str, &str)],
    mut act: impl FnMut(&str),
) -> Output {
    let (mut steps, mut seen) = (steps.iter().peekable(), 0);
    run_reading(command, input, LIMIT, |_, output| {
        let news = String::from_utf8_lossy(&output[seen..]);
        if let Some((_, answer)) = steps.next_if(|(cue, _)| news.contains(cue)) {
            seen = output.len();
            act(answer);
        }
        true
    })
}
