//! Components that are read better than drawn. One with no state and nothing but guards is a list of
//! sentences, such as `open needs Gate@shut`. It has a box only if the layout gives it a size.

use rustc_hash::FxHashSet;

use super::Network;
use crate::model::{Component, ComponentLayout, Initial, Project};

/// One transition of a component that has nothing but guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interlock {
    pub component: usize,
    pub transition: usize,
    /// The component that it restricts.
    pub holder: usize,
}

/// A requirement says what is allowed; a plant's guard says what is possible.
pub(crate) fn verb(requirement: bool) -> &'static str {
    if requirement { "needs" } else { "only when" }
}

impl Interlock {
    pub fn sentence(self, project: &Project) -> String {
        let component = &project.components[self.component];
        let transition = &component.transitions[self.transition];
        let verb = verb(component.requirement);
        format!("{} {verb} {}", transition.on, transition.guard)
    }
}

/// Two transitions with one label would be alternatives, which two sentences are not.
fn has_only_guards(component: &Component) -> bool {
    let ([only], [], []) = (
        &component.locations[..],
        &component.variables[..],
        &component.blocks[..],
    ) else {
        return false;
    };
    let mut labels = FxHashSet::default();
    component.transitions.iter().all(|t| {
        (&t.from, &t.to) == (only, only)
            && !t.guard.is_empty()
            && t.update.is_empty()
            && labels.insert(&t.on)
    })
}

/// Of those that take part in a label, the one whose command it is: for choice a plant that has several locations.
pub(crate) fn holder(project: &Project, users: impl Iterator<Item = usize>) -> Option<usize> {
    users.min_by_key(|&c| {
        let user = &project.components[c];
        (user.requirement, user.locations.len() < 2)
    })
}

/// In the order of the project. A component that guards a label which nobody fires has none.
pub(super) fn find(project: &Project, network: &Network) -> Vec<Interlock> {
    let is_guard = Vec::from_iter(project.components.iter().map(has_only_guards));
    let of = |component: usize| {
        let transitions = project.components[component].transitions.iter();
        let all = transitions.enumerate().map(|(transition, t)| {
            let others = network.participants(&t.on).iter().copied();
            Some(Interlock {
                component,
                transition,
                holder: holder(project, others.filter(|&c| !is_guard[c]))?,
            })
        });
        all.collect::<Option<Vec<_>>>()
    };
    let guards = (0..is_guard.len()).filter(|&c| is_guard[c]);
    guards.filter_map(of).flatten().collect()
}

/// For each component that has no box, the one whose box stands for it.
pub(super) fn stand_ins(saved: &[&ComponentLayout], network: &Network) -> Vec<Option<usize>> {
    let mut all = vec![None; saved.len()];
    for interlock in network.interlocks.iter().rev() {
        if saved[interlock.component].size.is_none() {
            all[interlock.component] = Some(interlock.holder);
        }
    }
    all
}

/// If the component is a lone variable that one loop changes at will, the label of that loop.
pub(super) fn free_change(component: &Component) -> Option<&String> {
    let ([_], [variable], [change]) = (
        &component.locations[..],
        &component.variables[..],
        &component.transitions[..],
    ) else {
        return None;
    };
    let [update] = &change.update[..] else {
        return None;
    };
    let flips = update.value.strip_prefix('!').map(str::trim) == Some(&variable.name);
    (variable.initial == Initial::Any && change.guard.is_empty() && (flips || update.value == "?"))
        .then_some(&change.on)
}
