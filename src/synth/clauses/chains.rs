//! The chains of chosen pairs by which a closure comes to hold a pair.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::synth::problem::{CaseId, Order, Pair};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Way {
    Up,
    Down,
}

/// The chosen pairs, as a graph.
#[derive(Default)]
pub(super) struct Links(FxHashMap<(CaseId, Way), Vec<(CaseId, Pair)>>);

/// For each case that a walk reached, the last chosen pair on the way.
pub(super) struct Walk(IndexMap<CaseId, Arrival, FxBuildHasher>);

#[derive(Clone, Copy)]
struct Arrival {
    length: usize,
    by: Option<(CaseId, Pair)>,
}

impl Links {
    pub fn add(&mut self, pair @ (low, high): Pair) {
        self.0.entry((low, Way::Up)).or_default().push((high, pair));
        self.0
            .entry((high, Way::Down))
            .or_default()
            .push((low, pair));
    }

    /// Breadth first over chosen pairs; fixed pairs are free.
    pub fn walk(&self, fixed: &Order, start: CaseId, way: Way) -> Walk {
        let mut reached: IndexMap<CaseId, Arrival, FxBuildHasher> = IndexMap::default();
        let arrive = |reached: &mut IndexMap<_, _, _>, case, arrival| {
            let free: Vec<_> = match way {
                Way::Up => fixed.at_or_above(case).collect(),
                Way::Down => fixed.at_or_below(case).collect(),
            };
            for case in free {
                reached.entry(case).or_insert(arrival);
            }
        };
        arrive(
            &mut reached,
            start,
            Arrival {
                length: 0,
                by: None,
            },
        );
        let mut next = 0;
        while let Some((&case, &Arrival { length, .. })) = reached.get_index(next) {
            for &(to, pair) in self.0.get(&(case, way)).into_iter().flatten() {
                arrive(
                    &mut reached,
                    to,
                    Arrival {
                        length: length + 1,
                        by: Some((case, pair)),
                    },
                );
            }
            next += 1;
        }
        Walk(reached)
    }
}

impl Walk {
    /// The cases reached, each with the number of chosen pairs on the way.
    pub fn ends(&self) -> impl ExactSizeIterator<Item = (CaseId, usize)> {
        self.0.iter().map(|(&case, arrival)| (case, arrival.length))
    }

    pub fn path_to(&self, end: CaseId) -> Vec<Pair> {
        let steps = std::iter::successors(self.0[&end].by, |(from, _)| self.0[from].by);
        steps.map(|(_, pair)| pair).collect()
    }
}
