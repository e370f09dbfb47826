//! Cuts a hypergraph into a given number of parts, by the multilevel scheme of Karypis and Kumar's
//! hMETIS: contract tightly tied vertices until few are left, grow parts on those, and refine on
//! each level on the way back. The result is good, but not proved best.

use std::collections::{BinaryHeap, VecDeque};

use fastrand::Rng;

use super::hypergraph::Hypergraph;
use super::partition::Partition;

/// Attempts are repeated until they have had about this many pins between them, within `ATTEMPTS`.
const EFFORT: usize = 60_000;
const ATTEMPTS: (usize, usize) = (2, 48);

/// The best of some attempts. It may be infeasible, if heavy vertices do not fit.
pub(super) fn cut(graph: &Hypergraph, count: usize, capacity: usize) -> Partition<'_> {
    let pins: usize = graph.nets.iter().map(|net| net.pins.len()).sum();
    let attempts = (EFFORT / (pins + graph.len())).clamp(ATTEMPTS.0, ATTEMPTS.1);
    let mut rng = Rng::with_seed(0);
    let all = (0..attempts).map(|_| attempt(graph, count, capacity, &mut rng));
    all.min_by_key(Partition::score)
        .expect("there is an attempt")
}

fn attempt<'a>(
    graph: &'a Hypergraph,
    count: usize,
    capacity: usize,
    rng: &mut Rng,
) -> Partition<'a> {
    // A cluster of a third of the capacity is half a share, and so always fits somewhere.
    let fixed = graph.vertices.iter().filter(|v| v.fixed.is_some()).count();
    let clusters = graph.clusters(capacity / 3, 2 * count + fixed, rng);
    let (coarse, within) = graph.contracted(&clusters);
    let parts = if 20 * coarse.len() < 19 * graph.len() {
        let parts = attempt(&coarse, count, capacity, rng).parts;
        within.iter().map(|&cluster| parts[cluster]).collect()
    } else {
        grow(graph, count, capacity, rng)
    };
    let mut partition = Partition::new(graph, parts, count, capacity);
    partition.refine();
    partition
}

/// Fills one part after the other, each with what is tied to it most, up to a random size near its share.
fn grow(graph: &Hypergraph, count: usize, capacity: usize, rng: &mut Rng) -> Vec<usize> {
    let mut parts = Vec::from_iter(graph.vertices.iter().map(|vertex| vertex.fixed));
    let mut loads = vec![0; count];
    let mut seeds = vec![Vec::new(); count];
    for (vertex, part) in parts.iter().enumerate() {
        if let Some(part) = *part {
            loads[part] += graph.vertices[vertex].weight;
            seeds[part].push(vertex);
        }
    }
    // From the rim inwards, so that what is left over hangs together.
    let rim = breadth_first(graph, rng.usize(..graph.len())).pop();
    let mut order = VecDeque::from(breadth_first(graph, rim.unwrap_or(0)));
    let mut free = parts.iter().filter(|part| part.is_none()).count();
    let mut empty = loads.iter().filter(|&&load| load == 0).count();
    let mut remaining = graph.weight();
    for (part, mut fresh) in seeds.into_iter().enumerate() {
        let share = remaining.div_ceil(count - part);
        let goal = (share * rng.usize(85..=125)).div_ceil(100).min(capacity);
        empty -= usize::from(loads[part] == 0);
        let (mut ties, mut queue) = (vec![0; graph.len()], BinaryHeap::new());
        while free > empty && (loads[part] < goal || loads[part] == 0) {
            for (other, strength) in fresh.drain(..).flat_map(|vertex| graph.ties(vertex)) {
                ties[other] += strength;
                queue.push((ties[other], other));
            }
            let fits = |&vertex: &usize| {
                let load = loads[part] + graph.vertices[vertex].weight;
                parts[vertex].is_none() && (load <= capacity || loads[part] == 0)
            };
            let mut tied = std::iter::from_fn(|| queue.pop()).map(|(_, vertex)| vertex);
            while order.pop_front_if(|next| parts[*next].is_some()).is_some() {}
            let Some(vertex) = tied.find(fits).or_else(|| order.iter().copied().find(fits)) else {
                break;
            };
            parts[vertex] = Some(part);
            loads[part] += graph.vertices[vertex].weight;
            free -= 1;
            fresh.push(vertex);
        }
        remaining -= loads[part];
    }
    let settled = parts.iter().zip(&graph.vertices).map(|(part, vertex)| {
        part.unwrap_or_else(|| {
            let lightest = (0..count).min_by_key(|&part| loads[part]).unwrap_or(0);
            loads[lightest] += vertex.weight;
            lightest
        })
    });
    settled.collect()
}

/// Every vertex: those that `start` reaches come first, the nearest first.
fn breadth_first(graph: &Hypergraph, start: usize) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; graph.len()]);
    let mut next = 0;
    for root in (start..graph.len()).chain(0..start) {
        if !std::mem::replace(&mut seen[root], true) {
            order.push(root);
        }
        while let Some(&vertex) = order.get(next) {
            let others = graph.ties(vertex).map(|(other, _)| other);
            order.extend(others.filter(|&other| !std::mem::replace(&mut seen[other], true)));
            next += 1;
        }
    }
    order
}
