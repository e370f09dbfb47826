//! States kept against arrows added. Each point is a button.

use egui::{
    Align2, FontId, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, WidgetType, lerp, pos2,
    vec2,
};

use crate::app::theme::{self, colour};
use crate::app::widgets;
use crate::synth::Solution;

const HEIGHT: f32 = 128.0;

#[derive(Default)]
pub(super) struct Response {
    pub pointed: Option<usize>,
    pub clicked: Option<usize>,
}

/// The first point has the most arrows, and keeps the ideal.
pub(super) fn show(ui: &mut Ui, points: &[Solution], taken: Option<usize>) -> Response {
    let (whole, rect) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
    let area = Rect::from_min_max(rect.min + vec2(38.0, 8.0), rect.max - vec2(12.0, 34.0));
    let palette = theme::palette(ui.ctx());
    let (accent, faint) = (colour(palette.accent), ui.visuals().weak_text_color());
    let write = |at: Pos2, align, text: &str| {
        ui.painter()
            .text(at, align, text, FontId::proportional(11.0), faint)
    };
    for share in [0.0, 0.5, 1.0] {
        let y = lerp(area.bottom()..=area.top(), share);
        ui.painter().hline(
            area.x_range(),
            y,
            Stroke::new(1.0, faint.gamma_multiply(0.25)),
        );
        write(
            pos2(area.left() - 9.0, y),
            Align2::RIGHT_CENTER,
            &format!("{}%", 100.0 * share),
        );
    }
    write(
        pos2(area.center().x, rect.bottom()),
        Align2::CENTER_BOTTOM,
        "arrows added",
    );
    let most = points[0].extra_arrows().len().max(1) as f32;
    let place = |point: &Solution| {
        let share = point.states().share_of(points[0].states()) as f32;
        pos2(
            lerp(area.x_range(), point.extra_arrows().len() as f32 / most),
            lerp(area.bottom()..=area.top(), share),
        )
    };
    ui.painter().add(Shape::line(
        points.iter().map(place).collect(),
        Stroke::new(1.5, accent),
    ));
    let mut result = Response::default();
    for (index, point) in points.iter().enumerate() {
        let (at, words) = (place(point), widgets::sentence(&point.gain_in_words()));
        write(
            pos2(at.x, area.bottom() + 7.0),
            Align2::CENTER_TOP,
            &point.extra_arrows().len().to_string(),
        );
        let response = ui.interact(
            Rect::from_center_size(at, Vec2::splat(20.0)),
            whole.with(index),
            Sense::click(),
        );
        response.widget_info(|| {
            WidgetInfo::selected(WidgetType::Button, true, taken == Some(index), &words)
        });
        let is_active = response.hovered() || response.has_focus();
        let fill = if is_active || taken == Some(index) {
            accent
        } else {
            colour(palette.surface)
        };
        ui.painter().circle(
            at,
            if is_active { 6.0 } else { 4.5 },
            fill,
            Stroke::new(1.5, accent),
        );
        result.pointed = result.pointed.or(is_active.then_some(index));
        result.clicked = result
            .clicked
            .or(response.on_hover_text(words).clicked().then_some(index));
    }
    result
}
