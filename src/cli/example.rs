//! `giveway example`: lists the built-in examples, or writes one.

use std::path::PathBuf;

use giveway::examples::{self, CATALOGUE};

use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The example to write; without it, they are listed
    name: Option<String>,
    /// How many CPUs, philosophers or robots
    size: Option<usize>,
    /// The project file to write, instead of standard output
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path, requires = "name")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    match &arguments.name {
        Some(name) => {
            let project = examples::named(name, arguments.size)?;
            output::project(&project, arguments.output.as_deref(), &[])?;
        }
        None => output::print(&listing())?,
    }
    Ok(Exit::Success)
}

fn listing() -> String {
    let row = |name: &str, sizes: &str, summary: &str| format!("{name:<21}{sizes:<21}{summary}\n");
    let mut text = row("NAME", "SIZE", "");
    for example in CATALOGUE {
        let sizes = example.sizes.map(|it| format!("{} ({it})", it.usual));
        text += &row(example.name, &sizes.unwrap_or_default(), example.summary);
    }
    let rows = Vec::from_iter(examples::paper_rows()).join(" ");
    text += &row("paper-ROW", "", "A row of the paper's table, reconstructed");
    format!("{text}\nRows: {rows}\nWrite one with: giveway example multicore 6 -o six.ron\n")
}
