//! A C file as the compiler is to read it.
//!
//! clang reads only UTF-8, and gcc only one encoding for a file and all its headers. So if any of
//! them is not UTF-8, the compiler is given copies, each of which begins with its original's name.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::encoding::{self, ReadAs};

/// A C file and the user's headers that it includes.
pub struct Source(Vec<File>);

struct File {
    path: PathBuf,
    text: String,
    read_as: ReadAs,
}

impl Source {
    /// Reads it, and looks for headers where the compiler will with these flags.
    pub fn read(path: &Path, cflags: &[String]) -> Result<Self> {
        let mut source = Self(vec![File::read(path)?]);
        let (quoted, angled) = (folders(cflags, "-iquote"), folders(cflags, "-I"));
        let mut index = 0;
        while let Some(file) = source.0.get(index) {
            let beside = file.path.with_file_name("");
            let (old, mut new) = (file.text.clone(), String::new());
            for line in old.split_inclusive(['\n', '\r']) {
                let renamed = included(line).and_then(|header| {
                    let first = [&beside].into_iter().chain(&quoted);
                    let folders = first.filter(|_| header.starts_with('"')).chain(&angled);
                    let mut paths = folders.map(|it| it.join(&header[1..header.len() - 1]));
                    let copy = copy_name(source.add(&paths.find(|path| path.is_file())?)?);
                    Some(line.replacen(header, &format!("\"{copy}\""), 1))
                });
                new += renamed.as_deref().unwrap_or(line);
            }
            source.0[index].text = new;
            index += 1;
        }
        Ok(source)
    }

    /// A header's number. One that cannot be read is left to the compiler, which may not need it.
    fn add(&mut self, path: &Path) -> Option<usize> {
        let real = path.canonicalize().ok()?;
        let is_same = |file: &File| file.path.canonicalize().is_ok_and(|it| it == real);
        self.0.iter().position(is_same).or_else(|| {
            self.0.push(File::read(path).ok()?);
            Some(self.0.len() - 1)
        })
    }

    /// Each file, with how it was read.
    pub fn files(&self) -> impl Iterator<Item = (&Path, ReadAs)> {
        self.0.iter().map(|file| (&*file.path, file.read_as))
    }

    /// If copies are needed, writes them to the new folder `folder` and returns the C file's.
    pub fn copy_as_utf8(&self, folder: &Path) -> Result<Option<PathBuf>> {
        if self.files().all(|(_, read_as)| read_as == ReadAs::Utf8) {
            return Ok(None);
        }
        fs::create_dir_all(folder)?;
        for (index, File { path, text, .. }) in self.0.iter().enumerate() {
            let escape = |byte: &u8| format!("\\{byte:03o}");
            let name: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
            fs::write(folder.join(copy_name(index)), format!("#line 1 \"{name}\"\n{text}"))?;
        }
        Ok(Some(folder.join(copy_name(0))))
    }

    /// Whether its name or its text says that it is C++.
    pub fn is_cplusplus(&self) -> bool {
        const KINDS: [&str; 5] = ["cpp", "cc", "cxx", "c++", "C"];
        const OPENINGS: [&str; 6] =
            ["using namespace ", "namespace ", "template <", "template<", "public:", "std::"];
        const HEADERS: [&str; 8] = [
            "<iostream>",
            "<string>",
            "<vector>",
            "<thread>",
            "<mutex>",
            "<cstdio>",
            "<cstdlib>",
            "<cstring>",
        ];
        let File { path, text, .. } = &self.0[0];
        let shows_it = |line: &str| {
            OPENINGS.iter().any(|opening| line.trim_start().starts_with(opening))
                || included(line).is_some_and(|header| HEADERS.contains(&header))
        };
        path.extension().is_some_and(|kind| KINDS.iter().any(|it| kind == *it))
            || text.lines().any(shows_it)
    }
}

impl File {
    fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        let (text, read_as) = encoding::decode(&bytes).with_context(|| {
            format!("{name} is not C source in UTF-8, UTF-16, CP949 or Windows-1252")
        })?;
        Ok(Self { path: path.to_owned(), text: text.into_owned(), read_as })
    }
}

fn copy_name(index: usize) -> String {
    format!("eos-utf8-{index}.c")
}

/// What an `#include` line names, with its quotes or angle brackets.
fn included(line: &str) -> Option<&str> {
    let directive = line.trim_start().strip_prefix('#')?.trim_start();
    let rest = directive.strip_prefix("include")?.trim_start();
    let length = rest.strip_prefix(['"', '<'])?.find(['"', '>'])?;
    Some(&rest[..length + 2])
}

/// The folders that are given with `flag`, in its word or in the next.
fn folders(cflags: &[String], flag: &str) -> Vec<PathBuf> {
    let folder = |(index, word): (usize, &String)| match word.strip_prefix(flag)? {
        "" => cflags.get(index + 1).map(PathBuf::from),
        folder => Some(folder.into()),
    };
    cflags.iter().enumerate().filter_map(folder).collect()
}
