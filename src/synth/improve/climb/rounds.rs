//! The *ruin* step and the acceptance rule: ban the pairs that block one good move, repair, and go
//! on from the result unless it is worse. A search that is stuck restarts from the empty order.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::repair::{CaseGraph, Randomness, Repair};
use crate::explicit::{Graph, Subgraph};
use crate::synth::effort::{LOOKS_PER_WORK, Patience, ROUNDS_BEFORE_A_RESTART};
use crate::synth::improve::incumbent::Loss;
use crate::synth::problem::{CaseId, Frame, Goal, Order, Pair, Setting};
use crate::work::{Meter, Metered};

/// A solution, with what a round needs to know of it.
#[derive(Clone)]
struct Candidate {
    /// Their closure blocks just what the solution blocks. Each has one of the good moves that it
    /// blocks, if there is any.
    pairs: Vec<(Pair, Option<usize>)>,
    loss: Loss,
    states: usize,
    /// The trap in which the least fires, if something dies there.
    poorest: Vec<usize>,
}

impl Candidate {
    /// Less is better.
    fn rank(&self) -> (Loss, Reverse<usize>) {
        (self.loss, Reverse(self.states))
    }
}

/// A bottom strongly connected component, and the interactions that fire in it.
struct Trap {
    states: Vec<usize>,
    fired: FixedBitSet,
}

/// What a round changes before the repair.
#[derive(Default)]
struct Change {
    kept: Vec<Pair>,
    /// The repair must do without these, or it would just put back what was there.
    banned: Vec<Pair>,
    avoided: Vec<usize>,
}

pub(crate) struct Climb<'a> {
    setting: &'a Setting<'a>,
    game: CaseGraph<'a>,
    allowed: IndexVec<CaseId, FixedBitSet>,
    /// How many interactions are a good move somewhere. Only those count as lost.
    can_fire: usize,
    rng: fastrand::Rng,
    meter: &'a Meter<'a>,
    /// With the number of rules that it roughly takes.
    best: Option<(Candidate, usize)>,
}

impl<'a> Climb<'a> {
    pub fn new(
        setting: &'a Setting<'a>,
        graph: &'a Graph,
        frame: &'a Frame,
        meter: &'a Meter<'a>,
    ) -> Metered<Self> {
        let good = graph.all_moves().filter(|&step| graph.is_followed(step));
        let good: FixedBitSet = good.map(|step| graph.label(step).index()).collect();
        Ok(Self {
            setting,
            can_fire: good.count_ones(..),
            game: CaseGraph::new(graph, frame, meter)?,
            allowed: frame.allowed.clone(),
            rng: fastrand::Rng::with_seed(1),
            meter,
            best: None,
        })
    }

    /// The best order so far.
    pub fn best(&self) -> Option<Order> {
        self.best.as_ref().map(|(best, _)| self.closure(best))
    }

    fn closure(&self, candidate: &Candidate) -> Order {
        let mut order = self.game.frame.fixed.clone();
        candidate
            .pairs
            .iter()
            .for_each(|&(pair, _)| order.insert(pair));
        order
    }

    /// Climbs from `start`, and from fresh orders whenever that gets stuck, until it loses patience.
    /// Says whether that was after so many idle rounds that more would hardly help.
    pub fn run(&mut self, start: &Order, patience: Patience) -> Metered<bool> {
        let kept = self.game.frame.additions(start).collect();
        let mut present = self.attempt(
            Change {
                kept,
                ..Change::default()
            },
            None,
        )?;
        if let Some(first) = &present {
            self.record(first);
        }
        let mut last_gain = self.meter.used();
        let mut idle = 0;
        // Rounds since the present order got better. A fresh one has the first turn.
        let mut stuck = ROUNDS_BEFORE_A_RESTART;
        while idle < patience.rounds && !self.is_perfect() {
            if self.meter.used() - last_gain > patience.work {
                return Ok(false);
            }
            idle += 1;
            stuck += 1;
            let found = match &present {
                Some(present) if stuck <= ROUNDS_BEFORE_A_RESTART => {
                    let change = self.change(present);
                    self.attempt(change, Some(present))?
                }
                _ => {
                    stuck = 0;
                    // On a large graph there is no time to work up from a poor start.
                    let rival = present.as_ref().filter(|_| idle < ROUNDS_BEFORE_A_RESTART);
                    self.attempt(Change::default(), rival)?
                }
            };
            let Some(found) = found else { continue };
            if present
                .as_ref()
                .is_none_or(|present| found.rank() < present.rank())
            {
                stuck = 0;
            }
            if self.record(&found) {
                idle = 0;
                last_gain = self.meter.used();
            }
            present = Some(found);
        }
        Ok(true)
    }

    /// Does the best order block no good move at all?
    fn is_perfect(&self) -> bool {
        let blocks_none = |best: &Candidate| best.pairs.iter().all(|(_, good)| good.is_none());
        self.best.as_ref().is_some_and(|(best, _)| {
            blocks_none(best)
                && best.states == self.game.graph.states.len()
                && best.poorest.is_empty()
        })
    }

    /// Says whether `found` keeps more than the best so far.
    fn record(&mut self, found: &Candidate) -> bool {
        let old = self
            .best
            .as_ref()
            .map(|(best, rules)| (best.rank(), *rules));
        if old.is_some_and(|(rank, _)| rank < found.rank()) {
            return false;
        }
        let label = |case| self.game.frame.alphabet.side(case).label;
        let order = self.closure(found);
        let rules = order.pairs().map(|(low, high)| (label(low), label(high)));
        let rules = rules.collect::<FxHashSet<_>>().len();
        if old.is_none_or(|old| (found.rank(), rules) < old) {
            self.best = Some((found.clone(), rules));
        }
        old.is_none_or(|(rank, _)| found.rank() < rank)
    }

    fn change(&mut self, present: &Candidate) -> Change {
        let mut change = Change {
            kept: present.pairs.iter().map(|&(pair, _)| pair).collect(),
            ..Change::default()
        };
        let Self { game, rng, .. } = self;
        let graph = game.graph;
        rng.shuffle(&mut change.kept);
        let hurting: Vec<usize> = present.pairs.iter().filter_map(|&(_, good)| good).collect();
        let mut freed = rng.choice(hurting);
        // What dies does so in a trap: either keep out of it, or open a way on from there.
        if !present.poorest.is_empty() && rng.bool() {
            if rng.u8(..3) == 0 {
                change.avoided.clone_from(&present.poorest);
                return change;
            }
            let state = present.poorest[rng.usize(..present.poorest.len())];
            let is_blocked =
                |&step: &usize| game.pairs(step).any(|pair| change.kept.contains(&pair));
            let ways_on = graph
                .moves_from(state)
                .filter(|&step| graph.is_followed(step));
            freed = rng
                .choice(ways_on.filter(is_blocked).collect::<Vec<_>>())
                .or(freed);
        }
        let Some(freed) = freed else {
            change.banned.extend(change.kept.pop());
            return change;
        };
        change.banned.extend(game.pairs(freed));
        // The pairs that stay may be what leaves the repair no better choice.
        let label = |case| game.frame.alphabet.side(case).label;
        let own = graph.label(freed);
        match rng.u8(..6) {
            0 => change.kept.retain(|&(low, _)| label(low) != own),
            1 => change
                .kept
                .retain(|&(low, high)| label(low) != own && label(high) != own),
            2 => change.kept.truncate(rng.usize(..=change.kept.len())),
            _ => {}
        }
        change
    }

    /// The repaired change, unless it is worse than `rival`.
    fn attempt(
        &mut self,
        mut change: Change,
        rival: Option<&Candidate>,
    ) -> Metered<Option<Candidate>> {
        change
            .banned
            .retain(|&(low, high)| self.allowed[low][high.index()]);
        for &(low, high) in &change.banned {
            self.allowed[low].remove(high.index());
        }
        let found = self.repaired(&change, rival);
        for &(low, high) in &change.banned {
            self.allowed[low].insert(high.index());
        }
        let found = found?.map(|(order, region, traps)| self.candidate(&order, &region, traps));
        Ok(found.filter(|found| rival.is_none_or(|rival| found.rank() <= rival.rank())))
    }

    fn repaired(
        &mut self,
        change: &Change,
        rival: Option<&Candidate>,
    ) -> Metered<Option<(Order, Subgraph, Vec<Trap>)>> {
        let graph = self.game.graph;
        let labels = self.setting.arena.system.interactions.len();
        self.meter
            .charge(20 + self.allowed.len() / LOOKS_PER_WORK + 10 * change.kept.len())?;
        let mut repair = Repair {
            game: &self.game,
            allowed: &self.allowed,
            randomness: Randomness {
                noise: [0.1, 1.0, 10.0][self.rng.usize(..3)],
                caution: [0.0, 0.0, 0.0, 0.2][self.rng.usize(..4)],
            },
            rng: &mut self.rng,
            order: self.game.frame.fixed.clone(),
            avoided: graph.no_states(),
        };
        repair.avoided.extend(change.avoided.iter().copied());
        for &pair in &change.kept {
            if repair.order.admits(pair, &self.allowed) {
                repair.order.insert(pair);
            }
        }
        while let Some(region) = repair.run(self.meter)? {
            let only_states_count = |rival: &&Candidate| rival.loss == Loss::NOTHING;
            if rival
                .filter(only_states_count)
                .is_some_and(|rival| region.states.len() < rival.states)
            {
                break;
            }
            self.meter
                .charge(4 * region.moves.count_ones(..) / LOOKS_PER_WORK)?;
            let trap = |states: Vec<usize>| Trap {
                fired: graph.fired_in(&states, &region.moves, labels),
                states,
            };
            let traps = Vec::from_iter(graph.bottom_components(&region).into_iter().map(trap));
            let system = self.setting.arena.system;
            let starves = |trap: &&Trap| {
                self.setting.goals.iter().any(|goal| match goal {
                    Goal::End => !trap
                        .states
                        .iter()
                        .any(|&state| graph.states[state].is_final(system)),
                    Goal::Fire(label) => !trap.fired[label.index()],
                })
            };
            let fatal: Vec<usize> = traps
                .iter()
                .filter(starves)
                .flat_map(|trap| trap.states.clone())
                .collect();
            if fatal.is_empty() {
                return Ok(Some((repair.order, region, traps)));
            }
            repair.avoided.extend(fatal);
        }
        Ok(None)
    }

    fn candidate(&mut self, order: &Order, region: &Subgraph, traps: Vec<Trap>) -> Candidate {
        let graph = self.game.graph;
        let fired = graph.fired_in(
            &region.states,
            &region.moves,
            self.setting.arena.system.interactions.len(),
        );
        let mut alive = fired.clone();
        traps
            .iter()
            .for_each(|trap| alive.intersect_with(&trap.fired));
        let can_fire = self.can_fire;
        let loss = Loss {
            silent: can_fire - fired.count_ones(..),
            dying: can_fire - alive.count_ones(..),
        };
        let poorest = traps
            .into_iter()
            .min_by_key(|trap| trap.fired.count_ones(..));
        Candidate {
            pairs: self.working_pairs(order, region),
            loss,
            states: region.states.len(),
            poorest: poorest
                .filter(|_| loss.dying > 0)
                .map_or(Vec::new(), |trap| trap.states),
        }
    }

    /// One pair for each blocked move, as few as come to hand, each with a random good move of its own.
    fn working_pairs(&mut self, order: &Order, region: &Subgraph) -> Vec<(Pair, Option<usize>)> {
        let Self { game, rng, .. } = self;
        let mut working: IndexMap<Pair, (usize, Option<usize>), FxBuildHasher> =
            IndexMap::default();
        let steps = region
            .states
            .iter()
            .flat_map(|&state| game.graph.moves_from(state));
        for step in steps.filter(|&step| !region.moves[step]) {
            if game.is_blocked(&game.frame.fixed, step) {
                continue;
            }
            let blockers = game.pairs(step).filter(|&pair| order.contains(pair));
            if let Some(pair) = blockers.min_by_key(|pair| !working.contains_key(pair)) {
                let (count, sample) = working.entry(pair).or_default();
                if game.graph.is_followed(step) {
                    *count += 1;
                    if rng.usize(..*count) == 0 {
                        *sample = Some(step);
                    }
                }
            }
        }
        working
            .into_iter()
            .map(|(pair, (_, good))| (pair, good))
            .collect()
    }
}
