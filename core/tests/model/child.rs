//! A process for each run. The kernel boots only once, and a faulty one may crash or spin, which must
//! be a failure that can be shrunk like any other.

use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{self, ExitStatus};
use std::sync::Once;
use std::{panic, ptr};

/// A run needs about a millisecond. This is CPU time, so a busy machine does not use it up.
const CPU_LIMIT: libc::timeval = libc::timeval { tv_sec: 0, tv_usec: 250_000 };

/// Does `work` in a copy of this process. If that fails, returns what it wrote to standard error.
pub fn run(work: impl FnOnce()) -> Result<(), String> {
    report_panics();
    let (mut reader, writer) = io::pipe().expect("a pipe");
    // SAFETY: of the locks that another thread may hold, the child needs only the allocator's,
    // which the C library hands over.
    let child = unsafe { libc::fork() };
    assert!(child >= 0, "cannot fork: {}", io::Error::last_os_error());
    if child == 0 {
        let limit = libc::itimerval { it_value: CPU_LIMIT, it_interval: CPU_LIMIT };
        // SAFETY: the descriptor is open, and `limit` outlives the call.
        unsafe {
            libc::dup2(writer.as_raw_fd(), libc::STDERR_FILENO);
            libc::setitimer(libc::ITIMER_VIRTUAL, &limit, ptr::null_mut());
        }
        work();
        exit(0);
    }
    drop(writer);
    let (mut output, mut status) = (String::new(), 0);
    reader.read_to_string(&mut output).expect("the child's output");
    // SAFETY: `status` outlives the call.
    assert_eq!(unsafe { libc::waitpid(child, &mut status, 0) }, child);
    let status = ExitStatus::from_raw(status);
    if status.success() { Ok(()) } else { Err(format!("{output}({status})")) }
}

/// Ends the child, without the clean-up that is its parent's to do.
pub fn exit(status: i32) -> ! {
    // SAFETY: it has no conditions.
    unsafe { libc::_exit(status) }
}

/// The test harness would capture a child's panic in memory that the parent never sees.
fn report_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let (parent, usual_hook) = (process::id(), panic::take_hook());
        panic::set_hook(Box::new(move |panic| {
            if process::id() != parent {
                _ = writeln!(io::stderr(), "{panic}");
                exit(1);
            }
            usual_hook(panic);
        }));
    });
}
