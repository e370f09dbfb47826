//! The whole reachable graph of a small system.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Run, State, Stepper};
use crate::model::LabelId;

pub(crate) struct StateSpace {
    /// In breadth-first order, from the starts. One with a value out of range has no moves.
    pub states: IndexSet<State, FxBuildHasher>,
    /// For each state, its enabled moves and the indices of their outcomes.
    pub moves: Vec<Vec<(LabelId, usize)>>,
    parents: Vec<Option<(usize, LabelId)>>,
    /// The indices of the states with a value out of range, in ascending order.
    out_of_range: Vec<usize>,
}

impl StateSpace {
    /// From one state. `None` if there are more than `most_moves` moves, which bounds time and
    /// memory alike.
    #[cfg(test)]
    pub fn explore(stepper: &Stepper<'_>, start: State, most_moves: usize) -> Option<Self> {
        Self::bounded(stepper, [Some(start)], most_moves)
    }

    /// The same from every start of the system.
    pub fn explore_all(stepper: &Stepper<'_>, most_moves: usize) -> Option<Self> {
        Self::bounded(stepper, super::starts(stepper.system()), most_moves)
    }

    fn bounded(
        stepper: &Stepper<'_>,
        starts: impl IntoIterator<Item = Option<State>>,
        mut left: usize,
    ) -> Option<Self> {
        let spend = |_, _, _| left.checked_sub(1).map(|rest| left = rest).ok_or(());
        Self::list(stepper, starts, spend).ok()
    }

    /// Lists every state, calling `charge` with the work that each move took, and the numbers of
    /// states that are done and that wait; it may say stop. A `None` among the starts is a step of
    /// their search.
    pub fn list<E>(
        stepper: &Stepper<'_>,
        starts: impl IntoIterator<Item = Option<State>>,
        mut charge: impl FnMut(usize, usize, usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut space = Self {
            states: IndexSet::default(),
            moves: Vec::new(),
            parents: Vec::new(),
            out_of_range: Vec::new(),
        };
        for (step, start) in starts.into_iter().enumerate() {
            if step > 0 {
                charge(stepper.work_per_state() + stepper.work_per_move(), 0, step)?;
            }
            space.states.extend(start);
        }
        space.parents.resize(space.states.len(), None);
        while let Some(state) = space.states.get_index(space.moves.len()).cloned() {
            if state.out_of_range(stepper.system()).is_some() {
                space.out_of_range.push(space.moves.len());
                space.moves.push(Vec::new());
                continue;
            }
            let mut moves = Vec::new();
            let mut work = stepper.work_per_state();
            for label in stepper.enabled(&state) {
                for after in stepper.outcomes(&state, label) {
                    let waiting = space.states.len() - space.moves.len();
                    charge(
                        std::mem::take(&mut work) + stepper.work_per_move(),
                        space.moves.len(),
                        waiting,
                    )?;
                    let (index, fresh) = space.states.insert_full(after);
                    space
                        .parents
                        .extend(fresh.then_some(Some((space.moves.len(), label))));
                    moves.push((label, index));
                }
            }
            moves.sort_unstable();
            moves.dedup();
            space.moves.push(moves);
        }
        Ok(space)
    }

    /// The number of states, without those that have a value out of range.
    pub fn count(&self) -> usize {
        self.states.len() - self.out_of_range.len()
    }

    /// A shortest run to the state with this index.
    pub fn run_to(&self, end: usize) -> Run {
        Run::retraced(
            end,
            |index| self.parents[index],
            |index| self.states[index].clone(),
        )
    }

    /// For each state, the states that have a move to it.
    pub fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (state, moves) in self.moves.iter().enumerate() {
            moves
                .iter()
                .for_each(|&(_, after)| predecessors[after].push(state));
        }
        predecessors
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
        let mut pending: Vec<usize> = (0..self.states.len()).filter(|&s| goal(s)).collect();
        let mut arrives = vec![false; self.states.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut arrives[state], true) {
                pending.extend(&predecessors[state]);
            }
        }
        self.out_of_range
            .iter()
            .for_each(|&state| arrives[state] = true);
        arrives.into_iter().position(|arrives| !arrives)
    }
}
