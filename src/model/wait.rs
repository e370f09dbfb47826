//! Waits: as a project writes them, and resolved.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::file::pairs;
use super::{Atom, ComponentId, Definition, Expr, LabelId, Rule, System, Term};

/// The component `by` holds the interaction `on` back while a condition holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Wait {
    /// A participant of the interaction.
    pub by: String,
    /// The interaction.
    pub on: String,
    /// An expression over what `by` can see.
    #[serde(rename = "while")]
    pub condition: String,
    #[serde(rename = "where", default, with = "pairs")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<Definition>,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub(crate) each: String,
}

impl Wait {
    /// A wait whose condition has no named parts.
    pub fn new(by: impl Into<String>, on: impl Into<String>, condition: impl Into<String>) -> Self {
        Self {
            by: by.into(),
            on: on.into(),
            condition: condition.into(),
            ..Self::default()
        }
    }

    /// The named parts of a long condition: each name, and what it stands for.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parts.iter().map(|part| (&*part.name, &*part.is))
    }

    /// With as many of its parts as a few lines can hold, the outermost first.
    pub(crate) fn with_parts(&self) -> String {
        let parts = self.parts.iter().rev().take(3);
        parts.fold(self.to_string(), |text, part| {
            format!("{text}, where {} is {}", part.name, part.is)
        })
    }
}

impl fmt::Display for Wait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.condition.trim() {
            "true" => write!(f, "{} always waits", self.on),
            condition => write!(f, "{} waits while {condition}", self.on),
        }
    }
}

/// A resolved wait.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hold {
    pub by: ComponentId,
    pub on: LabelId,
    pub condition: Expr<Atom>,
    /// Its own named parts, each after all that it uses.
    pub parts: Vec<Term>,
}

impl Hold {
    /// The `(from, to)` pairs that the wait relies on, without a component informing itself.
    pub fn needed_arrows(
        &self,
        system: &System,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> + use<> {
        let by = self.by;
        let read = system.read_by(&self.condition).into_iter();
        read.filter(move |&from| from != by)
            .map(move |from| (from, by))
    }
}

/// All that is added to a system to control it: stored, or synthesised.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Controller {
    pub rules: Vec<Rule>,
    pub waits: Vec<Hold>,
}

impl From<Vec<Rule>> for Controller {
    fn from(rules: Vec<Rule>) -> Self {
        Self {
            rules,
            waits: Vec::new(),
        }
    }
}

impl From<Vec<Hold>> for Controller {
    fn from(waits: Vec<Hold>) -> Self {
        Self {
            rules: Vec::new(),
            waits,
        }
    }
}

impl Controller {
    pub fn of_rules(rules: &[Rule]) -> Self {
        Self {
            rules: rules.to_vec(),
            waits: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.waits.is_empty()
    }

    /// The `(from, to)` pairs that it relies on. Its rules must be closed.
    pub fn needed_arrows(&self, system: &System) -> BTreeSet<(ComponentId, ComponentId)> {
        let pairs = self.rules.iter().map(|r| (r.low.label, r.high.label));
        let pairs: BTreeSet<_> = pairs.collect();
        let for_rules = pairs
            .into_iter()
            .flat_map(|(low, high)| system.needed_arrows(low, high));
        let for_waits = self.waits.iter().flat_map(|w| w.needed_arrows(system));
        for_rules.chain(for_waits).collect()
    }

    /// Those of the needed arrows that the architecture lacks.
    pub fn missing_arrows(&self, system: &System) -> BTreeSet<(ComponentId, ComponentId)> {
        let mut arrows = self.needed_arrows(system);
        arrows.retain(|&(from, to)| !system.architecture.informs(from, to));
        arrows
    }
}
