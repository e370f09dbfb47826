//! What stands at the top of the canvas until it is answered: the way out of a focus, and offers.

use egui::{Align2, Area, Id, Order, Ui, vec2};

use crate::app::commands::Command;
use crate::app::widgets::{self, counted};
use crate::app::workspace::{Relabelled, Workspace};
use crate::diagram::Tone;
use crate::model::names::quoted;

pub(super) fn show(ctx: &egui::Context, workspace: &mut Workspace) {
    let focus = workspace.diagram().focus();
    workspace.relabelled = workspace.open_relabelling().cloned();
    let version = workspace.document.version();
    workspace.offer.take_if(|offer| offer.step != version);
    if focus.is_none() && workspace.relabelled.is_none() && workspace.offer.is_none() {
        return;
    }
    let viewport = workspace.camera.viewport();
    let area = Area::new(Id::new("banners"))
        .order(Order::Middle)
        .pivot(Align2::LEFT_TOP)
        .fixed_pos(viewport.left_top() + vec2(10.0, 8.0));
    area.show(ctx, |ui| {
        ui.set_max_width((viewport.width() - 20.0).clamp(100.0, 520.0));
        if let Some(c) = focus {
            widgets::card(ui, Tone::Accent)
                .inner_margin(4)
                .show(ui, |ui| in_focus(ui, workspace, c));
        }
        if let Some(change) = workspace.relabelled.clone() {
            widgets::card(ui, Tone::Warning).show(ui, |ui| offer_to_rename(ui, workspace, &change));
        }
        if workspace.offer.is_some() {
            widgets::card(ui, Tone::Accent).show(ui, |ui| offer_a_pattern(ui, workspace));
        }
    });
}

fn in_focus(ui: &mut Ui, workspace: &mut Workspace, c: usize) {
    let diagram = workspace.diagram();
    let others = diagram.shown().count() - 1;
    ui.horizontal(|ui| {
        if ui.button("← Show all").on_hover_text("Esc").clicked() {
            workspace.set_focus(None);
        }
        let text = format!(
            "{} and {} ",
            diagram.components[c].name(),
            counted(others, "neighbour")
        );
        ui.add(egui::Label::new(text).truncate())
            .on_hover_text("Those that it synchronises with or hears from");
    });
}

fn offer_to_rename(ui: &mut Ui, workspace: &mut Workspace, change: &Relabelled) {
    let diagram = workspace.diagram();
    let own = change.transition.0;
    let mut partners = diagram.network.participants(&change.old).to_vec();
    partners.retain(|&c| c != own);
    let [old, new] = [&change.old, &change.new].map(|label| quoted(label));
    let text = if partners.is_empty() {
        format!("Only this transition is now {new}; others here are still {old}.")
    } else {
        format!(
            "As {new}, this transition no longer synchronises with {old} in {}.",
            diagram.names(&partners)
        )
    };
    widgets::signed(ui, Tone::Warning, widgets::sentence(&text));
    ui.horizontal(|ui| {
        let button = widgets::primary(ui, "Rename everywhere");
        if ui
            .add(button)
            .on_hover_text(Command::RenameEverywhere.shortcut(ui.ctx()))
            .clicked()
        {
            workspace.commands.push(Command::RenameEverywhere);
        }
        if ui.button("Only here").clicked() {
            workspace.relabelled = None;
        }
    });
}

/// The choice joins the step that led to the offer.
fn offer_a_pattern(ui: &mut Ui, workspace: &mut Workspace) -> Option<()> {
    let offer = workspace.offer.take()?;
    ui.label(&offer.question);
    let (mut chosen, mut is_declined) = (None, false);
    ui.horizontal_wrapped(|ui| {
        for (k, (title, change)) in offer.choices.iter().enumerate() {
            let button = if k == 0 {
                widgets::primary(ui, title)
            } else {
                egui::Button::new(*title)
            };
            if ui.add(button).clicked() {
                chosen = Some(change);
            }
        }
        is_declined = ui.button("Just this one").clicked();
    });
    match chosen {
        Some(change) => workspace.revise(Some(offer.step), "Repeat", |draft| {
            change(&mut draft.project)
        }),
        None if is_declined => {}
        None => workspace.offer = Some(offer),
    }
    Some(())
}
