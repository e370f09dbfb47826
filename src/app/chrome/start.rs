//! The start screen: a new project, recent files and the examples.

use egui::{
    Button, ColorImage, Response, RichText, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle,
    TextureOptions, Ui, UiBuilder, WidgetInfo, WidgetType, vec2,
};

use crate::app::commands::Command;
use crate::app::files::{self, file_name};
use crate::app::{App, theme, widgets};
use crate::diagram::Tone;
use crate::examples::CATALOGUE;

const WIDTH: f32 = 900.0;
const GAP: f32 = 10.0;

pub(in crate::app) fn start_screen(app: &mut App, ui: &mut Ui) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let room = ui.available_rect_before_wrap();
        let column = room.shrink2(vec2(((room.width() - WIDTH) / 2.0).max(20.0), 0.0));
        ui.scope_builder(UiBuilder::new().max_rect(column), |ui| {
            ui.add_space(((room.height() - 700.0) / 2.0).max(20.0));
            banner(ui);
            ui.add_space(14.0);
            ui.horizontal(|ui| {
                for (command, button) in [
                    (Command::New, widgets::primary(ui, "New project")),
                    (Command::Open, Button::new("Open…")),
                ] {
                    if ui.add_sized([130.0, 34.0], button).clicked() {
                        app.workspace.commands.push(command);
                    }
                }
                ui.label(
                    RichText::new("  or drop a project, or another tool's model, here").weak(),
                );
            });
            let recent: Vec<_> = app
                .workspace
                .settings
                .recent
                .iter()
                .take(6)
                .cloned()
                .collect();
            let files = recent.iter().map(|path| {
                (
                    file_name(path),
                    path.parent().unwrap_or(path).display().to_string(),
                )
            });
            if let Some(i) = cards(ui, "Recent", 54.0, files.collect()) {
                files::open(app, vec![recent[i].clone()]);
            }
            if let Some(i) = cards(
                ui,
                "Examples",
                72.0,
                CATALOGUE
                    .iter()
                    .map(|e| (e.title.to_owned(), e.summary.to_owned()))
                    .collect(),
            ) {
                files::open_example(app, &CATALOGUE[i], None);
            }
            ui.add_space(20.0);
        });
    });
}

fn banner(ui: &mut Ui) {
    let id = egui::Id::new("logo");
    let logo = ui
        .data(|data| data.get_temp::<TextureHandle>(id))
        .or_else(|| {
            let texture = ui.ctx().load_texture(
                "logo",
                ColorImage::from(&super::icon(144)?),
                TextureOptions::LINEAR,
            );
            ui.data_mut(|data| data.insert_temp(id, texture.clone()));
            Some(texture)
        });
    ui.horizontal(|ui| {
        if let Some(logo) = logo {
            ui.image((logo.id(), vec2(72.0, 72.0)));
        }
        ui.add_space(8.0);
        ui.vertical(|ui| {
            ui.label(RichText::new("Giveway").size(36.0));
            ui.label(
                RichText::new(
                    "Draw components. Get local rules that keep them free of deadlock and risk.",
                )
                .size(15.0)
                .weak(),
            );
        });
    });
}

/// A titled grid of `(title, detail)` cards. Returns the one that was clicked.
fn cards(ui: &mut Ui, title: &str, height: f32, items: Vec<(String, String)>) -> Option<usize> {
    if items.is_empty() {
        return None;
    }
    ui.add_space(14.0);
    widgets::section(ui, title);
    let columns = ((ui.available_width() / 280.0) as usize).max(1);
    let size = vec2((ui.available_width() + GAP) / columns as f32 - GAP, height);
    let mut clicked = None;
    ui.spacing_mut().item_spacing = vec2(GAP, GAP);
    for (row, items) in items.chunks(columns).enumerate() {
        ui.horizontal(|ui| {
            for (i, (title, detail)) in items.iter().enumerate() {
                clicked = clicked.or(card(ui, size, title, detail)
                    .clicked()
                    .then_some(row * columns + i));
            }
        });
    }
    clicked
}

fn card(ui: &mut Ui, size: egui::Vec2, title: &str, detail: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, title));
    let stroke = if response.hovered() || response.has_focus() {
        Stroke::new(1.5, theme::tone(ui.ctx(), Tone::Accent))
    } else {
        ui.visuals().widgets.noninteractive.bg_stroke
    };
    ui.painter().rect(
        rect,
        10.0,
        ui.visuals().panel_fill,
        stroke,
        StrokeKind::Inside,
    );
    let inside = rect.shrink2(vec2(12.0, 9.0));
    let lines = [
        (title, 15.0, ui.visuals().text_color(), 1, 0.0),
        (
            detail,
            12.5,
            ui.visuals().weak_text_color(),
            (size.y as usize - 36) / 16,
            21.0,
        ),
    ];
    for (text, font_size, ink, max_rows, down) in lines {
        let mut job = egui::text::LayoutJob::simple(
            text.to_owned(),
            egui::FontId::proportional(font_size),
            ink,
            inside.width(),
        );
        job.wrap.max_rows = max_rows;
        ui.painter().galley(
            inside.min + vec2(0.0, down),
            ui.painter().layout_job(job),
            ink,
        );
    }
    response.on_hover_cursor(egui::CursorIcon::PointingHand)
}
