//! Warnings: what is legal, but seldom meant.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::report::Report;
use crate::model::names::quoted;
use crate::model::{Component, Element, Project, Transition, TransitionPart};

pub(super) fn warn(project: &Project, report: &mut Report) {
    for (index, component) in project.components.iter().enumerate() {
        unreachable_locations(index, component, report);
    }
    mistyped_labels(project, report);
}

fn unreachable_locations(component: usize, drawn: &Component, report: &mut Report) {
    let is_unknown = |name| !drawn.locations.contains(name);
    if drawn.initial.is_empty() || drawn.initial.iter().any(is_unknown) {
        return;
    }
    let mut targets: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for Transition { from, to, .. } in &drawn.transitions {
        targets.entry(from).or_default().push(to);
    }
    let mut reached = FxHashSet::default();
    let mut pending: Vec<&str> = drawn.initial.iter().map(String::as_str).collect();
    while let Some(location) = pending.pop() {
        if reached.insert(location) {
            pending.extend(targets.get(location).into_iter().flatten());
        }
    }
    for (index, name) in drawn.locations.iter().enumerate() {
        if !reached.contains(name.as_str()) {
            let (owner, name) = (quoted(&drawn.name), quoted(name));
            let message = format!("component {owner}: no path leads to the location {name}");
            report.warning(Element::Location { component, index }, message);
        }
    }
}

/// A mistyped label silently stops synchronising. The sign is a label that is used once, and is
/// one slip away from another.
fn mistyped_labels(project: &Project, report: &mut Report) {
    // Each label with the transitions that have it.
    let mut uses = IndexMap::<&str, Vec<Element>>::new();
    for (component, drawn) in project.components.iter().enumerate() {
        for (index, transition) in drawn.transitions.iter().enumerate() {
            let element = Element::Transition {
                component,
                index,
                part: TransitionPart::Label,
            };
            uses.entry(&transition.on).or_default().push(element);
        }
    }
    // Labels one slip apart share a key, which avoids comparing every pair.
    let mut by_key: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, name) in uses.keys().enumerate() {
        for key in slip_keys(name) {
            by_key.entry(key).or_default().push(index);
        }
    }
    const MOST_COMPARED: usize = 32;
    for (index, (name, places)) in uses.iter().enumerate() {
        let [only] = places[..] else { continue };
        let near = slip_keys(name)
            .into_iter()
            .flat_map(|key| by_key[&key].iter().take(MOST_COMPARED));
        // Of two labels that are both used once, the later one is the suspect.
        let mut originals = near.filter(|&&other| other < index || uses[other].len() > 1);
        let original =
            originals.find_map(|&other| uses.keys().nth(other).filter(|o| is_slip(name, o)));
        if let Some(original) = original {
            let (name, original) = (quoted(name), quoted(original));
            let message = format!("the label {name} is used once; did you mean {original}?");
            report.warning(only, message);
        }
    }
}

/// The label in lower case, and the same without each one of its small letters.
fn slip_keys(label: &str) -> Vec<String> {
    const LONGEST: usize = 64;
    let small = label
        .char_indices()
        .filter(|(_, c)| c.is_lowercase() && label.len() <= LONGEST);
    let shorter = small.map(|(at, c)| [&label[..at], &label[at + c.len_utf8()..]].concat());
    shorter
        .chain([label.to_owned()])
        .map(|key| key.to_lowercase())
        .collect()
}

/// Families such as `startL`, `startR` or `go_a`, `go_b` differ in a tag, which is no slip: a slip
/// lies inside a word of some length.
fn is_slip(a: &str, b: &str) -> bool {
    const SHORTEST_WORD: usize = 4;
    if a.to_lowercase() == b.to_lowercase() {
        return a.chars().filter(|c| c.is_alphabetic()).count() >= SHORTEST_WORD;
    }
    let words = |label| str::split(label, |c: char| !c.is_lowercase());
    let mut differing = words(a).zip(words(b)).filter(|(x, y)| x != y);
    strsim::osa_distance(a, b) == 1
        && differing.any(|(x, y)| x.chars().count().max(y.chars().count()) > SHORTEST_WORD)
}
