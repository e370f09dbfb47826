//! The expressions that stand outside components: risks, definitions, starts and final states.

use egui::Ui;

use crate::app::commands::Command;
use crate::app::widgets::{self, Field, Language};
use crate::app::workspace::{Pointed, Workspace};
use crate::model::family::Families;
use crate::model::resolver::{Scope, Wanted};
use crate::model::{Element, Risk};

/// The field of `to_edit` takes the keyboard, once it is in sight.
pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, to_edit: &mut Option<Element>) {
    let project = workspace.project();
    let diagram = workspace.diagram();
    let families = workspace.document.families().cloned();
    let language =
        Language::new(&project, &diagram.network).at(families.as_deref(), Element::Project);
    let written = families
        .as_ref()
        .map_or(&*project, |families| &families.written);
    let wanted = to_edit.take();
    risks(ui, workspace, &language, families.as_deref(), wanted);

    widgets::section(ui, "Definitions");
    let mut definition = match wanted {
        Some(Element::Definition(d)) if d < project.definitions.len() => Some(d),
        _ => None,
    };
    widgets::definition_rows(ui, workspace, None, &mut definition);
    *to_edit = definition.map(Element::Definition);
    if ui
        .button("Add definition")
        .on_hover_text("A name for a constant or an expression, which any expression can use")
        .clicked()
    {
        workspace.commands.push(Command::AddDefinition);
    }

    widgets::section(ui, "Starts");
    let field = Field::new("Initial when", &written.initial_when)
        .hint("Only those initial states in which …");
    if let Some(text) = condition(ui, &language, field, wanted == Some(Element::InitialWhen)) {
        workspace.rewrite("Edit starts", |project| project.initial_when = text);
    }
    widgets::section(ui, "Final states");
    let field = Field::new("Final when", &written.final_when).hint("A state is final only if …");
    if let Some(text) = condition(ui, &language, field, wanted == Some(Element::FinalWhen)) {
        workspace.rewrite("Edit final states", |project| project.final_when = text);
    }
    widgets::aside(
        ui,
        "A final state must always stay within reach. Select a location and press E to make it final.",
    );
}

/// The new text, when the user has finished with it.
fn condition(
    ui: &mut Ui,
    language: &Language<'_>,
    field: Field<'_>,
    take_focus: bool,
) -> Option<String> {
    let complete = |before: &str| language.complete(Scope::Project, before);
    let problem = |text: &str| language.problem(Scope::Project, text, Wanted::Truth);
    if take_focus {
        ui.scroll_to_cursor(Some(egui::Align::Center));
    }
    field
        .code()
        .rows(2)
        .complete(&complete)
        .check(&problem)
        .take_focus(take_focus)
        .show(ui)
        .text
}

/// A family of risks has one entry, as it is written.
fn risks<'a>(
    ui: &mut Ui,
    workspace: &mut Workspace,
    language: &Language<'a>,
    families: Option<&'a Families>,
    to_edit: Option<Element>,
) {
    widgets::section(ui, "Risks");
    let project = workspace.project();
    widgets::aside(
        ui,
        "What must never happen. Deadlock is always avoided, and needs no risk.",
    );
    let written = families.map_or(&*project, |families| &families.written);
    let rows = widgets::written_rows(families, project.risks.len(), Element::Risk);
    for (place, instances) in rows {
        let r = instances.start;
        let language = language.at(families, Element::Risk(r));
        let take_focus =
            matches!(to_edit, Some(Element::Risk(wanted)) if instances.contains(&wanted));
        let entry = ui
            .push_id(place, |ui| {
                entry(
                    ui,
                    workspace,
                    &language,
                    place,
                    &written.risks[place],
                    take_focus,
                )
            })
            .response;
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
        .on_hover_text("Or Shift-click locations on the canvas, and press R")
        .clicked()
    {
        workspace.commands.push(Command::AddRisk);
    }
}

fn entry(
    ui: &mut Ui,
    workspace: &mut Workspace,
    language: &Language<'_>,
    r: usize,
    risk: &Risk,
    take_focus: bool,
) {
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
    let field =
        Field::new("Risk condition", &risk.when).hint("For example: Left@busy & Right.ready");
    let when = condition(ui, language, field, take_focus);
    if !risk.each.is_empty() {
        widgets::aside(ui, format!("for each {}", risk.each));
    }
    if deleted {
        workspace.rewrite("Delete risk", |written| _ = written.risks.remove(r));
    } else if name.is_some() || when.is_some() {
        let changed = Risk {
            name: name.unwrap_or_else(|| risk.name.clone()),
            each: risk.each.clone(),
            when: when.unwrap_or_else(|| risk.when.clone()),
        };
        workspace.rewrite("Edit risk", |written| {
            _ = written.risks.get_mut(r).map(|risk| *risk = changed)
        });
    }
}
