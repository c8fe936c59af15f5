//! Tasks: the control block, and a task's life from creation to its end.

use core::ffi::c_void;
use core::ptr;

use eos_hal::context::{self, Context};
use eos_hal::{Critical, Guarded, Stack, fault, memory};

use crate::call::{Call, Site};
use crate::list::{Link, Node, Ring};
use crate::period::Period;
use crate::priority::Priority;
use crate::report::misuse;
use crate::scheduler::{self, IDLE, NOBODY};
use crate::sync::{Condition, Mutex, event, inheritance};
use crate::tag::Tag;
use crate::timer::{Expiry, Timer};
use crate::trace::{self, Event};
use crate::wait::{self, Awaited};
use crate::wait_queue::WaitQueue;
use crate::{critical, report};

/// The smallest stack, in bytes: enough for the kernel's own calls and an interrupt's frame.
pub const MIN_STACK: usize = 256;

/// Where a task is in its life.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum State {
    /// Never created.
    Unused,
    /// Being created: its stack is being cleared.
    Starting,
    /// It has returned or been destroyed, and may be created again.
    Ended,
    /// Blocked in [`wait::until`].
    Waiting,
    Suspended,
    /// In its level: running, or able to.
    Ready,
    /// As `Ready`, and it was a wake, not a timeout or a resume, that made it so.
    Woken,
}

impl State {
    #[inline(always)]
    pub(crate) fn is_ready(self) -> bool {
        matches!(self, Self::Ready | Self::Woken)
    }

    /// Whether a current task in this state cannot run on, even to the end of a critical section.
    #[inline(always)]
    pub(crate) fn has_left(self) -> bool {
        !self.is_ready() && self != Self::Suspended
    }

    pub(crate) fn is_live(self) -> bool {
        self.is_ready() || matches!(self, Self::Waiting | Self::Suspended)
    }
}

/// A task's control block. A new one is all zeros, and so takes no room in the program's file.
#[repr(C)]
pub struct Task {
    /// First, so that the current context is also the current task.
    pub(crate) context: Context,
    /// Set up by the C front.
    pub tag: Tag,
    /// Its neighbours in its level or in a wait queue.
    link: Link<Task>,
    /// The tasks below it in a wait queue's tree.
    pub(crate) branches: [WaitQueue; 2],
    roster_entry: Entry,

    pub(crate) state: Guarded<State>,
    /// The priority that counts: its own, or a more urgent one that it has inherited.
    pub(crate) priority: Guarded<Priority>,
    pub(crate) own_priority: Guarded<Priority>,

    /// Whether the time limit of the present wait has passed.
    pub(crate) expired: Guarded<bool>,
    /// What it waits for. That stays set from the wait's start to its end, also while woken.
    pub(crate) awaited: Guarded<Awaited>,
    pub(crate) waiting_since: Guarded<u32>,
    pub(crate) waiting_at: Guarded<Site>,
    pub(crate) timer: Timer,
    pub(crate) request: Guarded<event::Request>,

    /// The mutex that it locked last, which links to the others that it holds.
    pub(crate) held: Guarded<Option<&'static Mutex>>,
    pub(crate) period: Period,
}

impl Node for Task {
    #[inline(always)]
    fn link(&self) -> &Link<Self> {
        &self.link
    }
}

/// A task's entry in the [`ROSTER`].
struct Entry {
    link: Link<Entry>,
    task: Guarded<Option<&'static Task>>,
}

impl Node for Entry {
    fn link(&self) -> &Link<Self> {
        &self.link
    }
}

static ROSTER: Ring<Entry> = Ring::new();

/// Every live task of the application, oldest first.
pub(crate) fn all(cs: &Critical) -> impl Iterator<Item = &'static Task> {
    ROSTER.iter(cs).filter_map(|entry| entry.task.get(cs))
}

impl Task {
    /// A control block that is not in use.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self {
            context: Context::new(),
            tag: Tag::blank(),
            link: Link::new(),
            branches: [WaitQueue::new(), WaitQueue::new()],
            roster_entry: Entry { link: Link::new(), task: Guarded::new(None) },
            state: Guarded::new(State::Unused),
            priority: Guarded::new(Priority::HIGHEST),
            own_priority: Guarded::new(Priority::HIGHEST),
            expired: Guarded::new(false),
            awaited: Guarded::new(Awaited::Nothing),
            waiting_since: Guarded::new(0),
            waiting_at: Guarded::new(Site::UNKNOWN),
            timer: Timer::new(),
            request: Guarded::new(event::Request::NONE),
            held: Guarded::new(None),
            period: Period::new(),
        }
    }

    /// The first half of creating a task: takes the control block and `memory` for it, and clears
    /// the memory with interrupts as they were. Returns the top of the stack. `name` is the address
    /// of the function by which reports know the task.
    ///
    /// # Safety
    /// Unless it is a live task's stack, `memory` must be free for this task until it ends.
    pub unsafe fn claim(&'static self, memory: *mut [u8], name: usize, call: Call) -> *mut u8 {
        if memory.len() < MIN_STACK {
            misuse::invalid(call, self, "stack size", memory.len(), "256 bytes or more");
        }
        let cs = critical();
        if !matches!(self.state.replace(&cs, State::Starting), State::Unused | State::Ended) {
            misuse::in_use(call, self, "is a live task, and cannot be created again");
        }
        // SAFETY: the caller's promise, and the check that no live task has the memory.
        unsafe {
            if Stack::is_in_use(memory) {
                misuse::in_use(call, memory.cast::<u8>(), "is the stack of a live task");
            }
            self.context.set_stack(&cs, Stack::new(memory, self.address(), name));
            let stack = self.context.stack(&cs);
            trace::record(&cs, Event::Created, self.address(), name);
            drop(cs);
            stack.clear();
            stack.top()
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
        let cs = &critical();
        // SAFETY: the caller's promise.
        unsafe { self.context.prepare(cs, top, entry, argument, exit) };
        self.init_link(cs);
        self.timer.init(cs, Expiry::Timeout(self));
        self.period.reset(cs);
        self.expired.set(cs, false);
        self.awaited.set(cs, Awaited::Nothing);
        self.own_priority.set(cs, priority);
        self.priority.set(cs, priority);
        if self.is_applications() {
            self.roster_entry.init_link(cs);
            self.roster_entry.task.set(cs, Some(self));
            ROSTER.push_back(cs, &self.roster_entry);
        }
        trace::priority(cs, self);
        self.make_ready(cs);
    }

    fn make_ready(&'static self, cs: &Critical) {
        self.state.set(cs, State::Ready);
        scheduler::add(cs, self);
        scheduler::reschedule(cs);
    }

    /// Stops the task until it is [resumed](Self::resume).
    pub fn suspend(&'static self, call: Call) {
        scheduler::job(&self.enter(call), move |cs| {
            if self.state.get(cs).is_live() {
                trace::record(cs, Event::Suspended, self.address(), 0);
                Condition::excuse(cs, self);
                wait::withdraw(cs, self, State::Suspended);
            }
        });
    }

    /// Lets a suspended task run. If it was waiting, it looks again.
    pub fn resume(&'static self, call: Call) {
        let cs = &self.enter(call);
        if self.state.get(cs) == State::Suspended {
            trace::record(cs, Event::Resumed, self.address(), 0);
            self.make_ready(cs);
        }
    }

    /// Ends the task wherever it is. Does not return if that is the caller.
    ///
    /// # Safety
    /// Its frames vanish without their destructors, so nothing may rely on those or point into them.
    pub unsafe fn destroy(&'static self, call: Call) {
        scheduler::job(&self.enter(call), move |cs| self.end(cs, Some(call)));
    }

    #[inline(never)]
    fn end(&'static self, cs: &Critical, call: Option<Call>) {
        if !self.state.get(cs).is_live() {
            return;
        }
        if ptr::eq(self, scheduler::current(cs)) {
            self.check_stack(cs);
            scheduler::set_lock(cs, false);
        }
        if let Some(mutex) = self.held.get(cs) {
            misuse::mutex_abandoned(call, mutex, self);
        }
        trace::record(cs, Event::Ended, self.address(), 0);
        self.timer.cancel(cs);
        ROSTER.remove(cs, &self.roster_entry);
        // SAFETY: this is a job, and the task is about to leave every queue.
        unsafe { context::retire(cs, &self.context, &NOBODY.context) };
        wait::withdraw(cs, self, State::Ended);
    }

    /// The priority that counts, inherited or its own.
    pub fn priority(&self, call: Call) -> Priority {
        self.priority.get(&self.enter(call))
    }

    /// Changes the task's own priority. It joins the back of its new level or rank.
    pub fn set_priority(&'static self, priority: Priority, call: Call) {
        scheduler::job(&self.enter(call), move |cs| {
            if self.state.get(cs).is_live() {
                inheritance::set_own_priority(cs, self, priority);
            }
        });
    }

    /// Begins a critical section for a call on this task, which must have been created.
    #[inline(never)]
    pub(crate) fn enter(&self, call: Call) -> Critical {
        let cs = critical();
        if self.state.get(&cs) == State::Unused {
            misuse::not_initialised(call, self.address(), &"task");
        }
        cs
    }

    /// Reports an overflow of this task's stack. The task must be current.
    pub(crate) fn check_stack(&self, cs: &Critical) {
        if self.context.stack(cs).has_overflowed(fault::task_stack_pointer(cs)) {
            report::stack_overflow();
        }
    }

    /// Whether this is a live task. The control block may hold garbage.
    pub fn is_in_use(&self, cs: &Critical) -> bool {
        self.context.stack(cs).label(self.address()).is_some()
    }

    /// The live task that `cell` points to, if any. The cell may hold garbage.
    pub(crate) fn live_at(cs: &Critical, cell: &Guarded<Option<&Task>>) -> Option<&'static Task> {
        // SAFETY: any bits make a raw pointer, and `is_in_use` only reads a readable block.
        unsafe {
            let task = cell.as_ptr().cast::<*const Task>().read();
            let readable = task.is_aligned() && memory::is_readable(task.addr(), size_of::<Task>());
            readable.then(|| &*task).filter(|task| task.is_in_use(cs))
        }
    }

    pub(crate) fn is_applications(&self) -> bool {
        !ptr::eq(self, &IDLE) && !ptr::eq(self, &NOBODY)
    }

    #[inline(always)]
    pub(crate) fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}

/// Where a task goes when its entry function returns.
extern "C" fn exit() -> ! {
    scheduler::job(&critical(), |cs| scheduler::current(cs).end(cs, None));
    unreachable!("nothing switches to a task that has ended")
}
