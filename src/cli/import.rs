//! `giveway import`: converts other tools' models.

use std::path::PathBuf;

use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// One PNML net, or any number of libFAUDES generators
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The project file to write, instead of standard output
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let imported = crate::import::import(&arguments.files).map_err(|error| error.to_string())?;
    for note in &imported.notes {
        output::note(&format!("note: {note}"));
    }
    let text = imported.project.to_ron();
    match &arguments.output {
        Some(path) => {
            output::spare_inputs(path, &arguments.files)?;
            output::save_project(path, &text)?;
        }
        None => output::print(&text)?,
    }
    Ok(Exit::Success)
}
