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
    let mut input = input::open(&arguments.source, StoredRules::Ignored)?;
    let placement = giveway::place(&input.project, arguments.hosts);
    let placement = placement.map_err(|error| error.to_string())?;
    let report = Report::of_placement(&placement);
    match arguments.json {
        true => output::print_json(&report)?,
        false => output::print(&report.to_string())?,
    }
    if let Some(path) = &arguments.output {
        if input.has_comments {
            let name = path.display();
            output::note(&format!("note: the comments are not copied to {name}"));
        }
        placement.apply(&mut input.project);
        output::save_project(path, &input.project.to_ron())?;
    }
    Ok(Exit::Success)
}
