//! A weighted hypergraph, and its coarsening.

use std::collections::BTreeMap;

use fastrand::Rng;

/// A net with more pins says little about any two of them, and walking it for each is quadratic.
pub(super) const LARGE_NET: usize = 40;

pub(super) struct Net {
    /// At least two, in ascending order.
    pub pins: Vec<usize>,
    pub weight: i64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    pub weight: usize,
    /// The part that it may not leave.
    pub fixed: Option<usize>,
}

pub(super) struct Hypergraph {
    pub vertices: Vec<Vertex>,
    pub nets: Vec<Net>,
    /// For each vertex, the nets that it is a pin of.
    incident: Vec<Vec<usize>>,
}

impl Hypergraph {
    /// Nets with the same pins become one, and those that cannot be cut are dropped.
    pub fn new(vertices: Vec<Vertex>, nets: impl Iterator<Item = (Vec<usize>, i64)>) -> Self {
        let mut merged = BTreeMap::<Vec<usize>, i64>::new();
        for (mut pins, weight) in nets {
            pins.sort_unstable();
            pins.dedup();
            if pins.len() > 1 {
                *merged.entry(pins).or_default() += weight;
            }
        }
        let mut incident = vec![Vec::new(); vertices.len()];
        for (net, pins) in merged.keys().enumerate() {
            pins.iter().for_each(|&pin| incident[pin].push(net));
        }
        let nets = merged
            .into_iter()
            .map(|(pins, weight)| Net { pins, weight });
        Self {
            vertices,
            nets: nets.collect(),
            incident,
        }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn weight(&self) -> usize {
        self.vertices.iter().map(|vertex| vertex.weight).sum()
    }

    pub fn incident(&self, vertex: usize) -> &[usize] {
        &self.incident[vertex]
    }

    /// The other pins of the vertex's nets, each with how strongly that net ties the two.
    pub fn ties(&self, vertex: usize) -> impl Iterator<Item = (usize, i64)> {
        let nets = self.incident[vertex].iter().map(|&net| &self.nets[net]);
        nets.filter(|net| net.pins.len() <= LARGE_NET)
            .flat_map(move |net| {
                let strength = net.weight * LARGE_NET as i64 / (net.pins.len() as i64 - 1);
                let others = net.pins.iter().filter(move |&&pin| pin != vertex);
                others.map(move |&pin| (pin, strength))
            })
    }

    /// One vertex for each cluster, and with it the new number of each old vertex. `clusters` has
    /// any number for each vertex; no cluster may be fixed to two parts.
    pub fn contracted(&self, clusters: &[usize]) -> (Self, Vec<usize>) {
        let mut numbers = BTreeMap::new();
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut new = Vec::new();
        for (old, cluster) in self.vertices.iter().zip(clusters) {
            let number = *numbers.entry(cluster).or_insert(vertices.len());
            if number == vertices.len() {
                vertices.push(Vertex::default());
            }
            vertices[number].weight += old.weight;
            vertices[number].fixed = vertices[number].fixed.or(old.fixed);
            new.push(number);
        }
        let nets = self.nets.iter().map(|net| {
            let pins = net.pins.iter().map(|&pin| new[pin]);
            (pins.collect(), net.weight)
        });
        (Self::new(vertices, nets), new)
    }

    /// Each free vertex, in random order, joins the cluster that it is tied to most for its weight.
    /// No cluster grows beyond `heaviest`, and at least `fewest` are left.
    pub fn clusters(&self, heaviest: usize, fewest: usize, rng: &mut Rng) -> Vec<usize> {
        let mut clusters = Vec::from_iter(0..self.len());
        let mut weights = Vec::from_iter(self.vertices.iter().map(|vertex| vertex.weight));
        let is_free = |&vertex: &usize| self.vertices[vertex].fixed.is_none();
        let mut order = Vec::from_iter((0..self.len()).filter(is_free));
        rng.shuffle(&mut order);
        // Halving at most, so that there are levels to refine on.
        let mut joins_left = self.len().saturating_sub(fewest.max(self.len() / 2));
        for vertex in order {
            let weight = self.vertices[vertex].weight;
            if joins_left == 0 || weights[vertex] != weight {
                continue;
            }
            let mut ties = BTreeMap::<usize, i64>::new();
            for (other, strength) in self.ties(vertex).filter(|(other, _)| is_free(other)) {
                *ties.entry(clusters[other]).or_default() += strength;
            }
            ties.retain(|&cluster, _| weights[cluster] + weight <= heaviest);
            let rating = |&(cluster, tie): &(usize, i64)| 64 * tie / weights[cluster] as i64;
            if let Some((cluster, _)) = ties.into_iter().max_by_key(rating) {
                clusters[vertex] = cluster;
                weights[cluster] += weight;
                joins_left -= 1;
            }
        }
        clusters
    }
}
