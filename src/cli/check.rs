//! `giveway check`.

use serde::{Serialize, Serializer};

use super::input::{self, Input, StoredRules};
use super::limits::Analysis;
use super::report::Report;
use super::{Exit, Outcome, output};
use crate::explicit::{Run, Snapshot, Stepper};
use crate::model::System;
use crate::verify::{Counterexample, Runs, Verdict, Verification, verify_with};
use crate::words::{counted, tally};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    analysis: Analysis,
    /// Take the first counterexample found, which may not be a shortest one
    #[arg(long)]
    any_run: bool,
}

pub(super) fn run(Arguments { analysis, any_run }: &Arguments) -> Outcome {
    let limits = analysis.begin();
    let input = input::open(&analysis.file, StoredRules::Used)?;
    let runs = if *any_run { Runs::Any } else { Runs::Shortest };
    let announce = |found: &Verification| {
        if let Some(known) = found
            .counterexample()
            .filter(|_| !any_run && found.states().is_some())
        {
            let failure = reach(&input.system, known);
            output::note(&format!(
                "note: {failure}; looking for a shortest run, which --any-run skips"
            ));
        }
    };
    let found =
        limits.run(|control| verify_with(&input.system, &input.stored, runs, control, &announce));
    let counterexample = found.counterexample().map(|found| Trace {
        failure: found.failure(),
        risk: found.risk(),
        shortest: found.is_shortest(),
        interactions: found.interactions(),
        states: Snapshots(&input.system, &found.run),
    });
    report(&input, &found)?.print_with(analysis.json, Evidence { counterexample })
}

#[derive(Serialize)]
struct Evidence<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Trace<'a>>,
}

#[derive(Serialize)]
struct Trace<'a> {
    failure: &'a str,
    risk: Option<&'a str>,
    shortest: bool,
    interactions: &'a [String],
    states: Snapshots<'a>,
}

/// Every state names every component, so a long run is spelt out one state at a time.
struct Snapshots<'a>(&'a System, &'a Run);

impl Serialize for Snapshots<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(system, run) = self;
        serializer.collect_seq(run.states().iter().map(|state| Snapshot::of(system, state)))
    }
}

fn reach(system: &System, counterexample: &Counterexample) -> String {
    let what = counterexample.failure.describe(system);
    match counterexample.interactions().len() {
        0 => format!("the system starts in {what}"),
        steps => format!("{what} can be reached in {}", counted(steps, "step")),
    }
}

fn report(input: &Input, found: &Verification) -> Result<Report, String> {
    const MOST_PROBLEMS: usize = 20;
    let Input { system, stored, .. } = input;
    let failure = found
        .counterexample()
        .map(|found| reach(system, found))
        .unwrap_or_default();
    let mut report = match found.verdict() {
        Verdict::Safe if system.has_finals() => Report::new(
            "safe",
            Exit::Success,
            "Safe: no failure can be reached, and a final state always can.",
        ),
        Verdict::Safe => Report::new(
            "safe",
            Exit::Success,
            "Safe: no deadlock, risk or other failure can be reached.",
        ),
        Verdict::Unsafe => Report::new("unsafe", Exit::Negative, &format!("Unsafe: {failure}.")),
        Verdict::Invalid => Report::new(
            "invalid",
            Exit::Negative,
            if stored.waits.is_empty() {
                "Invalid: the rules are no solution."
            } else {
                "Invalid: the controller is no solution."
            },
        ),
        Verdict::Unknown(stop) => Report::unknown(&stop)?,
    };
    if let Some(states) = found.states() {
        let rules = match stored.is_empty() {
            true => String::new(),
            false => format!(" under {}", tally(stored.rules.len(), stored.waits.len())),
        };
        report.line(&format!(
            "{}{rules}.",
            counted(states.readable(), "reachable state")
        ));
        report.key("states", states);
    }
    if !found.problems().is_empty() {
        report.line("");
        found
            .problems()
            .iter()
            .take(MOST_PROBLEMS)
            .for_each(|problem| report.line(&format!("  {problem}")));
        if let Some(more @ 1..) = found.problems().len().checked_sub(MOST_PROBLEMS) {
            report.line(&format!("  and {more} more; --json lists them all"));
        }
        report.key("problems", found.problems());
    }
    if let Some(counterexample) = found.counterexample() {
        if !found.problems().is_empty() {
            report.heading(&format!("Besides, {failure}."));
        }
        if !counterexample.interactions().is_empty() {
            report.heading(if counterexample.is_shortest() {
                "A shortest run:"
            } else {
                "A run; there may be shorter ones:"
            });
            report.run(&input.system, &counterexample.run);
        }
        let order = crate::verify::closed_order(system, &stored.rules).unwrap_or_default();
        let stepper = Stepper::new(system, &order).with_waits(&stored.waits);
        report.ending(&stepper, &counterexample.run, counterexample.failure);
    }
    Ok(report)
}
