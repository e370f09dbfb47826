//! `giveway unfold`: writes a project with every member of its families.

use std::path::PathBuf;

use super::input::{self, Source, StoredRules};
use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The project file to write, instead of standard output
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let input = input::open(&arguments.source, StoredRules::Ignored)?;
    let flat = input.project.unfold()?;
    output::project(&flat, arguments.output.as_deref(), &[arguments.source.file])?;
    Ok(Exit::Success)
}
