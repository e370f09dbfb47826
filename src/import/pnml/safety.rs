//! Decides, by visiting markings, whether a unit can ever hold two tokens.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::net::{Net, NetTransition, PlaceId, Unit, owners};

/// How many markings and transitions, multiplied, the search may look at.
const EFFORT: usize = 3_000_000;

pub(super) enum Safety {
    Proved,
    Breached(Breach),
    Undecided,
}

/// After firing `run`, the two places, which are of one unit or one and the same, both hold a token.
pub(super) struct Breach {
    pub places: (PlaceId, PlaceId),
    pub run: Vec<usize>,
}

/// Breadth first, so a breach comes with a shortest run.
pub(super) fn search(net: &Net, units: &[Unit]) -> Safety {
    let game = TokenGame::new(net, units);
    let start = match game.start() {
        Ok(start) => start,
        Err(places) => {
            return Safety::Breached(Breach {
                places,
                run: Vec::new(),
            });
        }
    };
    let mut seen = IndexMap::<_, Option<(usize, usize)>, FxBuildHasher>::from_iter([(start, None)]);
    let cost = net.transitions.len().max(1) * net.places.len().div_ceil(256).max(1);
    for index in 0..(EFFORT / cost).max(1) {
        let Some((marking, _)) = seen.get_index(index) else {
            return Safety::Proved;
        };
        let marking = marking.clone();
        for (fired, transition) in net.transitions.iter().enumerate() {
            if !is_enabled(transition, &marking) {
                continue;
            }
            match game.fire(&marking, transition) {
                Ok(next) => _ = seen.entry(next).or_insert(Some((index, fired))),
                Err(places) => {
                    let back =
                        std::iter::successors(Some((index, fired)), |&(before, _)| seen[before]);
                    let mut run: Vec<_> = back.map(|(_, fired)| fired).collect();
                    run.reverse();
                    return Safety::Breached(Breach { places, run });
                }
            }
        }
    }
    Safety::Undecided
}

/// The breach that one more firing after `run` gives, if any does.
pub(super) fn breach_after(net: &Net, units: &[Unit], mut run: Vec<usize>) -> Option<Breach> {
    let game = TokenGame::new(net, units);
    let marking = run
        .iter()
        .try_fold(game.start().ok()?, |marking, &fired| {
            game.fire(&marking, &net.transitions[fired])
        })
        .ok()?;
    let mut enabled = net
        .transitions
        .iter()
        .enumerate()
        .filter(|(_, transition)| is_enabled(transition, &marking));
    let (last, places) = enabled
        .find_map(|(fired, transition)| Some((fired, game.fire(&marking, transition).err()?)))?;
    run.push(last);
    Some(Breach { places, run })
}

fn is_enabled(transition: &NetTransition, marking: &FixedBitSet) -> bool {
    transition.takes.iter().all(|&place| marking[place]) && !transition.is_greedy()
}

struct TokenGame<'a> {
    net: &'a Net,
    units: &'a [Unit],
    owners: Vec<usize>,
}

type Outcome = Result<FixedBitSet, (PlaceId, PlaceId)>;

impl<'a> TokenGame<'a> {
    fn new(net: &'a Net, units: &'a [Unit]) -> Self {
        Self {
            net,
            units,
            owners: owners(units),
        }
    }

    fn start(&self) -> Outcome {
        self.put(
            FixedBitSet::with_capacity(self.net.places.len()),
            self.net.marked(),
        )
    }

    fn fire(&self, marking: &FixedBitSet, transition: &NetTransition) -> Outcome {
        let mut next = marking.clone();
        for &place in &transition.takes {
            next.remove(place);
        }
        self.put(next, transition.puts.iter().copied())
    }

    fn put(&self, mut marking: FixedBitSet, places: impl Iterator<Item = PlaceId>) -> Outcome {
        for place in places {
            if let Some(&held) = self.units[self.owners[place]]
                .places
                .iter()
                .find(|&&other| marking[other])
            {
                return Err((held, place));
            }
            marking.insert(place);
        }
        Ok(marking)
    }
}
