//! `eos explore --all`: what it proves, what it finds, and what it says that it cannot cover.

use std::collections::BTreeSet;
use std::{env, fs};

use eos_tests::{Output, STRICT, run, run_on, top};
use serde_json::Value;

use crate::scratch::Scratch;

fn walk(program: &Scratch, flags: &[&str]) -> Output {
    run(program.eos().args(["explore", "work.c", "--all"]).args(flags))
}

fn of_threads(globals: &str, threads: u32, body: &str) -> Output {
    walk(&Scratch::with_threads(globals, threads, body), &[])
}

/// A program in which a task of each of these priorities runs `body`, with its number as `me`.
fn of_tasks(globals: &str, priorities: &str, body: &str) -> Output {
    let program = Scratch::with_work(format!(
        "#include <assert.h>\n#include <core/eos.h>\n eos_semaphore_t s; {globals}
        void work(void *arg) {{ int me = (int)arg; {body}; }}
        void eos_user_main() {{
            static int priorities[] = {{{priorities}}}; static eos_tcb_t tasks[4]; static char stacks[4][4096];
            eos_init_semaphore(&s, 0, FIFO);
            for (unsigned i = 0; i < sizeof priorities / 4; i++)
                eos_create_task(&tasks[i], stacks[i], 4096, work, (void *)i, priorities[i]);
        }}"
    ));
    walk(&program, &[])
}

const LOCK: &str = "pthread_mutex_lock(&m)";
const UNLOCK: &str = "pthread_mutex_unlock(&m)";

#[test]
fn threads_that_take_one_lock_need_a_run_for_each_order() {
    of_threads("int n;", 5, &format!("usleep(me); {LOCK}; n++; {UNLOCK}; puts(\"done\")"))
        .succeeds()
        .prints(&["eos: proved: no fault in any of 120 orders, for this input\n"]);
}

#[test]
fn threads_that_share_nothing_need_one() {
    let body = "int *own = malloc(4); for (int i = 0; i < 30000; i++) *own += i; free(own); puts(\"done\")";
    of_threads("", 100, body).succeeds().prints(&["no fault in its 1 order"]);
    of_tasks("int own[3];", "5, 5, 5", "own[me]++").succeeds().prints(&["proved"]);
}

/// No seed is likely to come upon this order, so the walk has to tell it.
#[test]
fn a_fault_in_one_order_of_many_is_found_and_replayed() {
    let body = format!(
        "for (int i = 0; i < 6; i++) {{ {LOCK}; n = 2 * n + me; assert(n != 0x1b4a); {UNLOCK}; }}"
    );
    let program = Scratch::with_threads("int n = 1;", 2, &body);
    let output = walk(&program, &[]);
    output.exits_with(1).prints(&["assertion failed", "who ran", "seed 1.0/", "1 fault in "]);
    let seed = output.stdout.split("eos: seed ").nth(1).unwrap().split(' ').next().unwrap();
    run(program.eos().args(["run", "work.c", "--seed", seed])).exits_with(1);
}

/// With too few runs for the usual seeds to get a try.
#[test]
fn the_walk_itself_finds_each_kind_of_fault() {
    let condition = "pthread_cond_t c = PTHREAD_COND_INITIALIZER; int go;";
    let cases = [
        ("pthread_mutex_t k[2];", "for (int i = 0; i < 4; i++) (i < 2 ? pthread_mutex_lock : pthread_mutex_unlock)(&k[(me + i) % 2])".into(), "deadlock"),
        ("int first, n;", format!("{LOCK}; if (!first) first = me + 1; int late = first == 2; {UNLOCK}; if (late) n++"), "data race on n"),
        (condition, format!("{LOCK}; if (me) go = 1, pthread_cond_signal(&c); else if (!go) pthread_cond_wait(&c, &m); assert(go); {UNLOCK}"), "wakes with no signal"),
        (condition, format!("{LOCK}; if (me) pthread_cond_signal(&c); else pthread_cond_wait(&c, &m); {UNLOCK}"), "deadlock"),
        ("_Atomic int x;", "if (me) x = 0; else { x = 1; if (!x) while (!x) {} }".into(), "hang"),
        ("_Atomic int x;", "int n = 0; if (me) x = 1; else while (!x) n++; assert(n < 50)".into(), "assertion failed"),
    ];
    for (globals, body, fault) in cases {
        let output = walk(&Scratch::with_threads(globals, 2, &body), &["--seeds=100"]);
        output.exits_with(1).prints(&[fault, "replay it with"]);
    }
}

/// The thread that loses waits for ever, so its step never comes.
#[test]
fn either_waiter_may_get_the_one_unit() {
    let program = Scratch::with_work(
        "#include <assert.h>\n#include <pthread.h>\n#include <semaphore.h>\n sem_t s;
        void *work(void *me) { sem_wait(&s); assert(!me); return me; }
        int main(void) {
            pthread_t t; sem_init(&s, 0, 1);
            for (int i = 0; i < 2; i++) pthread_create(&t, 0, work, (void *)i);
        }",
    );
    walk(&program, &["--seeds=9"]).exits_with(1).prints(&["seed 1.0/"]);
}

#[test]
fn a_loop_that_is_cut_does_not_cut_other_callers_of_its_function() {
    let globals = format!(
        "int ready, p, q, r, busy; int get(int *x) {{ {LOCK}; int v = *x; {UNLOCK}; return v; }} void set(int *x, int v) {{ {LOCK}; *x = v; {UNLOCK}; }}"
    );
    let body = "if (me == 0) { while (!get(&ready)) {} assert(!get(&busy)); } else { set(&ready, 1); get(&p), get(&q), get(&r); set(&busy, 1); set(&busy, 0); }";
    walk(&Scratch::with_threads(&globals, 2, body), &["--seeds=190"]).exits_with(1);
}

#[test]
fn the_library_hides_no_dependency() {
    for call in ["puts(text)", "atoi(text)", "sscanf(text, \"%d\", &me)"] {
        let program = Scratch::with_threads(
            "char text[3] = \"1\";",
            2,
            &format!("if (me) text[1] = '2'; else {call}"),
        );
        walk(&program, &["--seeds=9"]).exits_with(1).prints(&["data race on text[1]"]);
    }
    of_threads("", 2, "strtol(\"1\", 0, 10)").prints(&["no race involves what is given to strtol"]);
    let last = "_Thread_local int own; void check(void) { assert(own != 2); }\n#define pthread_join(...) atexit(check), pthread_exit(0)";
    walk(&Scratch::with_threads(last, 2, "own = me + 1"), &["--seeds=99"]).exits_with(1);
}

#[test]
fn spinning_and_polling_are_cut_and_the_proof_says_so() {
    let cases = [
        ("_Atomic int go;", "if (me) go = 1; else while (!go) sched_yield()".into()),
        ("volatile int go;", "if (me) go = 1; else while (!go) {}".into()),
        (
            "int go, polls;",
            format!(
                "for (int ok = 0; !ok; usleep(10)) {{ {LOCK}; polls++; ok = go |= me; {UNLOCK}; }}"
            ),
        ),
        (
            "_Atomic int held; int n;",
            "while (__atomic_exchange_n(&held, 1, 5)) {} n++; held = 0".into(),
        ),
        ("int n;", format!("while (pthread_mutex_trylock(&m)) {{}} n++; {UNLOCK}")),
        (
            "pthread_cond_t c = PTHREAD_COND_INITIALIZER; int go;",
            format!(
                "{LOCK}; go |= me; while (!go) pthread_cond_timedwait(&c, &m, &(struct timespec){{time(0) + 1}}); {UNLOCK}"
            ),
        ),
    ];
    for (globals, body) in cases {
        of_threads(globals, 2, &body)
            .succeeds()
            .prints(&["eos: proved: ", "the spin loop at work.c:"]);
    }
    of_tasks("volatile int go;", "1, 2", "if (me) go = 1; else while (!go) eos_sleep(1)")
        .succeeds()
        .prints(&["eos: proved: ", "the spin loop at work.c:"]);
}

#[test]
fn a_proof_names_what_it_has_assumed() {
    of_threads("_Atomic int n;", 2, "n++")
        .succeeds()
        .prints(&["input, assuming sequentially consistent atomics\n"]);
    let body = format!(
        "{LOCK}; go |= me; while (!go) pthread_cond_wait(&c, &m); pthread_cond_signal(&c); {UNLOCK}"
    );
    of_threads("pthread_cond_t c = PTHREAD_COND_INITIALIZER; int go;", 2, &body)
        .succeeds()
        .prints(&["input, assuming at most one spurious wake-up on each condition\n"]);
    of_threads("", 2, "time(0)").succeeds().prints(&["assuming that what a clock shows"]);
}

#[test]
fn tasks_are_proved_under_their_priorities_and_timeouts() {
    let in_turn = "assert(n++ == me)";
    of_tasks("int n;", "1, 2, 3", in_turn).succeeds().prints(&["proved"]);
    of_tasks("int n;", "1, 2, 2", in_turn).exits_with(1);
    let hand_over = |timeout| {
        format!(
            "if (me) eos_release_semaphore(&s); else assert(eos_acquire_semaphore(&s, {timeout}))"
        )
    };
    of_tasks("", "1, 2", &hand_over(0)).succeeds().prints(&["proved"]);
    of_tasks("", "1, 2", &hand_over(1000)).exits_with(1).prints(&["assertion failed"]);
}

#[test]
fn what_it_cannot_cover_is_inconclusive() {
    let forever = format!("for (;;) {{ {LOCK}; n++; {UNLOCK}; }}");
    of_threads("int n;", 2, &forever)
        .exits_with(2)
        .prints(&["inconclusive: a run does not end", "in 1 run\n"]);
    let long = format!("for (int i = 0; i < 5000; i++) {{ {LOCK}; n++; {UNLOCK}; }}");
    of_threads("int n;", 2, &long).exits_with(2).prints(&["inconclusive: the loop at work.c:"]);
    of_threads("", 2, "__asm__(\"mfence\")").exits_with(2).prints(&["assembly"]);
    of_tasks("", "1", "eos_in8(0x60)").exits_with(2).prints(&["what devices do"]);
    let program = Scratch::with_threads("", 4, &format!("{LOCK}; {UNLOCK}"));
    walk(&program, &["--seeds=23"])
        .exits_with(2)
        .prints(&["more orders to try", "no fault in 23 runs"]);
    walk(&program, &["--seeds=24"]).succeeds().prints(&["any of 24 orders"]);
    walk(&program, &["--seed=3"]).refuses("--all tries every order");
}

#[test]
fn every_order_gets_the_same_input() {
    let program = Scratch::with_threads("", 2, "assert(getchar() != 'a' + 2 * !me)");
    let with =
        |input| run_on(program.eos().args(["explore", "work.c", "--all", "--seeds=9"]), input);
    with("xy").succeeds().prints(&["any of 2 orders"]);
    with("xc").exits_with(1);
}

#[test]
fn only_a_pass_of_a_small_program_offers_a_proof() {
    let search = |rounds| {
        let body = format!("for (int i = 0; i < {rounds}; i++) {LOCK}, {UNLOCK}");
        run(Scratch::with_threads("", 3, &body).eos().args(["explore", "work.c", "--seeds=5"]))
    };
    search(2).succeeds().prints(&["5 seeds pass", "--all (ALL=1 with make)\n"]);
    search(100).succeeds().never_prints("--all");
}

/// Whether the search was complete, and the last lines of its runs.
fn outcomes(file: &str, seed: u32, flags: &[&str]) -> (bool, BTreeSet<String>) {
    let scratch = Scratch::new();
    let mut eos = scratch.eos();
    eos.args(["explore", "--all", "--json=out"]).arg(top().join("tests/proofs").join(file));
    let output = run(eos.arg(format!("--cflags=-O1 -g {STRICT} -DSEED={seed}")).args(flags));
    let json: Value =
        serde_json::from_slice(&fs::read(scratch.path().join("out")).unwrap()).unwrap();
    assert!(
        json["verdict"] == "proved" || output.stdout.contains("more orders to try"),
        "{output}"
    );
    let notes = json["findings"].as_array().unwrap().iter().filter(|it| it["level"] == "note");
    let lines =
        notes.map(|it| it["message"].as_str().unwrap().split_once(": ").unwrap().1.to_owned());
    (json["verdict"] == "proved", lines.collect())
}

/// Brute force has no guards either: threads wait in the kernel, for real ticks. With `PROGRAMS=n` this tries
/// the first n, of which brute force finishes only the smaller.
fn compare_with_brute_force(file: &str, seeds: &[u32]) {
    let count = env::var("PROGRAMS").ok().map(|count| count.parse().unwrap());
    for seed in count.map_or(seeds.to_vec(), |count| (0..count).collect()) {
        let (is_proved, reduced) = outcomes(file, seed, &[]);
        let (is_complete, all) = outcomes(file, seed, &["--brute-force", "--seeds=3000"]);
        assert!(
            is_proved && reduced.is_superset(&all),
            "seed {seed}: {reduced:?} lacks some of {all:?}"
        );
        assert!(reduced == all || !is_complete, "seed {seed}: {all:?} lacks some of {reduced:?}");
        assert!(count.is_some() || is_complete && all.len() > 1, "seed {seed} tests nothing");
    }
}

#[test]
fn threads_reach_the_same_outcomes_as_by_brute_force() {
    compare_with_brute_force("random_threads.c", &[0, 1, 3, 4, 5, 6, 7, 11, 17, 22, 34, 47, 51]);
}

#[test]
fn tasks_reach_the_same_outcomes_as_by_brute_force() {
    compare_with_brute_force("random_tasks.c", &[0, 7, 10, 11, 13, 15, 17, 29, 47, 61]);
}

#[test]
fn so_do_the_scenes_for_rarer_rules() {
    for scene in 0..7 {
        let all = outcomes("scenes.c", scene, &["--brute-force"]);
        assert!(
            all.0 && all.1.len() > 1 && outcomes("scenes.c", scene, &[]) == all,
            "scene {scene}"
        );
    }
}
