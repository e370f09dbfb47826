//! The whole reachable graph of a small system.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Run, State, Stepper};
use crate::model::LabelId;

pub(crate) struct StateSpace {
    /// In breadth-first order; the first is the start.
    pub states: IndexSet<State, FxBuildHasher>,
    /// For each state, its enabled moves and the indices of their outcomes.
    pub moves: Vec<Vec<(LabelId, usize)>>,
    parents: Vec<Option<(usize, LabelId)>>,
}

impl StateSpace {
    /// `None` if there are more than `most_moves` moves, which bounds time and memory alike.
    pub fn explore(stepper: &Stepper<'_>, start: State, most_moves: usize) -> Option<Self> {
        let mut left = most_moves;
        let spend = |_, _| left.checked_sub(1).map(|rest| left = rest).ok_or(());
        Self::list(stepper, start, spend).ok()
    }

    /// Lists every state, calling `charge` with the work that each move took and the number of
    /// states that are waiting; it may say stop.
    pub fn list<E>(
        stepper: &Stepper<'_>,
        start: State,
        mut charge: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut space = Self {
            states: IndexSet::from_iter([start]),
            moves: Vec::new(),
            parents: vec![None],
        };
        while let Some(state) = space.states.get_index(space.moves.len()).cloned() {
            let (mut moves, mut work) = (Vec::new(), stepper.work_per_state());
            for label in stepper.enabled(&state) {
                for after in stepper.outcomes(&state, label) {
                    let waiting = space.states.len() - space.moves.len();
                    charge(std::mem::take(&mut work) + stepper.work_per_move(), waiting)?;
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
        let fires = |&state: &usize| self.moves[state].iter().any(|&(fired, _)| fired == label);
        let mut pending: Vec<usize> = (0..self.states.len()).filter(fires).collect();
        let mut can_fire = vec![false; self.states.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut can_fire[state], true) {
                pending.extend(&predecessors[state]);
            }
        }
        can_fire.into_iter().position(|can| !can)
    }
}
