//! The menu bar and the canvas's context menu.

use egui::{Button, Ui};

use crate::app::App;
use crate::app::commands::{Command, MENUS};
use crate::app::files::{self, file_name};
use crate::diagram::Part;
use crate::examples::{CATALOGUE, Example};

impl App {
    fn menu_item(&mut self, ui: &mut Ui, command: Command) {
        let document = &self.workspace.document;
        let step = match command {
            Command::Undo => document.undo_name(),
            Command::Redo => document.redo_name(),
            _ => None,
        };
        let title = step.map_or(command.title().to_owned(), |step| {
            format!("{} {}", command.title(), step.to_lowercase())
        });
        let keys = command.shortcut(ui.ctx()) + if self.is_on(command) { "  ✔" } else { "" };
        if ui
            .add_enabled(
                self.enabled(command),
                Button::new(title).shortcut_text(keys),
            )
            .clicked()
        {
            self.workspace.commands.push(command);
        }
    }

    pub(super) fn menus(&mut self, ui: &mut Ui) {
        for menu in MENUS {
            if menu.title == "Help" {
                ui.menu_button("Examples", |ui| self.examples_menu(ui));
            }
            ui.menu_button(menu.title, |ui| {
                dress(ui);
                for (i, group) in menu.groups.iter().enumerate() {
                    if i > 0 {
                        ui.separator();
                    }
                    for entry in *group {
                        self.menu_item(ui, entry.command);
                        if entry.command == Command::Open {
                            ui.add_enabled_ui(!self.workspace.settings.recent.is_empty(), |ui| {
                                ui.menu_button("Open recent", |ui| self.recent_menu(ui))
                            });
                        }
                    }
                }
            });
        }
    }

    fn recent_menu(&mut self, ui: &mut Ui) {
        dress(ui);
        for path in self.workspace.settings.recent.clone() {
            if ui
                .button(file_name(&path))
                .on_hover_text(path.to_string_lossy())
                .clicked()
            {
                files::once_work_is_safe(self, |app| files::open(app, vec![path]));
            }
        }
    }

    fn examples_menu(&mut self, ui: &mut Ui) {
        dress(ui);
        for example in CATALOGUE {
            if ui
                .button(example.title)
                .on_hover_text(example.summary)
                .clicked()
            {
                files::open_example(self, example, None);
            }
        }
        ui.separator();
        ui.menu_button("Larger sizes", |ui| {
            dress(ui);
            for example in CATALOGUE.iter().filter(|example| example.sizes.is_some()) {
                ui.menu_button(example.title, |ui| self.sizes_menu(ui, example));
            }
        });
    }

    fn sizes_menu(&mut self, ui: &mut Ui, example: &'static Example) {
        for size in [6, 8, 10, 12, 20, 30, 100].into_iter().filter(|&size| {
            example
                .sizes
                .is_some_and(|sizes| size > sizes.usual && size <= sizes.most)
        }) {
            if ui.button(size.to_string()).clicked() {
                files::open_example(self, example, Some(size));
            }
        }
    }

    /// The commands that suit what was clicked, less those that cannot be used.
    pub(in crate::app) fn context_menu(&mut self, ui: &mut Ui) {
        use Command::*;
        const CLIPBOARD: &[Command] = &[Cut, Copy, Paste, Duplicate, Delete];
        let groups: &[&[Command]] = match self.workspace.selection.first() {
            None => &[
                &[AddComponent, Paste],
                &[SelectAll, ArrangeAll, FoldAll],
                &[FitAll, ImpliedArrows],
            ],
            Some(Part::Component(_)) => &[
                &[Rename, AddLocation, AddVariable],
                &[ArrangeSelection, AlignRow, AlignColumn, Fold, FitSelection],
                CLIPBOARD,
            ],
            Some(Part::Location(..)) => &[
                &[Rename, MakeInitial, AddRisk, AlignRow, AlignColumn],
                CLIPBOARD,
            ],
            Some(Part::Transition(..)) => &[&[Rename, Straighten], CLIPBOARD],
            Some(_) => &[&[Matrix, Delete]],
        };
        dress(ui);
        for (i, group) in groups.iter().enumerate() {
            if i > 0 {
                ui.separator();
            }
            for &command in *group {
                if self.enabled(command) {
                    self.menu_item(ui, command);
                }
            }
        }
    }
}

fn dress(ui: &mut Ui) {
    ui.set_min_width(220.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().button_padding.x = 8.0;
}
