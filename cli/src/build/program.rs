//! A program as the user names it: which files it means, and what builds them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::home::Home;
use super::image::{Image, Kernel};
use super::{cargo, compile};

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

impl Program {
    /// Compiles it, and links it with `kernel`.
    pub fn build(&self, kernel: Kernel) -> Result<Image> {
        let home = Home::find()?;
        let files = self.resolve(&home)?;
        let mut image = Image::new()?;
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
