//! What holds a ready move back: a rule or a wait.

use std::fmt;

use crate::app::document::Document;
use crate::app::workspace::Pointed;
use crate::diagram::Overlay;
use crate::explicit::State;
use crate::model::{Hold, Priority, System, Wait};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Restraint {
    Rule(Priority),
    /// With its place among the stored waits.
    Wait(usize, Wait),
    /// One of several reasons of a stored wait, as a wait of its own.
    Reason(usize, usize, Wait),
}

impl Restraint {
    /// The stored wait at `index`, by the first of its reasons that holds in `state`.
    pub fn holding(system: &System, index: usize, wait: &Hold, state: &State) -> Self {
        let reasons = wait.reasons();
        match reasons.iter().position(|reason| state.satisfies(reason)) {
            Some(k) if reasons.len() > 1 => {
                Self::Reason(index, k, wait.spell_reason(system, reasons[k]))
            }
            _ => Self::Wait(index, system.spell_wait(wait)),
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Rule(_) => "rule",
            Self::Wait(..) => "wait",
            Self::Reason(..) => "reason",
        }
    }

    pub fn pointed(&self) -> Pointed {
        match self {
            Self::Rule(rule) => Pointed::Rule(rule.clone()),
            Self::Wait(index, _) => Pointed::Wait(*index),
            Self::Reason(index, k, _) => Pointed::Reason(*index, *k),
        }
    }

    /// Lights it with all that it concerns and relies on.
    pub fn light(&self, document: &Document, overlay: &mut Overlay) {
        let diagram = document.diagram();
        match self {
            Self::Rule(rule) => overlay.light_rule(diagram, rule),
            Self::Wait(index, _) => overlay.light_wait(diagram, *index),
            Self::Reason(index, k, _) => {
                overlay.light_reason(diagram, document.project(), *index, *k)
            }
        }
    }

    /// What it does, as a sentence without its full stop.
    pub fn in_words(&self) -> String {
        match self {
            Self::Rule(rule) => format!("{} gives way to {}", rule.low, rule.high),
            Self::Wait(_, wait) | Self::Reason(_, _, wait) => wait.to_string(),
        }
    }
}

/// As it follows "blocked by".
impl fmt::Display for Restraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => rule.fmt(f),
            Self::Wait(_, wait) | Self::Reason(_, _, wait) => write!(f, "“{wait}”"),
        }
    }
}
