//! A state with no way to a final one, and the loop that is left.

use egui::Ui;
use indexmap::IndexSet;

use super::Situation;
use crate::app::inspect::scene::{some_of, transition};
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Tone};
use crate::model::ComponentId;

/// Those that never finish, and those that go round.
pub(super) fn culprits(here: Situation<'_>) -> Option<Vec<ComponentId>> {
    let trap = here.trap()?;
    let circling = trap.edges.iter().map(|&(id, _)| id);
    let all: IndexSet<_> = trap.unfinished.iter().copied().chain(circling).collect();
    Some(all.into_iter().collect())
}

fn ends(here: Situation<'_>, id: ComponentId) -> String {
    let component = &here.scene.system.components[id];
    some_of(component.finals.iter().map(|&at| &component.locations[at]))
}

pub(super) fn mark(here: Situation<'_>, overlay: &mut Overlay) {
    let Some(trap) = here.trap() else { return };
    overlay.flag(trap.edges.iter().copied().map(transition), Mark::TRAPPED);
    for &id in &trap.unfinished {
        let note = format!("Never gets to {}", ends(here, id));
        overlay.notes.insert(id.index(), (note, Tone::Bad));
    }
}

pub(super) fn show(ui: &mut Ui, here: Situation<'_>) {
    const MOST_NAMED: usize = 4;
    let Some(trap) = here.trap() else { return };
    let scene = here.scene;
    let labels = scene.labels(&Vec::from_iter(trap.labels.iter().copied()));
    widgets::section(ui, "No way to a final state");
    let text = match trap.is_sample {
        true => format!("The system can go on for ever, for one with {labels}, but it cannot end."),
        false => format!("The system is caught in a loop of {labels}, and cannot leave it."),
    };
    widgets::signed(ui, Tone::Bad, text);
    for &id in trap.unfinished.iter().take(MOST_NAMED) {
        let text = format!(
            "In it, {} never gets to {}.",
            scene.component(id),
            ends(here, id)
        );
        widgets::aside(ui, text);
    }
    if trap.unfinished.is_empty() {
        let condition = scene.system.finality.iter();
        let condition = condition.map(|finality| scene.system.spell_expr(finality, None));
        widgets::aside(
            ui,
            format!("To end, it needs {}.", String::from_iter(condition)),
        );
    }
}
