//! A deadlock, led by its cause: waits that hold back all that is ready, a ring of waiting, or a component that has stopped.

use egui::{CollapsingHeader, Sense, Ui};
use rustc_hash::FxHashSet;

use super::Situation;
use crate::app::inspect::Restraint;
use crate::app::inspect::scene::{location, transition};
use crate::app::widgets::{self, counted};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::{Knot, Link};
use crate::model::{ComponentId, Hold};

/// The waits that hold a ready interaction back, each with its place among the stored ones.
fn holding(here: Situation<'_>) -> Vec<(usize, &Hold)> {
    let stepper = here.scene.stepper(false);
    let waits = here.scene.waits(here.controlled).iter().enumerate();
    let holds = |wait: &Hold| {
        stepper.is_ready(here.state, wait.on) && here.state.satisfies(&wait.condition)
    };
    waits.filter(|(_, wait)| holds(wait)).collect()
}

pub(super) fn culprits(here: Situation<'_>) -> Option<Vec<ComponentId>> {
    let system = &here.scene.system;
    let holding = holding(here);
    if holding.is_empty() {
        let standstill = here.scene.standstill(here.state, here.controlled)?;
        return Some(standstill.knot.members());
    }
    let concerned = |wait: &Hold| {
        let read = system.read_by(&wait.condition).into_iter();
        read.chain(system.witnesses(wait.on).iter().copied())
    };
    Some(holding.iter().flat_map(|it| concerned(it.1)).collect())
}

pub(super) fn mark(here: Situation<'_>, overlay: &mut Overlay) {
    let Situation { scene, state, .. } = here;
    let holding = holding(here);
    for &(index, wait) in &holding {
        let edges = scene.open_edges(state, wait.on).map(transition);
        let parts = edges.chain([Part::Wait(index)]);
        overlay.light(parts, Tone::Bad);
        let note = format!("Holds {} back", scene.label(wait.on));
        overlay.notes.insert(wait.by.index(), (note, Tone::Bad));
    }
    let standstill = scene.standstill(state, here.controlled);
    let Some(standstill) = standstill.filter(|_| holding.is_empty()) else {
        return;
    };
    for link in standstill.knot.links() {
        let edges = scene.open_edges(state, link.label);
        let own = edges.filter(|&(owner, _)| owner == link.waiter);
        overlay.light(own.map(transition), Tone::Bad);
        let caption = format!("wants {}", scene.label(link.label));
        overlay
            .waits_for
            .push((link.waiter.index(), link.on.index(), caption));
    }
    if let Knot::DeadEnd(id, _) = standstill.knot {
        overlay.lit.insert(location(state, id), Tone::Bad);
        overlay
            .notes
            .insert(id.index(), (waiting(here, id, &[]), Tone::Bad));
    }
}

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, here: Situation<'_>) {
    let Situation { scene, state, .. } = here;
    let holding = holding(here);
    if !holding.is_empty() {
        widgets::section(ui, "The cause: all that is ready waits");
    }
    for &(index, wait) in &holding {
        let wait = Restraint::holding(&scene.system, index, wait, state);
        if widgets::signed(ui, Tone::Bad, wait.in_words()).contains_pointer() {
            workspace.pointed = Some(wait.pointed());
        }
    }
    let standstill = scene.standstill(state, here.controlled);
    let Some(standstill) = standstill.filter(|_| holding.is_empty()) else {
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
            ui.label(widgets::fine(&text));
        });
        let row = ui.interact(ui.max_rect(), ui.id().with("row"), Sense::CLICK);
        workspace.lead_to(&row.on_hover_text(text), Part::Component(id.index()));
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
