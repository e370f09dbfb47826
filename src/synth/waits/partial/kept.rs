//! The supremal controllable and nonblocking part of a listed graph, under some decisions on vetoes.
//!
//! It is the fixpoint of `symbolic/ideal.rs`, state by state: take out the states that are stuck or
//! have a move that is neither kept nor can be held back, then those that are not coreachable, and
//! again until none goes.

use fixedbitset::FixedBitSet;

use super::game::Decision;
use super::vetoes::VetoGraph;
use crate::explicit::{Graph, Subgraph};
use crate::model::{LabelId, System};
use crate::synth::effort::WORK_PER_LISTED_PASS;
use crate::work::{Meter, Metered};

#[derive(Clone)]
pub(super) struct Kept {
    pub decisions: Vec<Option<Decision>>,
    pub part: Subgraph,
}

impl Kept {
    /// The whole ideal, with nothing decided.
    pub fn all(ideal: &VetoGraph) -> Self {
        Self {
            decisions: vec![None; ideal.vetoes.len()],
            part: ideal.graph.reachable(|_| true),
        }
    }

    pub fn states(&self) -> impl Iterator<Item = usize> + Clone {
        self.part.states.iter().copied()
    }

    /// Pays for one look at each move that is left.
    pub fn charge_pass(&self, graph: &Graph, meter: &Meter<'_>) -> Metered<()> {
        let moves = graph.all_moves().len();
        let looks = self.part.states.len() * (1 + moves / graph.states.len());
        meter.charge(10 + moves / 256 + WORK_PER_LISTED_PASS * looks / 4)
    }

    /// Brings the rest in line with the decisions; `None` if that loses a start.
    pub fn settled(
        mut self,
        ideal: &VetoGraph,
        system: &System,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let graph = &ideal.graph;
        self.charge_pass(graph, meter)?;
        let waits = |veto: usize| self.decisions[veto] == Some(Decision::Wait);
        let goes = |step| self.part.moves[step] && !ideal.vetoes_of.of(step).any(waits);
        self.part = graph.reachable(goes);
        self.charge_pass(graph, meter)?;
        let mut gone = graph.no_states();
        let mut lost: Vec<usize> = self.states().filter(|&s| self.is_lost(ideal, s)).collect();
        loop {
            if !self.give_up(lost, &mut gone, ideal, meter)? {
                return Ok(None);
            }
            lost = self.blocking(ideal, system, meter)?;
            lost.retain(|&state| !gone[state]);
            if lost.is_empty() {
                break;
            }
        }
        if !gone.is_clear() {
            self.part = graph.reachable(|step| self.part.moves[step]);
            self.charge_pass(graph, meter)?;
        }
        Ok(Some(self))
    }

    /// Is the state stuck, or has it a move that is not kept and cannot be held back?
    fn is_lost(&self, ideal: &VetoGraph, state: usize) -> bool {
        let mut can_go_on = ideal.marked[state];
        for step in ideal.graph.moves_from(state) {
            let mut decisions = ideal.vetoes_of.of(step).map(|veto| self.decisions[veto]);
            if self.part.moves[step] {
                can_go_on = true;
            } else if decisions.all(|decision| decision == Some(Decision::Go)) {
                return true;
            }
        }
        !can_go_on
    }

    /// Takes out these states and all that are lost with them; `false` if a start is.
    fn give_up(
        &mut self,
        mut lost: Vec<usize>,
        gone: &mut FixedBitSet,
        ideal: &VetoGraph,
        meter: &Meter<'_>,
    ) -> Metered<bool> {
        let graph = &ideal.graph;
        while let Some(state) = lost.pop() {
            if graph.starts().contains(&state) {
                return Ok(false);
            }
            if gone.put(state) {
                continue;
            }
            meter.charge(2 * WORK_PER_LISTED_PASS)?;
            self.part.moves.remove_range(graph.moves_from(state));
            for entry in graph.entries(state) {
                if self.part.moves[entry] {
                    self.part.moves.remove(entry);
                    let from = graph.source(entry);
                    lost.extend(self.is_lost(ideal, from).then_some(from));
                }
            }
        }
        Ok(true)
    }

    /// The states that cannot get to a marked state, or else to some `keep_alive` interaction.
    fn blocking(
        &self,
        ideal: &VetoGraph,
        system: &System,
        meter: &Meter<'_>,
    ) -> Metered<Vec<usize>> {
        let (graph, moves) = (&ideal.graph, &self.part.moves);
        let marked = || Vec::from_iter(self.states().filter(|&s| ideal.marked[s]));
        let firing = |label: LabelId| {
            let steps = moves.ones().filter(|&step| graph.label(step) == label);
            Vec::from_iter(steps.map(|step| graph.source(step)))
        };
        let alive = system.labels();
        let alive = alive.filter(|&label| system.interactions[label].keep_alive);
        let goals = system.has_finals().then(marked).into_iter();
        let mut blocking = Vec::new();
        for goal in goals.chain(alive.map(firing)) {
            self.charge_pass(graph, meter)?;
            let mut arrives = graph.no_states();
            graph.coreachable(goal, moves, &mut arrives);
            blocking.extend(self.states().filter(|&state| !arrives[state]));
        }
        Ok(blocking)
    }
}
