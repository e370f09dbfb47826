//! Asks which labels of a copied component, or of copied locations, stay shared, and what the others are to be called.

use std::collections::BTreeSet;

use egui::{Grid, Ui, Vec2};

use super::{Dialog, Flow, buttons};
use crate::app::edit::{Copies, Fragment, clean_name, name_problem};
use crate::app::workspace::Workspace;
use crate::app::{App, widgets};
use crate::diagram::Tone;
use crate::model::Project;
use crate::model::names::quoted;

pub(in crate::app) struct CopiesDialog {
    fragment: Fragment,
    /// The component that gets the locations.
    into: Option<usize>,
    proposed: Copies,
    copies: Copies,
    /// How far the copy is moved.
    by: Vec2,
    /// The first name has yet to get the keyboard.
    fresh: bool,
}

impl CopiesDialog {
    pub fn new(fragment: Fragment, into: Option<usize>, proposed: Copies, by: Vec2) -> Self {
        Self {
            fragment,
            into,
            copies: proposed.clone(),
            proposed,
            by,
            fresh: true,
        }
    }

    fn cleaned(&self) -> Copies {
        let mut copies = self.copies.clone();
        copies
            .names
            .iter_mut()
            .chain(copies.labels.iter_mut().map(|label| &mut label.new))
            .for_each(|name| *name = clean_name(name));
        copies
    }

    fn labels(&mut self, ui: &mut Ui, app: &App) {
        let diagram = app.workspace.diagram();
        for label in &mut self.copies.labels {
            ui.label(&label.old);
            ui.checkbox(&mut label.shared, "Shared");
            let mut text = if label.shared {
                label.old.clone()
            } else {
                label.new.clone()
            };
            ui.scope(|ui| {
                ui.set_width(140.0);
                let output = widgets::text_box(&mut text, "").show(ui);
                if widgets::focus_once(ui, output, &mut false).changed() {
                    (label.new, label.shared) = (text.clone(), false);
                }
            });
            let name = clean_name(&text);
            let effect = match diagram.network.participants(&name) {
                [] => "a new interaction".to_owned(),
                partners => format!("with {}", diagram.names(partners)),
            };
            ui.add(egui::Label::new(egui::RichText::new(effect).small().weak()).truncate());
            ui.end_row();
        }
    }
}

fn problem(copies: &Copies, project: &Project) -> Option<String> {
    let mut taken: BTreeSet<&String> = project
        .components
        .iter()
        .map(|component| &component.name)
        .collect();
    let clash = copies
        .names
        .iter()
        .find(|name| !taken.insert(name))
        .map(|name| format!("{} is taken.", quoted(name)));
    let labels = copies
        .labels
        .iter()
        .filter(|label| !label.shared)
        .map(|label| &label.new);
    clash.or_else(|| {
        copies
            .names
            .iter()
            .chain(labels)
            .find_map(|name| name_problem(project, None, name))
    })
}

impl Dialog for CopiesDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(500.0);
        ui.heading("Which labels does the copy share?");
        widgets::aside(
            ui,
            "The copy synchronises with every component that has a shared label. The other labels get new names.",
        );
        widgets::up_to(380.0)
            .auto_shrink([false, true])
            .show(ui, |ui| {
                let before = self.copies.names.first().cloned().unwrap_or_default();
                for name in &mut self.copies.names {
                    widgets::labelled(ui, "Name", |ui| {
                        let output = widgets::text_box(name, "").desired_width(200.0).show(ui);
                        widgets::focus_once(ui, output, &mut self.fresh)
                    });
                }
                self.copies
                    .follow_name(self.fragment.first_name(), &before, &self.proposed);
                ui.add_space(4.0);
                Grid::new("labels")
                    .num_columns(4)
                    .spacing([14.0, 6.0])
                    .show(ui, |ui| self.labels(ui, app));
            });
        ui.horizontal(|ui| {
            for (title, shared) in [("Share all", true), ("Rename all", false)] {
                if ui.button(title).clicked() {
                    self.copies
                        .labels
                        .iter_mut()
                        .for_each(|label| label.shared = shared);
                }
            }
        });
        let copies = self.cleaned();
        let problem = problem(&copies, &app.workspace.project());
        if let Some(problem) = &problem {
            widgets::signed(ui, Tone::Bad, widgets::sentence(problem));
        }
        match buttons(ui, &["Add copy", "Cancel"], problem.is_none()) {
            Some(0) => add_copies(
                &mut app.workspace,
                &self.fragment,
                self.into,
                &copies,
                self.by,
            ),
            Some(_) => {}
            None => return Flow::Stay,
        }
        Flow::Close
    }
}

pub(in crate::app) fn add_copies(
    workspace: &mut Workspace,
    fragment: &Fragment,
    into: Option<usize>,
    copies: &Copies,
    by: Vec2,
) {
    if let Some(c) = into {
        workspace.camera.hold();
        let added = workspace.grow(None, "Paste", |project| {
            fragment.paste_locations(project, c, copies, by)
        });
        workspace.selection = added.unwrap_or_default();
        return;
    }
    workspace.selection = workspace.edit("Add copy", |project| {
        fragment.paste_components(project, copies, by)
    });
    // The original stays in view beside its copy.
    let (diagram, visible) = (workspace.diagram(), workspace.camera.visible());
    if let Some(extent) = diagram.extent(workspace.selection.iter().copied())
        && !visible.contains_rect(extent.expand(20.0))
    {
        workspace
            .camera
            .fit(extent | visible.intersect(diagram.bounds()));
    }
}
