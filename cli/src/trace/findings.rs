//! What deserves a sentence: overruns, priority inversion, and inherited priorities.

use super::text::count;
use super::timeline::{self, Awaited, Lane, Mark, Span, State, Time, Timeline, overlap};

/// More would hide the picture, which shows them too.
const MOST: usize = 5;
/// Explaining a wait takes a pass over the whole run, so only so many are looked into.
const WAITS_EXAMINED: usize = 16;

/// The sentences, and a warning first if the record is incomplete.
pub fn findings(timeline: &Timeline) -> Vec<String> {
    let tasks = || timeline.tasks().iter();
    let waits = tasks().filter_map(|task| {
        let on_locks = task.spans.iter().filter(|it| lock(it.state).is_some());
        Some((task, on_locks.max_by_key(|it| it.time.end - it.time.start)?))
    });
    let mut found: Vec<String> = (tasks().filter_map(|task| lateness(timeline, task)))
        .chain(waits.take(WAITS_EXAMINED).filter_map(|(task, it)| inversion(timeline, task, it)))
        .chain(tasks().filter_map(|task| inheritance(timeline, task)))
        .collect();
    if found.len() > MOST {
        let rest = found.drain(MOST - 1..).count();
        found.push(format!("There are {rest} more findings like these."));
    }
    if !timeline.is_complete {
        found.insert(0, "The record breaks off: the run's last events may be missing.".into());
    }
    found
}

fn lock(state: State) -> Option<u32> {
    if let State::Waiting(Awaited::Unit, object) = state { Some(object) } else { None }
}

/// The control block is named only if the function alone could mean several tasks.
fn name(timeline: &Timeline, task: &Lane) -> String {
    if timeline.has_namesake(task) { task.full_name() } else { task.name.clone() }
}

/// Where the trouble began that led to a task's first overrun: at a wait that spans ticks, or else
/// with the work itself.
pub fn falls_behind<'a>(timeline: &Timeline, task: &'a Lane) -> Option<&'a Span> {
    let before = task.spans_in(&(0..task.times_of(Mark::Overrun).next()?));
    let work = before.rsplit(|span| span.state == State::Asleep).next()?;
    let spans_ticks = |it: &&Span| timeline.tick_at(it.time.start) != timeline.tick_at(it.time.end);
    let first_run = || work.iter().find(|span| span.state == State::Running);
    timeline::longest_wait(work).filter(spans_ticks).or_else(first_run)
}

fn lateness(timeline: &Timeline, task: &Lane) -> Option<String> {
    let span = falls_behind(timeline, task)?;
    let cause = match span.state {
        State::Running => String::new(),
        state => format!(", waiting for {}", timeline.lack(state)),
    };
    Some(format!(
        "{} falls behind from tick {}{cause}: {}, beginning in tick {}.",
        name(timeline, task),
        timeline.tick_at(span.time.start),
        count(task.times_of(Mark::Overrun).count(), "overrun"),
        timeline.tick_at(task.times_of(Mark::Overrun).next()?),
    ))
}

/// Whether a task that `waiter` outranks kept the holder of its lock from the CPU.
fn inversion(timeline: &Timeline, waiter: &Lane, wait: &Span) -> Option<String> {
    let object = lock(wait.state)?;
    let priority = |task: &Lane| task.priority_at(wait.time.end).map(|it| it.effective);
    let holder = timeline.tasks().iter().find(|task| {
        task.holds.iter().any(|it| it.object == object && it.time.contains(&wait.time.start))
    })?;
    let time_stolen_by = |task: &Lane| -> Time {
        let runs = task.spans_in(&wait.time).iter().filter(|it| it.state == State::Running);
        let delays = runs.flat_map(|run| {
            let ready = holder.spans_in(&run.time).iter().filter(|it| it.state == State::Ready);
            ready.map(|it| overlap(&it.time, &run.time).min(overlap(&it.time, &wait.time)))
        });
        delays.sum()
    };
    let between = (timeline.tasks().iter())
        .filter(|task| priority(waiter) < priority(task) && priority(task) < priority(holder));
    let (stolen, bystander) = between.map(|it| (time_stolen_by(it), it)).max_by_key(|it| it.0)?;
    (stolen > 0).then(|| {
        let [waiter, holder, bystander] = [waiter, holder, bystander].map(|it| name(timeline, it));
        format!(
            "Priority inversion in {}: {waiter} waits for {}, which {holder} holds, \
             while {bystander} runs.",
            timeline.during(&wait.time),
            timeline.objects[&object],
        )
    })
}

fn inheritance(timeline: &Timeline, task: &Lane) -> Option<String> {
    let mut boosts = task.boosts(timeline.end);
    let (time, priority) = boosts.next()?;
    let again = match boosts.count() {
        0 => String::new(),
        times => format!(", the first of {} times", times + 1),
    };
    Some(format!(
        "Priority inheritance in {}{again}: {} has priority {}, not {}, \
         while a more urgent task waits for its mutex.",
        timeline.during(&time),
        name(timeline, task),
        priority.effective,
        priority.own,
    ))
}
