//! The game on a board, where a round of the climb costs far less than on sets.

use std::cmp::Reverse;
use std::collections::VecDeque;

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::board::Board;
use super::game::{Decision, Game, Score, Stride};
use super::kept::Kept;
use crate::model::LabelId;
use crate::symbolic::Count;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

pub(super) struct Listed<'a> {
    plant: Plant<'a>,
    board: Board,
    root: Kept,
    blame: Vec<u32>,
}

impl<'a> Listed<'a> {
    pub fn new(plant: Plant<'a>, board: Board) -> Self {
        Self {
            plant,
            root: Kept::all(&board),
            blame: vec![0; board.vetoes.len()],
            board,
        }
    }

    fn labels(&self) -> usize {
        self.plant.system.interactions.len()
    }

    /// For each veto, the number of kept moves that it would stop.
    fn harm(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Vec<u32>> {
        kept.charge_pass(&self.board, meter)?;
        let mut harm = vec![0; self.board.vetoes.len()];
        let vetoes = kept.moves.ones().flat_map(|i| self.board.vetoes_of.of(i));
        vetoes.for_each(|veto| harm[veto] += 1);
        Ok(harm)
    }

    /// The moves out of what is kept.
    fn exits(&self, kept: &Kept) -> impl Iterator<Item = usize> {
        let moves = kept.states().flat_map(|s| self.board.moves_from(s));
        moves.filter(|&index| !kept.moves[index])
    }

    /// A move of the ideal that is lost, with the moves that lead to it. Each interaction is as
    /// likely as any other, so that one which never fires has its turn.
    fn outing(&self, kept: &Kept, inside: &FixedBitSet, rng: &mut Rng) -> Vec<usize> {
        let board = &self.board;
        let mut lost: Vec<usize> = match rng.bool() {
            true => self.exits(kept).filter(|&i| self.root.moves[i]).collect(),
            false => self.root.moves.difference(&kept.moves).collect(),
        };
        let mut labels = FixedBitSet::with_capacity(self.labels());
        labels.extend(lost.iter().map(|&index| board.moves[index].label.index()));
        let label = rng.choice(labels.ones().collect::<Vec<_>>());
        lost.retain(|&index| Some(board.moves[index].label.index()) == label);
        lost.sort_unstable();
        // The near ones come first, and are the likelier to be within reach.
        lost.truncate(rng.usize(1..=lost.len().max(1)));
        let before = |&index: &usize| {
            let from = board.moves[index].from as usize;
            board.entries.of(from).next().filter(|_| !inside[from])
        };
        std::iter::successors(rng.choice(lost), before).collect()
    }

    /// A shortest way on from a move, to what is kept or to a final state.
    fn way_home(&self, from: usize, inside: &FixedBitSet, rng: &mut Rng) -> Vec<usize> {
        let board = &self.board;
        let mut came_by = FxHashMap::default();
        let mut pending = VecDeque::from([from]);
        while let Some(index) = pending.pop_front() {
            for state in board.outcomes.of(index) {
                if inside[state] || board.finals[state] {
                    let before = |&i: &usize| (i != from).then(|| came_by[&board.moves[i].from]);
                    return std::iter::successors(Some(index), before).collect();
                }
                came_by.entry(state as u32).or_insert_with(|| {
                    let mut onward: Vec<usize> = board.moves_from(state).collect();
                    rng.shuffle(&mut onward);
                    pending.extend(onward);
                    index
                });
            }
        }
        Vec::new()
    }
}

impl Game for Listed<'_> {
    type Position = Kept;
    type Veto = usize;

    fn root(&self) -> Kept {
        self.root.clone()
    }

    /// Goes out from the starts, and not past the vetoes that it has picked: what lies behind
    /// them may need none.
    fn wanted(
        &self,
        kept: &Kept,
        stride: Stride,
        rng: &mut Rng,
        meter: &Meter<'_>,
    ) -> Metered<Vec<usize>> {
        let board = &self.board;
        let harm = self.harm(kept, meter)?;
        kept.charge_pass(board, meter)?;
        let is_pressing = |index: usize| board.vetoes_of.of(index).all(|veto| harm[veto] > 0);
        let open = |index: usize| {
            let vetoes = board.vetoes_of.of(index);
            vetoes.filter(|&veto| kept.decisions[veto].is_none())
        };
        let Stride::UpTo(most) = stride else {
            let choices = self.exits(kept).filter(|&index| is_pressing(index));
            let choices = choices.filter_map(|i| open(i).min_by_key(|&veto| harm[veto]));
            let veto = choices.min_by_key(|&veto| Reverse(self.blame[veto]));
            return Ok(Vec::from_iter(veto));
        };
        let mut wanted = Vec::new();
        let mut picked = FixedBitSet::with_capacity(board.vetoes.len());
        let mut seen = FixedBitSet::with_capacity(board.states.len());
        seen.insert_range(..board.starts);
        let mut pending: VecDeque<usize> = (0..board.starts).collect();
        while let Some(state) = pending.pop_front().filter(|_| wanted.len() < most) {
            for index in board.moves_from(state).filter(|&index| !kept.moves[index]) {
                let is_stopped = board.vetoes_of.of(index).any(|veto| picked[veto]);
                if !is_stopped && is_pressing(index) && wanted.len() < most {
                    let veto = open(index).min_by_key(|&v| u64::from(harm[v]) * rng.u64(2..8));
                    picked.extend(veto);
                    wanted.extend(veto);
                }
            }
            for index in board.moves_from(state).filter(|&index| kept.moves[index]) {
                if !board.vetoes_of.of(index).any(|veto| picked[veto]) {
                    pending.extend(board.outcomes.of(index).filter(|&s| !seen.put(s)));
                }
            }
        }
        Ok(wanted)
    }

    fn rule(
        &self,
        kept: &Kept,
        vetoes: &[usize],
        decision: Decision,
        meter: &Meter<'_>,
    ) -> Metered<Option<Kept>> {
        let mut next = kept.clone();
        vetoes
            .iter()
            .for_each(|&v| next.decisions[v] = Some(decision));
        next.settled(&self.board, self.plant.system, meter)
    }

    fn blame(&mut self, &veto: &usize) {
        self.blame[veto] = self.blame[veto].saturating_add(1);
    }

    fn bound(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Score> {
        meter.charge(kept.states.len())?;
        let mut firing = FixedBitSet::with_capacity(self.labels());
        firing.extend(kept.moves.ones().map(|i| self.board.moves[i].label.index()));
        let silent = firing.count_zeroes(..);
        Ok(Score {
            silent,
            dying: silent,
            states: Reverse(Count::of(kept.states.len())),
        })
    }

    fn score(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Score> {
        (0..2).try_for_each(|_| kept.charge_pass(&self.board, meter))?;
        Ok(Score {
            dying: self.labels() - kept.alive(&self.board, self.labels()),
            ..self.bound(kept, meter)?
        })
    }

    fn loosened(&self, kept: &Kept, rng: &mut Rng, meter: &Meter<'_>) -> Metered<Vec<usize>> {
        let board = &self.board;
        self.root.charge_pass(board, meter)?;
        let harm = self.harm(kept, meter)?;
        let mut spared: Vec<usize> = (0..harm.len()).filter(|&veto| harm[veto] > 0).collect();
        let someone = rng.choice(&spared).map(|&veto| &board.vetoes[veto]);
        let share = rng.f64();
        match (rng.u8(..6), someone) {
            (0, Some(one)) => spared.retain(|&veto| board.vetoes[veto].label != one.label),
            (1, Some(one)) => spared.retain(|&veto| board.vetoes[veto].by != one.by),
            (2, _) => spared.retain(|_| rng.f64() < share),
            (3, _) => spared.clear(),
            _ => {}
        }
        let mut inside = FixedBitSet::with_capacity(board.states.len());
        inside.extend(kept.states());
        let mut gains = self.outing(kept, &inside, rng);
        if let Some(&last) = gains.first() {
            let label = board.moves[last].label;
            let is_like = |&i: &usize| self.root.moves[i] && board.moves[i].label == label;
            match rng.u8(..4) {
                0 => {}
                1 => gains.extend(self.exits(kept).filter(is_like)),
                _ => gains.extend(self.way_home(last, &inside, rng)),
            }
        }
        spared.extend(gains.into_iter().flat_map(|i| board.vetoes_of.of(i)));
        Ok(spared)
    }

    fn relied_on(&self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<usize>> {
        let board = &self.board;
        let encoding = self.plant.encoding;
        let mut vetoes = Vec::new();
        for (index, state) in board.states.iter().enumerate() {
            meter.charge(10 + self.plant.system.components.len())?;
            if encoding.contains(&supervisor.states, state) {
                let goes =
                    |&i: &usize| !encoding.contains(&supervisor.held[board.moves[i].label], state);
                let moves = board.moves_from(index).filter(goes);
                vetoes.extend(moves.flat_map(|i| board.vetoes_of.of(i)));
            }
        }
        Ok(vetoes)
    }

    fn supervisor(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Supervisor> {
        let board = &self.board;
        let harm = self.harm(kept, meter)?;
        let harmless = |index| board.vetoes_of.of(index).find(|&veto| harm[veto] == 0);
        let mut needed = FixedBitSet::with_capacity(board.vetoes.len());
        needed.extend(self.exits(kept).filter_map(harmless));
        let mut views: IndexVec<LabelId, _> = index_vec![Vec::new(); self.labels()];
        for veto in needed.ones().map(|veto| &board.vetoes[veto]) {
            let state = &board.states[veto.state as usize];
            views[veto.label].push(self.plant.view(state, veto.by, meter)?);
        }
        let union = |views| self.plant.encoding.any_of(views, meter);
        let waiting = views.into_iter().map(union).collect::<Metered<_>>()?;
        self.plant.supervisor_with(&waiting, meter)
    }
}
