//! What holds a ready move back: a rule or a wait.

use std::fmt;

use crate::app::workspace::Pointed;
use crate::diagram::{Diagram, Overlay};
use crate::model::{Priority, Wait};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Restraint {
    Rule(Priority),
    /// With its place among the stored waits.
    Wait(usize, Wait),
}

impl Restraint {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Rule(_) => "rule",
            Self::Wait(..) => "wait",
        }
    }

    pub fn pointed(&self) -> Pointed {
        match self {
            Self::Rule(rule) => Pointed::Rule(rule.clone()),
            Self::Wait(index, _) => Pointed::Wait(*index),
        }
    }

    /// Lights it with all that it concerns and relies on.
    pub fn light(&self, diagram: &Diagram, overlay: &mut Overlay) {
        match self {
            Self::Rule(rule) => overlay.light_rule(diagram, rule),
            Self::Wait(index, _) => overlay.light_wait(diagram, *index),
        }
    }

    /// What it does, as a sentence without its full stop.
    pub fn in_words(&self) -> String {
        match self {
            Self::Rule(rule) => format!("{} gives way to {}", rule.low, rule.high),
            Self::Wait(_, wait) => wait.to_string(),
        }
    }
}

/// As it follows "blocked by".
impl fmt::Display for Restraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => rule.fmt(f),
            Self::Wait(_, wait) => write!(f, "“{wait}”"),
        }
    }
}
