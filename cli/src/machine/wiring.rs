//! Connecting QEMU's devices to the host's files and sockets.

use std::os::fd::AsRawFd;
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
    // SAFETY: `fcntl` is a plain system call. It lets this child alone inherit the socket.
    unsafe {
        qemu.pre_exec(move || {
            libc::fcntl(socket.as_raw_fd(), libc::F_SETFD, 0);
            Ok(())
        });
    }
}
