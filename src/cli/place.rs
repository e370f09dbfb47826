//! `giveway place`: gives every component a host, and says what that costs.

use std::path::PathBuf;

use giveway::Report;

use super::input::{self, Source, StoredRules};
use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Make this many hosts, and not one for each plant
    #[arg(long, value_name = "N")]
    hosts: Option<usize>,
    /// Save the project with its hosts
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
    /// Print JSON in place of the report
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let input = input::open(&arguments.source, StoredRules::Ignored)?;
    let placement = giveway::place(&input.project, arguments.hosts)?;
    output::report(&Report::of_placement(&placement), arguments.json)?;
    if let Some(path) = &arguments.output {
        let mut placed = input.project.clone();
        placement.apply(&mut placed);
        input.save_as(&placed, path)?;
    }
    Ok(Exit::Success)
}
