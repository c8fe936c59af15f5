//! Being told to stop, or to pause.
//!
//! A signal sets a flag and ends the tools that are running. A command sees the flag, passes on the
//! last of its output, and returns. But it may be blocked, as under a pager. So if this program has
//! not ended after a while, and is not working either, it is ended from here.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;
use std::{fs, io, process, thread};

use libc::{SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;

use crate::temporary;

/// A program that uses less than `WORK` of the CPU in `GRACE` is blocked.
const GRACE: Duration = Duration::from_secs(1);
const WORK: Duration = Duration::from_millis(50);

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static IGNORES_CTRL_C: AtomicBool = AtomicBool::new(false);
/// Held while the tools are being told to end.
static TELLING: Mutex<()> = Mutex::new(());

/// From now on, hears Ctrl-C and its kin, and Ctrl-Z.
pub fn catch() -> io::Result<()> {
    const ENDING: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
    // Set in the handler, so that it is there before a tool is seen to die of the same Ctrl-C.
    for signal in ENDING {
        signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
    }
    let mut signals = Signals::new(ENDING.into_iter().chain([SIGTSTP]))?;
    thread::spawn(move || {
        for signal in signals.forever() {
            match status() {
                Some(status) => end(status),
                None if signal == SIGTSTP => pause(),
                None => {}
            }
        }
    });
    Ok(())
}

/// Leaves Ctrl-C to a debugger, which gets it from the terminal too.
pub fn ignore_ctrl_c() {
    IGNORES_CTRL_C.store(true, Relaxed);
}

/// The status to exit with, if a signal has told this program to stop.
pub fn status() -> Option<u8> {
    let signal = SIGNAL.load(Relaxed) as i32;
    let is_ignored = signal == SIGINT && IGNORES_CTRL_C.load(Relaxed);
    (signal != 0 && !is_ignored).then_some(128 + signal as u8)
}

/// For before this program exits. The end of one tool may bring it that far while others are yet to be told.
pub fn finish_telling_tools() {
    drop(TELLING.lock());
}

/// Sends a signal to a process, or if `id` is negative to a group.
pub fn send(id: i32, signal: i32) {
    // SAFETY: a plain system call.
    unsafe { libc::kill(id, signal) };
}

fn end(status: u8) -> ! {
    // QEMU has a group of its own, and stays until its output has been read.
    // SAFETY: plain system calls.
    let is_tool = |&id: &i32| unsafe { libc::getpgid(id) == libc::getpgrp() };
    let telling = TELLING.lock();
    descendants(own_id()).into_iter().filter(is_tool).for_each(|id| send(id, SIGTERM));
    drop(telling);
    loop {
        let before = cpu_time();
        thread::sleep(GRACE);
        if cpu_time() - before < WORK {
            break;
        }
    }
    descendants(own_id()).into_iter().for_each(|id| send(id, SIGKILL));
    // SAFETY: a plain system call. Unlike `exit`, it does not try to flush the blocked output.
    temporary::remove_all_and(|| unsafe { libc::_exit(status.into()) })
}

/// Ctrl-Z does not reach QEMU, which would go on printing with nobody to read it.
fn pause() {
    let others = descendants(own_id());
    others.iter().for_each(|&id| send(id, SIGSTOP));
    _ = signal_hook::low_level::raise(SIGSTOP);
    others.iter().for_each(|&id| send(id, SIGCONT));
}

fn own_id() -> i32 {
    process::id() as i32
}

/// The children of a process, and theirs. Linux lists them for each thread.
fn descendants(id: i32) -> Vec<i32> {
    let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    let lists =
        String::from_iter(threads.flat_map(|it| fs::read_to_string(it.path().join("children"))));
    let children = lists.split_whitespace().flat_map(str::parse);
    children.flat_map(|child| [child].into_iter().chain(descendants(child))).collect()
}

fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: a plain system call, which fills that in.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
