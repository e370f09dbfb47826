//! Reporting a check.

use super::Report;
use crate::explicit::Stepper;
use crate::verify::{Check, Verdict, Verification};
use crate::words::{counted, tally};

impl Report {
    /// The verdict with its evidence. `found` must come from this check.
    pub fn of_check(check: &Check<'_>, found: &Verification) -> Self {
        const MOST_PROBLEMS: usize = 20;
        let (system, stored) = (check.system, &check.controller);
        let failure = found.counterexample().map(ToString::to_string);
        let failure = failure.unwrap_or_default();
        let safe = match system.has_finals() {
            true => "no failure can be reached, and a final state always can",
            false => "no deadlock, risk or other failure can be reached",
        };
        let invalid = stored
            .waits
            .first()
            .map_or("rules are", |_| "controller is");
        let mut report = match found.verdict() {
            Verdict::Safe => Self::new("safe", format!("Safe: {safe}.")),
            Verdict::Unsafe => Self::new("unsafe", format!("Unsafe: {failure}.")),
            Verdict::Invalid => {
                Self::new("invalid", format!("Invalid: the {invalid} no solution."))
            }
            Verdict::Unknown(stop) => Self::unknown(&stop),
        };
        if let Some(states) = found.states() {
            let rules = match stored.is_empty() {
                true => (system.own_control()).map_or(String::new(), |own| format!(" under {own}")),
                false => format!(" under {}", tally(stored.rules.len(), stored.waits.len())),
            };
            report.line(counted(states.readable(), "reachable state") + &rules + ".");
            report.key("states", states);
        }
        if !found.problems().is_empty() {
            report.line("");
            for problem in found.problems().iter().take(MOST_PROBLEMS) {
                report.line(format!("  {problem}"));
            }
            if let Some(more @ 1..) = found.problems().len().checked_sub(MOST_PROBLEMS) {
                report.line(format!("  and {more} more; --json lists them all"));
            }
            report.key("problems", found.problems());
        }
        if let Some(counterexample) = found.counterexample() {
            if !found.problems().is_empty() {
                report.heading(format!("Besides, {failure}."));
            }
            if !counterexample.interactions().is_empty() {
                report.heading(if counterexample.is_shortest() {
                    "A shortest run:"
                } else {
                    "A run; there may be shorter ones:"
                });
                report.run(system, &counterexample.run);
            }
            let order = crate::verify::closed_order(system, &stored.rules).unwrap_or_default();
            let stepper = Stepper::new(system, &order).with_waits(&stored.waits);
            report.ending(&stepper, &counterexample.run, counterexample.failure);
        }
        report.counterexample = found.counterexample().cloned();
        report
    }
}
