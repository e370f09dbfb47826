//! An encoded system under one set of priorities.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::{Encoding, Relation, Saturator, States};
use crate::explicit::State;
use crate::model::{ComponentId, LabelId, Rule, Side, System};
use crate::work::{Meter, Metered};

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    /// Where each interaction is ready and not blocked.
    pub enabled: IndexVec<LabelId, States>,
    /// Its steps from there.
    pub moves: IndexVec<LabelId, Relation>,
}

impl Machine {
    /// `order` is all that blocks, so it must be transitively closed.
    pub fn new(
        system: &System,
        encoding: &Encoding,
        order: &[Rule],
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let mut highs: BTreeMap<&Side, Vec<&Side>> = BTreeMap::new();
        order
            .iter()
            .for_each(|rule| highs.entry(&rule.low).or_default().push(&rule.high));
        let mut blocked: IndexVec<LabelId, _> = index_vec![Vec::new(); system.interactions.len()];
        for (low, highs) in highs {
            let ready = highs
                .into_iter()
                .map(|high| encoding.side_ready(high, meter));
            let ready = encoding.any_of(ready.collect::<Metered<_>>()?, meter)?;
            blocked[low.label].push(ready.and(&encoding.at(&low.at, meter)?, meter)?);
        }
        let enabled = blocked.into_iter_enumerated().map(|(label, blocked)| {
            encoding
                .ready(label)
                .minus(&encoding.any_of(blocked, meter)?, meter)
        });
        Self::allowing(encoding, enabled.collect::<Metered<_>>()?, meter)
    }

    /// The machine in which each interaction fires from exactly these states, where it is ready.
    pub fn allowing(
        encoding: &Encoding,
        enabled: IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let moves = enabled
            .iter_enumerated()
            .map(|(label, from)| encoding.relation(label).starting_in(from, meter));
        Ok(Self {
            moves: moves.collect::<Metered<_>>()?,
            enabled,
        })
    }

    /// The machine as these components see it, while the others may be in any state. A move is
    /// taken to be possible if it might be, but to be enabled only if it surely is.
    pub fn seen_by(
        &self,
        components: &[ComponentId],
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let (members, bits) = (
            || components.iter().copied(),
            encoding.bits_of_all(components.iter().copied()),
        );
        let surely =
            |enabled: &States| Ok(encoding.project(&enabled.not(), members(), meter)?.not());
        Ok(Self {
            enabled: self.enabled.iter().map(surely).collect::<Metered<_>>()?,
            moves: self
                .moves
                .iter()
                .map(|moves| moves.onto(&bits, meter))
                .collect::<Metered<_>>()?,
        })
    }

    pub fn enabled_in(&self, encoding: &Encoding, state: &State) -> Vec<LabelId> {
        let labels = self.enabled.indices();
        labels
            .filter(|&label| encoding.contains(&self.enabled[label], state))
            .collect()
    }

    pub fn saturator(&self, meter: &Meter<'_>) -> Metered<Saturator> {
        Saturator::new(&self.moves, meter)
    }

    /// The machine under a closed order, and the states that it can reach.
    pub fn explored(
        system: &System,
        encoding: &Encoding,
        order: &[Rule],
        meter: &Meter<'_>,
    ) -> Metered<(Self, Saturator, States)> {
        let machine = Self::new(system, encoding, order, meter)?;
        let mut saturator = machine.saturator(meter)?;
        let reachable = match encoding.unconstrained().filter(|_| order.is_empty()) {
            Some(known) => known.clone(),
            None => saturator.forward(encoding.singleton(encoding.initial()), meter)?,
        };
        Ok((machine, saturator, reachable))
    }

    pub fn reachable(&self, encoding: &Encoding, meter: &Meter<'_>) -> Metered<States> {
        self.saturator(meter)?
            .forward(encoding.singleton(encoding.initial()), meter)
    }

    /// For each interaction, the states in which it is enabled and some outcome lies in `target`.
    pub fn moves_into(
        &self,
        target: &States,
        meter: &Meter<'_>,
    ) -> Metered<IndexVec<LabelId, States>> {
        self.moves
            .iter()
            .map(|moves| moves.preimage(target, meter))
            .collect()
    }
}
