//! `giveway export`: writes a project, with its stored rules and waits, for other tools and for people.
use std::path::PathBuf;

use giveway::Control;
use giveway::export::{Exporter, Format, Output};

use super::input::{self, Source, StoredRules};
use super::{Exit, Outcome, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: Source,
    /// What to write; without it, the ending of OUT decides
    #[arg(short, long, required_unless_present = "output")]
    format: Option<Format>,
    /// The file to write, or for c, hosts and st the folder; without it, text goes to standard output
    #[arg(short, long, value_name = "OUT", value_parser = output::path)]
    output: Option<PathBuf>,
    /// How long to spend on verifying the rules and waits, and on the scan cycle
    #[arg(long, value_name = "SECONDS", value_parser = super::limits::seconds, default_value = "20")]
    timeout: std::time::Duration,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let path = arguments.output.as_ref().unwrap_or(&arguments.source.file);
    let Some(format) = arguments.format.or_else(|| Format::of_path(path)) else {
        let name = path.display();
        return Err(format!("the name {name} does not tell the format; give --format").into());
    };
    let input = input::open(&arguments.source, StoredRules::Used)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let control = Control::default().with_time_limit(arguments.timeout);
    let exporter = Exporter::new(&input.project)?.with_control(control);
    match (exporter.write(format, &stem)?, &arguments.output) {
        (Output::Text(text), None) => output::print(&text)?,
        (_, None) => return Err("this format is not one text, so it needs -o OUT".into()),
        (exported, Some(path)) => output::save(
            &exported,
            path,
            std::slice::from_ref(&arguments.source.file),
        )?,
    }
    let warn = |warning: &String| output::tell("warning", warning);
    exporter.caveats(format, &stem).iter().for_each(warn);
    if let Some(warning) = exporter.warning(format) {
        warn(&warning);
    } else if let warnings @ [_, ..] = &exporter.scan_warnings(format)[..] {
        warnings.iter().for_each(warn);
        output::note("note: `giveway check --scan` shows the runs, and says what to do");
    }
    Ok(Exit::Success)
}
