//! The manual's code, output and links are true.

use std::fs;
use std::path::{Path, PathBuf};

use eos_tests::{run, top};

use crate::scratch::make;

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let deeper = |path: PathBuf| if path.is_dir() { files(&path, extension) } else { vec![path] };
    paths
        .flat_map(deeper)
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files(&top().join("docs"), "md").into_iter().chain([top().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn blocks(language: &str) -> Vec<String> {
    let (fence, mut blocks) = (format!("```{language}\n"), Vec::new());
    for (_, text) in pages() {
        blocks.extend(
            text.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()),
        );
    }
    assert!(!blocks.is_empty());
    blocks
}

/// Other tests compile these folders' files.
#[test]
fn its_code_is_taken_from_files_that_are_compiled() {
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    for (language, extension) in [("rust", "rs"), ("c", "c")] {
        let paths =
            ["core/src", "user", "cli/template"].map(|it| files(&top().join(it), extension));
        let sources: String =
            paths.concat().iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        for block in blocks(language) {
            assert!(unindented(&sources).contains(&unindented(&block)), "no source has:\n{block}");
        }
    }
}

#[test]
fn its_commands_print_what_it_shows() {
    for block in blocks("console") {
        let (command, shown) = block.strip_prefix("$ make ").unwrap().split_once('\n').unwrap();
        let pieces: Vec<_> = shown.split("...\n").collect();
        run(&mut make(&command.split(' ').collect::<Vec<_>>())).prints(&pieces);
    }
}

#[test]
fn its_links_lead_to_files() {
    for (page, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(page.with_file_name(link).exists(), "{} links to {link}", page.display());
        }
    }
}

#[test]
fn the_rust_reference_builds_without_warnings() {
    run(&mut make(&["doc"])).succeeds();
    assert!(top().join("target/doc/eos/struct.Semaphore.html").exists());
}
