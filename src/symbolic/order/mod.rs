//! Static variable ordering: candidates for the order of the bits.
//!
//! A BDD stays narrow when few interactions cross any cut of the order, so the order should
//! minimise the total span of the interactions. Several starts are each improved by FORCE (Aloul,
//! Markov and Sakallah, 2003), which moves every unit to the centre of its interactions, and then
//! by sliding single units. Where parts only read others, each of those `layers` is also lined up
//! by itself.

mod graph;
mod layers;
mod sloan;
mod units;

use self::graph::{Hypergraph, Traversal};
use self::layers::{Layer, layers};
use self::units::Units;
use super::implied::Implied;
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
    whole: Layer,
    /// Empty if no part of the system only reads another.
    layers: Vec<Layer>,
}

/// Lines a graph up. It is told what share of all units the graph has.
type Method<'a> = &'a dyn Fn(&Hypergraph, f64) -> Metered<Vec<usize>>;

impl Orders {
    pub fn of(system: &System, implied: Implied) -> Self {
        let units = Units::of(system, implied);
        let ties = units.ties(system);
        Self {
            layers: layers(units.count(), &ties),
            whole: Layer {
                units: (0..units.count()).collect(),
                graph: Hypergraph::new(units.count(), ties.into_iter().map(|tie| tie.touched)),
            },
            units,
        }
    }

    /// The orders that look best after a short search: in layers if there are any, and without.
    pub fn first(&self, meter: &Meter<'_>) -> Metered<Vec<Arrangement>> {
        let quick = |graph: &Hypergraph, share| shortest(graph, 1, part(QUICK, share), meter);
        let mut arrangements = Vec::new();
        for layers in self.divisions() {
            let [upright, _] = self.both_ways_up(layers, &quick)?;
            arrangements.push(upright);
        }
        Ok(arrangements)
    }

    /// Orders of several kinds, each both ways up, without repeats.
    pub fn rivals(&self, meter: &Meter<'_>) -> Metered<Vec<Arrangement>> {
        let methods: [Method<'_>; 6] = [
            &|graph, share| shortest(graph, 1, part(QUICK, share), meter),
            &|graph, share| shortest(graph, 2, part(THOROUGH, share), meter),
            &|graph, share| {
                shortest(
                    &graph.favouring_small_groups(),
                    3,
                    part(THOROUGH, share),
                    meter,
                )
            },
            &|graph, _| Ok(graph.sloan(0, 2)),
            &|graph, _| Ok(graph.sloan(graph.size() / 2, 16)),
            &|graph, _| Ok((0..graph.size()).collect()),
        ];
        let mut arrangements = Vec::new();
        for (index, method) in methods.into_iter().enumerate() {
            // The searches alone are worth a second form.
            for layers in self
                .divisions()
                .filter(|layers| index < 3 || layers.len() == 1)
            {
                for arrangement in self.both_ways_up(layers, method)? {
                    if !arrangements.contains(&arrangement) {
                        arrangements.push(arrangement);
                    }
                }
            }
        }
        Ok(arrangements)
    }

    fn divisions(&self) -> impl Iterator<Item = &[Layer]> {
        let both = [&self.layers[..], std::slice::from_ref(&self.whole)];
        both.into_iter().filter(|layers| !layers.is_empty())
    }

    /// The layers stay in their order. The way up that looks better comes first.
    fn both_ways_up(&self, layers: &[Layer], method: Method<'_>) -> Metered<[Arrangement; 2]> {
        let (mut upright, mut turned) = (Vec::new(), Vec::new());
        for Layer { units, graph } in layers {
            let mut order = method(graph, units.len() as f64 / self.units.count() as f64)?;
            if graph.is_top_heavy(&order) {
                order.reverse();
            }
            let units = order.iter().map(|&place| units[place]);
            upright.extend(units.clone());
            turned.extend(units.rev());
        }
        Ok([upright, turned].map(|order| self.units.arranged(&order, layers.len() > 1)))
    }
}

fn part(effort: Work, share: f64) -> Work {
    (effort as f64 * share) as Work
}

/// The order with the least span that `effort` turns up.
fn shortest(graph: &Hypergraph, seed: u64, effort: Work, meter: &Meter<'_>) -> Metered<Vec<usize>> {
    let size = graph.size();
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
    let random =
        (0..size.min(RANDOM_STARTS)).map(|_| graph.traverse(rng.usize(..size), Traversal::Breadth));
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
