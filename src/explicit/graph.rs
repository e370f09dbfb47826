//! A state graph, listed breadth first into compressed rows, and the searches on it.
//!
//! States and moves are known by their numbers. A *move* is an interaction in a state, with all
//! its outcomes. A search that tries thousands of controllers lists the graph once, and holds what
//! each of them leaves as a [`Subgraph`].

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Run, State, Stepper};
use crate::model::LabelId;

/// Many lists of numbers in one block of memory.
pub(crate) struct Rows {
    ends: Vec<u32>,
    members: Vec<u32>,
}

impl Rows {
    pub fn new() -> Self {
        Self {
            ends: vec![0],
            members: Vec::new(),
        }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = usize>) {
        self.members.extend(row.into_iter().map(|n| n as u32));
        self.ends.push(self.members.len() as u32);
    }

    pub fn of(&self, row: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let members = &self.members[self.ends[row] as usize..self.ends[row + 1] as usize];
        members.iter().map(|&member| member as usize)
    }

    /// For each number below `count`, the rows that it is in.
    fn transposed(&self, count: usize) -> Self {
        let mut owners = vec![Vec::new(); count];
        for row in 0..self.ends.len() - 1 {
            self.of(row).for_each(|member| owners[member].push(row));
        }
        let mut transposed = Self::new();
        owners.into_iter().for_each(|row| transposed.push(row));
        transposed
    }
}

pub(crate) struct Graph {
    /// In breadth-first order, from the starts.
    pub states: IndexSet<State, FxBuildHasher>,
    starts: usize,
    /// Each move's state and interaction, state by state.
    moves: Vec<(u32, LabelId)>,
    first_moves: Vec<u32>,
    outcomes: Rows,
    entries: Rows,
}

/// What the starts lead to by some of the moves.
#[derive(Clone)]
pub(crate) struct Subgraph {
    /// In breadth-first order.
    pub states: Vec<usize>,
    pub moves: FixedBitSet,
}

impl Graph {
    /// `moves` gives a state's interactions, and for each whether to follow it to its outcomes.
    /// `charge` is told the work that each outcome took, and the numbers of states that are done
    /// and that wait; it may say stop. A `None` among the starts is a step of their search.
    pub fn list<E, M: IntoIterator<Item = (LabelId, bool)>>(
        stepper: &Stepper<'_>,
        starts: impl IntoIterator<Item = Option<State>>,
        mut moves: impl FnMut(&State) -> M,
        mut charge: impl FnMut(usize, usize, usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut states = IndexSet::default();
        for (step, start) in starts.into_iter().enumerate() {
            if step > 0 {
                charge(stepper.work_per_state() + stepper.work_per_move(), 0, step)?;
            }
            states.extend(start);
        }
        let starts = states.len();
        let (mut listed, mut first_moves, mut outcomes) = (Vec::new(), vec![0], Rows::new());
        let (mut done, mut work, mut row) = (0, 0, Vec::new());
        while let Some(state) = states.get_index(done).cloned() {
            work += stepper.work_per_state();
            for (label, is_followed) in moves(&state) {
                let followed = is_followed.then(|| stepper.outcomes(&state, label));
                for after in followed.into_iter().flatten() {
                    let work = std::mem::take(&mut work) + stepper.work_per_move();
                    charge(work, done, states.len() - done)?;
                    row.push(states.insert_full(after).0);
                }
                outcomes.push(row.drain(..));
                listed.push((done as u32, label));
            }
            first_moves.push(listed.len() as u32);
            done += 1;
        }
        Ok(Self {
            entries: outcomes.transposed(states.len()),
            states,
            starts,
            moves: listed,
            first_moves,
            outcomes,
        })
    }

    pub fn starts(&self) -> Range<usize> {
        0..self.starts
    }

    pub fn all_moves(&self) -> Range<usize> {
        0..self.moves.len()
    }

    pub fn moves_from(&self, state: usize) -> Range<usize> {
        self.first_moves[state] as usize..self.first_moves[state + 1] as usize
    }

    pub fn source(&self, step: usize) -> usize {
        self.moves[step].0 as usize
    }

    pub fn label(&self, step: usize) -> LabelId {
        self.moves[step].1
    }

    pub fn is_followed(&self, step: usize) -> bool {
        self.outcomes.of(step).len() > 0
    }

    pub fn outcomes(&self, step: usize) -> impl Iterator<Item = usize> {
        self.outcomes.of(step)
    }

    /// The moves that may lead to a state. The first lies on a shortest run, but for a start.
    pub fn entries(&self, state: usize) -> impl Iterator<Item = usize> {
        self.entries.of(state)
    }

    /// A shortest run to a state.
    pub fn run_to(&self, end: usize) -> Run {
        let entry = |state| self.entries(state).next().filter(|_| state >= self.starts);
        let parent = |state| entry(state).map(|step| (self.source(step), self.label(step)));
        Run::retraced(end, parent, |state| self.states[state].clone())
    }

    pub fn no_states(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.states.len())
    }

    pub fn no_moves(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.moves.len())
    }

    /// What the starts lead to by the followed moves that are `usable`.
    pub fn reachable(&self, usable: impl Fn(usize) -> bool) -> Subgraph {
        let (mut seen, mut moves) = (self.no_states(), self.no_moves());
        seen.insert_range(self.starts());
        let (mut states, mut done) = (Vec::from_iter(self.starts()), 0);
        while let Some(&state) = states.get(done) {
            for step in self.moves_from(state).filter(|&step| usable(step)) {
                moves.set(step, self.is_followed(step));
                states.extend(self.outcomes(step).filter(|&after| !seen.put(after)));
            }
            done += 1;
        }
        Subgraph { states, moves }
    }

    /// The states not `seen` before from which `moves` lead to one of `goal`, and those of `goal`.
    pub fn coreachable(
        &self,
        goal: impl IntoIterator<Item = usize>,
        moves: &FixedBitSet,
        seen: &mut FixedBitSet,
    ) -> Vec<usize> {
        flood(goal, seen, |state| {
            let entries = self.entries(state).filter(|&step| moves[step]);
            entries.map(|step| self.source(step))
        })
    }

    /// The bottom strongly connected components: states that all lead to each other and nowhere
    /// else. Every run can end up in one, so an interaction is alive exactly if it fires in each.
    ///
    /// As in the two passes of Kosaraju and Sharir, backward searches from one state after another
    /// give each a root, and a root lies in one unless it leads to a later root.
    pub fn bottom_components(&self, part: &Subgraph) -> Vec<Vec<usize>> {
        let roots_among = |mut states: Vec<usize>| {
            let mut seen = self.no_states();
            states.retain(|&state| !self.coreachable([state], &part.moves, &mut seen).is_empty());
            states
        };
        let mut roots = roots_among(part.states.clone());
        if roots.len() == 1 && self.starts == 1 {
            return vec![part.states.clone()];
        }
        roots.reverse();
        let onward = |state| {
            let moves = self.moves_from(state).filter(|&step| part.moves[step]);
            moves.flat_map(|step| self.outcomes(step))
        };
        let (roots, mut seen) = (roots_among(roots).into_iter(), self.no_states());
        roots.map(|root| flood([root], &mut seen, onward)).collect()
    }

    /// The interactions that `moves` fire in these states, as a set of `labels` bits.
    pub fn fired_in(&self, states: &[usize], moves: &FixedBitSet, labels: usize) -> FixedBitSet {
        let mut fired = FixedBitSet::with_capacity(labels);
        let steps = states.iter().flat_map(|&state| self.moves_from(state));
        let steps = steps.filter(|&step| moves[step]);
        fired.extend(steps.map(|step| self.label(step).index()));
        fired
    }
}

/// A shortest way of at least one step from `home` back to it, as each step's source, label and target.
pub(super) fn shortest_cycle<N: Copy + Eq + Hash, I: IntoIterator<Item = (LabelId, N)>>(
    home: N,
    next: impl Fn(N) -> I,
) -> Option<Vec<(N, LabelId, N)>> {
    let (mut entries, mut pending) = (FxHashMap::default(), VecDeque::from([home]));
    while !entries.contains_key(&home) {
        let from = pending.pop_front()?;
        for (label, to) in next(from) {
            if let Entry::Vacant(entry) = entries.entry(to) {
                entry.insert((from, label, to));
                pending.push_back(to);
            }
        }
    }
    let earlier = |&(from, ..): &(N, LabelId, N)| (from != home).then(|| entries[&from]);
    let mut cycle = Vec::from_iter(std::iter::successors(Some(entries[&home]), earlier));
    cycle.reverse();
    Some(cycle)
}

/// The states not `seen` before that `next` leads to from `seeds`, these included, nearest first.
pub(super) fn flood<I: IntoIterator<Item = usize>>(
    seeds: impl IntoIterator<Item = usize>,
    seen: &mut FixedBitSet,
    next: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut found = Vec::from_iter(seeds.into_iter().filter(|&seed| !seen.put(seed)));
    let mut done = 0;
    while let Some(&state) = found.get(done) {
        found.extend(next(state).into_iter().filter(|&other| !seen.put(other)));
        done += 1;
    }
    found
}
