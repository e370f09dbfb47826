//! An attractor, layer by layer. Where it would end, the states that cannot get to a final one
//! make a further layer.

use crate::control::Control;
use crate::explicit::{State, Stepper};
use crate::model::{LabelId, System};
use crate::symbolic::{Encoding, Escapes, Player, States, next_layer};
use crate::synth::inquiry::Arena;
use crate::work::{Meter, Metered};

/// Queries about one move look at no more of its outcomes than this.
const MOST_OUTCOMES: usize = 1 << 14;

pub(super) struct Ranking {
    /// The states of rank at most 0, at most 1, and so on; never empty.
    up_to: Vec<States>,
}

impl Ranking {
    pub fn of_one(states: States) -> Self {
        Self {
            up_to: vec![states],
        }
    }

    /// Ranks only states `within` a set, which must hold the bad ones, until it meets `goal`.
    pub fn until(
        arena: &Arena<'_>,
        within: &States,
        groups: &[Escapes],
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let player = Player {
            arena: within,
            ..arena.player(groups)
        };
        let mut ranking = Self::of_one(arena.bad.clone());
        while !ranking.all().intersects(goal, meter)? {
            let layer = layer_after(player, &arena.reachable, ranking.all(), meter)?;
            if layer.is_empty() {
                break;
            }
            ranking.up_to.push(ranking.all().or(&layer, meter)?);
        }
        Ok(ranking)
    }

    /// The states of lower rank than this, which must not be 0.
    pub fn below(&self, rank: usize) -> &States {
        &self.up_to[rank - 1]
    }

    pub fn len(&self) -> usize {
        self.up_to.len()
    }

    /// Splits the last layer. `states` must lie between the last set and the one before it.
    pub fn insert_before_last(&mut self, states: States) {
        self.up_to.insert(self.up_to.len() - 1, states);
    }

    fn all(&self) -> &States {
        &self.up_to[self.up_to.len() - 1]
    }

    pub fn rank(&self, encoding: &Encoding, state: &State) -> Option<usize> {
        let is_outside = |set: &States| !encoding.contains(set, state);
        let rank = self.up_to.partition_point(is_outside);
        (rank < self.up_to.len()).then_some(rank)
    }

    /// The outcome of a ready move with the least rank, if any has one. One out of range has rank 0.
    pub fn nearest_failure(
        &self,
        system: &System,
        encoding: &Encoding,
        state: &State,
        label: LabelId,
    ) -> Option<(usize, State)> {
        let stepper = Stepper::new(system, &[]);
        if let Some(after) = stepper.overflow(state, label) {
            return Some((0, after));
        }
        let mut outcomes = stepper.outcomes(state, label);
        let ranked = outcomes.by_ref().take(MOST_OUTCOMES);
        let nearest = ranked
            .filter_map(|after| Some((self.rank(encoding, &after)?, after)))
            .min();
        if outcomes.next().is_none() {
            return nearest;
        }
        // Many `?` at once: too many outcomes to list, but a small BDD.
        let control = Control::default();
        let meter = Meter::new(&control);
        let here = encoding.singleton(state);
        let image = encoding.relation(label).image(&here, &meter).ok()?;
        self.lowest_in(encoding, &image, &meter).ok()?
    }

    /// A state of least rank in `set`.
    pub fn lowest_in(
        &self,
        encoding: &Encoding,
        set: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<(usize, State)>> {
        for (rank, layer) in self.up_to.iter().enumerate() {
            if let Some(state) = encoding.pick(&layer.and(set, meter)?) {
                return Ok(Some((rank, state)));
            }
        }
        Ok(None)
    }
}

/// The states of the player's arena whose rank is the next after those of `lost`.
pub(super) fn layer_after(
    player: Player<'_>,
    reachable: &States,
    lost: &States,
    meter: &Meter<'_>,
) -> Metered<States> {
    match next_layer(player, lost, meter)? {
        layer if layer.is_empty() => {
            cut_off(player, reachable, lost, meter)?.and(player.arena, meter)
        }
        layer => Ok(layer),
    }
}

/// The states that are not lost yet, and from which no good moves lead to a final state.
pub(super) fn cut_off(
    player: Player<'_>,
    reachable: &States,
    lost: &States,
    meter: &Meter<'_>,
) -> Metered<States> {
    let (encoding, machine) = (player.encoding, player.machine);
    let Some(finals) = encoding.finals() else {
        return Ok(encoding.nothing());
    };
    let open = reachable.minus(lost, meter)?;
    let careful = machine.avoiding(encoding, &machine.moves_into(lost, meter)?, meter)?;
    let ending = careful
        .saturator(meter)?
        .backward(finals.clone(), &open, meter)?;
    open.minus(&ending, meter)
}

/// The game of a controller that sees everything and can make a move wait. It needs an escape only
/// so that something is left to do, which a final state does not ask.
pub(super) fn escapes_by_waiting(system: &System, encoding: &Encoding) -> Vec<Escapes> {
    let anywhere = encoding.everything();
    let unfinished = encoding.finals().map_or(anywhere.clone(), States::not);
    let is_forced = |&label: &LabelId| system.interactions[label].uncontrollable;
    let (forced, held) = system.labels().partition(is_forced);
    let at = |labels: Vec<LabelId>, states: &States| {
        Vec::from_iter(labels.into_iter().map(|label| (label, states.clone())))
    };
    vec![
        Escapes {
            moves: at(forced, &anywhere),
            escapes: Vec::new(),
        },
        Escapes {
            moves: at(held, &unfinished),
            escapes: at(system.labels().collect(), &anywhere),
        },
    ]
}
