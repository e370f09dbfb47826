//! The bar above the canvas, with menus and tools, and the status line below it.

use egui::{Button, Label, MenuBar, RichText, Ui, vec2};

use crate::app::commands::Command;
use crate::app::panels::interaction_summary;
use crate::app::workspace::Pointed;
use crate::app::{App, Screen, widgets};

impl App {
    fn tool(&mut self, ui: &mut Ui, command: Command, button: Button<'_>) {
        let tip = format!(
            "{}   {}",
            command.title().trim_end_matches('…'),
            command.shortcut(ui.ctx())
        );
        if ui
            .add_enabled(self.enabled(command), button)
            .on_hover_text(tip)
            .clicked()
        {
            self.workspace.commands.push(command);
        }
    }

    pub(in crate::app) fn top_bar(&mut self, ui: &mut Ui) {
        ui.spacing_mut().interact_size.y = 28.0;
        let style = |style: &mut egui::Style| {
            egui::containers::menu::menu_style(style);
            style.spacing.button_padding.x = 8.0;
            style.spacing.item_spacing.x = 2.0;
        };
        MenuBar::new().style(style).ui(ui, |ui| {
            self.menus(ui);
            if self.screen == Screen::Editor {
                ui.reset_style();
                ui.spacing_mut().interact_size.y = 28.0;
                widgets::from_right(ui, |ui| {
                    let synthesise = widgets::primary(ui, "▶ Synthesise");
                    self.tool(ui, Command::Synthesise, synthesise);
                    self.tool(ui, Command::Check, Button::new("✔ Check"));
                    ui.add_space(10.0);
                    self.analysis.show_progress(ui, &self.workspace);
                    widgets::rest(ui, |ui| self.tools(ui));
                });
            }
        });
    }

    fn tools(&mut self, ui: &mut Ui) {
        use Command::*;
        ui.spacing_mut().item_spacing.x = 2.0;
        let groups: [&[_]; 3] = [
            &[(Undo, "⟲"), (Redo, "⟳")],
            &[(AddComponent, "+ Component"), (AddRisk, "+ Risk")],
            &[(Matrix, "Arrows"), (ArrangeAll, "Arrange")],
        ];
        for group in groups {
            // A narrow window does without: the menus have them all.
            if ui.available_width() > 200.0 {
                ui.add(egui::Separator::default().spacing(14.0).shrink(4.0));
                group
                    .iter()
                    .for_each(|&(command, text)| self.tool(ui, command, widgets::quiet(text)));
            }
        }
    }

    pub(in crate::app) fn status_line(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        widgets::from_right(ui, |ui| {
            let zoom = format!("{:.0} %", 100.0 * self.workspace.camera.zoom());
            self.tool(ui, Command::FitAll, widgets::quiet("Fit"));
            self.tool(ui, Command::ZoomIn, widgets::quiet("+"));
            self.tool(
                ui,
                Command::ActualSize,
                widgets::quiet(RichText::new(zoom).size(13.0)).min_size(vec2(56.0, 0.0)),
            );
            self.tool(ui, Command::ZoomOut, widgets::quiet("−"));
            let hint = match &self.workspace.was_pointed {
                Some(Pointed::Label(label)) => format!(
                    "{} · {}",
                    interaction_summary(self.workspace.document.diagram(), label),
                    self.canvas.hint()
                ),
                Some(Pointed::Rule(rule)) => format!(
                    "{} (amber) gives way while {} (green) is ready",
                    rule.low, rule.high
                ),
                _ => self.canvas.hint().to_owned(),
            };
            widgets::rest(ui, |ui| {
                ui.add(Label::new(RichText::new(hint).size(13.0).weak()).truncate())
            });
        });
    }
}
