//! What a build makes, and which kernel goes into it.

use std::io;
use std::path::PathBuf;

use super::elf::Layout;
use crate::temporary::Folder;

/// A build of the kernel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kernel {
    Ordinary,
    /// It has the checker, which records what the tasks do.
    Traced,
    /// The same, and C is compiled to show the checker what it does.
    Checked,
}

impl Kernel {
    /// The name of its folder in an installation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary",
            Self::Traced | Self::Checked => "traced",
        }
    }
}

/// What an image was built from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    CheckedC,
    /// Rust, or a file that came built.
    Other,
}

/// A program linked with the kernel, in a temporary folder.
pub struct Image {
    folder: Folder,
    /// The files that its build has read.
    pub inputs: Vec<PathBuf>,
    /// What the source paths in a Rust program's reports are relative to.
    pub source_root: PathBuf,
    /// What it was built from.
    pub language: Language,
    /// Whether it is a C program that starts at `main`.
    pub has_main: bool,
    /// Where things lie in it.
    pub layout: Layout,
}

impl Image {
    /// A place for an image that is yet to be built.
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self {
            folder: Folder::new()?,
            inputs: Vec::new(),
            source_root: PathBuf::new(),
            language: Language::Other,
            has_main: false,
            layout: Layout::default(),
        })
    }

    /// The ELF file.
    pub fn path(&self) -> PathBuf {
        self.folder.path().join("eos.elf")
    }

    /// Whether the checker sees its accesses.
    pub fn is_instrumented(&self) -> bool {
        self.language == Language::CheckedC
    }

    /// Where the lines about a run of it go. A `main` has the standard output to itself.
    pub fn remarks(&self) -> Box<dyn io::Write> {
        if self.has_main { Box::new(io::stderr()) } else { Box::new(io::stdout()) }
    }
}
