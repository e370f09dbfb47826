//! The stored waits, by controller. Each can be questioned, edited or deleted.

use egui::{Label, RichText, Sense, Ui};

use super::Request;
use crate::app::hosting::host_name;
use crate::app::theme;
use crate::app::widgets::{self, ROW_HEIGHT, counted};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Part, Tone};

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) -> Option<Request> {
    let project = workspace.project();
    let diagram = workspace.diagram();
    let rows = project.waits.iter().enumerate().map(|(index, wait)| {
        let by = diagram.network.index_of(&wait.by);
        let host = by.map_or(&*wait.by, |c| host_name(&workspace.document, c));
        let place = by.map(|c| diagram.nesting.host(c).ok_or(c));
        (place, host.to_owned(), index, wait)
    });
    let mut rows = Vec::from_iter(rows);
    rows.first()?;
    rows.sort_by_key(|&(place, ..)| place);
    widgets::section(
        ui,
        &format!("{}, by controller", counted(rows.len(), "wait")),
    );
    let mut request = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        for group in rows.chunk_by(|a, b| a.1 == b.1) {
            let name = RichText::new(&group[0].1).size(13.0).weak();
            widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                drop(ui.add(Label::new(name).truncate()))
            });
            for &(_, _, index, wait) in group {
                widgets::lazy_row(ui, ROW_HEIGHT + 2.0, |ui| {
                    request = row(ui, workspace, index, wait.to_string()).or(request.take());
                });
            }
        }
    });
    request
}

fn row(ui: &mut Ui, workspace: &mut Workspace, index: usize, text: String) -> Option<Request> {
    let hovered = ui.rect_contains_pointer(ui.max_rect());
    if hovered {
        workspace.pointed = Some(Pointed::Wait(index));
    }
    if workspace.was_pointed == Some(Pointed::Wait(index)) {
        let tint = theme::palette(ui.ctx()).tint(Tone::Warning);
        ui.painter()
            .rect_filled(ui.max_rect(), 6.0, theme::colour(tint));
    }
    widgets::from_right(ui, |ui| {
        let [deleted, edited, questioned] = [
            ("🗑", "Delete the wait"),
            ("✏", "Edit the wait"),
            ("❓", "Why is this wait here?"),
        ]
        .map(|(symbol, name)| hovered && widgets::icon(ui, symbol, name).clicked());
        let clicked = widgets::rest(ui, |ui| {
            ui.add_space(8.0);
            ui.add(Label::new(text).truncate().sense(Sense::click()))
                .clicked()
        });
        if deleted {
            workspace.edit("Delete wait", |project| project.waits.remove(index));
        } else if edited || clicked {
            workspace.select(Part::Wait(index));
            workspace.reveal([Part::Wait(index)]);
        }
        questioned.then_some(Request::WhyWait(index))
    })
}
