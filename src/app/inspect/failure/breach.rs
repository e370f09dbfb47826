//! A broken requirement, and the interaction that it tried to stop.

use egui::Ui;

use super::{Situation, facts};
use crate::app::inspect::scene::{location, transition};
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Tone};
use crate::model::{ComponentId, Edge, LabelId};

/// The requirement's transitions for the interaction from where it is. All their guards are false.
fn shut(here: Situation<'_>, label: LabelId, requirement: ComponentId) -> Vec<&Edge> {
    let edges = here.scene.system.components[requirement].edges.iter();
    let at = here.state.location(requirement);
    let shut = edges.filter(|edge| edge.label == label && edge.from == at);
    shut.collect()
}

fn plants(here: Situation<'_>, label: LabelId) -> Vec<ComponentId> {
    let system = &here.scene.system;
    let participants = system.participants(label).iter().copied();
    let plants = participants.filter(|&id| !system.components[id].requirement);
    plants.collect()
}

pub(super) fn mark(
    here: Situation<'_>,
    label: LabelId,
    requirement: ComponentId,
    overlay: &mut Overlay,
) {
    let Situation { scene, state, .. } = here;
    let plants = plants(here, label);
    let offered = scene.open_edges(state, label);
    let offered = offered
        .filter(|(id, _)| plants.contains(id))
        .map(transition);
    overlay.flag(offered.chain([location(state, requirement)]), Mark::BROKEN);
    let guards = shut(here, label, requirement).into_iter();
    for atom in guards.flat_map(|edge| facts::deciding(&edge.guard, state)) {
        facts::light(scene, state, atom, Tone::Bad, overlay);
    }
    let name = scene.label(label);
    let mut say = |id: ComponentId, text| overlay.notes.insert(id.index(), (text, Tone::Bad));
    say(requirement, format!("Does not allow {name} here"));
    if let Some(&plant) = plants.first() {
        say(plant, format!("{name} can happen, and nothing can stop it"));
    }
}

pub(super) fn show(ui: &mut Ui, here: Situation<'_>, label: LabelId, requirement: ComponentId) {
    let Situation { scene, state, .. } = here;
    let name = scene.label(label);
    let who = scene.component(requirement);
    let at = scene.location(state, requirement);
    widgets::section(ui, "A requirement is broken");
    let text = format!("{who} does not allow {name} here, but {name} is uncontrollable.");
    widgets::signed(ui, Tone::Bad, text);
    let shut = shut(here, label, requirement);
    if shut.is_empty() {
        widgets::aside(
            ui,
            format!("{who} is at {at}, which has no transition for it."),
        );
    }
    for edge in shut {
        let guard = scene.system.spell_expr(&edge.guard, Some(requirement));
        let facts = Vec::from_iter(facts::of(scene, state, &edge.guard));
        widgets::aside(
            ui,
            match facts.is_empty() {
                true => format!("It needs {guard}."),
                false => format!("It needs {guard}, and {}.", facts.join(", ")),
            },
        );
    }
    let plants = plants(here, label);
    if !plants.is_empty() {
        widgets::aside(ui, format!("{} can do it now.", scene.components(&plants)));
    }
}
