//! Turns other tools' names into ours, and lists names in notes.

use unicode_normalization::UnicodeNormalization;

use crate::model::names::{Taken, is_name, is_name_char, listed, quoted};

/// Notes `sentence: a, b, c.`, unless there are no items.
pub(super) fn note(
    notes: &mut Vec<String>,
    sentence: &str,
    items: impl IntoIterator<Item = impl std::fmt::Display>,
) {
    let items = Vec::from_iter(items);
    if !items.is_empty() {
        notes.push(format!("{sentence}: {}.", listed(&items)));
    }
}

/// Those of the names that come only once.
pub(super) fn unrepeated(names: Vec<Option<String>>) -> Vec<Option<String>> {
    let mut uses = rustc_hash::FxHashMap::<_, usize>::default();
    for name in names.iter().flatten() {
        *uses.entry(name).or_default() += 1;
    }
    let alone = |name: &Option<String>| name.clone().filter(|name| uses[name] == 1);
    names.iter().map(alone).collect()
}

#[derive(Default)]
pub(super) struct Names(Taken);

impl Names {
    /// Distinct valid names, one for one. A name that is valid already has the first claim on itself.
    pub fn assign(
        kind: &str,
        given: impl Iterator<Item = impl AsRef<str>>,
        notes: &mut Vec<String>,
    ) -> Vec<String> {
        let mut names = Self::default();
        let given: Vec<String> = given.map(|name| name.as_ref().nfc().collect()).collect();
        let kept: Vec<bool> = given
            .iter()
            .map(|name| is_name(name) && !names.0.contains(name) && names.0.claim(name) == *name)
            .collect();
        let mut changes = Vec::new();
        let mut rename = |old: String| {
            let new = names.fresh(&old);
            changes.push(format!("{} to {}", quoted(&old), quoted(&new)));
            new
        };
        let assigned = given
            .into_iter()
            .zip(kept)
            .map(|(name, kept)| if kept { name } else { rename(name) })
            .collect();
        match changes.len() {
            0 => {}
            1 => notes.push(format!("Renamed the {kind} {}.", changes[0])),
            count => notes.push(format!("Renamed {count} {kind}s: {}.", listed(&changes))),
        }
        assigned
    }

    /// For further names beside these.
    pub fn beside<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self(taken.into_iter().cloned().collect())
    }

    /// `wanted` with `_` for each character that a name cannot hold, and a number after it if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let base = wanted.replace(|c| !is_name_char(c), "_");
        self.0.claim(if base.is_empty() { "_" } else { &base })
    }
}
