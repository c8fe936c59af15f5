//! Threads: tasks with a stack from the heap, whose closure returns a value.
//!
//! ```no_run
//! use eos::thread;
//!
//! let [low, high] = [1..=50, 51..=100].map(|part| thread::spawn(move || part.sum::<u32>()));
//! assert_eq!(low.join() + high.join(), 5050);
//! ```
//!
//! Unlike in `std`, `join` returns the value itself, since a panic ends the whole run. And main is not
//! a thread: it may spawn them, but cannot sleep or join, as none runs until it returns.

use core::alloc::Layout;
use core::cell::Cell;
use core::ffi::c_void;
use core::fmt;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, Ordering::AcqRel};
use core::time::Duration;

use eos_core::base::call::Call;
use eos_core::scheduling::scheduler;
use eos_system::thread::Thread;
use eos_system::{report, time};

use crate::entry::Entry;
#[doc(inline)]
pub use crate::task::yield_now;
use crate::{Instant, Priority, TaskHandle, Timeout, announce, critical, waited};

/// Runs `entry` on a new thread, as a [`Builder`] does with nothing set.
///
/// If the heap has no room for it, the run fails.
#[track_caller]
pub fn spawn<F, T>(entry: F) -> JoinHandle<T>
where
    F: FnOnce() -> T + Send + 'static,
    T: Send + 'static,
{
    let call = Call::from_rust(&"thread::spawn");
    let handle = Builder::new().start(entry, call);
    handle.unwrap_or_else(|error| report::out_of_memory(Some(call), format_args!("{error}")))
}

/// Sleeps for `duration` or longer: until the first tick after it.
#[track_caller]
pub fn sleep(duration: Duration) {
    time::sleep(duration, Call::from_rust(&"thread::sleep"));
}

/// Sleeps until the first tick at or after `deadline`. If that has passed, it returns at once.
///
/// A loop that adds to its deadline does not drift:
///
/// ```no_run
/// # use core::time::Duration;
/// # use eos::{println, *};
/// let mut next = Instant::START;
/// for _ in 0..3 {
///     next += Duration::from_millis(25);
///     thread::sleep_until(next);
///     println!("tick {}", now());
/// }
/// ```
/// ```text
/// tick 3
/// tick 5
/// tick 8
/// ```
#[track_caller]
pub fn sleep_until(deadline: Instant) {
    time::sleep_until(deadline.0, Call::from_rust(&"thread::sleep_until"));
}

/// Spawns a thread with a priority or a stack of its own choosing.
///
/// ```no_run
/// # use eos::*;
/// let builder = thread::Builder::new().priority(Priority::HIGHEST).stack_size(4096);
/// let urgent = builder.spawn(|| "done").unwrap();
/// assert!(urgent.is_finished());
/// assert_eq!(urgent.join(), "done");
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use = "a builder does nothing until it spawns"]
pub struct Builder {
    priority: Option<Priority>,
    stack_size: usize,
}

impl Builder {
    /// For a thread with 32 KiB of stack, at its spawner's own priority. From main or a handler, that
    /// is 32.
    pub const fn new() -> Self {
        Self { priority: None, stack_size: 32 * 1024 }
    }

    /// Sets its priority.
    pub const fn priority(self, priority: Priority) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// Sets the size of its stack, which is never less than 256 bytes. Printing takes up to 3 KiB.
    /// Guard pages take 8 KiB more of the heap.
    pub const fn stack_size(self, bytes: usize) -> Self {
        Self { stack_size: bytes, ..self }
    }

    /// Runs `entry` on a new thread.
    ///
    /// # Errors
    /// If the heap has no room for it.
    #[track_caller]
    pub fn spawn<F, T>(self, entry: F) -> Result<JoinHandle<T>, SpawnError>
    where
        F: FnOnce() -> T + Send + 'static,
        T: Send + 'static,
    {
        self.start(entry, Call::from_rust(&"thread::Builder::spawn"))
    }

    fn start<F: Entry>(self, entry: F, call: Call) -> Result<JoinHandle<F::Output>, SpawnError> {
        let Self { priority, stack_size } = self;
        let thread = Thread::new(stack_size, Layout::new::<Room<F>>(), entry.name(), call);
        let thread = thread.ok_or(SpawnError { stack_size })?;
        let room = thread.room().cast::<Room<F>>().as_ptr();
        // SAFETY: the room is ours until the thread starts, and `run` is for this type. The thread
        // lasts until the handle releases it.
        unsafe {
            (&raw mut (*room).entry).write(entry);
            (&raw mut (*room).outcome.value).write(Cell::new(None));
            (&raw mut (*room).outcome.one_has_left).write(AtomicBool::new(false));
            let handle = JoinHandle { thread: thread.into(), outcome: thread.room().cast() };
            let priority = priority.unwrap_or_else(spawners_priority);
            thread.start(run::<F>, handle.thread.as_ptr().cast(), priority);
            Ok(handle)
        }
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

fn spawners_priority() -> Priority {
    let cs = &critical();
    match scheduler::current_task().filter(|_| !eos_hal::interrupt::in_handler(cs)) {
        Some(task) => task.own_priority.get(cs),
        None => Priority::new(32),
    }
}

/// What is kept in a thread's block.
#[repr(C)]
struct Room<F: Entry> {
    /// First, since the handle does not know `F`.
    outcome: Outcome<F::Output>,
    entry: F,
}

/// What a thread and its handle share. The value belongs to whichever of them leaves second.
struct Outcome<T> {
    value: Cell<Option<T>>,
    one_has_left: AtomicBool,
}

impl<T> Outcome<T> {
    fn leave(&self) {
        if self.one_has_left.swap(true, AcqRel) {
            drop(self.value.take());
        }
    }
}

unsafe extern "C" fn run<F: Entry>(thread: *mut c_void) {
    // SAFETY: `start` passed this thread, whose room it had filled. This is the only read of the
    // entry, and nothing is left to drop at the exit.
    unsafe {
        let thread = &*thread.cast::<Thread>();
        let room = thread.room().cast::<Room<F>>().as_ptr();
        let value = (&raw const (*room).entry).read().enter();
        (*room).outcome.value.as_ptr().write(Some(value));
        (*room).outcome.leave();
        thread.exit()
    }
}

/// The right to wait for a thread, and to have its value. Dropping it lets the thread run on.
pub struct JoinHandle<T> {
    thread: NonNull<Thread>,
    outcome: NonNull<Outcome<T>>,
}

// SAFETY: it gives a `T` to its owner.
unsafe impl<T: Send> Send for JoinHandle<T> {}
// SAFETY: a reference to it does not reach the value.
unsafe impl<T> Sync for JoinHandle<T> {}

impl<T> JoinHandle<T> {
    /// Waits for the thread to end, and returns what its closure returned.
    ///
    /// # Panics
    /// If it was [destroyed](TaskHandle::destroy).
    #[track_caller]
    pub fn join(self) -> T {
        waited(self.wait(Timeout::Forever, Call::from_rust(&"JoinHandle::join")))
    }

    /// As [`join`](Self::join), but gives the handle back if the thread does not end within `timeout`.
    #[track_caller]
    pub fn try_join(self, timeout: Timeout) -> Result<T, Self> {
        self.wait(timeout, Call::from_rust(&"JoinHandle::try_join"))
    }

    /// Whether the thread has ended, so that `join` would not wait.
    #[must_use]
    #[track_caller]
    pub fn is_finished(&self) -> bool {
        announce(&"JoinHandle::is_finished");
        self.thread().joinable.has_ended()
    }

    /// The thread as a task, to suspend it or to change its priority. That handle is good for ever,
    /// so the thread's memory is then never given back.
    #[must_use]
    pub fn task(&self) -> &'static TaskHandle {
        TaskHandle::keep(&self.thread().joinable)
    }

    #[track_caller]
    fn wait(self, timeout: Timeout, call: Call) -> Result<T, Self> {
        if self.thread().joinable.join(timeout.for_kernel(), call).is_err() {
            return Err(self);
        }
        // SAFETY: the block lasts as long as the handle, and its thread has ended.
        let value = unsafe { self.outcome.as_ref() }.value.take();
        Ok(value.expect("the thread was destroyed, and has no value"))
    }

    /// Not to be used once the handle is dropped, unless it has been kept.
    fn thread(&self) -> &'static Thread {
        // SAFETY: it lasts until the handle releases it.
        unsafe { self.thread.as_ref() }
    }
}

impl<T> Drop for JoinHandle<T> {
    fn drop(&mut self) {
        // SAFETY: the block lasts until this release, which is the only one.
        unsafe {
            self.outcome.as_ref().leave();
            self.thread().release();
        }
    }
}

impl<T> fmt::Debug for JoinHandle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let has_ended = self.thread().joinable.has_ended();
        formatter
            .debug_struct("JoinHandle")
            .field("is_finished", &has_ended)
            .finish_non_exhaustive()
    }
}

/// The error of a spawn for which the heap has no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpawnError {
    stack_size: usize,
}

impl fmt::Display for SpawnError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "the heap has no room for a thread with {} bytes of stack",
            self.stack_size
        )
    }
}

impl core::error::Error for SpawnError {}
