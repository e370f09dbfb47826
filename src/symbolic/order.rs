//! The order of components in the BDDs.
//!
//! A BDD stays narrow when few interactions cross any cut of the order, so the order should
//! minimise the total span of the interactions. Several starts are each improved by FORCE (move
//! every component to the centre of its interactions) and then by sliding single components.

use std::collections::VecDeque;

use indexmap::IndexMap;

use crate::model::{Atom, ComponentId, Expr, System};
use crate::work::{Meter, Metered, Work};

/// The distinct orders that `effort` turns up, best first; at least one.
pub(super) fn candidates(
    system: &System,
    effort: Work,
    meter: &Meter<'_>,
) -> Metered<Vec<Vec<ComponentId>>> {
    let graph = Hypergraph::of(system);
    let size = system.components.len();
    let as_written: Vec<usize> = (0..size).collect();
    let far = graph
        .traverse(0, Traversal::Breadth)
        .last()
        .copied()
        .unwrap_or(0);
    let mut starts = vec![
        as_written.clone(),
        graph.traverse(far, Traversal::Breadth),
        graph.traverse(far, Traversal::Depth),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    starts.extend((0..size.min(24)).map(|_| graph.traverse(rng.usize(..size), Traversal::Breadth)));

    let mut orders = starts.clone();
    meter.within(effort, || {
        for (index, mut order) in starts.into_iter().enumerate() {
            // The order as written is often good, and FORCE would fold a ring.
            if index > 0 {
                graph.force(&mut order, meter)?;
            }
            while graph.slide_each(&mut order, meter)? {}
            orders.push(order);
        }
        Ok(())
    })?;
    let mut scored: Vec<_> = orders
        .into_iter()
        .map(|order| (graph.span(&order), order))
        .collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    scored.dedup_by(|a, b| a.0 == b.0);
    Ok(scored
        .into_iter()
        .map(|(_, order)| order.into_iter().map(ComponentId::new).collect())
        .collect())
}

#[derive(Clone, Copy)]
enum Traversal {
    Breadth,
    Depth,
}

/// Components that should stand together.
struct Group {
    members: Vec<usize>,
    weight: f64,
}

struct Hypergraph {
    groups: Vec<Group>,
    groups_of: Vec<Vec<usize>>,
}

impl Hypergraph {
    fn of(system: &System) -> Self {
        let mut counts: IndexMap<Vec<ComponentId>, f64> = IndexMap::new();
        let mut sets: Vec<_> = system
            .interactions
            .iter()
            .map(|i| i.participants.clone())
            .collect();
        system
            .risks
            .iter()
            .for_each(|risk| conjunctions(system, &risk.when, &mut sets));
        for set in sets.into_iter().filter(|set| set.len() > 1) {
            *counts.entry(set).or_default() += 1.0;
        }
        let mut graph = Self {
            groups: Vec::new(),
            groups_of: vec![Vec::new(); system.components.len()],
        };
        for (set, count) in counts {
            let members: Vec<usize> = set.iter().map(|c| c.index()).collect();
            members
                .iter()
                .for_each(|&member| graph.groups_of[member].push(graph.groups.len()));
            // Further interactions among the same components tell each other less and less.
            graph.groups.push(Group {
                members,
                weight: count.sqrt(),
            });
        }
        graph
    }

    fn traverse(&self, start: usize, traversal: Traversal) -> Vec<usize> {
        let size = self.groups_of.len();
        let (mut order, mut placed) = (Vec::new(), vec![false; size]);
        let mut opened = vec![false; self.groups.len()];
        for root in (start..size).chain(0..start) {
            let mut pending = VecDeque::from([root]);
            while let Some(component) = match traversal {
                Traversal::Breadth => pending.pop_front(),
                Traversal::Depth => pending.pop_back(),
            } {
                if !std::mem::replace(&mut placed[component], true) {
                    order.push(component);
                    let groups = self.groups_of[component].iter();
                    let fresh =
                        groups.filter(|&&group| !std::mem::replace(&mut opened[group], true));
                    pending.extend(fresh.flat_map(|&group| &self.groups[group].members));
                }
            }
        }
        order
    }

    fn span(&self, order: &[usize]) -> f64 {
        let place = places(order);
        let spans = self.groups.iter().map(|group| {
            let (first, last) = group.extent(&place);
            group.weight * (last - first) as f64
        });
        spans.sum()
    }

    fn force(&self, order: &mut [usize], meter: &Meter<'_>) -> Metered<()> {
        const ROUNDS: usize = 12;
        for _ in 0..ROUNDS {
            meter.charge(2 * order.len() + self.groups.len())?;
            let place = places(order);
            let centre = |group: &Group| {
                group.members.iter().map(|&m| place[m] as f64).sum::<f64>()
                    / group.members.len() as f64
            };
            let centres: Vec<f64> = self.groups.iter().map(centre).collect();
            let pull = |component: usize| {
                let groups = self.groups_of[component].iter();
                let weight: f64 = groups.clone().map(|&g| self.groups[g].weight).sum();
                let moment: f64 = groups.map(|&g| self.groups[g].weight * centres[g]).sum();
                if weight > 0.0 {
                    moment / weight
                } else {
                    place[component] as f64
                }
            };
            let pulls: Vec<f64> = (0..order.len()).map(pull).collect();
            order.sort_by(|&a, &b| pulls[a].total_cmp(&pulls[b]));
        }
        Ok(())
    }

    /// Moves each component to the best place nearby; says whether any moved.
    fn slide_each(&self, order: &mut [usize], meter: &Meter<'_>) -> Metered<bool> {
        const REACH: usize = 24;
        let mut place = places(order);
        let mut extents: Vec<_> = self
            .groups
            .iter()
            .map(|group| group.extent(&place))
            .collect();
        let mut moved = false;
        for component in 0..order.len() {
            let home = place[component];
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
                        1 + (self.groups_of[component].len() + self.groups_of[order[at]].len()) / 4,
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

    /// Swaps the components at `left` and `left + 1`, and returns the change in total span.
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
        .for_each(|(at, &component)| place[component] = at);
    place
}

/// Each alternative of a risk ties together the components that it reads.
fn conjunctions(system: &System, expr: &Expr<Atom>, sets: &mut Vec<Vec<ComponentId>>) {
    if let Expr::Or(parts) = expr {
        return parts
            .iter()
            .for_each(|part| conjunctions(system, part, sets));
    }
    let mut set: Vec<_> = expr
        .atoms()
        .into_iter()
        .map(|&atom| system.owner(atom))
        .collect();
    set.sort_unstable();
    set.dedup();
    sets.push(set);
}
