//! A set of steps that changes only some bits. The others are not mentioned, and keep their value.

use fixedbitset::FixedBitSet;

use super::States;
use super::bdd::{Bit, Formula, OfSteps, Time};
use crate::work::{Meter, Metered};

pub(super) type Steps = Formula<OfSteps>;

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    steps: Steps,
    /// In ascending order.
    written: Vec<Bit>,
}

impl Relation {
    pub(super) fn new(steps: Steps, written: Vec<Bit>) -> Self {
        Self { steps, written }
    }

    pub(super) fn steps(&self) -> &Steps {
        &self.steps
    }

    pub(super) fn written(&self) -> &[Bit] {
        &self.written
    }

    fn writes(&self, bit: Bit) -> bool {
        self.written.binary_search(&bit).is_ok()
    }

    /// Can no step of this relation change a state?
    pub(super) fn is_idle(&self) -> bool {
        self.steps.is_empty() || self.written.is_empty()
    }

    /// Only the steps that start in `from`.
    pub fn starting_in(&self, from: &States, meter: &Meter<'_>) -> Metered<Self> {
        Ok(Self::new(
            self.steps.and(from, meter)?,
            self.written.clone(),
        ))
    }

    /// What the steps may do to `bits`, whatever the other bits are.
    pub(super) fn onto(&self, bits: &FixedBitSet, meter: &Meter<'_>) -> Metered<Self> {
        if !self.steps.is_empty()
            && !(2..self.steps.size()).any(|index| bits.contains(self.steps.node(index).bit))
            && !self.written.iter().any(|&bit| bits.contains(bit))
        {
            return Ok(Self::new(
                Steps::constant(self.steps.bits(), true),
                Vec::new(),
            ));
        }
        let all = States::constant(self.steps.bits(), true);
        Ok(Self::new(
            self.steps
                .and_exists(&all, |bit, _| !bits.contains(bit), meter)?,
            self.written
                .iter()
                .copied()
                .filter(|&bit| bits.contains(bit))
                .collect(),
        ))
    }

    /// The states that one step leads to from `from`.
    pub fn image(&self, from: &States, meter: &Meter<'_>) -> Metered<States> {
        let old = |bit, time| time == Time::Now && self.writes(bit);
        let next: States = from.and_exists(&self.steps, old, meter)?;
        Ok(next.retimed(|_, _| Time::Now))
    }

    /// The states from which some step leads into `to`.
    pub fn preimage(&self, to: &States, meter: &Meter<'_>) -> Metered<States> {
        let next = to.clone().retimed(|bit, _| self.time_after(bit));
        next.and_exists(&self.steps, |_, time| time == Time::Next, meter)
    }

    fn time_after(&self, bit: Bit) -> Time {
        if self.writes(bit) {
            Time::Next
        } else {
            Time::Now
        }
    }
}
