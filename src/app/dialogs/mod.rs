//! Modal dialogs. They stack, and only the top one is shown.

mod busy;
mod copies;
mod link;
mod palette;
mod place;
mod question;
mod repeat;
mod settings;
mod shortcuts;

use egui::{Frame, Key, Modal, Modifiers, ScrollArea, Ui, Vec2};

pub(super) use self::copies::{CopiesDialog, add_copies};
pub(super) use self::link::LinkDialog;
pub(super) use self::palette::CommandPalette;
pub(super) use self::place::PlaceDialog;
pub(crate) use self::question::Question;
pub(super) use self::repeat::RepeatDialog;
pub(super) use self::settings::SettingsDialog;
pub(super) use self::shortcuts::ShortcutSheet;
use super::{App, widgets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Stay,
    Close,
}

impl Flow {
    pub fn close_if(is_done: bool) -> Self {
        if is_done { Self::Close } else { Self::Stay }
    }
}

/// Escape drops a dialog, so dropping one must do no harm.
pub(crate) trait Dialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow;
}

/// The buttons at the foot of a dialog; the first is the default, which Enter presses if it `can_accept`.
pub(crate) fn buttons(ui: &mut Ui, titles: &[&str], can_accept: bool) -> Option<usize> {
    ui.add_space(8.0);
    let clicked = widgets::from_right(ui, |ui| {
        let button = |(i, &title): (usize, &&str)| {
            let button = if i == 0 {
                widgets::primary(ui, title)
            } else {
                egui::Button::new(title)
            };
            ui.add_enabled(i > 0 || can_accept, button.min_size(egui::vec2(0.0, 28.0)))
                .clicked()
        };
        let clicks = Vec::from_iter(titles.iter().enumerate().map(button));
        clicks.iter().position(|&clicked| clicked)
    });
    clicked.or_else(|| {
        (can_accept
            && ui.memory(|memory| memory.focused().is_none())
            && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter)))
        .then_some(0)
    })
}

/// Shows the top dialog. In a window too small for it, it scrolls.
pub(super) fn show(app: &mut App, ctx: &egui::Context) {
    let Some((id, mut dialog)) = app.dialogs.pop() else {
        return;
    };
    let depth = app.dialogs.len();
    let frame = Frame::window(&ctx.global_style()).inner_margin(20);
    let room = (ctx.content_rect().size() - Vec2::splat(50.0)).max(Vec2::splat(100.0));
    let area = ScrollArea::both()
        .max_width(room.x)
        .max_height(room.y)
        .min_scrolled_width(room.x)
        .min_scrolled_height(room.y);
    let modal = Modal::new(id)
        .frame(frame)
        .backdrop_color(egui::Color32::from_black_alpha(70))
        .show(ctx, |ui| area.show(ui, |ui| dialog.show(ui, app)).inner);
    if modal.inner == Flow::Stay && !modal.should_close() {
        // Under any dialog that this one has just opened.
        app.dialogs
            .insert(depth.min(app.dialogs.len()), (id, dialog));
    } else {
        ctx.request_repaint();
    }
}
