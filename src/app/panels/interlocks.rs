//! The table of interlocks, under the canvas: one sentence a row, sorted by command.

use egui::{Align, Frame, Label, Layout, Margin, Panel, RichText, ScrollArea, Sense, Ui, vec2};

use crate::app::commands::Command;
use crate::app::edit;
use crate::app::widgets::{self, Focus, ROW_HEIGHT};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Font, Interlock, Part, Tone, text_width, verb};
use crate::model::Project;

const TEXT_SIZE: f32 = 13.5;

#[derive(Default)]
pub(in crate::app) struct InterlockTable {
    pub open: bool,
    query: String,
    /// The field for a new one has yet to get the keyboard.
    adding: bool,
    /// The row that is a field, and whether that has yet to get the keyboard.
    editing: Option<(Interlock, bool)>,
}

impl InterlockTable {
    pub fn add(&mut self) {
        (self.open, self.adding) = (true, true);
        self.query.clear();
    }

    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        if !self.open {
            return;
        }
        let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(12, 6));
        Panel::bottom("interlocks")
            .frame(frame)
            .resizable(true)
            .default_size((0.36 * ui.available_height()).max(120.0))
            .size_range(120.0..=(ui.available_height() - 120.0).max(120.0))
            .show(ui, |ui| self.contents(ui, workspace));
    }

    fn contents(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let (project, version) = (workspace.project(), workspace.document.version());
        let rows = self.rows(workspace);
        widgets::from_right(ui, |ui| {
            self.open &= !widgets::icon(ui, "×", "Close the table").clicked();
            let mut boxed = are_boxed(workspace);
            let boxes = ui.checkbox(&mut boxed, "As boxes");
            if boxes
                .on_hover_text(Command::InterlockBoxes.title())
                .changed()
            {
                workspace.commands.push(Command::InterlockBoxes);
            }
            widgets::rest(ui, |ui| {
                let count = workspace.diagram().network.interlocks.len();
                let all = widgets::counted(count, "interlock");
                ui.label(match rows.len() {
                    found if found < count => format!("{found} of {all}"),
                    _ => all,
                });
                ui.add(widgets::text_box(&mut self.query, "Search interlocks"));
            });
        });
        let take_focus = ui.is_visible() && std::mem::take(&mut self.adding);
        widgets::interlock_field(ui, workspace, None, 1, take_focus);
        if rows.is_empty() {
            return widgets::scrolling(ui, |ui| {
                widgets::aside(
                    ui,
                    match self.query.trim() {
                        "" => "An interlock lets a command happen only while a condition holds.",
                        _ => "Nothing matches.",
                    },
                )
            });
        }
        let longest = rows.iter().map(|&row| command(&project, row));
        let longest = longest.max_by_key(|label| label.len()).unwrap_or_default();
        let width = text_width(longest, Font::Sans, TEXT_SIZE) + 14.0;
        let width = width.min(0.35 * ui.available_width());
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        let area = ScrollArea::vertical().auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, range| {
            for &row in &rows[range] {
                // An edit in one field may have renumbered the rows.
                if workspace.document.version() == version {
                    widgets::lazy_row(ui, ROW_HEIGHT, |ui| self.row(ui, workspace, row, width));
                }
            }
        });
    }

    /// Those that have every word of the query in their sentence, their names or their texts.
    fn rows(&self, workspace: &Workspace) -> Vec<Interlock> {
        let (project, query) = (workspace.project(), self.query.to_lowercase());
        let mut rows = workspace.diagram().network.interlocks.clone();
        if !query.trim().is_empty() {
            rows.retain(|&row| {
                let holder = &project.components[row.holder].name;
                let text = format!("{holder} {}", in_full(workspace, row)).to_lowercase();
                query.split_whitespace().all(|word| text.contains(word))
            });
        }
        rows.sort_by_key(|&row| command(&project, row));
        rows
    }

    fn row(&mut self, ui: &mut Ui, workspace: &mut Workspace, row: Interlock, width: f32) {
        if let Some((_, fresh)) = self.editing.filter(|&(edited, _)| edited == row) {
            let focus = widgets::interlock_field(ui, workspace, Some(row), 1, fresh);
            self.editing = (fresh || focus == Focus::Held).then_some((row, false));
            return;
        }
        let project = workspace.project();
        let component = &project.components[row.component];
        let part = Part::Component(row.component);
        let response = ui.interact(ui.max_rect(), ui.id().with("row"), Sense::click());
        let pointed = ui.rect_contains_pointer(ui.max_rect());
        if workspace.selection.contains(&part) || pointed {
            let palette = crate::app::theme::palette(ui.ctx());
            let fill = match workspace.selection.contains(&part) {
                true => palette.tint(Tone::Accent),
                false => palette.raised,
            };
            let fill = crate::app::theme::colour(fill);
            ui.painter().rect_filled(ui.max_rect(), 5.0, fill);
        }
        let cell = |ui: &mut Ui, width: f32, text: RichText| {
            let size = vec2(width.max(1.0), ROW_HEIGHT);
            ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_width(size.x);
                let label = Label::new(text).truncate().selectable(false);
                ui.add(label.show_tooltip_when_elided(false));
            });
        };
        ui.add_space(6.0);
        let words = |text: &str| RichText::new(text).size(TEXT_SIZE);
        cell(ui, width, words(command(&project, row)));
        cell(ui, 66.0, words(verb(component.requirement)).weak());
        let condition = RichText::new(&component.transitions[row.transition].guard);
        let room = ui.available_width() - ROW_HEIGHT - 16.0;
        cell(ui, room, condition.monospace().size(12.5));
        if pointed {
            workspace.pointed = Some(Pointed::Part(part));
        }
        let response = response.on_hover_ui(|ui| _ = ui.label(in_full(workspace, row)));
        if widgets::icon(ui, "🗑", "Delete the interlock").clicked() {
            workspace.selection.clear();
            workspace.remove("Delete interlock", |project| {
                edit::delete_interlock(project, row)
            });
        } else if response.double_clicked() {
            self.editing = Some((row, true));
        } else if response.clicked() {
            workspace.select(part);
            workspace.reveal([part]);
        }
    }
}

fn command(project: &Project, interlock: Interlock) -> &str {
    &project.components[interlock.component].transitions[interlock.transition].on
}

/// The sentence, what the project says of it and of its command, and the name of its component.
pub(in crate::app) fn in_full(workspace: &Workspace, interlock: Interlock) -> String {
    let project = workspace.document.project();
    let name = &project.components[interlock.component].name;
    let texts = [name, command(project, interlock)].map(|name| workspace.about(name));
    let texts = String::from_iter(texts.into_iter().flatten().flat_map(|text| [text, "\n\n"]));
    format!(
        "{}\n\n{texts}Component: {name}",
        interlock.sentence(project)
    )
}

/// Whether there are interlocks, and all have boxes.
pub(in crate::app) fn are_boxed(workspace: &Workspace) -> bool {
    let diagram = workspace.document.diagram();
    let all = &diagram.network.interlocks;
    !all.is_empty() && !all.iter().any(|one| diagram.is_tabled(one.component))
}

pub(in crate::app) fn toggle_boxes(workspace: &mut Workspace) {
    let boxed = !are_boxed(workspace);
    workspace.set_focus(None);
    let diagram = workspace.diagram();
    workspace.edit("Show interlocks", |project| {
        edit::box_interlocks(project, &diagram, boxed)
    });
    workspace.camera.fit_all();
}
