//! Where the parts of an unfolding came from, so that a problem can be shown in the family.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::value::{Binding, Constants};
use crate::model::names::quoted;
use crate::model::{Element, Problem, Project, TransitionPart};

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// Its place in the list as written.
    pub item: usize,
    pub binding: Binding,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// For each list that has a clause, under the element at its start.
    lists: FxHashMap<Element, Vec<Origin>>,
    pub(super) constants: Constants,
    /// What could not be unfolded. The elements are the unfolding's.
    pub faults: Vec<Problem>,
}

impl Origins {
    pub(super) fn note(&mut self, first: Element, origins: Vec<Origin>) {
        self.lists.insert(first, origins);
    }

    /// `None` if its list has no clause, so that it stands where it was written.
    pub fn of(&self, mut element: Element) -> Option<&Origin> {
        if let Element::Transition { part, .. } = &mut element {
            *part = TransitionPart::From;
        }
        let index = std::mem::take(element.index_mut()?);
        self.lists.get(&element)?.get(index)
    }

    /// The members of each family of components, by their places in the unfolding.
    pub fn families(&self) -> impl Iterator<Item = Range<usize>> {
        let components = self.lists.get(&Element::Component(0)).into_iter();
        let mut end = 0;
        let runs = components.flat_map(|all| all.chunk_by(|a, b| a.item == b.item));
        runs.filter_map(move |run| {
            end += run.len();
            (!run[0].binding.0.is_empty()).then(|| end - run.len()..end)
        })
    }

    /// The members that have the same binding, such as a machine and its buffer, in the order of the first.
    pub fn units(&self) -> Vec<Vec<usize>> {
        let mut units = IndexMap::<_, Vec<usize>>::new();
        for c in self.families().flatten() {
            let binding = self
                .of(Element::Component(c))
                .map(|origin| &origin.binding.0);
            units.entry(binding).or_default().push(c);
        }
        units.into_values().collect()
    }

    /// The element as it is written, and the innermost binding around it.
    pub fn written(&self, flat: Element) -> (Element, Option<&Binding>) {
        let (mut element, mut binding) = (flat, None);
        if let Some((owner, index)) = element.owner_mut()
            && let Some(origin) = self.of(owner)
        {
            (*index, binding) = (origin.item, Some(&origin.binding));
        }
        if let Some((origin, index)) = self.of(flat).zip(element.index_mut()) {
            (*index, binding) = (origin.item, Some(&origin.binding));
        }
        (element, binding.filter(|binding| !binding.0.is_empty()))
    }

    /// The problems of the unfolding `flat`, as those of the project that it came from.
    pub fn trace(&self, flat: &Project, problems: Vec<Problem>) -> Vec<Problem> {
        let mut problems = self.once_for_each_family(flat, problems);
        for problem in &mut problems {
            problem.element = self.written(problem.element).0;
        }
        problems
    }

    /// Of the members in which a place has problems, only the first is kept, and named.
    pub fn once_for_each_family(&self, flat: &Project, problems: Vec<Problem>) -> Vec<Problem> {
        let mut places = IndexMap::<_, Vec<Problem>>::new();
        for (k, problem) in problems.into_iter().enumerate() {
            let (place, binding) = self.written(problem.element);
            let alone = binding.is_none().then_some(k);
            let key = (place, problem.is_error(), alone);
            places.entry(key).or_default().push(problem);
        }
        let first_member = |mut alike: Vec<Problem>| {
            let mut first = alike[0].element;
            let others = alike.chunk_by(|a, b| a.element == b.element).count() - 1;
            alike.retain(|problem| problem.element == first);
            let Some(binding) = self.written(first).1 else {
                return alike;
            };
            let member = match first.owner_mut() {
                Some((Element::Component(c), _)) => {
                    format!("in {}, ", quoted(&flat.components[c].name))
                }
                _ => String::new(),
            };
            let more = match others {
                0 => String::new(),
                _ => format!(", and in {others} more"),
            };
            for problem in &mut alike {
                problem.message += &format!(" ({member}where {binding}{more})");
            }
            alike
        };
        places.into_values().flat_map(first_member).collect()
    }
}

impl Element {
    pub(crate) fn transition(component: usize, index: usize) -> Self {
        let part = TransitionPart::From;
        Self::Transition {
            component,
            index,
            part,
        }
    }

    /// Its place in its own list.
    pub(super) fn index_mut(&mut self) -> Option<&mut usize> {
        use Element::*;
        match self {
            Project | Initial { .. } | InitialWhen | FinalWhen => None,
            Component(index)
            | Host(index)
            | About(index)
            | Arrow(index)
            | Risk(index)
            | Uncontrollable(index)
            | KeepAlive(index)
            | Definition(index)
            | Wait(index)
            | Final { index, .. }
            | Location { index, .. }
            | Variable { index, .. }
            | Transition { index, .. }
            | Block { index, .. }
            | Hosted { index, .. }
            | Priority { index, .. } => Some(index),
        }
    }

    /// The component or host that holds it, and where it says so.
    fn owner_mut(&mut self) -> Option<(Self, &mut usize)> {
        use Element::*;
        match self {
            Initial { component }
            | Final { component, .. }
            | Location { component, .. }
            | Variable { component, .. }
            | Transition { component, .. }
            | Block { component, .. } => Some((Component(*component), component)),
            Hosted { host, .. } => Some((Host(*host), host)),
            _ => None,
        }
    }
}
