use core::ffi::c_void;
use core::ops::Deref;

use eos_hal::StackMemory;

use crate::Priority;
use eos_core::ground::call::Call;
use eos_core::scheduling::{self, scheduler, task};
use eos_core::time;

/// A task, with a stack of `STACK` bytes and guard pages below that.
///
/// The stack must be 256 bytes or more, and printing takes up to 3 KiB. A task that has returned may
/// be spawned again. Its other methods are those of [`TaskHandle`].
///
/// ```no_run
/// # use eos::*;
/// static BLINKER: Task<4096> = Task::new();
///
/// fn blink() {
///     loop {
///         wait_for_release();
///     }
/// }
///
/// BLINKER.spawn(Priority::new(10), blink).set_period(50);
/// ```
#[repr(C)]
pub struct Task<const STACK: usize> {
    stack: StackMemory<STACK>,
    handle: TaskHandle,
}

impl<const STACK: usize> Task<STACK> {
    /// A task that has not been spawned.
    #[expect(clippy::new_without_default, reason = "only a static is of any use")]
    pub const fn new() -> Self {
        const { assert!(STACK >= task::MIN_STACK, "invalid stack size: it must be 256 or more") };
        Self { stack: StackMemory::new(), handle: TaskHandle(task::Task::new()) }
    }

    /// Makes the task ready to run `entry`. If it is live already, the run fails.
    #[track_caller]
    pub fn spawn(&'static self, priority: Priority, entry: fn()) -> &'static TaskHandle {
        self.start(priority, entry as usize, entry, Call::from_rust(&"Task::spawn"))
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
        self.start(priority, entry as usize, move || entry(argument), call)
    }

    fn start<F: FnOnce() + Send + 'static>(
        &'static self,
        priority: Priority,
        name: usize,
        body: F,
        call: Call,
    ) -> &'static TaskHandle {
        unsafe extern "C" fn run<F: FnOnce()>(body: *mut c_void) {
            // SAFETY: `start` put an `F` there, and this is the only read.
            unsafe { body.cast::<F>().read_unaligned()() }
        }

        let room = const {
            let room = size_of::<F>().next_multiple_of(16);
            assert!(room + 192 <= STACK, "invalid stack size: too small for the task's argument");
            room
        };
        // SAFETY: the stack is this task's alone, and `claim` refuses it while the task is live.
        // The body lies at the top of it, above the first frame.
        unsafe {
            let top = self.handle.0.claim(self.stack.guard(), name, call).sub(room);
            top.cast::<F>().write_unaligned(body);
            self.handle.0.start(top, run::<F>, top.cast(), priority);
        }
        &self.handle
    }
}

impl<const STACK: usize> Deref for Task<STACK> {
    type Target = TaskHandle;

    fn deref(&self) -> &TaskHandle {
        &self.handle
    }
}

/// A [`Task`], whatever the size of its stack.
///
/// Using one that was never spawned fails the run. On one that has ended, calls have no effect.
#[repr(transparent)]
pub struct TaskHandle(task::Task);

impl TaskHandle {
    /// The priority that counts: its own, or a more urgent one inherited through a mutex.
    #[track_caller]
    pub fn priority(&'static self) -> Priority {
        self.0.priority(Call::from_rust(&"TaskHandle::priority"))
    }

    /// Changes its own priority, with effect at once.
    #[track_caller]
    pub fn set_priority(&'static self, priority: Priority) {
        self.0.set_priority(priority, Call::from_rust(&"TaskHandle::set_priority"));
    }

    /// Its period in ticks, or zero if it has none.
    #[track_caller]
    pub fn period(&'static self) -> u32 {
        self.0.period(Call::from_rust(&"TaskHandle::period")).ticks
    }

    /// Fixes a release every `ticks` ticks from now, for [`wait_for_release`]. Zero clears them.
    #[track_caller]
    pub fn set_period(&'static self, ticks: u32) {
        self.0.set_period(ticks, Call::from_rust(&"TaskHandle::set_period"));
    }

    /// How many releases had already come when it asked for them.
    #[track_caller]
    pub fn overruns(&'static self) -> u32 {
        self.0.period(Call::from_rust(&"TaskHandle::overruns")).overruns
    }

    /// Stops it until it is resumed. Meanwhile it waits for nothing, and lends no priority.
    #[track_caller]
    pub fn suspend(&'static self) {
        self.0.suspend(Call::from_rust(&"TaskHandle::suspend"));
    }

    /// Lets it run again if it is suspended. A wait goes on to its original deadline.
    #[track_caller]
    pub fn resume(&'static self) {
        self.0.resume(Call::from_rust(&"TaskHandle::resume"));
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

/// The task that is running, or that a handler has interrupted. There is none in main.
pub fn current_task() -> Option<&'static TaskHandle> {
    // SAFETY: a handle is a transparent wrapper.
    scheduler::current_task().map(|task| unsafe { &*core::ptr::from_ref(task).cast() })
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
    let was_locked = scheduler::set_locked(true);
    let result = work();
    scheduler::set_locked(was_locked);
    result
}
