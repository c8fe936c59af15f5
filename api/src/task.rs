use core::ffi::c_void;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Deref;

use eos_hal::{StackMemory, interrupt};

use crate::entry::Entry;
use crate::{NoValue, Priority, TimedOut, Timeout, announce, critical};
use eos_core::base::call::Call;
use eos_core::scheduling::task::{self, State};
use eos_core::scheduling::{self, scheduler};
use eos_core::time;
use eos_system::thread::Joinable;

/// A task, with a stack of `STACK` bytes and guard pages below that.
///
/// It needs no heap, unlike a [`thread`](crate::thread). The stack must be 256 bytes or more, and
/// printing takes up to 3 KiB. A task that has returned may be spawned again. Its other methods are
/// those of [`TaskHandle`].
///
/// ```no_run
/// # use eos::{println, *};
/// static GREETER: Task<4096> = Task::new();
///
/// for name in ["Ada", "Edsger"] {
///     GREETER.spawn(Priority::LOWEST, move || println!("hello, {name}"));
///     GREETER.join();
/// }
/// ```
/// ```text
/// hello, Ada
/// hello, Edsger
/// ```
#[repr(C)]
pub struct Task<const STACK: usize> {
    stack: StackMemory<STACK>,
    handle: TaskHandle,
}

impl<const STACK: usize> Task<STACK> {
    /// A task that has not been spawned.
    pub const fn new() -> Self {
        const { assert!(STACK >= task::MIN_STACK, "invalid stack size: it must be 256 or more") };
        Self { stack: StackMemory::new(), handle: TaskHandle(Joinable::new()) }
    }

    /// Makes the task ready to run `entry`. If it is live already, the run fails.
    ///
    /// What `entry` captures is moved to the task's stack. If it cannot fit, that does not compile.
    #[track_caller]
    pub fn spawn<F, R>(&'static self, priority: Priority, entry: F) -> &'static TaskHandle
    where
        F: FnOnce() -> R + Send + 'static,
        R: NoValue,
    {
        let call = Call::from_rust(&"Task::spawn");
        self.start(priority, 0, entry.name(), move || _ = entry.enter(), call)
    }

    /// As [`spawn`](Self::spawn), and the task has its [period](TaskHandle::set_period) before it runs.
    ///
    /// ```no_run
    /// # use eos::{println, *};
    /// static BLINKER: Task<4096> = Task::new();
    ///
    /// fn blink() -> ! {
    ///     loop {
    ///         println!("blink at tick {}", now());
    ///         wait_for_release();
    ///     }
    /// }
    ///
    /// BLINKER.spawn_periodic(Priority::new(10), 15, blink);
    /// ```
    /// ```text
    /// blink at tick 0
    /// blink at tick 15
    /// blink at tick 30
    /// ...
    /// ```
    #[track_caller]
    pub fn spawn_periodic<F, R>(
        &'static self,
        priority: Priority,
        period: u32,
        entry: F,
    ) -> &'static TaskHandle
    where
        F: FnOnce() -> R + Send + 'static,
        R: NoValue,
    {
        let call = Call::from_rust(&"Task::spawn_periodic");
        self.start(priority, period, entry.name(), move || _ = entry.enter(), call)
    }

    /// As [`spawn`](Self::spawn), for an entry function that takes an argument.
    #[track_caller]
    pub fn spawn_with<A: Send + 'static>(
        &'static self,
        priority: Priority,
        entry: fn(A),
        argument: A,
    ) -> &'static TaskHandle {
        let call = Call::from_rust(&"Task::spawn_with");
        self.start(priority, 0, entry as usize, move || entry(argument), call)
    }

    fn start<F: FnOnce() + Send + 'static>(
        &'static self,
        priority: Priority,
        period: u32,
        name: usize,
        body: F,
        call: Call,
    ) -> &'static TaskHandle {
        unsafe extern "C" fn run<F: FnOnce()>(body: *mut c_void) {
            // SAFETY: `start` put an `F` there, and this is the only read. The running task is the one
            // that it started, and has nothing left to drop.
            unsafe {
                body.cast::<F>().read_unaligned()();
                let task = scheduler::current(&critical());
                joinable(task).exit()
            }
        }

        let room = const {
            let room = size_of::<F>().next_multiple_of(16);
            assert!(
                room + 192 <= STACK,
                "invalid stack size: too small for what the task is given"
            );
            room
        };
        let task = &self.handle.0.task;
        // SAFETY: the stack is this task's alone, and `claim` refuses it while the task is live.
        // The body lies at the top of it, above the first frame.
        let start = unsafe {
            let top = task.claim(self.stack.guard(), name, call).sub(room);
            top.cast::<F>().write_unaligned(body);
            move || task.start(top, run::<F>, top.cast(), priority)
        };
        if period == 0 {
            start();
        } else {
            with_scheduler_locked(|| {
                start();
                task.set_period(period, call);
            });
        }
        &self.handle
    }
}

impl<const STACK: usize> Default for Task<STACK> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const STACK: usize> fmt::Debug for Task<STACK> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.handle.fmt(formatter)
    }
}

impl<const STACK: usize> Deref for Task<STACK> {
    type Target = TaskHandle;

    fn deref(&self) -> &TaskHandle {
        &self.handle
    }
}

/// A [`Task`], whatever the size of its stack, or a [thread](crate::thread).
///
/// Using one that was never spawned fails the run. On one that has ended, calls have no effect.
#[repr(transparent)]
pub struct TaskHandle(Joinable);

impl TaskHandle {
    /// The handle of a task that is there now. If it is a thread, it stays there from now on.
    pub(crate) fn keep(task: &'static Joinable) -> &'static Self {
        task.keep();
        // SAFETY: a handle is a transparent wrapper.
        unsafe { &*core::ptr::from_ref(task).cast() }
    }

    /// Waits for it to end, as long as it takes. It may then be spawned again.
    #[track_caller]
    pub fn join(&'static self) {
        _ = self.0.join(Timeout::Forever.for_kernel(), Call::from_rust(&"TaskHandle::join"));
    }

    /// Waits for it to end, but gives up after `timeout`.
    #[track_caller]
    pub fn try_join(&'static self, timeout: Timeout) -> Result<(), TimedOut> {
        self.0.join(timeout.for_kernel(), Call::from_rust(&"TaskHandle::try_join"))
    }

    /// Whether it has ended, and has not been spawned since. One that was never spawned has not.
    #[must_use]
    #[track_caller]
    pub fn is_finished(&self) -> bool {
        announce(&"TaskHandle::is_finished");
        self.0.has_ended()
    }

    /// The priority that counts: its own, or a more urgent one inherited through a mutex.
    #[must_use]
    #[track_caller]
    pub fn priority(&'static self) -> Priority {
        self.0.task.priority(Call::from_rust(&"TaskHandle::priority"))
    }

    /// Changes its own priority, with effect at once.
    #[track_caller]
    pub fn set_priority(&'static self, priority: Priority) {
        self.0.task.set_priority(priority, Call::from_rust(&"TaskHandle::set_priority"));
    }

    /// Its period in ticks, or zero if it has none.
    #[must_use]
    #[track_caller]
    pub fn period(&'static self) -> u32 {
        self.0.task.period(Call::from_rust(&"TaskHandle::period")).ticks
    }

    /// Fixes a release every `ticks` ticks from now, for [`wait_for_release`]. Zero clears them,
    /// but for one that the task is asleep for.
    #[track_caller]
    pub fn set_period(&'static self, ticks: u32) {
        self.0.task.set_period(ticks, Call::from_rust(&"TaskHandle::set_period"));
    }

    /// How many releases had already come when it asked for them.
    #[must_use]
    #[track_caller]
    pub fn overruns(&'static self) -> u32 {
        self.0.task.period(Call::from_rust(&"TaskHandle::overruns")).overruns
    }

    /// Stops it until it is resumed. Meanwhile it waits for nothing, and no owner inherits its priority.
    #[track_caller]
    pub fn suspend(&'static self) {
        self.0.task.suspend(Call::from_rust(&"TaskHandle::suspend"));
    }

    /// Lets it run again if it is suspended. A wait goes on to its original deadline.
    #[track_caller]
    pub fn resume(&'static self) {
        self.0.task.resume(Call::from_rust(&"TaskHandle::resume"));
    }

    /// Ends it wherever it is. If it holds a mutex, the run fails.
    ///
    /// # Safety
    /// Its stack is freed without running any destructor. Nothing may point into that stack, as
    /// pinned values and scoped borrows do, or rely on those destructors.
    #[track_caller]
    pub unsafe fn destroy(&'static self) {
        // SAFETY: the caller's promise.
        unsafe { self.0.destroy(Call::from_rust(&"TaskHandle::destroy")) };
    }
}

impl PartialEq for TaskHandle {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self, other)
    }
}

impl Eq for TaskHandle {}

impl Hash for TaskHandle {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        core::ptr::hash(self, hasher);
    }
}

impl fmt::Debug for TaskHandle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (state, priority) = {
            let cs = &critical();
            (self.0.task.state.get(cs), self.0.task.priority.get(cs))
        };
        let mut fields = formatter.debug_struct("Task");
        let word = match state {
            State::Unused | State::Starting => "NotSpawned",
            State::Ready | State::Woken => "Ready",
            State::Waiting => "Waiting",
            State::Suspended => "Suspended",
            State::Ended => "Finished",
        };
        fields.field("state", &format_args!("{word}"));
        if state.is_live() {
            fields.field("priority", &priority.get());
        }
        fields.finish_non_exhaustive()
    }
}

/// The task that is running, or that a handler has interrupted. There is none in main.
///
/// The handle is good for ever, so a [thread](crate::thread) that is asked for in this way never gives
/// its memory back.
#[must_use]
pub fn current_task() -> Option<&'static TaskHandle> {
    // SAFETY: it is one of the application's.
    scheduler::current_task().map(|task| TaskHandle::keep(unsafe { joinable(task) }))
}

/// # Safety
/// `task` must be one of the application's, each of which is the first field of a [`Joinable`].
unsafe fn joinable(task: &'static task::Task) -> &'static Joinable {
    // SAFETY: the caller's promise. `claim` has exposed the address.
    unsafe { &*core::ptr::with_exposed_provenance(core::ptr::from_ref(task).addr()) }
}

/// Called during tick t, sleeps until tick t + `ticks`. Zero returns at once.
#[track_caller]
pub fn sleep(ticks: u32) {
    time::sleep(ticks, Call::from_rust(&"sleep"));
}

/// Sleeps until the calling task's next unused release, or with no period until it gets one and
/// the first release comes.
///
/// If that release has already come, this counts an overrun and returns at once.
#[track_caller]
pub fn wait_for_release() {
    time::wait_for_release(Call::from_rust(&"wait_for_release"));
}

/// Lets the other ready tasks of the caller's priority run first.
#[inline]
pub fn yield_now() {
    scheduling::yield_now();
}

/// Runs `work` without switching tasks. Interrupts are still handled.
///
/// No call within it may wait. A switch that falls due happens when it ends.
pub fn with_scheduler_locked<T>(work: impl FnOnce() -> T) -> T {
    // A handler is never switched out, and the lock is that of the task that it may yet destroy.
    if interrupt::in_handler(&critical()) {
        return work();
    }
    let was_locked = scheduler::set_locked(true);
    let result = work();
    scheduler::set_locked(was_locked);
    result
}
