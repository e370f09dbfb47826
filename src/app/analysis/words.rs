//! Phrases that the verdict and the views of a run share.

use crate::explicit::Failure;
use crate::model::System;

/// As a noun phrase: "the run ends in …".
pub(crate) fn failure_name(system: &System, failure: Failure) -> String {
    match failure {
        Failure::Risk(risk) => format!("the risk “{}”", system.risks[risk].name),
        other => other.describe(system),
    }
}
