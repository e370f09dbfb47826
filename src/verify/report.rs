//! What a check found.

use std::fmt;
use std::sync::OnceLock;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Fault;
use crate::control::Stop;
use crate::explicit::{Failure, NamedRun, Run, Snapshot};
use crate::model::System;
use crate::symbolic::Count;
use crate::words::counted;

/// The answer of [`check`](crate::check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The rules and waits are a solution.
    Safe,
    /// A failure can be reached.
    Unsafe,
    /// The rules are cyclic or forbidden, a rule or a wait is not deployable, or a `keep_alive`
    /// interaction can die.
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
            Some(stop @ Stop::Internal(_)) => Verdict::Unknown(stop.clone()),
            _ if self.counterexample.is_some() => Verdict::Unsafe,
            Some(stop) => Verdict::Unknown(stop.clone()),
            None => Verdict::Safe,
        }
    }

    /// The number of reachable states, unless the rules are cyclic or the check stopped early.
    pub fn states(&self) -> Option<&Count> {
        self.states.as_ref()
    }

    /// A run to a failure, if there is one. It is a shortest one unless the check was stopped.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// Why the rules are invalid, one sentence for each reason.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }
}

/// A run from a start to a failure. It displays as a clause: "a deadlock can be reached in 3 steps".
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) run: Run,
    pub(crate) failure: Failure,
    system: System,
    interactions: Vec<String>,
    /// Each names every component, so a long run of a large system takes seconds to spell out.
    states: OnceLock<Vec<Snapshot>>,
    risk: Option<String>,
    is_shortest: bool,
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
            is_shortest: true,
        }
    }

    pub(super) fn perhaps_longer(self) -> Self {
        Self {
            is_shortest: self.interactions.is_empty(),
            ..self
        }
    }

    /// Whether it is known that no failure can be reached in fewer steps.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// How it ends: `deadlock`, `risk`, `requirement`, `range` or `blocking`.
    pub fn failure(&self) -> &'static str {
        self.failure.word()
    }

    /// The name of the risk that holds at the end, or `None` for any other failure.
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

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = self.failure.describe(&self.system);
        match self.interactions.len() {
            0 => write!(f, "the system starts in {what}"),
            steps => write!(f, "{what} can be reached in {}", counted(steps, "step")),
        }
    }
}

impl Serialize for Counterexample {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// A long run is spelt out one state at a time, and never held whole.
        struct States<'a>(&'a Counterexample);
        impl Serialize for States<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Counterexample { system, run, .. } = self.0;
                serializer.collect_seq(run.states().iter().map(|state| Snapshot::of(system, state)))
            }
        }
        let mut fields = serializer.serialize_struct("Counterexample", 5)?;
        fields.serialize_field("failure", self.failure())?;
        fields.serialize_field("risk", &self.risk)?;
        fields.serialize_field("shortest", &self.is_shortest)?;
        fields.serialize_field("interactions", &self.interactions)?;
        fields.serialize_field("states", &States(self))?;
        fields.end()
    }
}
