//! Who takes part in what, and who informs whom, read from a project that need not be valid.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::danger::Dangers;
use super::interlocks::{self, Interlock};
use super::nesting::listed_hosts;
use super::reads::{Read, Reading};
use crate::model::family::words;
use crate::model::resolver::Scope;
use crate::model::{Priority, Project};

/// An interaction with more participants shows no implied arrows: they would be a thicket.
pub(super) const MAX_CLIQUE: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// The first component of each name.
    index: FxHashMap<String, usize>,
    /// In alphabetical order. Each list is sorted.
    participants: IndexMap<String, Vec<usize>, FxBuildHasher>,
    /// The participants, and the components that their guards read. Each list is sorted.
    witnesses: FxHashMap<String, Vec<usize>>,
    /// No arrow is needed.
    pub everyone: bool,
    /// For each risk, the variables that it reads and the locations that it warns of.
    pub risks: Vec<Vec<Read>>,
    /// The locations that some risk warns of.
    pub risky: FxHashSet<(usize, usize)>,
    pub waits: Vec<WaitLinks>,
    pub interlocks: Vec<Interlock>,
    /// The arrows of the project.
    pub drawn: BTreeSet<(usize, usize)>,
    /// The implied arrows that are worth showing.
    pub implied: BTreeSet<(usize, usize)>,
    /// Informers and informed of the implied arrows that are too many to show.
    pub(super) crowds: Vec<Crowd>,
    links: Links,
}

/// All of the first inform all of the second. Both are sorted.
type Crowd = (Vec<usize>, Vec<usize>);

fn joins(crowds: &[Crowd], from: usize, to: usize) -> bool {
    let mut crowds = crowds.iter();
    crowds.any(|(a, b)| a.binary_search(&from).is_ok() && b.binary_search(&to).is_ok())
}

/// The arrows, lifted to hosts.
#[derive(Clone, Debug, Default)]
struct Links {
    listed: Vec<Option<usize>>,
    drawn: FxHashSet<(usize, usize)>,
    implied: FxHashSet<(usize, usize)>,
    crowds: Vec<Crowd>,
}

impl Links {
    fn new(project: &Project, network: &Network) -> Self {
        let hosts = Self {
            listed: listed_hosts(project),
            ..Self::default()
        };
        let lift = |arrows: &BTreeSet<(usize, usize)>| {
            arrows
                .iter()
                .map(|&(a, b)| (hosts.of(a), hosts.of(b)))
                .collect()
        };
        let sorted =
            |all: &[usize]| Vec::from_iter(BTreeSet::from_iter(all.iter().map(|&c| hosts.of(c))));
        Self {
            drawn: lift(&network.drawn),
            implied: lift(&network.implied),
            crowds: network
                .crowds
                .iter()
                .map(|(a, b)| (sorted(a), sorted(b)))
                .collect(),
            ..hosts
        }
    }

    /// A component's host. The listed ones are numbered on from the components.
    fn of(&self, c: usize) -> usize {
        let listed = self.listed.get(c).copied().flatten();
        listed.map_or(c, |h| self.listed.len() + h)
    }
}

/// What a stored wait has to do with.
#[derive(Clone, Debug)]
pub(crate) struct WaitLinks {
    pub by: Option<usize>,
    pub on: String,
    pub reads: Vec<Read>,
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
        let mut users = IndexMap::<&str, Vec<usize>, FxBuildHasher>::default();
        for (c, component) in project.components.iter().enumerate() {
            for label in component.labels().filter(|label| !label.is_empty()) {
                let list = users.entry(label).or_default();
                list.extend((list.last() != Some(&c)).then_some(c));
            }
        }
        users.sort_unstable_keys();
        let participants = users.into_iter().map(|(label, all)| (label.into(), all));
        let named = project.components.iter().enumerate().rev();
        let index = FxHashMap::from_iter(named.map(|(c, it)| (it.name.clone(), c)));
        let drawn = project
            .informs
            .iter()
            .filter_map(|a| Some((*index.get(&*a.from)?, *index.get(&*a.to)?)));
        let mut network = Self {
            participants: participants.collect(),
            drawn: drawn.filter(|(a, b)| a != b).collect(),
            index,
            everyone: project.everyone_informs,
            ..Self::default()
        };
        network.read_conditions(project);
        let mut implied = network.read_transitions(project);

        let mut crowds = Vec::new();
        let shared = network
            .participants
            .values()
            .map(|all| (all.as_slice(), all.as_slice()));
        let given = closure(&project.priorities)
            .into_iter()
            .map(|(low, high)| (network.witnesses(high), network.participants(low)));
        for (informers, informed) in shared.chain(given) {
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
        network.interlocks = interlocks::find(project, &network);
        network.implied = BTreeSet::from_iter(implied);
        network.crowds = crowds;
        network.links = Links::new(project, &network);
        network
    }

    /// The components that a guard or an update names, through definitions. Each edit asks this of
    /// every one of them, so it goes by the words alone, and parses nothing.
    fn named_in(&self, text: &str, definitions: &FxHashMap<&str, &str>) -> Vec<usize> {
        const JOINTS: [char; 2] = ['@', '.'];
        let (mut open, mut entered, mut found) = (Vec::new(), FxHashSet::default(), Vec::new());
        let mut first = Some(text);
        while let Some(text) = first.take().or_else(|| open.pop()) {
            for word in words(text) {
                let name = &text[word.clone()];
                if text[word.end..].trim_start().starts_with(JOINTS) {
                    found.extend(self.index_of(name));
                } else if !text[..word.start].trim_end().ends_with(JOINTS) {
                    open.extend(definitions.get(name).filter(|_| entered.insert(name)));
                }
            }
        }
        found
    }

    /// Notes what guards read. Returns the arrows that they and the updates imply.
    fn read_transitions(&mut self, project: &Project) -> Vec<(usize, usize)> {
        let definitions = project.definitions.iter().rev();
        let definitions = definitions.map(|it| (&*it.name, &*it.is)).collect();
        let mut implied = Vec::new();
        for (c, component) in project.components.iter().enumerate() {
            for transition in &component.transitions {
                let others = |text: &String| {
                    let named = self.named_in(text, &definitions).into_iter();
                    named.filter(move |&read| read != c)
                };
                let by_guard = Vec::from_iter(others(&transition.guard));
                let by_update = transition.update.iter().flat_map(|it| others(&it.value));
                implied.extend(by_update.chain(by_guard.clone()).map(|read| (read, c)));
                if !by_guard.is_empty() {
                    let mut all = [self.witnesses(&transition.on), &by_guard].concat();
                    all.sort_unstable();
                    all.dedup();
                    self.witnesses.insert(transition.on.clone(), all);
                }
            }
        }
        implied
    }

    /// Notes what risks and waits read.
    fn read_conditions(&mut self, project: &Project) {
        let reading = LazyCell::new(|| Reading::new(project));
        let dangers = LazyCell::new(|| Dangers::new(project));
        let risks = project.risks.iter().map(|risk| {
            let mut reads = reading.of(Scope::Project, &risk.when);
            reads.retain(|read| matches!(read, Read::Variable(..)));
            reads.extend(dangers.of(&risk.when, self));
            reads
        });
        self.risks = risks.collect();
        let location = |read: &Read| match *read {
            Read::Location(c, l) => Some((c, l)),
            Read::Variable(..) => None,
        };
        self.risky = self.risks.iter().flatten().filter_map(location).collect();
        let links = project.waits.iter().enumerate().map(|(w, wait)| WaitLinks {
            by: self.index_of(&wait.by),
            on: wait.on.clone(),
            reads: reading.of(Scope::Wait(w), &wait.condition),
        });
        self.waits = links.collect();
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

    /// Those whose state decides whether `label` is ready.
    pub fn witnesses(&self, label: &str) -> &[usize] {
        self.witnesses
            .get(label)
            .map_or_else(|| self.participants(label), Vec::as_slice)
    }

    /// The interactions in which both take part.
    pub fn shared(&self, a: usize, b: usize) -> impl Iterator<Item = &str> {
        let both = self
            .participants
            .iter()
            .filter(move |(_, all)| all.binary_search(&a).is_ok() && all.binary_search(&b).is_ok());
        both.map(|(label, _)| label.as_str())
    }

    /// Whether `to` has a reason to listen to `from`: an arrow, drawn or implied, or a wait that reads it.
    pub(super) fn links(&self, from: usize, to: usize) -> bool {
        let reads = |wait: &WaitLinks| {
            wait.by == Some(to) && wait.reads.iter().any(|read| read.component() == from)
        };
        self.drawn.contains(&(from, to))
            || self.implied.contains(&(from, to))
            || joins(&self.crowds, from, to)
            || self.waits.iter().any(reads)
    }

    /// Whether the model itself makes the host of `from` inform that of `to`.
    pub fn implies(&self, from: usize, to: usize) -> bool {
        let (from, to) = (self.links.of(from), self.links.of(to));
        from == to
            || self.links.implied.contains(&(from, to))
            || joins(&self.links.crowds, from, to)
    }

    pub fn informs(&self, from: usize, to: usize) -> bool {
        let link = (self.links.of(from), self.links.of(to));
        self.everyone || self.links.drawn.contains(&link) || self.implies(from, to)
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
