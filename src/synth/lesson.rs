//! What a failed candidate teaches. Every solution obeys every lesson, whatever its alphabet.

use super::frame::Frame;
use super::proposer::Clause;
use crate::explicit::State;
use crate::model::{LabelId, Rule, System};

/// A step of a run, and the interactions that it could have given way to.
#[derive(Clone, Debug)]
pub(super) struct Turn {
    pub state: State,
    pub taken: LabelId,
    pub rivals: Vec<LabelId>,
}

/// Some turn is blocked, or some culprit is not wholly in the order.
#[derive(Clone, Debug, Default)]
pub(super) struct Lesson {
    pub turns: Vec<Turn>,
    pub culprits: Vec<Rule>,
}

impl Lesson {
    pub fn clause(&self, frame: &Frame, system: &System) -> Clause {
        let blocks = self.turns.iter().flat_map(|turn| {
            turn.rivals
                .iter()
                .map(|&rival| frame.pair_in(&turn.state, turn.taken, rival))
        });
        let mut with: Vec<_> = blocks.filter(|&pair| frame.is_usable(pair)).collect();
        with.sort_unstable();
        with.dedup();
        let without = self
            .culprits
            .iter()
            .flat_map(|rule| frame.alphabet.pairs_in(rule, system));
        Clause {
            with,
            without: without.collect(),
        }
    }
}
