//! The rows of named expressions: the project's definitions, or the parts of a wait.

use std::ops::Range;

use egui::{Align, Ui, vec2};

use super::{Field, Focus, Language, ROW_HEIGHT, icon, lazy_row, name_field};
use crate::app::edit::{Symbol, definitions_mut};
use crate::app::family::set_constant;
use crate::app::workspace::Workspace;
use crate::model::Element;
use crate::model::family::Families;
use crate::model::resolver::{Scope, Wanted};

/// Of the project, or of this wait. The row `to_edit` is scrolled to, and then takes the keyboard.
pub(crate) fn definition_rows(
    ui: &mut Ui,
    workspace: &mut Workspace,
    wait: Option<usize>,
    to_edit: &mut Option<usize>,
) -> Focus {
    let project = workspace.project();
    let diagram = workspace.diagram();
    let families = workspace
        .document
        .families()
        .cloned()
        .filter(|_| wait.is_none());
    let written = families
        .as_ref()
        .map_or(&*project, |families| &families.written);
    let scope = wait.map_or(Scope::Project, Scope::Wait);
    let count = wait.map_or(project.definitions.len(), |w| project.waits[w].parts.len());
    let list = wait.map_or(&written.definitions, |w| &project.waits[w].parts);
    let language = Language::new(&project, &diagram.network);
    let mut focus = Focus::Elsewhere;
    for (place, instances) in written_rows(families.as_deref(), count, Element::Definition) {
        let (i, named) = (instances.start, &list[place]);
        let language = language.at(families.as_deref(), Element::Definition(i));
        let complete = |before: &str| language.complete(scope, before);
        let problem = |text: &str| language.problem(scope, text, Wanted::Anything);
        *to_edit = to_edit.map(|wanted| {
            if instances.contains(&wanted) {
                i
            } else {
                wanted
            }
        });
        if *to_edit == Some(i) {
            ui.scroll_to_cursor(Some(Align::Center));
        }
        lazy_row(ui, ROW_HEIGHT, |ui| {
            let take_focus = to_edit.take_if(|wanted| *wanted == i).is_some();
            let symbol = wait.map_or(Symbol::Definition(i), |w| Symbol::WaitPart(w, i));
            ui.allocate_ui(vec2(0.3 * ui.available_width(), ROW_HEIGHT), |ui| {
                focus = focus.or(name_field(
                    ui,
                    workspace,
                    &symbol,
                    "Defined name",
                    None,
                    |field| field.code().take_focus(take_focus),
                ));
            });
            ui.label("=");
            // Before the button, so that Tab leads from the name to its meaning.
            let width = ui.available_width() - ROW_HEIGHT - ui.spacing().item_spacing.x;
            let field = Field::new("Meaning", &named.is)
                .code()
                .complete(&complete)
                .check(&problem);
            let typed = ui
                .allocate_ui(vec2(width, ROW_HEIGHT), |ui| field.show(ui))
                .inner;
            focus = focus.or(typed.focus);
            let is_constant = families
                .as_ref()
                .is_some_and(|all| all.constant(&named.name).is_some());
            match typed.text {
                Some(text) if is_constant => _ = set_constant(workspace, i, text),
                Some(text) if families.is_some() => workspace
                    .rewrite("Edit definition", |written| {
                        written.definitions[place].is = text
                    }),
                Some(text) => workspace.edit("Edit definition", |project| {
                    _ = definitions_mut(project, wait).map(|list| list[i].is = text)
                }),
                None => {}
            }
            if icon(ui, "🗑", "Delete the definition").clicked() {
                workspace.remove("Delete definition", |project| {
                    _ = definitions_mut(project, wait).map(|list| list.drain(instances.clone()))
                });
            }
        });
        if !named.each.is_empty() {
            super::aside(ui, format!("and so on, for each {}", named.each));
        }
    }
    focus
}

/// For a list of `count` items in the unfolding: the place of each item as written, with its instances.
pub(crate) fn written_rows(
    families: Option<&Families>,
    count: usize,
    element: fn(usize) -> Element,
) -> Vec<(usize, Range<usize>)> {
    let mut rows: Vec<(usize, Range<usize>)> = Vec::new();
    for k in 0..count {
        let place = families.map_or(k, |families| families.place(element(k)));
        match rows.last_mut().filter(|(last, _)| *last == place) {
            Some((_, instances)) => instances.end = k + 1,
            None => rows.push((place, k..k + 1)),
        }
    }
    rows
}
