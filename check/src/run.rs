//! Starting the kernel under the checker, and the end of each run.
//!
//! Booting takes far longer than most programs do. So after each seed, memory is put back
//! as it was before the kernel started, and the next seed begins.

use core::fmt::{self, Display, Formatter};
use core::ptr::NonNull;

use eos_core::base::call::Place;
use eos_core::base::timeout::Timeout;
use eos_core::scheduling::task::Task;
use eos_hal::rewind::Snapshot;
use eos_hal::{Critical, Guarded};
use eos_system::settings::{Pace, Settings};
use eos_system::watch::{self, Watcher};
use eos_system::{console, report, startup};

use crate::order::{self, history};
use crate::search::story::{self, Climax};
use crate::search::walk::{self, plan};
use crate::search::{self, coverage, hang, time};
use crate::{arena, critical, events, is_instrumented, memory, options};

type Main = unsafe extern "C" fn();

static PLAN: Guarded<Option<(Settings, Main, Option<Snapshot>)>> = Guarded::new(None);
/// How many runs this boot has finished.
static RUNS: Guarded<u32> = Guarded::new(0);

/// Does what [`startup::start`] does, with the checker watching.
///
/// # Safety
/// As for that.
pub unsafe fn start(settings: Settings, main: Main) -> ! {
    let cs = &critical();
    // SAFETY: nothing uses the spare memory yet, and this is the kernel stack.
    unsafe {
        let is_seeded = matches!(settings.pace, Pace::Scattered(_));
        if is_instrumented() || is_seeded {
            arena::skip_firmware_scratch();
        }
        let kept = if options::is_walk(cs) { size_of::<plan::Kept>() } else { 0 };
        // Also for a single seed, so that it finds the same heap as it would among others.
        let snapshot = is_seeded.then(|| Snapshot::make_room(kept));
        if options::walks_all(cs) {
            let memory = snapshot.flatten().and_then(|it| NonNull::new(it.kept()));
            plan::keep_in(cs, memory.unwrap_or_else(|| arena::run_out()).cast());
        }
        if is_instrumented() || is_seeded {
            // What the runner has added to the program's memory is ours, and a quarter at least.
            let all = eos_hal::memory::spare().end;
            let end = (options::MEMORY.get(cs) as usize).saturating_mul(1 << 20).min(all / 4 * 3);
            if is_instrumented() {
                memory::init(cs, end);
                history::init();
            }
            arena::init(cs, end);
        }
        PLAN.set(cs, Some((settings, main, snapshot.flatten())));
        if let Some(snapshot) = snapshot.flatten().filter(|_| settings.seeds > 1) {
            snapshot.take(cs);
        }
        run(0)
    }
}

/// # Safety
/// Call on the kernel stack, with memory as `start` left it.
unsafe extern "C" fn run(runs: u32) -> ! {
    let cs = &critical();
    let (mut settings, main, _) = PLAN.get(cs).expect("`start` has made the plan");
    RUNS.set(cs, runs);
    if let Pace::Scattered(first) = settings.pace {
        let seed = if options::is_walk(cs) { first } else { first.wrapping_add(runs) };
        settings.pace = search::begin(cs, seed, settings.holds);
    }
    // Scattered ticks would move if less were sent.
    if options::is_quiet(cs) && is_instrumented() {
        console::set_muted(!options::compares_output(cs));
        events::mute(cs);
    }
    watch::set(cs, &Checker);
    // SAFETY: the caller's promise.
    unsafe { startup::start(settings, main) }
}

struct Checker;

impl Watcher for Checker {
    fn pass_idle_time(&self, cs: &Critical) -> bool {
        if walk::is_on(cs) {
            walk::decide(cs);
        } else if search::is_on(cs) {
            hang::while_idle(cs, || time::pass_idle(cs));
        }
        search::is_on(cs)
    }

    fn judge_limit(&self, cs: &Critical) {
        if search::is_on(cs) {
            hang::check_for_cycle(cs, time::ticks(cs));
            hang::check_for_starvation(cs, time::ticks(cs));
        }
    }

    fn skip_sleep(&self, ticks: u32) -> bool {
        walk::choices::times_out_at_once(Timeout::ticks(ticks))
    }

    fn before_exit(&self, cs: &Critical) {
        walk::pass_exit(cs);
    }

    fn note_text(&self, cs: &Critical, text: &[u8]) {
        if options::compares_output(cs) {
            walk::step::note_output();
        }
        coverage::note_text(cs, text);
        if search::is_on(cs) {
            story::note_text(cs, text.len());
        }
    }

    fn note_atomic(&self, address: usize) {
        order::acquire(address);
        order::release(address);
    }

    fn remark(&self, cs: &Critical, task: &Task, out: &mut Formatter) -> fmt::Result {
        let is_followed = is_instrumented() || search::is_on(cs);
        if is_followed { hang::remark(cs, task, out) } else { Ok(()) }
    }

    fn name(&self, address: usize, out: &mut Formatter) -> fmt::Result {
        memory::Name(address).fmt(out)
    }

    fn explain_failure(&self, cs: &Critical, place: Option<Place>, has_help: bool) {
        story::note_failure(cs, place.filter(|_| search::is_on(cs)));
        let is_told = !options::is_quiet(cs);
        let wants_help = is_told && !has_help;
        let last_wait = (wants_help && search::is_on(cs)).then(|| story::last_wait(cs)).flatten();
        if search::is_on(cs) {
            if is_told {
                story::tell(cs, Climax::Failure(place));
                story::send_steps(cs, Climax::Failure(place));
            }
            search::end(cs);
        }
        // Whether there is help for a wait depends on its source.
        let late_wait = || (wants_help && place.is_none()).then(|| hang::late_wait(cs)).flatten();
        if let Some((fault, site)) =
            last_wait.map(|it| ("early", it)).or_else(|| Some(("late", late_wait()?)))
        {
            site.place().inspect(|_| {
                report::tell_runner(format_args!("help-{fault} {}", site.address() - 1))
            });
        }
    }

    fn explain_end(&self, cs: &Critical, is_at_limit: bool) {
        if search::is_on(cs) {
            let ticks = if is_at_limit { time::ticks(cs) } else { 0 };
            let is_any_stuck = hang::tell_what_is_left(cs, ticks);
            // A seed that has been shrunk is one that `explore` has found.
            let is_wanted =
                |it: Settings| !options::is_quiet(cs) && (is_any_stuck || it.holds != u32::MAX);
            if PLAN.get(cs).is_some_and(|(settings, ..)| is_wanted(settings)) {
                story::tell(cs, Climax::Standstill);
            }
            story::send_steps(cs, Climax::Standstill);
            search::end(cs);
        }
    }

    fn ended(&self, cs: &Critical, status: i32) {
        if search::is_on(cs) {
            story::send_steps(cs, Climax::Failure(None));
            search::end(cs);
        }
        let runs = RUNS.get(cs) + 1;
        if let Some((settings, _, Some(snapshot))) = PLAN.get(cs)
            && !plan::is_complete(cs)
            && runs < settings.seeds
        {
            report::tell_runner(format_args!("next {status}"));
            // SAFETY: `start` took the snapshot just before it called `run`.
            unsafe { snapshot.restore(cs, run, runs) }
        }
    }
}
