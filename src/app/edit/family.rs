//! Names for copies, guessed so that they continue a family: after `Phil3` with `take3` comes `Phil4` with `take4`.

use std::collections::BTreeSet;

use super::Symbol;
use crate::diagram::Diagram;
use crate::model::{Component, Project};

/// What pasted components and their labels are to be called.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Copies {
    pub names: Vec<String>,
    /// The labels that the project has already.
    pub labels: Vec<LabelCopy>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LabelCopy {
    pub old: String,
    pub new: String,
    /// The copy keeps the old label, and so synchronises on it.
    pub shared: bool,
}

impl Copies {
    /// A label stays shared if it links to the outside, and carries neither its component's tag nor a neighbour's.
    pub(super) fn propose(copied: &[Component], project: &Project, diagram: &Diagram) -> Self {
        let all = || project.components.iter().chain(copied);
        let mut taken: BTreeSet<String> = all().map(|c| c.name.clone()).collect();
        let mut taken_labels: BTreeSet<String> =
            all().flat_map(Component::labels).cloned().collect();
        let inside: BTreeSet<&str> = copied.iter().map(|c| c.name.as_str()).collect();
        let users = |label: &str| {
            diagram
                .network
                .participants(label)
                .iter()
                .map(|&c| project.components[c].name.as_str())
        };
        let (mut names, mut labels, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for component in copied {
            let original = component.name.as_str();
            if diagram.network.index_of(original).is_none() {
                names.push(original.to_owned());
                continue;
            }
            let name = successor(original, &mut taken);
            let (old_tag, new_tag) = (tag(original), tag(&name));
            for old in component
                .labels()
                .filter(|label| users(label).next().is_some() && seen.insert(*label))
            {
                let links_outside = users(old).any(|user| !inside.contains(user));
                // The label may exist already, waiting for this very member of the family.
                let own = retag(old, old_tag, new_tag)
                    .filter(|new| users(new).all(|user| stem(user) != stem(original)));
                let neighbour = || {
                    next_door(old, old_tag, new_tag)
                        .or_else(|| round_the_ring(old, old_tag).filter(|_| !links_outside))
                };
                let guess = own.or_else(|| neighbour().filter(|new| users(new).next().is_some()));
                let shared =
                    guess.is_none() && retag(old, old_tag, new_tag).is_none() && links_outside;
                taken_labels.extend(guess.clone());
                labels.push(LabelCopy {
                    old: old.clone(),
                    new: guess.unwrap_or_else(|| successor(old, &mut taken_labels)),
                    shared,
                });
            }
            names.push(name);
        }
        Self { names, labels }
    }

    /// For transitions that go from `source` into component `c`: the labels that would tie it to others.
    /// One stays shared if it joins `source` to others, and does not carry its name.
    pub(super) fn propose_into(
        source: &Component,
        c: usize,
        project: &Project,
        diagram: &Diagram,
    ) -> Self {
        let mut taken: BTreeSet<String> = diagram.network.labels().map(str::to_owned).collect();
        let mut seen = BTreeSet::new();
        let mut labels = Vec::new();
        for old in source.transitions.iter().map(|t| &t.on) {
            let users = diagram.network.participants(old);
            if users.is_empty() || users.contains(&c) || !seen.insert(old) {
                continue;
            }
            let own = label_for(old, &source.name, &project.components[c].name);
            let is_link = users
                .iter()
                .any(|&user| project.components[user].name != source.name);
            labels.push(LabelCopy {
                old: old.clone(),
                shared: own.is_none() && is_link,
                new: own.unwrap_or_else(|| successor(old, &mut taken)),
            });
        }
        Self {
            names: Vec::new(),
            labels,
        }
    }

    /// The labels that are not shared, with their new names.
    pub(super) fn renamed(&self) -> impl Iterator<Item = (Symbol, String)> {
        let labels = self.labels.iter().filter(|label| !label.shared);
        labels.map(|label| (Symbol::Label(label.old.clone()), label.new.clone()))
    }

    /// The lone copy of `original` has just been renamed from `before`. Labels that carry the
    /// original's name follow, unless the user has changed them from what was `proposed`.
    pub fn follow_name(&mut self, original: &str, before: &str, proposed: &Self) {
        let ([now], [first]) = (&self.names[..], &proposed.names[..]) else {
            return;
        };
        for (label, proposal) in self.labels.iter_mut().zip(&proposed.labels) {
            let under = |name: &str| {
                let own = label_for(&proposal.old, original, name).filter(|_| name != first);
                own.unwrap_or_else(|| proposal.new.clone())
            };
            if label.new == under(before) {
                label.new = under(now);
            }
        }
    }
}

/// The label with `name` where it has `original`: whole, by its tag, or by its initial.
fn label_for(label: &str, original: &str, name: &str) -> Option<String> {
    let initial = |name: &str| {
        name.chars()
            .next()
            .filter(char::is_ascii_uppercase)
            .map(String::from)
    };
    let new = if label.contains(original) && original.len() > 1 {
        label.replace(original, name)
    } else if !tag(original).is_empty() && !tag(name).is_empty() {
        retag(label, tag(original), tag(name))?
    } else {
        retag(label, &initial(original)?, &initial(name)?)?
    };
    Some(new).filter(|new| new != label)
}

/// A label that links to the previous member of a numbered family, made to link to the one before `new`.
fn next_door(label: &str, old: &str, new: &str) -> Option<String> {
    let previous = |tag: &str| Some(tag.parse::<u32>().ok()?.checked_sub(1)?.to_string());
    retag(label, &previous(old)?, &previous(new)?)
}

/// A label that links to a later member, as the first of a ring does to the last. The copy comes
/// after `old`, and so links to that.
fn round_the_ring(label: &str, old: &str) -> Option<String> {
    let [theirs, own] = [tag(label), old].map(|tag| tag.parse::<u32>().ok());
    (theirs? > own?.saturating_add(1)).then(|| [stem(label), old].concat())
}

fn stem(name: &str) -> &str {
    &name[..name.len() - tag(name).len()]
}

/// What tells the members of a family apart: a final number, or a final capital on its own.
fn tag(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let lone_capital = name
        .strip_suffix(|c: char| c.is_ascii_uppercase())
        .filter(|stem| !stem.ends_with(char::is_uppercase));
    &name[lone_capital.unwrap_or(stem).len()..]
}

/// The label with `new` where `old` stands as a tag of its own.
fn retag(label: &str, old: &str, new: &str) -> Option<String> {
    let numeric = old.chars().next()?.is_ascii_digit();
    let (at, _) = label.match_indices(old).find(|&(at, _)| {
        let (before, after) = (&label[..at], &label[at + old.len()..]);
        if numeric {
            !before.ends_with(char::is_numeric) && !after.starts_with(char::is_numeric)
        } else {
            !before.ends_with(char::is_uppercase) && !after.starts_with(char::is_alphabetic)
        }
    })?;
    Some([&label[..at], new, &label[at + old.len()..]].concat())
}

/// The next free name in the same family, which is then taken.
pub(super) fn successor(name: &str, taken: &mut BTreeSet<String>) -> String {
    let tag = tag(name);
    let (stem, number) = tag.parse::<u32>().map_or((name, 1), |number| {
        (&name[..name.len() - tag.len()], u64::from(number))
    });
    let capital = tag.chars().next().filter(char::is_ascii_uppercase);
    let lettered = capital
        .into_iter()
        .flat_map(|capital| (capital..='Z').skip(1))
        .map(|c| format!("{}{c}", &name[..name.len() - 1]));
    lettered
        .chain((number + 1..).map(|n| format!("{stem}{n}")))
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}
