//! Sloan's wavefront reduction (1986), on the graph that joins each unit to its groups. It sweeps
//! from one end to the other, and keeps the front between what is placed and what is not as short
//! as it can.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::graph::Hypergraph;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Far,
    /// Next to the front.
    Near,
    Front,
    Placed,
}

impl Hypergraph {
    /// Vertices are the units, and then the groups.
    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let units = self.groups_of.len();
        let (list, offset) = match vertex.checked_sub(units) {
            None => (&self.groups_of[vertex], units),
            Some(group) => (&self.groups[group].members, 0),
        };
        list.iter().map(move |&neighbour| neighbour + offset)
    }

    /// The vertices that are connected to `from`, nearest first. Writes their distances.
    fn spread(&self, from: usize, distances: &mut [usize]) -> Vec<usize> {
        let mut seen = rustc_hash::FxHashSet::from_iter([from]);
        let mut pending = VecDeque::from([from]);
        let mut found = Vec::new();
        distances[from] = 0;
        while let Some(vertex) = pending.pop_front() {
            found.push(vertex);
            for next in self.neighbours(vertex).filter(|&next| seen.insert(next)) {
                distances[next] = distances[vertex] + 1;
                pending.push_back(next);
            }
        }
        found
    }

    /// `thrift` is what one more vertex in the front weighs against one step of distance.
    pub fn sloan(&self, first: usize, thrift: i64) -> Vec<usize> {
        let units = self.groups_of.len();
        let size = units + self.groups.len();
        let mut standings = vec![Standing::Far; size];
        let mut distances = vec![0; size];
        let mut priorities = vec![0; size];
        let mut order = Vec::new();
        for root in (first..units).chain(0..first) {
            if standings[root] == Standing::Placed {
                continue;
            }
            let end = self.spread(root, &mut distances).pop().unwrap_or(root);
            let part = self.spread(end, &mut distances);
            for &vertex in &part {
                let degree = self.neighbours(vertex).count() as i64;
                priorities[vertex] = distances[vertex] as i64 - thrift * (degree + 1);
            }
            let start = part[part.len() - 1];
            standings[start] = Standing::Near;
            let mut queue = BinaryHeap::from([(priorities[start], Reverse(start))]);
            while let Some((priority, Reverse(vertex))) = queue.pop() {
                if standings[vertex] == Standing::Placed || priority != priorities[vertex] {
                    continue;
                }
                let was_near = standings[vertex] == Standing::Near;
                standings[vertex] = Standing::Placed;
                order.extend((vertex < units).then_some(vertex));
                // Each of these now has one vertex fewer to bring into the front.
                let mut eased = Vec::new();
                for next in self.neighbours(vertex) {
                    eased.extend(was_near.then_some(next));
                    if matches!(standings[next], Standing::Far | Standing::Near) {
                        standings[next] = Standing::Front;
                        eased.extend(self.neighbours(next).chain([next]));
                    }
                }
                for next in eased {
                    match standings[next] {
                        Standing::Placed => continue,
                        Standing::Far => standings[next] = Standing::Near,
                        Standing::Near | Standing::Front => {}
                    }
                    priorities[next] += thrift;
                    queue.push((priorities[next], Reverse(next)));
                }
            }
        }
        order
    }
}
