//! The hypergraph of units that should stand together, and ways to line them up: traversals, FORCE,
//! and sliding one unit at a time to where the total span is least.

use std::collections::VecDeque;

use indexmap::IndexMap;

use crate::work::{Meter, Metered};

#[derive(Clone, Copy)]
pub(super) enum Traversal {
    Breadth,
    Depth,
}

#[derive(Clone)]
pub(super) struct Group {
    /// In ascending order; at least two.
    pub members: Vec<usize>,
    pub weight: f64,
}

#[derive(Clone)]
pub(super) struct Hypergraph {
    pub groups: Vec<Group>,
    pub groups_of: Vec<Vec<usize>>,
}

impl Hypergraph {
    /// Each tie lists its members in ascending order.
    pub fn new(size: usize, ties: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let mut counts: IndexMap<Vec<usize>, f64> = IndexMap::new();
        for members in ties.into_iter().filter(|members| members.len() > 1) {
            *counts.entry(members).or_default() += 1.0;
        }
        // Further interactions among the same units tell each other less and less.
        let groups = Vec::from_iter(counts.into_iter().map(|(members, count)| Group {
            members,
            weight: count.sqrt(),
        }));
        let mut groups_of = vec![Vec::new(); size];
        for (index, group) in groups.iter().enumerate() {
            for &member in &group.members {
                groups_of[member].push(index);
            }
        }
        Self { groups, groups_of }
    }

    pub fn size(&self) -> usize {
        self.groups_of.len()
    }

    /// The same, but a large group has to span much anyway, so it has less say.
    pub fn favouring_small_groups(&self) -> Self {
        let mut graph = self.clone();
        for group in &mut graph.groups {
            group.weight /= (group.members.len() - 1) as f64;
        }
        graph
    }

    /// Saturation does best where most groups start low. Should the order be turned over?
    pub fn is_top_heavy(&self, order: &[usize]) -> bool {
        let place = places(order);
        let leanings = self.groups.iter().map(|group| {
            let (first, last) = group.extent(&place);
            group.weight * (first as f64 - (order.len() - 1 - last) as f64)
        });
        leanings.sum::<f64>() < 0.0
    }

    pub fn traverse(&self, start: usize, traversal: Traversal) -> Vec<usize> {
        let size = self.groups_of.len();
        let (mut order, mut placed) = (Vec::new(), vec![false; size]);
        let mut opened = vec![false; self.groups.len()];
        for root in (start..size).chain(0..start) {
            let mut pending = VecDeque::from([root]);
            while let Some(unit) = match traversal {
                Traversal::Breadth => pending.pop_front(),
                Traversal::Depth => pending.pop_back(),
            } {
                if !std::mem::replace(&mut placed[unit], true) {
                    order.push(unit);
                    let groups = self.groups_of[unit].iter();
                    let fresh =
                        groups.filter(|&&group| !std::mem::replace(&mut opened[group], true));
                    pending.extend(fresh.flat_map(|&group| &self.groups[group].members));
                }
            }
        }
        order
    }

    pub fn span(&self, order: &[usize]) -> f64 {
        let place = places(order);
        let spans = self.groups.iter().map(|group| {
            let (first, last) = group.extent(&place);
            group.weight * (last - first) as f64
        });
        spans.sum()
    }

    pub fn force(&self, order: &mut [usize], meter: &Meter<'_>) -> Metered<()> {
        const ROUNDS: usize = 12;
        for _ in 0..ROUNDS {
            meter.charge(2 * order.len() + self.groups.len())?;
            let place = places(order);
            let centre = |group: &Group| {
                group.members.iter().map(|&m| place[m] as f64).sum::<f64>()
                    / group.members.len() as f64
            };
            let centres: Vec<f64> = self.groups.iter().map(centre).collect();
            let pull = |unit: usize| {
                let groups = self.groups_of[unit].iter();
                let weight: f64 = groups.clone().map(|&g| self.groups[g].weight).sum();
                let moment: f64 = groups.map(|&g| self.groups[g].weight * centres[g]).sum();
                if weight > 0.0 {
                    moment / weight
                } else {
                    place[unit] as f64
                }
            };
            let pulls: Vec<f64> = (0..order.len()).map(pull).collect();
            order.sort_by(|&a, &b| pulls[a].total_cmp(&pulls[b]));
        }
        Ok(())
    }

    /// Moves each unit to the best place nearby; says whether any moved.
    pub fn slide_each(&self, order: &mut [usize], meter: &Meter<'_>) -> Metered<bool> {
        const REACH: usize = 24;
        let mut place = places(order);
        let mut extents: Vec<_> = self
            .groups
            .iter()
            .map(|group| group.extent(&place))
            .collect();
        let mut moved = false;
        for unit in 0..order.len() {
            let home = place[unit];
            let (mut at, mut change, mut best) = (home, 0.0, (-1e-6, home));
            for leg in 0..3 {
                let goal = [
                    home.saturating_sub(REACH),
                    (home + REACH).min(order.len() - 1),
                    best.1,
                ][leg];
                while at != goal {
                    let to = if goal < at { at - 1 } else { at + 1 };
                    change += self.swap(order, &mut place, &mut extents, at.min(to));
                    meter.charge(
                        1 + (self.groups_of[unit].len() + self.groups_of[order[at]].len()) / 4,
                    )?;
                    at = to;
                    if change < best.0 {
                        best = (change - 1e-6, at);
                    }
                }
            }
            moved |= at != home;
        }
        Ok(moved)
    }

    /// Swaps the units at `left` and `left + 1`, and returns the change in total span.
    fn swap(
        &self,
        order: &mut [usize],
        place: &mut [usize],
        extents: &mut [(usize, usize)],
        left: usize,
    ) -> f64 {
        let mut change = 0.0;
        for (from, to) in [(left, left + 1), (left + 1, left)] {
            for &group in &self.groups_of[order[from]] {
                let (first, last) = extents[group];
                let is_end = first == from || last == from;
                if is_end
                    && self.groups[group]
                        .members
                        .binary_search(&order[to])
                        .is_err()
                {
                    extents[group] = if first == from {
                        (to, last)
                    } else {
                        (first, to)
                    };
                    let grown =
                        (extents[group].1 - extents[group].0) as f64 - (last - first) as f64;
                    change += self.groups[group].weight * grown;
                }
            }
        }
        order.swap(left, left + 1);
        (place[order[left]], place[order[left + 1]]) = (left, left + 1);
        change
    }
}

impl Group {
    fn extent(&self, place: &[usize]) -> (usize, usize) {
        self.members
            .iter()
            .fold((usize::MAX, 0), |(first, last), &m| {
                (first.min(place[m]), last.max(place[m]))
            })
    }
}

fn places(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(at, &unit)| place[unit] = at);
    place
}
