//! The list of risks: conditions that must never hold.

use egui::Ui;

use crate::app::commands::Command;
use crate::app::widgets::{self, Field, complete_risk, risk_problem};
use crate::app::workspace::{Pointed, Workspace};
use crate::model::Risk;

/// The condition of the risk `to_edit` takes the keyboard.
pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, to_edit: Option<usize>) {
    let project = workspace.project();
    widgets::aside(
        ui,
        "What must never happen. Deadlock is always avoided, and needs no risk.",
    );
    for (r, risk) in project.risks.iter().enumerate() {
        let entry = ui
            .push_id(r, |ui| entry(ui, workspace, r, risk, to_edit == Some(r)))
            .response;
        if to_edit == Some(r) {
            entry.scroll_to_me(None);
        }
        if ui.rect_contains_pointer(entry.rect) {
            workspace.pointed = Some(Pointed::Risk(r));
        }
        ui.add_space(6.0);
    }
    if ui
        .add_enabled(
            !project.components.is_empty(),
            egui::Button::new("Add risk"),
        )
        .clicked()
    {
        workspace.commands.push(Command::AddRisk);
    }
    widgets::aside(ui, "Or Shift-click locations on the canvas, and press R.");
}

fn entry(ui: &mut Ui, workspace: &mut Workspace, r: usize, risk: &Risk, take_focus: bool) {
    let project = workspace.project();
    let (deleted, name) = widgets::from_right(ui, |ui| {
        let deleted = widgets::icon(ui, "🗑", "Delete the risk").clicked();
        (
            deleted,
            widgets::rest(ui, |ui| {
                Field::new("Risk name", &risk.name)
                    .hint("Name")
                    .show(ui)
                    .text
            }),
        )
    });
    let (complete, problem) = (
        |before: &str| complete_risk(&project, before),
        |text: &str| risk_problem(&project, text),
    );
    let field = Field::new("Risk condition", &risk.when)
        .code()
        .rows(2)
        .hint("For example: Left@busy & Right.ready")
        .complete(&complete)
        .check(&problem);
    let when = field.take_focus(take_focus).show(ui).text;
    if deleted {
        workspace.edit("Delete risk", |project| project.risks.remove(r));
    } else if name.is_some() || when.is_some() {
        let changed = Risk {
            name: name.unwrap_or_else(|| risk.name.clone()),
            when: when.unwrap_or_else(|| risk.when.clone()),
        };
        workspace.edit("Edit risk", |project| {
            project.risks.get_mut(r).map(|risk| *risk = changed)
        });
    }
}
