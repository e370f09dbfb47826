//! Shares out the places among components.

use super::bounds::Occupancy;
use super::net::{Net, PlaceId, Tokens};

#[derive(Debug)]
pub(super) enum Part {
    /// Places that hold at most one token between them. Each is a location.
    Automaton(Vec<PlaceId>),
    /// A place that can hold several.
    Counter { place: PlaceId, most: Tokens },
}

impl Part {
    pub fn places(&self) -> &[PlaceId] {
        match self {
            Self::Automaton(places) => places,
            Self::Counter { place, .. } => std::slice::from_ref(place),
        }
    }

    pub fn most(&self) -> Tokens {
        match *self {
            Self::Automaton(_) => 1,
            Self::Counter { most, .. } => most,
        }
    }
}

/// For each place, the index of its part.
pub(super) fn owners(parts: &[Part]) -> Vec<usize> {
    let mut owners = vec![0; parts.iter().map(|part| part.places().len()).sum()];
    for (index, part) in parts.iter().enumerate() {
        for &place in part.places() {
            owners[place] = index;
        }
    }
    owners
}

/// The file's units that are sequential, and then the other places in as few parts as their tokens' paths give.
pub(super) fn split(net: &Net, possible: &Occupancy) -> Vec<Part> {
    let units = possible.sequential(net).filter(|places| !places.is_empty());
    let mut parts = Vec::from_iter(units.cloned().map(Part::Automaton));
    let mut free = vec![true; net.places.len()];
    for &place in parts.iter().flat_map(Part::places) {
        free[place] = false;
    }
    let mut found = Vec::new();
    for (&most, place) in possible.most.iter().zip(0..).filter(|it| *it.0 > 1) {
        free[place] = false;
        found.push(Part::Counter { place, most });
    }
    found.extend(follow_tokens(net, possible, free));
    found.sort_by_key(|part| part.places()[0]);
    parts.extend(found);
    parts
}

/// Grows sets of `free` places along the arcs, as long as no two of a set hold tokens together.
fn follow_tokens(net: &Net, possible: &Occupancy, mut free: Vec<bool>) -> Vec<Part> {
    let takers = net.users(|effect| effect.needs > 0);
    let givers = net.users(|effect| effect.puts > 0);
    // A marked place with few takers starts a process; one with many is a resource that processes share.
    let mut seeds: Vec<PlaceId> = (0..net.places.len()).collect();
    seeds.sort_by_key(|&place| (net.places[place].tokens == 0, takers[place].len()));
    let mut seed_of = vec![None; net.places.len()];
    let mut sets = Vec::new();
    for seed in seeds {
        if !std::mem::replace(&mut free[seed], false) {
            continue;
        }
        seed_of[seed] = Some(seed);
        let mut places = vec![seed];
        let mut excluded = possible.together[seed].clone();
        let mut next = 0;
        while let Some(&place) = places.get(next) {
            next += 1;
            let onwards = takers[place]
                .iter()
                .map(|&index| Vec::from_iter(net.transitions[index].outputs()));
            let backwards = givers[place]
                .iter()
                .map(|&index| Vec::from_iter(net.transitions[index].inputs()));
            for side in onwards.chain(backwards) {
                if side.iter().any(|&other| seed_of[other] == Some(seed)) {
                    continue;
                }
                if let Some(&other) = side.iter().find(|&&other| free[other] && !excluded[other]) {
                    free[other] = false;
                    seed_of[other] = Some(seed);
                    excluded.union_with(&possible.together[other]);
                    places.push(other);
                }
            }
        }
        sets.push(Part::Automaton(places));
    }
    sets
}
