//! A place/transition net, as read and before it becomes components.

pub(super) type PlaceId = usize;

#[derive(Debug, Default)]
pub(super) struct Net {
    pub name: String,
    pub places: Vec<Place>,
    pub transitions: Vec<NetTransition>,
    /// The NUPN units that hold places; none if the file has no such structure.
    pub units: Vec<Unit>,
    /// The file states that no unit ever holds two tokens.
    pub declared_safe: bool,
}

#[derive(Debug)]
pub(super) struct Place {
    pub name: String,
    pub marked: bool,
    pub position: Option<(f32, f32)>,
}

#[derive(Debug, Default)]
pub(super) struct NetTransition {
    pub name: String,
    /// A place stands twice for an arc of weight two or more.
    pub takes: Vec<PlaceId>,
    pub puts: Vec<PlaceId>,
}

impl NetTransition {
    /// It needs two tokens on one place, which a one-safe net never has.
    pub fn is_greedy(&self) -> bool {
        has_repeat(&self.takes)
    }
}

/// Whether a sorted list names a place twice.
pub(super) fn has_repeat(places: &[PlaceId]) -> bool {
    places.windows(2).any(|pair| pair[0] == pair[1])
}

/// Places that hold at most one token between them.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub name: String,
    pub places: Vec<PlaceId>,
}

impl Net {
    /// For each place, the transitions that have it on the given side.
    pub fn users(&self, side: fn(&NetTransition) -> &[PlaceId]) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.places.len()];
        for (index, transition) in self.transitions.iter().enumerate() {
            for &place in side(transition) {
                users[place].push(index);
            }
        }
        users
    }

    pub fn marked(&self) -> impl Iterator<Item = PlaceId> {
        (0..self.places.len()).filter(|&place| self.places[place].marked)
    }
}

/// For each place, the index of its unit. The units must cover every place once.
pub(super) fn owners(units: &[Unit]) -> Vec<usize> {
    let mut owners = vec![0; units.iter().map(|unit| unit.places.len()).sum()];
    for (index, unit) in units.iter().enumerate() {
        for &place in &unit.places {
            owners[place] = index;
        }
    }
    owners
}
