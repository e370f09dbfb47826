//! What a failed candidate teaches. Every solution obeys every nogood, whatever its alphabet.

use crate::explicit::State;
use crate::model::{LabelId, Rule, System};
use crate::synth::clauses::Clause;
use crate::synth::problem::Frame;

/// A step of a run, and the interactions that it could have given way to.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub state: State,
    pub taken: LabelId,
    pub rivals: Vec<LabelId>,
}

/// Some step is blocked, or some culprit is not wholly in the order.
#[derive(Clone, Debug, Default)]
pub(super) struct Nogood {
    pub steps: Vec<Step>,
    pub culprits: Vec<Rule>,
}

impl Nogood {
    pub fn clause(&self, frame: &Frame, system: &System) -> Clause {
        let blocks = self.steps.iter().flat_map(|step| {
            step.rivals
                .iter()
                .map(|&rival| frame.pair_in(&step.state, step.taken, rival))
        });
        let mut with: Vec<_> = blocks.filter(|&pair| frame.is_usable(pair)).collect();
        with.sort_unstable();
        with.dedup();
        let without = self
            .culprits
            .iter()
            .flat_map(|rule| frame.alphabet.span(rule, system).exact());
        Clause {
            with,
            without: without.collect(),
        }
    }
}
