//! The rows of named expressions: the project's definitions, or the parts of a wait.

use egui::{Align, Ui, vec2};

use super::{Field, Focus, Language, ROW_HEIGHT, icon, lazy_row, name_field};
use crate::app::edit::{Symbol, definitions_mut};
use crate::app::workspace::Workspace;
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
    let language = Language::new(&project, &diagram.network);
    let scope = wait.map_or(Scope::Project, Scope::Wait);
    let list = wait.map_or(&project.definitions, |w| &project.waits[w].parts);
    let complete = |before: &str| language.complete(scope, before);
    let problem = |text: &str| language.problem(scope, text, Wanted::Anything);
    let mut focus = Focus::Elsewhere;
    for (i, named) in list.iter().enumerate() {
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
            if let Some(text) = typed.text {
                workspace.edit("Edit definition", |project| {
                    definitions_mut(project, wait).map(|list| list[i].is = text)
                });
            }
            if icon(ui, "🗑", "Delete the definition").clicked() {
                workspace.remove("Delete definition", |project| {
                    _ = definitions_mut(project, wait).map(|list| list.remove(i))
                });
            }
        });
    }
    focus
}
