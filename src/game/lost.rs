//! The lost states, and how far each is from failure.
//!
//! The whole attractor is found far sooner than its layers, whose sets have to count steps. So it
//! comes first, with the layers that are cheap, and the others are split off it while it is in use.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::ranking::{Ranking, cut_off, layer_after};
use crate::explicit::State;
use crate::model::{LabelId, System};
use crate::symbolic::{
    ControlProblem, Encoding, Escapes, Ideal, Machine, Player, States, attractor,
};
use crate::synth::inquiry::Arena;
use crate::work::{Halt, Meter, Metered};

/// A number of steps to failure. The lesser is the nearer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Exactly(usize),
    /// The layers have been counted no further than this.
    Over(usize),
}

impl Rank {
    pub const FAILURE: Self = Self::Exactly(0);

    pub(super) fn one_step_before(self) -> Self {
        match self {
            Self::Exactly(steps) => Self::Exactly(steps + 1),
            Self::Over(steps) => Self::Over(steps + 1),
        }
    }
}

pub(super) struct Lost {
    pub all: States,
    pub bad: States,
    groups: Vec<Escapes>,
    layers: RwLock<Layers>,
}

struct Layers {
    /// Its last set is always the whole attractor.
    ranking: Ranking,
    /// How many of its sets are known to be single layers.
    counted: usize,
}

impl Layers {
    fn rank(&self, index: usize) -> Rank {
        match index < self.counted {
            true => Rank::Exactly(index),
            false => Rank::Over(index - 1),
        }
    }
}

impl Lost {
    /// Grows `hopeless`, which is what [`lost_to_the_ideal`] gives.
    pub fn new(
        arena: &Arena<'_>,
        hopeless: &States,
        groups: Vec<Escapes>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let player = arena.player(&groups);
        let (mut all, never) = (hopeless.clone(), arena.encoding.nothing());
        loop {
            all = attractor(player, arena.whole(), all, &never, meter)?.lost;
            let stranded = cut_off(player, player.arena, &all, meter)?;
            if stranded.is_empty() {
                break;
            }
            all = all.or(&stranded, meter)?;
        }
        let mut ranking = Ranking::of_one(all.clone());
        if !all.equals(&arena.bad, meter)? {
            ranking.insert_before_last(arena.bad.clone());
        }
        Ok(Self {
            all,
            bad: arena.bad.clone(),
            groups,
            layers: RwLock::new(Layers {
                ranking,
                counted: 1,
            }),
        })
    }

    fn layers(&self) -> RwLockReadGuard<'_, Layers> {
        self.layers.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The highest rank that is exact, unless all are.
    pub fn counted_up_to(&self) -> Option<usize> {
        let layers = self.layers();
        (layers.counted < layers.ranking.len()).then(|| layers.counted - 1)
    }

    /// Makes every rank exact. What it has counted when it is stopped stays.
    pub fn count_layers(
        &self,
        (encoding, machine, reachable): (&Encoding, &Machine, &States),
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let player = Player {
            encoding,
            machine,
            arena: reachable,
            groups: &self.groups,
        };
        while let Some(rank) = self.counted_up_to() {
            let known = self.layers().ranking.below(rank + 1).clone();
            let layer = layer_after(player, reachable, &known, meter)?;
            if layer.is_empty() || !layer.minus(&self.all, meter)?.is_empty() {
                return Err(Halt::internal("the layers do not make up the attractor"));
            }
            let grown = known.or(&layer, meter)?;
            let is_last = grown.equals(&self.all, meter)?;
            let mut layers = self.layers.write().unwrap_or_else(PoisonError::into_inner);
            // A cancelled count may still be ending beside a new one.
            if layers.counted == rank + 1 {
                layers.counted += 1;
                if !is_last {
                    layers.ranking.insert_before_last(grown);
                }
            }
        }
        Ok(())
    }

    pub fn rank(&self, encoding: &Encoding, state: &State) -> Option<Rank> {
        let layers = self.layers();
        Some(layers.rank(layers.ranking.rank(encoding, state)?))
    }

    /// The outcome of a ready move with the least rank, if any is lost.
    pub fn nearest_failure(
        &self,
        system: &System,
        encoding: &Encoding,
        state: &State,
        label: LabelId,
    ) -> Option<(Rank, State)> {
        let layers = self.layers();
        let (index, after) = (layers.ranking).nearest_failure(system, encoding, state, label)?;
        Some((layers.rank(index), after))
    }
}

/// What not even waits could save, which is lost under rules too. The ideal finds it by closures,
/// far sooner than sweeps would. `keep_alive` plays no part in the game.
pub(super) fn lost_to_the_ideal(arena: &Arena<'_>, meter: &Meter<'_>) -> Metered<States> {
    let mut system = arena.system.clone();
    for interaction in &mut system.interactions {
        interaction.keep_alive = false;
    }
    let problem = ControlProblem {
        system: &system,
        encoding: arena.encoding,
        machine: &arena.machine,
        candidates: &arena.reachable,
        forced: &[],
    };
    let ideal = Ideal::within(problem, meter)?;
    arena.reachable.minus(&ideal.winning, meter)
}
