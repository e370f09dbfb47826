//! What a check found.

use std::sync::OnceLock;

use super::Fault;
use crate::control::Stop;
use crate::explicit::{Failure, NamedRun, Run, Snapshot};
use crate::model::System;
use crate::symbolic::Count;

/// The answer of [`check`](crate::check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The rules are a solution.
    Safe,
    /// A deadlock or a risk is reachable.
    Unsafe,
    /// The rules are cyclic, not deployable or forbidden, or a `keep_alive` interaction can die.
    Invalid,
    /// The check did not finish.
    Unknown(Stop),
}

/// A verdict with its evidence.
#[derive(Clone, Debug, Default)]
pub struct Verification {
    pub(crate) states: Option<Count>,
    pub(crate) counterexample: Option<Counterexample>,
    pub(crate) faults: Vec<Fault>,
    pub(super) problems: Vec<String>,
    pub(crate) stop: Option<Stop>,
}

impl Verification {
    /// The verdict. Rules that are both invalid and unsafe count as invalid.
    pub fn verdict(&self) -> Verdict {
        match &self.stop {
            _ if !self.faults.is_empty() => Verdict::Invalid,
            Some(stop) => Verdict::Unknown(stop.clone()),
            None if self.counterexample.is_some() => Verdict::Unsafe,
            None => Verdict::Safe,
        }
    }

    /// The number of reachable states, unless the rules are cyclic or the check stopped early.
    pub fn states(&self) -> Option<&Count> {
        self.states.as_ref()
    }

    /// A shortest run to a bad state, if there is one.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// Why the rules are invalid, one sentence for each reason.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }
}

/// A shortest run from the initial state to a bad state.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) run: Run,
    pub(crate) failure: Failure,
    system: System,
    interactions: Vec<String>,
    /// Each names every component, so a long run of a large system takes seconds to spell out.
    states: OnceLock<Vec<Snapshot>>,
    risk: Option<String>,
}

impl Counterexample {
    pub(crate) fn new(system: &System, run: Run, failure: Failure) -> Self {
        let risk = match failure {
            Failure::Risk(index) => Some(system.risks[index].name.clone()),
            _ => None,
        };
        Self {
            system: system.clone(),
            interactions: run
                .labels()
                .iter()
                .map(|&label| system.interactions[label].name.clone())
                .collect(),
            states: OnceLock::new(),
            run,
            failure,
            risk,
        }
    }

    /// The name of the risk that holds at the end, or `None` for a deadlock.
    pub fn risk(&self) -> Option<&str> {
        self.risk.as_deref()
    }

    /// The interactions that fire, in order.
    pub fn interactions(&self) -> &[String] {
        &self.interactions
    }

    /// The states passed through: one more than there are interactions.
    pub fn states(&self) -> &[Snapshot] {
        self.states
            .get_or_init(|| NamedRun::of(&self.system, &self.run).states)
    }
}
