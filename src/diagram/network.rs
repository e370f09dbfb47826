//! Who takes part in what, and who informs whom, read from a project that need not be valid.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Priority, PriorityList, Project};

/// An interaction with more participants shows no implied arrows: they would be a thicket.
const MAX_CLIQUE: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// The first component of each name.
    index: FxHashMap<String, usize>,
    /// Each list is sorted.
    participants: BTreeMap<String, Vec<usize>>,
    /// The arrows of the project.
    pub drawn: BTreeSet<(usize, usize)>,
    /// The implied arrows that are worth showing.
    pub implied: BTreeSet<(usize, usize)>,
    /// Informers and informed of the implied arrows that are too many to show.
    crowds: Vec<(Vec<usize>, Vec<usize>)>,
}

/// The interaction that a side of a rule is about.
pub(crate) fn label_of(side: &str) -> &str {
    side.split('[').next().unwrap_or(side).trim()
}

/// The location that a side of a rule asks of `component`, if any.
pub(super) fn location_in<'a>(side: &'a str, component: &str) -> Option<&'a str> {
    let places = side.split_once('[')?.1.trim_end().trim_end_matches(']');
    places
        .split(',')
        .filter_map(|place| place.split_once('@'))
        .find(|(c, _)| c.trim() == component)
        .map(|(_, l)| l.trim())
}

impl Network {
    pub fn new(project: &Project) -> Self {
        let mut participants = BTreeMap::<String, Vec<usize>>::new();
        for (c, component) in project.components.iter().enumerate() {
            for label in component
                .transitions
                .iter()
                .map(|t| &t.on)
                .chain(&component.blocks)
                .filter(|l| !l.is_empty())
            {
                let list = participants.entry(label.clone()).or_default();
                if list.last() != Some(&c) {
                    list.push(c);
                }
            }
        }
        let index: FxHashMap<String, usize> = project
            .components
            .iter()
            .enumerate()
            .rev()
            .map(|(i, c)| (c.name.clone(), i))
            .collect();
        let drawn = project
            .informs
            .iter()
            .filter_map(|a| Some((*index.get(&*a.from)?, *index.get(&*a.to)?)));
        let mut network = Self {
            participants,
            drawn: drawn.filter(|(a, b)| a != b).collect(),
            index,
            ..Self::default()
        };

        let (mut implied, mut crowds) = (BTreeSet::new(), Vec::new());
        let shared = network
            .participants
            .keys()
            .map(|label| (label.as_str(), label.as_str()));
        for (low, high) in shared.chain(closure(&project.priorities)) {
            let (informers, informed) = (network.participants(high), network.participants(low));
            if informers.len() * informed.len() > MAX_CLIQUE * MAX_CLIQUE {
                crowds.push((informers.to_vec(), informed.to_vec()));
            } else {
                implied.extend(
                    informers
                        .iter()
                        .flat_map(|&a| informed.iter().map(move |&b| (a, b)))
                        .filter(|(a, b)| a != b),
                );
            }
        }
        (network.implied, network.crowds) = (implied, crowds);
        network
    }

    pub fn index_of(&self, component: &str) -> Option<usize> {
        self.index.get(component).copied()
    }

    /// Every interaction, in alphabetical order.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.participants.keys().map(String::as_str)
    }

    pub fn participants(&self, label: &str) -> &[usize] {
        self.participants.get(label).map_or(&[], Vec::as_slice)
    }

    /// Whether `from` informs `to` with no drawn arrow.
    pub fn implies(&self, from: usize, to: usize) -> bool {
        from == to
            || self.implied.contains(&(from, to))
            || self
                .crowds
                .iter()
                .any(|(a, b)| a.binary_search(&from).is_ok() && b.binary_search(&to).is_ok())
    }

    pub fn informs(&self, from: usize, to: usize) -> bool {
        self.drawn.contains(&(from, to)) || self.implies(from, to)
    }

    /// The other components, of `count`, that inform every participant of `label`.
    pub fn seen_by(&self, label: &str, count: usize) -> impl Iterator<Item = usize> {
        let participants = self.participants(label);
        (0..count).filter(|c| {
            participants.binary_search(c).is_err()
                && !participants.is_empty()
                && participants.iter().all(|&to| self.informs(*c, to))
        })
    }

    /// For each component, the priorities and rules under which it gives way.
    pub(super) fn local_rules<'a>(
        &self,
        project: &'a Project,
    ) -> Vec<Vec<(PriorityList, &'a Priority)>> {
        let mut local = vec![Vec::new(); project.components.len()];
        for list in [PriorityList::Given, PriorityList::Rules] {
            for rule in project.priority_list(list) {
                for &c in self.participants(label_of(&rule.low)) {
                    local[c].push((list, rule));
                }
            }
        }
        local
    }
}

/// The labels of each pair in the transitive closure. Two sides chain if some case belongs to both.
fn closure(priorities: &[Priority]) -> BTreeSet<(&str, &str)> {
    let mut by_low = FxHashMap::<&str, Vec<usize>>::default();
    for (i, priority) in priorities.iter().enumerate() {
        by_low.entry(label_of(&priority.low)).or_default().push(i);
    }
    let mut pairs = BTreeSet::new();
    for (start, first) in priorities.iter().enumerate() {
        let (mut seen, mut stack) = (FxHashSet::from_iter([start]), vec![start]);
        while let Some(i) = stack.pop() {
            let high = &priorities[i].high;
            pairs.insert((label_of(&first.low), label_of(high)));
            let next = by_low.get(label_of(high)).into_iter().flatten().copied();
            stack.extend(next.filter(|&j| overlap(high, &priorities[j].low) && seen.insert(j)));
        }
    }
    pairs
}

fn overlap(a: &str, b: &str) -> bool {
    let mut named = a
        .split(['[', ','])
        .skip(1)
        .filter_map(|place| place.split_once('@'))
        .map(|(component, _)| component.trim());
    named.all(|component| {
        location_in(b, component).is_none_or(|at| Some(at) == location_in(a, component))
    })
}
