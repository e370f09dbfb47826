//! A place/transition net, as read and before it becomes components.

use std::collections::BTreeMap;

use crate::model::names::quoted;

pub(super) type PlaceId = usize;
pub(super) type Tokens = u32;

/// The most tokens on a place or an arc. Sums of a few such numbers still fit [`Tokens`].
pub(super) const MAX_TOKENS: Tokens = 1_000_000_000;

#[derive(Debug, Default)]
pub(super) struct Net {
    pub name: String,
    pub places: Vec<Place>,
    pub transitions: Vec<NetTransition>,
    /// The NUPN units, which share out all places; none if the file has no such structure.
    pub units: Vec<Unit>,
    /// The file states that no unit ever holds two tokens.
    pub declared_safe: bool,
    /// The final markings that the file declares.
    pub endings: Vec<Ending>,
    /// WoPeD declares no final marking, since it means a workflow net to end in its sink.
    pub from_woped: bool,
}

#[derive(Debug)]
pub(super) struct Place {
    pub name: String,
    pub tokens: Tokens,
    pub position: Option<(f32, f32)>,
}

#[derive(Debug, Default)]
pub(super) struct NetTransition {
    pub name: String,
    /// At most one for each place, in the order of the places.
    pub effects: Vec<Effect>,
    pub uncontrollable: bool,
}

/// All that the arcs between a transition and a place, and the place's capacity, come to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effect {
    pub place: PlaceId,
    /// The place must hold this many tokens, which is no fewer than it `takes`.
    pub needs: Tokens,
    /// And it must hold fewer than this many.
    pub below: Option<Tokens>,
    pub takes: Tokens,
    /// Whatever is left goes too, before any token is put.
    pub resets: bool,
    pub puts: Tokens,
}

impl Effect {
    pub fn allows(&self, tokens: Tokens) -> bool {
        tokens >= self.needs && self.below.is_none_or(|limit| tokens < limit)
    }

    /// What the place holds afterwards, from a number that [`Self::allows`] it.
    pub fn after(&self, tokens: Tokens) -> Tokens {
        let left = if self.resets { 0 } else { tokens - self.takes };
        left.saturating_add(self.puts)
    }

    /// The most that the place can gain. It is exact unless the place is reset.
    pub fn gain(&self) -> i64 {
        i64::from(self.after(self.needs)) - i64::from(self.needs)
    }
}

impl NetTransition {
    /// The marking after firing, if the transition is enabled.
    pub fn fire(&self, marking: &[Tokens]) -> Option<Vec<Tokens>> {
        let allows = |effect: &Effect| effect.allows(marking[effect.place]);
        let mut next = self.effects.iter().all(allows).then(|| marking.to_vec())?;
        for effect in &self.effects {
            next[effect.place] = effect.after(marking[effect.place]);
        }
        Some(next)
    }

    /// Its effects by the part that they fall on, given the part of each place.
    pub fn effects_by_part(&self, owners: &[usize]) -> BTreeMap<usize, Vec<Effect>> {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for &effect in &self.effects {
            parts.entry(owners[effect.place]).or_default().push(effect);
        }
        parts
    }

    pub fn inputs(&self) -> impl Iterator<Item = PlaceId> + Clone {
        let needed = self.effects.iter().filter(|effect| effect.needs > 0);
        needed.map(|effect| effect.place)
    }

    /// The places that surely hold a token afterwards, those that are only read among them.
    pub fn outputs(&self) -> impl Iterator<Item = PlaceId> + Clone {
        let filled = self.effects.iter().filter(|it| it.after(it.needs) > 0);
        filled.map(|effect| effect.place)
    }
}

/// Places that are said to hold at most one token between them.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub name: String,
    pub places: Vec<PlaceId>,
    pub parent: Option<usize>,
}

/// The tokens on each place when the net has ended properly; `None` allows any number.
pub(super) type Ending = Vec<Option<Tokens>>;

impl Net {
    pub fn start(&self) -> Vec<Tokens> {
        self.places.iter().map(|place| place.tokens).collect()
    }

    /// A place's name, for a message.
    pub fn quote(&self, place: PlaceId) -> String {
        quoted(&self.places[place].name)
    }

    /// For each place, the transitions whose effect on it is of the given kind.
    pub fn users(&self, kind: fn(&Effect) -> bool) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.places.len()];
        for (index, transition) in self.transitions.iter().enumerate() {
            for effect in transition.effects.iter().filter(|effect| kind(effect)) {
                users[effect.place].push(index);
            }
        }
        users
    }
}
