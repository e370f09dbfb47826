//! The small parts that panels and dialogs are made of.

mod definitions;
mod field;
mod forms;
mod interlocks;
mod language;
mod waits;

use egui::{
    Align, Align2, Button, FontId, Frame, Label, Layout, Rect, Response, RichText, Sense, Stroke,
    Ui, UiBuilder, Vec2, WidgetInfo, WidgetText, WidgetType, vec2,
};

pub(crate) use self::definitions::{definition_rows, written_rows};
pub(crate) use self::field::{Field, Focus};
pub(crate) use self::forms::{
    declaration_field, declare_variables, labelled, menu, name_field, note_field, rule_field,
    transition_form,
};
pub(crate) use self::interlocks::{about_field, interlock_field};
pub(crate) use self::language::Language;
pub(crate) use self::waits::{wait_field, wait_form, wait_line};
use super::theme::{self, colour};
use crate::diagram::{Font, Tone, text_width};
pub(crate) use crate::words::counted;
use crate::words::some_of;

pub(crate) const ROW_HEIGHT: f32 = 24.0;

/// A message written for the command line, as a sentence with proper quotation marks.
pub(crate) fn sentence(text: &str) -> String {
    let mut quotes = ['“', '”'].into_iter().cycle();
    let mut chars = text.chars().map(|c| {
        if c == '`' {
            quotes.next().unwrap_or(c)
        } else {
            c
        }
    });
    // A message that starts with one of the user's names must not change its case.
    let mut words = text.split(' ');
    let is_plain = (words.next()).is_some_and(|word| word.chars().all(|c| c.is_ascii_lowercase()))
        && !matches!(words.next(), Some("<" | "must" | "waits"));
    let capital = |c: char| if is_plain { c.to_ascii_uppercase() } else { c };
    chars.next().map(capital).into_iter().chain(chars).collect()
}

pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(
        RichText::new(title.to_uppercase())
            .size(11.0)
            .extra_letter_spacing(0.8)
            .weak(),
    );
}

/// Small and quiet.
pub(crate) fn fine(text: impl Into<String>) -> RichText {
    RichText::new(text).size(13.0).weak()
}

pub(crate) fn toned(ui: &Ui, tone: Tone, text: impl Into<String>) -> RichText {
    RichText::new(text).color(theme::tone(ui.ctx(), tone))
}

/// Explanatory text.
pub(crate) fn aside(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(fine(text)).wrap());
}

/// A title, and under it as many of the names as make a short list.
pub(crate) fn titled_list(ui: &mut Ui, title: &str, names: &[impl ToString]) -> Response {
    let shown = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add(Label::new(title).truncate());
        aside(ui, some_of(names.iter().map(ToString::to_string)));
    });
    shown.response
}

/// A [`card`] across all the width there is.
pub(crate) fn wide_card<R>(ui: &mut Ui, tone: Tone, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let shown = card(ui, tone).show(ui, |ui| {
        ui.take_available_width();
        contents(ui)
    });
    shown.inner
}

/// A tinted frame.
pub(crate) fn card(ui: &Ui, tone: Tone) -> Frame {
    let palette = theme::palette(ui.ctx());
    let stroke = Stroke::new(1.0, colour(palette.surface.mix(palette.tone(tone), 0.35)));
    Frame::new()
        .fill(colour(palette.surface.mix(palette.tone(tone), 0.08)))
        .stroke(stroke)
        .corner_radius(8)
        .inner_margin(10)
}

/// The sign of a tone, so that its colour is never alone.
pub(crate) fn sign(ui: &Ui, tone: Tone) -> RichText {
    let sign = match tone {
        Tone::Good => "✔",
        Tone::Warning => "⚠",
        Tone::Bad => "✖",
        Tone::Accent | Tone::Marked | Tone::Muted => "ℹ",
    };
    toned(ui, tone, sign)
}

/// Wrapped text after the sign of its tone.
pub(crate) fn signed(ui: &mut Ui, tone: Tone, text: impl Into<WidgetText>) -> Response {
    let row = ui.horizontal_top(|ui| {
        ui.label(sign(ui, tone));
        ui.add(Label::new(text).wrap());
    });
    row.response
}

/// The one button that the user most likely wants.
pub(crate) fn primary<'a>(ui: &Ui, text: &str) -> Button<'a> {
    let palette = theme::palette(ui.ctx());
    Button::new(RichText::new(text).color(colour(palette.surface))).fill(colour(palette.accent))
}

/// A button with no frame until it is pointed at.
pub(crate) fn quiet<'a>(text: impl Into<WidgetText>) -> Button<'a> {
    Button::new(text.into()).frame_when_inactive(false)
}

/// A square button with one symbol. `name` is its tooltip, and what a screen reader says.
pub(crate) fn icon(ui: &mut Ui, symbol: &str, name: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), name));
    let active = response.hovered() || response.has_focus();
    if active {
        ui.painter()
            .rect_filled(rect, 6.0, ui.style().interact(&response).bg_fill);
    }
    let ink = if active {
        ui.visuals().text_color()
    } else {
        ui.visuals().weak_text_color()
    };
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        symbol,
        FontId::proportional(14.0),
        ink,
    );
    response.on_hover_text(name)
}

/// An [`icon`] that may be disabled. Says whether it was clicked.
pub(crate) fn icon_if(ui: &mut Ui, enabled: bool, symbol: &str, name: &str) -> bool {
    let shown = ui.add_enabled_ui(enabled, |ui| icon(ui, symbol, name));
    shown.inner.clicked()
}

/// A line of a list, as wide as the list, with quieter text on its right.
pub(crate) fn list_row(
    ui: &mut Ui,
    selected: bool,
    text: impl Into<WidgetText>,
    detail: &str,
) -> Response {
    let button =
        Button::selectable(selected, text.into()).right_text(RichText::new(detail).small().weak());
    ui.add(
        button
            .truncate()
            .min_size(vec2(ui.available_width(), ROW_HEIGHT)),
    )
}

/// A row of fixed height that costs nothing while it is scrolled out of sight.
pub(crate) fn lazy_row(ui: &mut Ui, height: f32, contents: impl FnOnce(&mut Ui)) {
    let (id, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    if ui.is_rect_visible(rect) {
        contents(
            &mut ui.new_child(
                UiBuilder::new()
                    .id(id)
                    .max_rect(rect)
                    .layout(Layout::left_to_right(Align::Center)),
            ),
        );
    }
}

/// The same for a row that is as high as its wrapped text. Out of sight it keeps its last height.
pub(crate) fn lazy_block(ui: &mut Ui, name: impl egui::AsIdSalt, contents: impl FnOnce(&mut Ui)) {
    let (id, width) = (ui.id().with(name), ui.available_width());
    let mut height = ui.data(|data| data.get_temp(id)).unwrap_or(ROW_HEIGHT);
    let rect = Rect::from_min_size(ui.cursor().min, vec2(width, height));
    if ui.is_rect_visible(rect) {
        let mut block = ui.new_child(UiBuilder::new().id(id).max_rect(rect));
        contents(&mut block);
        height = block.min_rect().height();
        ui.data_mut(|data| data.insert_temp(id, height));
    } else {
        // As a child would, so that what follows keeps its ids.
        ui.skip_ahead_auto_ids(1);
    }
    ui.allocate_space(vec2(width, height));
}

/// It grows with its contents up to `height`, and then scrolls.
pub(crate) fn up_to(height: f32) -> egui::ScrollArea {
    let area = egui::ScrollArea::vertical();
    area.max_height(height).min_scrolled_height(height)
}

/// Fills the rest of a panel.
pub(crate) fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, contents);
}

/// Adds things from the right edge inwards; `rest` fills what is left.
pub(crate) fn from_right<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents)
        .inner
}

/// Within [`from_right`]: the room that is left, filled from its left.
pub(crate) fn rest<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(Layout::left_to_right(Align::Center), contents)
        .inner
}

pub(crate) fn tabs<T: Copy + PartialEq>(ui: &mut Ui, current: &mut T, tabs: &[(T, &str)]) {
    let line = ui.painter().add(egui::Shape::Noop);
    let titles: f32 = tabs
        .iter()
        .map(|(_, title)| text_width(title, Font::Sans, 13.5))
        .sum();
    let padding = ((ui.available_width() - titles - 4.0) / tabs.len() as f32).clamp(4.0, 13.0);
    let bar = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for &(tab, title) in tabs {
            let galley = ui.painter().layout_no_wrap(
                title.to_owned(),
                FontId::proportional(13.5),
                egui::Color32::PLACEHOLDER,
            );
            let (rect, response) =
                ui.allocate_exact_size(vec2(galley.size().x + padding, 28.0), Sense::click());
            response.widget_info(|| {
                WidgetInfo::selected(WidgetType::Button, true, *current == tab, title)
            });
            if response.clicked() {
                *current = tab;
            }
            let ink = if *current == tab || response.hovered() || response.has_focus() {
                theme::tone(ui.ctx(), Tone::Accent)
            } else {
                ui.visuals().weak_text_color()
            };
            ui.painter()
                .galley(rect.center() - galley.size() / 2.0, galley, ink);
            if *current == tab {
                ui.painter().rect_filled(
                    Rect::from_min_max(rect.left_bottom() - vec2(0.0, 2.0), rect.max),
                    1.0,
                    ink,
                );
            }
        }
    });
    let stroke = ui.visuals().widgets.noninteractive.bg_stroke;
    ui.painter().set(
        line,
        egui::Shape::hline(
            ui.max_rect().x_range(),
            bar.response.rect.bottom() - 0.5,
            stroke,
        ),
    );
}

pub(crate) fn busy(ui: &mut Ui, text: impl Into<WidgetText>) {
    ui.horizontal(|ui| {
        spinner(ui);
        ui.label(text);
    });
}

/// Unlike egui's, it asks for few frames: the processor is wanted elsewhere.
pub(crate) fn spinner(ui: &mut Ui) {
    const DOTS: usize = 8;
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(16.0), Sense::hover());
    let (head, ink) = (
        (ui.input(|input| input.time) * 10.0) as usize,
        theme::tone(ui.ctx(), Tone::Accent),
    );
    for age in 0..DOTS {
        let angle = ((head + age) % DOTS) as f32 / DOTS as f32 * std::f32::consts::TAU;
        ui.painter().circle_filled(
            rect.center() + Vec2::angled(angle) * 6.0,
            1.7,
            ink.gamma_multiply((age + 1) as f32 / DOTS as f32),
        );
    }
    ui.ctx().request_repaint_after_secs(0.1);
}

/// A plain text box, for searching and for paths.
pub(crate) fn text_box<'a>(text: &'a mut String, hint: &str) -> egui::TextEdit<'a> {
    egui::TextEdit::singleline(text)
        .hint_text(field::hint(hint))
        .margin(field::MARGIN)
        .desired_width(f32::INFINITY)
}

/// Gives a text box the keyboard if it is `fresh`. Reached that way or with Tab, its text is selected, ready to be replaced.
pub(crate) fn focus_once(
    ui: &Ui,
    mut output: egui::text_edit::TextEditOutput,
    fresh: &mut bool,
) -> Response {
    let response = output.response.response.clone();
    let take = ui.is_visible() && std::mem::take(fresh);
    if take {
        response.request_focus();
    }
    if take || response.gained_focus() && !response.contains_pointer() {
        output
            .state
            .cursor
            .set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
        output.state.store(ui.ctx(), response.id);
    }
    response
}
