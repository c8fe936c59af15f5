//! What each thread has for itself. It fills the [room](Thread::room) of its thread: first a
//! [`Local`], and last the program's `_Thread_local` variables, which so end where the task begins.

use core::alloc::Layout;
use core::ffi::c_void;
use core::ptr::{self, null_mut};

use eos_core::base::call::Call;
use eos_core::base::misuse::address;
use eos_core::scheduling::task::Task;
use eos_hal::{Guarded, context};
use eos_system::report::misuse;
use eos_system::thread::{Thread, variables};

use super::critical;
use super::policy::Schedule;
use super::read_locks::ReadLocks;
use super::values::Values;

// The linker gives these.
unsafe extern "C" {
    safe static _eos_tls_start: [u8; 0];
    safe static _eos_tls_values_end: [u8; 0];
}

/// A `pthread_t`.
pub type Id = u32;

/// What is to become of a thread when it has ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Joinable,
    BeingJoined,
    Detached,
}

/// What `pthread_cleanup_push` keeps among its caller's locals.
#[repr(C)]
pub struct Cleanup {
    pub function: extern "C" fn(*mut c_void),
    pub argument: *mut c_void,
    pub earlier: *const Cleanup,
}

pub struct Local {
    pub thread: &'static Thread,
    pub schedule: Guarded<Schedule>,
    pub fate: Guarded<Fate>,
    /// The next thread whose number has the same remainder.
    pub next: Guarded<Option<&'static Local>>,
    /// The argument of its function, and in the end the result.
    pub value: Guarded<*mut c_void>,
    pub cleanups: Guarded<*const Cleanup>,
    pub values: Values,
    read_locks: ReadLocks,
}

impl Local {
    /// Makes a thread that is yet to be started, if there is memory for it.
    pub fn new(stack: usize, name: usize, schedule: Schedule, call: Call) -> Option<&'static Self> {
        let variables = variables();
        let room = Layout::new::<Self>().extend(variables).ok()?.0.pad_to_align();
        let thread = Thread::new(stack, room, name, call)?;
        let (start, end) = (_eos_tls_start.as_ptr(), _eos_tls_values_end.as_ptr());
        // SAFETY: the room is ours, and both parts fit it. The initial values are the linker's.
        unsafe {
            let own = thread.room().as_ptr().with_addr(address(thread) - variables.size());
            own.write_bytes(0, variables.size());
            own.copy_from(start, end.addr() - start.addr());
            if variables.size() > 0 {
                context::point_gs_at_current(&critical());
            }
            let local = thread.room().cast::<Self>();
            local.write(Self {
                thread,
                schedule: Guarded::new(schedule),
                fate: Guarded::new(Fate::Joinable),
                next: Guarded::new(None),
                value: Guarded::new(null_mut()),
                cleanups: Guarded::new(ptr::null()),
                values: Values::new(),
                read_locks: ReadLocks::new(),
            });
            Some(local.as_ref())
        }
    }

    /// That of the running code, if it is a thread.
    pub fn current() -> Option<&'static Self> {
        Thread::current().map(Self::of)
    }

    fn of(thread: &'static Thread) -> &'static Self {
        // SAFETY: in a C program, `new` has made every thread.
        unsafe { thread.room().cast().as_ref() }
    }

    /// That of the caller, which must be a thread.
    pub fn of_caller(call: Call) -> &'static Self {
        Self::current().unwrap_or_else(|| {
            misuse::undefined(call, format_args!("the caller is no POSIX thread, nor `main`"))
        })
    }

    pub fn id(&self) -> Id {
        self.thread.number
    }

    pub fn task(&self) -> &'static Task {
        &self.thread.joinable.task
    }
}

/// The read locks that a thread holds. All code that is no thread counts together.
pub fn read_locks(thread: Option<&'static Thread>) -> &'static ReadLocks {
    static SHARED: ReadLocks = ReadLocks::new();
    thread.map_or(&SHARED, |thread| &Local::of(thread).read_locks)
}
