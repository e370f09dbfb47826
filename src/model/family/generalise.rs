//! Puts the holes into a text that was typed for one member, so that it serves them all.
//!
//! A word keeps the holes of the one that it replaces. A name that belongs to a member is taken
//! relative to this one: in `Conveyor2`, `pass3` is `pass{i + 1}`. A new label is each member's own.

use std::collections::BTreeMap;

use super::Families;
use super::axis::Axis;
use super::item::Item;
use super::role::{Role, has_quantifier, is_plain};
use super::value::{Binding, Evaluator, Value, parse};
use super::words::{find_tag, holes, map_words, replaced, with_hole, words};
use crate::model::names::is_digits;
use crate::model::{Component, Expr};

pub(super) struct Vocabulary<'a> {
    families: &'a Families,
    evaluator: Evaluator,
    /// The words with holes in the family at hand; its name is the first.
    words: Vec<String>,
    axis: Option<Axis>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(families: &'a Families) -> Self {
        Self {
            families,
            evaluator: families.evaluator(),
            words: Vec::new(),
            axis: None,
        }
    }

    /// Until the next call, texts are those of this component. With `None` they are no component's.
    pub fn enter(&mut self, family: Option<&Component>) {
        self.words.clear();
        self.axis = family.and_then(|family| Axis::of(&family.each, &self.evaluator));
        if let Some(family) = family {
            self.words.push(family.name.clone());
            family.clone().visit(&mut |_, text| {
                let with_holes = words(text)
                    .map(|word| &text[word])
                    .filter(|word| word.contains('{'));
                self.words.extend(with_holes.map(str::to_owned));
            });
        }
    }

    fn fill(&self, word: &str, binding: &Binding) -> Option<String> {
        self.evaluator.fill(word, Role::Prose, binding).ok()
    }

    /// What to write for `new`, which replaces what `written` gave under this binding.
    pub fn text(&self, written: &str, new: &str, role: Role, binding: &Binding) -> String {
        if !is_plain(new, role) || binding.0.is_empty() && is_plain(written, role) {
            return new.to_owned();
        }
        let (old, sources) = self
            .evaluator
            .trace(written, role, binding)
            .unwrap_or_default();
        // A condition that has only been narrowed keeps its quantifiers.
        let bare = Some(old.clone()).filter(|old| {
            parse(old).is_ok_and(|tree| {
                !matches!(
                    tree,
                    Expr::Or(_) | Expr::Implies(..) | Expr::Iff(..) | Expr::Choice(_)
                )
            })
        });
        let starts = bare.into_iter().chain([format!("({old})")]);
        let mut starts = starts.filter(|_| has_quantifier(written));
        if let Some(more) = starts.find_map(|start| new.strip_prefix(&start)?.strip_prefix(" & ")) {
            return format!("({written}) & {}", self.text("", more, role, binding));
        }
        let between = |text: &str| map_words(text, |_| Some("_".to_owned()));
        // Word for word, a change can be followed even into a quantifier.
        if between(&old) == between(new) {
            let mut changes = BTreeMap::new();
            for (was, is) in words(&old).zip(words(new)) {
                if old[was.clone()] != new[is.clone()]
                    && let Some(source) = sources.iter().find(|source| source.flat == was)
                {
                    let span = source.written.clone();
                    let word = self.word(
                        &new[is],
                        Some(&written[span.clone()]),
                        role,
                        &source.binding,
                    );
                    changes.entry(span.start).or_insert((span, word));
                }
            }
            let lifted = replaced(written, changes.into_values());
            let filled = || self.evaluator.fill(&lifted, role, binding);
            if role != Role::Expression || filled().is_ok_and(|flat| flat == new) {
                return lifted;
            }
        }
        let mut unused: Vec<_> = sources
            .iter()
            .filter(|source| source.binding == *binding)
            .collect();
        map_words(new, |word| {
            let kept = unused
                .iter()
                .position(|source| old[source.flat.clone()] == *word);
            Some(match kept {
                Some(k) => written[unused.remove(k).written.clone()].to_owned(),
                None => self.word(word, None, role, binding),
            })
        })
    }

    fn word(&self, new: &str, replaces: Option<&str>, role: Role, binding: &Binding) -> String {
        let gives = |word: &&String| {
            !word.starts_with('{') && self.fill(word, binding).as_deref() == Some(new)
        };
        let old_holes: Vec<String> = replaces.iter().flat_map(|word| holes_of(word)).collect();
        let is_known = self.families.member_names.contains(new);
        let is_fresh = match role {
            Role::Label => !self.families.labels.contains(new),
            Role::Title => true,
            _ => false,
        };
        if let Some(own) = self.words.iter().find(gives) {
            return own.clone();
        }
        if is_digits(new) && role == Role::Expression {
            return new.to_owned();
        }
        let placed = self.place(new, &old_holes, binding);
        if placed != new {
            return placed;
        }
        let own_holes = self.words.first().map_or(Vec::new(), |name| holes_of(name));
        if is_known || is_fresh && !old_holes.is_empty() && role == Role::Label {
            let neighbours = self.neighbours().map(|hole| vec![hole]);
            for holes in std::iter::once(own_holes.clone()).chain(neighbours) {
                let placed = self.place(new, &holes, binding);
                if placed != new {
                    return placed;
                }
            }
        }
        let appended = match replaces {
            _ if !is_fresh => Vec::new(),
            Some(_) => old_holes,
            None if role == Role::Label => own_holes,
            None => Vec::from_iter(binding.0.first().map(|(index, _)| format!("{{{index}}}"))),
        };
        appended.iter().fold(new.to_owned(), |word, hole| {
            let is_number = self.fill(hole, binding).is_some_and(|tag| is_digits(&tag));
            with_hole(&word, hole, is_number)
        })
    }

    /// The word with each of the holes where its value stands.
    fn place(&self, word: &str, holes: &[String], binding: &Binding) -> String {
        holes.iter().rev().fold(word.to_owned(), |word, hole| {
            let span = self
                .fill(hole, binding)
                .and_then(|tag| find_tag(&word, &tag));
            replaced(&word, span.map(|span| (span, hole.clone())))
        })
    }

    /// The holes that could name another member, the likeliest first.
    fn neighbours(&self) -> impl Iterator<Item = String> {
        let used: Vec<String> = self.words.iter().flat_map(|word| holes_of(word)).collect();
        let is_line = !used.iter().any(|hole| hole.contains('%'));
        let axis = self.axis.iter().filter(|axis| axis.ends.is_some());
        let along = axis
            .clone()
            .filter(move |_| is_line)
            .flat_map(|axis| [1, -1].map(|by| axis.along(by)));
        let round = axis
            .flat_map(|axis| [1, -1].map(|by| axis.round(by)))
            .flatten();
        used.into_iter().chain(along).chain(round)
    }

    /// A guard that reads a neighbour, made to hold at the end of a line, where there is none.
    pub fn within_the_line(&self, guard: &str) -> Option<String> {
        let axis = self.axis.as_ref().filter(|_| !has_quantifier(guard))?;
        let (low, high) = axis.ends.as_ref()?;
        let reads_nothing = |value: Option<&Value>, hole: String| {
            let binding = value.map_or(Binding::default(), |at| axis.binding(at));
            let mut read = words(guard)
                .map(|word| &guard[word])
                .filter(|word| word.len() > hole.len() && word.contains(&hole));
            read.any(|word| {
                self.fill(word, &binding)
                    .is_some_and(|name| !self.families.member_names.contains(&name))
            })
        };
        let limits = [
            reads_nothing(axis.values.first(), axis.along(-1)).then(|| format!("k > {low}")),
            reads_nothing(axis.values.last(), axis.along(1)).then(|| format!("k < {high}")),
        ];
        let limits = Vec::from_iter(limits.into_iter().flatten()).join(" & ");
        let index = Some(&axis.index).filter(|index| *index != "k" && !limits.is_empty())?;
        Some(format!("all(k in [{index}] if {limits}: {guard})"))
    }
}

fn holes_of(word: &str) -> Vec<String> {
    holes(word).map(|hole| word[hole].to_owned()).collect()
}
