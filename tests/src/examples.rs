//! The examples in the documentation of the crate `eos`. The build of `tests/guest` makes one program
//! of them all, and a test boots that once for each.
//!
//! An example is marked `no_run`, since rustdoc would run it on the host. Unless it uses `eos::main!`
//! it runs as a task, and must come to its end. It must print the `text` block that follows it, in
//! which a last line `...` is anything, or else nothing. Hidden comments give it input:
//! `# // input: one\ntwo` is piped in, and `# // keys: a b` are pressed after its first line of output.

use std::fs;
use std::path::Path;

/// One example.
pub struct Example {
    /// Its file and line.
    pub place: String,
    /// Its code, with the hidden lines.
    pub code: String,
    /// What it prints.
    pub output: String,
}

impl Example {
    /// The line by which a whole program is known.
    pub const MAIN: &str = "eos::main!(main);";

    /// What follows `// key: ` in its code.
    pub fn said(&self, key: &str) -> Option<&str> {
        self.code.lines().find_map(|line| line.strip_prefix(&format!("// {key}: ")))
    }
}

/// All those in the files of `folder`, always in the same order.
pub fn find(folder: &Path) -> Vec<Example> {
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    files.retain(|file| file.extension().is_none_or(|kind| kind != "md"));
    files.sort();

    let mut examples = Vec::new();
    for file in files {
        if file.is_dir() {
            examples.extend(find(&file));
            continue;
        }
        let source = fs::read_to_string(&file).unwrap();
        let mut lines = source.lines().zip(1..).filter_map(|(line, number)| {
            let text = ["///", "//!"].iter().find_map(|it| line.trim_start().strip_prefix(it))?;
            Some((text.strip_prefix(' ').unwrap_or(text), number))
        });
        while let Some((fence, number)) = lines.find(|(line, _)| line.starts_with("```")) {
            let place = format!("{}:{number}", file.file_name().unwrap().display());
            let block = lines.by_ref().map(|(line, _)| line).take_while(|&line| line != "```");
            let text =
                block.flat_map(|line| [line.strip_prefix("# ").unwrap_or(line), "\n"]).collect();
            match fence {
                "```no_run" => examples.push(Example { place, code: text, output: String::new() }),
                "```text" => examples.last_mut().expect("an example before it").output = text,
                _ => panic!("{place}: an example that is not marked `no_run` would not be booted"),
            }
        }
    }
    examples
}
