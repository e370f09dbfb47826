//! The bar above the canvas, with menus and tools, and the status line below it.

use egui::{Button, Label, MenuBar, RichText, Ui, vec2};

use crate::app::commands::Command;
use crate::app::panels::interaction_summary;
use crate::app::workspace::Pointed;
use crate::app::{App, Screen, widgets};

fn tool(app: &mut App, ui: &mut Ui, command: Command, button: Button<'_>) {
    let tip = format!(
        "{}   {}",
        command.title().trim_end_matches('…'),
        command.shortcut(ui.ctx())
    );
    if ui
        .add_enabled(app.enabled(command), button)
        .on_hover_text(tip)
        .clicked()
    {
        app.workspace.commands.push(command);
    }
}

pub(in crate::app) fn top_bar(app: &mut App, ui: &mut Ui) {
    ui.spacing_mut().interact_size.y = 28.0;
    let style = |style: &mut egui::Style| {
        egui::containers::menu::menu_style(style);
        style.spacing.button_padding.x = 8.0;
        style.spacing.item_spacing.x = 2.0;
    };
    MenuBar::new().style(style).ui(ui, |ui| {
        super::menus::menus(app, ui);
        if app.screen == Screen::Editor {
            ui.reset_style();
            ui.spacing_mut().interact_size.y = 28.0;
            widgets::from_right(ui, |ui| {
                let roomy = ui.available_width() > 220.0;
                let synthesise = widgets::primary(ui, if roomy { "▶ Synthesise" } else { "▶" });
                tool(app, ui, Command::Synthesise, synthesise);
                tool(
                    app,
                    ui,
                    Command::Check,
                    Button::new(if roomy { "✔ Check" } else { "✔" }),
                );
                ui.add_space(10.0);
                app.analysis.show_progress(ui, &app.workspace);
                widgets::rest(ui, |ui| tools(app, ui));
            });
        }
    });
}

fn tools(app: &mut App, ui: &mut Ui) {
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
                .for_each(|&(command, text)| tool(app, ui, command, widgets::quiet(text)));
        }
    }
}

pub(in crate::app) fn status_line(app: &mut App, ui: &mut Ui) {
    ui.spacing_mut().item_spacing.x = 2.0;
    widgets::from_right(ui, |ui| {
        let zoom = format!("{:.0} %", 100.0 * app.workspace.camera.zoom());
        tool(app, ui, Command::FitAll, widgets::quiet("Fit"));
        tool(app, ui, Command::ZoomIn, widgets::quiet("+"));
        tool(
            app,
            ui,
            Command::ActualSize,
            widgets::quiet(RichText::new(zoom).size(13.0)).min_size(vec2(56.0, 0.0)),
        );
        tool(app, ui, Command::ZoomOut, widgets::quiet("−"));
        let hint = match &app.workspace.was_pointed {
            Some(Pointed::Label(label)) => format!(
                "{} · {}",
                interaction_summary(app.workspace.document.diagram(), label),
                app.canvas.hint()
            ),
            Some(Pointed::Rule(rule)) => format!(
                "{} (amber) gives way while {} (green) is ready",
                rule.low, rule.high
            ),
            Some(Pointed::Wait(_) | Pointed::Reason(..)) => {
                "It holds back what is amber, and reads what is green · Click to edit · Its question mark plays the run that fails without it".to_owned()
            }
            _ => app.canvas.hint().to_owned(),
        };
        widgets::rest(ui, |ui| ui.add(Label::new(widgets::fine(hint)).truncate()));
    });
}
