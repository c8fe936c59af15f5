//! Locals that a thread is given as its argument, or gives as its result, and that may be gone when they are used.

use core::ops::Range;

use eos_core::base::address;
use eos_core::base::call::{Call, Site};
use eos_core::scheduling::scheduler;
use eos_hal::Critical;
use eos_system::report::{self, Function, Shown, TaskId};

use super::name::{Home, tell_earlier};
use super::shadow::{self, Mark};
use crate::arena::{Arena, Vec};
use crate::order::actor::{self, Frame, Who};
use crate::order::{self, Epoch};
use crate::state::State;
use crate::{Access, critical, is_instrumented, last_call, program};

/// So much of a frame on either side of the argument is watched.
const REACH: usize = 1024;

/// A task's argument points into a frame of its creator.
#[derive(Clone)]
struct Loan {
    /// A slot, and a control block, which is 0 once that task has ended.
    lender: usize,
    borrower: usize,
    argument: usize,
    /// The word there, when it was lent.
    value: u32,
    frame: Frame,
    lent: Site,
    gone: Option<Gone>,
}

/// A frame whose function has returned.
#[derive(Clone)]
struct Gone {
    range: Range<usize>,
    lender: TaskId,
    /// When it has ended.
    epoch: Epoch,
}

static LOANS: State<Vec<Loan>> = State::new(Vec::new_in(Arena));
/// The threads whose results point into their own stacks, and where.
static RESULTS: State<Vec<(usize, Home)>> = State::new(Vec::new_in(Arena));

/// The running task starts the one with this control block.
pub fn note_argument(borrower: usize, argument: usize) {
    let cs = &critical();
    if !is_instrumented() || !scheduler::current(cs).context.stack(cs).frames().contains(&argument)
    {
        return;
    }
    let lender = actor::of_task(cs);
    if let [Some(frame), _] = actor::frames_around(cs, lender, argument) {
        let loan = Loan {
            lender,
            borrower,
            argument,
            value: super::peek(argument),
            frame,
            lent: last_call::site(cs),
            gone: None,
        };
        actor::with(cs, lender, |actor| {
            actor.frames.iter_mut().for_each(|it| it.is_lent |= it.base == frame.base)
        });
        LOANS.with(cs, |loans| loans.push(loan));
    }
}

/// Whether the task in this slot has started several with the local at this address, and changed it in between.
pub(crate) fn is_changing_argument(cs: &Critical, address: usize, lender: usize) -> bool {
    let is_it = |it: &&Loan| (it.argument, it.lender) == (address, lender) && it.gone.is_none();
    LOANS.with(cs, |loans| {
        let mut values = loans.iter().filter(is_it).map(|it| it.value);
        values.next().is_some_and(|first| values.any(|it| it != first))
    })
}

/// Whether the running task has lent a local of the frame with this base.
#[inline(always)]
pub(crate) fn is_lent(cs: &Critical, base: usize) -> bool {
    let is_it = |it: &Frame| it.base == base && it.is_lent;
    actor::with(cs, actor::of_task(cs), |actor| actor.frames.last().is_some_and(is_it))
}

/// That frame ends, by an `end` that counts as a write to all of it. Nothing orders the `rival` before that.
pub(crate) fn end_frame(cs: &Critical, end: &Access, rival: Option<(Who, Access)>) {
    let (frame, lender) = (end.range(), TaskId::of(scheduler::current(cs)));
    while let Some(index) = LOANS
        .with(cs, |all| all.iter().position(|it| it.frame.base == frame.end && it.gone.is_none()))
    {
        let mut loan = LOANS.with(cs, |loans| loans.swap_remove(index));
        let range = frame.start.max(loan.argument - REACH)..frame.end.min(loan.argument + REACH);
        loan.gone = Some(Gone { range: range.clone(), lender, epoch: order::epoch(cs) });
        if let Some((who, access)) = rival {
            fail(&loan, who, &access, "may have returned by then");
        }
        if loan.borrower != 0 {
            shadow::set(cs, range, Some(Mark::Gone));
            LOANS.with(cs, |loans| loans.push(loan));
        }
    }
}

/// Reports a borrower's access to a frame that is gone. But the lender may have made a new local there, and
/// passed that on in good order.
pub(super) fn check_use(cs: &Critical, access: &Access, address: usize) {
    let task = eos_core::base::address(scheduler::current(cs));
    let is_broken = |loan: &&Loan| {
        let Some(gone) = loan.gone.as_ref().filter(|_| loan.borrower == task) else { return false };
        let is_new =
            |it: &Frame| it.epoch.time() >= gone.epoch.time() && order::has_seen(cs, it.epoch);
        gone.range.contains(&address)
            && !actor::frames_around(cs, loan.lender, address).iter().flatten().any(is_new)
    };
    let broken = LOANS.with(cs, |loans| loans.iter().find(is_broken).cloned());
    broken.inspect(|loan| fail(loan, Who::current(cs), access, "has returned"));
}

fn fail(loan: &Loan, who: Who, access: &Access, fate: &str) -> ! {
    let task = loan.gone.as_ref().expect("its frame has ended").lender;
    let local = Home::Local { task, address: access.address, frames: [Some(loan.frame), None] };
    let (verb, local, function) =
        (access.verb(), local.name(true), Function(loan.frame.site.address()));
    report::set_help(
        "give each thread memory of its own that lasts, as from malloc, or join it before returning",
    );
    let cause = format_args!("out of scope: {who} {verb}s {local}, and {function} {fate}");
    report::fail_with(cause, access.site, Shown::InDetails, &|| {
        crate::notice::tell_place(access.site);
        tell_earlier("made the argument of a thread", loan.lent);
    })
}

/// The task with this control block is ending. Its memory may now be put to any use.
pub(crate) fn note_end(cs: &Critical, task: usize) {
    let Some(slot) = actor::slot_of(cs, task) else { return };
    // A frame that has yet to end is still held against what the borrower has done.
    let is_over = |it: &Loan| {
        it.lender == slot && !program::is_in_main(it.frame.site.address())
            || it.borrower == task && it.gone.is_some()
    };
    LOANS.with(cs, |all| {
        let Some(index) = all.iter().position(|it| it.borrower == task && !is_over(it)) else {
            return;
        };
        // A few such stand for any number.
        let base = all[index].frame.base;
        match all.iter().filter(|it| it.borrower == 0 && it.frame.base == base).count() {
            ..2 => all[index].borrower = 0,
            _ => _ = all.swap_remove(index),
        }
    });
    while let Some(loan) =
        LOANS.with(cs, |all| all.iter().position(is_over).map(|at| all.swap_remove(at)))
    {
        let is_shared = |range: &Range<usize>| {
            let overlaps = |it: &Gone| it.range.start < range.end && range.start < it.range.end;
            LOANS.with(cs, |all| all.iter().flat_map(|it| &it.gone).any(overlaps))
        };
        loan.gone
            .filter(|it| !is_shared(&it.range))
            .inspect(|it| shadow::unmark(cs, it.range.clone(), Mark::Gone));
    }
}

/// The running thread ends with this result.
pub fn note_result(result: usize) {
    let cs = &critical();
    let task = scheduler::current(cs);
    RESULTS.with(cs, |all| all.retain(|it| it.0 != address(task)));
    // As on Linux, the locals of `main` outlive its thread.
    if task.context.stack(cs).frames().contains(&result)
        && let home @ Home::Local { frames, .. } = Home::of(cs, result)
        && !frames[0].is_some_and(|it| program::is_in_main(it.site.address()))
    {
        RESULTS.with(cs, |all| all.push((address(task), home)));
    }
}

/// This call takes the result of the thread with this control block.
pub fn check_result(task: usize, call: Call) {
    let found = RESULTS.with(&critical(), |all| all.iter().find(|it| it.0 == task).copied());
    if let Some((_, local)) = found {
        report::set_help(
            "let the thread return memory that lasts, as from malloc, or the value itself",
        );
        let cause = format_args!(
            "out of scope: this result points to {}, which is gone with its thread",
            local.name(false)
        );
        report::fail_with(cause, call.site, Shown::AsPlace, &|| ());
    }
}
