//! A run: states, and the interactions between them.

use super::{State, Stepper};
use crate::model::LabelId;

/// There is always one more state than there are interactions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    states: Vec<State>,
    labels: Vec<LabelId>,
}

impl Run {
    pub fn starting_at(state: State) -> Self {
        Self {
            states: vec![state],
            labels: Vec::new(),
        }
    }

    /// The run that ends in node `end` of a search tree, given each node's parent and state.
    pub fn retraced(
        end: usize,
        parent: impl Fn(usize) -> Option<(usize, LabelId)>,
        state: impl Fn(usize) -> State,
    ) -> Self {
        let (mut run, mut node) = (Self::starting_at(state(end)), end);
        while let Some((before, label)) = parent(node) {
            run.push(label, state(before));
            node = before;
        }
        run.states.reverse();
        run.labels.reverse();
        run
    }

    pub fn push(&mut self, label: LabelId, after: State) {
        self.labels.push(label);
        self.states.push(after);
    }

    /// Continues with `rest`, which starts where this run ends.
    pub fn append(&mut self, rest: Self) {
        debug_assert_eq!(self.last(), &rest.states[0]);
        self.labels.extend(rest.labels);
        self.states.extend(rest.states.into_iter().skip(1));
    }

    /// Keeps the first `steps` steps.
    pub fn truncate(&mut self, steps: usize) {
        self.labels.truncate(steps);
        self.states.truncate(steps + 1);
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    pub fn labels(&self) -> &[LabelId] {
        &self.labels
    }

    pub fn last(&self) -> &State {
        &self.states[self.labels.len()]
    }

    /// Each step as the state before, the interaction and the state after.
    pub fn steps(&self) -> impl Iterator<Item = (&State, LabelId, &State)> {
        self.states
            .windows(2)
            .zip(&self.labels)
            .map(|(pair, &label)| (&pair[0], label, &pair[1]))
    }

    /// The index of the first step that the stepper's model or priorities do not allow.
    pub fn first_stopped_step(&self, stepper: &Stepper<'_>) -> Option<usize> {
        self.steps().position(|(before, label, after)| {
            before.out_of_range(stepper.system()).is_some()
                || !stepper.is_enabled(before, label)
                || stepper.transitions_taken(before, label, after).is_none()
        })
    }
}
