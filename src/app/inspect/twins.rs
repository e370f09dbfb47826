//! Two states that a controller cannot tell apart, side by side.

use egui::{Grid, Label, RichText, Ui};

use super::scene::{Scene, fade_all_but, ghost, some_of, transition};
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Tone};
use crate::model::ComponentId;
use crate::synth::inquiry::LookAlike;

/// The participants, and the components that they would have to see.
pub(super) fn cast(found: &LookAlike) -> Vec<ComponentId> {
    let each = found
        .twins
        .iter()
        .flat_map(|twin| twin.unseen.iter().chain([&twin.by]));
    each.copied().collect()
}

pub(super) fn show(ui: &mut Ui, scene: &Scene, found: &LookAlike) {
    let here = found.run.last();
    for twin in &found.twins {
        widgets::section(ui, "Two states that look alike");
        let host = &scene.system.hosts[scene.system.host_of(twin.by)].name;
        widgets::aside(ui, format!("They differ only where {host} cannot see."));
        let width = ui.available_width() / 3.0 - 8.0;
        let cell = |ui: &mut Ui, text: RichText| drop(ui.add(Label::new(text.size(13.0)).wrap()));
        Grid::new(("twins", twin.by))
            .striped(true)
            .min_col_width(width)
            .max_col_width(width)
            .show(ui, |ui| {
                cell(ui, RichText::new(scene.label(found.label)).weak());
                for (title, tone) in [("must wait", Tone::Bad), ("may go", Tone::Good)] {
                    cell(ui, widgets::toned(ui, tone, title));
                }
                ui.end_row();
                for &id in &twin.unseen {
                    cell(ui, scene.component(id).into());
                    cell(ui, scene.local_state(id, here, Some(&twin.state)).into());
                    cell(ui, scene.local_state(id, &twin.state, Some(here)).into());
                    ui.end_row();
                }
            });
    }
    let arrows = found.arrows.iter().map(|&arrow| scene.link(arrow));
    widgets::signed(
        ui,
        Tone::Accent,
        format!("This would tell them apart: {}.", some_of(arrows)),
    );
}

pub(super) fn mark(scene: &Scene, found: &LookAlike, overlay: &mut Overlay) {
    let (here, label) = (found.run.last(), scene.label(found.label));
    let edges = scene.open_edges(here, found.label);
    overlay.flag(edges.map(transition), Mark::BARRED);
    for twin in &found.twins {
        let note = format!("{label} must wait here");
        overlay.notes.insert(twin.by.index(), (note, Tone::Bad));
        for &id in &twin.unseen {
            let note = format!(
                "{label} may go at {}",
                scene.local_state(id, &twin.state, Some(here))
            );
            overlay
                .notes
                .entry(id.index())
                .or_insert((note, Tone::Warning));
        }
    }
    overlay.ghosts.extend(found.arrows.iter().map(ghost));
    fade_all_but(scene, &cast(found), overlay);
}
