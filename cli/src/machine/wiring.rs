//! Connecting QEMU's devices to the host's files and sockets.

use std::io::PipeWriter;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

/// A path as the value in one of QEMU's lists of options, which a single comma would end.
pub fn escaped(path: impl AsRef<Path>) -> String {
    path.as_ref().display().to_string().replace(',', ",,")
}

/// Makes `socket` the character device `id` of the QEMU that this command will start.
pub fn give_socket(qemu: &mut Command, id: &str, socket: UnixStream) {
    qemu.args(["-chardev", &format!("socket,id={id},fd={}", socket.as_raw_fd())]);
    let_inherit(qemu, socket.into());
}

/// The same for a pipe. QEMU duplicates it, and so shares its flags with this program.
pub fn give_pipe(qemu: &mut Command, id: &str, pipe: PipeWriter) {
    let number = pipe.as_raw_fd();
    qemu.args(["-add-fd", &format!("fd={number},set={number}")]);
    qemu.args(["-chardev", &format!("file,id={id},path=/dev/fdset/{number},append=on")]);
    let_inherit(qemu, pipe.into());
}

fn let_inherit(qemu: &mut Command, file: OwnedFd) {
    // SAFETY: `fcntl` is a plain system call. It lets this child alone inherit the file.
    unsafe {
        qemu.pre_exec(move || {
            libc::fcntl(file.as_raw_fd(), libc::F_SETFD, 0);
            Ok(())
        });
    }
}
