//! Cut, copy, paste and duplicate.

use egui::{Rect, Vec2, ViewportCommand};

use super::App;
use super::canvas::way_out;
use super::dialogs::CopiesDialog;
use super::drawing::delete;
use super::edit::{Copies, Fragment};
use crate::diagram::Tone;

impl App {
    fn selected_fragment(&self) -> Option<Fragment> {
        Fragment::of(self.workspace.document.project(), &self.workspace.selection)
    }

    pub(super) fn copy(&mut self) {
        if let Some(text) = self.selected_fragment().map(|fragment| fragment.to_text()) {
            self.workspace.ctx.copy_text(text.clone());
            self.copied = Some(text);
        }
    }

    pub(super) fn cut(&mut self) {
        self.copy();
        delete(&mut self.workspace, "Cut");
    }

    /// From a menu, where no text comes with the command.
    pub(super) fn paste_last(&mut self) {
        match self.copied.clone() {
            Some(text) => self.paste(&text),
            None => self
                .workspace
                .ctx
                .send_viewport_cmd(ViewportCommand::RequestPaste),
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.canvas.interrupt(&mut self.workspace);
        let Some(fragment) = Fragment::from_text(text) else {
            return self.workspace.notices.post(
                Tone::Muted,
                "The clipboard holds no components or locations.",
            );
        };
        let into = self.component_at_hand();
        let frame = into
            .filter(|_| fragment.is_locations())
            .map(|c| self.workspace.diagram().components[c].frame);
        let spot = frame
            .filter(|frame| !frame.contains(self.spot()))
            .map_or(self.spot(), |frame| frame.center());
        let by = spot - fragment.bounds().center();
        self.insert(fragment, into, by);
    }

    pub(super) fn duplicate(&mut self) {
        if let Some(fragment) = self.selected_fragment() {
            self.insert(
                fragment,
                self.workspace
                    .selection
                    .first()
                    .and_then(|part| part.owner()),
                Vec2::ZERO,
            );
        }
    }

    /// Locations go `into` a component. The copy is moved `by`, and then clear of what is there.
    fn insert(&mut self, fragment: Fragment, into: Option<usize>, by: Vec2) {
        let (wanted, diagram) = (fragment.bounds().translate(by), self.workspace.diagram());
        if !fragment.is_locations() {
            let (copies, by) = (
                fragment.propose(&self.workspace.project(), &diagram),
                by + way_out(wanted, &diagram.boxes(), 90.0),
            );
            if copies.labels.is_empty() {
                self.add_copies(&fragment, &copies, by);
            } else {
                self.open_dialog(CopiesDialog::new(fragment, copies, by));
            }
        } else if let Some(c) = into {
            let taken: Vec<Rect> = (0..)
                .map_while(|l| diagram.components[c].location(l))
                .collect();
            let by = by + way_out(wanted, &taken, 40.0);
            self.workspace.camera.hold();
            self.workspace.selection = self
                .workspace
                .edit("Paste", |project| fragment.paste_locations(project, c, by))
                .unwrap_or_default();
        } else {
            self.workspace.notices.post(
                Tone::Muted,
                "Point at a component to paste locations into it.",
            );
        }
    }

    pub(super) fn add_copies(&mut self, fragment: &Fragment, copies: &Copies, by: Vec2) {
        let workspace = &mut self.workspace;
        workspace.selection = workspace.edit("Add copy", |project| {
            fragment.paste_components(project, copies, by)
        });
        // The original stays in view beside its copy.
        let extent = workspace
            .diagram()
            .extent(workspace.selection.iter().copied());
        if let Some(extent) = extent.filter(|&extent| {
            !workspace
                .camera
                .visible()
                .contains_rect(extent.expand(20.0))
        }) {
            workspace.camera.fit(
                extent.union(
                    workspace
                        .camera
                        .visible()
                        .intersect(workspace.diagram().bounds()),
                ),
            );
        }
    }
}
