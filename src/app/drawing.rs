//! The commands that change the model through the selection.

use std::collections::BTreeSet;

use super::edit::{self, Role, Symbol};
use super::workspace::Workspace;
use crate::diagram::{Part, Tone};

pub(super) fn delete(workspace: &mut Workspace, step: &'static str) {
    let chosen = workspace.selection.len();
    workspace.select_whole_families();
    let (parts, before) = (
        std::mem::take(&mut workspace.selection),
        workspace.project(),
    );
    workspace.camera.hold();
    workspace.remove(step, |project| edit::delete(project, &parts));
    if parts.len() > chosen {
        let text = "The whole family went. To remove one member, undo and take it out first.";
        workspace.notices.post(Tone::Accent, text);
    }
    let frame = parts.iter().find_map(|part| match part {
        Part::Group(_) => Some(("group", "Ungroup")),
        Part::Host(_) => Some(("host", "Dissolve the host")),
        _ => None,
    });
    if let Some((noun, command)) = frame.filter(|_| step == "Delete") {
        let text = format!(
            "The {noun} went with all that it held. To remove only the frame, undo and choose {command}."
        );
        workspace.notices.post(Tone::Accent, text);
    }
    let after = workspace.project();
    let moved = |old: &crate::model::Component| {
        after.components.iter().find(|new| {
            new.name == old.name && new.initial.iter().any(|start| !old.initial.contains(start))
        })
    };
    if let Some(component) = parts
        .iter()
        .filter_map(|part| before.components.get(part.owner()?))
        .find_map(moved)
    {
        let (name, starts) = (&component.name, component.initial.join(", "));
        let text = format!("The initial location of {name} is now {starts}.");
        workspace.notices.post(Tone::Accent, text);
    }
}

pub(super) fn make_initial(workspace: &mut Workspace) {
    if let Some(Part::Location(c, l)) = workspace.selected() {
        workspace.edit("Make initial", |project| {
            project.components[c].initial = vec![project.components[c].locations[l].clone()]
        });
    }
}

fn selected_locations(workspace: &Workspace) -> Vec<(usize, usize)> {
    let location = |&part: &Part| match part {
        Part::Location(c, l) => Some((c, l)),
        _ => None,
    };
    workspace.selection.iter().filter_map(location).collect()
}

/// Whether there is an item, and all pass.
fn all_of<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    items.into_iter().map(test).reduce(|a, b| a && b) == Some(true)
}

pub(super) fn all_have(workspace: &Workspace, role: Role) -> bool {
    all_of(selected_locations(workspace), |(c, l)| {
        role.is_held(workspace.document.project(), c, l)
    })
}

pub(super) fn toggle_role(workspace: &mut Workspace, role: Role) {
    let held = !all_have(workspace, role);
    let locations = selected_locations(workspace);
    let step = if role == Role::Final {
        "Set final"
    } else {
        "Set initial"
    };
    workspace.edit(step, |project| {
        locations
            .iter()
            .for_each(|&(c, l)| _ = role.set(project, c, l, held))
    });
    if !held && all_have(workspace, role) {
        workspace.notices.post(
            Tone::Muted,
            "A component needs somewhere to start. Make another location initial first.",
        );
    }
}

fn selected_labels(workspace: &Workspace) -> BTreeSet<String> {
    let components = &workspace.document.project().components;
    let label = |&part: &Part| match part {
        Part::Transition(c, t) => Some(components[c].transitions[t].on.clone()),
        _ => None,
    };
    workspace.selection.iter().filter_map(label).collect()
}

pub(super) fn all_are_uncontrollable(workspace: &Workspace) -> bool {
    all_of(selected_labels(workspace), |label| {
        workspace.document.project().uncontrollable.contains(&label)
    })
}

pub(super) fn toggle_uncontrollable(workspace: &mut Workspace) {
    let listed = !all_are_uncontrollable(workspace);
    let labels = selected_labels(workspace);
    workspace.edit("Set uncontrollable", |project| {
        labels
            .into_iter()
            .for_each(|label| edit::set_listed(&mut project.uncontrollable, label, listed));
    });
}

pub(super) fn all_are_requirements(workspace: &Workspace) -> bool {
    all_of(workspace.selected_components(), |c| {
        workspace.document.project().components[c].requirement
    })
}

pub(super) fn toggle_requirement(workspace: &mut Workspace) {
    let requirement = !all_are_requirements(workspace);
    let components = workspace.selected_components();
    workspace.edit("Set requirement", |project| {
        components
            .iter()
            .for_each(|&c| project.components[c].requirement = requirement)
    });
}

/// The other uses of a label follow the transition that was given a new one.
pub(super) fn rename_everywhere(workspace: &mut Workspace) {
    if let Some(change) = workspace.open_relabelling().cloned() {
        let (c, t) = change.transition;
        workspace.revise(Some(change.step), "Rename", |draft| {
            edit::change_transition(&mut draft.project, c, t, |transition| {
                transition.on.clone_from(&change.old)
            });
            draft.settle();
            edit::rename(&mut draft.project, &Symbol::Label(change.old), &change.new);
        });
    }
    workspace.relabelled = None;
}
