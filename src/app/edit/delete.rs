//! Deleting. Expressions are never rewritten: one that loses a name becomes an error for the user to mend.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{labels_of, set_arrow, with_contents, with_transitions};
use crate::diagram::Part;
use crate::model::names::quoted;
use crate::model::syntax::parse_side;
use crate::model::{Component, Priority, Project};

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

/// Labels, and `(component, location)` pairs.
fn names(components: &[Component]) -> (FxHashSet<&str>, FxHashSet<(&str, &str)>) {
    let places = components
        .iter()
        .flat_map(|c| c.locations.iter().map(|l| (c.name.as_str(), l.as_str())));
    (
        components
            .iter()
            .flat_map(labels_of)
            .map(String::as_str)
            .collect(),
        places.collect(),
    )
}

/// Removes the rules, waits and flags whose label, location or component has gone since `before`, and says which.
pub(crate) fn drop_orphans(before: &Project, project: &mut Project) -> Vec<String> {
    if before.components == project.components {
        return Vec::new();
    }
    let ((old_labels, old_places), (labels, places)) =
        (names(&before.components), names(&project.components));
    let lost_labels: FxHashSet<&str> = old_labels
        .into_iter()
        .filter(|label| !labels.contains(label))
        .collect();
    let lost_places: FxHashSet<(&str, &str)> = old_places
        .into_iter()
        .filter(|place| !places.contains(place))
        .collect();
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
    let has = |components: &[Component], name: &str| components.iter().any(|c| c.name == name);
    let orphans = project.waits.extract_if(.., |wait| {
        lost(&wait.on) || has(&before.components, &wait.by) && !has(&project.components, &wait.by)
    });
    dropped.extend(orphans.map(|wait| format!("the wait {}", quoted(&wait.to_string()))));
    // A text goes without a word, as a position does.
    project.about.retain(|about| {
        let name = about.name.as_str();
        let was_named = lost_labels.contains(name) || has(&before.components, name);
        !was_named || labels.contains(name) || has(&project.components, name)
    });
    dropped
}
