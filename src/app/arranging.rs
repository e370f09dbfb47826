//! The commands that change geometry alone: arranging, grouping and folding.

use std::collections::BTreeSet;

use egui::Vec2;

use super::edit;
use super::workspace::Workspace;
use crate::diagram::Part;

pub(super) fn arrange_selection(workspace: &mut Workspace) {
    let diagram = workspace.diagram();
    let parts = edit::with_contents(&workspace.project(), &workspace.selection);
    let components = parts.iter().filter_map(|part| part.owner());
    let components = components.filter(|&c| !diagram.is_tabled(c)).collect();
    workspace.edit("Arrange", |project| {
        edit::arrange_components(project, &diagram, &components)
    });
}

pub(super) fn arrange_system(workspace: &mut Workspace, automata: bool) {
    let diagram = workspace.diagram();
    workspace.edit("Arrange", |project| {
        edit::arrange_system(project, &diagram, automata)
    });
    workspace.camera.fit_all();
}

pub(super) fn straighten(workspace: &mut Workspace) {
    let parts = workspace.selection.clone();
    workspace.edit("Reset bend", |project| {
        for part in parts {
            if let Part::Transition(c, t) = part {
                edit::shape_edge(project, c, t, |edge| *edge = Default::default());
            }
        }
    });
}

pub(super) fn align(workspace: &mut Workspace, axis: Vec2) {
    let diagram = workspace.diagram();
    let parts = movable_selection(workspace);
    workspace.edit("Align", |project| {
        edit::align(project, &diagram, &parts, axis)
    });
}

/// The selection, less the boxes while they stand where the focus put them.
pub(super) fn movable_selection(workspace: &Workspace) -> BTreeSet<Part> {
    let in_focus = workspace.document.diagram().focus().is_some();
    let parts = workspace.selection.iter().copied();
    parts
        .filter(|part| !in_focus || matches!(part, Part::Location(..)))
        .collect()
}

pub(super) fn ungroup(workspace: &mut Workspace) {
    let diagram = workspace.diagram();
    let parts = std::mem::take(&mut workspace.selection);
    let groups = Vec::from_iter(parts.iter().rev().filter_map(|part| part.group()));
    // Unfolded first, so that what comes out has room.
    workspace.edit("Ungroup", |project| {
        groups
            .iter()
            .for_each(|&g| project.layout.groups[g].folded = false);
        edit::make_room(project, &diagram);
        groups.iter().for_each(|&g| edit::ungroup(project, g));
    });
    workspace.selection = groups
        .iter()
        .flat_map(|&g| diagram.nesting.members(g))
        .map(Part::Component)
        .collect();
}

pub(super) fn fold_selection(workspace: &mut Workspace) {
    let boxes = workspace.selection.iter().filter_map(|part| part.unit());
    toggle_folding(workspace, boxes.collect());
}

pub(super) fn fold_all(workspace: &mut Workspace) {
    let all = 0..workspace.project().components.len();
    toggle_folding(workspace, all.map(Part::Component).collect());
    workspace.camera.fit_all();
}

pub(super) fn fold_all_groups(workspace: &mut Workspace) {
    let all = (0..workspace.project().layout.groups.len())
        .map(Part::Group)
        .collect();
    let folded = workspace.diagram().groups.iter().any(|group| !group.folded);
    set_folded(workspace, all, folded);
    workspace.camera.fit_all();
}

/// Unfolds a component, and the groups around it.
pub(super) fn uncover(workspace: &mut Workspace, c: usize) {
    let diagram = workspace.diagram();
    if diagram.components[c].folded() && diagram.focus().is_some() {
        let selection = workspace.selection.clone();
        workspace.set_focus(Some(c));
        workspace.selection = selection;
    } else if diagram.components[c].folded() {
        let groups = diagram
            .nesting
            .ancestors(Part::Component(c))
            .map(Part::Group);
        set_folded(
            workspace,
            groups.chain([Part::Component(c)]).collect(),
            false,
        );
    }
}

/// Folds them all, or unfolds them if they all are.
fn toggle_folding(workspace: &mut Workspace, mut boxes: BTreeSet<Part>) {
    let (project, diagram) = (workspace.project(), workspace.diagram());
    boxes.retain(|part| part.owner().is_none_or(|c| !diagram.is_tabled(c)));
    let is_folded = |&part: &Part| match part {
        Part::Group(g) => project.layout.groups[g].folded,
        _ => part
            .owner()
            .and_then(|c| project.layout.components.get(&project.components[c].name))
            .is_some_and(|layout| layout.folded),
    };
    let folded = !boxes.iter().all(is_folded);
    set_folded(workspace, boxes, folded);
}

/// `boxes` are components and groups.
fn set_folded(workspace: &mut Workspace, boxes: BTreeSet<Part>, folded: bool) {
    let diagram = workspace.diagram();
    let families = workspace.document.families().cloned();
    workspace.camera.hold();
    workspace.edit(if folded { "Fold" } else { "Unfold" }, |project| {
        for &part in &boxes {
            if let Part::Group(g) = part {
                project.layout.groups[g].folded = folded;
            } else if let Some(layout) = part.owner().and_then(|c| edit::layout_of(project, c)) {
                layout.folded = folded;
            }
        }
        if folded && boxes.iter().any(|part| matches!(part, Part::Group(_))) {
            edit::close_gaps(project, &diagram);
        } else {
            edit::make_room(project, &diagram);
        }
        if let Some(families) = families {
            super::family::drop_open_stacks(project, &families.written);
        }
    });
    if workspace.project().layout.groups.len() != diagram.nesting.inside_out().len() {
        workspace.selection.clear();
    }
    let diagram = workspace.diagram();
    workspace.selection.retain(|&part| match part {
        Part::Component(c) => diagram.components[c].is_shown(),
        Part::Group(_) | Part::Host(_) => diagram.frame(part).is_some(),
        _ => part.owner().is_none_or(|c| !diagram.components[c].folded()),
    });
}
