//! Sets of states, taken field by field.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::bdd::Bit;
use super::{Encoding, Field, States};
use crate::explicit::State;
use crate::work::{Meter, Metered};

/// A counter with more digits than this is taken a few digits at a time.
const WHOLE_COUNTER: usize = 8;
const DIGITS_PER_SLICE: u32 = 4;

/// Digits of one field that lie together in the order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slice {
    pub field: Field,
    /// How many values they can have.
    pub values: i64,
    /// What the lowest digit is worth.
    pub unit: i64,
    pub is_whole: bool,
    pub bits: Range<Bit>,
}

impl Slice {
    /// The node of `set` that is left below the slice, from `node` on.
    pub fn follow(&self, set: &States, mut node: usize, value: i64) -> usize {
        while self.bits.contains(&set.node(node).bit) {
            let decision = set.node(node);
            node = decision.children[(value >> (self.bits.end - 1 - decision.bit) & 1) as usize];
        }
        node
    }
}

impl Field {
    /// The state `to`, but with this field as it is in `from`.
    pub fn copied(self, from: &State, mut to: State) -> State {
        match self {
            Self::Location(component) => to.set_location(component, from.location(component)),
            Self::Variable(variable) => to.set_value(variable, from.value(variable)),
        }
        to
    }
}

impl Encoding {
    /// The fields with bits in which two states differ.
    pub(super) fn differing(&self, a: &State, b: &State) -> BTreeSet<Field> {
        let all = self.layout.meanings.iter().map(|meaning| meaning.field);
        all.filter(|field| field.value(a) != field.value(b))
            .collect()
    }

    pub(super) fn slice_at(&self, bit: Bit) -> Slice {
        let meanings = &self.layout.meanings;
        let field = meanings[bit].field;
        let own = self.layout.bits(field);
        let all = own[0]..own[own.len() - 1] + 1;
        let is_small = own.len() <= WHOLE_COUNTER || matches!(field, Field::Location(_));
        if is_small && all.len() == own.len() {
            let bounds = self.layout.bounds(field);
            return Slice {
                field,
                values: bounds.high - bounds.low + 1,
                unit: 1,
                is_whole: true,
                bits: all,
            };
        }
        let group = |bit: Bit| (meanings[bit].field, meanings[bit].digit / DIGITS_PER_SLICE);
        let first = (all.start..bit)
            .rev()
            .take_while(|&other| group(other) == group(bit))
            .last();
        let last = (bit..all.end)
            .take_while(|&other| group(other) == group(bit))
            .last();
        let bits = first.unwrap_or(bit)..last.unwrap_or(bit) + 1;
        Slice {
            field,
            values: 1 << bits.len(),
            unit: 1 << meanings[bits.end - 1].digit,
            is_whole: false,
            bits,
        }
    }

    /// Forgets all about `set` but these fields.
    pub(super) fn onto(
        &self,
        set: &States,
        fields: &BTreeSet<Field>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let mut kept = fixedbitset::FixedBitSet::with_capacity(self.bits());
        kept.extend(
            fields
                .iter()
                .flat_map(|&field| self.layout.bits(field))
                .copied(),
        );
        self.keeping(set, &kept, meter)
    }

    /// A random state of a set that lies within the reachable states.
    pub fn sample(&self, set: &States, rng: &mut Rng) -> Option<State> {
        let mut bits: Vec<bool> = (0..self.bits()).map(|_| rng.bool()).collect();
        let mut index = set.root();
        while index > 1 {
            let node = set.node(index);
            bits[node.bit] ^= node.children[usize::from(bits[node.bit])] == 0;
            index = node.children[usize::from(bits[node.bit])];
        }
        (index == 1).then(|| self.decode(&bits))
    }

    /// The state of such a set that differs least from `state`. `price` says what a digit of a
    /// field costs to change; `None` if it must stay.
    pub fn nearest(
        &self,
        set: &States,
        state: &State,
        price: impl Fn(Field) -> Option<u32>,
        meter: &Meter<'_>,
    ) -> Metered<Option<State>> {
        const NEVER: u32 = u32::MAX;
        meter.charge(self.bits() + set.size() / 2)?;
        let mut bits: Vec<bool> = (0..self.bits())
            .map(|bit| self.layout.value(state, bit))
            .collect();
        let meanings = self.layout.meanings.iter();
        let prices: Vec<u32> = meanings
            .map(|meaning| price(meaning.field).unwrap_or(NEVER))
            .collect();
        let mut costs = vec![NEVER, 0];
        for index in 2..set.size() {
            let node = set.node(index);
            let same = usize::from(bits[node.bit]);
            let changed = costs[node.children[1 - same]].saturating_add(prices[node.bit]);
            costs.push(costs[node.children[same]].min(changed));
        }
        let mut index = set.root();
        if costs[index] == NEVER {
            return Ok(None);
        }
        while index > 1 {
            let node = set.node(index);
            bits[node.bit] ^= costs[node.children[usize::from(bits[node.bit])]] != costs[index];
            index = node.children[usize::from(bits[node.bit])];
        }
        Ok(Some(self.decode(&bits)))
    }
}
