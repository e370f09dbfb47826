//! Adds things to the drawing, and opens their text for typing.

use egui::{Pos2, Rect, Vec2};

use super::Canvas;
use super::inline::{Inline, Subject};
use super::snapping::{place_location, way_out};
use crate::app::arranging::uncover;
use crate::app::edit::{self, Symbol};
use crate::app::workspace::Workspace;
use crate::diagram::{Part, Tone, snap};
use crate::model::{Project, Wait};

/// The centre near `wanted` at which something of this `size` is `gap` clear of everything `taken`.
fn clear_of(taken: &[Rect], wanted: Pos2, size: Vec2, gap: f32) -> Pos2 {
    wanted + way_out(Rect::from_center_size(wanted, size), taken, gap)
}

const LOCATION: Vec2 = Vec2::splat(40.0);
const NOTE: Vec2 = Vec2::new(240.0, 60.0);
/// Between locations that nobody has placed: room for a label.
const STRIDE: f32 = 90.0;

impl Canvas {
    /// Selects what was just made, and lets the user type its text as part of the same step.
    fn name_it(&mut self, workspace: &mut Workspace, part: Part, subject: Option<Subject>) {
        workspace.select(part);
        let diagram = workspace.diagram();
        let is_in_sight = |rect| workspace.camera.visible().contains_rect(rect);
        if let Some(frame) = diagram.frame(part) {
            workspace.camera.include(frame.band);
        } else if !diagram.rect_of(part).is_some_and(is_in_sight) {
            workspace.reveal([part]);
        }
        self.pointer_rests = true;
        let subjects = Vec::from_iter(subject.or(Subject::of(part)));
        self.inline = Inline::after_creating(workspace, subjects);
    }

    /// Inside a frame, it joins the group or the host.
    pub fn add_component(&mut self, workspace: &mut Workspace, centre: Pos2) {
        workspace.set_focus(None);
        workspace.camera.hold();
        let diagram = workspace.diagram();
        let group = diagram.frame_at(centre).map(|group| group.index);
        let host = diagram
            .host_at(centre)
            .map(|host| workspace.project().hosts[host.index].name.clone());
        let centre = clear_of(&diagram.boxes(), centre, edit::NEW_BOX, 70.0);
        let c = workspace.edit("Add component", |project| {
            let c = edit::add_component(project, snap(centre));
            edit::set_group(project, Part::Component(c), group);
            edit::set_host(project, &[c].into(), host.as_deref());
            c
        });
        self.name_it(workspace, Part::Component(c), None);
    }

    fn open_component_at_hand(&mut self, workspace: &mut Workspace) -> Option<usize> {
        let c = self.component_at_hand(workspace)?;
        workspace.camera.hold();
        uncover(workspace, c);
        Some(c)
    }

    pub fn add_location_at_hand(&mut self, workspace: &mut Workspace) -> Option<()> {
        let c = self.open_component_at_hand(workspace)?;
        let diagram = workspace.diagram();
        let shape = &diagram.components[c];
        let taken = Vec::from_iter(shape.locations());
        let spot = self.pointed_spot().filter(|&it| shape.frame.contains(it));
        let first = taken.first().unwrap_or(&shape.frame).center();
        let (wanted, gap) = spot.map_or((first, STRIDE), |spot| (spot, 40.0));
        let centre = clear_of(&taken, wanted, LOCATION, gap);
        self.add_location(workspace, c, centre)
    }

    pub(super) fn add_location(
        &mut self,
        workspace: &mut Workspace,
        c: usize,
        centre: Pos2,
    ) -> Option<()> {
        let diagram = workspace.diagram();
        let offset = place_location(&diagram, c, centre, workspace.camera.zoom())
            - diagram.components.get(c)?.origin;
        let l = workspace.grow(None, "Add location", |project| {
            edit::add_location(project, c, offset)
        })?;
        self.name_it(workspace, Part::Location(c, l), None);
        Some(())
    }

    /// Between two named locations. One that the component lacks is made.
    pub fn add_transition(
        &mut self,
        workspace: &mut Workspace,
        c: usize,
        from: &str,
        to: &str,
    ) -> Option<()> {
        let diagram = workspace.diagram();
        let shape = diagram.components.get(c)?;
        let mut taken = Vec::from_iter(shape.locations());
        let mut find = |project: &mut Project, name: &str, near: usize| {
            let mut names = project.components[c].locations.iter();
            if let Some(known) = names.position(|other| other == name) {
                return Some(known);
            }
            let middle = shape.origin + edit::NEW_BOX / 2.0;
            let wanted = taken.get(near).map_or(middle, Rect::center);
            let centre = snap(clear_of(&taken, wanted, LOCATION, STRIDE));
            taken.push(Rect::from_center_size(centre, LOCATION));
            let l = edit::add_location(project, c, centre - shape.origin)?;
            edit::rename(project, &Symbol::Location(c, l), name);
            Some(l)
        };
        uncover(workspace, c);
        let t = workspace.grow(None, "Add transition", |project| {
            let from = find(project, from, 0)?;
            let to = find(project, to, from)?;
            edit::add_transition(project, c, from, to)
        })?;
        self.name_it(workspace, Part::Transition(c, t), None);
        Some(())
    }

    pub fn add_variable(&mut self, workspace: &mut Workspace) -> Option<()> {
        let c = self.open_component_at_hand(workspace)?;
        let v = workspace.grow(None, "Add variable", |project| {
            edit::add_variable(project, c, None)
        })?;
        self.name_it(workspace, Part::Component(c), Some(Subject::Variable(c, v)));
        Some(())
    }

    /// On the selected transition, if there is one.
    pub fn add_wait(&mut self, workspace: &mut Workspace) -> Option<()> {
        let (c, t) = match workspace.selected() {
            Some(Part::Transition(c, t)) => (c, Some(t)),
            _ => (self.component_at_hand(workspace)?, None),
        };
        let project = workspace.project();
        let component = &project.components[c];
        let transitions = t.map_or(&component.transitions[..], |t| {
            &component.transitions[t..=t]
        });
        let Some(held) = transitions
            .iter()
            .find(|t| !project.uncontrollable.contains(&t.on))
        else {
            workspace.notices.post(
                Tone::Warning,
                "No wait can hold back what is uncontrollable.",
            );
            return None;
        };
        workspace.camera.hold();
        let w = workspace.edit("Add wait", |project| {
            project.waits.push(Wait::new(&component.name, &held.on, ""));
            project.waits.len() - 1
        });
        self.name_it(workspace, Part::Wait(w), None);
        Some(())
    }

    pub fn add_note(&mut self, workspace: &mut Workspace) {
        workspace.set_focus(None);
        workspace.camera.hold();
        let centre = self.spot(workspace) + NOTE / 2.0;
        let corner = clear_of(&workspace.diagram().boxes(), centre, NOTE, 10.0) - NOTE / 2.0;
        let n = workspace.edit("Add note", |project| edit::add_note(project, snap(corner)));
        self.name_it(workspace, Part::Note(n), None);
    }

    /// Around the selection.
    pub fn add_host(&mut self, workspace: &mut Workspace) {
        let parts = std::mem::take(&mut workspace.selection);
        workspace.camera.hold();
        if let Some(h) = workspace.edit("Make host", |project| edit::add_host(project, &parts)) {
            self.name_it(workspace, Part::Host(h), None);
            crate::app::hosting::warn_if_tangled(workspace);
        }
    }

    pub fn add_group(&mut self, workspace: &mut Workspace) {
        let parts = workspace.selection.clone();
        workspace.camera.hold();
        workspace.edit("Group", |project| edit::add_group(project, &parts));
        // The new one is the last, even if others were left empty and dropped.
        if let Some(g) = workspace.project().layout.groups.len().checked_sub(1) {
            self.name_it(workspace, Part::Group(g), None);
        }
    }
}
