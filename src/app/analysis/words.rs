//! Phrases that the verdict and the views of a run share.

use crate::app::widgets::counted;
use crate::explicit::Failure;
use crate::model::System;

/// What a controller with so many rules and waits consists of.
pub(crate) fn means(rules: usize, waits: usize) -> &'static str {
    match (rules, waits) {
        (_, 0) => "rules",
        (0, _) => "waits",
        _ => "rules and waits",
    }
}

/// "2 rules", "1 wait", "2 rules and 1 wait".
pub(crate) fn tally(rules: usize, waits: usize) -> String {
    match (rules, waits) {
        (_, 0) => counted(rules, "rule"),
        (0, _) => counted(waits, "wait"),
        _ => format!("{} and {}", counted(rules, "rule"), counted(waits, "wait")),
    }
}

/// As a noun phrase: "the run ends in …".
pub(crate) fn failure_name(system: &System, failure: Failure) -> String {
    match failure {
        Failure::Risk(risk) => format!("the risk “{}”", system.risks[risk].name),
        other => other.describe(system),
    }
}
