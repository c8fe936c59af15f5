//! Holds the kernel to the model, and boils a difference down to a few steps.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestError, TestRunner};

use crate::spec::{Corner, Model};
use crate::step::*;
use crate::{child, kernel};

/// How often a corner must be reached to count as covered.
const OFTEN_ENOUGH: usize = 5;

/// The legal steps of a case, with what the model makes of them.
struct Script {
    case: Case,
    /// At boot, and after each step.
    views: Vec<View>,
    corners: Vec<Corner>,
}

impl Script {
    /// Leaving out illegal steps makes every sequence a valid case, however it is shrunk.
    fn new(case: &Case) -> Self {
        let mut model = Model::new(case.first_tick);
        let (mut steps, mut views, mut corners) = (vec![], vec![model.view()], vec![]);
        for step in &case.steps {
            let step = match step {
                Step::Call(op) if model.is_idle() => Step::Interrupt(vec![op.clone()]),
                step => step.clone(),
            };
            if let Ok(next) = model.after(&step) {
                model = next;
                steps.push(step);
                views.push(model.view());
                corners.extend(&model.corners);
            }
        }
        Self { case: Case { steps, ..*case }, views, corners }
    }

    fn run_on_kernel(self) -> Result<(), String> {
        child::run(|| {
            let mut steps = self.case.steps.leak().iter();
            let mut views = self.views.into_iter().enumerate();
            let director = move |kernel| {
                let (taken, model) = views.next().expect("a view for each step");
                assert!(
                    kernel == model,
                    "after step {taken}\nkernel: {kernel:?}\n model: {model:?}"
                );
                steps.next().unwrap_or_else(|| child::exit(0))
            };
            kernel::boot(self.case.first_tick, Box::new(director))
        })
    }
}

/// Checks one sequence of steps, all of which must be legal.
#[track_caller]
pub fn sequence(steps: &[Step]) {
    let case = Case { first_tick: 0, steps: steps.to_vec() };
    let script = Script::new(&case);
    assert_eq!(script.case.steps, steps, "the model refuses a step");
    assert!(script.run_on_kernel().is_ok(), "{}", describe(&case));
}

/// Checks random cases, which between them must reach each of `corners`.
///
/// They are the same on every run. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` choose others and more.
#[track_caller]
pub fn random(cases: BoxedStrategy<Case>, corners: &[Corner]) {
    let mut config = Config { failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    config.rng_algorithm = RngAlgorithm::XorShift;
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
    }
    let tally = RefCell::new((0, BTreeMap::new()));
    let result = TestRunner::new(config).run(&cases, |case| {
        let script = Script::new(&case);
        let (steps, reached) = &mut *tally.borrow_mut();
        *steps += script.case.steps.len();
        script.corners.iter().for_each(|&corner| *reached.entry(corner).or_insert(0) += 1);
        script.run_on_kernel().map_err(TestCaseError::fail)
    });
    match result {
        Err(TestError::Fail(_, case)) => panic!("{}", describe(&shorten(&case))),
        result => result.expect("the generator gives enough cases"),
    }
    let (steps, reached) = tally.into_inner();
    println!("{steps} steps reached {reached:?}");
    for corner in corners {
        let times = reached.get(corner).copied().unwrap_or(0);
        assert!(times >= OFTEN_ENOUGH, "{corner:?} was reached only {times} times");
    }
}

/// Drops steps for as long as the case still fails: long stretches first, and in the end pairs, since
/// a lock can go only with its unlock. Proptest would drop one at a time, which takes minutes when
/// each failure is a spin.
fn shorten(case: &Case) -> Case {
    let case = Script::new(case).case;
    let count = case.steps.len();
    let lengths = (1..usize::BITS).map(|halvings| count >> halvings).filter(|&length| length > 0);
    let stretches = lengths.flat_map(|length| {
        (0..count).step_by(length).map(move |start| (start..start + length).collect())
    });
    let pairs = (0..count).flat_map(|second| (0..second).map(move |first| vec![first, second]));
    let without = |dropped: Vec<usize>| {
        let kept = (0..count).filter(|index| !dropped.contains(index));
        Case { steps: kept.map(|index| case.steps[index].clone()).collect(), ..case }
    };
    let fails = |shorter: &Case| Script::new(shorter).run_on_kernel().is_err();
    stretches.chain(pairs).map(without).find(fails).map_or(case, |shorter| shorten(&shorter))
}

/// Lists the steps of a failing case, each with the task that is running, and then the failure.
fn describe(case: &Case) -> String {
    let script = Script::new(case);
    let mut text = format!("{} steps from tick {}:\n", script.case.steps.len(), case.first_tick);
    for (number, (step, view)) in (1..).zip(script.case.steps.iter().zip(&script.views)) {
        let running = view.running.map_or(String::new(), |id| format!("task {id}"));
        _ = writeln!(text, "{number:3}  {running:7}  {step:?}");
    }
    text + &script.run_on_kernel().err().unwrap_or("the failure did not repeat".into())
}
