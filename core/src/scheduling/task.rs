//! Tasks: the control block, and a task's life from creation to its end.

use core::ffi::c_void;
use core::mem::offset_of;
use core::ptr;

use eos_hal::context::{self, Context, X87};
use eos_hal::{Stack, fault};

use super::inheritance::Lock;
use super::scheduler::{IDLE, NOBODY};
use super::time_slice::TimeSlice;
use super::timer::Timer;
use super::wait::Wait;
use super::{deferred, inheritance, interrupt, ready, scheduler, wait};
use crate::base::{
    Call, Caller, Critical, Guarded, Link, Linked, Misuse, Priority, Ring, Tag, address, critical,
    misuse, trace,
};

/// The smallest stack, in bytes: enough for the kernel's own calls and an interrupt's frame.
pub const MIN_STACK: usize = 256;

/// Where a task is in its life.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    /// Never created.
    Unused,
    /// Being created: its stack is being cleared.
    Starting,
    /// It has returned or been destroyed, and may be created again.
    Ended,
    /// In a wait queue.
    Waiting,
    /// Stopped until it is resumed.
    Suspended,
    /// In its level: running, or able to.
    Ready,
    /// As `Ready`, and it was a wake-up, not a timeout or a resume, that made it so. The task keeps this
    /// state as it runs on, until it next leaves the ready queue.
    Woken,
}

impl State {
    /// Whether the task is running, or able to.
    pub fn is_ready(self) -> bool {
        matches!(self, Self::Ready | Self::Woken)
    }

    /// Whether a current task in this state cannot run on, even to the end of a critical section.
    pub(super) fn cannot_continue(self) -> bool {
        !self.is_ready() && self != Self::Suspended
    }

    /// Whether the task has been created, and has not ended.
    pub fn is_live(self) -> bool {
        self.is_ready() || matches!(self, Self::Waiting | Self::Suspended)
    }
}

/// A task's grid of releases.
#[derive(Clone, Copy, Default)]
pub struct Period {
    /// Zero for none.
    pub ticks: u32,
    /// The release that the task used last, or is asleep for.
    pub last_release: u32,
    /// How many releases had already come when it asked for them.
    pub overruns: u32,
}

/// A task's control block. A new one is all zeros, and so takes no room in the program's file.
#[repr(C)]
pub struct Task {
    /// First, so that the current context is also the current task.
    pub context: Context,
    /// Set up by the C front.
    pub tag: Tag,
    queued: Link<Task>,
    leaders: Link<Task>,
    all_tasks: Link<Task>,

    /// Its share of the CPU among its equals.
    pub slice: TimeSlice,
    /// Where it is in its life.
    pub state: Guarded<State>,
    /// Its effective priority: its own, or a more urgent one that it has inherited.
    pub priority: Guarded<Priority>,
    /// The priority that it was given.
    pub own_priority: Guarded<Priority>,
    /// The low byte of the tick since which it has had an inherited priority.
    pub(super) inherited_at: Guarded<u8>,
    /// The lock that it took last, which links to the others that it holds.
    pub held: Guarded<Option<&'static Lock>>,
    /// The wait that it is in.
    pub wait: Wait,
    /// Its releases.
    pub period: Guarded<Period>,
    x87: X87,
}

const _: () = assert!(X87::may_lie_at(offset_of!(Task, x87)));

macro_rules! links {
    ($($(#[$doc:meta])* $name:ident: $field:ident,)*) => {$(
        $(#[$doc])*
        pub(super) struct $name;

        impl Linked for $name {
            type Node = Task;

            fn link(task: &Task) -> &Link<Task> {
                &task.$field
            }
        }
    )*};
}

links! {
    /// The tasks of one level, or of one wait queue.
    Queued: queued,
    /// The first task of each priority in a wait queue.
    Leaders: leaders,
    /// The application's live tasks.
    AllTasks: all_tasks,
}

static ALL_TASKS: Ring<AllTasks> = Ring::new();

/// Every live task of the application, oldest first.
pub fn all(cs: &Critical) -> impl Iterator<Item = &'static Task> {
    core::iter::successors(ALL_TASKS.first(cs), |task| ALL_TASKS.after(cs, task))
}

impl Task {
    /// A control block that is not in use.
    pub const fn new() -> Self {
        // SAFETY: zero is a value of every field, or this would not compile.
        const { unsafe { core::mem::zeroed() } }
    }

    /// The first half of creating a task: takes the control block and `memory` for it, and clears
    /// the memory with interrupts as they were. Returns the top of the stack. `name` is the address
    /// of the function by which reports know the task.
    ///
    /// # Safety
    /// Unless it is a live task's stack, `memory` must be free for this task until it ends.
    #[inline(never)]
    pub unsafe fn claim(&'static self, memory: *mut [u8], name: usize, call: Call) -> *mut u8 {
        // SAFETY: the caller's promise, and nothing runs on the stack yet.
        unsafe {
            let stack = self.claim_as_it_is(memory, name, call);
            stack.clear();
            stack.top()
        }
    }

    /// As [`claim`](Self::claim), for memory that is clear already.
    ///
    /// # Safety
    /// As for that.
    pub unsafe fn claim_as_it_is(
        &'static self,
        memory: *mut [u8],
        name: usize,
        call: Call,
    ) -> Stack {
        let (object, value) = (address(self), memory.len());
        if value < MIN_STACK {
            let (what, rule) = ("stack size", "256 bytes or more");
            misuse::report(call, move || Misuse::Invalid { object, what, value, rule });
        }
        let cs = critical();
        // Work that was deferred for the block's last task is not to find the next.
        deferred::flush(&cs, None);
        if !matches!(self.state.get(&cs), State::Unused | State::Ended) {
            let problem = "is a live task, and cannot be created again";
            misuse::report(call, move || Misuse::InUse { object, problem });
        }
        self.state.set(&cs, State::Starting);
        // SAFETY: the caller's promise, and the check that no live task has the memory.
        unsafe {
            if Stack::is_in_use(memory) {
                let (object, problem) = (memory.addr(), "is the stack of a live task");
                misuse::report(call, move || Misuse::InUse { object, problem });
            }
            let stack = Stack::new(memory, object, name);
            self.context.set_stack(&cs, stack);
            trace::record(&cs, trace::Event::Created, object, name);
            stack
        }
    }

    /// The second half: makes the task ready to call `entry(argument)` on the stack below `top`.
    ///
    /// # Safety
    /// Call once after [`claim`](Self::claim), with its top or a lower multiple of 16 that leaves
    /// 128 bytes of stack. The call of `entry` must be sound.
    pub unsafe fn start(
        &'static self,
        top: *mut u8,
        entry: unsafe extern "C" fn(*mut c_void),
        argument: *mut c_void,
        priority: Priority,
    ) {
        let cs = critical();
        // SAFETY: the caller's promise.
        unsafe { self.context.prepare(&cs, top, entry, argument, exit) };
        Queued::init(&cs, self);
        Leaders::init(&cs, self);
        AllTasks::init(&cs, self);
        self.wait.timer.init(&cs, Self::time_out);
        self.wait.object.set(&cs, None);
        self.period.set(&cs, Period::default());
        self.own_priority.set(&cs, priority);
        self.priority.set(&cs, priority);
        cs.let_interrupts_in();

        self.slice.forget_yield(&cs);
        if self.is_applications() {
            ALL_TASKS.push_back(&cs, self);
        }
        self.trace_priority(&cs);
        wait::withdraw(&cs, self, State::Ready);
        scheduler::reschedule(cs);
    }

    fn time_out(timer: &'static Timer, cs: &Critical) {
        // SAFETY: only a task's timer is given this function.
        wait::time_out(cs, unsafe { timer.owner(offset_of!(Self, wait.timer)) });
    }

    /// Stops the task until it is [resumed](Self::resume).
    #[inline(always)]
    pub fn suspend(&'static self, call: impl Caller) {
        let cs = self.enter(call);
        if self.state.get(&cs).is_live() {
            trace::record(&cs, trace::Event::Suspended, address(self), 0);
            wait::withdraw(&cs, self, State::Suspended);
            scheduler::reschedule(cs);
        }
    }

    /// Lets a suspended task run. If it was waiting, it looks again.
    #[inline(always)]
    pub fn resume(&'static self, call: impl Caller) {
        let cs = self.enter(call);
        if self.state.get(&cs) == State::Suspended {
            trace::record(&cs, trace::Event::Resumed, address(self), 0);
            self.state.set(&cs, State::Ready);
            if scheduler::may_switch(&cs) {
                return scheduler::make_ready_and_switch(&cs, self);
            }
            ready::add(&cs, self);
            eos_hal::interrupt::ask_for_successor(&cs);
        }
    }

    /// Ends the task wherever it is. Does not return if that is the caller.
    ///
    /// # Safety
    /// Its frames vanish without their destructors, so nothing may rely on those or point into them.
    pub unsafe fn destroy(&'static self, call: Call) {
        let cs = self.enter(call);
        if ptr::eq(self, scheduler::current(&cs)) && !eos_hal::interrupt::in_handler(&cs) {
            end_caller(cs, Some(call));
        }
        inheritance::flush_changes(&cs);
        self.end(&cs, Some(call));
        scheduler::reschedule(cs);
    }

    /// Not for a task that runs this on its own stack.
    fn end(&'static self, cs: &Critical, call: Option<Call>) {
        if !self.state.get(cs).is_live() {
            return;
        }
        if ptr::eq(self, scheduler::current(cs)) {
            self.check_stack(cs);
            scheduler::drop_lock(cs);
        }
        self.check_holds_nothing(cs, call);
        trace::record(cs, trace::Event::Ended, address(self), 0);
        self.wait.timer.cancel(cs);
        ALL_TASKS.remove(cs, self);
        // SAFETY: if it is current this is a handler or deferred work, and it is about to leave every queue.
        unsafe { context::retire(cs, &self.context, &NOBODY.context) };
        wait::withdraw(cs, self, State::Ended);
    }

    /// Whether it was a wake-up that made the task ready. If it is in a wait, that was for this wait.
    pub fn is_woken(&self, cs: &Critical) -> bool {
        self.state.get(cs) == State::Woken
    }

    /// The effective priority, inherited or its own.
    pub fn priority(&self, call: Call) -> Priority {
        let cs = &self.enter(call);
        deferred::flush(cs, None);
        self.priority.get(cs)
    }

    /// Changes the task's own priority. It goes behind its new equals.
    pub fn set_priority(&'static self, priority: Priority, call: Call) {
        let cs = self.enter(call);
        inheritance::set_own_priority(&cs, self, priority);
        scheduler::reschedule(cs);
    }

    /// Begins a critical section for a call on this task, which must have been created.
    #[inline(always)]
    pub fn enter(&self, call: impl Caller) -> Critical {
        let cs = critical();
        if self.state.get(&cs) == State::Unused {
            let object = address(self);
            misuse::report(call, move || Misuse::NotInitialised { object, kind: "task" });
        }
        cs
    }

    /// A lock of which the task is only the pending owner does not count: that is passed on.
    #[inline(never)]
    pub(super) fn check_holds_nothing(&self, cs: &Critical, call: Option<Call>) {
        if let Some(lock) =
            inheritance::held_by(cs, self).find(|lock| !lock.is_pending_for(cs, self))
        {
            let (lock, owner) = (address(lock), address(self));
            misuse::report_in(call, Misuse::LockAbandoned { lock, owner });
        }
    }

    /// Reports an overflow of this task's stack. The task must be current.
    #[inline(never)]
    pub fn check_stack(&self, cs: &Critical) {
        if self.context.stack(cs).has_overflowed(fault::task_stack_pointer(cs)) {
            misuse::report_in(None, Misuse::StackCheck);
        }
    }

    /// Whether it is not one of the kernel's own two.
    pub fn is_applications(&self) -> bool {
        !ptr::eq(self, &IDLE) && !ptr::eq(self, &NOBODY)
    }

    pub(super) fn trace_priority(&self, cs: &Critical) {
        let both = [self.priority.get(cs).get(), self.own_priority.get(cs).get()];
        trace::record(cs, trace::Event::Priority, address(self), u16::from_le_bytes(both).into());
    }
}

/// Where a task goes when its entry function returns.
///
/// # Safety
/// As for [`Task::destroy`], of the caller. That must be a task.
pub unsafe extern "C" fn exit() -> ! {
    end_caller(critical(), None)
}

/// A task cannot give up the stack that it runs on, so it is ended by deferred work.
fn end_caller(mut cs: Critical, call: Option<Call>) -> ! {
    deferred::defer(&cs, move |cs| scheduler::current(cs).end(cs, call));
    // SAFETY: the task's own critical sections end with it.
    unsafe { cs.end_with_interrupts(true) };
    interrupt::enter_kernel_stack(&cs);
    unreachable!("nothing switches to a task that has ended")
}
