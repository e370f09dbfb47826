//! `giveway check`.

use serde::{Serialize, Serializer};

use super::input::{self, Input, StoredRules};
use super::limits::Analysis;
use super::report::{Report, counted};
use super::{Exit, Outcome};
use crate::explicit::{Run, Snapshot};
use crate::model::System;
use crate::verify::{Verdict, Verification, verify};

pub(super) fn run(analysis: &Analysis) -> Outcome {
    let input = input::open(&analysis.file, StoredRules::Used)?;
    let found = analysis.run(|control| verify(&input.system, &input.rules, control));
    let counterexample = found.counterexample().map(|found| Trace {
        risk: found.risk(),
        interactions: found.interactions(),
        states: Snapshots(&input.system, &found.run),
    });
    report(&input, &found).print_with(analysis.json, Evidence { counterexample })
}

#[derive(Serialize)]
struct Evidence<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Trace<'a>>,
}

#[derive(Serialize)]
struct Trace<'a> {
    risk: Option<&'a str>,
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

fn report(input: &Input, found: &Verification) -> Report {
    const MOST_PROBLEMS: usize = 20;
    let failure = found.counterexample().map(|counterexample| {
        let what = counterexample
            .risk()
            .map_or("a deadlock".to_owned(), |risk| {
                format!("the risk \"{risk}\"")
            });
        match counterexample.interactions().len() {
            0 => format!("the system starts in {what}"),
            steps => format!("{what} can be reached in {}", counted(steps, "step")),
        }
    });
    let failure = failure.unwrap_or_default();
    let mut report = match found.verdict() {
        Verdict::Safe => Report::new(
            "safe",
            Exit::Success,
            "Safe: no deadlock and no risk can be reached.",
        ),
        Verdict::Unsafe => Report::new("unsafe", Exit::Negative, &format!("Unsafe: {failure}.")),
        Verdict::Invalid => Report::new(
            "invalid",
            Exit::Negative,
            "Invalid: the rules are no solution.",
        ),
        Verdict::Unknown(stop) => Report::unknown(&stop),
    };
    if let Some(states) = found.states() {
        let rules = match input.rules.len() {
            0 => String::new(),
            rules => format!(" under {}", counted(rules, "rule")),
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
            report.heading("A shortest run:");
            report.run(&input.system, &counterexample.run);
        }
        report.ending(
            &input.system,
            counterexample.run.last(),
            counterexample.failure,
        );
    }
    report
}
