//! Random cases. Calls come in families, so that a test can dwell on a few and get deep into them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use crate::step::Op::*;
use crate::step::Step::*;
use crate::step::*;

/// The most phrases that are drawn for a case. Some of their steps will be illegal, and left out.
const PHRASES: usize = 600;

/// A step, or a few that belong together.
type Phrase = Vec<Step>;

/// A family of calls, for a case with so many tasks.
pub type Family = fn(tasks: usize) -> BoxedStrategy<Op>;

/// Main creates `tasks` tasks and returns. Then come ticks, and calls from the weighted `families`.
pub fn cases(tasks: usize, families: &[(u32, Family)]) -> BoxedStrategy<Case> {
    cases_of(tasks, phrases(tasks, families))
}

fn cases_of(tasks: usize, phrase: BoxedStrategy<Phrase>) -> BoxedStrategy<Case> {
    let first_tick = prop_oneof![1 => Just(0), 3 => u32::MAX - 30..];
    let case = |(first_tick, priorities, phrases): (_, Vec<_>, Vec<_>)| {
        let main = priorities.into_iter().enumerate().map(|(id, priority)| Create(id, priority));
        Case { first_tick, steps: main.chain([Return]).map(Call).chain(phrases.concat()).collect() }
    };
    (first_tick, vec(priority(), tasks), vec(phrase, 0..PHRASES)).prop_map(case).boxed()
}

fn phrases(tasks: usize, families: &[(u32, Family)]) -> BoxedStrategy<Phrase> {
    let ops = families.iter().map(|&(weight, family)| (weight, family(tasks)));
    let ops = Union::new_weighted(ops.collect()).boxed();
    // Gets at a task that the call has woken, before it can run.
    let meddle = |(op, id, priority): (Op, Id, Option<u8>)| {
        let meddling = priority.map_or(Suspend(id), |priority| SetPriority(id, priority));
        let calls = [LockScheduler(true), op, meddling, LockScheduler(false), Resume(id)];
        calls.map(Call).to_vec()
    };
    prop_oneof![
        7 => ops.clone().prop_map(|op| vec![Call(op)]),
        1 => Just(vec![Tick]),
        1 => vec(ops.clone(), 1..=3).prop_map(|ops| vec![Interrupt(ops)]),
        1 => (ops, 0..tasks, prop::option::of(priority())).prop_map(meddle),
    ]
    .boxed()
}

fn overlap((first, chances, second): (Step, usize, Step)) -> Step {
    Overlap(Box::new(first), chances, Box::new(second))
}

/// Cases in which handlers also use the event while a task is half-way through setting flags.
pub fn interrupted_events(tasks: usize) -> BoxedStrategy<Case> {
    let set = flags().prop_map(|flags| Call(SetFlags(flags)));
    let overlaps = (set, 0..3usize, vec(events(tasks), 1..=2).prop_map(Interrupt));
    let phrases = phrases(tasks, &[(1, lifecycle), (1, events)]);
    cases_of(tasks, prop_oneof![9 => phrases, 1 => vec(overlaps.prop_map(overlap), 1)].boxed())
}

/// Cases in which priorities change around a cycle of mutexes, each change interrupted by another.
pub fn interrupted_inheritance() -> BoxedStrategy<Case> {
    let lock = |mutex| Call(Lock(mutex, Timeout::Forever));
    let create = |id, priority| Interrupt(vec![Create(id, priority)]);
    // Tasks 1, 2 and 3 make the cycle. 5 waits for 4, which waits for 1, and 6 waits for 2.
    // Task 0 does all that follows.
    let scene = [
        vec![Call(Return), create(1, 50), lock(1), create(2, 40), lock(2), create(3, 30), lock(3)],
        vec![lock(2), lock(1), Call(Lock(3, Timeout::Ticks(3)))],
        vec![create(4, 20), lock(4), lock(1), create(5, 10), lock(4), create(6, 15), lock(2)],
        vec![create(0, 0)],
    ];
    let change = || {
        prop_oneof![
            20 => (1..=6usize, 1..12u8).prop_map(|(id, priority)| SetPriority(id, 5 * priority)),
            1 => (1..=6usize).prop_map(Suspend),
        ]
    };
    let first = prop_oneof![20 => change().prop_map(Call), 1 => Just(Tick)];
    let second = prop_oneof![20 => vec(change(), 1..=2).prop_map(Interrupt), 1 => Just(Tick)];
    vec((first, 0..10usize, second).prop_map(overlap), 0..60)
        .prop_map(move |steps| Case { first_tick: 0, steps: [scene.concat(), steps].concat() })
        .boxed()
}

/// The edges of the scheduler's bitmap are common, so that tasks are often equal. So is one run of
/// neighbours, as only those reach the lower levels of a wait queue's tree.
fn priority() -> impl Strategy<Value = u8> {
    prop_oneof![2 => select(&[0, 31, 32, 63]), 2 => 40..48u8, 1 => 0..64u8]
}

/// Mostly soon. The others share a slot of the timer wheel with those, or are as far off as can be.
fn ticks() -> impl Strategy<Value = u32> {
    prop_oneof![12 => 1..5u32, 2 => 31..36u32, 1 => u32::MAX - 1..]
}

fn timeout() -> impl Strategy<Value = Timeout> {
    prop_oneof![
        1 => Just(Timeout::NoWait),
        3 => ticks().prop_map(Timeout::Ticks),
        2 => Just(Timeout::Forever),
    ]
}

/// Some of the highest flag and the two lowest.
fn flags() -> impl Strategy<Value = u32> {
    (1..8u32).prop_map(|bits| bits.rotate_right(1))
}

fn order() -> impl Strategy<Value = Order> {
    select(&ORDERS)
}

pub fn lifecycle(tasks: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        4 => (0..tasks, priority()).prop_map(|(id, priority)| Create(id, priority)),
        1 => Just(Return),
        1 => (0..tasks).prop_map(Destroy),
        4 => (0..tasks).prop_map(Suspend),
        10 => (0..tasks).prop_map(Resume),
        6 => (0..tasks, priority()).prop_map(|(id, priority)| SetPriority(id, priority)),
        2 => Just(Yield),
        2 => prop::bool::weighted(0.15).prop_map(LockScheduler),
        2 => prop::bool::weighted(0.15).prop_map(MaskInterrupts),
    ]
    .boxed()
}

pub fn sleeps(tasks: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        1 => ticks().prop_map(Sleep),
        2 => (0..tasks, 0..6u32).prop_map(|(id, period)| SetPeriod(id, period)),
        2 => Just(SleepUntilRelease),
    ]
    .boxed()
}

pub fn alarms(tasks: usize) -> BoxedStrategy<Op> {
    let clock = || select(&[Clock::System, Clock::Own]);
    let set = move |op: BoxedStrategy<Op>| {
        (0..ALARMS, clock(), prop_oneof![1 => Just(0), 8 => ticks()], op)
            .prop_map(|(alarm, clock, ticks, op)| SetAlarm(alarm, clock, ticks, Box::new(op)))
    };
    // An alarm whose call is illegal holds up its counter, so these are the ones that seldom are.
    let by_handler = prop_oneof![
        2 => order().prop_map(Release),
        2 => order().prop_map(|it| Acquire(it, Timeout::NoWait)),
        2 => clock().prop_map(Trigger),
        1 => (0..tasks).prop_map(Destroy),
        1 => (0..tasks).prop_map(Suspend),
        2 => (0..tasks).prop_map(Resume),
        2 => (0..tasks, priority()).prop_map(|(id, priority)| SetPriority(id, priority)),
        1 => (0..tasks, 0..6u32).prop_map(|(id, period)| SetPeriod(id, period)),
    ]
    .boxed();
    prop_oneof![set(by_handler.clone()), set(set(by_handler).boxed()), clock().prop_map(Trigger)]
        .boxed()
}

pub fn semaphores(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        3 => (order(), timeout()).prop_map(|(it, timeout)| Acquire(it, timeout)),
        2 => order().prop_map(Release),
    ]
    .boxed()
}

/// Waits that last, and few releases, so that one priority queue grows deep.
pub fn crowd(_: usize) -> BoxedStrategy<Op> {
    let timeout = prop_oneof![Just(Timeout::Forever), (1..20u32).prop_map(Timeout::Ticks)];
    prop_oneof![
        3 => timeout.prop_map(|timeout| Acquire(Order::ByPriority, timeout)),
        1 => Just(Release(Order::ByPriority)),
    ]
    .boxed()
}

pub fn queues(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        (order(), any::<u8>(), timeout()).prop_map(|(it, byte, timeout)| Send(it, byte, timeout)),
        (order(), timeout()).prop_map(|(it, timeout)| Receive(it, timeout)),
    ]
    .boxed()
}

pub fn pools(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        (order(), timeout()).prop_map(|(it, timeout)| Allocate(it, timeout)),
        (order(), 0..CAPACITY).prop_map(|(it, nth)| Free(it, nth)),
    ]
    .boxed()
}

pub fn mutexes(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        5 => (0..MUTEXES, timeout()).prop_map(|(it, timeout)| Lock(it, timeout)),
        6 => (0..MUTEXES).prop_map(Unlock),
        1 => (1..3u32).prop_map(Sleep),
    ]
    .boxed()
}

/// Tasks that take turns at one mutex, and sleep so that others queue for it.
pub fn contention(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        3 => Just(Lock(0, Timeout::Forever)),
        3 => Just(Unlock(0)),
        1 => Just(Sleep(1)),
    ]
    .boxed()
}

pub fn conditions(_: usize) -> BoxedStrategy<Op> {
    prop_oneof![
        1 => (order(), order()).prop_map(|(it, semaphore)| WaitWithSemaphore(it, semaphore)),
        8 => (order(), timeout()).prop_map(|(it, timeout)| WaitWithMutex(it, 0, timeout)),
        2 => order().prop_map(Notify),
        1 => order().prop_map(Broadcast),
    ]
    .boxed()
}

pub fn events(_: usize) -> BoxedStrategy<Op> {
    let wanted = (flags(), any::<bool>(), any::<bool>());
    let wanted = wanted.prop_map(|(mask, all, clear)| Wanted { mask, all, clear });
    prop_oneof![
        4 => (wanted, timeout()).prop_map(|(wanted, timeout)| WaitForFlags(wanted, timeout)),
        1 => flags().prop_map(SetFlags),
        1 => flags().prop_map(ClearFlags),
    ]
    .boxed()
}
