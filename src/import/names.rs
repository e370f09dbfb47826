//! Turns other tools' names into ours, and says which changed.

use std::fmt::Display;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::model::names::{is_name, is_name_char, quoted};

/// The names that are taken, each with the next number to try after it.
#[derive(Default)]
pub(super) struct Names(FxHashMap<String, usize>);

impl Names {
    /// Distinct valid names, one for one. A name that is valid already has the first claim on itself.
    pub fn assign<'a>(
        kind: &str,
        given: impl Iterator<Item = &'a str>,
        notes: &mut Vec<String>,
    ) -> (Vec<String>, Self) {
        let mut names = Self::default();
        let given: Vec<String> = given.map(|name| name.nfc().collect()).collect();
        let kept: Vec<bool> = given
            .iter()
            .map(|name| is_name(name) && names.0.insert(name.clone(), 2).is_none())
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
        (assigned, names)
    }

    /// For further names beside these.
    pub fn beside<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self(taken.into_iter().map(|name| (name.clone(), 2)).collect())
    }

    /// `wanted` with `_` for each character that a name cannot hold, and a number after it if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut base: String = wanted
            .chars()
            .map(|c| if is_name_char(c) { c } else { '_' })
            .collect();
        if base.is_empty() {
            base.push('_');
        }
        let mut name = base.clone();
        while self.0.contains_key(&name) {
            let next = self.0.entry(base.clone()).or_insert(2);
            name = format!("{base}_{next}");
            *next += 1;
        }
        self.0.insert(name.clone(), 2);
        name
    }
}

/// A list for a message, cut short if it is long.
pub(super) fn listed(items: &[impl Display]) -> String {
    const MOST: usize = 8;
    let shown: Vec<_> = items.iter().take(MOST).map(ToString::to_string).collect();
    let more = if items.len() > MOST {
        format!(" and {} more", items.len() - MOST)
    } else {
        String::new()
    };
    shown.join(", ") + &more
}
