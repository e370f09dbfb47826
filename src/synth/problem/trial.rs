//! Whether a safe candidate starves an interaction, and what would have to change if it does.

use super::alphabet::Pair;
use super::frame::Frame;
use super::ground::Ground;
use super::order::Order;
use crate::explicit::State;
use crate::model::{LabelId, Rule};
use crate::symbolic::{Machine, Saturator, States};
use crate::work::{Meter, Metered};

/// The system under a candidate order.
pub(crate) struct Trial<'a> {
    ground: &'a Ground<'a>,
    pub machine: Machine,
    pub saturator: Saturator,
}

/// `label` never fires anywhere in `future`, which is all that some state can reach.
pub(crate) struct Starvation {
    pub label: LabelId,
    pub future: States,
}

impl<'a> Trial<'a> {
    pub fn new(
        ground: &'a Ground<'a>,
        frame: &Frame,
        order: &Order,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let rules: Vec<Rule> = order
            .pairs()
            .map(|pair| frame.alphabet.rule(pair))
            .collect();
        let machine = Machine::new(ground.system, ground.encoding, &rules, meter)?;
        Ok(Self {
            ground,
            saturator: machine.saturator(meter)?,
            machine,
        })
    }

    pub fn reachable(&mut self, meter: &Meter<'_>) -> Metered<States> {
        let encoding = self.ground.encoding;
        self.saturator
            .forward(encoding.singleton(encoding.initial()), meter)
    }

    /// The first of `labels` that can die, with the states from which it cannot fire again.
    pub fn first_to_die(
        &mut self,
        labels: &[LabelId],
        reachable: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<(LabelId, States)>> {
        let encoding = self.ground.encoding;
        // If the system can always return to its start, whatever fires at all is alive.
        let homing = labels.len() > 1
            && self
                .saturator
                .backward(encoding.singleton(encoding.initial()), reachable, meter)?
                .equals(reachable, meter)?;
        for &label in labels {
            let fires = self.machine.enabled[label].and(reachable, meter)?;
            if fires.is_empty() || !homing {
                let starved =
                    reachable.minus(&self.saturator.backward(fires, reachable, meter)?, meter)?;
                if !starved.is_empty() {
                    return Ok(Some((label, starved)));
                }
            }
        }
        Ok(None)
    }

    pub fn starvation(
        &mut self,
        label: LabelId,
        state: &State,
        meter: &Meter<'_>,
    ) -> Metered<Starvation> {
        let future = self
            .saturator
            .forward(self.ground.encoding.singleton(state), meter)?;
        Ok(Starvation { label, future })
    }

    /// The candidate's own pairs that hold the starvation in place: they block the starved
    /// interaction, or a way out. Under any order that keeps them all, the state still starves.
    pub fn culprits(
        &self,
        frame: &Frame,
        order: &Order,
        starvation: &Starvation,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Pair>> {
        let encoding = self.ground.encoding;
        let future = &starvation.future;
        let additions: Vec<Pair> = frame.additions(order).collect();
        let mut culprits = Vec::new();
        for pairs in additions.chunk_by(|a, b| a.0 == b.0) {
            let low = frame.alphabet.side(pairs[0].0);
            let mut wanted = future.and(&encoding.side_ready(low, meter)?, meter)?;
            if low.label != starvation.label && !wanted.is_empty() {
                wanted = wanted.and(
                    &encoding
                        .relation(low.label)
                        .preimage(&future.not(), meter)?,
                    meter,
                )?;
            }
            for &pair in pairs {
                let blocking = encoding.side_ready(frame.alphabet.side(pair.1), meter)?;
                if wanted.intersects(&blocking, meter)? {
                    wanted = wanted.minus(&blocking, meter)?;
                    culprits.push(pair);
                }
            }
        }
        Ok(culprits)
    }
}
