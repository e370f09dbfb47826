//! Stands in for a result until there is one: the steps from an empty canvas to rules.

use egui::{RichText, Ui};

use crate::app::widgets;
use crate::diagram::Tone;
use crate::model::Project;

pub(super) fn show(ui: &mut Ui, project: &Project) {
    let drawn = !project.components.is_empty()
        && project
            .components
            .iter()
            .all(|component| !component.transitions.is_empty());
    let steps = [
        (
            !project.components.is_empty(),
            "Add components",
            "Double-click the canvas.",
        ),
        (
            drawn,
            "Draw what they do",
            "Drag from the rim of a location. Transitions with the same label happen together.",
        ),
        (
            !project.informs.is_empty() || project.everyone_informs,
            "Say who informs whom",
            "Drag from the rim of one component to another. A component can give way only to those that inform it.",
        ),
        (
            !project.risks.is_empty()
                || project
                    .components
                    .iter()
                    .any(|component| component.requirement),
            "Say what must never happen",
            "Shift-click locations that must not meet, and press R. Deadlock is always avoided.",
        ),
        (
            false,
            "Synthesise",
            match project.allow_waits {
                true => {
                    "F5 finds local waits that keep the system safe; for rules alone, turn waits off under Options. F6 checks it as it stands."
                }
                false => {
                    "F5 finds local rules that keep the system safe. F6 checks it as it stands."
                }
            },
        ),
    ];
    widgets::section(ui, "From drawing to controllers");
    for (number, (done, title, how)) in (1..).zip(steps) {
        ui.horizontal_top(|ui| {
            let sign = if done {
                widgets::sign(ui, Tone::Good)
            } else {
                RichText::new(number.to_string()).weak()
            };
            ui.add_sized([16.0, 16.0], egui::Label::new(sign));
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(title);
                widgets::aside(ui, how);
            });
        });
        ui.add_space(2.0);
    }
}
