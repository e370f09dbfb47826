//! The commands that change the drawing through the selection.

use std::collections::BTreeSet;

use egui::{Pos2, Rect, Vec2};

use super::App;
use super::canvas::{Subject, box_at, way_out};
use super::edit::{self, Symbol};
use super::workspace::Workspace;
use crate::diagram::{Part, Tone};

pub(super) fn delete(workspace: &mut Workspace, step: &'static str) {
    let (parts, before) = (
        std::mem::take(&mut workspace.selection),
        workspace.project(),
    );
    workspace.camera.hold();
    workspace.remove(step, |project| edit::delete(project, &parts));
    let after = workspace.project();
    let moved = |old: &crate::model::Component| {
        after.components.iter().find(|new| {
            new.name == old.name && new.initial != old.initial && !new.initial.is_empty()
        })
    };
    if let Some(component) = parts
        .iter()
        .filter_map(|part| before.components.get(part.owner()?))
        .find_map(moved)
    {
        workspace.notices.post(
            Tone::Accent,
            format!(
                "The initial location of {} is now {}.",
                component.name,
                component.initial.join(", ")
            ),
        );
    }
}

/// Inside one automaton, its locations; otherwise every component.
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
        (0..project.components.len()).map(Part::Component).collect()
    } else {
        inside
    };
}

pub(super) fn make_initial(workspace: &mut Workspace) {
    if let Some(Part::Location(c, l)) = workspace.selected() {
        workspace.edit("Make initial", |project| {
            project.components[c].initial = vec![project.components[c].locations[l].clone()]
        });
    }
}

pub(super) fn arrange_selection(workspace: &mut Workspace) {
    let (diagram, components) = (workspace.diagram(), workspace.selected_components());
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

/// Folds them all, or unfolds them if they all are.
pub(super) fn fold(workspace: &mut Workspace, components: BTreeSet<usize>) {
    let diagram = workspace.diagram();
    let folded = !components.iter().all(|&c| diagram.components[c].folded());
    workspace.camera.hold();
    workspace.selection.retain(|part| {
        matches!(part, Part::Component(_)) || part.owner().is_none_or(|c| !components.contains(&c))
    });
    workspace.edit(if folded { "Fold" } else { "Unfold" }, |project| {
        for c in components {
            edit::layout_of(project, c)
                .into_iter()
                .for_each(|layout| layout.folded = folded);
        }
        edit::make_room(project, &diagram);
    });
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

impl App {
    /// The component under the pointer or, failing that, the one that is selected.
    pub(super) fn component_at_hand(&self) -> Option<usize> {
        let pointed = self
            .canvas
            .spot()
            .and_then(|spot| box_at(self.workspace.document.diagram(), spot, 0.0));
        pointed.or_else(|| self.workspace.selection.first()?.owner())
    }

    /// Where a command puts something new.
    pub(super) fn spot(&self) -> Pos2 {
        self.canvas
            .spot()
            .unwrap_or(self.workspace.camera.visible().center())
    }

    pub(super) fn add_component(&mut self) {
        let centre = self.spot();
        self.canvas.add_component(&mut self.workspace, centre);
        self.workspace.reveal(self.workspace.selected());
    }

    fn unfolded_component_at_hand(&mut self) -> Option<usize> {
        let c = self.component_at_hand()?;
        self.unfold(c);
        Some(c)
    }

    fn unfold(&mut self, c: usize) {
        if self.workspace.diagram().components[c].folded() {
            fold(&mut self.workspace, BTreeSet::from([c]));
        }
    }

    pub(super) fn add_location(&mut self) -> Option<()> {
        let (c, diagram) = (self.unfolded_component_at_hand()?, self.workspace.diagram());
        let shape = &diagram.components[c];
        let centre = self
            .canvas
            .spot()
            .filter(|&spot| shape.frame.contains(spot))
            .unwrap_or(shape.frame.center());
        let taken: Vec<Rect> = (0..).map_while(|l| shape.location(l)).collect();
        let centre = centre
            + way_out(
                Rect::from_center_size(centre, Vec2::splat(40.0)),
                &taken,
                40.0,
            );
        self.canvas.add_location(&mut self.workspace, c, centre)
    }

    pub(super) fn add_variable(&mut self) -> Option<()> {
        let c = self.unfolded_component_at_hand()?;
        self.canvas.add_variable(&mut self.workspace, c)
    }

    pub(super) fn edit_selected(&mut self) {
        let selected = self.workspace.selected();
        let subject = match selected {
            Some(Part::Component(c)) => Subject::Name(Symbol::Component(c)),
            Some(Part::Location(c, l)) => Subject::Name(Symbol::Location(c, l)),
            Some(Part::Transition(c, t)) => Subject::Transition(c, t),
            _ => return,
        };
        self.workspace.reveal(selected);
        self.canvas.edit_in_place(subject);
    }
}
