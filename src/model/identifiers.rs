//! A system's names as identifiers of other languages.
//!
//! Every identifier starts with a prefix that its user chooses, so none is a keyword. It is ASCII, short, and
//! differs from all others in more than case, since some become file names.

use std::fmt::Write;

use index_vec::{Idx, IndexVec};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::names::Taken;
use super::{Atom, ComponentId, HostId, LabelId, LocationId, Named, System, VariableId};

/// C99 tells identifiers apart by their first 63 characters, prefix included.
const LONGEST: usize = 40;

/// The tails of a system's identifiers. Each list has no repeats, through the whole system.
pub(crate) struct Identifiers {
    pub components: IndexVec<ComponentId, String>,
    pub labels: IndexVec<LabelId, String>,
    pub hosts: IndexVec<HostId, String>,
    /// With the component's name in front.
    pub locations: IndexVec<ComponentId, IndexVec<LocationId, String>>,
    /// With the component's name in front.
    pub variables: IndexVec<VariableId, String>,
    /// By address, since two waits may have parts of one name.
    terms: FxHashMap<*const Named<Atom>, String>,
}

impl Identifiers {
    /// The terms are the definitions and the waits' parts that are in use. No host gets one of the `reserved` words.
    pub fn spelled<'a>(
        system: &System,
        terms_in_use: impl Iterator<Item = &'a Named<Atom>>,
        spell: fn(&str) -> String,
        reserved: &str,
    ) -> Self {
        let pool = || Pool::new(spell, "");
        let components: IndexVec<ComponentId, _> =
            pool().each(system.components.iter().map(|c| &c.name));
        let owned = |owner: ComponentId, name: &String| format!("{}_{name}", components[owner]);
        let (mut locations, mut terms) = (pool(), pool());
        let locations = (system.components.iter_enumerated())
            .map(|(id, c)| locations.each(c.locations.iter().map(|name| owned(id, name))));
        let terms = terms_in_use.map(|term| (std::ptr::from_ref(term), terms.fresh(&term.name)));
        Self {
            labels: pool().each(system.interactions.iter().map(|label| &label.name)),
            hosts: Pool::new(spell, reserved).each(system.hosts.iter().map(|host| &host.name)),
            locations: locations.collect(),
            variables: pool().each(system.variables.iter().map(|v| owned(v.owner, &v.name))),
            terms: terms.collect(),
            components,
        }
    }

    /// For one of the terms in use.
    pub fn term(&self, term: &Named<Atom>) -> &str {
        &self.terms[&std::ptr::from_ref(term)]
    }
}

/// Gives out names that differ in more than case.
pub(crate) struct Pool {
    spell: fn(&str) -> String,
    /// In lower case.
    taken: Taken,
}

impl Pool {
    /// `reserved` are words in lower case.
    pub fn new(spell: fn(&str) -> String, reserved: &str) -> Self {
        let taken = reserved.split_whitespace().map(str::to_owned).collect();
        Self { spell, taken }
    }

    fn each<I: Idx>(
        &mut self,
        names: impl Iterator<Item = impl AsRef<str>>,
    ) -> IndexVec<I, String> {
        names.map(|name| self.fresh(name.as_ref())).collect()
    }

    pub fn fresh(&mut self, name: &str) -> String {
        let base = (self.spell)(name);
        let folded = base.to_lowercase();
        format!("{base}{}", &self.taken.claim(&folded)[folded.len()..])
    }
}

/// As [`ascii_whole`], and short.
pub(crate) fn ascii(name: &str) -> String {
    ascii_whole(name).chars().take(LONGEST).collect()
}

/// Drops accents, and spells other letters by their code points.
pub(crate) fn ascii_whole(name: &str) -> String {
    let mut plain = String::new();
    for c in name.nfd().filter(|&c| !is_combining_mark(c)) {
        match c {
            _ if c.is_ascii_alphanumeric() => plain.push(c),
            _ if c.is_alphanumeric() => _ = write!(plain, "u{:04x}", u32::from(c)),
            _ => plain.push('_'),
        }
    }
    plain
}
