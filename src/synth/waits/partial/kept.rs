//! The most of a board that can be kept under some decisions: the ideal's fixpoint, state by state.

use fixedbitset::FixedBitSet;

use super::board::Board;
use super::game::Decision;
use crate::model::{LabelId, System};
use crate::synth::effort::WORK_PER_LISTED_PASS;
use crate::work::{Meter, Metered};

#[derive(Clone)]
pub(super) struct Kept {
    pub decisions: Vec<Option<Decision>>,
    /// In breadth-first order.
    pub states: Vec<u32>,
    pub moves: FixedBitSet,
}

impl Kept {
    /// The whole board, with nothing ruled on.
    pub fn all(board: &Board) -> Self {
        let mut moves = FixedBitSet::with_capacity(board.moves.len());
        moves.extend((0..board.moves.len()).filter(|&index| !board.moves[index].is_bad));
        Self {
            decisions: vec![None; board.vetoes.len()],
            states: (0..board.states.len() as u32).collect(),
            moves,
        }
    }

    pub fn states(&self) -> impl Iterator<Item = usize> + Clone {
        self.states.iter().map(|&state| state as usize)
    }

    /// Pays for one look at each move that is left.
    pub fn charge_pass(&self, board: &Board, meter: &Meter<'_>) -> Metered<()> {
        let looks = self.states.len() * (1 + board.moves.len() / board.states.len());
        meter.charge(10 + board.moves.len() / 256 + WORK_PER_LISTED_PASS * looks / 4)
    }

    /// Brings the rest in line with the decisions; `None` if that loses a start.
    pub fn settled(
        mut self,
        board: &Board,
        system: &System,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        self.charge_pass(board, meter)?;
        for index in self.moves.clone().ones() {
            let mut decisions = board.vetoes_of.of(index).map(|veto| self.decisions[veto]);
            if decisions.any(|decision| decision == Some(Decision::Wait)) {
                self.moves.remove(index);
            }
        }
        self.drop_unreachable(board, meter)?;
        let mut gone = FixedBitSet::with_capacity(board.states.len());
        let mut lost: Vec<usize> = self.states().filter(|&s| self.is_lost(board, s)).collect();
        loop {
            if !self.give_up(lost, &mut gone, board, meter)? {
                return Ok(None);
            }
            lost = self.cut_off(board, system, meter)?;
            lost.retain(|&state| !gone[state]);
            if lost.is_empty() {
                break;
            }
        }
        if !gone.is_clear() {
            self.drop_unreachable(board, meter)?;
        }
        Ok(Some(self))
    }

    fn drop_unreachable(&mut self, board: &Board, meter: &Meter<'_>) -> Metered<()> {
        let mut seen = FixedBitSet::with_capacity(board.states.len());
        let mut moves = FixedBitSet::with_capacity(board.moves.len());
        seen.insert_range(..board.starts);
        self.states = (0..board.starts as u32).collect();
        let mut next = 0;
        while let Some(&state) = self.states.get(next) {
            next += 1;
            for index in board.moves_from(state as usize).filter(|&i| self.moves[i]) {
                moves.insert(index);
                let fresh = board.outcomes.of(index).filter(|&after| !seen.put(after));
                self.states.extend(fresh.map(|after| after as u32));
            }
        }
        self.moves = moves;
        self.charge_pass(board, meter)
    }

    /// Is the state stuck, or has it a move that is not kept and cannot be held back?
    fn is_lost(&self, board: &Board, state: usize) -> bool {
        let mut can_go_on = board.finals[state];
        for index in board.moves_from(state) {
            let mut decisions = board.vetoes_of.of(index).map(|veto| self.decisions[veto]);
            if self.moves[index] {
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
        board: &Board,
        meter: &Meter<'_>,
    ) -> Metered<bool> {
        while let Some(state) = lost.pop() {
            if state < board.starts {
                return Ok(false);
            }
            if gone.put(state) {
                continue;
            }
            meter.charge(2 * WORK_PER_LISTED_PASS)?;
            board.moves_from(state).for_each(|i| self.moves.remove(i));
            for entry in board.entries.of(state) {
                if self.moves[entry] {
                    self.moves.remove(entry);
                    let from = board.moves[entry].from as usize;
                    lost.extend(self.is_lost(board, from).then_some(from));
                }
            }
        }
        Ok(true)
    }

    /// The states that cannot get to a final state, or else to some `keep_alive` interaction.
    fn cut_off(&self, board: &Board, system: &System, meter: &Meter<'_>) -> Metered<Vec<usize>> {
        let finals = || self.states().filter(|&s| board.finals[s]).collect();
        let firing = |label: LabelId| {
            let moves = self.moves.ones().map(|index| &board.moves[index]);
            let moves = moves.filter(|step| step.label == label);
            moves.map(|step| step.from as usize).collect()
        };
        let alive = system.labels();
        let alive = alive.filter(|&label| system.interactions[label].keep_alive);
        let goals = system.has_finals().then(finals).into_iter();
        let mut cut_off = Vec::new();
        for goal in goals.chain(alive.map(firing)) {
            self.charge_pass(board, meter)?;
            let mut arrives = FixedBitSet::with_capacity(board.states.len());
            board.gather_before(goal, &self.moves, &mut arrives);
            cut_off.extend(self.states().filter(|&state| !arrives[state]));
        }
        Ok(cut_off)
    }

    /// How many interactions can fire again from every state: those that fire in each part that
    /// has no way out. Such parts hold the roots that backward searches come to last.
    pub fn alive(&self, board: &Board, labels: usize) -> usize {
        let mut found = FixedBitSet::with_capacity(board.states.len());
        let mut roots = Vec::new();
        for state in self.states() {
            if !found[state] {
                roots.push(state);
                board.gather_before(vec![state], &self.moves, &mut found);
            }
        }
        found.clear();
        let mut inside = FixedBitSet::with_capacity(board.states.len());
        let mut alive = FixedBitSet::with_capacity(labels);
        alive.insert_range(..);
        for root in roots.into_iter().rev() {
            if found[root] || alive.is_clear() {
                continue;
            }
            board.gather_before(vec![root], &self.moves, &mut found);
            let mut firing = FixedBitSet::with_capacity(labels);
            let mut pending = vec![root];
            while let Some(state) = pending.pop() {
                for index in board.moves_from(state).filter(|&i| self.moves[i]) {
                    firing.insert(board.moves[index].label.index());
                    pending.extend(board.outcomes.of(index).filter(|&s| !inside.put(s)));
                }
            }
            alive.intersect_with(&firing);
        }
        alive.count_ones(..)
    }
}
