//! A set of steps that changes only some bits. The others are not mentioned, and keep their value.

use fixedbitset::FixedBitSet;

use super::States;
use super::bdd::{Bit, Formula, OfSteps, Time, fold_balanced};
use crate::work::{Meter, Metered};

pub(super) type Steps = Formula<OfSteps>;

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    steps: Steps,
    written: FixedBitSet,
}

impl Relation {
    pub(super) fn new(steps: Steps, written: FixedBitSet) -> Self {
        Self { steps, written }
    }

    pub(super) fn size(&self) -> usize {
        self.steps.size()
    }

    pub(super) fn written(&self) -> &FixedBitSet {
        &self.written
    }

    /// The bits that are read or written.
    pub(super) fn touched(&self) -> FixedBitSet {
        let mut touched = self.written.clone();
        touched.extend(self.steps.support());
        touched
    }

    /// Can no step of this relation change a state?
    pub(super) fn is_idle(&self) -> bool {
        self.steps.is_empty() || self.written.is_clear()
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
        let all = States::constant(self.steps.bits(), true);
        Ok(Self::new(
            self.steps
                .and_exists(&all, |bit, _| !bits.contains(bit), meter)?,
            &self.written & bits,
        ))
    }

    /// The states that one step leads to from `from`.
    pub fn image(&self, from: &States, meter: &Meter<'_>) -> Metered<States> {
        let old = |bit, time| time == Time::Now && self.written.contains(bit);
        let next: States = from.and_exists(&self.steps, old, meter)?;
        Ok(next.retimed(|_, _| Time::Now))
    }

    /// The states from which some step leads into `to`.
    pub fn preimage(&self, to: &States, meter: &Meter<'_>) -> Metered<States> {
        let next = to.clone().retimed(|bit, _| self.time_after(bit));
        next.and_exists(&self.steps, |_, time| time == Time::Next, meter)
    }

    fn time_after(&self, bit: Bit) -> Time {
        if self.written.contains(bit) {
            Time::Next
        } else {
            Time::Now
        }
    }

    /// A step of this relation, or none.
    pub(super) fn or_stay(&self, meter: &Meter<'_>) -> Metered<Self> {
        let stay = unchanged(self.steps.bits(), self.written.ones(), meter)?;
        Ok(Self::new(
            self.steps.or(&stay, meter)?,
            self.written.clone(),
        ))
    }

    /// A step of either relation.
    pub(super) fn or(&self, other: &Self, meter: &Meter<'_>) -> Metered<Self> {
        let widened = |own: &Self, other: &Self| {
            let kept = unchanged(
                own.steps.bits(),
                other.written.difference(&own.written),
                meter,
            )?;
            own.steps.both(&kept, meter)
        };
        let steps = widened(self, other)?.or(&widened(other, self)?, meter)?;
        Ok(Self::new(steps, &self.written | &other.written))
    }

    /// A step of this relation and then a step of `second`.
    pub(super) fn then(&self, second: &Self, meter: &Meter<'_>) -> Metered<Self> {
        let handover = |bit| {
            if second.written.contains(bit) {
                Time::Between
            } else {
                Time::Next
            }
        };
        let before = self.steps.clone().retimed(|bit, time| match time {
            Time::Next => handover(bit),
            _ => time,
        });
        let after = second.steps.clone().retimed(|bit, time| match time {
            Time::Now if self.written.contains(bit) => handover(bit),
            _ => time,
        });
        let steps = before.and_exists(&after, |_, time| time == Time::Between, meter)?;
        Ok(Self::new(steps, &self.written | &second.written))
    }

    pub(super) fn equals(&self, other: &Self, meter: &Meter<'_>) -> Metered<bool> {
        Ok(self.written == other.written && self.steps.equals(&other.steps, meter)?)
    }
}

/// The steps that leave `kept` as they are.
pub(super) fn unchanged(
    bits: usize,
    kept: impl Iterator<Item = Bit>,
    meter: &Meter<'_>,
) -> Metered<Steps> {
    let stays = |bit| {
        let [off, on] = [false, true].map(|value| {
            Steps::cube(
                bits,
                [(bit, Time::Now, value), (bit, Time::Next, value)].into_iter(),
            )
        });
        off.or(&on, meter)
    };
    let each = kept.map(stays).collect::<Metered<_>>()?;
    let all = fold_balanced(each, |a, b| a.both(b, meter))?;
    Ok(all.unwrap_or_else(|| Steps::constant(bits, true)))
}
