//! `eos`: builds a program for the eOS kernel, runs it under QEMU, and explains what it did.
//!
//! Imports run down this list:
//!
//! - [`trace`], [`explore`], [`debug`], [`iso`] and [`new`] are each one command.
//! - [`command_line`] writes commands for the user to paste.
//! - [`machine`] runs an image under QEMU.
//! - [`build`] makes an image from what the user names.
//! - [`explain`] turns addresses into the program's names.
//! - [`tool`] starts other programs, and [`output`] writes the user's files, which [`encoding`] reads.
//! - [`signal`] hears Ctrl-C, and [`temporary`] folders are removed even then.

mod build;
mod command_line;
mod debug;
mod encoding;
mod explain;
mod explore;
mod iso;
mod machine;
mod new;
mod output;
mod signal;
mod temporary;
mod tool;
mod trace;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs, io};

use anyhow::Result;
use clap::Parser;
use clap::error::ErrorKind;

use build::{Home, Kernel, Language, Program};
use machine::{Clock, Run, Settings};
use output::Output;

/// Builds programs for the eOS real-time kernel, runs them under QEMU, and explains what they did.
///
/// A program is one or more C files, the name of an example, the folder of a Rust application, or a
/// built ELF file. With none, the demo runs. The environment variables CC, LD, QEMU and GDB name
/// other tools than gcc, ld.lld (or ld), qemu-system-i386 and gdb.
#[derive(Parser)]
#[command(name = "eos", version)]
enum Command {
    /// Run a program, and print its output
    Run {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        settings: Settings,
    },
    /// Run a program, and draw what its tasks did
    Trace {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        settings: Settings,
        /// Write a picture to PREFIX.svg, and every event to PREFIX.json for Perfetto or Chrome
        #[arg(long, short, value_name = "PREFIX", default_value = "trace")]
        out: PathBuf,
    },
    /// Open GDB on a program, stopped at its main. The command `tasks` lists the tasks
    Debug {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        settings: Settings,
    },
    /// Run a program many times with different timings, to find its races and hangs, or prove that it has none
    Explore {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        settings: Settings,
        #[command(flatten)]
        options: explore::Options,
    },
    /// Build a program into a file that any Multiboot loader can boot
    Build {
        #[command(flatten)]
        program: Program,
        /// The file to write
        #[arg(long, short, default_value = "eos.elf")]
        out: PathBuf,
    },
    /// Make a GRUB image of a program, for a CD or a USB stick
    Iso {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        clock: Clock,
        /// The file to write
        #[arg(long, short, default_value = "eos.iso")]
        out: PathBuf,
    },
    /// Start a Rust application in a folder of its own
    New {
        /// The folder. No file in it is overwritten
        dir: PathBuf,
        /// Get the kernel from this repository [default: the sources that came with this program]
        #[arg(long, value_name = "URL")]
        git: Option<String>,
    },
    /// Copy this program, the kernel and the headers to a folder. `make install` calls it
    #[command(hide = true)]
    Install { prefix: PathBuf },
    /// Put the state of a program's tasks into words. GDB's `tasks` calls it
    #[command(hide = true)]
    Tasks { elf: PathBuf },
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os().skip(1));
    let outcome = build::serve_cargo(&arguments).unwrap_or_else(|| execute(parse()?));
    signal::finish_telling_tools();
    // Whatever has gone wrong after a signal has gone wrong because of it.
    let outcome = signal::status().map_or(outcome, Ok);
    ExitCode::from(outcome.unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        if error.downcast_ref().map(io::Error::kind) != Some(io::ErrorKind::BrokenPipe) {
            eprintln!("eos: {error:#}");
        }
        2
    }))
}

fn parse() -> Result<Command> {
    Command::try_parse().map_err(|error| {
        if !matches!(error.kind(), ErrorKind::ValueValidation | ErrorKind::InvalidValue) {
            error.exit();
        }
        let text = error.to_string();
        let line = text.lines().next().unwrap_or_default();
        anyhow::anyhow!("{}", line.trim_start_matches("error: "))
    })
}

/// Returns the exit status.
fn execute(command: Command) -> Result<u8> {
    signal::catch()?;
    if let Command::Run { settings, .. }
    | Command::Trace { settings, .. }
    | Command::Debug { settings, .. } = &command
    {
        settings.validate()?;
    }
    match command {
        Command::Run { program, settings } => return run(&program, settings),
        Command::Trace { program, settings, out } => {
            return trace::trace(&program, &settings, &out);
        }
        Command::Debug { program, settings } => return debug::debug(&program, &settings),
        Command::Explore { program, settings, options } => {
            return explore::explore(&program, &settings, &options);
        }
        Command::Build { program, out } => {
            let image = program.build(Kernel::Ordinary)?;
            Output::executable(out).check(&image.inputs)?.write(fs::read(image.path())?)?;
        }
        Command::Iso { program, clock, out } => {
            iso::write(&program.build(Kernel::Ordinary)?, &clock, &out)?;
        }
        Command::New { dir, git } => new::create(&dir, git.as_deref())?,
        Command::Install { prefix } => build::install(&Home::find()?, &prefix)?,
        Command::Tasks { elf } => debug::print_tasks(&elf)?,
    }
    Ok(0)
}

/// Runs a program. Returns the exit status.
fn run(program: &Program, settings: Settings) -> Result<u8> {
    let image = program.build(settings.kernel())?;
    let outcome = Run::new(&image, &settings.for_plain_run(&image)).show()?;
    let ending = &outcome.ending;
    if (ending.is_suspect || ending.lacks_names && outcome.status() != 0)
        && image.language == Language::C
    {
        let gain = if ending.is_suspect {
            "may find an earlier mistake"
        } else {
            "has names for those addresses"
        };
        let command = command_line::to_run(program, &Settings { check: true, ..settings });
        let gap = if outcome.at_line_start { "" } else { "\n" };
        writeln!(image.remarks(), "{gap}eos: a checked run {gain}: {command}")?;
    }
    Ok(outcome.status())
}
