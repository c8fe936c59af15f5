//! `eos` ends when it is told to, and a reader that does not read costs nothing.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use eos_tests::run;
use libc::{SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM, SIGTSTP};

use crate::scratch::Scratch;

const COUNTS: &str = r#"#include <stdio.h>
    int main(int argc) { if (argc > 1) getchar(); for (int i = 0;; i++) printf("%63d\n", i); }"#;

/// An `eos` whose output is read only when the test says so, with a temporary folder of its own.
struct Running {
    eos: Child,
    scratch: Scratch,
}

impl Running {
    fn new(source: &str, arguments: &str) -> Self {
        let scratch = Scratch::with_work(source);
        let (temporary, errors) = (scratch.path().join("tmp"), scratch.write("errors", ""));
        fs::create_dir(&temporary).unwrap();
        run(Command::new("mkfifo").arg(scratch.path().join("never"))).succeeds();
        let mut eos = scratch.eos();
        eos.args(arguments.split(' ')).env("TMPDIR", temporary).process_group(0);
        eos.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(fs::File::create(errors).unwrap());
        Self { eos: eos.spawn().unwrap(), scratch }
    }

    /// The `stat` lines of the other processes that work in its folder.
    fn tools(&self) -> Vec<String> {
        let home = self.scratch.path().canonicalize().unwrap();
        let all = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
        let ours =
            all.filter(|it| fs::read_link(it.join("cwd")).is_ok_and(|it| it.starts_with(&home)));
        let lines = ours.flat_map(|it| fs::read_to_string(it.join("stat")));
        lines.filter(|line| !line.contains("(eos)")).collect()
    }

    /// Waits until this tool has started, and has then ceased to use the CPU.
    fn wait_until_still(&self, tool: &str) {
        let cpu_time = || {
            let line = self.tools().into_iter().find(|line| line.contains(tool))?;
            Some(Vec::from_iter(line.split(' ').skip(13).take(2)).join(" "))
        };
        eventually("it never stands still", || {
            let before = cpu_time();
            thread::sleep(Duration::from_millis(400));
            before.is_some() && before == cpu_time()
        });
    }

    fn signal(&self, signal: i32) {
        // SAFETY: a plain system call, on our own child.
        unsafe { libc::kill(self.eos.id() as i32, signal) };
    }

    fn ends_cleanly_at(mut self, signal: i32) {
        self.signal(signal);
        eventually("it does not end", || self.eos.try_wait().unwrap().is_some());
        assert_eq!(self.eos.wait().unwrap().code(), Some(128 + signal));
        eventually("a tool is left", || self.tools().is_empty());
        assert_eq!(fs::read_dir(self.scratch.path().join("tmp")).unwrap().count(), 0);
        let errors = fs::read_to_string(self.scratch.path().join("errors")).unwrap();
        let before_summary = errors.split("eos: interrupted during").next().unwrap_or_default();
        assert_eq!(eos_tests::without_lull(before_summary).trim(), "");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.eos.try_wait() {
            eos_tests::signal(self.eos.id() as i32, SIGKILL);
            _ = self.eos.wait();
        }
    }
}

/// Only a hang comes near the limit.
fn eventually(complaint: &str, mut is_so: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < Duration::from_secs(60), "{complaint}");
        thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_signal_ends_it_while_its_output_is_blocked() {
    for signal in [SIGINT, SIGTERM] {
        let running = Running::new(COUNTS, "run work.c");
        running.wait_until_still("qemu");
        running.ends_cleanly_at(signal);
    }
}

#[test]
fn a_signal_ends_a_compilation_and_does_not_blame_the_program() {
    for signal in [SIGINT, SIGQUIT, SIGHUP] {
        let running = Running::new("#include \"never\"", "run work.c");
        running.wait_until_still("cc1");
        running.ends_cleanly_at(signal);
    }
}

#[test]
fn a_slow_reader_holds_the_guest_and_loses_no_byte() {
    // A program that reads input takes another way out of QEMU.
    for flags in ["--cflags=-Dgetchar=rand", "--args=reads"] {
        let mut running = Running::new(COUNTS, &format!("run work.c --watchdog=1 {flags}"));
        let mut lines = BufReader::new(running.eos.stdout.take().unwrap()).lines();
        for number in 0..12_000 {
            if number % 4000 == 0 {
                running.wait_until_still("qemu");
            }
            assert_eq!(lines.next().unwrap().unwrap(), format!("{number:63}"));
        }
        running.ends_cleanly_at(SIGQUIT);
    }
}

#[test]
fn ctrl_z_pauses_the_guest_too() {
    let running = Running::new("int main() { for (;;); }", "run work.c");
    let is_paused = || running.tools().iter().any(|line| line.contains(") T "));
    eventually("QEMU does not start", || running.tools().iter().any(|it| it.contains("qemu")));
    running.signal(SIGTSTP);
    eventually("QEMU goes on", is_paused);
    eventually("QEMU stays paused", || {
        running.signal(SIGCONT);
        !is_paused()
    });
    running.ends_cleanly_at(SIGTERM);
}
