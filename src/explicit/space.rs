//! All that a small system can do: its [`Graph`], with every enabled move followed.

use super::graph::flood;
use super::{Graph, State, Stepper};
use crate::model::LabelId;

pub(crate) struct StateSpace {
    graph: Box<Graph>,
    /// For each state, its enabled moves and the indices of their outcomes, in order and each once.
    /// A state with a value out of range has none.
    pub moves: Vec<Vec<(LabelId, usize)>>,
    out_of_range: Vec<usize>,
}

impl std::ops::Deref for StateSpace {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        &self.graph
    }
}

impl StateSpace {
    /// From every start. `None` if there are more than `most_moves` moves, which bounds time and
    /// memory alike.
    pub fn explore_all(stepper: &Stepper<'_>, most_moves: usize) -> Option<Self> {
        let mut left = most_moves;
        let spend = |_, _, _| left.checked_sub(1).map(|rest| left = rest).ok_or(());
        Self::list(stepper, super::starts(stepper.system()), spend).ok()
    }

    /// See [`Graph::list`] for `starts` and `charge`.
    pub fn list<E>(
        stepper: &Stepper<'_>,
        starts: impl IntoIterator<Item = Option<State>>,
        charge: impl FnMut(usize, usize, usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let fits = |state: &State| state.out_of_range(stepper.system()).is_none();
        let enabled = |state: &State| {
            let labels = fits(state).then(|| stepper.enabled(state));
            labels.into_iter().flatten().map(|label| (label, true))
        };
        let graph = Graph::list(stepper, starts, enabled, charge)?;
        let arcs = |state| {
            let mut arcs = Vec::new();
            for step in graph.moves_from(state) {
                arcs.extend(graph.outcomes(step).map(|to| (graph.label(step), to)));
            }
            arcs.sort_unstable();
            arcs.dedup();
            arcs
        };
        let states = 0..graph.states.len();
        Ok(Self {
            moves: states.clone().map(arcs).collect(),
            out_of_range: states.filter(|&s| !fits(&graph.states[s])).collect(),
            graph: Box::new(graph),
        })
    }

    /// The number of states, without those that have a value out of range.
    pub fn count(&self) -> usize {
        self.states.len() - self.out_of_range.len()
    }

    /// For each state, the states that have a move to it.
    pub fn predecessors(&self) -> Vec<Vec<usize>> {
        let sources = |state| self.entries(state).map(|step| self.source(step)).collect();
        (0..self.states.len()).map(sources).collect()
    }

    /// The first state from which `label` cannot fire again; `None` if it is alive.
    pub fn first_without(&self, label: LabelId, predecessors: &[Vec<usize>]) -> Option<usize> {
        let fires = |state: usize| self.moves[state].iter().any(|&(fired, _)| fired == label);
        self.first_cut_off(fires, predecessors)
    }

    /// The first state from which no `goal` can be reached, those out of range aside.
    pub fn first_cut_off(
        &self,
        goal: impl Fn(usize) -> bool,
        predecessors: &[Vec<usize>],
    ) -> Option<usize> {
        let goal = (0..self.states.len()).filter(|&state| goal(state));
        let mut arrives = self.no_states();
        flood(goal, &mut arrives, |state| {
            predecessors[state].iter().copied()
        });
        arrives.extend(self.out_of_range.iter().copied());
        arrives.zeroes().next()
    }
}
