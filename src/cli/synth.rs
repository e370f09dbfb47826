//! `giveway synth` and `giveway suggest`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::input::{self, Input, StoredRules};
use super::limits::Analysis;
use super::report::{Report, counted};
use super::{Exit, Outcome, cause, output, solution};
use crate::control::Control;
use crate::model::System;
use crate::synth::{
    Options, Prefer, Refine, Solution, Synthesis, missing_arrows, suggest, synthesise,
};

#[derive(clap::Args)]
pub(super) struct SuggestArguments {
    #[command(flatten)]
    analysis: Analysis,
    /// Save the project with the rules, and with any arrows that they need
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
    /// Whether rules may name locations
    #[arg(long, value_enum, default_value_t = RefineFlag::Auto)]
    refine: RefineFlag,
}

#[derive(clap::Args)]
pub(super) struct SynthArguments {
    #[command(flatten)]
    common: SuggestArguments,
    /// Which solution to look for
    #[arg(long, value_enum, default_value_t = PreferFlag::Lively)]
    prefer: PreferFlag,
    /// Let every component inform every other
    #[arg(long)]
    fully_connected: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum RefineFlag {
    /// Plain rules only
    Off,
    /// Name locations where that helps
    Auto,
    /// Split every interaction by location from the start
    Full,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PreferFlag {
    /// The first one found
    First,
    /// One that keeps as much alive as a bounded effort can
    Lively,
    /// The one with the fewest rules
    Fewest,
}

pub(super) fn synth(arguments: &SynthArguments) -> Outcome {
    let (common, refine) = (&arguments.common, arguments.common.refine());
    let prefer = match arguments.prefer {
        PreferFlag::First => Prefer::First,
        PreferFlag::Lively => Prefer::Lively,
        PreferFlag::Fewest => Prefer::Fewest,
    };
    let input = input::open(&common.analysis.file, StoredRules::Ignored)?;
    let connected = arguments
        .fully_connected
        .then(|| input.system.fully_connected());
    let system = connected.as_ref().unwrap_or(&input.system);
    common.answer(&input, |control| {
        match synthesise(
            system,
            Options::default().with_refine(refine).with_prefer(prefer),
            control,
        ) {
            Synthesis::Solved(found) => {
                let headline = match found.rules().len() {
                    0 => "Solved: the system is fine as it is, and needs no rules.".to_owned(),
                    rules => format!("Solved with {}, verified.", counted(rules, "rule")),
                };
                let mut report = Report::new("solved", Exit::Success, &headline);
                if prefer == Prefer::Fewest {
                    say_if_proved(&mut report, &found, "rules");
                }
                solution::describe(&mut report, system, &found);
                (report, Some(found))
            }
            Synthesis::Impossible => {
                let which = if refine == Refine::Off {
                    "plain rules"
                } else {
                    "rules, plain or location-aware,"
                };
                let headline =
                    format!("Impossible: it is proved that no {which} solve this system.");
                (impossible(&headline, system, refine, control), None)
            }
            Synthesis::Unknown(stop) => (Report::unknown(&stop), None),
        }
    })
}

pub(super) fn suggest_arrows(arguments: &SuggestArguments) -> Outcome {
    let input = input::open(&arguments.analysis.file, StoredRules::Ignored)?;
    let (system, refine) = (&input.system, arguments.refine());
    arguments.answer(&input, |control| match suggest(system, refine, control) {
        Synthesis::Solved(found) => {
            let arrows = found.extra_arrows();
            let headline = match arrows.len() {
                0 => "Solved: the drawn arrows are enough.".to_owned(),
                count => format!("Solved with {}, verified.", counted(count, "extra arrow")),
            };
            let mut report = Report::new("solved", Exit::Success, &headline);
            report.key("arrows", arrows);
            report.key("proved_fewest", found.proved_fewest());
            if !arrows.is_empty() {
                say_if_proved(&mut report, &found, "arrows");
                report.heading("Add:");
                arrows.iter().for_each(|arrow| {
                    report.line(&format!("  {} informs {}", arrow.from, arrow.to))
                });
            }
            solution::describe(&mut report, system, &found);
            (report, Some(found))
        }
        Synthesis::Impossible => {
            let headline =
                "Impossible: it is proved that no arrows would give this system a solution.";
            let mut report = impossible(headline, &system.fully_connected(), refine, control);
            report.key("arrows", [(); 0]);
            (report, None)
        }
        Synthesis::Unknown(stop) => (Report::unknown(&stop), None),
    })
}

fn impossible(headline: &str, system: &System, refine: Refine, control: &Control) -> Report {
    let mut report = Report::new("impossible", Exit::Negative, headline);
    report.key("rules", [(); 0]);
    cause::describe(&mut report, system, refine, control);
    report
}

fn say_if_proved(report: &mut Report, found: &Solution, things: &str) {
    report.key("proved_fewest", found.proved_fewest());
    report.line(&match found.proved_fewest() {
        true => format!("It is proved that no solution has fewer {things}."),
        false => format!("That is the best found in the time; fewer {things} may do."),
    });
}

impl SuggestArguments {
    fn refine(&self) -> Refine {
        match self.refine {
            RefineFlag::Off => Refine::Off,
            RefineFlag::Auto => Refine::Auto,
            RefineFlag::Full => Refine::Full,
        }
    }

    /// The report comes first, so that a failed save does not lose the result.
    fn answer(
        &self,
        input: &Input,
        search: impl FnOnce(&Control) -> (Report, Option<Box<Solution>>),
    ) -> Outcome {
        let (report, found) = self.analysis.run(search);
        let exit = report.print(self.analysis.json)?;
        match (&self.output, found) {
            (Some(path), Some(found)) => save(input, &found, path)?,
            (Some(path), None) => output::note(&format!(
                "note: with no solution, {} was not written",
                path.display()
            )),
            (None, _) => {}
        }
        Ok(exit)
    }
}

/// Adds the arrows that the rules need, so that the saved project passes `check`.
fn save(input: &Input, found: &Solution, path: &Path) -> Result<(), String> {
    let mut project = input.project.clone();
    project.set_rules(found.rules().to_vec());
    let arrows = missing_arrows(&input.system, &found.resolved);
    if !arrows.is_empty() {
        output::note(&format!(
            "note: {} gets {} for these rules",
            path.display(),
            counted(arrows.len(), "new arrow")
        ));
    }
    project.informs.extend(
        arrows
            .into_iter()
            .map(|arrow| input.system.spell_arrow(arrow)),
    );
    if input.has_comments {
        output::note(&format!(
            "note: the comments are not copied to {}",
            path.display()
        ));
    }
    output::save_project(path, &project.to_ron())
}
