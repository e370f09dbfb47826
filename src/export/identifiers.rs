//! Names for the C-like target languages.
//!
//! Every identifier starts with a prefix that its user chooses, so none is a keyword. It is ASCII, short, and
//! differs from all others in more than case, since some become file names.

use std::fmt::Write;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Subject;
use crate::model::{Atom, ComponentId, LabelId, LocationId, Named, VariableId};

/// C99 tells identifiers apart by their first 63 characters, prefix included.
const LONGEST: usize = 40;

/// The tails of a system's identifiers. Each list has no repeats, through the whole system.
pub(super) struct Identifiers {
    pub components: IndexVec<ComponentId, String>,
    pub labels: IndexVec<LabelId, String>,
    /// With the component's name in front.
    pub locations: IndexVec<ComponentId, IndexVec<LocationId, String>>,
    /// With the component's name in front.
    pub variables: IndexVec<VariableId, String>,
    /// By address, since two waits may have parts of one name.
    terms: FxHashMap<*const Named<Atom>, String>,
}

impl Identifiers {
    pub fn new(subject: &Subject<'_>) -> Self {
        let system = subject.system;
        let [
            mut components,
            mut labels,
            mut locations,
            mut variables,
            mut terms,
        ] = std::array::from_fn(|_| Pool::default());
        let components: IndexVec<ComponentId, _> = system
            .components
            .iter()
            .map(|c| components.fresh(&c.name))
            .collect();
        let owned = |pool: &mut Pool, owner: ComponentId, name: &str| {
            pool.fresh(&format!("{}_{name}", components[owner]))
        };
        Self {
            labels: system
                .interactions
                .iter()
                .map(|interaction| labels.fresh(&interaction.name))
                .collect(),
            locations: (system.components.iter_enumerated())
                .map(|(id, component)| {
                    component
                        .locations
                        .iter()
                        .map(|name| owned(&mut locations, id, name))
                        .collect()
                })
                .collect(),
            variables: system
                .variables
                .iter()
                .map(|variable| owned(&mut variables, variable.owner, &variable.name))
                .collect(),
            terms: (subject.terms())
                .map(|term| (std::ptr::from_ref(term), terms.fresh(&term.name)))
                .collect(),
            components,
        }
    }

    /// For one of [`Subject::terms`].
    pub fn term(&self, term: &Named<Atom>) -> &str {
        &self.terms[&std::ptr::from_ref(term)]
    }
}

/// The names that are taken, in lower case, each with the last number that was put after it.
#[derive(Default)]
struct Pool(FxHashMap<String, usize>);

impl Pool {
    fn fresh(&mut self, name: &str) -> String {
        let base = ascii(name);
        let mut candidate = base.clone();
        while self.0.contains_key(&candidate.to_ascii_lowercase()) {
            let number = self.0.entry(base.to_ascii_lowercase()).or_insert(1);
            *number += 1;
            candidate = format!("{base}_{number}");
        }
        self.0.insert(candidate.to_ascii_lowercase(), 1);
        candidate
    }
}

/// Drops accents, and spells other letters by their code points.
pub(super) fn ascii(name: &str) -> String {
    let mut plain = String::new();
    for c in name.nfd().filter(|&c| !is_combining_mark(c)) {
        match c {
            _ if c.is_ascii_alphanumeric() => plain.push(c),
            _ if c.is_alphanumeric() => _ = write!(plain, "u{:04x}", u32::from(c)),
            _ => plain.push('_'),
        }
    }
    plain.truncate(LONGEST);
    plain
}

/// Users' text that can neither end a comment nor continue it on the next line.
pub(super) fn comment(text: &str) -> String {
    let harmless =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || "_-+.,:;()[]<>@&|!='%".contains(c);
    let characters: Vec<_> = text.chars().take(500).collect();
    // Between spaces, these are operators and no part of `*/` or `??/`.
    let is_operator = |at: usize| {
        let around = at
            .checked_sub(1)
            .and_then(|before| characters.get(before..at + 2));
        matches!(around, Some([' ', '*' | '/' | '?', ' ']))
    };
    let kept = characters.iter().enumerate();
    kept.map(|(at, &c)| {
        if harmless(c) || is_operator(at) {
            c
        } else {
            ' '
        }
    })
    .collect()
}
