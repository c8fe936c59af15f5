//! `eos debug`, with its commands on standard input.

use std::fs;
use std::process::Command;
use std::time::Duration;

use eos_tests::{Output, eos, installed_eos, run, run_while, signal, top};
use tempfile::TempDir;

/// Spins with interrupts on, once it has said so.
const SPINNER: &str = r#"
#include <core/eos.h>
static eos_tcb_t tcb;
static char stack[4096];
static void spin(void *arg) { printf("spinning\n"); eos_sleep(1); for (;;) {} }
void eos_user_main(void) { eos_create_task(&tcb, stack, sizeof stack, spin, NULL, 7); }
"#;

/// A debugging session, with a home and a temporary folder of its own.
struct Session {
    command: Command,
    folder: TempDir,
}

impl Session {
    fn new(eos: Command, arguments: &[&str], commands: &[&str]) -> Self {
        // GDB would take a socket's path with a colon for a host and a port.
        let folder = tempfile::Builder::new().prefix("a b:'c").tempdir().unwrap();
        let input = folder.path().join("commands");
        fs::write(&input, commands.join("\n") + "\n").unwrap();
        fs::create_dir(folder.path().join("tmp")).unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", r#"exec "$@" < "$0""#]).arg(input).arg(eos.get_program());
        command.arg("debug").args(arguments).current_dir(top());
        command.env("XDG_CONFIG_HOME", folder.path()).env("TMPDIR", folder.path().join("tmp"));
        Self { command, folder }
    }

    fn with_source(source: &str, arguments: &[&str], commands: &[&str]) -> Self {
        let mut session = Self::new(installed_eos(), arguments, commands);
        let file = session.folder.path().join("program.c");
        fs::write(&file, source).unwrap();
        session.command.arg(file);
        session
    }

    fn run(mut self) -> Output {
        let output = run(&mut self.command);
        self.check_nothing_is_left();
        output
    }

    /// Runs it, and sends it a signal once the guest has printed `text`.
    fn interrupt(mut self, text: &str, send: impl Fn(i32)) -> Output {
        let mut sent = false;
        let output = run_while(&mut self.command, Duration::from_secs(240), |id, output| {
            if !sent && String::from_utf8_lossy(output).contains(text) {
                sent = true;
                send(id);
            }
            true
        });
        self.check_nothing_is_left();
        output
    }

    /// No file, and no process: QEMU works in the temporary folder.
    fn check_nothing_is_left(&self) {
        let temporary = self.folder.path().join("tmp").canonicalize().unwrap();
        assert_eq!(fs::read_dir(&temporary).unwrap().count(), 0, "files are left");
        let processes = fs::read_dir("/proc").unwrap().flatten();
        let mut folders = processes.flat_map(|process| fs::read_link(process.path().join("cwd")));
        assert!(!folders.any(|folder| folder.starts_with(&temporary)), "QEMU is left");
    }
}

#[test]
fn an_installation_stops_at_a_c_main_and_lists_its_tasks() {
    let commands = ["tasks", "break eos_unlock_mutex", "continue", "tasks"];
    Session::new(installed_eos(), &["inversion"], &commands).run().succeeds().prints(&[
        "#0  eos_user_main ()",
        "void eos_user_main(void) {",
        "Tasks during tick 0:\n  none\n",
        "Tasks during tick 18:\n",
        "  high (high_task), priority 10, waits for mutex (a mutex held by low (low_task)) since tick 15\n",
        "  medium (medium_task), priority 20, is ready\n",
        "  low (low_task), priority 10 (its own is 30), is running\n",
    ]);
}

#[test]
fn it_stops_at_a_rust_main_and_lists_its_tasks() {
    let until_tick_20 =
        "watch *(unsigned *) &_eos_system_timer if *(unsigned *) &_eos_system_timer == 20";
    let commands = ["set language c", until_tick_20, "continue", "tasks"];
    Session::new(eos(), &[], &commands).run().succeeds().prints(&[
        "#0  demo::main ()",
        "demo.rs:",
        "Tasks during tick 20:\n",
        "  sender_task (SENDER), priority 50, waits for MQ2.putsem (room in a full queue) since tick 18\n",
        "  receiver_task1 (RECEIVER1), priority 10, is asleep until tick 20\n",
        "  receiver_task2 (RECEIVER2), priority 20, is asleep until tick 24\n",
    ]);
}

#[test]
fn tasks_tells_every_kind_of_wait() {
    let source = r#"
        #include <core/eos.h>
        static eos_tcb_t tcb[6];
        static char stacks[6][4096];
        static eos_semaphore_t forks[2];
        static eos_condition_t ready;
        static eos_event_t flags;
        static void hungry(void *arg) { eos_acquire_semaphore(&forks[1], 9); }
        static void patient(void *arg) { eos_wait_condition(&ready, &forks[0]); }
        static void watcher(void *arg) { eos_wait_event(&flags, 1, EOS_ANY, 0); }
        static void sleeper(void *arg) { eos_sleep(0); }
        static void shy(void *arg) { eos_suspend_task(eos_get_current_task()); }
        static void last(void *arg) { eos_exit(0); }
        void eos_user_main(void) {
            void (*entries[])(void *) = {hungry, patient, watcher, sleeper, shy, last};
            for (int i = 0; i < 6; i++) eos_create_task(&tcb[i], stacks[i], 4096, entries[i], NULL, i);
            eos_init_semaphore(&forks[0], 0, FIFO);
            eos_init_semaphore(&forks[1], 0, FIFO);
            eos_init_condition(&ready, FIFO);
            eos_init_event(&flags);
        }"#;
    let commands = ["break last", "continue", "tasks", "continue", "tasks"];
    let output = Session::with_source(source, &[], &commands).run();
    output.prints(&[
        "hungry (tcb[0]), priority 0, waits for forks[1] (a semaphore) since tick 0, until tick 9 at most\n",
        "patient (tcb[1]), priority 1, waits for ready (a condition)",
        "watcher (tcb[2]), priority 2, waits for flags (event flags)",
        "sleeper (tcb[3]), priority 3, is asleep for ever: it awaits its next period, and has none\n",
        "shy (tcb[4]), priority 4, is suspended\n",
        "last (tcb[5]), priority 5, is running\n",
    ]);
    assert!(output.stderr.contains("The program has ended."), "{output}");
}

#[test]
fn a_failure_can_be_looked_at_after_its_report() {
    let commands = ["continue", "tasks", "print forks[0]._private[0] != 0", "run"];
    let found = run(installed_eos().args(["explore", "philosophers"]));
    let seed = found.stdout.split_whitespace().rfind(|it| it.starts_with("--seed=")).unwrap();
    let output = Session::new(installed_eos(), &["philosophers", seed], &commands).run();
    output.prints(&["eos: stopped after the report", "waits for forks[", "$1 = 1"]);
    assert!(output.stderr.contains("use `continue`"), "{output}");
}

#[test]
fn breakpoints_do_not_use_up_ticks() {
    let commands = ["break spin", "break printf", "break eos_sleep", "c", "c", "c", "tasks"];
    let output = Session::with_source(SPINNER, &[], &commands).run();
    output.prints(&["Breakpoint 3, ", "Tasks during tick 0:"]);
}

#[test]
fn the_watchdog_leaves_a_stopped_guest_alone() {
    let commands = ["shell sleep 4", "continue"];
    Session::new(installed_eos(), &["--watchdog=2", "inversion"], &commands)
        .run()
        .prints(&["with a mutex, high waited 3 ticks", "eos: finished during tick 25"])
        .never_prints("eos: error");
}

#[test]
fn ctrl_c_stops_the_guest_and_not_the_session() {
    Session::with_source(SPINNER, &["--ticks=0"], &["continue", "tasks"])
        .interrupt("spinning\n", |id| signal(id, libc::SIGINT))
        .succeeds()
        .prints(&["received signal SIGINT", "spin (tcb), priority 7, is "]);
}

#[test]
fn ending_the_runner_ends_gdb_and_qemu() {
    // SAFETY: a plain system call, which reaches the runner alone.
    let terminate = |id| _ = unsafe { libc::kill(id, libc::SIGTERM) };
    Session::with_source(SPINNER, &["--ticks=0"], &["continue"])
        .interrupt("spinning\n", terminate)
        .exits_with(128 + libc::SIGTERM);
}

#[test]
fn quitting_does_not_let_the_program_run_on() {
    let output = Session::with_source(SPINNER, &[], &["quit 3"]).run();
    output.exits_with(3).never_prints("spinning\n");
    assert_eq!(output.stderr, "");
}

#[test]
fn the_stub_is_a_socket_in_a_private_folder() {
    let commands =
        [r#"shell stat --format='%F' "$EOS_SOCKET"; stat --format=%a "${EOS_SOCKET%/*}""#];
    Session::with_source(SPINNER, &[], &commands).run().prints(&["socket\n700\n"]);
}

#[test]
fn a_missing_gdb_gets_one_line() {
    run(installed_eos().arg("debug").env("GDB", "no-such-gdb")).refuses("apt install gdb");
}

#[test]
fn a_main_is_where_it_stops_and_threads_go_by_their_numbers() {
    let commands = ["break worker", "continue", "backtrace", "continue", "tasks"];
    let output = Session::with_source(crate::posix::STUCK, &[], &commands).run();
    output.never_prints("eos_capi").prints(&[
        "main () at ",
        "#0 ",
        "worker (arg=0x0) at ",
        "Tasks during tick 0:\n  main (thread 1), priority 63, waits for thread 2 (its end)",
        "\n  worker (thread 2), priority 63, waits for forks[2] (a mutex held by main (thread 1))",
    ]);
}
