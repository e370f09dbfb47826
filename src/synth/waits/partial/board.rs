//! The ideal's states and moves, listed. Every solution is a part of it.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::explicit::{State, Stepper, starts};
use crate::model::{ComponentId, LabelId, System};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

/// A list for each of many things, in one block of memory.
pub(super) struct Lists {
    ends: Vec<u32>,
    members: Vec<u32>,
}

impl Lists {
    fn new() -> Self {
        Self {
            ends: vec![0],
            members: Vec::new(),
        }
    }

    fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.members.extend(list);
        self.ends.push(self.members.len() as u32);
    }

    pub fn of(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let list = &self.members[self.ends[index] as usize..self.ends[index + 1] as usize];
        list.iter().map(|&member| member as usize)
    }

    /// For each of `count` members, the lists that it is in.
    fn inverted(&self, count: usize) -> Self {
        let mut owners = vec![Vec::new(); count];
        for index in 0..self.ends.len() - 1 {
            self.of(index).for_each(|m| owners[m].push(index as u32));
        }
        let mut inverted = Self::new();
        owners.into_iter().for_each(|list| inverted.push(list));
        inverted
    }
}

pub(super) struct Move {
    pub from: u32,
    pub label: LabelId,
    /// Even the ideal holds it back. Its outcomes are not listed.
    pub is_bad: bool,
}

pub(super) struct Veto {
    pub label: LabelId,
    pub by: ComponentId,
    /// One of the states with this view.
    pub state: u32,
}

pub(super) struct Board {
    /// In breadth-first order, from the starts.
    pub states: IndexSet<State, FxBuildHasher>,
    pub starts: usize,
    pub finals: FixedBitSet,
    pub moves: Vec<Move>,
    first_moves: Vec<u32>,
    /// For each move, the states that it may lead to.
    pub outcomes: Lists,
    /// For each state, the moves that may lead to it. The first lies on a shortest run, but for a start.
    pub entries: Lists,
    pub vetoes: Vec<Veto>,
    /// For each move, one veto for each participant; none if it is uncontrollable.
    pub vetoes_of: Lists,
}

impl Board {
    pub fn list(plant: Plant<'_>, ideal: &Supervisor, meter: &Meter<'_>) -> Metered<Self> {
        let system = plant.system;
        let stepper = Stepper::new(system, &system.given);
        let mut board = Self::of_starts(system, stepper.work_per_state(), meter)?;
        let mut known = FxHashMap::default();
        let mut from = 0;
        while let Some(state) = board.states.get_index(from as usize).cloned() {
            meter.charge(stepper.work_per_state())?;
            for label in stepper.enabled(&state) {
                let is_bad = plant.encoding.contains(&ideal.held[label], &state);
                let mut outcomes = Vec::new();
                for after in stepper.outcomes(&state, label).take_while(|_| !is_bad) {
                    meter.charge(stepper.work_per_move())?;
                    outcomes.push(board.states.insert_full(after).0 as u32);
                }
                board.outcomes.push(outcomes);
                let holders = plant.holders(label);
                meter.charge(holders.len() * stepper.work_per_move())?;
                board.vetoes_of.push(holders.iter().map(|&by| {
                    let key = (label, by, view(system, &state, by));
                    *known.entry(key).or_insert_with(|| {
                        let state = from;
                        board.vetoes.push(Veto { label, by, state });
                        board.vetoes.len() as u32 - 1
                    })
                }));
                board.moves.push(Move {
                    from,
                    label,
                    is_bad,
                });
            }
            board.first_moves.push(board.moves.len() as u32);
            from += 1;
        }
        board.entries = board.outcomes.inverted(board.states.len());
        board.finals.grow(board.states.len());
        for (index, state) in board.states.iter().enumerate() {
            board.finals.set(index, state.is_final(system));
        }
        Ok(board)
    }

    fn of_starts(system: &System, work_per_step: usize, meter: &Meter<'_>) -> Metered<Self> {
        let mut states = IndexSet::default();
        for start in starts(system) {
            meter.charge(work_per_step)?;
            states.extend(start);
        }
        Ok(Self {
            starts: states.len(),
            states,
            finals: FixedBitSet::new(),
            moves: Vec::new(),
            first_moves: vec![0],
            outcomes: Lists::new(),
            entries: Lists::new(),
            vetoes: Vec::new(),
            vetoes_of: Lists::new(),
        })
    }

    pub fn moves_from(&self, state: usize) -> Range<usize> {
        self.first_moves[state] as usize..self.first_moves[state + 1] as usize
    }

    /// Adds to `found` all states from which `usable` moves lead to one of `pending`, and those.
    pub fn gather_before(
        &self,
        mut pending: Vec<usize>,
        usable: &FixedBitSet,
        found: &mut FixedBitSet,
    ) {
        pending.retain(|&state| !found.put(state));
        while let Some(state) = pending.pop() {
            let entries = self.entries.of(state).filter(|&entry| usable[entry]);
            let before = entries.map(|entry| self.moves[entry].from as usize);
            pending.extend(before.filter(|&state| !found.put(state)));
        }
    }
}

fn view(system: &System, state: &State, by: ComponentId) -> Box<[i64]> {
    let seen = system.architecture.informers(by).flat_map(|component| {
        let values = system.components[component].variables.iter();
        let values = values.map(|&variable| state.value(variable));
        values.chain([state.location(component).raw().into()])
    });
    seen.collect()
}
