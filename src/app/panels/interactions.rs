//! The list of interactions: who takes part, and what is asked of each.

use egui::{Label, RichText, ScrollArea, Ui};

use crate::app::edit::{self, Symbol};
use crate::app::widgets;
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::Diagram;
use crate::model::Project;

const ENTRY_HEIGHT: f32 = 72.0;

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, filter: &mut String) {
    let diagram = workspace.diagram();
    ui.add(widgets::text_box(filter, "Search interactions"));
    let wanted = filter.trim().to_lowercase();
    let labels: Vec<&str> = diagram
        .network
        .labels()
        .filter(|label| wanted.is_empty() || label.to_lowercase().contains(&wanted))
        .collect();
    if labels.is_empty() {
        widgets::aside(
            ui,
            "Each label on a transition is an interaction. The components that share it move together.",
        );
    }
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        ENTRY_HEIGHT,
        labels.len(),
        |ui, range| {
            for &label in &labels[range] {
                let entry = ui
                    .scope_builder(egui::UiBuilder::new().id(ui.id().with(label)), |ui| {
                        entry(ui, workspace, &diagram, label)
                    });
                if ui.rect_contains_pointer(entry.response.rect) {
                    workspace.pointed = Some(Pointed::Label(label.to_owned()));
                }
            }
        },
    );
}

fn entry(ui: &mut Ui, workspace: &mut Workspace, diagram: &Diagram, label: &str) {
    ui.set_height(ENTRY_HEIGHT);
    ui.spacing_mut().item_spacing.y = 2.0;
    widgets::from_right(ui, |ui| {
        if widgets::icon(ui, "🔍", "Select its transitions").clicked() {
            workspace.selection = diagram.transitions_of(label).collect();
            workspace.reveal(diagram.transitions_of(label));
        }
        widgets::rest(ui, |ui| {
            let symbol = Symbol::Label(label.to_owned());
            widgets::name_field(ui, workspace, &symbol, "Name", None, |field| field);
        });
    });
    let participants = diagram.names(diagram.network.participants(label));
    ui.add(Label::new(RichText::new(participants).small().weak()).truncate());
    ui.horizontal(|ui| flags(ui, workspace, label));
}

/// Who takes part in an interaction, and whom it can see.
pub(in crate::app) fn summary(diagram: &Diagram, label: &str) -> String {
    let participants = diagram.network.participants(label);
    let seen = Vec::from_iter(diagram.network.seen_by(label, diagram.components.len()));
    let (own, seen) = (diagram.names(participants), diagram.names(&seen));
    let part = if participants.len() > 1 {
        format!("{label} synchronises {own}")
    } else {
        format!("{label} belongs to {own} alone")
    };
    format!(
        "{part}, and can see {}",
        if seen.is_empty() {
            "nobody else"
        } else {
            &seen
        }
    )
}

pub(super) fn flags(ui: &mut Ui, workspace: &mut Workspace, label: &str) {
    let project = workspace.project();
    let mut flag =
        |ui: &mut Ui, title, tip, step, mut on, list: fn(&mut Project) -> &mut Vec<String>| {
            let checkbox = ui.checkbox(&mut on, RichText::new(title).size(13.0));
            if checkbox.on_hover_text(tip).changed() {
                workspace.edit(step, |it| edit::set_listed(list(it), label.to_owned(), on));
            }
        };
    let has = |list: &[String]| list.iter().any(|it| it == label);
    let (tip, on) = (
        "No rule or wait may hold it back",
        has(&project.uncontrollable),
    );
    flag(ui, "Uncontrollable", tip, "Set uncontrollable", on, |it| {
        &mut it.uncontrollable
    });
    ui.add_space(6.0);
    let (tip, on) = (
        "It must always be able to fire again",
        has(&project.keep_alive),
    );
    flag(ui, "Keep alive", tip, "Set keep alive", on, |it| {
        &mut it.keep_alive
    });
}
