//! The verdicts of `eos explore` on programs with threads. The first line of each in `tests/verdicts` gives
//! the right one.

use eos_tests::{Output, STRICT, installed_eos, run};

use crate::scratch::{Scratch, shell};

fn explore(name: &str, flags: &[&str]) -> Output {
    let (file, scratch) = (format!("tests/verdicts/{name}.c"), Scratch::new());
    let mut build = installed_eos();
    build.args(["build", &file, &format!("--cflags={STRICT}"), "--out"]);
    run(build.arg(scratch.path().join("built"))).succeeds();
    run(installed_eos().args(["explore", &file]).args(flags))
}

fn search(scratch: &Scratch, flags: &[&str]) -> Output {
    run(scratch.eos().args(["explore", "work.c"]).args(flags))
}

/// The first line of each error.
fn errors(output: &Output) -> Vec<&str> {
    output.stdout.lines().filter_map(|line| line.strip_prefix("eos: error: ")).collect()
}

#[test]
fn accesses_that_nothing_orders_race_in_the_first_run() {
    let cases = [
        ("dead_read", "level"),
        ("deep_1e7", "finished"),
        ("has_a_deadline", "meals"),
        ("libc_printf", "name[1]"),
        ("libc_strtok_assert", "the hidden state of strtok"),
        ("long_set_up", "next"),
        ("relaxed_publish", "parcel"),
        ("sleep_sync_3", "answer"),
    ];
    for (name, variable) in cases {
        let output = explore(name, &["--seeds=1"]);
        assert_eq!(errors(output.exits_with(1)), [format!("data race on {variable}")]);
    }
}

#[test]
fn every_way_to_order_accesses_is_known() {
    explore("every_order", &[]).succeeds().prints(&["200 seeds pass"]).never_prints("warning");
}

#[test]
fn readers_of_a_lock_do_not_order_each_other() {
    let body = "pthread_rwlock_rdlock(&l); hits++; pthread_rwlock_unlock(&l)";
    let program = Scratch::with_threads(
        "pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER; int hits;",
        2,
        body,
    );
    assert_eq!(errors(&search(&program, &["--seeds=1"])), ["data race on hits"]);
}

#[test]
fn the_library_accesses_memory_for_its_caller() {
    for (reader, variable) in [
        ("strcmp(text, \"1234\")", "text[2]"),
        ("strchr(text, '4') == 0", "text[2]"),
        ("strncmp(text, \"1234\", 3)", "text[2]"),
        ("atoi(text)", "text[2]"),
    ] {
        let body = format!("if (me) text[2] = '3'; else result = {reader}");
        let program = Scratch::with_threads("char text[] = \"1234\"; int result;", 2, &body);
        let output = search(&program, &["--seeds=1"]);
        assert_eq!(errors(output.prints(&["work.c:9"])), [format!("data race on {variable}")]);
    }
    let program = Scratch::with_threads(
        "sem_t s; int value;",
        2,
        "if (me) value = 1; else sem_init(&s, 0, 0), sem_getvalue(&s, &value)",
    );
    assert_eq!(errors(&search(&program, &["--seeds=1"])), ["data race on value"]);
}

#[test]
fn volatile_is_no_excuse_but_for_a_flag() {
    for name in ["volatile_counter", "peterson_volatile"] {
        explore(name, &["--seeds=8"]).exits_with(1).prints(&["use a lock or an atomic"]);
    }
    let program = Scratch::with_threads(
        "volatile int stop;",
        2,
        "if (me) stop = 1; else while (!stop) {}\nrand()",
    );
    search(&program, &["--seeds=8"]).succeeds().prints(&[
        "warning: data race on stop, which is volatile",
        "warning: data race on the hidden state of rand",
        "; 2 warnings\n",
    ]);
}

#[test]
fn a_lock_in_assembly_raises_no_false_alarm() {
    let body = r#"for (int was = 1; was;) __asm__ volatile("xchg %0, %1" : "+r"(was), "+m"(held) :: "memory");
        sum++; __asm__ volatile("movl $0, %0" : "=m"(held) :: "memory")"#;
    search(&Scratch::with_threads("int held, sum;", 2, body), &["--seeds=24"]).succeeds();
}

#[test]
fn faults_that_need_a_choice_are_found() {
    for (name, signs) in [
        ("lock_order", &["error: deadlock"][..]),
        ("spurious_wakeup", &["assertion failed: is_ready", "wakes with no signal"]),
        ("steps_5", &["assertion failed: stage != 5 + 1"]),
    ] {
        explore(name, &[]).exits_with(1).prints(signs).prints(&["eos: 1 fault in 200 seeds"]);
    }
}

#[test]
fn any_waiter_may_be_the_one_that_is_woken() {
    let body = "pthread_mutex_lock(&m);
        if (me < 2) { int place = waiting++; pthread_cond_wait(&c, &m); assert(!is_sent || place == 0 || left); left = 1; pthread_cond_signal(&c); }
        else { while (waiting < 2) pthread_mutex_unlock(&m), sched_yield(), pthread_mutex_lock(&m); is_sent = 1; pthread_cond_signal(&c); }
        pthread_mutex_unlock(&m)";
    let program = Scratch::with_threads(
        "pthread_cond_t c = PTHREAD_COND_INITIALIZER; int waiting, left, is_sent;",
        3,
        body,
    );
    search(&program, &["--seeds=50"])
        .exits_with(1)
        .prints(&["place == 0"])
        .never_prints("no signal");
}

#[test]
fn every_fault_is_listed_and_its_command_replays_it() {
    let found = explore("several_faults", &[]);
    let [apples, pears, deadlock] = errors(found.exits_with(1))[..] else { panic!("{found}") };
    assert_eq!([apples, pears], ["data race on apples", "data race on pears"]);
    assert!(deadlock.starts_with("deadlock"), "{found}");
    let commands = found.stdout.lines().filter_map(|line| line.split_once("replay it with: "));
    for (error, (_, command)) in errors(&found).iter().zip(commands) {
        let replay = run(&mut shell(eos_tests::top(), &format!("{command} 2>&1")));
        replay.exits_with(1).prints(&[error, "who ran, in order"]);
    }
}

#[test]
fn one_mistake_is_one_finding_even_on_an_array() {
    let body = "for (int i = 0; i < 50; i++) {\ncells[i]++;\ncells[49 - i] += me;\n}";
    assert_eq!(
        errors(&search(&Scratch::with_threads("int cells[50];", 3, body), &["--seeds=20"])).len(),
        1
    );
}

#[test]
fn a_checked_run_warns_of_races() {
    let program = Scratch::with_threads("int sum;", 2, "sum++");
    let output = run(program.eos().args(["run", "work.c", "--check"]));
    assert!(output.succeeds().stderr.starts_with("eos: warning: data race on sum\n"), "{output}");
}

#[test]
fn a_search_of_an_endless_program_ends_and_says_what_was_cut_short() {
    for name in ["busy_task", "forever_busy"] {
        explore(name, &[])
            .succeeds()
            .prints(&["seeds pass, which used up the budget", " were cut short at "]);
    }
}

#[test]
fn a_hang_is_never_false_and_its_replay_says_that_it_is_one() {
    for ticks in ["--ticks=1", "--ticks=100"] {
        explore("false_hang", &[ticks, "--seeds=60"]).succeeds();
    }
    let program = Scratch::with_threads(
        "_Atomic int wants[2];",
        2,
        "wants[me] = 1; while (wants[!me]) {} wants[me] = 0",
    );
    let found = search(&program, &["--seeds=16"]);
    found.exits_with(1).prints(&["eos: error: hang: "]);
    let command = found.stdout.split_once("replay it with: ").unwrap().1.lines().next().unwrap();
    let replay = run(&mut shell(program.path(), &format!("{command} 2>&1")));
    replay.exits_with(1).prints(&["eos: error: hang: "]);
}

#[test]
fn a_main_in_another_encoding_that_does_not_link_is_told_why() {
    let source = b"/* caf\xe9 */ void missing(void); int main(void) { missing(); }";
    let output = search(&Scratch::with_work(source), &[]);
    assert!(output.exits_with(2).stderr.contains("uses missing"), "{output}");
}

#[test]
fn a_search_that_has_tested_nothing_is_inconclusive() {
    let start = "#include <pthread.h>\n#include <unistd.h>\nint sum; void *work(void *it) { sum++; return it; }";
    let create_and_join = "pthread_t t; pthread_create(&t, 0, work, 0); pthread_join(t, 0);";
    for (main, reason) in [
        (format!("for (int i = 0; i < 3; i++) {{ {create_and_join} }}"), "never ran side by side"),
        (format!("sleep(1); {create_and_join}"), "before it had created a thread"),
    ] {
        let program = Scratch::with_work(format!("{start}\nint main(void) {{ {main} }}"));
        let output = search(&program, &["--seeds=16", "--ticks=50"]);
        output.exits_with(2).prints(&["eos: inconclusive: ", reason]);
    }
}

#[test]
fn a_thousand_threads_can_be_checked() {
    let body = "pthread_mutex_lock(&m); sum++; pthread_mutex_unlock(&m); if (me % 999 == 0) ends++";
    let output = search(&Scratch::with_threads("int sum, ends;", 1000, body), &["--seeds=2"]);
    assert_eq!(errors(output.prints(&["up to 1001 threads"])), ["data race on ends"]);
}

#[test]
fn a_main_is_not_optimised_unless_it_builds_only_so() {
    let says = "#include <stdio.h>\n#ifdef __OPTIMIZE__\n#define SAYS \"yes\"\n#else\n#define SAYS \"no\"\n#endif\n";
    for (source, answer) in [
        ("int main(void) { printf(SAYS); }", "no"),
        ("inline int one(void) { return 1; } int main(void) { if (one()) printf(SAYS); }", "yes"),
        ("/* no main() */ void eos_user_main(void) { printf(SAYS); }", "yes"),
    ] {
        let output =
            run(Scratch::with_work(format!("{says}{source}")).eos().args(["run", "work.c"]));
        assert!(
            output.succeeds().stdout.starts_with(answer) && output.stderr.is_empty(),
            "{output}"
        );
    }
}
