//! `giveway check`.

use giveway::{Check, Report, Verdict};

use super::input::{self, StoredRules};
use super::limits::Analysis;
use super::{Exit, Outcome, output, undecided};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    analysis: Analysis,
    /// Take the first counterexample found, which may not be a shortest one
    #[arg(long)]
    any_run: bool,
    /// Also ask what a PLC's scan cycle will do: chatter, never rest, or depend on the order of commands
    #[arg(long)]
    scan: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let (analysis, any_run) = (&arguments.analysis, arguments.any_run);
    let limits = analysis.begin();
    let input = input::open(&analysis.source, StoredRules::Used)?;
    let flat = input.project.unfold()?;
    let check = Check::new(&input.system, flat.rules(), flat.waits())?.with_any_run(any_run);
    let found = limits.run(|control| {
        check.run_watching(control, |found| {
            let looks_further = !any_run && found.states().is_some();
            if let Some(known) = found.counterexample().filter(|_| looks_further) {
                let next = "looking for a shortest run, which --any-run skips";
                output::tell("note", format!("{known}; {next}"));
            }
        })
    });
    let exit = match found.verdict() {
        Verdict::Safe => Exit::Success,
        Verdict::Unknown(stop) => undecided(&stop)?,
        _ => Exit::Negative,
    };
    let report = Report::of_check(&check, &found);
    if arguments.scan {
        let mut parts = output::Parts::new(analysis.json);
        parts.print(&report)?;
        parts.print(&Report::of_scan(&limits.run(|control| check.scan(control))))?;
        parts.finish()?;
    } else {
        output::report(&report, analysis.json)?;
    }
    Ok(exit)
}
