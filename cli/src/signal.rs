//! Being asked to stop.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Turns Ctrl-C and its kin into a flag, so that a run can stop QEMU and remove its files.
pub fn catch() -> io::Result<()> {
    [SIGINT, SIGTERM, SIGHUP].into_iter().try_for_each(|signal| {
        signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize).map(drop)
    })
}

/// The signal that has asked this program to stop, if any.
pub fn caught() -> Option<u8> {
    Some(SIGNAL.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}
