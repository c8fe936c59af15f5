//! Jobs: work that visits many tasks, and so may not keep interrupts off.
//!
//! A call leaves its job here. Jobs are done one after another on the kernel stack, with interrupts
//! let in between their steps, as soon as the caller allows interrupts and before any task runs. So
//! a task finds its job done when its call returns, and a handler's is done after the handler.
//!
//! A job must not switch. It runs to its end, even if a handler destroys the task that left it.

use core::mem::{MaybeUninit, transmute_copy};

use eos_hal::interrupt;

use super::interrupt::Eos;
use super::{WaitQueue, scheduler, timer, turn, walk};
use crate::ground::{Critical, Guarded};

const CAPACITY: usize = 32;

/// A closure and what it has captured.
#[derive(Clone, Copy)]
struct Job(unsafe fn(&Captures, &Critical), Captures);

type Captures = [MaybeUninit<usize>; 3];

static JOBS: [Guarded<Option<Job>>; CAPACITY] = [const { Guarded::new(None) }; _];
// Counts since boot, which wrap.
static QUEUED: Guarded<usize> = Guarded::new(0);
static BEGUN: Guarded<usize> = Guarded::new(0);

/// Whether there is any work for [`do_all`], or that is running.
static PENDING: Guarded<bool> = Guarded::new(false);
/// Whether a tick has yet to end the turns.
static TURNS_DUE: Guarded<bool> = Guarded::new(false);

/// Leaves `work` to be done as a job. The caller must go on to [reschedule](super::scheduler).
#[inline(always)]
pub fn queue<F: FnOnce(&Critical) + Copy + 'static>(cs: &Critical, work: F) {
    unsafe fn run<F: FnOnce(&Critical)>(captures: &Captures, cs: &Critical) {
        // SAFETY: `queue` put an `F` there.
        unsafe { transmute_copy::<Captures, F>(captures)(cs) }
    }

    const { assert!(size_of::<F>() <= size_of::<Captures>()) };
    let mut captures: Captures = [MaybeUninit::uninit(); _];
    // SAFETY: it fits.
    unsafe { captures.as_mut_ptr().cast::<F>().write_unaligned(work) };
    while QUEUED.get(cs).wrapping_sub(BEGUN.get(cs)) == CAPACITY {
        core::hint::cold_path();
        do_next(&cs.aside());
    }
    let index = QUEUED.replace(cs, QUEUED.get(cs).wrapping_add(1));
    JOBS[index % CAPACITY].set(cs, Some(Job(run::<F>, captures)));
    note_pending(cs);
}

/// Does `work`, which is short, after all jobs so far: at once if there are none.
#[inline(always)]
pub fn in_order(cs: &Critical, work: impl FnOnce(&Critical) + Copy + 'static) {
    #[cold]
    #[inline(never)]
    fn behind_any(work: impl FnOnce(&Critical) + Copy + 'static, cs: &Critical) {
        if any_queued(cs) || walk::is_under_way(cs) { queue(cs, work) } else { work(cs) }
    }

    if is_pending(cs) { behind_any(work, &cs.aside()) } else { work(cs) }
}

/// Works something out within a job, and lets interrupts in. Starts again if a handler has
/// [settled](settle) later jobs meanwhile, which may have made it untrue.
#[inline(always)]
pub(super) fn undisturbed<T>(cs: &Critical, work_out: impl Fn() -> T) -> T {
    loop {
        let (begun, outcome) = (BEGUN.get(cs), work_out());
        cs.let_interrupts_in();
        if BEGUN.get(cs) == begun {
            return outcome;
        }
    }
}

pub(super) fn any_queued(cs: &Critical) -> bool {
    QUEUED.get(cs) != BEGUN.get(cs)
}

pub(super) fn is_pending(cs: &Critical) -> bool {
    PENDING.get(cs)
}

pub(super) fn note_pending(cs: &Critical) {
    PENDING.set(cs, true);
    scheduler::hold_for_jobs(cs, true);
}

pub(super) fn note_turns_due(cs: &Critical) {
    TURNS_DUE.set(cs, true);
    note_pending(cs);
}

/// Does now, with interrupts off, any job whose outcome the caller is about to look at: those that
/// are queued, and a walk through `waiters`. Only a caller with interrupts off can find one.
#[inline(always)]
pub fn settle(cs: &Critical, waiters: Option<&WaitQueue>) {
    #[cold]
    #[inline(never)]
    fn outlined(cs: &Critical, waiters: Option<&WaitQueue>) {
        if any_queued(cs) || waiters.is_some_and(|queue| walk::is_in(cs, queue)) {
            do_queued(cs);
        }
    }

    if is_pending(cs) {
        outlined(&cs.aside(), waiters);
    }
}

/// Takes the calling task to the kernel stack for [`do_all`], and then to the most urgent task.
#[inline(always)]
pub(super) fn do_pending(cs: &Critical) {
    // SAFETY: only tasks come here, between two steps of a call.
    unsafe { interrupt::work::<Eos>(cs) };
}

/// For an interrupt. If it came from a job, or from a task with interrupts off, they have to wait.
#[inline(always)]
pub(super) fn do_all_if_allowed(cs: &Critical) {
    if is_pending(cs) && cs.interrupts_were_on() {
        cs.let_interrupts_in();
        cs.lend(|cs| do_all(&cs.section()));
    }
}

/// Does all that calls and interrupts have left: jobs, then due timers, then the end of turns.
#[inline(never)]
pub(super) fn do_all(cs: &Critical) {
    loop {
        do_queued(cs);
        if timer::expire_next_counter(cs) {
            continue;
        }
        if !TURNS_DUE.replace(cs, false) {
            PENDING.set(cs, false);
            return scheduler::hold_for_jobs(cs, false);
        }
        turn::end_at_tick(cs);
    }
}

/// Does the jobs that are queued, and lets interrupts in before and after each.
#[inline(always)]
pub(super) fn do_queued(cs: &Critical) {
    cs.let_interrupts_in();
    while any_queued(cs) || walk::is_under_way(cs) {
        do_next(cs);
        cs.let_interrupts_in();
    }
}

#[inline(never)]
fn do_next(cs: &Critical) {
    if walk::is_under_way(cs) {
        return walk::finish(cs);
    }
    let index = BEGUN.replace(cs, BEGUN.get(cs).wrapping_add(1));
    if let Some(Job(run, captures)) = JOBS[index % CAPACITY].get(cs) {
        // SAFETY: `queue` paired the function with its captures.
        unsafe { run(&captures, cs) };
    }
}
