//! Commands for the user to paste.

use std::env;
use std::ffi::OsStr;

use crate::build::Program;
use crate::machine::Settings;
use crate::tool::as_operand;

/// The command that runs a program with these settings: with `make`, if that is how the user came here.
pub fn to_run(program: &Program, settings: &Settings) -> String {
    let mut flags = settings.flags();
    flags.extend(program.cflags.clone().map(|cflags| ("cflags", cflags.into())));
    flags.extend(program.args.clone().map(|args| ("args", args.into())));
    flags.extend(
        (!program.features.is_empty()).then(|| ("features", program.features.join(",").into())),
    );
    let files = program.files.iter().map(|file| quote(as_operand(file)));
    // A seed's schedule depends on the compiler's code.
    let compiler = env::var_os("CC").filter(|name| !name.is_empty());
    let compiler = compiler.map(|name| format!("CC={}", quote(name)));
    let words: Vec<String> = if env::var_os("EOS_FROM_MAKE").is_some() && program.files.len() < 2 {
        let variable = |name: &str| name.to_uppercase().replace('-', "_");
        let flags =
            flags.iter().map(|(name, value)| format!("{}={}", variable(name), quote(value)));
        let app = files.map(|file| format!("APP={file}"));
        ["make run".into()].into_iter().chain(app).chain(flags).chain(compiler).collect()
    } else {
        let flags = flags.iter().map(|(name, value)| format!("--{name}={}", quote(value)));
        compiler.into_iter().chain([own_name(), "run".into()]).chain(files).chain(flags).collect()
    };
    words.join(" ")
}

/// A word as a shell needs it, for a command that the user is to paste.
pub fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref();
    let is_plain = |it: char| it.is_alphanumeric() || "_-./=:,+".contains(it);
    if let Some(word) = word.to_str().filter(|it| !it.is_empty() && it.chars().all(is_plain)) {
        return word.into();
    }
    // What a terminal cannot show, any shell can print. But `$(...)` would drop a line end.
    let printed = |byte: &u8| format!(r#"'"$(printf '\{byte:03o}')"'"#);
    let mut quoted = String::new();
    for chunk in word.as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' => quoted += r"'\''",
                _ if character.is_control() && character != '\n' => {
                    quoted.extend(character.to_string().as_bytes().iter().map(printed));
                }
                _ => quoted.push(character),
            }
        }
        quoted.extend(chunk.invalid().iter().map(printed));
    }
    format!("'{quoted}'")
}

/// This program, as the user called it.
pub fn own_name() -> String {
    quote(env::args_os().next().unwrap_or("eos".into()))
}
