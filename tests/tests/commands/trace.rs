//! `eos trace`: its lines, its picture and its JSON.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::process::Command;
use std::time::Duration;

use eos_tests::{Output, eos, installed_eos, run, run_while, signal, top};
use serde_json::Value;

/// What every program here begins with.
const PRELUDE: &str = "
#include <core/eos.h>
static eos_tcb_t tcb[40];
static char stacks[40][4096];
static eos_mqueue_t queue;
static int ring[4], message;
static void spawn(int i, void (*entry)(void *), int priority) {
    eos_create_task(&tcb[i], stacks[i], sizeof stacks[i], entry, NULL, priority);
}
";

/// A traced run, whose files have been checked against the rules of their formats.
struct Trace {
    output: Output,
    svg: String,
    events: Vec<Value>,
}

impl Trace {
    fn of(mut eos: Command, arguments: &[&str]) -> Self {
        Self::made_by(eos.arg("trace").args(arguments), run)
    }

    fn of_source(source: &str, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("program.c");
        fs::write(&file, [PRELUDE, source].concat()).unwrap();
        Self::of(installed_eos(), &[arguments, &[file.to_str().unwrap()]].concat())
    }

    fn made_by(command: &mut Command, run: impl FnOnce(&mut Command) -> Output) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let output = run(command.arg("--out").arg(folder.path().join("a \"b\" $c.d")));
        let read = |ending| {
            let file = folder.path().join(format!("a \"b\" $c.d.{ending}"));
            fs::read_to_string(file).unwrap_or_else(|error| panic!("{error}\n{output}"))
        };
        let (svg, json) = (read("svg"), read("json"));
        roxmltree::Document::parse(&svg).unwrap_or_else(|error| panic!("{error}\n{output}"));
        assert!(!svg.contains("NaN") && !svg.contains("width=\"-"), "{svg}");
        let mut json: Value = json.parse().unwrap();
        let Value::Array(events) = json["traceEvents"].take() else { panic!("no events") };
        check_format(&events);
        Self { output, svg, events }
    }

    /// Checks that the picture has each of these texts, whole.
    #[track_caller]
    fn shows(&self, texts: &[&str]) {
        let document = roxmltree::Document::parse(&self.svg).unwrap();
        let elements = document.descendants().filter(|node| node.has_tag_name("text"));
        let all: BTreeSet<_> = elements.filter_map(|node| node.text()).collect();
        texts.iter().for_each(|text| assert!(all.contains(text), "no {text:?} in {all:#?}"));
    }

    /// The track and the tick of each event with this phase and name.
    fn find(&self, phase: &str, name: &str) -> Vec<(&str, u32)> {
        let (mut tracks, mut tick, mut found) = (HashMap::new(), 0, Vec::new());
        for event in &self.events {
            if event["name"] == "thread_name" {
                tracks.insert(&event["tid"], event["args"]["name"].as_str().unwrap());
            } else if event["cat"] == "tick" {
                tick = event["name"].as_str().unwrap()["tick ".len()..].parse().unwrap();
            }
            if event["ph"] == phase && event["name"] == name {
                found.push((tracks[&event["tid"]], tick));
            }
        }
        found
    }

    fn ticks(&self, phase: &str, name: &str) -> Vec<u32> {
        self.find(phase, name).into_iter().map(|it| it.1).collect()
    }

    fn counter(&self, name: &str) -> Vec<u64> {
        let events = self.events.iter().filter(|it| it["ph"] == "C" && it["name"] == name);
        events.map(|event| event["args"]["value"].as_u64().unwrap()).collect()
    }
}

/// The rules of the Trace Event Format.
fn check_format(events: &[Value]) {
    let (mut now, mut named) = (0.0, BTreeSet::new());
    let mut open_slices = HashMap::<u64, Vec<&str>>::new();
    let (mut open_pairs, mut flows) = (BTreeSet::new(), BTreeSet::new());
    for event in events {
        let text = |field| event[field].as_str().unwrap_or_else(|| panic!("no {field}: {event}"));
        let (time, track) = (event["ts"].as_f64().unwrap(), event["tid"].as_u64().unwrap());
        assert!(event["pid"].is_u64() && time >= now, "{event}");
        now = time;
        assert!(text("ph") == "M" || named.contains(&track), "a track has no name: {event}");
        let slices = open_slices.entry(track).or_default();
        let pair = || (text("cat"), text("name"), event["id"].to_string());
        let is_in = |slice| slices.last().is_some_and(|name: &&str| name.starts_with(slice));
        let is_valid = match text("ph") {
            "M" => text("name") != "thread_name" || named.insert(track),
            "B" => {
                // Only what runs can send or receive, and nothing else nests.
                let runs = is_in("running") || is_in("timer") || is_in("IRQ");
                let is_valid = if text("cat") == "message" { runs } else { slices.is_empty() };
                slices.push(text("name"));
                is_valid
            }
            "E" => slices.pop().is_some(),
            "s" => is_in("send") && flows.insert(event["id"].as_u64()) && open_pairs.insert(pair()),
            "f" => is_in("receive") && text("bp") == "e" && open_pairs.remove(&pair()),
            "b" => open_pairs.insert(pair()),
            "e" => open_pairs.remove(&pair()),
            "i" => text("s") == "t" && !text("name").is_empty(),
            "C" => event["args"]["value"].is_u64() && !text("name").is_empty(),
            _ => false,
        };
        assert!(is_valid, "{event}");
    }
    assert!(open_slices.values().all(Vec::is_empty), "slices never end: {open_slices:?}");
    assert!(open_pairs.is_empty(), "flows or holds never end: {open_pairs:?}");
}

/// All that comes before the timeline.
fn before_timeline(output: &Output) -> &str {
    let (before, timeline) = output.stdout.split_at(output.stdout.find("eos: trace of").unwrap());
    assert!(timeline.lines().all(|line| line.starts_with("eos: ")), "{output}");
    before
}

#[test]
fn the_demo_falls_behind_from_tick_16() {
    let trace = Trace::of(eos(), &[]);
    let finding = "sender_task falls behind from tick 16, waiting for room in MQ2: \
                   4 overruns, beginning in tick 18.";
    trace.output.succeeds().never_prints("shows only").prints(&[
        "eos: trace of ticks 0 to 40",
        "sender_task (SENDER)        |.|.|.|.|.|.|.|.|w!wwwww!wwwww!wwwww!wwww\n",
        "messages in MQ2             00112222334444555555555555555555555555555\n",
        "sender_task (SENDER) ",
        " ms for room in MQ2, ticks ",
        finding,
    ]);
    trace.shows(&[finding, "waits for room in MQ2", "overrun", "5, full", "queue of 5", "40"]);
    assert_eq!(trace.ticks("B", "waits for room in MQ2"), [16, 18, 24, 30, 36]);
    assert_eq!(trace.ticks("i", "overrun"), [18, 24, 30, 36]);
    // Messages leave in the order they came, long after they were sent.
    assert_eq!(trace.ticks("s", "MQ2"), [0, 2, 4, 6, 8, 10, 12]);
    assert_eq!(trace.ticks("f", "MQ2"), [0, 6, 12, 18, 24, 30, 36]);
    let receives = trace.ticks("f", "MQ1").len() + trace.ticks("f", "MQ2").len();
    let arrowheads = trace.svg.matches("<path class=\"message-end\"").count();
    assert_eq!(arrowheads, receives + 1, "one for each receive, and one in the legend");
}

#[test]
fn inversion_and_its_cure_are_explained() {
    let trace = Trace::of(installed_eos(), &["inversion"]);
    trace.output.succeeds().prints(&[
        "100.0 ms for semaphore, ticks 1 to 11",
        "inversion in ticks 1 to 11: high waits for semaphore, which low holds, while medium runs",
        "inheritance in ticks 15 to 18: low has priority 10, not 30",
    ]);
    trace.shows(&["waits for semaphore", "holds semaphore", "holds mutex", "ready", "running"]);
    assert_eq!(trace.counter("priority of low (low_task)"), [30, 10, 30]);
    assert_eq!(trace.ticks("e", "low (low_task) holds semaphore"), [11]);

    // Of 25 ticks, medium works for 14 and low for 8.
    let words = trace.output.stdout.split_whitespace();
    let shares =
        words.filter_map(|word| word.strip_suffix('%')?.trim_start_matches('<').parse().ok());
    let shares: Vec<i32> = shares.map(|share: f64| share.round() as i32).collect();
    assert_eq!(shares, [0, 56, 32, 0, 12], "{}", trace.output);
}

#[test]
fn a_mutex_that_does_not_inherit_shows_its_inversion() {
    let source = "#include <pthread.h>
        #include <unistd.h>
        static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
        static void work(int priority, int delay, int until, int locks) {
            pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){priority});
            if (delay) eos_sleep(delay);
            if (locks) pthread_mutex_lock(&lock);
            while (eos_get_system_timer()->tick < until) sched_yield();
            if (locks) pthread_mutex_unlock(&lock);
        }
        static void *high(void *arg) { work(30, 1, 0, 1); return arg; }
        static void *medium(void *arg) { work(20, 2, 6, 0); return arg; }
        static void *low(void *arg) { work(10, 0, 4, 1); return arg; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, 0, high, 0), pthread_create(&thread, 0, medium, 0);
            pthread_create(&thread, 0, low, 0), pthread_join(thread, 0);
        }";
    let output = Trace::of_source(source, &["--shift=10"]).output;
    let finding = "ticks 1 to 6: high waits for lock, which low holds, while medium runs";
    assert!(output.succeeds().stderr.contains(finding), "{output}");
}

#[test]
fn a_handler_sends_from_a_lane_of_its_own() {
    let trace = Trace::of(installed_eos(), &["feed"]);
    let senders: Vec<_> = trace.find("s", "samples").into_iter().map(|it| it.0).collect();
    assert_eq!(senders, ["interrupts"; 4]);
    assert_eq!(trace.find("B", "IRQ 8").len(), 4);
    trace.shows(&["interrupts", "samples"]);
}

#[test]
fn timeouts_suspensions_and_ends_are_recorded_across_the_wrap() {
    let source = "
        static void impatient(void *arg) { eos_receive_message(&queue, &message, 3); eos_sleep(9); }
        static void boss(void *arg) {
            eos_sleep(4);
            eos_suspend_task(&tcb[0]);
            eos_sleep(2);
            eos_destroy_task(&tcb[0]);
            spawn(0, impatient, 1);
        }
        void eos_user_main(void) {
            eos_init_mqueue(&queue, ring, 4, sizeof message, FIFO);
            spawn(0, impatient, 1);
            spawn(1, boss, 2);
        }";
    let trace = Trace::of_source(source, &["--start=4294967294"]);
    assert_eq!(
        trace.find("i", "timed out"),
        [("impatient (tcb[0])", 1), ("impatient (tcb[0])", 7)]
    );
    assert_eq!(trace.ticks("B", "suspended"), [2]);
    trace.output.prints(&["trace of ticks 4294967294 to 16"]);
    trace.shows(&["timed out", "suspended"]);
}

#[test]
fn initialising_a_queue_again_drops_its_messages() {
    let source = "
        static void task(void *arg) {
            eos_init_mqueue(&queue, ring, 4, sizeof message, FIFO);
            eos_sleep(1);
            eos_send_message(&queue, &message, 0);
            eos_receive_message(&queue, &message, 0);
        }
        void eos_user_main(void) {
            eos_init_mqueue(&queue, ring, 4, sizeof message, FIFO);
            eos_send_message(&queue, &message, -1);
            eos_send_message(&queue, &message, -1);
            spawn(0, task, 1);
        }";
    let trace = Trace::of_source(source, &[]);
    assert_eq!(trace.counter("messages in queue"), [1, 2, 1, 0]);
    assert_eq!(trace.find("s", "queue"), [("task (tcb[0])", 1)]);
    trace.shows(&["main"]);
}

#[test]
fn tracing_leaves_the_output_as_it_is() {
    for example in ["demo", "inversion"] {
        // The summary tells how much stack each task has used, which tracing adds to.
        let arguments = ["--no-summary", example];
        let plain = run(eos().arg("run").args(arguments));
        assert_eq!(before_timeline(&Trace::of(eos(), &arguments).output), plain.stdout);
    }
}

#[test]
fn a_seed_is_replayed_exactly() {
    let source = r#"
        static volatile unsigned turns;
        static void spinner(void *arg) { for (;;) turns++; }
        static void reporter(void *arg) { for (;;) { eos_sleep(1); printf("%u\n", turns); } }
        void eos_user_main(void) { spawn(0, spinner, 2); spawn(1, reporter, 1); }"#;
    let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
    fs::write(&file, [PRELUDE, source].concat()).unwrap();
    let outputs = ["--seed=1", "--seed=2"].map(|seed| {
        let arguments = [seed, "--ticks=200", file.path().to_str().unwrap()];
        let plain = run(installed_eos().arg("run").args(arguments));
        assert_eq!(before_timeline(&Trace::of(installed_eos(), &arguments).output), plain.stdout);
        plain.stdout
    });
    assert_ne!(outputs[0], outputs[1]);
}

#[test]
fn a_failing_run_keeps_its_status_and_shows_its_end() {
    let source = r#"
        static void task(void *arg) {
            for (int i = 0; i < 2000; i++) eos_sleep(1);
            printf("no newline");
            eos_exit(7);
        }
        void eos_user_main(void) { spawn(0, task, 1); }"#;
    let trace = Trace::of_source(source, &["--ticks=0"]);
    trace.output.exits_with(7).prints(&[
        "no newline\neos: trace of ticks 0 to 2000",
        "eos: The picture shows only the end of the run, ticks ",
        " to 2000.",
    ]);
    trace.shows(&["The run ends with status 7, at the red line."]);
    assert_eq!(trace.find("B", "asleep").len(), 2000);
}

#[test]
fn a_failure_in_main_gets_a_trace_too() {
    let trace = Trace::of_source("void eos_user_main(void) { spawn(0, 0, 99); }", &[]);
    trace.output.exits_with(1).prints(&["eos: error", "eos: trace of main"]);
    trace.shows(&["main"]);
}

#[test]
fn a_picture_says_what_it_leaves_out() {
    let source = "
        static void task(void *arg) { for (;;) eos_sleep(1); }
        void eos_user_main(void) { for (int i = 0; i < 40; i++) spawn(i, task, 1); }";
    let trace = Trace::of_source(source, &[]);
    let omissions = ["shows only the start of the run", "shows only the first 24 of 40 tasks"];
    trace.output.succeeds().prints(&["task (tcb[39])"]).prints(&omissions);
    assert!(omissions.iter().all(|omission| trace.svg.contains(omission)));
    assert!(trace.find("B", "running").contains(&("task (tcb[39])", 40)));
}

#[test]
fn an_interrupted_run_says_that_its_record_breaks_off() {
    let mut sent = false;
    let interrupt = |id, output: &[u8]| {
        if !sent && String::from_utf8_lossy(output).contains("-- tick 20 --") {
            sent = true;
            signal(id, libc::SIGINT);
        }
        true
    };
    let trace =
        Trace::made_by(installed_eos().args(["trace", "--ticks=0", "--no-summary"]), |command| {
            run_while(command, Duration::from_secs(240), interrupt)
        });
    trace.output.exits_with(128 + libc::SIGINT).prints(&["eos: The record breaks off"]);
    assert!(trace.svg.contains("The record breaks off"));
}

#[test]
fn awkward_names_stay_text() {
    let source = r#"
        static void task(void *arg) __asm__("\"<b>&\"");
        static void task(void *arg) { eos_sleep(1); }
        static void 작업(void *arg) { eos_sleep(1); }
        void eos_user_main(void) { spawn(0, task, 1); spawn(1, 작업, 1); }"#;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("]]><a b=\"&amp;'\\\x1b\n.c");
    fs::write(&file, [PRELUDE, source].concat()).unwrap();
    let trace = Trace::of(installed_eos(), &[file.to_str().unwrap()]);
    trace.output.succeeds().never_prints("\x1b");
    trace.shows(&["]]><a b=\"&amp;'\\\u{FFFD}\u{FFFD}.c: ticks 0 to 1", "<b>&", "작업"]);
    assert_eq!(trace.find("B", "asleep"), [("<b>& (tcb[0])", 0), ("작업 (tcb[1])", 0)]);
}

#[test]
fn an_unwritable_prefix_is_refused_before_the_run() {
    for (prefix, text) in [("Makefile/a\nb", "cannot write Makefile/a"), ("target/", "is a folder")]
    {
        let output = run(installed_eos().args(["trace", "--out", prefix]));
        output.never_prints("tick").refuses(text);
    }
}

#[test]
fn the_manual_has_the_pictures_of_today() {
    for example in ["demo", "inversion"] {
        let committed = fs::read_to_string(top().join(format!("docs/{example}.svg"))).unwrap();
        // Lengths move with every change to the kernel. The heading's facts do not.
        let trace = Trace::of(eos(), &[example]);
        let document = roxmltree::Document::parse(&committed).unwrap();
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        let heading = texts.filter_map(|node| node.text()).take_while(|&text| text != "tick");
        trace.shows(&heading.collect::<Vec<_>>());
    }
}
