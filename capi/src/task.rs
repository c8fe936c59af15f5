//! Tasks, the scheduler, and the end of the run.

use core::ffi::{c_int, c_void};

use eos_core::base::call::Call;
use eos_core::base::priority::Priority;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::{self, scheduler};
use eos_core::time::alarm::Handler;
use eos_system::report;
use eos_system::thread::Thread;

use crate::object::Pointer;

pub const LOCKED: u8 = 0;
pub const UNLOCKED: u8 = 1;

fn priority(task: &Pointer<Task>, number: u32, call: Call) -> Priority {
    if number > Priority::LOWEST.get().into() {
        task.invalid("priority", number, "from 0 to 63", call);
    }
    Priority::new(number as u8)
}

#[unsafe(no_mangle)]
extern "C" fn eos_create_task(
    task: Pointer<Task>,
    stack: *mut u8,
    bytes: usize,
    entry: Option<unsafe extern "C" fn(*mut c_void)>,
    argument: *mut c_void,
    number: u32,
) -> u32 {
    let call = call!(eos_create_task);
    let priority = priority(&task, number, call);
    let entry = entry.unwrap_or_else(|| task.invalid("entry", 0, "a function", call));
    let stack = task.memory("stack", stack, bytes, call);
    let task = task.init(Task::new(), call, |_| ());
    // SAFETY: the program's promise.
    unsafe {
        let top = task.claim(stack, entry as usize, call);
        checked!(crate::watched::task(task, stack));
        checked!(eos_check::memory::loan::note_argument(
            eos_core::base::address(task),
            argument.addr()
        ));
        task.start(top, entry, argument, priority);
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_destroy_task(task: Pointer<Task>) -> u32 {
    #[cold]
    #[inline(never)]
    fn destroy_thread(thread: &'static Thread, call: Call) {
        // SAFETY: as below.
        unsafe { thread.joinable.destroy(call) }
    }

    let call = call!(eos_destroy_task);
    match Thread::at(task.address()) {
        Some(thread) => destroy_thread(thread, call),
        // SAFETY: C has no destructors.
        None => unsafe { task.get(call).destroy(call) },
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_suspend_task(task: Pointer<Task>) -> u32 {
    let call = caller!(eos_suspend_task);
    task.get(call).suspend(call);
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_resume_task(task: Pointer<Task>) -> u32 {
    let call = caller!(eos_resume_task);
    task.get(call).resume(call);
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_current_task() -> Option<&'static Task> {
    scheduler::current_task()
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_priority(task: Pointer<Task>) -> u32 {
    let call = call!(eos_get_priority);
    task.get(call).priority(call).get().into()
}

#[unsafe(no_mangle)]
extern "C" fn eos_change_priority(task: Pointer<Task>, number: u32) {
    let call = call!(eos_change_priority);
    task.get(call).set_priority(priority(&task, number, call), call);
}

#[unsafe(no_mangle)]
extern "C" fn eos_schedule() {
    call!(eos_schedule);
    scheduling::yield_now();
}

fn lock_state(locked: bool) -> u8 {
    if locked { LOCKED } else { UNLOCKED }
}

#[unsafe(no_mangle)]
extern "C" fn eos_lock_scheduler() -> u8 {
    call!(eos_lock_scheduler);
    lock_state(scheduler::set_locked(true))
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_scheduler_lock() -> u8 {
    lock_state(scheduler::is_locked())
}

#[unsafe(no_mangle)]
extern "C" fn eos_restore_scheduler(state: u8) {
    scheduler::set_locked(state == LOCKED);
}

#[unsafe(no_mangle)]
extern "C" fn eos_exit(status: c_int) -> ! {
    call!(eos_exit);
    report::finish(status)
}

#[unsafe(no_mangle)]
extern "C" fn eos_reboot() -> ! {
    report::reboot()
}

#[unsafe(no_mangle)]
extern "C" fn eos_set_failure_hook(hook: Option<Handler>, argument: *mut c_void) {
    // SAFETY: the program's promise.
    unsafe { report::set_hook(hook, argument) };
}
