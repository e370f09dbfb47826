//! The arrows that a solution asks for, each with the rules and reasons that need it.

use std::sync::Arc;

use egui::{CollapsingHeader, Id, RichText, Ui};

use crate::app::document::hash_of;
use crate::app::hosting::host_name;
use crate::app::widgets::{self, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::model::Arrow;
use crate::synth::Solution;

/// Any more are listed on request, so that the button below them stays in sight.
const MOST_LISTED: usize = 7;
/// So many reasons in all are shown unasked.
const MOST_OPEN: usize = 4;

/// Pointing at one lights it, and a click opens its reasons.
pub(super) fn arrow_rows(ui: &mut Ui, workspace: &mut Workspace, solution: &Solution) {
    let arrows = solution.extra_arrows();
    let needs = remembered_needs(ui, workspace, solution);
    let is_open = needs.iter().map(Vec::len).sum::<usize>() <= MOST_OPEN;
    let mut rows = arrows.iter().zip(needs.iter());
    ui.push_id(hash_of(&arrows), |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().button_padding.y = 0.0;
        for (arrow, needs) in rows.by_ref().take(MOST_LISTED) {
            row(ui, workspace, arrow, needs, is_open);
        }
        if rows.len() > 0 {
            let title = RichText::new(format!("and {} more", rows.len()));
            CollapsingHeader::new(title.size(13.0).weak()).show_unindented(ui, |ui| {
                rows.for_each(|(arrow, needs)| row(ui, workspace, arrow, needs, false))
            });
        }
    });
}

fn remembered_needs(ui: &Ui, workspace: &Workspace, solution: &Solution) -> Arc<[Vec<String>]> {
    type Remembered = (u64, Arc<[Vec<String>]>);
    let about = hash_of(&(solution.extra_arrows(), solution.rules(), solution.waits()));
    let id = Id::new(("needs", ui.next_auto_id()));
    let known = ui.data(|data| data.get_temp::<Remembered>(id));
    if let Some((_, needs)) = known.filter(|(own, _)| *own == about) {
        return needs;
    }
    let system = workspace.document.validation().system.as_ref();
    let needs: Arc<[_]> = system.map_or_else(Vec::new, |it| solution.needs(it)).into();
    ui.data_mut(|data| data.insert_temp::<Remembered>(id, (about, Arc::clone(&needs))));
    needs
}

fn row(ui: &mut Ui, workspace: &mut Workspace, arrow: &Arrow, needs: &[String], is_open: bool) {
    let ends = workspace.diagram().ends_of(arrow);
    let [from, to] = ends.map_or([&*arrow.from, &*arrow.to], |(from, to)| {
        [from, to].map(|c| host_name(&workspace.document, c))
    });
    let id = ui.id().with(arrow);
    let state = egui::collapsing_header::CollapsingState::load_with_default_open;
    let mut state = state(ui.ctx(), id, is_open);
    let sign = if state.is_open() { "⏷" } else { "⏵" };
    let text = RichText::new(format!("{sign} {from} → {to}")).size(13.0);
    let detail = RichText::new(counted(needs.len(), "reason")).small().weak();
    let button = widgets::quiet(text).right_text(detail).truncate();
    let response = ui.add(button.min_size(egui::vec2(ui.available_width(), 0.0)));
    if response.hovered() {
        workspace.pointed = ends.map(|(from, to)| Pointed::Arrow(from, to));
    }
    if response.clicked() {
        state.toggle(ui);
    }
    state.show_body_unindented(ui, |ui| {
        for (place, need) in needs.iter().enumerate() {
            widgets::lazy_block(ui, (id, place), |ui| {
                let margin = egui::Margin {
                    left: 24,
                    bottom: 4,
                    ..egui::Margin::ZERO
                };
                let frame = egui::Frame::NONE.inner_margin(margin);
                frame.show(ui, |ui| widgets::aside(ui, need));
            });
        }
    });
}
