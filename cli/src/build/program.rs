//! A program as the user names it: which files it means, and what builds them.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::elf::{self, Layout};
use super::home::Home;
use super::image::{Image, Kernel, Language};
use super::workspace::{TARGET, folder_with};
use super::{arguments, cargo, compile};

/// A program, as the user names it.
#[derive(Args)]
pub struct Program {
    /// C files, the name of an example, the folder of a Rust application, or a built ELF file [default: the demo]
    #[arg(value_name = "APP")]
    pub files: Vec<PathBuf>,
    /// The C compiler's flags, after those that the program cannot do without [default: -Os -g; -O0 -g for a main]
    #[arg(long, allow_hyphen_values = true)]
    pub cflags: Option<String>,
    /// The arguments of a C program's main, split as a shell would
    #[arg(long, allow_hyphen_values = true)]
    pub args: Option<String>,
    /// Cargo features to turn on in a Rust application
    #[arg(long, short = 'F')]
    pub features: Vec<String>,
}

impl Program {
    /// Compiles it, and links it with `kernel`.
    pub fn build(&self, kernel: Kernel) -> Result<Image> {
        let files = self.resolve()?;
        ensure!(
            self.features.is_empty() || is_rust(&files[0]),
            "--features is for the sources of a Rust application"
        );
        let mut image = Image::new()?;
        match &files[..] {
            [path] if is_rust(path) => {
                let flags = Vec::from_iter(self.features.iter().flat_map(|it| ["--features", it]));
                (image.source_root, image.inputs) =
                    cargo::build(path, &flags, kernel, &image.path())?;
            }
            [path] if elf::is_elf(path) => {
                Layout::read(path)?;
                ensure!(
                    kernel == Kernel::Ordinary,
                    "{} is built already, and this needs another kernel in it: name its folder or \
                     its C files",
                    path.display()
                );
                fs::write(image.path(), fs::read(path)?)?;
                // As cargo's runner, this program is told the package. Its `target` may be anywhere.
                let package = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
                let path = package.unwrap_or(path.canonicalize()?);
                image.source_root =
                    folder_with(TARGET, &path).map(Path::to_owned).unwrap_or_default();
            }
            _ => {
                let home = Home::find().context("cannot build C")?;
                image.inputs =
                    compile::build(&home, &files, self.cflags.as_deref(), kernel, &image.path())?;
                image.language =
                    if kernel == Kernel::Checked { Language::CheckedC } else { Language::C };
            }
        }
        let name = files[0].file_stem().unwrap_or_default().as_encoded_bytes();
        image.has_main = arguments::give(&image.path(), name, self.args.as_deref())?;
        image.layout = Layout::read(&image.path())?;
        image.inputs.extend(files.into_iter().chain(env::current_exe()));
        Ok(image)
    }

    /// The names of its files.
    pub fn title(&self) -> String {
        let names = self
            .files
            .iter()
            .map(|file| file.file_name().unwrap_or(file.as_os_str()).to_string_lossy());
        if self.files.is_empty() { "demo".into() } else { Vec::from_iter(names).join(", ") }
    }

    /// Its files, which exist.
    fn resolve(&self) -> Result<Vec<PathBuf>> {
        match &self.files[..] {
            [] => Ok(vec![example(None)?]),
            [word] if is_bare_name(word) && !word.is_file() && !is_rust(word) => {
                Ok(vec![example(Some(word))?])
            }
            files => {
                for file in files {
                    let name = file.display();
                    file.metadata().with_context(|| format!("cannot read {name}"))?;
                    ensure!(
                        !file.is_dir() || is_rust(file),
                        "{name} is a folder with no Cargo.toml"
                    );
                    ensure!(
                        files.len() == 1 || !is_rust(file) && !elf::is_elf(file),
                        "{name} cannot be linked with other files"
                    );
                }
                Ok(files.to_vec())
            }
        }
    }
}

/// The source of the example of this name, or of the demo.
fn example(name: Option<&Path>) -> Result<PathBuf> {
    let home = Home::find().with_context(|| match name {
        Some(name) => format!("{} is no file", name.display()),
        None => "cannot run the demo".into(),
    })?;
    let (name, examples) = (name.unwrap_or(home.demo().as_ref()), home.examples());
    if let Some(file) = examples.iter().find(|file| file.file_stem() == Some(name.as_os_str())) {
        return Ok(file.clone());
    }
    let names: Vec<_> = examples.iter().flat_map(|file| file.file_stem()?.to_str()).collect();
    bail!("{} is no file and no example; the examples are {}", name.display(), names.join(", "))
}

fn is_bare_name(path: &Path) -> bool {
    path.file_stem() == Some(path.as_os_str())
}

fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|kind| kind == "rs") || path.join("Cargo.toml").is_file()
}
