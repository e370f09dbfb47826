//! The transitive closure of priorities.
//!
//! A side stands for a set of cases, and a rule for every pair of its sides' cases. Two rules chain
//! when the first one's `high` shares a case with the second one's `low`, so the closure can be
//! computed on sides, without listing cases.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{LabelId, Rule, Side, System};

impl Side {
    /// Do the two sides share a case? A side that leaves a participant open stands only for the
    /// locations from which that participant offers the label.
    pub fn overlaps(&self, other: &Self, system: &System) -> bool {
        let admits = |open: &Self, fixed: &Self| {
            let is_admitted = |(component, location)| match open.location_of(component) {
                Some(own) => own == location,
                None => system.sources(open.label, component).contains(&location),
            };
            fixed.at.iter().copied().all(is_admitted)
        };
        self.label == other.label && admits(self, other) && admits(other, self)
    }
}

impl Rule {
    /// Do the two rules share a pair of cases?
    pub fn overlaps(&self, other: &Self, system: &System) -> bool {
        self.low.overlaps(&other.low, system) && self.high.overlaps(&other.high, system)
    }
}

/// The transitive closure of `rules`, sorted and without repeats.
///
/// If it has a cycle, returns the rules along a shortest cycle through one of them.
pub(crate) fn closure<'a>(
    system: &System,
    rules: impl IntoIterator<Item = &'a Rule>,
) -> Result<Vec<Rule>, Vec<Rule>> {
    let mut sides = IndexSet::new();
    let mut number = |side| sides.insert_full(side).0;
    let pair = |rule: &'a Rule| (number(&rule.low), number(&rule.high));
    let pairs = Vec::from_iter(rules.into_iter().map(pair));
    let mut highs = vec![Vec::new(); sides.len()];
    for &(low, high) in &pairs {
        highs[low].push(high);
    }
    let mut by_label: FxHashMap<LabelId, Vec<usize>> = FxHashMap::default();
    for (index, side) in sides.iter().enumerate() {
        by_label.entry(side.label).or_default().push(index);
    }
    let overlapping = Vec::from_iter(sides.iter().map(|side| {
        let siblings = by_label[&side.label].iter().copied();
        Vec::from_iter(siblings.filter(|&other| side.overlaps(sides[other], system)))
    }));
    let rule = |low: usize, high: usize| Rule {
        low: sides[low].clone(),
        high: sides[high].clone(),
    };

    let mut closed = Vec::new();
    let mut seen = FixedBitSet::with_capacity(sides.len());
    for start in 0..sides.len() {
        // Breadth first; each entry is a rule, and the entry that it continues.
        let mut chain: Vec<(usize, usize, Option<usize>)> = Vec::new();
        let (mut lows, mut previous) = (std::slice::from_ref(&start), None);
        loop {
            for &low in lows {
                let fresh = highs[low].iter().filter(|&&high| !seen.put(high));
                chain.extend(fresh.map(|&high| (low, high, previous)));
            }
            let next = previous.map_or(0, |index| index + 1);
            let Some(&(_, high, _)) = chain.get(next) else {
                break;
            };
            if overlapping[high].contains(&start) {
                let back = std::iter::successors(Some(next), |&index| chain[index].2);
                let mut cycle: Vec<_> = back.map(|i| rule(chain[i].0, chain[i].1)).collect();
                cycle.reverse();
                return Err(cycle);
            }
            (lows, previous) = (&overlapping[high], Some(next));
        }
        for (_, high, _) in chain {
            seen.remove(high);
            closed.push(rule(start, high));
        }
    }
    closed.sort_unstable();
    Ok(closed)
}
