//! Which files a build has read, from the rule for make that the C compiler and cargo can write.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

/// The files that the rule in this file depends on. None, if there is no such file.
pub fn read(rule: &Path) -> Vec<PathBuf> {
    let text = fs::read(rule).unwrap_or_default();
    let (mut words, mut rest) = (vec![Vec::new()], &text[..]);
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', b'\n', ..] => (None, 2),
            [b'\\', byte @ (b' ' | b'\t' | b'#'), ..] | [b'$', byte @ b'$', ..] => (Some(byte), 2),
            _ => (Some(rest[0]).filter(|byte| !b" \n".contains(byte)), 1),
        };
        match (byte, words.last_mut()) {
            (Some(byte), Some(word)) => word.push(byte),
            _ => words.push(Vec::new()),
        }
        rest = &rest[length..];
    }
    let files = words.into_iter().filter(|word| word.last().is_some_and(|&last| last != b':'));
    files.map(|word| OsString::from_vec(word).into()).collect()
}
