//! `giveway synth` and `giveway suggest`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::input::{self, Input, StoredRules};
use super::limits::{Analysis, Limits};
use super::report::Report;
use super::{Exit, Outcome, cause, hint, output, solution};
use crate::model::System;
use crate::synth::{Options, Prefer, Refine, Solution, Synthesis, suggest_with, synthesise};
use crate::words::{counted, tally};

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    analysis: Analysis,
    /// Save the project with the solution, and with any arrows that it needs
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
    /// Whether rules may name locations
    #[arg(long, value_enum, default_value_t = RefineFlag::Auto)]
    refine: RefineFlag,
    /// Allow waits: conditions under which a component holds an interaction back
    #[arg(long, overrides_with = "no_waits")]
    waits: bool,
    /// Make no waits, even if the project allows them
    #[arg(long, overrides_with = "waits")]
    no_waits: bool,
    /// Give up the starts that no controller can serve
    #[arg(long)]
    narrow_start: bool,
    /// Spend this many times the usual effort on a better solution
    #[arg(long, value_name = "TIMES", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    effort: u32,
}

#[derive(clap::Args)]
pub(super) struct SuggestArguments {
    #[command(flatten)]
    common: Common,
    /// Find the arrows with which waits keep every move of the ideal; implies --waits
    #[arg(long, conflicts_with = "no_waits")]
    keep_all: bool,
}

#[derive(clap::Args)]
pub(super) struct SynthArguments {
    #[command(flatten)]
    common: Common,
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
    let prefer = match arguments.prefer {
        PreferFlag::First => Prefer::First,
        PreferFlag::Lively => Prefer::Lively,
        PreferFlag::Fewest => Prefer::Fewest,
    };
    let job = arguments
        .common
        .open(|options| options.with_prefer(prefer))?;
    let connected = arguments
        .fully_connected
        .then(|| job.input.system.fully_connected());
    let system = connected.as_ref().unwrap_or(&job.input.system);
    let has_waits = job.options.allows_waits(system);
    match job
        .limits
        .run(|control| synthesise(system, job.options, control))
    {
        Synthesis::Solved(found) => {
            let lead = match found.controller().is_empty() {
                true if found.narrow_start.is_some() => {
                    "Solved by narrowing the start, with no rules".to_owned()
                }
                true => "Solved: the system is fine as it is, and needs no rules".to_owned(),
                false => format!(
                    "Solved with {}, verified",
                    tally(found.rules().len(), found.waits().len())
                ),
            };
            let mut report = solved(&lead, system, &found);
            if prefer == Prefer::Fewest && !has_waits {
                say_if_proved(&mut report, &found, "rules");
            }
            job.deliver(report, system, *found)
        }
        Synthesis::Impossible => {
            let headline = match job.options.refine {
                _ if has_waits => {
                    "Impossible: it is proved that no controller without memory solves this system on these arrows."
                }
                Refine::Off => "Impossible: it is proved that no plain rules solve this system.",
                _ => {
                    "Impossible: it is proved that no rules, plain or location-aware, solve this system."
                }
            };
            job.explain(Report::new("impossible", Exit::Negative, headline), system)
        }
        Synthesis::Unknown(stop) => job.end_without_solution(Report::unknown(&stop)?),
    }
}

pub(super) fn suggest_arrows(arguments: &SuggestArguments) -> Outcome {
    let keep_all = arguments.keep_all;
    let job = arguments.common.open(|options| Options {
        keep_all,
        ..options
    })?;
    let system = &job.input.system;
    match job
        .limits
        .run(|control| suggest_with(system, job.options, control))
    {
        Synthesis::Solved(found) => {
            let arrows = found.extra_arrows();
            let lead = match arrows.len() {
                0 => "Solved: the drawn arrows are enough".to_owned(),
                count => format!("Solved with {}, verified", counted(count, "extra arrow")),
            };
            let mut report = solved(&lead, system, &found);
            report.key("arrows", arrows);
            report.key("proved_fewest", found.proved_fewest());
            if !arrows.is_empty() {
                say_if_proved(&mut report, &found, "arrows");
                report.heading("Add:");
                arrows.iter().for_each(|arrow| {
                    report.line(&format!("  {} informs {}", arrow.from, arrow.to))
                });
            }
            job.deliver(report, system, *found)
        }
        Synthesis::Impossible => {
            let headline =
                "Impossible: it is proved that no arrows would give this system a solution.";
            let mut report = Report::new("impossible", Exit::Negative, headline);
            report.key("arrows", [(); 0]);
            job.explain(report, &system.fully_connected())
        }
        Synthesis::Unknown(stop) => job.end_without_solution(Report::unknown(&stop)?),
    }
}

fn solved(lead: &str, system: &System, found: &Solution) -> Report {
    let drawbacks = found.drawbacks(system);
    let but = if drawbacks.is_empty() { "" } else { "; but " };
    let mut report = Report::new(
        "solved",
        Exit::Success,
        &format!("{lead}{but}{}.", drawbacks.join(", and ")),
    );
    report.key("drawbacks", drawbacks);
    report
}

fn say_if_proved(report: &mut Report, found: &Solution, things: &str) {
    report.key("proved_fewest", found.proved_fewest());
    report.line(&match found.proved_fewest() {
        true => format!("It is proved that no fewer {things} will do."),
        false => format!("That is the best found in the time; fewer {things} may do."),
    });
}

struct Job<'a> {
    common: &'a Common,
    limits: Limits,
    input: Input,
    options: Options,
}

impl Common {
    fn open(&self, adjust: impl FnOnce(Options) -> Options) -> Result<Job<'_>, String> {
        let refine = match self.refine {
            RefineFlag::Off => Refine::Off,
            RefineFlag::Auto => Refine::Auto,
            RefineFlag::Full => Refine::Full,
        };
        let options = Options {
            waits: (self.waits || self.no_waits).then_some(self.waits),
            narrow_start: self.narrow_start,
            ..Options::default()
                .with_refine(refine)
                .with_effort(self.effort)
        };
        Ok(Job {
            common: self,
            limits: self.analysis.begin(),
            input: input::open(&self.analysis.file, StoredRules::Ignored)?,
            options: adjust(options),
        })
    }
}

impl Job<'_> {
    /// The report comes first, so that a failed save does not lose the result.
    fn deliver(&self, mut report: Report, system: &System, found: Solution) -> Outcome {
        let json = self.common.analysis.json;
        solution::describe(
            &mut report,
            system,
            &found,
            self.options.allows_waits(system),
        );
        report.flush(json)?;
        let falls_short = found.falls_short();
        let saved = self
            .common
            .output
            .as_ref()
            .map_or(Ok(()), |path| save(&self.input, found, path));
        if falls_short {
            self.hint(&mut report, system);
        }
        let exit = report.print(json)?;
        saved.map(|()| exit)
    }

    fn explain(&self, mut report: Report, system: &System) -> Outcome {
        let json = self.common.analysis.json;
        report.key("rules", [(); 0]);
        if self.options.allows_waits(system) {
            report.key("waits", [(); 0]);
        }
        report.flush(json)?;
        self.limits
            .run(|control| cause::describe(&mut report, system, self.options, control));
        report.flush(json)?;
        self.hint(&mut report, &self.input.system);
        self.end_without_solution(report)
    }

    /// For people only: a program can ask `suggest --keep-all`, and should not have to wait for this.
    fn hint(&self, report: &mut Report, system: &System) {
        if !self.common.analysis.json && self.options.prefer != Prefer::First {
            let has_waits = self.options.allows_waits(system);
            self.limits
                .run(|control| hint::offer_waits(report, system, has_waits, control));
        }
    }

    fn end_without_solution(&self, report: Report) -> Outcome {
        let exit = report.print(self.common.analysis.json)?;
        if let Some(path) = &self.common.output {
            output::note(&format!(
                "note: with no solution, {} was not written",
                path.display()
            ));
        }
        Ok(exit)
    }
}

/// Adds the arrows that the solution needs, so that the saved project passes `check`.
fn save(input: &Input, found: Solution, path: &Path) -> Result<(), String> {
    let mut project = input.project.clone();
    let found = found.beyond(&input.system);
    found.store_in(&mut project);
    if let arrows @ 1.. = found.extra_arrows().len() {
        output::note(&format!(
            "note: {} gets {} for this solution",
            path.display(),
            counted(arrows, "new arrow")
        ));
    }
    if input.has_comments {
        output::note(&format!(
            "note: the comments are not copied to {}",
            path.display()
        ));
    }
    output::save_project(path, &project.to_ron())
}
