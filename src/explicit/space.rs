//! The whole reachable graph of a small system.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{State, Stepper};
use crate::model::LabelId;

pub(crate) struct StateSpace {
    /// In breadth-first order; the first is the start.
    pub states: IndexSet<State, FxBuildHasher>,
    /// For each state, its enabled moves and the indices of their outcomes.
    pub moves: Vec<Vec<(LabelId, usize)>>,
}

impl StateSpace {
    /// `None` if there are more than `most_moves` moves, which bounds time and memory alike.
    pub fn explore(stepper: &Stepper<'_>, start: State, most_moves: usize) -> Option<Self> {
        let mut space = Self {
            states: IndexSet::from_iter([start]),
            moves: Vec::new(),
        };
        let mut left = most_moves;
        while let Some(state) = space.states.get_index(space.moves.len()).cloned() {
            let mut moves = Vec::new();
            for label in stepper.enabled(&state) {
                for after in stepper.outcomes(&state, label) {
                    left = left.checked_sub(1)?;
                    moves.push((label, space.states.insert_full(after).0));
                }
            }
            moves.sort_unstable();
            moves.dedup();
            space.moves.push(moves);
        }
        Some(space)
    }

    /// Can `label` fire again from every state?
    pub fn is_alive(&self, label: LabelId) -> bool {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        let mut pending = Vec::new();
        for (state, moves) in self.moves.iter().enumerate() {
            for &(fired, after) in moves {
                predecessors[after].push(state);
                pending.extend((fired == label).then_some(state));
            }
        }
        let mut can_fire = vec![false; self.states.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut can_fire[state], true) {
                pending.extend(&predecessors[state]);
            }
        }
        can_fire.into_iter().all(|can| can)
    }
}
