//! Commands for the user to paste.

use std::env;
use std::ffi::OsStr;

use crate::build::{DEFAULT_CFLAGS, Program};
use crate::machine::Settings;

/// The command that runs a program with these settings: with `make`, if that is how the user came here.
pub fn to_run(program: &Program, settings: &Settings) -> String {
    let mut flags = settings.flags();
    flags.extend((program.cflags != DEFAULT_CFLAGS).then(|| ("cflags", program.cflags.clone())));
    flags.extend(program.args.clone().map(|args| ("args", args)));
    flags.extend((!program.features.is_empty()).then(|| ("features", program.features.join(","))));
    let files = program.files.iter().map(quote);
    let words: Vec<String> = if env::var_os("EOS_FROM_MAKE").is_some() && program.files.len() < 2 {
        let variable = |name: &str| name.to_uppercase().replace('-', "_");
        let flags =
            flags.iter().map(|(name, value)| format!("{}={}", variable(name), quote(value)));
        let app = files.map(|file| format!("APP={file}"));
        ["make run".into()].into_iter().chain(app).chain(flags).collect()
    } else {
        let flags = flags.iter().map(|(name, value)| format!("--{name}={}", quote(value)));
        [own_name(), "run".into()].into_iter().chain(files).chain(flags).collect()
    };
    words.join(" ")
}

/// A word as a shell needs it, for a command that the user is to paste.
pub fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    if !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "_-./=:,+".contains(it)) {
        return word.into_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// This program, as the user called it.
pub fn own_name() -> String {
    quote(env::args_os().next().unwrap_or("eos".into()))
}
