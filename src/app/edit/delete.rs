//! Deleting. Expressions are never rewritten: one that loses a name becomes an error for the user to mend.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{set_arrow, with_contents, with_transitions};
use crate::diagram::Part;
use crate::model::names::quoted;
use crate::model::syntax::parse_side;
use crate::model::{About, Component, Priority, Project};

/// A group or a host goes with all that it holds.
pub(crate) fn delete(project: &mut Project, parts: &BTreeSet<Part>) {
    // Backwards, so that arrows go first and components last, and no index shifts before its turn.
    let parts: Vec<Part> = with_contents(project, parts)
        .iter()
        .rev()
        .copied()
        .filter(|&part| super::exists(project, part))
        .collect();
    for part in parts {
        match part {
            Part::Note(n) => _ = project.layout.notes.remove(n),
            Part::Host(h) => _ = project.hosts.remove(h),
            Part::Group(g) => _ = project.layout.groups.remove(g),
            Part::Wait(w) => _ = project.waits.remove(w),
            Part::Arrow(from, to) => set_arrow(project, from, to, false),
            Part::Transition(c, t) => with_transitions(project, c, |all| drop(all.remove(t))),
            Part::Location(c, l) => delete_location(project, c, l),
            Part::Component(c) => {
                let name = project.components.remove(c).name;
                if project.components.iter().all(|other| other.name != name) {
                    project
                        .informs
                        .retain(|arrow| arrow.from != name && arrow.to != name);
                    project.hosts.retain_mut(|host| {
                        let was_here = host.components.contains(&name);
                        host.components.retain(|other| *other != name);
                        !(was_here && host.components.is_empty())
                    });
                    for group in &mut project.layout.groups {
                        group.members.retain(|member| *member != name);
                    }
                }
            }
        }
    }
}

fn delete_location(project: &mut Project, c: usize, l: usize) {
    let component = &mut project.components[c];
    let name = component.locations.remove(l);
    if !component.locations.contains(&name) {
        component.finals.retain(|other| *other != name);
        component.initial.retain(|initial| *initial != name);
        if component.initial.is_empty() {
            component.initial = Vec::from_iter(component.locations.first().cloned());
        }
        with_transitions(project, c, |all| {
            all.retain(|(t, _)| t.from != name && t.to != name)
        });
    }
}

/// Assignments to the variable go with it. Guards that read it keep their text, and become errors.
pub(crate) fn delete_variable(project: &mut Project, c: usize, v: usize) {
    let Some(component) = project
        .components
        .get_mut(c)
        .filter(|c| v < c.variables.len())
    else {
        return;
    };
    let name = component.variables.remove(v).name;
    if component.variables.iter().all(|other| other.name != name) {
        component
            .transitions
            .iter_mut()
            .for_each(|t| t.update.retain(|assignment| assignment.variable != name));
    }
}

/// A component with one of its locations or, with none, the component itself.
type Place<'a> = (&'a str, &'a str);

fn places(component: &Component) -> impl Iterator<Item = Place<'_>> {
    let locations = component.locations.iter().map(String::as_str);
    locations.chain([""]).map(|l| (&*component.name, l))
}

/// The labels and the places of `before` that `after` lacks.
fn lost_names<'a>(
    before: &'a [Component],
    after: &[Component],
) -> (FxHashSet<&'a str>, FxHashSet<Place<'a>>) {
    let changed = (0..before.len()).filter(|&c| after.get(c) != Some(&before[c]));
    let changed = Vec::from_iter(changed.map(|c| &before[c]));
    let mut labels = FxHashSet::from_iter(changed.iter().flat_map(|c| c.labels()).map(|l| &**l));
    for label in after.iter().flat_map(Component::labels) {
        labels.remove(&**label);
    }
    let owners = FxHashSet::from_iter(changed.iter().map(|c| &c.name));
    let kept = after.iter().filter(|c| owners.contains(&c.name));
    let kept = FxHashSet::from_iter(kept.flat_map(places));
    let old = changed.into_iter().flat_map(places);
    (labels, old.filter(|it| !kept.contains(it)).collect())
}

/// Removes the rules, waits and flags whose label, location or component has gone since `before`, and says which.
pub(crate) fn drop_orphans(before: &Project, project: &mut Project) -> Vec<String> {
    let (lost_labels, lost_places) = lost_names(&before.components, &project.components);
    if lost_labels.is_empty() && lost_places.is_empty() {
        return Vec::new();
    }
    let lost = |side: &str| {
        parse_side(side).is_ok_and(|side| {
            lost_labels.contains(side.label.text)
                || side
                    .at
                    .iter()
                    .any(|(c, l)| lost_places.contains(&(c.text, l.text)))
        })
    };
    let mut dropped = Vec::new();
    for (list, kind) in [
        (&mut project.priorities, "the priority"),
        (&mut project.forbidden, "the ban on"),
        (&mut project.rules, "the rule"),
    ] {
        let orphans = list.extract_if(.., |rule: &mut Priority| {
            lost(&rule.low) || lost(&rule.high)
        });
        dropped.extend(orphans.map(|rule| format!("{kind} {}", quoted(&rule.to_string()))));
    }
    for (list, kind) in [
        (&mut project.keep_alive, "“keep alive” on"),
        (&mut project.uncontrollable, "“uncontrollable” on"),
    ] {
        dropped.extend(
            list.extract_if(.., |label| lost(label))
                .map(|label| format!("{kind} {}", quoted(&label))),
        );
    }
    let is_gone = |name: &str| lost_places.contains(&(name, ""));
    let orphans = (project.waits).extract_if(.., |wait| lost(&wait.on) || is_gone(&wait.by));
    dropped.extend(orphans.map(|wait| format!("the wait {}", quoted(&wait.to_string()))));
    // A text goes without a word, as a position does.
    project.about.retain(|About { name, .. }| {
        let names_it = |c: &Component| c.name == *name || c.labels().any(|label| label == name);
        !lost_labels.contains(&**name) && !is_gone(name) || project.components.iter().any(names_it)
    });
    dropped
}
