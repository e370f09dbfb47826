//! Moves the selection and the view, with no need of the pointer.

use std::collections::BTreeSet;

use super::workspace::Workspace;
use crate::diagram::{Diagram, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Next,
    Previous,
    Inside,
    Around,
}

/// The component or frame that a part is directly in.
fn around(diagram: &Diagram, part: Part) -> Option<Part> {
    match part {
        Part::Location(c, _) | Part::Transition(c, _) | Part::Arrow(c, _) => {
            Some(Part::Component(c))
        }
        Part::Wait(w) => diagram.network.waits.get(w)?.by.map(Part::Component),
        _ if diagram.focus().is_some() => None,
        _ => diagram.nesting.frame(part),
    }
}

/// What is directly in a part or, with `None`, on the canvas. A component holds the arrows that leave it.
fn inside(diagram: &Diagram, outer: Option<Part>) -> Vec<Part> {
    let Some(Part::Component(c)) = outer else {
        let components = (0..diagram.components.len()).map(Part::Component);
        let frames = diagram.groups.iter().chain(&diagram.hosts);
        let all = components
            .chain(frames.map(|frame| frame.part))
            .chain((0..diagram.notes.len()).map(Part::Note));
        let seen = |&part: &Part| {
            part.owner()
                .is_none_or(|c| diagram.components[c].is_shown())
        };
        return all
            .filter(|&part| around(diagram, part) == outer)
            .filter(seen)
            .collect();
    };
    let waits = (0..diagram.network.waits.len())
        .map(Part::Wait)
        .filter(|&wait| around(diagram, wait) == outer);
    let arrows = diagram
        .network
        .drawn
        .range((c, 0)..(c + 1, 0))
        .map(|&(from, to)| Part::Arrow(from, to));
    let automaton = diagram.components[c].parts(c);
    automaton.chain(waits).chain(arrows).collect()
}

/// Selects one part, a step away from the first that is selected.
pub(super) fn walk(workspace: &mut Workspace, way: Way) {
    let diagram = workspace.diagram();
    let from = workspace.selection.first().copied();
    let to = match (from, way) {
        (None, _) | (_, Way::Inside) => inside(&diagram, from).first().copied(),
        (Some(part), Way::Around) => around(&diagram, part),
        (Some(part), Way::Next | Way::Previous) => {
            let mut row = inside(&diagram, around(&diagram, part));
            if way == Way::Previous {
                row.reverse();
            }
            row.iter()
                .skip_while(|&&other| other != part)
                .nth(1)
                .or(row.first())
                .copied()
        }
    };
    if let Some(part) = to {
        workspace.select(part);
        workspace.reveal([part]);
    }
}

/// Inside one automaton, its locations; otherwise all that is on the canvas.
pub(super) fn select_all(workspace: &mut Workspace) {
    let project = workspace.project();
    let inside = match workspace.selection.first() {
        Some(&(Part::Location(c, _) | Part::Transition(c, _))) => {
            (0..project.components[c].locations.len())
                .map(|l| Part::Location(c, l))
                .collect()
        }
        _ => BTreeSet::new(),
    };
    workspace.selection = if inside.is_subset(&workspace.selection) {
        let diagram = workspace.diagram();
        let is_at_foot = |&c: &usize| diagram.is_tabled(c) && diagram.focus().is_none();
        let interlocks = (0..project.components.len()).filter(is_at_foot);
        let solids = diagram.solids().map(|(part, _)| part);
        solids.chain(interlocks.map(Part::Component)).collect()
    } else {
        inside
    };
}

pub(super) fn fit_selection(workspace: &mut Workspace) {
    if let Some(rect) = workspace
        .document
        .diagram()
        .extent(workspace.selection.iter().copied())
    {
        workspace.camera.fit(rect);
    }
}
