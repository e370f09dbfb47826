//! `giveway import`: converts other tools' models.

use std::path::PathBuf;

use giveway::Control;
use giveway::import::{Offer, Options, import_files};

use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// One PNML net or Supremica module, or any number of CIF files or libFAUDES generators
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Generators that say what is allowed, not what is possible
    #[arg(long, value_name = "FILE", num_args = 1..)]
    requirements: Vec<PathBuf>,
    /// Make the net's one sink place its final state
    #[arg(long)]
    workflow: bool,
    /// The project file to write, instead of standard output
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let options = Options::default()
        .with_requirements(arguments.requirements.clone())
        .with_workflow(arguments.workflow);
    let imported = import_files(&arguments.files, &options, &Control::default())?;
    let offers = imported.offers.iter().filter_map(advice);
    for note in imported.notes.iter().map(ToString::to_string).chain(offers) {
        output::tell("note", note);
    }
    let inputs = [arguments.files, arguments.requirements].concat();
    output::project(&imported.project, arguments.output.as_deref(), &inputs)?;
    Ok(Exit::Success)
}

fn advice(offer: &Offer) -> Option<String> {
    Some(match offer {
        Offer::Workflow => {
            "To make that place the final state, import the net with --workflow.".into()
        }
        Offer::Requirements(paths) => {
            let paths: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
            format!(
                "Give those of these files that are specifications after --requirements: {}.",
                paths.join(", ")
            )
        }
        _ => return None,
    })
}
