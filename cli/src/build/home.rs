//! Where the kernel, the headers and the examples are: in a checkout, or installed beside `bin/eos`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, bail};

use super::cargo;
use super::image::Kernel;
use super::workspace;

/// The linker script knows the kernel's data by this file name.
const LIBRARY: &str = "libeos_capi.a";

/// The folder of the crate `eos`, among the kernel's sources.
const FRONT: &str = "api";

/// The files that come with this program.
pub enum Home {
    /// The top of the source tree. The kernel is built on demand.
    Checkout(PathBuf),
    /// The folder `lib/eos` of an installation.
    Installed(PathBuf),
}

impl Home {
    /// Finds it from where this program lies.
    pub fn find() -> Result<Self> {
        let program = env::current_exe()?;
        let installed = program.ancestors().nth(2).map(|prefix| prefix.join("lib/eos"));
        if let Some(folder) = installed.filter(|folder| folder.is_dir()) {
            return Ok(Self::Installed(folder));
        }
        match Self::checkout_around(&program) {
            Some(checkout) => Ok(checkout),
            None => bail!(
                "{} has no lib/eos beside its folder, so it lacks the kernel, the C headers and the \
                 examples; `make install` in a checkout of eOS gives a whole installation, and so \
                 does the archive of `make dist`",
                program.display()
            ),
        }
    }

    /// The checkout that this program was built from, as by `cargo install`, if it is still there.
    pub fn origin() -> Option<Self> {
        Self::checkout_around(env!("CARGO_MANIFEST_DIR").as_ref())
    }

    fn checkout_around(path: &Path) -> Option<Self> {
        let top = workspace::folder_with("capi/Cargo.toml", path).ok()?;
        Some(Self::Checkout(top.to_owned()))
    }

    fn path(&self, in_checkout: &str, installed: &str) -> PathBuf {
        match self {
            Self::Checkout(top) => top.join(in_checkout),
            Self::Installed(folder) => folder.join(installed),
        }
    }

    /// The folder of the C headers.
    pub fn headers(&self) -> PathBuf {
        self.path("capi/include", "include")
    }

    /// The linker script.
    pub fn linker_script(&self) -> PathBuf {
        self.path("linker.ld", "linker.ld")
    }

    /// The top of the kernel's sources.
    pub fn sources(&self) -> PathBuf {
        self.path("", "kernel")
    }

    /// The folder of the crate that applications depend on.
    pub fn kernel_crate(&self) -> PathBuf {
        self.sources().join(FRONT)
    }

    /// The folder of the examples in C.
    pub(super) fn c_examples(&self) -> PathBuf {
        self.path("user/c", "examples")
    }

    /// The source file of each example, by name. An installation has only those in C.
    pub fn examples(&self) -> Vec<PathBuf> {
        let folders = [self.c_examples(), self.path("user/src/bin", "")];
        let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        files.retain(|file| file.extension().is_some_and(|kind| kind == "c" || kind == "rs"));
        files.sort_by(|one, other| one.file_name().cmp(&other.file_name()));
        files
    }

    /// The name of the example that runs when no program is given.
    pub fn demo(&self) -> &'static str {
        if matches!(self, Self::Checkout(_)) { "demo" } else { "demo_c" }
    }

    /// The kernel as a library for C. If it has to be built, it is put in the folder `scratch`.
    pub fn library(&self, kernel: Kernel, scratch: &Path) -> Result<PathBuf> {
        match self {
            Self::Installed(folder) => Ok(folder.join(kernel.name()).join(LIBRARY)),
            Self::Checkout(top) => {
                let library = scratch.join(LIBRARY);
                let mut flags = vec![cargo::LIBRARY_FLAGS];
                flags.extend((kernel != Kernel::Ordinary).then_some("--features=trace"));
                cargo::build(&top.join("capi"), &flags, kernel, &library)?;
                Ok(library)
            }
        }
    }
}
