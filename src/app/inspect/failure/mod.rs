//! A state on the diagram and in the panel and, if it has failed, why.

mod blocking;
mod breach;
mod deadlock;
pub(super) mod facts;
mod overflow;
mod risk;

use std::rc::Rc;

use egui::Ui;

use super::scene::Scene;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::{Failure, State, Trap};
use crate::model::{ComponentId, LabelId};

/// One state, with or without the stored rules and waits in force.
#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    scene: &'a Scene,
    state: &'a State,
    controlled: bool,
    /// The state before, and the step that led here.
    arrival: Option<(&'a State, LabelId)>,
    /// The engine has found that no final state can be reached from here.
    blocks: bool,
}

impl<'a> Situation<'a> {
    pub fn new(scene: &'a Scene, state: &'a State, controlled: bool) -> Self {
        Self {
            scene,
            state,
            controlled,
            arrival: None,
            blocks: false,
        }
    }

    pub fn reached_by(self, arrival: Option<(&'a State, LabelId)>) -> Self {
        Self { arrival, ..self }
    }

    pub fn known_to_block(self, blocks: bool) -> Self {
        Self { blocks, ..self }
    }

    pub fn failure(self) -> Option<Failure> {
        let evident = self.scene.failure(self.state, self.controlled);
        evident.or_else(|| self.trap().map(|_| Failure::Blocking))
    }

    pub fn trap(self) -> Option<Rc<Trap>> {
        self.scene.trap(self.state, self.controlled, self.blocks)
    }

    /// The components that the failure is about; `None` if there is none.
    pub fn culprits(self) -> Option<Vec<ComponentId>> {
        Some(match self.failure()? {
            Failure::Deadlock => deadlock::culprits(self)?,
            Failure::Risk(index) => risk::culprits(self, index),
            Failure::Requirement { label, .. } => self.scene.system.witnesses(label).to_vec(),
            Failure::Range(variable) => vec![self.scene.system.variables[variable].owner],
            Failure::Blocking => blocking::culprits(self)?,
        })
    }

    /// Shows where each component is and what each variable holds.
    pub fn mark_state(self, overlay: &mut Overlay) {
        for (id, component) in self.scene.system.components.iter_enumerated() {
            overlay
                .current
                .insert((id.index(), self.state.location(id).index()));
            for (index, &variable) in component.variables.iter().enumerate() {
                let (place, value) = ((id.index(), index), self.state.value(variable));
                overlay.values.insert(place, value);
                let name = self.scene.system.value_name(variable, value);
                overlay
                    .value_names
                    .extend(name.map(|term| (place, term.name.clone())));
            }
        }
    }

    /// Shows the state, and explains a failure. Those that have no part in it fade.
    pub fn mark(self, overlay: &mut Overlay) {
        self.mark_state(overlay);
        match self.failure() {
            None => return,
            Some(Failure::Deadlock) => deadlock::mark(self, overlay),
            Some(Failure::Risk(index)) => risk::mark(self, index, overlay),
            Some(Failure::Requirement { label, component }) => {
                breach::mark(self, label, component, overlay)
            }
            Some(Failure::Range(variable)) => overflow::mark(self, variable, overlay),
            Some(Failure::Blocking) => blocking::mark(self, overlay),
        }
        let mut cast = self.culprits().unwrap_or_default();
        let movers = self
            .arrival
            .map(|(_, label)| self.scene.system.participants(label));
        cast.extend(movers.into_iter().flatten());
        super::scene::fade_all_but(self.scene, &cast, overlay);
    }

    /// Says in the panel what is wrong, if anything is.
    pub fn show(self, ui: &mut Ui, workspace: &mut Workspace) {
        match self.failure() {
            None if self.state.is_final(&self.scene.system) => {
                widgets::signed(
                    ui,
                    Tone::Good,
                    "This state is final: the system may end here.",
                );
            }
            None => {}
            Some(Failure::Deadlock) => deadlock::show(ui, workspace, self),
            Some(Failure::Risk(index)) => risk::show(ui, self, index),
            Some(Failure::Requirement { label, component }) => {
                breach::show(ui, self, label, component)
            }
            Some(Failure::Range(variable)) => overflow::show(ui, self, variable),
            Some(Failure::Blocking) => blocking::show(ui, self),
        }
    }

    /// The state as a list, for when the diagram is too small to read.
    pub fn list(self, ui: &mut Ui, workspace: &mut Workspace) {
        let system = &self.scene.system;
        egui::CollapsingHeader::new("Locations and variables")
            .default_open(!system.variables.is_empty())
            .show_unindented(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                let all = system.components.iter_enumerated();
                for (id, component) in all.filter(|&(id, _)| !system.is_interlock(id)) {
                    widgets::lazy_row(ui, widgets::ROW_HEIGHT, |ui| {
                        let detail = self.scene.local_state(id, self.state, None);
                        let row = widgets::list_row(ui, false, &component.name, &detail);
                        workspace.lead_to(&row, Part::Component(id.index()));
                    });
                }
            });
    }
}
