//! Which pairs of tokens may exist at the same time, found without visiting a marking.
//!
//! A transition may fire if its tokens may exist pairwise. Then what it puts may exist beside each token that may
//! exist beside all that it takes. The least such relation includes every reachable pair, and proves most one-safe
//! nets to be so.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::Occupancy;
use crate::import::pnml::net::{Net, NetTransition, PlaceId, Tokens};

/// Sharpens `known`, which must include every reachable marking.
pub(super) fn narrow(net: &Net, known: &Occupancy) -> Occupancy {
    let mut pairs = Pairs {
        known,
        together: Occupancy::empty(net).together,
        markable: FixedBitSet::with_capacity(net.places.len()),
        changed: FixedBitSet::with_capacity(net.places.len()),
    };
    let start: Vec<_> = net.start().into_iter().enumerate().collect();
    pairs.put(&start, pairs.markable.clone());

    let takers = net.users(|effect| effect.needs > 0);
    // What such a transition puts may meet a token on any place.
    let sources: Vec<_> = (0..net.transitions.len())
        .filter(|&index| net.transitions[index].inputs().next().is_none())
        .collect();
    let mut queue: VecDeque<usize> = (0..net.transitions.len()).collect();
    let mut queued = vec![true; net.transitions.len()];
    while let Some(index) = queue.pop_front() {
        queued[index] = false;
        let transition = &net.transitions[index];
        let Some(bystanders) = pairs.bystanders(transition) else {
            continue;
        };
        let effects = transition.effects.iter();
        let tokens: Vec<_> = effects
            .map(|effect| (effect.place, effect.after(effect.needs)))
            .collect();
        pairs.changed.clear();
        pairs.put(&tokens, bystanders);
        if pairs.changed.is_clear() {
            continue;
        }
        let affected = pairs.changed.ones().flat_map(|place| &takers[place]);
        for &taker in affected.chain(&sources) {
            if !std::mem::replace(&mut queued[taker], true) {
                queue.push_back(taker);
            }
        }
    }
    pairs.finish()
}

struct Pairs<'a> {
    known: &'a Occupancy,
    /// A place is related to itself if it may hold two tokens.
    together: Vec<FixedBitSet>,
    markable: FixedBitSet,
    changed: FixedBitSet,
}

impl Pairs<'_> {
    /// The places that may keep a token which the transition does not need, or `None` if it cannot fire.
    fn bystanders(&self, transition: &NetTransition) -> Option<FixedBitSet> {
        let mut bystanders = self.markable.clone();
        for effect in transition.effects.iter().filter(|effect| effect.needs > 0) {
            let others = &self.together[effect.place];
            if !bystanders[effect.place] || (effect.needs > 1 && !others[effect.place]) {
                return None;
            }
            bystanders.intersect_with(others);
        }
        for effect in &transition.effects {
            if !effect.allows(effect.needs) || effect.needs > self.known.most[effect.place] {
                return None;
            }
            if effect.resets || !effect.allows(effect.needs + 1) {
                bystanders.remove(effect.place);
            }
        }
        Some(bystanders)
    }

    /// Records that these tokens appear at once, beside one on each of `others`.
    fn put(&mut self, tokens: &[(PlaceId, Tokens)], mut others: FixedBitSet) {
        let tokens = || tokens.iter().copied().filter(|&(_, count)| count > 0);
        for (place, count) in tokens() {
            let doubled = (count > 1 || others[place]) && self.known.most[place] > 1;
            if !self.markable.put(place) | (doubled && !self.together[place].put(place)) {
                self.changed.insert(place);
            }
        }
        others.extend(tokens().map(|(place, _)| place));
        for (place, _) in tokens() {
            let mut fresh = others.clone();
            fresh.difference_with(&self.together[place]);
            fresh.intersect_with(&self.known.together[place]);
            for other in fresh.ones() {
                self.together[place].insert(other);
                self.together[other].insert(place);
                self.changed.extend([place, other]);
            }
        }
    }

    fn finish(mut self) -> Occupancy {
        let mut most = self.known.most.clone();
        for (place, others) in self.together.iter_mut().enumerate() {
            if !others[place] {
                most[place] = most[place].min(self.markable[place].into());
            }
            others.remove(place);
        }
        Occupancy {
            most,
            together: self.together,
        }
    }
}
