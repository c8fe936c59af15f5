//! The longest stretches with interrupts off, over the scenes and the examples.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Mutex;
use std::{fs, thread};

use eos_tests::top;

use crate::image::Image;
use crate::program::Program;
use crate::steps::{self, Step};

/// What ends the run, and so never lets interrupts in again.
const NOT_CALLED: [&str; 1] = ["eos_reboot"];

/// The function through which the scenes make the calls that the manual lists as exceptions.
const EXCEPTED: &str = "excepted";

/// The instructions between two moments at which the CPU can take an interrupt.
pub struct Stretch {
    /// Without the application's own.
    pub length: u32,
    /// Its first function and line, and the call that the application makes within it, if any.
    pub beginning: String,
    /// The application's line that ran last before its end.
    pub scene: String,
    pub listing: String,
}

/// The longest `count` that differ in their beginnings, the longest first.
pub fn longest(count: usize) -> Vec<Stretch> {
    let examples = Mutex::new(examples());
    let search_examples = || {
        let mut found = Vec::new();
        for example in std::iter::from_fn(|| examples.lock().expect("no panic").pop()) {
            // Some examples are there to fail, but none may be refused or killed.
            found.extend(search(example, count, |_, _, output| {
                assert!(matches!(output.status, Some(0 | 1)), "{output}");
            }));
        }
        found
    };
    let mut found = thread::scope(|scope| {
        let helpers = [(); 2].map(|()| scope.spawn(search_examples));
        let scenes = Program::c("scenes").with(&["--ticks=0"]);
        let mut found = search(scenes, count, |image, steps, output| {
            output.succeeds();
            check_every_function_ran(image, steps);
        });
        found.extend(search_examples());
        found.extend(helpers.into_iter().flat_map(|it| it.join().expect("the examples")));
        found
    });
    found.sort_by_key(|stretch| Reverse(stretch.length));
    let mut seen = HashSet::new();
    found.retain(|stretch| seen.insert(stretch.beginning.clone()));
    found.truncate(count);
    found
}

fn examples() -> Vec<Program> {
    let mut paths = Vec::new();
    for folder in ["user/c", "user/src/bin"] {
        let files = fs::read_dir(top().join(folder)).expect("the examples").flatten();
        paths.extend(files.map(|file| format!("{folder}/{}", file.file_name().display())));
    }
    paths.sort();
    paths.iter().map(|path| Program::at(path)).collect()
}

fn search(
    program: Program,
    count: usize,
    check: impl Fn(&Image, &[Step], &eos_tests::Output),
) -> Vec<Stretch> {
    // The slowest CPU has the fewest instructions to log, and the most ticks among them.
    let program = program.with(&["--shift=10"]);
    let image = Image::of(&program);
    let (steps, output) = steps::record(&program, &image);
    check(&image, &steps, &output);

    let addresses: HashSet<u32> = steps.iter().map(|step| step.address).collect();
    let own: HashSet<u32> = addresses.into_iter().filter(|&it| image.is_application(it)).collect();
    let is_own = |step: &Step| own.contains(&step.address);

    // Before the first of these lie the boot and main, and after the last the end of the run.
    let main = steps.iter().position(is_own).expect("main");
    let openings = Vec::from_iter((main..steps.len()).filter(|&index| steps[index].is_open));
    let excepted = image.functions.iter().find(|it| it.name == EXCEPTED).map(|it| it.start);
    let mut worst = HashMap::new();
    for (&start, &end) in openings.iter().zip(openings.iter().skip(1)) {
        let stretch = &steps[start..end];
        if stretch.iter().any(|step| Some(step.address) == excepted) {
            continue;
        }
        let Some(first) = stretch.iter().position(|step| !is_own(step)) else { continue };
        let call = stretch[first..].windows(2).find(|two| is_own(&two[0]) && !is_own(&two[1]));
        let length = stretch.iter().filter(|step| !is_own(step)).count() as u32;
        let beginning = (stretch[first].address, call.map(|two| two[1].address));
        let entry = worst.entry(beginning).or_insert((length, start, end));
        *entry = (length, start, end).max(*entry);
    }

    let mut worst = Vec::from_iter(worst);
    worst.sort_by_key(|&(_, stretch)| Reverse(stretch));
    let describe = |((first, call), (length, start, end)): ((u32, Option<u32>), (_, _, usize))| {
        let line = |address| image.lines(address).pop().unwrap_or_else(|| "assembly".into());
        let call = call.map(|call| format!(", and on into {}", image.function(call)));
        let last_own = steps[..end].iter().rfind(|step| is_own(step));
        let kernel = steps[start..end].iter().filter(|step| !is_own(step));
        Stretch {
            length,
            beginning: format!(
                "{} ({}){}",
                image.function(first),
                line(first),
                call.unwrap_or_default()
            ),
            scene: last_own.map_or(program.path().into(), |step| line(step.address)),
            listing: image.listing(&Vec::from_iter(kernel.map(|step| step.address))),
        }
    };
    let mut seen = HashSet::new();
    let stretches = worst.into_iter().map(describe);
    stretches.filter(|stretch| seen.insert(stretch.beginning.clone())).take(count).collect()
}

/// Fails if `<core/eos.h>` has a function that the scenes never ran.
fn check_every_function_ran(image: &Image, steps: &[Step]) {
    let executed: HashSet<u32> = steps.iter().map(|step| step.address).collect();
    let has_run = |name: &str| {
        image.functions.iter().any(|it| it.name == name && executed.contains(&it.start))
    };
    let header = fs::read_to_string(top().join("capi/include/core/eos.h")).expect("the header");
    let prototypes = header.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let names = prototypes.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    let missed =
        names.filter(|name| !name.is_empty() && !NOT_CALLED.contains(name) && !has_run(name));
    let missed = Vec::from_iter(missed);
    assert!(missed.is_empty(), "bench/c/scenes.c must also call {}", missed.join(", "));
}
