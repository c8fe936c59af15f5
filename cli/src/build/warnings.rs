//! The compiler's warnings that a program with `main` gets by default.

/// Each is of something that is wrong on any system, so gcc's guesses at unset variables are left out.
pub const FLAGS: &str =
    "-Wreturn-type -Wuninitialized -Wno-maybe-uninitialized -Wformat -Wno-format-zero-length";

/// The cure for an unset variable, if the `warning` is of one that this line of `source` gives to a join.
fn help(warning: &str, source: &str) -> Option<String> {
    let name = warning.split('\'').nth(1).filter(|_| warning.contains("[-Wuninitialized]"))?;
    let source = String::from_iter(source.split_whitespace());
    let (_, rest) = source.split_once("pthread_join(")?;
    let is_result =
        rest.split_once(',')?.1.trim_start_matches("(void**)").starts_with(&format!("{name})"));
    is_result.then(|| {
        format!("eos: help: pthread_join stores the thread's result, so give it &{name}, or NULL\n")
    })
}

/// The compiler's messages, with any such help, and without those of a `%ld` or a `%lu` for an `int`. Such as `size_t` is a `long` where most
/// programs are written, and here the two are the same size.
pub fn edit(said: &[u8]) -> Vec<u8> {
    let plain = |line: &[u8]| {
        console::strip_ansi_codes(&String::from_utf8_lossy(line)).replace(['‘', '’'], "'")
    };
    let is_false = |line: &str| {
        let (wanted, given) = line.split_once(" but ").unwrap_or_default();
        let wants_long = ["'long int'", "'long unsigned int'", "'long'", "'unsigned long'"]
            .iter()
            .any(|it| wanted.contains(it));
        let is_word = given.contains("'unsigned int'") || given.contains("aka 'int'");
        line.contains("[-Wformat") && wants_long && is_word
    };
    let (mut kept, mut heading, mut is_dropped) = (Vec::new(), &b""[..], false);
    let (mut warning, mut helps) = (String::new(), String::new());
    for line in said.split_inclusive(|&byte| byte == b'\n') {
        let text = plain(line);
        if text.contains(": In function '") {
            heading = line;
            continue;
        }
        if text.contains(": warning: ") || text.contains("error: ") || text.starts_with("eos: ") {
            (is_dropped, warning) = (is_false(&text), text);
        } else {
            helps.extend(help(&std::mem::take(&mut warning), &text));
        }
        if !is_dropped {
            kept.extend([std::mem::take(&mut heading), line].concat());
        }
    }
    [kept, helps.into()].concat()
}
