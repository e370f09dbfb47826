//! `giveway check`.

use serde_json::json;

use super::input::{self, Input, StoredRules};
use super::limits::Analysis;
use super::report::{Report, counted};
use super::{Exit, Outcome};
use crate::verify::{Verdict, Verification, verify};

pub(super) fn run(analysis: &Analysis) -> Outcome {
    let input = input::open(&analysis.file, StoredRules::Used)?;
    let found = analysis.run(|control| verify(&input.system, &input.rules, control));
    report(&input, &found, analysis.json).print(analysis.json)
}

fn report(input: &Input, found: &Verification, as_json: bool) -> Report {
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
        // Every state names every component, which is too much to build for nothing.
        if as_json {
            let run = json!({
                "risk": counterexample.risk(),
                "interactions": counterexample.interactions(),
                "states": counterexample.states(),
            });
            report.key("counterexample", run);
        }
    }
    report
}
