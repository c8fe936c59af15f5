//! On random programs for a small abstract machine, the search reaches exactly the final states that can be reached.

use std::collections::{BTreeSet, HashSet};

use eos_dpor::{Footprint, Guard, Threads, Touch, Tree, Usage};

/// Things 0 and 1 are variables, 2 and 3 semaphores, and 4 and 5 read-write locks.
#[derive(Clone, Copy, Debug)]
enum Step {
    Load(usize),
    Store(usize, u8),
    /// Stores into the variable that variable 0 names, unless that is 2.
    StoreIndirect,
    /// Skips the next step if the last result was zero.
    Test,
    Toss,
    Post(usize),
    Wait(usize),
    TryWait(usize),
    /// With what it needs: 1 to read, and 2 to write.
    Lock(usize, u8),
    Unlock(usize),
    /// Lets the last thread start, or ends it.
    Start,
    Kill,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
struct Machine {
    things: [u8; 6],
    places: Vec<usize>,
    results: Vec<Vec<u8>>,
    has_last_started: bool,
}

const WRITER: u8 = 100;

impl Machine {
    fn new(program: &[Vec<Step>]) -> Self {
        let has_last_started = !program.concat().iter().any(|it| matches!(it, Step::Start));
        let (places, results) = (vec![0; program.len()], vec![Vec::new(); program.len()]);
        Self { things: [0, 0, 0, 1, 0, 0], places, results, has_last_started }
    }

    fn offer(&self, thing: usize) -> u8 {
        match (thing, self.things[thing]) {
            (4.., 0) => 2,
            (4.., holders) => u8::from(holders != WRITER),
            (_, count) => count,
        }
    }

    fn live(&self, program: &[Vec<Step>]) -> Threads {
        let count = program.len() - usize::from(!self.has_last_started);
        (0..count).filter(|&it| self.places[it] < program[it].len()).collect()
    }

    fn guard(&self, program: &[Vec<Step>], thread: usize) -> Option<Guard> {
        match program[thread][self.places[thread]] {
            Step::Wait(address) => Some(Guard { address, need: 1 }),
            Step::Lock(address, need) => Some(Guard { address, need }),
            _ => None,
        }
    }

    fn enabled(&self, program: &[Vec<Step>]) -> Threads {
        let passes = |guard: Guard| self.offer(guard.address) >= guard.need;
        self.live(program).iter().filter(|&it| self.guard(program, it).is_none_or(passes)).collect()
    }

    fn step(
        &mut self,
        program: &[Vec<Step>],
        thread: usize,
        toss: impl FnOnce() -> usize,
    ) -> Footprint {
        let (before, mut footprint) = (self.clone(), Footprint::EMPTY);
        let mut touch = |thing: usize, usage| {
            footprint.add(Touch::new(thing..thing + 1, usage, before.offer(thing)));
            thing
        };
        let (things, results) = (&mut self.things, &mut self.results[thread]);
        self.places[thread] += 1;
        match program[thread][self.places[thread] - 1] {
            Step::Load(it) => results.push(things[touch(it, Usage::Read)]),
            Step::Store(it, value) => things[touch(it, Usage::Write)] = value,
            Step::StoreIndirect => {
                if let variable @ ..2 = things[touch(0, Usage::Read)] % 3 {
                    things[touch(variable.into(), Usage::Write)] = 7;
                }
                footprint.may_vary = true;
            }
            Step::Test => self.places[thread] += usize::from(results.last() == Some(&0)),
            Step::Toss => results.push(toss() as u8),
            Step::Post(it) => things[touch(it, Usage::Add)] += 1,
            Step::Wait(it) | Step::TryWait(it) => {
                results.push(things[it]);
                things[touch(it, Usage::Write)] = things[it].saturating_sub(1);
            }
            Step::Lock(it, need) => {
                results.push(things[it]);
                things[touch(it, Usage::Write)] += if need == 2 { WRITER } else { 1 };
            }
            Step::Unlock(it) => {
                things[touch(it, Usage::Write)] = (things[it] % WRITER).saturating_sub(1)
            }
            Step::Start | Step::Kill => {
                footprint.add_everything();
                self.has_last_started =
                    matches!(program[thread][self.places[thread] - 1], Step::Start);
            }
        }
        footprint
    }
}

fn by_brute_force(program: &[Vec<Step>]) -> BTreeSet<Machine> {
    let (mut seen, mut ends, mut open) =
        (HashSet::new(), BTreeSet::new(), vec![Machine::new(program)]);
    while let Some(machine) = open.pop() {
        if machine.enabled(program).is_empty() {
            ends.insert(machine.clone());
        }
        for (thread, toss) in machine.enabled(program).iter().flat_map(|it| [(it, 0), (it, 1)]) {
            let mut next = machine.clone();
            next.step(program, thread, || toss);
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    ends
}

/// Also returns the number of runs.
fn by_reduction(program: &[Vec<Step>]) -> (BTreeSet<Machine>, usize) {
    // SAFETY: zeros are a tree.
    let mut tree = unsafe { Box::<Tree>::new_zeroed().assume_init() };
    let mut ends = BTreeSet::new();
    for runs in 1.. {
        let (mut machine, mut last) = (Machine::new(program), 0);
        tree.begin_run();
        while let Some(thread) = tree.choose(machine.enabled(program), last) {
            let (guard, before) = (machine.guard(program, thread), machine.live(program));
            let blocked = before - machine.enabled(program);
            let footprint = machine.step(program, thread, || tree.branch(2));
            let after = machine.live(program);
            for killed in (blocked - after).iter() {
                tree.note_blocked(killed, machine.guard(program, killed).unwrap());
            }
            tree.end_step(&footprint, guard, after - before, before - after - Threads::of(thread));
            last = thread;
        }
        assert!(!tree.is_repeating());
        for thread in (machine.live(program) - machine.enabled(program)).iter() {
            tree.note_blocked(thread, machine.guard(program, thread).unwrap());
        }
        ends.extend(machine.enabled(program).is_empty().then_some(machine));
        if !tree.backtrack() {
            return (ends, runs);
        }
    }
    unreachable!()
}

fn random_program(mut seed: u64) -> Vec<Vec<Step>> {
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % limit
    };
    let threads = 2 + below(3);
    let mut program = vec![Vec::new(); threads];
    for steps in &mut program {
        let mut held = Vec::new();
        for _ in 0..1 + below(12 / threads) {
            let which = below(4) / 3;
            let step = match below(15) {
                0 | 1 => Step::Load(which),
                2 | 3 => Step::Store(which, 1 + below(3) as u8),
                4 => [Step::StoreIndirect, Step::Toss][below(2)],
                5 => Step::Test,
                6 | 7 => Step::Post(2 + which),
                8 | 9 => Step::Wait(2 + which),
                10 => {
                    [Step::TryWait(2 + which), Step::Start, Step::Kill][below(6).saturating_sub(3)]
                }
                11 if !held.is_empty() => Step::Unlock(held.pop().unwrap()),
                _ => {
                    held.push(4 + below(2));
                    Step::Lock(held[held.len() - 1], 1 + below(2) as u8)
                }
            };
            steps.push(step);
        }
        steps.extend(held.into_iter().map(Step::Unlock));
    }
    program
}

#[test]
fn it_reaches_every_final_state() {
    for program in (0..10_000).map(random_program) {
        assert!(by_reduction(&program).0 == by_brute_force(&program), "{program:?}");
    }
}

#[test]
fn threads_that_take_one_lock_once_need_a_run_for_each_order() {
    for (threads, orders) in [(1, 1), (3, 6), (6, 720)] {
        let program = vec![vec![Step::Lock(4, 2), Step::Unlock(4)]; threads];
        assert_eq!(by_reduction(&program).1, orders);
    }
}

#[test]
fn steps_that_commute_need_one_run() {
    assert_eq!(by_reduction(&vec![vec![Step::Load(0), Step::Post(2), Step::Load(1)]; 9]).1, 1);
}
