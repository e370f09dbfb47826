//! The game on a listed graph, where a round of the climb costs far less than on sets.

use std::cmp::Reverse;
use std::collections::VecDeque;

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::game::{Decision, Game, Score, Stride};
use super::kept::Kept;
use super::vetoes::VetoGraph;
use crate::model::LabelId;
use crate::symbolic::Count;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

pub(super) struct ListedGame<'a> {
    plant: Plant<'a>,
    ideal: VetoGraph,
    root: Kept,
    blame: Vec<u32>,
}

impl<'a> ListedGame<'a> {
    pub fn new(plant: Plant<'a>, ideal: VetoGraph) -> Self {
        Self {
            plant,
            root: Kept::all(&ideal),
            blame: vec![0; ideal.vetoes.len()],
            ideal,
        }
    }

    fn labels(&self) -> usize {
        self.plant.system.interactions.len()
    }

    /// For each veto, the number of kept moves that it would stop.
    fn harm(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Vec<u32>> {
        kept.charge_pass(&self.ideal.graph, meter)?;
        let mut harm = vec![0; self.ideal.vetoes.len()];
        let vetoes = kept
            .part
            .moves
            .ones()
            .flat_map(|i| self.ideal.vetoes_of.of(i));
        vetoes.for_each(|veto| harm[veto] += 1);
        Ok(harm)
    }

    /// The moves out of what is kept.
    fn exits(&self, kept: &Kept) -> impl Iterator<Item = usize> {
        let moves = kept.states().flat_map(|s| self.ideal.graph.moves_from(s));
        moves.filter(|&index| !kept.part.moves[index])
    }

    /// A move of the ideal that is lost, with the moves that lead to it. Each interaction is as
    /// likely as any other, so that one which never fires has its turn.
    fn lost_run(&self, kept: &Kept, inside: &FixedBitSet, rng: &mut Rng) -> Vec<usize> {
        let graph = &self.ideal.graph;
        let mut lost: Vec<usize> = match rng.bool() {
            true => self
                .exits(kept)
                .filter(|&i| self.root.part.moves[i])
                .collect(),
            false => self.root.part.moves.difference(&kept.part.moves).collect(),
        };
        let mut labels = FixedBitSet::with_capacity(self.labels());
        labels.extend(lost.iter().map(|&index| graph.label(index).index()));
        let label = rng.choice(labels.ones().collect::<Vec<_>>());
        lost.retain(|&index| Some(graph.label(index).index()) == label);
        lost.sort_unstable();
        // The near ones come first, and are the likelier to be within reach.
        lost.truncate(rng.usize(1..=lost.len().max(1)));
        let before = |&index: &usize| {
            let from = graph.source(index);
            graph.entries(from).next().filter(|_| !inside[from])
        };
        std::iter::successors(rng.choice(lost), before).collect()
    }

    /// A shortest way on from a move, to what is kept or to a final state.
    fn way_back(&self, from: usize, inside: &FixedBitSet, rng: &mut Rng) -> Vec<usize> {
        let (ideal, graph) = (&self.ideal, &self.ideal.graph);
        let mut came_by = FxHashMap::default();
        let mut pending = VecDeque::from([from]);
        while let Some(index) = pending.pop_front() {
            for state in graph.outcomes(index) {
                if inside[state] || ideal.marked[state] {
                    let before = |&i: &usize| (i != from).then(|| came_by[&graph.source(i)]);
                    return std::iter::successors(Some(index), before).collect();
                }
                came_by.entry(state).or_insert_with(|| {
                    let mut onward: Vec<usize> = graph.moves_from(state).collect();
                    rng.shuffle(&mut onward);
                    pending.extend(onward);
                    index
                });
            }
        }
        Vec::new()
    }
}

impl Game for ListedGame<'_> {
    type Position = Kept;
    type Veto = usize;
    const HAS_CHEAP_ROUNDS: bool = true;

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
        let (ideal, graph) = (&self.ideal, &self.ideal.graph);
        let harm = self.harm(kept, meter)?;
        kept.charge_pass(graph, meter)?;
        let is_pressing = |index: usize| ideal.vetoes_of.of(index).all(|veto| harm[veto] > 0);
        let open = |index: usize| {
            let vetoes = ideal.vetoes_of.of(index);
            vetoes.filter(|&veto| kept.decisions[veto].is_none())
        };
        let Stride::UpTo(most) = stride else {
            let choices = self.exits(kept).filter(|&index| is_pressing(index));
            let choices = choices.filter_map(|i| open(i).min_by_key(|&veto| harm[veto]));
            let veto = choices.min_by_key(|&veto| Reverse(self.blame[veto]));
            return Ok(Vec::from_iter(veto));
        };
        let mut wanted = Vec::new();
        let mut picked = FixedBitSet::with_capacity(ideal.vetoes.len());
        let mut seen = graph.no_states();
        seen.insert_range(graph.starts());
        let mut pending: VecDeque<usize> = graph.starts().collect();
        while let Some(state) = pending.pop_front().filter(|_| wanted.len() < most) {
            for index in graph
                .moves_from(state)
                .filter(|&index| !kept.part.moves[index])
            {
                let is_stopped = ideal.vetoes_of.of(index).any(|veto| picked[veto]);
                if !is_stopped && is_pressing(index) && wanted.len() < most {
                    let veto = open(index).min_by_key(|&v| u64::from(harm[v]) * rng.u64(2..8));
                    picked.extend(veto);
                    wanted.extend(veto);
                }
            }
            for index in graph
                .moves_from(state)
                .filter(|&index| kept.part.moves[index])
            {
                if !ideal.vetoes_of.of(index).any(|veto| picked[veto]) {
                    pending.extend(graph.outcomes(index).filter(|&s| !seen.put(s)));
                }
            }
        }
        Ok(wanted)
    }

    fn after(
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
        next.settled(&self.ideal, self.plant.system, meter)
    }

    fn blame(&mut self, &veto: &usize) {
        self.blame[veto] = self.blame[veto].saturating_add(1);
    }

    fn bound(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Score> {
        meter.charge(kept.part.states.len())?;
        let mut firing = FixedBitSet::with_capacity(self.labels());
        firing.extend(
            kept.part
                .moves
                .ones()
                .map(|i| self.ideal.graph.label(i).index()),
        );
        let silent = firing.count_zeroes(..);
        Ok(Score {
            silent,
            dying: silent,
            states: Reverse(Count::of(kept.part.states.len())),
        })
    }

    fn score(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Score> {
        (0..2).try_for_each(|_| kept.charge_pass(&self.ideal.graph, meter))?;
        let graph = &self.ideal.graph;
        let components = graph.bottom_components(&kept.part).into_iter();
        let fired =
            components.map(|states| graph.fired_in(&states, &kept.part.moves, self.labels()));
        let alive = fired.reduce(|all, fired| &all & &fired);
        Ok(Score {
            dying: self.labels() - alive.map_or(0, |alive| alive.count_ones(..)),
            ..self.bound(kept, meter)?
        })
    }

    fn loosened(&self, kept: &Kept, rng: &mut Rng, meter: &Meter<'_>) -> Metered<Option<Kept>> {
        let (ideal, graph) = (&self.ideal, &self.ideal.graph);
        self.root.charge_pass(graph, meter)?;
        let harm = self.harm(kept, meter)?;
        let mut spared: Vec<usize> = (0..harm.len()).filter(|&veto| harm[veto] > 0).collect();
        let someone = rng.choice(&spared).map(|&veto| &ideal.vetoes[veto]);
        let share = rng.f64();
        match (rng.u8(..6), someone) {
            (0, Some(one)) => spared.retain(|&veto| ideal.vetoes[veto].label != one.label),
            (1, Some(one)) => spared.retain(|&veto| ideal.vetoes[veto].by != one.by),
            (2, _) => spared.retain(|_| rng.f64() < share),
            (3, _) => spared.clear(),
            _ => {}
        }
        let mut inside = graph.no_states();
        inside.extend(kept.states());
        let mut gains = self.lost_run(kept, &inside, rng);
        if let Some(&last) = gains.first() {
            let label = graph.label(last);
            let is_like = |&i: &usize| self.root.part.moves[i] && graph.label(i) == label;
            match rng.u8(..4) {
                0 => {}
                1 => gains.extend(self.exits(kept).filter(is_like)),
                _ => gains.extend(self.way_back(last, &inside, rng)),
            }
        }
        spared.extend(gains.into_iter().flat_map(|i| ideal.vetoes_of.of(i)));
        self.after(&self.root, &spared, Decision::Go, meter)
    }

    fn relied_on(&self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<usize>> {
        let (ideal, graph) = (&self.ideal, &self.ideal.graph);
        let encoding = self.plant.encoding;
        let mut vetoes = Vec::new();
        for (index, state) in graph.states.iter().enumerate() {
            meter.charge(10 + self.plant.system.components.len())?;
            if encoding.contains(&supervisor.states, state) {
                let goes = |&i: &usize| !encoding.contains(&supervisor.held[graph.label(i)], state);
                let moves = graph.moves_from(index).filter(goes);
                vetoes.extend(moves.flat_map(|i| ideal.vetoes_of.of(i)));
            }
        }
        Ok(vetoes)
    }

    fn supervisor(&self, kept: &Kept, meter: &Meter<'_>) -> Metered<Supervisor> {
        let (ideal, graph) = (&self.ideal, &self.ideal.graph);
        let harm = self.harm(kept, meter)?;
        let harmless = |index| ideal.vetoes_of.of(index).find(|&veto| harm[veto] == 0);
        let mut needed = FixedBitSet::with_capacity(ideal.vetoes.len());
        needed.extend(self.exits(kept).filter_map(harmless));
        let mut views: IndexVec<LabelId, _> = index_vec![Vec::new(); self.labels()];
        for veto in needed.ones().map(|veto| &ideal.vetoes[veto]) {
            let state = &graph.states[veto.state];
            views[veto.label].push(self.plant.view(state, veto.by, meter)?);
        }
        let union = |views| self.plant.encoding.any_of(views, meter);
        let waiting = views.into_iter().map(union).collect::<Metered<_>>()?;
        self.plant.supervisor_with(&waiting, meter)
    }
}
