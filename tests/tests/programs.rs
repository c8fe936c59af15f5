//! Boots each program under `programs/` (C) and `guest/src/bin/` (Rust) as a test of its own.
//!
//! A program checks itself, and prints `passed`. Comments at the start of a line may say more:
//!
//! | Comment | Meaning |
//! |---|---|
//! | `// flags: ...` | flags for `eos run`; with several such lines, it is run with each |
//! | `// cflags: ...` | in place of `-Os` and the strict warnings; with several, it is run with each |
//! | `// input: ...` | text for its standard input; several such lines are joined |
//! | `// status: N` | the exit status, if not 0 |
//! | `// prints: ...` | in place of `passed`: text that the output has, in the order of these lines |
//! | `// never: ...` | text that the output does not have |
//! | `// case: ...` | C code for the macro `CASE`; with several, it is run with each |
//! | `// bars: N of LENGTH` | the output has exactly `N` lines that repeat one character `LENGTH` times |
//! | `// like: glibc` | in place of `passed`: the output and the status are those of the same source on the host |
//!
//! Flags or a case may end with ` => ` and a text that the output of that run has as well.
//! In a text, `\n` is a line end, `\r` a return, and ` ... ` is anything. `@name` is the file and line, as in
//! `work.c:31`, of the line that ends with `// @name`.
//!
//! If a program has a `main`, its standard error counts as following its output.
//!
//! A program that is like glibc includes standard headers only, and prints nothing that depends on
//! timing or on the size of a `long` or a pointer.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, mem};

use eos_tests::{Output, STRICT, eos, installed_eos, run, run_on, top};
use libtest_mimic::{Arguments, Trial};

const ANYTHING: &str = " ... ";

/// Another way to run a program: its name, the compiler, and more flags.
type Way = (&'static str, Option<&'static str>, &'static [&'static str]);

/// Each way, with the folders whose outcome depends most on it.
const ALSO: [(Way, &[&str]); 3] = [
    (("clang::", Some("clang"), &[]), &["checked", "habit", "stack"]),
    (("checked::", None, &["--check"]), &["habit"]),
    (("clang::checked::", Some("clang"), &["--check"]), &["habit"]),
];

fn main() {
    let mut trials = Vec::new();
    let c_folders = entries(&top().join("tests/programs")).into_iter().filter(|it| it.is_dir());
    for folder in c_folders.chain([top().join("tests/guest/src/bin")]) {
        for file in entries(&folder) {
            let group = match file.extension().and_then(|kind| kind.to_str()) {
                Some("c") => folder.file_name().unwrap().to_str().unwrap(),
                Some("rs") => "rust",
                _ => continue,
            };
            let name = format!("{group}::{}", file.file_stem().unwrap().display());
            let others = ALSO.iter().filter(|it| it.1.contains(&group)).map(|it| it.0);
            let ways = others.chain([("", None, &[][..])]);
            trials.extend(ways.map(|way| trial(format!("{}{name}", way.0), file.clone(), way)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trial(name: String, file: PathBuf, way: Way) -> Trial {
    Trial::test(name, move || {
        check(&file, way);
        Ok(())
    })
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn check(file: &Path, (_, compiler, more_flags): Way) {
    let source = fs::read_to_string(file).unwrap();
    let said = |key: &str, default: &[&'static str]| {
        let prefix = format!("// {key}: ");
        let values: Vec<_> = source.lines().filter_map(|line| line.strip_prefix(&prefix)).collect();
        if values.is_empty() { default.to_vec() } else { values }
    };
    let (strict, mut all_cflags) = (format!("-Os {STRICT}"), said("cflags", &[]));
    if all_cflags.is_empty() {
        all_cflags.push(&strict);
    }
    let is_c = file.extension().unwrap() == "c";
    let is_like_glibc = said("like", &[]) == ["glibc"];
    let input = expand(&said("input", &[]).concat(), file, &source);
    let verdict: &[_] = if is_like_glibc { &[] } else { &["passed\n"] };

    let mut is_first = compiler.is_none() && more_flags.is_empty();
    for flags in said("flags", &[""]) {
        for cflags in &all_cflags {
            for case in said("case", &[""]) {
                let [(flags, flags_text), (code, case_text)] =
                    [flags, case].map(|it| it.split_once(" => ").unwrap_or((it, "")));
                let mut eos = if is_c { installed_eos() } else { eos() };
                eos.envs(compiler.map(|name| ("CC", name)));
                eos.arg("run").arg(file).args(flags.split_whitespace()).args(more_flags);
                eos.args(["--cflags", &format!("{cflags} '-DCASE={code}'")]);
                // The usual BIOS takes half of a short run, so a program's further runs do without it.
                if !mem::take(&mut is_first) && !flags.contains("--qemu-args") {
                    eos.arg("--qemu-args=-bios qboot.rom");
                }
                let mut output = run_on(&mut eos, &input);
                if source.contains("\nint main(") {
                    output.stdout += &output.stderr;
                }
                for texts in [said("prints", verdict), vec![flags_text], vec![case_text]] {
                    let text = expand(&texts.join(ANYTHING), file, &source);
                    output.prints(&Vec::from_iter(text.split(ANYTHING)));
                }
                output.exits_with(said("status", &["0"])[0].parse().unwrap());
                for text in said("never", &[]) {
                    output.never_prints(&expand(text, file, &source));
                }
                for bars in said("bars", &[]) {
                    check_bars(&output, bars);
                }
                check_report_is_marked(&output);
                if is_like_glibc {
                    check_alike(&output, &run_on_glibc(file, cflags, code, &input));
                }
            }
        }
    }
}

/// Fills in the line ends and the places of an expected text.
fn expand(text: &str, file: &Path, source: &str) -> String {
    let mut text = text.replace("\\n", "\n").replace("\\r", "\r");
    for (line, number) in source.lines().zip(1..) {
        if let Some((_, name)) = line.split_once(" // @") {
            let place = format!("{}:{number}", file.file_name().unwrap().display());
            text = text.replace(&format!("@{name}"), &place);
        }
    }
    text
}

/// Builds a C program for the host, and runs it there.
fn run_on_glibc(file: &Path, cflags: &str, case: &str, input: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program");
    let mut gcc = Command::new("gcc");
    // Without `-fno-builtin`, the compiler would answer many calls in glibc's place.
    gcc.args(["-std=gnu17", "-fno-builtin", "-pthread", &format!("-DCASE={case}")]);
    gcc.args(cflags.split_whitespace()).arg(file).arg(top().join("tests/programs/on_glibc.c"));
    run(gcc.args(["-lm", "-latomic", "-o"]).arg(&program)).succeeds();
    run_on(&mut Command::new(program), input)
}

/// Compares two runs, apart from the kernel's closing lines.
fn check_alike(ours: &Output, glibc: &Output) {
    let lines = |output: &Output| -> Vec<String> {
        let lines = output.bytes.split_inclusive(|&byte| byte == b'\n');
        let own = lines.take_while(|line| !line.starts_with(b"eos: "));
        own.map(|line| line.escape_ascii().to_string()).collect()
    };
    let (our_lines, their_lines) = (lines(ours), lines(glibc));
    assert!(!their_lines.is_empty(), "there is nothing to compare\n{glibc}");
    let pairs = our_lines.iter().zip(&their_lines).filter(|(one, other)| one != other);
    let differences: String =
        pairs.take(20).map(|(one, other)| format!("  eOS: {one}\nglibc: {other}\n")).collect();
    assert!(differences.is_empty(), "the output is not glibc's\n{differences}");
    let ends_alike = our_lines.len() == their_lines.len() && ours.status == glibc.status;
    assert!(ends_alike, "the run does not end as on glibc\n{ours}\n{glibc}");
}

fn check_bars(output: &Output, bars: &str) {
    let (count, length) = bars.split_once(" of ").unwrap();
    let (count, length): (usize, usize) = (count.parse().unwrap(), length.parse().unwrap());
    let is_bar = |line: &&str| line.len() == length && *line == line[..1].repeat(length);
    let found = output.stdout.lines().filter(is_bar).count();
    assert!(found == count, "expected {bars}, not {found}\n{output}");
}

/// Every line of a report begins with `eos: `. Only a failure hook prints after it.
fn check_report_is_marked(output: &Output) {
    let mut report = output.stdout.lines().skip_while(|line| !line.contains("eos: error"));
    let is_marked = report.all(|line| line.starts_with("eos: ") || line.starts_with("hook: "));
    assert!(is_marked, "a line of the report does not begin with `eos: `\n{output}");
}
