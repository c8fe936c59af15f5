//! Writing a user's file: whole or not at all, and never in place of an input.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::temporary::Folder;

/// The endings of files that no command is to replace, even if this one does not read them.
const SOURCES: [&str; 4] = ["c", "h", "rs", "toml"];
/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// A file that is to be written.
pub struct Output {
    /// As the user has named it.
    pub path: PathBuf,
    mode: u32,
}

/// An output that is whole, and has yet to take the place of the old file.
#[must_use]
pub struct Written<'a> {
    output: &'a Output,
    /// Where it lies, beside the old one. A device or a pipe has been written directly.
    draft: Option<Folder>,
}

impl Output {
    /// A file of data.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), mode: 0o666 }
    }

    /// A file of data, whose name is `prefix` and then this `ending`.
    pub fn with_ending(prefix: &Path, ending: &str) -> Result<Self> {
        let folder = printable(prefix);
        ensure!(!folder.ends_with('/'), "{folder} is a folder: add a name, as in {folder}trace");
        let mut path = prefix.to_owned();
        path.as_mut_os_string().push(ending);
        Ok(Self::new(path))
    }

    /// Its path, as a part of one line.
    pub fn name(&self) -> String {
        printable(&self.path)
    }

    /// A file that is made executable, if it is new.
    pub fn executable(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), mode: 0o777 }
    }

    /// Refuses a file that cannot be written, or is one of `inputs` by any path.
    pub fn check<'a>(self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<Self> {
        let failure = self.failure();
        let Ok(old) = self.path.metadata() else {
            return self.draft().context(failure).map(|_| self);
        };
        ensure!(!old.is_dir(), "{failure}: it is a folder");
        if !old.is_file() {
            return Ok(self);
        }
        let is_same = |it: Metadata| (it.dev(), it.ino()) == (old.dev(), old.ino());
        if let Some(input) = inputs.into_iter().find(|it| it.metadata().is_ok_and(is_same)) {
            bail!("{failure}: it would replace the input {}", printable(input));
        }
        let is_source =
            self.target().extension().is_some_and(|kind| SOURCES.iter().any(|it| kind == *it));
        ensure!(!is_source, "{failure}: it would replace a source file");
        // A rename would not ask whether the file itself may be written.
        File::options()
            .append(true)
            .open(&self.path)
            .and_then(|_| self.draft())
            .context(failure)?;
        Ok(self)
    }

    /// Gives the file these bytes.
    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.prepare(|out| out.write_all(bytes.as_ref()))?.commit()
    }

    /// Writes the new file, and leaves the old one as it is for now.
    pub fn prepare(
        &self,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<Written<'_>> {
        let write = || {
            let old = self.path.metadata().ok();
            let is_device = old.as_ref().is_some_and(|old| !old.is_file());
            let draft = (!is_device).then(|| self.draft()).transpose()?;
            let path = draft.as_ref().map_or(self.path.clone(), |draft| draft.path().join("new"));
            let file =
                File::options().write(true).create_new(!is_device).mode(self.mode).open(path)?;
            if let Some(old) = old.filter(Metadata::is_file) {
                file.set_permissions(old.permissions())?;
            }
            let mut out = BufWriter::new(file);
            fill(&mut out)?;
            out.flush().map(|()| Written { output: self, draft })
        };
        write().with_context(|| self.failure())
    }

    /// Where the path's links lead. They are to stay links.
    fn target(&self) -> PathBuf {
        let follow = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(self.path.clone()), follow);
        chain.take(MOST_LINKS).last().unwrap_or_default()
    }

    /// Beside the file, since a rename is atomic only within one file system.
    fn draft(&self) -> io::Result<Folder> {
        // Without the name of a folder that the user has never heard of.
        Folder::new_in(&self.target().with_file_name(".")).map_err(|error| error.kind().into())
    }

    fn failure(&self) -> String {
        format!("cannot write {}", printable(&self.path))
    }
}

impl Written<'_> {
    /// Puts it in the old file's place, in one step.
    pub fn commit(self) -> Result<()> {
        let Some(draft) = self.draft else { return Ok(()) };
        fs::rename(draft.path().join("new"), self.output.target())
            .with_context(|| self.output.failure())
    }
}

/// A path as a part of one line.
fn printable(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{FFFD}")
}
