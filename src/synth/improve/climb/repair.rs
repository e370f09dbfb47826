//! The *recreate* step, a randomised greedy repair: walk the graph under the order, and block each
//! bad move by the pair that does the least harm. Where none will do, block the move before.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::explicit::{Graph, Subgraph};
use crate::synth::effort::LOOKS_PER_WORK;
use crate::synth::problem::{CaseId, Frame, Order, Pair};
use crate::work::{Meter, Metered};

/// A graph, as the cases of one frame see it.
pub(super) struct CaseGraph<'a> {
    pub graph: &'a Graph,
    pub frame: &'a Frame,
    cases: Vec<CaseId>,
    /// The cases that are ready in each state.
    ready: Vec<FixedBitSet>,
    effects: FxHashMap<Pair, Effect>,
}

/// How many moves of the whole graph a pair blocks.
#[derive(Clone, Copy, Default)]
struct Effect {
    good: u32,
    bad: u32,
}

impl<'a> CaseGraph<'a> {
    pub fn new(graph: &'a Graph, frame: &'a Frame, meter: &Meter<'_>) -> Metered<Self> {
        let case = |step| {
            let state = &graph.states[graph.source(step)];
            frame.alphabet.case_in(state, graph.label(step))
        };
        let cases: Vec<CaseId> = graph.all_moves().map(case).collect();
        let mut effects: FxHashMap<Pair, Effect> = FxHashMap::default();
        for (step, &low) in cases.iter().enumerate() {
            let rivals = &cases[graph.moves_from(graph.source(step))];
            meter.charge(1 + rivals.len() / LOOKS_PER_WORK)?;
            for &high in rivals
                .iter()
                .filter(|high| frame.allowed[low][high.index()])
            {
                let effect = effects.entry((low, high)).or_default();
                match graph.is_followed(step) {
                    true => effect.good += 1,
                    false => effect.bad += 1,
                }
            }
        }
        let ready = |state| {
            cases[graph.moves_from(state)]
                .iter()
                .map(|case| case.index())
                .collect()
        };
        Ok(Self {
            graph,
            frame,
            ready: (0..graph.states.len()).map(ready).collect(),
            cases,
            effects,
        })
    }

    pub fn case(&self, step: usize) -> CaseId {
        self.cases[step]
    }

    /// The pairs by which a move could be blocked.
    pub fn pairs(&self, step: usize) -> impl Iterator<Item = Pair> {
        let rivals = &self.cases[self.graph.moves_from(self.graph.source(step))];
        rivals.iter().map(move |&high| (self.cases[step], high))
    }

    pub fn is_blocked(&self, order: &Order, step: usize) -> bool {
        order.blocks(self.cases[step], &self.ready[self.graph.source(step)])
    }

    /// The good moves that a pair and its consequences block, for each bad one. Pairs that overlap
    /// are counted twice, which is good enough to choose by.
    fn harm(&self, order: &Order, pair @ (low, high): Pair) -> f32 {
        let effect = |pair| self.effects.get(&pair).copied().unwrap_or_default();
        let implied = (order.at_or_below(low))
            .flat_map(|low| order.at_or_above(high).map(move |high| (low, high)))
            .filter(|&pair| !order.contains(pair));
        let good: f32 = implied.map(|pair| effect(pair).good as f32).sum();
        (good + 0.1) / (effect(pair).bad as f32 + 1.0)
    }
}

/// How one repair departs from the greedy choice.
#[derive(Clone, Copy)]
pub(super) struct Randomness {
    /// Each harm is multiplied by up to one more than this.
    pub noise: f32,
    /// The chance of stopping a run a step sooner than it must be.
    pub caution: f32,
}

pub(super) struct Repair<'a> {
    pub game: &'a CaseGraph<'a>,
    pub allowed: &'a IndexVec<CaseId, FixedBitSet>,
    pub randomness: Randomness,
    pub rng: &'a mut fastrand::Rng,
    pub order: Order,
    /// States to keep out of, beyond those that are lost in any case.
    pub avoided: FixedBitSet,
}

impl Repair<'_> {
    /// Adds pairs until no bad move is left, and says what is then reached. `None` if it gets stuck.
    pub fn run(&mut self, meter: &Meter<'_>) -> Metered<Option<Subgraph>> {
        loop {
            if self.game.graph.starts().any(|start| self.avoided[start]) {
                return Ok(None);
            }
            if let Some(region) = self.sweep(meter)? {
                return Ok(Some(region));
            }
        }
    }

    /// Walks the graph and cuts each run that goes wrong. `None` if there was one, since a new pair
    /// also changes what lies behind the walk.
    fn sweep(&mut self, meter: &Meter<'_>) -> Metered<Option<Subgraph>> {
        let graph = self.game.graph;
        let mut region = Subgraph {
            states: graph.starts().collect(),
            moves: graph.no_moves(),
        };
        let mut reached_by: Vec<Option<u32>> = vec![None; graph.states.len()];
        // States that this walk came to by a move that has since been cut.
        let mut cut_off = graph.no_states();
        let mut is_safe = true;
        let mut looks = graph.states.len() / 8;
        let mut next = 0;
        while let Some(&state) = region.states.get(next) {
            next += 1;
            let parent = reached_by[state].map(|step| graph.source(step as usize));
            if parent.is_some_and(|parent| cut_off[parent] || self.avoided[parent]) {
                cut_off.insert(state);
                continue;
            }
            looks += 2 * graph.moves_from(state).len();
            let ready = &self.game.ready[state];
            for step in graph.moves_from(state) {
                if self.order.blocks(self.game.cases[step], ready) {
                    continue;
                }
                if !self.is_good(step) {
                    is_safe = false;
                    self.cut(step, &reached_by, meter)?;
                    if self.avoided[state] {
                        break;
                    }
                    continue;
                }
                region.moves.insert(step);
                for after in graph.outcomes(step) {
                    if reached_by[after].is_none() && !graph.starts().contains(&after) {
                        reached_by[after] = Some(step as u32);
                        region.states.push(after);
                    }
                }
            }
        }
        meter.charge(10 + looks / LOOKS_PER_WORK)?;
        Ok(is_safe.then_some(region))
    }

    #[inline(always)]
    fn is_good(&self, step: usize) -> bool {
        let graph = self.game.graph;
        graph.is_followed(step) && !graph.outcomes(step).any(|after| self.avoided[after])
    }

    /// Blocks `step`; or else avoids its state and blocks the move that led there, and so on.
    fn cut(
        &mut self,
        mut step: usize,
        reached_by: &[Option<u32>],
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let graph = self.game.graph;
        while !self.game.is_blocked(&self.order, step) {
            meter.charge(10 + 4 * graph.moves_from(graph.source(step)).len())?;
            let before = reached_by[graph.source(step)].map(|step| step as usize);
            let sooner = self.rng.f32() < self.randomness.caution
                && before.is_some_and(|before| self.least_harmful(before).is_some());
            if let Some(pair) = self.least_harmful(step).filter(|_| !sooner) {
                self.order.insert(pair);
                break;
            }
            self.avoided.insert(graph.source(step));
            let Some(before) = before else { break };
            step = before;
        }
        Ok(())
    }

    fn least_harmful(&mut self, step: usize) -> Option<Pair> {
        let game = self.game;
        let mut best: Option<(f32, Pair)> = None;
        for escape in game.graph.moves_from(game.graph.source(step)) {
            let pair = (game.case(step), game.case(escape));
            if self.is_good(escape) && self.order.admits(pair, self.allowed) {
                let harm =
                    game.harm(&self.order, pair) * (1.0 + self.randomness.noise * self.rng.f32());
                if best.is_none_or(|(least, _)| harm < least) {
                    best = Some((harm, pair));
                }
            }
        }
        best.map(|(_, pair)| pair)
    }
}
