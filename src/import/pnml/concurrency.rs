//! Which places may hold tokens at the same time.
//!
//! The relation errs on one side only: up to the first moment at which a place gets a second token, two places that
//! it keeps apart are never marked together. So it proves most nets one-safe without visiting a marking, and a set
//! of places that it keeps apart is a sequential component.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::net::{Net, NetTransition, PlaceId, Unit, has_repeat};

pub(super) struct Concurrency {
    /// Symmetric, and no place is related to itself.
    together: Vec<FixedBitSet>,
    markable: FixedBitSet,
    may_overflow: bool,
}

impl Concurrency {
    pub fn of(net: &Net) -> Self {
        let empty = FixedBitSet::with_capacity(net.places.len());
        let mut relation = Self {
            together: vec![empty.clone(); net.places.len()],
            markable: empty.clone(),
            may_overflow: false,
        };
        let mut changed = empty.clone();
        relation.mark(&net.marked().collect::<Vec<_>>(), empty, &mut changed);

        let takers = net.users(|transition| &transition.takes);
        let mut queue: VecDeque<usize> = (0..net.transitions.len()).collect();
        let mut queued = vec![true; net.transitions.len()];
        while let Some(index) = queue.pop_front() {
            queued[index] = false;
            let transition = &net.transitions[index];
            let Some(bystanders) = relation.bystanders(transition) else {
                continue;
            };
            let source = transition.takes.is_empty() && !transition.puts.is_empty();
            relation.may_overflow |= source
                || has_repeat(&transition.puts)
                || transition.puts.iter().any(|&place| bystanders[place]);
            changed.clear();
            relation.mark(&transition.puts, bystanders, &mut changed);
            for &taker in changed.ones().flat_map(|place| &takers[place]) {
                if !std::mem::replace(&mut queued[taker], true) {
                    queue.push_back(taker);
                }
            }
        }
        relation
    }

    /// The places that may keep their tokens while the transition fires, or `None` if it cannot fire.
    pub fn bystanders(&self, transition: &NetTransition) -> Option<FixedBitSet> {
        let mut bystanders = self.markable.clone();
        for &place in &transition.takes {
            if !bystanders[place] {
                return None;
            }
            bystanders.intersect_with(&self.together[place]);
        }
        Some(bystanders)
    }

    /// Records that `places` get tokens at once, beside `others`.
    fn mark(&mut self, places: &[PlaceId], mut others: FixedBitSet, changed: &mut FixedBitSet) {
        others.extend(places.iter().copied());
        for &place in places {
            if !self.markable.put(place) {
                changed.insert(place);
            }
            let mut fresh = others.clone();
            fresh.difference_with(&self.together[place]);
            fresh.remove(place);
            for other in fresh.ones() {
                self.together[place].insert(other);
                self.together[other].insert(place);
                changed.extend([place, other]);
            }
        }
    }

    /// Whether this alone shows that no unit ever holds two tokens.
    pub fn proves(&self, units: &[Unit]) -> bool {
        let apart = |places: &[PlaceId]| {
            places
                .iter()
                .all(|&a| places.iter().all(|&b| !self.together[a][b]))
        };
        !self.may_overflow && units.iter().all(|unit| apart(&unit.places))
    }

    /// Splits the net into sequential components, by following each token along the arcs.
    pub fn units(&self, net: &Net) -> Vec<Unit> {
        let (takers, givers) = (
            net.users(|transition| &transition.takes),
            net.users(|transition| &transition.puts),
        );
        // A marked place with few takers starts a process; one with many is a resource that processes share.
        let mut seeds: Vec<PlaceId> = (0..net.places.len()).collect();
        seeds.sort_by_key(|&place| (!net.places[place].marked, takers[place].len()));
        let mut owner = vec![None; net.places.len()];
        let mut units = Vec::new();
        for seed in seeds {
            if owner[seed].is_some() {
                continue;
            }
            owner[seed] = Some(seed);
            let (mut places, mut excluded, mut next) = (vec![seed], self.together[seed].clone(), 0);
            while let Some(&place) = places.get(next) {
                next += 1;
                let onwards = takers[place]
                    .iter()
                    .map(|&index| &net.transitions[index].puts);
                for side in onwards.chain(
                    givers[place]
                        .iter()
                        .map(|&index| &net.transitions[index].takes),
                ) {
                    if side.iter().any(|&other| owner[other] == Some(seed)) {
                        continue;
                    }
                    if let Some(&other) = side
                        .iter()
                        .find(|&&other| owner[other].is_none() && !excluded[other])
                    {
                        owner[other] = Some(seed);
                        excluded.union_with(&self.together[other]);
                        places.push(other);
                    }
                }
            }
            units.push(Unit {
                name: net.places[seed].name.clone(),
                places,
            });
        }
        units.sort_by_key(|unit| unit.places[0]);
        units
    }
}
