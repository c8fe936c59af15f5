//! The mistakes that learners make, and the words for them. The first line of each in `tests/mistakes` gives its right outcome.

use std::time::Duration;

use eos_tests::{Output, STRICT, installed_eos, run, run_while, signal};

use crate::scratch::Scratch;

/// Searches one, which must build with no warning.
fn explore(name: &str, flags: &[&str]) -> Output {
    let (file, cflags) = (format!("tests/mistakes/{name}.c"), format!("--cflags=-O0 -g {STRICT}"));
    run(installed_eos().args(["explore", &file, &cflags, "--seeds=10"]).args(flags))
}

/// The checked run of a program with these functions and this `main`. Its errors are its output.
fn checked(functions: &str, main: &str, compiler: &str) -> Output {
    let headers = ["assert", "pthread", "semaphore", "stdio", "stdlib", "string", "time", "unistd"];
    let includes = headers.map(|name| format!("#include <{name}.h>\n")).concat();
    let program = Scratch::with_work(format!(
        "{includes}{functions}\nint main(void) {{ pthread_t t, u;\n{main}; }}"
    ));
    let mut output = run(program.eos().args(["run", "work.c", "--check"]).env("CC", compiler));
    output.stdout = output.stderr.clone();
    output
}

#[test]
fn each_fault_is_told_with_its_cause_and_ends_with_one_help() {
    let cases: [(&str, &[&str]); 8] = [
        (
            "copied_locked",
            &[
                "mine.lock in main (thread 1) is a copy of shared.lock",
                "copied at copied_locked.c:8",
                "help: a copy",
            ],
        ),
        (
            "dead_argument",
            &[
                "cook (thread 2) reads order.table in place_order (thread 1), and place_order has returned",
                "dead_argument.c:14",
                "fails at dead_argument.c:7",
                "help: give",
            ],
        ),
        (
            "early_signal",
            &[
                "main (thread 1) last signalled that at early_signal.c:19, which woke nobody",
                "signalled go at early_signal.c:19 with nobody waiting",
                "help: a condition remembers",
            ],
        ),
        (
            "heap_string_overread",
            &["%s reads past a block of 4 bytes", "allocated at", "help: end the text"],
        ),
        ("if_not_while", &["having read count = 0 and set it to -1", "wait in a `while`"]),
        ("join_small", &["but ok in main has room for 1", "join_small.c:12", "help: join into"]),
        (
            "local_mutex",
            &[
                "holding lock in work (thread 2)\n",
                "holding lock in work (thread 3)\n",
                "help: these are different locks",
            ],
        ),
        (
            "plain_spin",
            &[
                "plain_spin.c:15, holding no lock\n",
                "plain_spin.c:8, holding lock\n",
                "help: a lock protects",
            ],
        ),
    ];
    for (name, words) in cases {
        let output = explore(name, &[]);
        output
            .exits_with(1)
            .prints(words)
            .prints(&["1 fault"])
            .never_prints("0x")
            .never_prints(".rs:");
        let (_, after_help) = output.stdout.split_once("help: ").unwrap();
        assert!(after_help.lines().nth(1).unwrap().starts_with("eos: seed "), "{output}");
    }
}

#[test]
fn what_is_no_failure_here_gets_a_warning_or_a_note() {
    explore("malloc_unset", &[]).prints(&[
        "warning: unset memory: this reads p->sum in the block allocated at malloc_unset.c:14",
    ]);
    explore("relative_timeout", &[]).succeeds().prints(&[
        "note: past deadline",
        "1970",
        "relative_timeout.c:9",
    ]);
    explore("main_returns", &[]).succeeds().prints(&["note: unfinished threads"]);
    let output = run(installed_eos().args(["run", "tests/mistakes/main_returns.c"]));
    assert!(
        output.succeeds().stderr.contains("has cut off work (thread 2), which never ran\n"),
        "{output}"
    );
    assert_eq!(output.stdout, "worker made\n");
}

#[test]
fn starvation_is_called_that() {
    explore("starved_writer", &["--ticks=600"])
        .exits_with(1)
        .prints(&["error: starvation: main (thread 1)", "locked that to read at"]);
}

#[test]
fn memory_has_the_programs_names_with_either_compiler() {
    let poke = "struct box { int a, b[3]; struct box *next; } *first;\nvoid *poke(void *it) { ++*(int *)it; return 0; }";
    let race = |on: &str| format!("pthread_create(&t, 0, poke, &{on}); {on}++; pthread_join(t, 0)");
    let cases = [
        ("struct box own = {0}, *it = &own;", "it->b[1]", "own.b[1] in main (thread 1)\n"),
        (
            "static _Thread_local struct box own;",
            "own.b[2]",
            "the thread-local own.b[2] of main (thread 1)\n",
        ),
        ("int *row = calloc(9, 4);", "row[7]", "row[7] in the block allocated at work.c:12\n"),
        (
            "first = calloc(1, sizeof *first);\nfirst->next = calloc(1, sizeof *first);",
            "first->next->a",
            "first->next->a in the block allocated at work.c:13\n",
        ),
    ];
    for (index, (declaration, part, name)) in cases.into_iter().enumerate() {
        for compiler in &["gcc", "clang"][..1 + usize::from(index < 3)] {
            checked(poke, &format!("{declaration} {}", race(part)), compiler)
                .prints(&[&format!("data race on {name}")]);
        }
    }
    checked(
        poke,
        "for (int i = 0; i < 2; i++) pthread_create(&t, 0, poke, &i); pthread_exit(0)",
        "gcc",
    )
    .prints(&["data race on i in main (thread 1)\n", "a copy of its own"]);
    explore("thread_local_name", &[]).prints(&["data race on the thread-local mine of main"]);
}

#[test]
fn other_mistakes_of_the_same_kinds_are_told() {
    let cases = [
        (
            "void *f(void *x) { int sum = 3; pthread_exit(&sum); }",
            "void *r; pthread_create(&t, 0, f, 0); pthread_join(t, &r)",
            "this result points to sum in f (thread 2)",
        ),
        (
            "void *f(void *x) { return (void *)*(int *)x; } void go(pthread_t *t) { int n = 1; pthread_create(t, 0, f, &n); usleep(20000); }",
            "go(&t); pthread_join(t, 0)",
            "reads n in go (thread 1), and go may have returned",
        ),
        (
            "void *f(void *x) { return (void *)*(int *)x; }",
            "int i = 0; pthread_create(&t, 0, f, &i); i++; pthread_join(t, 0)",
            "help: hold one lock",
        ),
        (
            "struct q { int n; pthread_mutex_t lock; };",
            "struct q *q = malloc(sizeof *q); pthread_mutex_lock(&q->lock)",
            "the mutex q->lock in the block allocated at work.c:11 was never set up",
        ),
        (
            "void *f(void *x) { return x; } short result;",
            "pthread_create(&t, 0, f, 0); pthread_join(t, (void **)&result)",
            "too small",
        ),
        (
            "pthread_mutex_t k[2]; void *f(void *x) { pthread_mutex_lock(&k[!x]); usleep(20000); pthread_mutex_lock(&k[!!x]); return x; }",
            "pthread_create(&t, 0, f, 0); f(&t)",
            "locked that at work.c:9",
        ),
    ];
    for (functions, main, words) in cases {
        checked(functions, main, "gcc").prints(&[words]);
    }
}

#[test]
fn blocks_from_one_line_are_told_apart() {
    let functions = "struct account { pthread_mutex_t lock; } *both[2];
        struct account *open(void) { struct account *new = calloc(1, sizeof *new); return new; }
        void *pay(void *x) { pthread_mutex_lock(&both[!x]->lock); usleep(20000); pthread_mutex_lock(&both[!!x]->lock); return x; }";
    checked(
        functions,
        "both[0] = open(), both[1] = open(); pthread_create(&t, 0, pay, 0); pay(&t)",
        "gcc",
    )
    .prints(&[
        "new->lock in block 2 allocated at work.c:10",
        "new->lock in block 1 allocated at",
        "same order",
    ]);
    checked("", "int own; free(&own)", "gcc")
        .prints(&["invalid pointer: own in main (thread 1) did not come"]);
}

#[test]
fn correct_programs_get_no_word() {
    let functions = "struct pad { char c; int n; }; sem_t copied;
        void *take(void *it) { int n = *(int *)it; sem_post(&copied); usleep(20000); return (void *)n; }
        void start(pthread_t *t, int n) { pthread_create(t, 0, take, &n); sem_wait(&copied); }";
    let main = r#"sem_init(&copied, 0, 0); start(&t, 1); start(&u, 2); int r; pthread_join(t, (void **)&r); pthread_join(u, 0);
        struct pad *p = malloc(2 * sizeof *p); p->c = 1; p->n = 2; p[1] = p[0]; struct pad own = p[1];
        char *text = malloc(4); memcpy(text, "abcd", 4); printf("%.4s %ld %lu\n", text, strlen("a"), sizeof own);
        char *more = realloc(text, 9); stpcpy(more + 4, "ef"); while (*more) more++;
        pthread_mutex_t *m = malloc(sizeof *m); *m = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER; pthread_mutex_lock(m);
        int *n = malloc(8); sscanf("0", "%d", n); sem_getvalue(&copied, n + 1); return n[0] + n[1]"#;
    for compiler in ["gcc", "clang"] {
        assert_eq!(checked(functions, main, compiler).succeeds().stderr, "");
    }
}

#[test]
fn a_new_local_in_the_place_of_one_that_was_an_argument_may_be_passed_on() {
    let functions = "sem_t asked, done; char *job;
        void *serve(void *it) { int n = *(int *)it; sem_post(&done); sem_wait(&asked); n += *job; sem_post(&done); return (void *)n; }
        void start(pthread_t *t) { int n[8] = {1}; pthread_create(t, 0, serve, n); sem_wait(&done); }
        void ask(char n) { job = &n; sem_post(&asked); sem_wait(&done); }";
    let main =
        "sem_init(&asked, 0, 0); sem_init(&done, 0, 0); start(&t); ask(2); pthread_join(t, 0)";
    assert_eq!(checked(functions, main, "gcc").succeeds().stderr, "");
}

#[test]
fn the_compiler_warns_of_what_it_knows() {
    let main = r#"void *result; pthread_create(&t, 0, work, 0); pthread_join(t, result); if (!t) printf("%s", 5)"#;
    for compiler in ["gcc", "clang"] {
        let output = checked("void *work(void *it) {}", main, compiler);
        for flag in ["-Wreturn-type", "-Wuninitialized", "-Wformat", "give it &result"] {
            output.prints(&[flag]);
        }
    }
}

/// It is stopped once it has said what it is doing, which is the only output that it has.
fn stopped_after_its_note(name: &str, flag: &str, how: i32) -> Output {
    let mut shell = crate::scratch::shell(eos_tests::top(), r#"exec "$0" run "$1" "$2" 2>&1"#);
    shell.arg(installed_eos().get_program()).args([&format!("tests/mistakes/{name}.c"), flag]);
    let mut is_told = false;
    run_while(&mut shell, Duration::from_secs(120), |id, output| {
        if output.ends_with(b"\n") && !std::mem::replace(&mut is_told, true) {
            signal(id, how);
        }
        true
    })
}

#[test]
fn a_run_that_goes_on_says_what_it_is_doing_and_a_signal_gets_its_summary() {
    stopped_after_its_note("plain_spin", "--cflags=-O2", libc::SIGINT).exits_with(130).prints(&[
        "note: nothing has been printed",
        "plain_spin.c:15, in a loop that never looks again",
        "interrupted during tick",
        "main (thread 1), priority 63, is running at plain_spin.c:15",
    ]);
    stopped_after_its_note("starved_writer", "--hz=100", libc::SIGTERM)
        .exits_with(143)
        .prints(&["eos: note: ", "which is starvation"]);
}
