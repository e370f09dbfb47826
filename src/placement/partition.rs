//! A hypergraph's vertices in parts, and the moves that make fewer nets span parts.
//!
//! Refinement is Fiduccia and Mattheyses's, for many parts: each vertex moves once, the best first,
//! even at a loss, and the moves after the best point are taken back.

use std::collections::BinaryHeap;

use super::hypergraph::Hypergraph;

/// A pass ends after this many moves that gave no new best.
const PATIENCE: usize = 40;

/// What a net costs that spans so many parts. That it needs agreement at all weighs most, and each
/// further host a little.
fn price(parts: usize) -> i64 {
    if parts < 2 { 0 } else { 6 + parts as i64 }
}

/// What a move saves. The fields are in the order in which they count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gain {
    cut: i64,
    /// Of the sum of the squared loads, which is least when they are equal.
    spread: i64,
}

pub(super) struct Partition<'a> {
    graph: &'a Hypergraph,
    /// The part of each vertex.
    pub parts: Vec<usize>,
    loads: Vec<usize>,
    capacity: usize,
    /// For each net, the parts that it spans, with their numbers of pins.
    spans: Vec<Vec<(usize, usize)>>,
}

impl<'a> Partition<'a> {
    pub fn new(graph: &'a Hypergraph, parts: Vec<usize>, count: usize, capacity: usize) -> Self {
        let mut partition = Self {
            graph,
            parts,
            loads: vec![0; count],
            capacity,
            spans: vec![Vec::new(); graph.nets.len()],
        };
        (0..graph.len()).for_each(|vertex| partition.enter(vertex));
        partition
    }

    /// Whether no part is empty, and none is too full through anything but what is fixed there.
    pub fn is_feasible(&self) -> bool {
        let mut vertices = self.graph.vertices.iter().zip(&self.parts);
        !self.loads.contains(&0)
            && vertices.all(|(v, &part)| v.fixed.is_some() || self.loads[part] <= self.capacity)
    }

    /// The lower, the better.
    pub fn score(&self) -> (bool, i64, usize) {
        let nets = self.graph.nets.iter().zip(&self.spans);
        let cut = nets.map(|(net, span)| net.weight * price(span.len())).sum();
        let spread = self.loads.iter().map(|load| load * load).sum();
        (!self.is_feasible(), cut, spread)
    }

    pub fn is_alone(&self, vertex: usize) -> bool {
        self.loads[self.parts[vertex]] == self.graph.vertices[vertex].weight
    }

    fn enter(&mut self, vertex: usize) {
        let part = self.parts[vertex];
        self.loads[part] += self.graph.vertices[vertex].weight;
        for &net in self.graph.incident(vertex) {
            match self.spans[net].iter_mut().find(|(other, _)| *other == part) {
                Some((_, pins)) => *pins += 1,
                None => self.spans[net].push((part, 1)),
            }
        }
    }

    pub fn shift(&mut self, vertex: usize, to: usize) {
        let from = std::mem::replace(&mut self.parts[vertex], to);
        self.loads[from] -= self.graph.vertices[vertex].weight;
        for &net in self.graph.incident(vertex) {
            self.spans[net].retain_mut(|(part, pins)| {
                *pins -= usize::from(*part == from);
                *pins > 0
            });
        }
        self.enter(vertex);
    }

    /// The best of the `allowed` parts that the vertex shares a net with, and that have room for it.
    pub fn best_move(
        &self,
        vertex: usize,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<(Gain, usize)> {
        let (from, weight) = (self.parts[vertex], self.graph.vertices[vertex].weight);
        // What a move to a part outside all its nets would gain, and what each other part adds to that.
        let (mut base, mut bonuses) = (0, Vec::new());
        for &net in self.graph.incident(vertex) {
            let (span, net) = (&self.spans[net], &self.graph.nets[net]);
            let left = span.len() - usize::from(span.contains(&(from, 1)));
            base += net.weight * (price(span.len()) - price(left + 1));
            let bonus = net.weight * (price(left + 1) - price(left));
            let others = span.iter().filter(|&&(part, _)| part != from);
            bonuses.extend(others.map(|&(part, _)| (part, bonus)));
        }
        bonuses.sort_unstable();
        let moves = bonuses.chunk_by(|a, b| a.0 == b.0).filter_map(|chunk| {
            let to = chunk[0].0;
            let evened = self.loads[from] as i64 - (self.loads[to] + weight) as i64;
            let gain = Gain {
                cut: base + chunk.iter().map(|&(_, bonus)| bonus).sum::<i64>(),
                spread: 2 * weight as i64 * evened,
            };
            (self.loads[to] + weight <= self.capacity && allowed(to)).then_some((gain, to))
        });
        moves.max()
    }

    /// Passes for as long as they gain. No part is emptied.
    pub fn refine(&mut self) {
        while self.pass() {}
    }

    fn pass(&mut self) -> bool {
        let graph = self.graph;
        let mut locked = Vec::from_iter(graph.vertices.iter().map(|v| v.fixed.is_some()));
        let offer = |partition: &Self, vertex: usize| {
            let (gain, to) = partition.best_move(vertex, |_| true)?;
            (!partition.is_alone(vertex)).then_some((gain, vertex, to))
        };
        let free = (0..graph.len()).filter(|&vertex| !locked[vertex]);
        let mut queue = BinaryHeap::from_iter(free.filter_map(|vertex| offer(self, vertex)));
        let (mut total, mut best) = (Gain::default(), Gain::default());
        let mut since_best = Vec::new();
        while let Some(queued @ (gain, vertex, to)) = queue.pop() {
            if locked[vertex] {
                continue;
            }
            // Other moves may have changed what this one gains.
            let current = offer(self, vertex);
            if current != Some(queued) {
                queue.extend(current);
                continue;
            }
            since_best.push((vertex, self.parts[vertex]));
            self.shift(vertex, to);
            locked[vertex] = true;
            total.cut += gain.cut;
            total.spread += gain.spread;
            if total > best {
                best = total;
                since_best.clear();
            } else if since_best.len() > PATIENCE {
                break;
            }
            let mut touched = Vec::from_iter(graph.ties(vertex).map(|(other, _)| other));
            touched.sort_unstable();
            touched.dedup();
            touched.retain(|&other| !locked[other]);
            queue.extend(touched.into_iter().filter_map(|other| offer(self, other)));
        }
        for (vertex, from) in since_best {
            self.shift(vertex, from);
        }
        best > Gain::default()
    }
}
