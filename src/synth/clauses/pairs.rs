//! Pairs of cases as variables.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::sat::{Lit, Sat};
use crate::synth::problem::Pair;

/// A solver with one variable for each pair that has come up.
pub(super) struct PairSolver<'a> {
    pub sat: Sat<'a>,
    pub pairs: IndexMap<Pair, Lit, FxBuildHasher>,
}

impl PairSolver<'_> {
    pub fn lit(&mut self, pair: Pair) -> Lit {
        *self.pairs.entry(pair).or_insert_with(|| self.sat.fresh())
    }

    pub fn is_chosen(&self, pair: Pair) -> bool {
        self.pairs
            .get(&pair)
            .is_some_and(|&lit| self.sat.value(lit))
    }
}
