//! The theme, and the limits on background work.

use egui::{DragValue, Grid, ThemePreference, Ui};

use super::{Dialog, Flow, buttons};
use crate::app::{App, widgets};

pub(in crate::app) struct SettingsDialog;

impl Dialog for SettingsDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        let settings = &mut app.workspace.settings;
        ui.set_width(490.0);
        ui.heading("Settings");
        ui.add_space(4.0);
        Grid::new("settings")
            .num_columns(2)
            .spacing([18.0, 10.0])
            .show(ui, |ui| {
                ui.label("Theme");
                ui.horizontal(|ui| {
                    let mut theme = ui.ctx().options(|options| options.theme_preference);
                    for (choice, title) in [
                        (ThemePreference::System, "System"),
                        (ThemePreference::Light, "Light"),
                        (ThemePreference::Dark, "Dark"),
                    ] {
                        if ui.selectable_value(&mut theme, choice, title).changed() {
                            ui.ctx().set_theme(theme);
                        }
                    }
                });
                ui.end_row();

                ui.label("Interface size");
                ui.horizontal(|ui| {
                    for factor in [0.9, 1.0, 1.25, 1.5, 2.0, 2.5] {
                        let title = format!("{:.0} %", 100.0 * factor);
                        let is_chosen = ui.ctx().zoom_factor() == factor;
                        if ui.selectable_label(is_chosen, title).clicked() {
                            ui.ctx().set_zoom_factor(factor);
                        }
                    }
                });
                ui.end_row();

                ui.label("Memory limit");
                ui.add(
                    DragValue::new(&mut settings.memory_limit)
                        .range(256..=1 << 20)
                        .speed(16)
                        .suffix(" MiB"),
                );
                ui.end_row();

                let mut limited = settings.time_limit.is_some();
                let mut seconds = settings.time_limit.unwrap_or(60);
                ui.checkbox(&mut limited, "Time limit");
                ui.add_enabled(
                    limited,
                    DragValue::new(&mut seconds).range(1..=86_400).suffix(" s"),
                );
                settings.time_limit = limited.then_some(seconds);
                ui.end_row();
            });
        widgets::aside(
            ui,
            "Work that reaches a limit keeps its best solution so far, or else ends as “unknown”.",
        );
        ui.checkbox(
            &mut settings.built_in_file_dialog,
            "Always use the built-in file dialog",
        );
        Flow::close_if(buttons(ui, &["Done"], true).is_some())
    }
}
