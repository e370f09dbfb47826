//! Static variable ordering: candidates for the order of the bits.
//!
//! A BDD stays narrow when few interactions cross any cut of the order, so the order should
//! minimise the total span of the interactions. Several starts are each improved by FORCE (Aloul,
//! Markov and Sakallah, 2003), which moves every unit to the centre of its interactions, and then
//! by sliding single units.

mod graph;
mod sloan;
mod units;

use self::graph::{Hypergraph, Traversal};
use self::units::Units;
use super::layout::Arrangement;
use crate::model::System;
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// What finding the first candidate may cost, and each kind of rival.
const QUICK: Work = 10 * MILLISECOND;
const THOROUGH: Work = 20 * MILLISECOND;
/// The most starts from random units.
const RANDOM_STARTS: usize = 24;

pub(super) struct Orders {
    units: Units,
    graph: Hypergraph,
}

impl Orders {
    pub fn of(system: &System) -> Self {
        let units = Units::of(system);
        Self {
            graph: units.graph(system),
            units,
        }
    }

    fn size(&self) -> usize {
        self.graph.groups_of.len()
    }

    /// The order that looks best after a short search.
    pub fn first(&self, meter: &Meter<'_>) -> Metered<Arrangement> {
        let mut order = self.shortest(&self.graph, 1, QUICK, meter)?;
        if self.graph.is_top_heavy(&order) {
            order.reverse();
        }
        Ok(self.units.arranged(&order))
    }

    /// Orders of several kinds, each both ways up, without repeats.
    pub fn rivals(&self, meter: &Meter<'_>) -> Metered<Vec<Arrangement>> {
        let weighted = self.graph.favouring_small_groups();
        let mut orders = vec![
            self.shortest(&self.graph, 1, QUICK, meter)?,
            self.shortest(&self.graph, 2, THOROUGH, meter)?,
            self.shortest(&weighted, 3, THOROUGH, meter)?,
            self.graph.sloan(0, 2),
            self.graph.sloan(self.size() / 2, 16),
            (0..self.size()).collect(),
        ];
        let mut arrangements = Vec::new();
        for order in &mut orders {
            if self.graph.is_top_heavy(order) {
                order.reverse();
            }
            for _ in 0..2 {
                let arrangement = self.units.arranged(order);
                if !arrangements.contains(&arrangement) {
                    arrangements.push(arrangement);
                }
                order.reverse();
            }
        }
        Ok(arrangements)
    }

    /// The order with the least span that `effort` turns up.
    fn shortest(
        &self,
        graph: &Hypergraph,
        seed: u64,
        effort: Work,
        meter: &Meter<'_>,
    ) -> Metered<Vec<usize>> {
        let size = self.size();
        let mut best: Vec<usize> = (0..size).collect();
        if size < 3 {
            return Ok(best);
        }
        let far = graph.traverse(0, Traversal::Breadth)[size - 1];
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut least = graph.span(&best);
        let mut consider = |order: &[usize]| {
            let span = graph.span(order);
            if span < least {
                (least, best) = (span, order.to_vec());
            }
        };
        let mut starts = vec![
            (0..size).collect(),
            graph.sloan(far, 2),
            graph.traverse(far, Traversal::Breadth),
            graph.traverse(far, Traversal::Depth),
        ];
        starts.iter().for_each(|order| consider(order));
        let trusted = 2;
        starts.sort_by(|a, b| graph.span(a).total_cmp(&graph.span(b)));
        let random = (0..size.min(RANDOM_STARTS))
            .map(|_| graph.traverse(rng.usize(..size), Traversal::Breadth));
        meter.within(effort, || {
            for (index, mut order) in starts.into_iter().chain(random).enumerate() {
                // A good start is only polished, since FORCE would fold a ring.
                if index >= trusted {
                    graph.force(&mut order, meter)?;
                }
                loop {
                    let moved = graph.slide_each(&mut order, meter)?;
                    consider(&order);
                    if !moved {
                        break;
                    }
                }
            }
            Ok(())
        })?;
        Ok(best)
    }
}
