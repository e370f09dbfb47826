//! States kept against arrows added, and the figures of the points that matter. A click takes one.

use egui::{
    Align2, FontId, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, WidgetType, lerp, pos2,
    vec2,
};

use crate::app::theme::{self, colour};
use crate::app::widgets::counted;
use crate::diagram::Tone;
use crate::synth::Offer;

const HEIGHT: f32 = 112.0;
const ROW_HEIGHT: f32 = 20.0;
/// The right edges of the columns, as shares of the width.
const COLUMNS: [f32; 4] = [0.22, 0.44, 0.66, 0.98];
/// A point that gains less of the states than this on the row before has no row of its own.
const LEAST_GAIN: f64 = 0.08;

#[derive(Clone, Copy, Default)]
pub(super) struct Response {
    pub pointed: Option<usize>,
    pub clicked: Option<usize>,
}

pub(super) struct Plot<'a> {
    /// From few arrows to many.
    pub points: &'a [Offer],
    /// The one that is recommended, or that has been taken.
    pub chosen: Option<usize>,
    pub pointed: Option<usize>,
    pub noun: &'a str,
}

impl Plot<'_> {
    pub fn show(&self, ui: &mut Ui) -> Response {
        let curve = self.curve(ui);
        let table = ui.scope(|ui| self.table(ui)).inner;
        Response {
            pointed: curve.pointed.or(table.pointed),
            clicked: curve.clicked.or(table.clicked),
        }
    }

    fn describe(&self, point: &Offer) -> String {
        let [_, states, moves, length] = point.figures();
        format!(
            "{}: {states} of the states, {moves} of the moves, waits of up to {length} characters; {}",
            counted(point.arrows(), &format!("more {}", self.noun)),
            point.life_in_words()
        )
    }

    fn curve(&self, ui: &mut Ui) -> Response {
        let size = vec2(ui.available_width(), HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
        let area = Rect::from_min_max(rect.min + vec2(42.0, 9.0), rect.max - vec2(12.0, 22.0));
        let faint = ui.visuals().weak_text_color();
        for share in [0.0, 0.5, 1.0] {
            let y = lerp(area.bottom()..=area.top(), share);
            let rule = Stroke::new(1.0, faint.gamma_multiply(0.25));
            ui.painter().hline(area.x_range(), y, rule);
            let text = format!("{} %", 100.0 * share);
            caption(ui, pos2(area.left() - 9.0, y), Align2::RIGHT_CENTER, &text);
        }
        let most = self.points.iter().map(Offer::arrows).fold(1, usize::max);
        let place = |point: &Offer| {
            pos2(
                lerp(area.x_range(), point.arrows() as f32 / most as f32),
                lerp(area.bottom()..=area.top(), point.share_of_states() as f32),
            )
        };
        let places: Vec<Pos2> = self.points.iter().map(place).collect();
        // Between two points nothing better is known, so the line is a staircase.
        let stairs = places
            .windows(2)
            .flat_map(|two| [two[0], pos2(two[1].x, two[0].y), two[1]]);
        let stroke = Stroke::new(1.0, faint.gamma_multiply(0.7));
        ui.painter().add(Shape::line(stairs.collect(), stroke));

        let mut labelled: Vec<f32> = Vec::new();
        for index in
            (self.pointed.into_iter().chain(self.chosen)).chain(self.rows().into_iter().rev())
        {
            let x = places[index].x;
            if labelled.iter().all(|other| (x - other).abs() > 18.0) {
                labelled.push(x);
                let text = self.points[index].arrows().to_string();
                caption(ui, pos2(x, area.bottom() + 8.0), Align2::CENTER_TOP, &text);
            }
        }
        for (index, (point, &at)) in self.points.iter().zip(&places).enumerate() {
            dot(ui, at, point);
            if [self.chosen, self.pointed].contains(&Some(index)) {
                let ring = Stroke::new(1.5, theme::tone(ui.ctx(), Tone::Accent));
                ui.painter().circle_stroke(at, 6.5, ring);
            }
        }
        let pointed = response.hover_pos().and_then(|pointer| {
            let distance = |&index: &usize| places[index].distance(pointer);
            let near = (0..places.len()).filter(|index| distance(index) < 14.0);
            near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
        });
        let clicked = pointed.filter(|_| response.clicked());
        if let Some(index) = pointed {
            response.on_hover_text_at_pointer(self.describe(&self.points[index]));
        }
        Response { pointed, clicked }
    }

    /// The ends, the knee, the first with every state, the last with short waits, and those that
    /// gain much.
    fn rows(&self) -> Vec<usize> {
        let points = || self.points.iter();
        let notable = [
            Some(self.points.len() - 1),
            self.chosen,
            points().position(Offer::is_lively),
            points().position(|point| !point.solution().falls_short()),
            points().rposition(|point| !point.solution().is_long()),
        ];
        let mut share = f64::NEG_INFINITY;
        let has_row = |&index: &usize| {
            let own = self.points[index].share_of_states();
            let has_row = own - share >= LEAST_GAIN || notable.contains(&Some(index));
            share = if has_row { own } else { share };
            has_row
        };
        (0..self.points.len()).filter(has_row).collect()
    }

    fn table(&self, ui: &mut Ui) -> Response {
        ui.spacing_mut().item_spacing.y = 0.0;
        let size = vec2(ui.available_width(), ROW_HEIGHT);
        let cell =
            |row: Rect, column: usize| pos2(lerp(row.x_range(), COLUMNS[column]), row.center().y);
        let (_, head) = ui.allocate_space(size);
        let titles = [
            &format!("{}s", self.noun),
            "states",
            "moves",
            "longest wait",
        ];
        for (column, title) in titles.into_iter().enumerate() {
            caption(ui, cell(head, column), Align2::RIGHT_CENTER, title);
        }
        let mut result = Response::default();
        for index in self.rows() {
            let (point, is_chosen) = (&self.points[index], self.chosen == Some(index));
            let (row, response) = ui.allocate_exact_size(size, Sense::click());
            let words = self.describe(point);
            response
                .widget_info(|| WidgetInfo::selected(WidgetType::Button, true, is_chosen, &words));
            let is_active = response.hovered() || response.has_focus();
            if is_active || is_chosen || self.pointed == Some(index) {
                let strength = if is_chosen { 0.18 } else { 0.09 };
                let fill = theme::tone(ui.ctx(), Tone::Accent).gamma_multiply(strength);
                ui.painter().rect_filled(row, 4.0, fill);
            }
            dot(ui, row.left_center() + vec2(10.0, 0.0), point);
            for (column, figure) in point.figures().iter().enumerate() {
                let ink = match column == 3 && point.solution().is_long() {
                    true => theme::tone(ui.ctx(), Tone::Warning),
                    false => ui.visuals().text_color(),
                };
                let (at, font) = (cell(row, column), FontId::proportional(13.0));
                (ui.painter()).text(at, Align2::RIGHT_CENTER, figure, font, ink);
            }
            result.pointed = result.pointed.or(is_active.then_some(index));
            let is_clicked = response.on_hover_text(words).clicked();
            result.clicked = result.clicked.or(is_clicked.then_some(index));
        }
        self.legend(ui);
        result
    }

    fn legend(&self, ui: &mut Ui) {
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT + 4.0));
        let mut at = row.left_center() + vec2(10.0, 2.0);
        for is_lively in [true, false] {
            if let Some(point) = self
                .points
                .iter()
                .find(|point| point.is_lively() == is_lively)
            {
                dot(ui, at, point);
                let text = if is_lively {
                    point.life_in_words()
                } else {
                    "something dies".to_owned()
                };
                let written = caption(ui, at + 9.0 * Vec2::X, Align2::LEFT_CENTER, &text);
                at.x = written.right() + 18.0;
            }
        }
    }
}

fn caption(ui: &Ui, at: Pos2, align: Align2, text: &str) -> Rect {
    let (font, ink) = (FontId::proportional(11.0), ui.visuals().weak_text_color());
    ui.painter().text(at, align, text, font, ink)
}

/// Full where nothing dies, and else hollow.
fn dot(ui: &Ui, at: Pos2, point: &Offer) {
    let (fill, ink) = match point.is_lively() {
        true => (theme::tone(ui.ctx(), Tone::Good), Tone::Good),
        false => (colour(theme::palette(ui.ctx()).surface), Tone::Warning),
    };
    ui.painter()
        .circle(at, 2.8, fill, Stroke::new(1.3, theme::tone(ui.ctx(), ink)));
}
