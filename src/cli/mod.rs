//! The command line: arguments, files and exit status. It names the library as `giveway`, never as
//! `crate`, so that it can use only what is public.

mod check;
mod example;
mod export;
mod import;
mod input;
mod limits;
mod output;
mod place;
mod replay;
mod snippet;
mod synth;
mod unfold;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use giveway::Stop;

/// Finds local rules and waits that keep a system of components safe, using only the arrows between them.
#[derive(Parser)]
#[command(name = "giveway", version, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Exit status: 0 safe or solved; 1 unsafe, invalid or impossible; \
                        2 bad input or usage; 3 undecided."
)]
struct Arguments {
    /// A file to open in the editor
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Verify a system under its priorities, rules and waits
    Check(check::Arguments),
    /// Find rules or waits that keep a system safe, or prove that there are none
    Synth(synth::SynthArguments),
    /// Find the fewest extra arrows with which a solution exists
    Suggest(synth::SuggestArguments),
    /// Give every component a host, and say which interactions need agreement
    Place(place::Arguments),
    /// Write controller tables, code or a picture
    Export(export::Arguments),
    /// Merge the logs of running hosts, and hold them against the model
    Replay(replay::Arguments),
    /// Convert a CIF, Supremica, PNML or libFAUDES model into a project
    Import(import::Arguments),
    /// Write a project with every member of its families
    Unfold(unfold::Arguments),
    /// List the built-in examples, or write one
    Example(example::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    /// Safe, solved, or simply done.
    Success = 0,
    /// Unsafe, invalid or impossible.
    Negative = 1,
    BadInput = 2,
    Undecided = 3,
}

/// The exit status for an answer that is not known. A model without a start is bad input.
fn undecided(stop: &Stop) -> Outcome {
    match stop {
        Stop::NoStart => Err(stop.to_string().into()),
        _ => Ok(Exit::Undecided),
    }
}

/// A command's exit status or another result, or else what is wrong with its input.
type Outcome<T = Exit> = Result<T, Box<dyn std::error::Error>>;

/// Runs the program on the arguments of the process.
pub fn main() -> ExitCode {
    let outcome = mistyped_command().map_or_else(|| run(Arguments::parse()), |it| Err(it.into()));
    let exit = outcome.unwrap_or_else(|message| {
        output::tell("error", message);
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

/// clap takes any unknown first word for a file, and then complains of the second.
fn mistyped_command() -> Option<String> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let program = Arguments::command();
    let names = program.get_subcommands().map(clap::Command::get_name);
    let commands = Vec::from_iter(names.chain(["help"]));
    let is_known = word.starts_with('-') || commands.contains(&&*word) || Path::new(&word).exists();
    let distance = |name| strsim::osa_distance(&word.to_lowercase(), name);
    let nearest = commands.into_iter().min_by_key(|&name| distance(name))?;
    (!is_known && distance(nearest) <= word.chars().count().div_ceil(3)).then(|| {
        let word = word.escape_debug();
        format!("there is no command or file `{word}`; did you mean `{nearest}`?")
    })
}

fn run(arguments: Arguments) -> Outcome {
    match arguments.command {
        None => open_editor(arguments.file),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Synth(arguments)) => synth::synth(&arguments),
        Some(Command::Suggest(arguments)) => synth::suggest_arrows(&arguments),
        Some(Command::Place(arguments)) => place::run(&arguments),
        Some(Command::Export(arguments)) => export::run(arguments),
        Some(Command::Import(arguments)) => import::run(arguments),
        Some(Command::Unfold(arguments)) => unfold::run(arguments),
        Some(Command::Example(arguments)) => example::run(arguments),
        Some(Command::Replay(arguments)) => replay::run(&arguments),
        Some(Command::Completions { shell }) => completions(shell),
    }
}

#[cfg(feature = "gui")]
fn open_editor(file: Option<PathBuf>) -> Outcome {
    Ok(giveway::open_editor(file).map(|()| Exit::Success)?)
}

#[cfg(not(feature = "gui"))]
fn open_editor(_file: Option<PathBuf>) -> Outcome {
    Err("this build has no window; `giveway --help` lists the commands".into())
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "giveway", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
