//! A deadlock, led by its cause: the ring of waiting, or the component that has stopped.

use egui::{CollapsingHeader, RichText, Sense, Ui};
use rustc_hash::FxHashSet;

use super::{Situation, lead_to};
use crate::app::inspect::scene::transition;
use crate::app::widgets::{self, counted};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::{Knot, Link};
use crate::model::ComponentId;

pub(super) fn mark(here: Situation<'_>, overlay: &mut Overlay) {
    let Situation {
        scene,
        state,
        ruled,
    } = here;
    let Some(standstill) = scene.standstill(state, ruled) else {
        return;
    };
    for link in standstill.knot.links() {
        let edges = scene.open_edges(state, link.label);
        let own = edges.filter(|&(owner, _)| owner == link.waiter);
        overlay
            .lit
            .extend(own.map(|edge| (transition(edge), Tone::Bad)));
        overlay.notes.insert(
            link.waiter.index(),
            (waiting(here, link.waiter, &[*link]), Tone::Bad),
        );
        //RING
    }
    if let Knot::DeadEnd(id, _) = standstill.knot {
        let location = Part::Location(id.index(), state.location(id).index());
        overlay.lit.insert(location, Tone::Bad);
        overlay
            .notes
            .insert(id.index(), (waiting(here, id, &[]), Tone::Bad));
    }
    //DIM
}

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, here: Situation<'_>) {
    let Situation {
        scene,
        state,
        ruled,
    } = here;
    let Some(standstill) = scene.standstill(state, ruled) else {
        return;
    };
    match &standstill.knot {
        Knot::Ring(_) => {
            widgets::section(ui, "The cause: a ring of waiting");
            widgets::aside(ui, "Each waits for the next, and the last for the first.");
        }
        Knot::DeadEnd(id, _) => {
            widgets::section(ui, "The cause: a dead end");
            row(ui, workspace, here, *id, &[]);
        }
    }
    for link in standstill.knot.links() {
        row(ui, workspace, here, link.waiter, &[*link]);
    }
    let members = FxHashSet::from_iter(standstill.knot.members());
    let others = standstill.wants.iter_enumerated();
    let others: Vec<_> = others.filter(|(id, _)| !members.contains(id)).collect();
    if !others.is_empty() {
        CollapsingHeader::new(format!(
            "Stuck as well: {}",
            counted(others.len(), "component")
        ))
        .id_salt("bystanders")
        .show_unindented(ui, |ui| {
            for (id, links) in others {
                row(ui, workspace, here, id, links);
            }
        });
    }
}

fn row(
    ui: &mut Ui,
    workspace: &mut Workspace,
    here: Situation<'_>,
    id: ComponentId,
    links: &[Link],
) {
    let Situation { scene, state, .. } = here;
    widgets::lazy_row(ui, 34.0, |ui| {
        let text = waiting(here, id, links);
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            ui.label(format!(
                "{} at {}",
                scene.component(id),
                scene.location(state, id)
            ));
            ui.label(RichText::new(&text).size(13.0).weak());
        });
        let row = ui.interact(ui.max_rect(), ui.id().with("row"), Sense::CLICK);
        lead_to(&row.on_hover_text(text), workspace, id);
    });
}

/// What keeps a component from moving. The `links` are all about one interaction.
fn waiting(
    Situation { scene, state, .. }: Situation<'_>,
    id: ComponentId,
    links: &[Link],
) -> String {
    let Some(first) = links.first() else {
        let mut edges = scene.system.components[id].edges.iter();
        return match edges.any(|edge| edge.from == state.location(id)) {
            true => "Every guard here is false".to_owned(),
            false => "No transition leaves here".to_owned(),
        };
    };
    let awaited: Vec<_> = links.iter().map(|link| link.on).collect();
    format!(
        "Wants {}, withheld by {}",
        scene.label(first.label),
        scene.components(&awaited)
    )
}
