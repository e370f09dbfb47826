//! The sheet of gestures and shortcuts.

use egui::Ui;
use egui::emath::Float;

use super::{Dialog, Flow, buttons};
use crate::app::commands::MENUS;
use crate::app::{App, widgets};

const GESTURES: [(&str, &str); 15] = [
    ("Component", "Double-click the canvas"),
    ("Location", "Double-click in a component"),
    ("Transition", "Drag from a location's rim"),
    ("Arrow", "Drag from a component's rim"),
    ("Rename or edit", "Double-click the text"),
    ("Bend", "Drag an edge"),
    ("Reconnect", "Select, then drag an end"),
    ("Resize", "Drag a corner"),
    ("Select more", "Shift-click, or drag a band"),
    ("Nudge", "Arrow keys; finely with Shift"),
    ("Pan", "Space-drag or middle-drag"),
    ("Zoom", "Wheel, or pinch"),
    ("Focus", "Double-click a small box"),
    ("Menus", "F10, or Alt and a letter"),
    ("Abandon, go back", "Escape"),
];

pub(in crate::app) struct ShortcutSheet;

fn line(ui: &mut Ui, what: &str, how: &str) {
    widgets::from_right(ui, |ui| {
        ui.label(widgets::fine(how));
        widgets::rest(ui, |ui| ui.label(what.trim_end_matches('…')));
    });
}

impl Dialog for ShortcutSheet {
    fn show(&mut self, ui: &mut Ui, _: &mut App) -> Flow {
        let room = ui.ctx().content_rect().size() - egui::vec2(80.0, 170.0);
        ui.set_width(room.x.clamp(300.0, 920.0));
        ui.heading("Gestures and shortcuts");
        widgets::up_to(room.y).show(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::vec2(28.0, 2.0);
            ui.spacing_mut().interact_size.y = 20.0;
            ui.columns(((room.x / 280.0) as usize).clamp(1, 3), |columns| {
                widgets::section(&mut columns[0], "Gestures");
                GESTURES
                    .iter()
                    .for_each(|(what, how)| line(&mut columns[0], what, how));
                for menu in MENUS {
                    let shortest = columns.iter_mut().min_by_key(|ui| ui.cursor().top().ord());
                    let Some(ui) = shortest else { return };
                    widgets::section(ui, menu.title);
                    for entry in menu.entries().filter(|entry| !entry.keys.is_empty()) {
                        line(ui, entry.title, &entry.command.shortcut(ui.ctx()));
                    }
                }
            });
        });
        Flow::close_if(buttons(ui, &["Close"], true).is_some())
    }
}
