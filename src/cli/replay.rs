//! `giveway replay`: merges the logs of hosts, and holds them against the model.

use std::path::PathBuf;

use giveway::export::Output;
use giveway::{Log, Replay, ReplayEnd};

use super::input::{self, Source, StoredRules};
use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// What each host has printed
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// Save the run, as far as it fits, for the editor to open
    #[arg(short, long, value_name = "RUN.json", value_parser = output::path)]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let project = input::open(&arguments.source, StoredRules::Used)?.project;
    let logs: Result<Vec<_>, _> = arguments.logs.iter().map(|path| Log::open(path)).collect();
    let replay = Replay::new(&project, &logs?)?;
    output::print(&replay.to_string())?;
    if let Some(path) = &arguments.output {
        let mut inputs = arguments.logs.clone();
        inputs.push(arguments.source.file.clone());
        match replay.run() {
            Some(run) => output::save(&Output::Bytes(serde_json::to_vec(&run)?), path, &inputs)?,
            None => output::tell("warning", "there is no run to save"),
        }
    }
    Ok(match replay.end() {
        ReplayEnd::Whole => Exit::Success,
        ReplayEnd::False(_) => Exit::Negative,
        ReplayEnd::Lost(_) => Exit::Undecided,
    })
}
