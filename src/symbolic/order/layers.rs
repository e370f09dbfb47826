//! Who depends on whom. Most of a large plant is parts that read others without changing them:
//! commands read modes, and modes read sensors.
//!
//! A *layer* is a strongly connected component of that relation. If each layer lies above all that
//! it reads, saturation has finished with those before it starts on the layer, and never meets a
//! ragged part of them. Where the lower layers can always get back, the reachable states are then
//! a product, however far the interlocks reach.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::graph::Hypergraph;
use super::units::Tie;

pub(super) struct Layer {
    /// In ascending order.
    pub units: Vec<usize>,
    /// What ties them to each other, by their places in `units`.
    pub graph: Hypergraph,
}

/// From the top down. Empty if no layer reads another.
pub(super) fn layers(size: usize, ties: &[Tie]) -> Vec<Layer> {
    let mut depends = DiGraph::<(), ()>::new();
    let units = Vec::from_iter((0..size).map(|_| depends.add_node(())));
    for tie in ties {
        let node = depends.add_node(());
        depends.extend_with_edges(tie.written.iter().map(|&unit| (units[unit], node)));
        depends.extend_with_edges(tie.touched.iter().map(|&unit| (node, units[unit])));
    }
    let mut members = Vec::new();
    let mut homes = vec![(0, 0); size];
    for part in kosaraju_scc(&depends).into_iter().rev() {
        let mut own = Vec::from_iter(part.into_iter().map(NodeIndex::index));
        own.retain(|&node| node < size);
        own.sort_unstable();
        for (place, &unit) in own.iter().enumerate() {
            homes[unit] = (members.len(), place);
        }
        members.extend((!own.is_empty()).then_some(own));
    }
    let mut groups = vec![Vec::new(); members.len()];
    let mut reads_another = false;
    for tie in ties.iter().filter(|tie| !tie.written.is_empty()) {
        let layer = homes[tie.written[0]].0;
        let touched = tie.touched.iter().map(|&unit| homes[unit]);
        let inside = Vec::from_iter(touched.filter(|home| home.0 == layer).map(|home| home.1));
        reads_another |= inside.len() < tie.touched.len();
        groups[layer].push(inside);
    }
    let layers = members.into_iter().zip(groups).filter(|_| reads_another);
    let layer = |(units, groups): (Vec<usize>, _)| Layer {
        graph: Hypergraph::new(units.len(), groups),
        units,
    };
    layers.map(layer).collect()
}
