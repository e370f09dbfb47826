//! What a set of markings does with the places.

use fixedbitset::FixedBitSet;

use crate::import::pnml::net::{MAX_TOKENS, Net, PlaceId, Tokens, Unit};

/// It stands for the markings that were seen, or for some that include all reachable ones.
#[derive(Clone)]
pub(in crate::import::pnml) struct Occupancy {
    /// Above [`MAX_TOKENS`], no bound is known.
    pub most: Vec<Tokens>,
    /// The other places that hold a token at the same time. It is symmetric.
    pub together: Vec<FixedBitSet>,
}

impl Occupancy {
    /// Of no marking at all.
    pub fn empty(net: &Net) -> Self {
        let count = net.places.len();
        Self {
            most: vec![0; count],
            together: vec![FixedBitSet::with_capacity(count); count],
        }
    }

    /// All that capacities, inhibitor arcs and resets allow, place by place.
    pub fn of_guards(net: &Net) -> Self {
        let mut most = net.start();
        for effect in net.transitions.iter().flat_map(|it| &it.effects) {
            let reached = match effect.below {
                _ if effect.gain() <= 0 => 0,
                _ if effect.resets => effect.puts,
                Some(limit) if limit <= effect.needs => 0,
                Some(limit) => effect.after(limit - 1),
                None => Tokens::MAX,
            };
            most[effect.place] = most[effect.place].max(reached);
        }
        let mut together = Self::empty(net).together;
        for (place, others) in together.iter_mut().enumerate() {
            others.insert_range(..);
            others.remove(place);
        }
        Self { most, together }
    }

    pub fn add(&mut self, marking: &[Tokens]) {
        let mut marked = FixedBitSet::with_capacity(marking.len());
        marked.extend((0..marking.len()).filter(|&place| marking[place] > 0));
        for place in marked.ones() {
            self.most[place] = self.most[place].max(marking[place]);
            self.together[place].union_with(&marked);
            self.together[place].remove(place);
        }
    }

    pub fn unbounded(&self) -> Vec<PlaceId> {
        Vec::from_iter((0..self.most.len()).filter(|&place| self.most[place] > MAX_TOKENS))
    }

    /// Whether these places hold at most one token between them.
    pub fn is_sequential(&self, places: &[PlaceId]) -> bool {
        let alone = |place: PlaceId| places.iter().all(|&other| !self.together[place][other]);
        places
            .iter()
            .all(|&place| self.most[place] <= 1 && alone(place))
    }

    /// The units that are not sequential.
    pub fn crowded<'a>(&self, net: &'a Net) -> impl Iterator<Item = &'a Unit> {
        (net.units.iter()).filter(|unit| !self.is_sequential(&unit.places))
    }

    /// The places of each of the others.
    pub fn sequential<'a>(&self, net: &'a Net) -> impl Iterator<Item = &'a Vec<PlaceId>> {
        let units = net.units.iter().map(|unit| &unit.places);
        units.filter(|places| self.is_sequential(places))
    }

    pub fn separate(&mut self, one: PlaceId, other: PlaceId) {
        self.together[one].remove(other);
        self.together[other].remove(one);
    }
}
