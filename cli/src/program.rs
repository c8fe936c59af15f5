//! From what the user names to a file that boots.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use tempfile::TempDir;

use crate::home::Home;
use crate::{cargo, compile};

/// The C compiler's flags, unless the user gives others.
pub const DEFAULT_CFLAGS: &str = "-Os -g";

/// A program, as the user names it.
#[derive(Args)]
pub struct Program {
    /// C files, the name of an example, or the folder of a Rust application [default: the demo]
    #[arg(value_name = "APP")]
    pub files: Vec<PathBuf>,
    /// The C compiler's flags, after those that the program cannot do without
    #[arg(long, default_value = DEFAULT_CFLAGS, allow_hyphen_values = true)]
    pub cflags: String,
}

/// A build of the kernel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kernel {
    Ordinary,
    /// It records what the tasks do.
    Traced,
}

impl Kernel {
    /// The name of its folder in an installation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ordinary => "ordinary",
            Self::Traced => "traced",
        }
    }
}

/// A program linked with the kernel, in a temporary folder.
pub struct Image {
    folder: TempDir,
    /// What the source paths in a Rust program's reports are relative to.
    pub source_root: PathBuf,
}

impl Image {
    /// The ELF file.
    pub fn path(&self) -> PathBuf {
        self.folder.path().join("eos.elf")
    }
}

impl Program {
    /// Compiles it, and links it with `kernel`.
    pub fn build(&self, kernel: Kernel) -> Result<Image> {
        let home = Home::find()?;
        let files = self.resolve(&home)?;
        let folder = tempfile::Builder::new().prefix("eos-").tempdir()?;
        let mut image = Image { folder, source_root: PathBuf::new() };
        match &files[..] {
            [path] if is_rust(path) => {
                let binary = path.file_stem().filter(|&name| !path.is_dir() && name != "main");
                let flags = binary.map_or(vec![], |name| vec!["--bin".as_ref(), name]);
                image.source_root = cargo::build(path, &flags, kernel, &image.path())?;
            }
            _ => compile::build(&home, &files, &self.cflags, kernel, &image.path())?,
        }
        Ok(image)
    }

    /// Its files, which exist.
    fn resolve(&self, home: &Home) -> Result<Vec<PathBuf>> {
        let name = match &self.files[..] {
            [] => Path::new(home.demo()),
            [word] if is_bare_name(word) && !word.is_file() && !is_rust(word) => word,
            files => {
                for file in files {
                    let name = file.display();
                    file.metadata().with_context(|| format!("cannot read {name}"))?;
                    ensure!(
                        !file.is_dir() || is_rust(file),
                        "{name} is a folder with no Cargo.toml"
                    );
                    ensure!(
                        files.len() == 1 || !is_rust(file),
                        "{name} cannot be linked with other files"
                    );
                }
                return Ok(files.to_vec());
            }
        };
        let examples = home.examples();
        if let Some(file) = examples.iter().find(|file| file.file_stem() == Some(name.as_os_str()))
        {
            return Ok(vec![file.clone()]);
        }
        let names: Vec<_> = examples.iter().flat_map(|file| file.file_stem()?.to_str()).collect();
        bail!("{} is no file and no example; the examples are {}", name.display(), names.join(", "))
    }
}

fn is_bare_name(path: &Path) -> bool {
    path.file_stem() == Some(path.as_os_str())
}

fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|kind| kind == "rs") || path.join("Cargo.toml").is_file()
}
