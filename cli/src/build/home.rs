//! Where the kernel, the headers and the examples are: in a checkout, or installed beside `bin/eos`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};

use super::cargo;
use super::image::Kernel;
use super::workspace::{self, Workspace, list};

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

    /// The files and folders in [`sources`](Self::sources) that an application's build reads.
    fn needed_sources(&self) -> Result<Vec<PathBuf>> {
        let Self::Checkout(top) = self else { return Ok(vec![PathBuf::new()]) };
        let workspace = Workspace::around(top)?;
        let mut folders = vec![self.kernel_crate()];
        let mut needed = vec!["Cargo.toml".into(), "linker.ld".into()];
        while let Some(folder) = folders.pop() {
            let package = workspace.package(&folder);
            let package = package.with_context(|| format!("cannot read {}", folder.display()))?;
            let dependencies =
                list(&package["dependencies"]).iter().filter(|it| it["kind"] != "dev");
            folders.extend(dependencies.filter_map(|it| it["path"].as_str().map(PathBuf::from)));
            needed.push(folder.strip_prefix(top)?.to_owned());
        }
        needed.sort();
        needed.dedup();
        Ok(needed)
    }

    fn c_examples(&self) -> PathBuf {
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

    /// Makes an installation under `prefix`.
    pub fn install(&self, prefix: &Path) -> Result<()> {
        let folder = prefix.join("lib/eos");
        let (target, scratch) = (Self::Installed(folder.clone()), tempfile::tempdir()?);
        for kernel in [Kernel::Ordinary, Kernel::Traced] {
            copy(&self.library(kernel, scratch.path())?, &target.library(kernel, &folder)?)?;
        }
        let sources = self.needed_sources()?;
        if let Self::Checkout(_) = self {
            // A file that an earlier version had could clash with one of today's.
            _ = [target.sources(), target.headers()].map(fs::remove_dir_all);
        }
        for path in sources {
            copy(&self.sources().join(&path), &target.sources().join(&path))?;
        }
        copy(&self.headers(), &target.headers())?;
        copy(&self.linker_script(), &target.linker_script())?;
        copy(&self.c_examples(), &target.c_examples())?;
        copy(&env::current_exe()?, &prefix.join("bin/eos"))
    }
}

/// Copies a file, or a folder with all that is in it.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    // By way of a new file, since the old one may be a program that is running.
    let new = to.with_added_extension("new");
    to.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::copy(from, &new))
        .and_then(|_| fs::rename(&new, to))
        .with_context(|| format!("cannot write {}", to.display()))
}
