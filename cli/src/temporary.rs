//! Folders that are removed however this program ends.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, io};

/// A folder that only this user can enter. Dropping it removes it.
pub struct Folder(PathBuf);

fn existing() -> MutexGuard<'static, Vec<PathBuf>> {
    static EXISTING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Folder {
    /// A new one in the system's temporary folder.
    pub fn new() -> io::Result<Self> {
        Self::new_in(&env::temp_dir())
    }

    /// A new one in `parent`.
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        let (mut existing, private) = (existing(), Permissions::from_mode(0o700));
        let path =
            tempfile::Builder::new().prefix("eos-").permissions(private).tempdir_in(parent)?.keep();
        existing.push(path.clone());
        Ok(Self(path))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
        existing().retain(|path| *path != self.0);
    }
}

/// Removes every folder, and lets no thread make another before `exit`.
pub fn remove_all_and(exit: impl FnOnce() -> std::convert::Infallible) -> ! {
    let existing = existing();
    existing.iter().for_each(|path| _ = fs::remove_dir_all(path));
    match exit() {}
}
