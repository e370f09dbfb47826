//! A state on the diagram and in the panel and, if it has failed, why.

mod deadlock;
mod risk;

use egui::Ui;

use super::scene::Scene;
use crate::app::widgets;
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Overlay, Part};
use crate::explicit::{Failure, State};
use crate::model::ComponentId;

/// One state, with or without the stored rules in force.
#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    scene: &'a Scene,
    state: &'a State,
    ruled: bool,
}

impl<'a> Situation<'a> {
    pub fn new(scene: &'a Scene, state: &'a State, ruled: bool) -> Self {
        Self {
            scene,
            state,
            ruled,
        }
    }

    pub fn failure(self) -> Option<Failure> {
        self.scene.stepper(self.ruled).failure(self.state)
    }

    /// The components that the failure is about; `None` if there is none.
    pub fn culprits(self) -> Option<Vec<ComponentId>> {
        Some(match self.failure()? {
            Failure::Deadlock => self
                .scene
                .standstill(self.state, self.ruled)?
                .knot
                .members(),
            Failure::Risk(index) => risk::culprits(self, index),
            Failure::Requirement { component, .. } => vec![component],
            Failure::Range(variable) => vec![self.scene.system.variables[variable].owner],
            Failure::Blocking => Vec::new(),
        })
    }

    /// Shows where each component is and what each variable holds, and explains a failure.
    pub fn mark(self, overlay: &mut Overlay) {
        for (id, component) in self.scene.system.components.iter_enumerated() {
            overlay
                .current
                .insert((id.index(), self.state.location(id).index()));
            for (index, &variable) in component.variables.iter().enumerate() {
                overlay
                    .values
                    .insert((id.index(), index), self.state.value(variable));
            }
        }
        match self.failure() {
            Some(Failure::Deadlock) => deadlock::mark(self, overlay),
            Some(Failure::Risk(index)) => risk::mark(self, index, overlay),
            _ => {}
        }
    }

    /// Says in the panel what is wrong, if anything is.
    pub fn show(self, ui: &mut Ui, workspace: &mut Workspace) {
        match self.failure() {
            None => {}
            Some(Failure::Deadlock) => deadlock::show(ui, workspace, self),
            Some(Failure::Risk(index)) => risk::show(ui, self, index),
            Some(other) => drop(ui.label(other.describe(&self.scene.system))),
        }
    }

    /// The state as a list, for when the diagram is too small to read.
    pub fn list(self, ui: &mut Ui, workspace: &mut Workspace) {
        let system = &self.scene.system;
        egui::CollapsingHeader::new("Locations and variables")
            .default_open(!system.variables.is_empty())
            .show_unindented(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (id, component) in system.components.iter_enumerated() {
                    widgets::lazy_row(ui, widgets::ROW_HEIGHT, |ui| {
                        let detail = self.scene.local_state(id, self.state, None);
                        let row = widgets::list_row(ui, false, &component.name, &detail);
                        lead_to(&row, workspace, id);
                    });
                }
            });
    }
}

/// Makes a row light its component when pointed at, and bring it into view when clicked.
fn lead_to(row: &egui::Response, workspace: &mut Workspace, id: ComponentId) {
    let part = Part::Component(id.index());
    if row.hovered() {
        workspace.pointed = Some(Pointed::Part(part));
    }
    if row.clicked() {
        workspace.reveal([part]);
    }
}
