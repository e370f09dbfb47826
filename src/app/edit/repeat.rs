//! Makes components the first members of families.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::rename::rename_all;
use super::{Draft, Symbol, name_problem};
use crate::model::family::{Axis, Item, Role, map_words, number_in, with_hole};
use crate::model::names::{KEYWORDS, is_digits, quoted};
use crate::model::{Component, Definition, Project};

/// The window lays every member out, and so makes fewer than a file may hold.
const MOST_MEMBERS: usize = 5000;

/// Words for the two ends of a handover.
const HANDOVERS: [(&str, &str); 6] = [
    ("out", "in"),
    ("send", "receive"),
    ("pass", "receive"),
    ("leave", "enter"),
    ("exit", "enter"),
    ("unload", "load"),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Members {
    Count(usize),
    Names(Vec<String>),
}

/// What a label becomes in the family.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Link {
    Own,
    Shared,
    /// It is this other label of the next member.
    Next(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repeat {
    /// Each component, with the name that its members share.
    pub components: Vec<(usize, String)>,
    pub members: Members,
    pub is_ring: bool,
    pub labels: Vec<(String, Link)>,
    /// The number in the first component's name, if it has one.
    tag: Option<i64>,
}

/// The word without its final number, if that is `tag`.
fn untagged(word: &str, tag: Option<i64>) -> &str {
    let own = number_in(word)
        .filter(|(number, span)| Some(*number) == tag && span.end == word.len() && span.start > 0);
    own.map_or(word, |(_, span)| &word[..span.start])
}

impl Repeat {
    /// A label joins neighbours if it is numbered as the next one's, or names the way out where
    /// another names the way in. It stays shared if it links to the outside and has no number.
    pub fn propose(project: &Project, components: &BTreeSet<usize>) -> Option<Self> {
        let tag =
            number_in(&project.components.get(*components.first()?)?.name).map(|(tag, _)| tag);
        let (mut inside, mut outside) = (IndexSet::new(), BTreeSet::new());
        for (c, component) in project.components.iter().enumerate() {
            match components.contains(&c) {
                true => inside.extend(component.labels()),
                false => outside.extend(component.labels()),
            }
        }
        let link = |label: &String| {
            let numbered = number_in(label).map(|(n, span)| {
                format!("{}{}{}", &label[..span.start], n - 1, &label[span.end..])
            });
            let named = HANDOVERS.iter().filter_map(|(out, into)| {
                let mut parts: Vec<&str> = untagged(label, tag).split('_').collect();
                *parts.iter_mut().find(|part| *part == out)? = into;
                Some(parts.join("_") + &label[untagged(label, tag).len()..])
            });
            // `step1` and `step2` are only what the canvas calls transitions that have no name yet.
            let mut partners = numbered
                .filter(|_| !label.starts_with("step"))
                .into_iter()
                .chain(named);
            match partners.find(|other| inside.contains(other)) {
                Some(other) => Link::Next(other),
                None if outside.contains(label) && untagged(label, tag) == label => Link::Shared,
                None => Link::Own,
            }
        };
        let stem = |&c: &usize| {
            Some((
                c,
                untagged(&project.components.get(c)?.name, tag).to_owned(),
            ))
        };
        Some(Self {
            components: components.iter().filter_map(stem).collect(),
            members: Members::Count(4),
            is_ring: false,
            labels: inside
                .iter()
                .map(|&label| (label.clone(), link(label)))
                .collect(),
            tag,
        })
    }

    pub fn count(&self) -> usize {
        match &self.members {
            Members::Count(count) => *count,
            Members::Names(names) => names.len(),
        }
    }

    /// What stands in the holes of the `k`th member; past the last, of the first or of nobody.
    fn tag_of(&self, k: usize) -> String {
        let k = if self.is_ring {
            k % self.count().max(1)
        } else {
            k
        };
        match &self.members {
            Members::Count(_) => (self.first() + k as i64).to_string(),
            Members::Names(names) => names.get(k).map_or("end", String::as_str).to_owned(),
        }
    }

    fn first(&self) -> i64 {
        i64::from(self.tag != Some(0))
    }

    fn tagged(&self, stem: &str, tag: &str) -> String {
        with_hole(stem, tag, matches!(self.members, Members::Count(_)))
    }

    /// What a label that is each member's own is called without its tag.
    fn stem<'a>(&self, label: &'a str) -> &'a str {
        let is_joined = self
            .labels
            .iter()
            .any(|(_, link)| matches!(link, Link::Next(to) if to == label));
        untagged(
            label,
            if is_joined {
                number_in(label).map(|(tag, _)| tag)
            } else {
                self.tag
            },
        )
    }

    fn spelled(&self, (label, link): &(String, Link), own: &str, next: &str) -> String {
        match link {
            Link::Shared => label.clone(),
            Link::Own => self.tagged(self.stem(label), own),
            Link::Next(other) => self.tagged(self.stem(other), next),
        }
    }

    /// What a label is called in the `k`th member.
    pub fn label(&self, label: &(String, Link), k: usize) -> String {
        self.spelled(label, &self.tag_of(k), &self.tag_of(k + 1))
    }

    pub fn name(&self, stem: &str, k: usize) -> String {
        self.tagged(stem, &self.tag_of(k))
    }

    pub fn problem(&self, project: &Project) -> Option<String> {
        if !(2..=MOST_MEMBERS).contains(&self.count()) {
            return Some(format!("Give from 2 to {MOST_MEMBERS} members."));
        }
        let stems = self.components.iter().map(|(_, stem)| stem);
        let listed = if let Members::Names(names) = &self.members {
            &names[..]
        } else {
            &[]
        };
        if let Some(problem) = stems
            .clone()
            .chain(listed)
            .find_map(|name| name_problem(project, None, name))
        {
            return Some(problem);
        }
        let is_defined =
            |name: &String| project.definitions.iter().any(|named| named.name == *name);
        let is_odd_number = |name: &String| is_digits(name) && number_in(name).is_none();
        if let Some(name) = listed.iter().find(|name| {
            KEYWORDS.contains(&name.as_str()) || is_defined(name) || is_odd_number(name)
        }) {
            return Some(format!(
                "{} has a meaning of its own in expressions.",
                quoted(name)
            ));
        }
        let others = project
            .components
            .iter()
            .enumerate()
            .filter(|(c, _)| self.components.iter().all(|(own, _)| own != c));
        let mut taken: BTreeSet<String> = others.map(|(_, other)| other.name.clone()).collect();
        let mut names = stems.flat_map(|stem| (0..self.count()).map(|k| self.name(stem, k)));
        if let Some(name) = names.find(|name| !taken.insert(name.clone())) {
            return Some(format!("{} is taken.", quoted(&name)));
        }
        let is_own = |label: &String| self.labels.contains(&(label.clone(), Link::Own));
        let mut seen = BTreeSet::new();
        self.labels.iter().find_map(|entry| match &entry.1 {
            Link::Next(other) if !is_own(other) => Some(format!(
                "To join neighbours, {} must be each member's own.",
                quoted(other)
            )),
            Link::Next(_) => None,
            _ => (!seen.insert(self.label(entry, 0)))
                .then(|| format!("Two labels would be {}.", quoted(&self.label(entry, 0)))),
        })
    }

    /// The family's clause, and the holes for a member, for the next, and for the one after the last.
    fn clause(&self, written: &mut Project) -> (String, [String; 3]) {
        let Members::Names(names) = &self.members else {
            let size = written.free_constant();
            written
                .definitions
                .push(Definition::new(&size, self.count().to_string()));
            let axis = Axis::numbered(self.first(), &size, self.count());
            let next = axis
                .round(1)
                .filter(|_| self.is_ring)
                .unwrap_or_else(|| axis.along(1));
            let beyond = match self.first() {
                _ if self.is_ring => self.tag_of(0),
                0 => format!("{{{size}}}"),
                _ => format!("{{{size} + 1}}"),
            };
            return (
                format!("i in {}", axis.source(0, 0)),
                [axis.along(0), next, beyond],
            );
        };
        let clause = if self
            .labels
            .iter()
            .any(|(_, link)| matches!(link, Link::Next(_)))
        {
            let pairs = (0..names.len()).map(|k| format!("({}, {})", names[k], self.tag_of(k + 1)));
            format!("(name, next) in [{}]", Vec::from_iter(pairs).join(", "))
        } else {
            format!("name in [{}]", names.join(", "))
        };
        (
            clause,
            [
                "{name}".to_owned(),
                "{next}".to_owned(),
                self.tag_of(names.len()),
            ],
        )
    }

    /// What is said of the components, such as an arrow or a risk, comes to be said of every member.
    pub fn apply(&self, draft: &mut Draft) {
        let names = self
            .components
            .iter()
            .map(|(c, stem)| (Symbol::Component(*c), self.name(stem, 0)));
        let labels = self
            .labels
            .iter()
            .map(|entry| (Symbol::Label(entry.0.clone()), self.label(entry, 0)));
        rename_all(&mut draft.project, &Vec::from_iter(names.chain(labels)));
        draft.rewrite(|written| {
            let (clause, [own, next, beyond]) = self.clause(written);
            let names = self
                .components
                .iter()
                .map(|(_, stem)| (self.name(stem, 0), self.tagged(stem, &own)));
            let labels = self.labels.iter().filter(|(_, link)| *link != Link::Shared);
            let labels =
                labels.map(|entry| (self.label(entry, 0), self.spelled(entry, &own, &next)));
            let holes = Holes {
                words: names.clone().chain(labels).collect(),
                clause: &clause,
                own: &own,
            };
            let firsts: BTreeSet<String> = names.map(|(first, _)| first).collect();
            for component in &mut written.components {
                if firsts.contains(&component.name) {
                    holes.repeat(component);
                } else if component.each.is_empty() {
                    self.link_outsider(component, &holes, &beyond);
                }
            }
            holes.repeat_all(&mut written.informs);
            holes.repeat_all(&mut written.risks);
            holes.repeat_all(&mut written.priorities);
            holes.repeat_all(&mut written.forbidden);
            holes.repeat_all(&mut written.uncontrollable);
            holes.repeat_all(&mut written.keep_alive);
            holes.repeat_all(&mut written.about);
            written
                .hosts
                .iter_mut()
                .for_each(|host| holes.repeat_all(&mut host.components));
            written
                .layout
                .groups
                .iter_mut()
                .for_each(|group| holes.repeat_all(&mut group.members));
        });
    }

    /// Whoever took from the component takes from the end of the line, and whoever fed it feeds the
    /// start. Whoever had another label in common with it, has that with each member.
    fn link_outsider(&self, outsider: &mut Component, holes: &Holes<'_>, beyond: &str) {
        for transition in &mut outsider.transitions {
            let Some(entry @ (label, link)) = self
                .labels
                .iter()
                .find(|entry| self.label(entry, 0) == transition.on)
            else {
                continue;
            };
            let is_fed = self
                .labels
                .iter()
                .any(|(_, other)| *other == Link::Next(label.clone()));
            match link {
                Link::Next(_) => transition.on = self.spelled(entry, "", beyond),
                Link::Own if !is_fed && self.stem(label) == label => holes.repeat(transition),
                _ => {}
            }
        }
    }
}

/// How the names of the first member are written in the family.
struct Holes<'a> {
    words: FxHashMap<String, String>,
    clause: &'a str,
    own: &'a str,
}

impl Holes<'_> {
    /// If the item names the first member, and is not repeated already.
    fn repeat<T: Item>(&self, item: &mut T) {
        let mut repeated = item.clone();
        repeated.visit(&mut |role, text| {
            if role != Role::Prose {
                *text = map_words(text, |word| self.words.get(word).cloned());
            }
        });
        if repeated != *item && repeated.replace_clause(self.clause).is_empty() {
            repeated.tell_apart(self.own);
            *item = repeated;
        }
    }

    fn repeat_all<T: Item>(&self, items: &mut [T]) {
        items.iter_mut().for_each(|item| self.repeat(item));
    }
}
