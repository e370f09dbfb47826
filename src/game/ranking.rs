//! An attractor, layer by layer.

use crate::explicit::State;
use crate::symbolic::{Encoding, Player, States, next_layer};
use crate::synth::inquiry::{Frame, Ground};
use crate::work::{Meter, Metered};

pub(super) struct Ranking {
    /// The states of rank at most 0, at most 1, and so on; never empty.
    up_to: Vec<States>,
}

impl Ranking {
    pub fn new(ground: &Ground<'_>, frame: &Frame, meter: &Meter<'_>) -> Metered<Self> {
        let groups = frame.escapes(ground.encoding, meter)?;
        let player = Player {
            encoding: ground.encoding,
            machine: &ground.machine,
            arena: &ground.reachable,
            groups: &groups,
        };
        let mut ranking = Self {
            up_to: vec![ground.bad.clone()],
        };
        loop {
            let layer = next_layer(player, ranking.all(), meter)?;
            if layer.is_empty() {
                return Ok(ranking);
            }
            ranking.up_to.push(ranking.all().or(&layer, meter)?);
        }
    }

    pub fn bad(&self) -> &States {
        &self.up_to[0]
    }

    pub fn all(&self) -> &States {
        &self.up_to[self.up_to.len() - 1]
    }

    pub fn rank(&self, encoding: &Encoding, state: &State) -> Option<usize> {
        let rank = self
            .up_to
            .partition_point(|set| !encoding.contains(set, state));
        (rank < self.up_to.len()).then_some(rank)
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
