//! Model counting: exact numbers of states, and the n-th state of a set. One pass from the leaves
//! gives each node the number of its completions, and those steer the way down to any member.

use std::fmt;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::States;
use crate::work::{Meter, Metered};

/// An exact number of states, however large. It displays in plain digits.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    pub(crate) fn of(number: usize) -> Self {
        Self(number.into())
    }

    pub(crate) fn total(parts: &[&Self]) -> Self {
        Self(parts.iter().map(|part| &part.0).sum())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// This count as a share of `whole`, from 0 to 1.
    pub(crate) fn share_of(&self, whole: &Self) -> f64 {
        let excess = whole.0.bits().saturating_sub(64);
        let [part, whole] = [self, whole].map(|n| (&n.0 >> excess).to_f64().unwrap_or(0.0));
        if whole == 0.0 { 0.0 } else { part / whole }
    }

    /// For reading: `1,433`, or `about 5.26e19` from 16 digits on.
    pub(crate) fn readable(&self) -> String {
        let digits = self.to_string();
        if digits.len() > 15 {
            return format!(
                "about {}.{}e{}",
                &digits[..1],
                &digits[1..3],
                digits.len() - 1
            );
        }
        let groups = digits
            .as_bytes()
            .rchunks(3)
            .rev()
            .map(String::from_utf8_lossy);
        groups.collect::<Vec<_>>().join(",")
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl serde::Serialize for Count {
    /// As a string, since JSON readers round large numbers.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl States {
    /// Counts bit patterns, so the set must lie within the reachable states: spare location codes
    /// would count too.
    pub fn count(&self, meter: &Meter<'_>) -> Metered<Count> {
        Ok(Count(self.weight(&self.weights(meter)?, self.root(), 0)))
    }

    /// For each node, the number of ways to complete it from its own bit on.
    fn weights(&self, meter: &Meter<'_>) -> Metered<Vec<BigUint>> {
        let mut weights = vec![BigUint::ZERO, BigUint::from(1_u8)];
        for index in 2..self.size() {
            meter.charge(5 + self.bits() / 256)?;
            let node = self.node(index);
            let [low, high] = node
                .children
                .map(|child| self.weight(&weights, child, node.bit + 1));
            weights.push(low + high);
        }
        Ok(weights)
    }

    fn weight(&self, weights: &[BigUint], node: usize, from_bit: usize) -> BigUint {
        &weights[node] << (self.node(node).bit - from_bit)
    }

    /// The bits of the member with this index in lexicographic order.
    pub(super) fn nth_member(&self, index: u64, meter: &Meter<'_>) -> Metered<Option<Vec<bool>>> {
        let weights = self.weights(meter)?;
        let (mut skip, mut node) = (BigUint::from(index), self.root());
        if skip >= self.weight(&weights, node, 0) {
            return Ok(None);
        }
        let bits = (0..self.bits()).map(|bit| {
            let children = if self.node(node).bit == bit {
                self.node(node).children
            } else {
                [node; 2]
            };
            let low = self.weight(&weights, children[0], bit + 1);
            let value = skip >= low;
            if value {
                skip -= low;
            }
            node = children[usize::from(value)];
            value
        });
        Ok(Some(bits.collect()))
    }

    /// The bits of the first member.
    pub(super) fn first_member(&self) -> Option<Vec<bool>> {
        let (mut bits, mut index) = (vec![false; self.bits()], self.root());
        while index > 1 {
            let node = self.node(index);
            bits[node.bit] = node.children[0] == 0;
            index = node.children[usize::from(bits[node.bit])];
        }
        (index == 1).then_some(bits)
    }
}
