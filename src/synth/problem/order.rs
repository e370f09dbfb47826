//! A transitively closed relation on cases, as a bit matrix. A new pair joins all at or below its
//! low case to all at or above its high one, so the closure is kept incrementally.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::alphabet::{CaseId, Pair};

/// Always closed; it may have cycles, which show as a case above itself.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    /// Rows start with no length and grow as needed, since most stay empty.
    above: IndexVec<CaseId, FixedBitSet>,
    below: IndexVec<CaseId, FixedBitSet>,
}

impl Order {
    pub fn empty(cases: usize) -> Self {
        Self {
            above: index_vec![FixedBitSet::new(); cases],
            below: index_vec![FixedBitSet::new(); cases],
        }
    }

    pub fn contains(&self, (low, high): Pair) -> bool {
        self.above[low].contains(high.index())
    }

    /// Is any of the `ready` cases above this one?
    pub fn blocks(&self, case: CaseId, ready: &FixedBitSet) -> bool {
        let mut words = self.above[case].as_slice().iter().zip(ready.as_slice());
        words.any(|(above, ready)| above & ready != 0)
    }

    pub fn above(&self, case: CaseId) -> impl Iterator<Item = CaseId> {
        self.above[case].ones().map(CaseId::new)
    }

    pub fn at_or_above(&self, case: CaseId) -> impl Iterator<Item = CaseId> {
        std::iter::once(case).chain(self.above(case))
    }

    pub fn at_or_below(&self, case: CaseId) -> impl Iterator<Item = CaseId> {
        std::iter::once(case).chain(self.below[case].ones().map(CaseId::new))
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.above
            .indices()
            .flat_map(|low| self.above(low).map(move |high| (low, high)))
    }

    /// Adds a pair and all that follows from it.
    pub fn insert(&mut self, pair @ (low, high): Pair) {
        if self.contains(pair) {
            return;
        }
        let mut lows = self.below[low].clone();
        let mut highs = self.above[high].clone();
        lows.grow_and_insert(low.index());
        highs.grow_and_insert(high.index());
        lows.ones()
            .for_each(|case| self.above[case].union_with(&highs));
        highs
            .ones()
            .for_each(|case| self.below[case].union_with(&lows));
    }

    /// Would the order, with `pair` and all that follows, hold only pairs that `allowed` has?
    pub fn admits(&self, (low, high): Pair, allowed: &IndexVec<CaseId, FixedBitSet>) -> bool {
        self.at_or_below(low).all(|case| {
            allowed[case].contains(high.index()) && self.above[high].is_subset(&allowed[case])
        })
    }

    /// Does the pair follow from two others?
    pub fn is_implied(&self, (low, high): Pair) -> bool {
        !self.above[low].is_disjoint(&self.below[high])
    }

    /// Takes out a pair that is not implied, which leaves the order closed.
    pub fn remove(&mut self, pair @ (low, high): Pair) {
        debug_assert!(self.contains(pair) && !self.is_implied(pair));
        self.above[low].remove(high.index());
        self.below[high].remove(low.index());
    }
}
