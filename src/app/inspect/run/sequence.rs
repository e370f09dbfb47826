//! The sequence chart in the window, with its heads and captions pinned. A click on it goes to the diagram, and back.

use egui::emath::TSTransform;
use egui::{
    Align2, FontId, Painter, Pos2, Rect, ScrollArea, Sense, Stroke, Ui, Vec2, WidgetInfo,
    WidgetType, pos2, vec2,
};

use super::session::Session;
use crate::app::canvas::paint;
use crate::app::theme::{self, colour};
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{Overlay, Part, Tone};
use crate::export::Chart;

#[derive(Default)]
pub(super) struct SequenceView {
    /// The row and the size of the chart when the view last scrolled to follow.
    followed: Option<(usize, Vec2)>,
    /// The step under the pointer in this frame.
    pub pointed: Option<usize>,
    /// What was selected on the diagram in the last frame.
    selected: Option<Part>,
}

impl SequenceView {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, session: &mut Session) {
        let selected = workspace.selected();
        if let Some(part) = selected.filter(|_| selected != self.selected) {
            session.go_to_next_use(part);
        }
        self.selected = selected;
        ScrollArea::both()
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                let room = viewport.width() - session.chart().gutter - 20.0;
                session.make_room(room);
                let chart = session.chart();
                let (rect, response) = ui.allocate_exact_size(
                    vec2(chart.width, chart.height() + 6.0).max(viewport.size()),
                    Sense::CLICK,
                );
                response
                    .widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Sequence chart"));
                let here = (
                    chart.row_of(session.at()),
                    vec2(chart.width, chart.height()),
                );
                if self.followed.replace(here) != Some(here) {
                    let mut wanted = chart
                        .action_rect(here.0, room)
                        .expand2(vec2(0.0, Chart::ROW));
                    wanted.min -= vec2(chart.gutter, Chart::HEAD);
                    ui.scroll_to_rect(wanted.translate(rect.min.to_vec2()), None);
                }
                let pointer = response
                    .hover_pos()
                    .map(|pointer| pointer - rect.min.to_vec2());
                let on_head =
                    pointer.is_some_and(|pointer| pointer.y < viewport.top() + Chart::HEAD);
                let lane = pointer
                    .filter(|pointer| on_head && pointer.x > viewport.left() + chart.gutter)
                    .and_then(|pointer| chart.lane_at(pointer.x));
                self.pointed = pointer
                    .filter(|_| !on_head)
                    .and_then(|pointer| chart.rows_within(pointer.y, pointer.y).next())
                    .and_then(|row| chart.step_of(row));
                self.paint(
                    &ui.painter_at(viewport.translate(rect.min.to_vec2())),
                    workspace,
                    session,
                    (rect.min, viewport),
                );

                if let Some(part) = lane.map(Part::Component) {
                    workspace.pointed = Some(Pointed::Part(part));
                    if response.clicked() {
                        workspace.select(part);
                        workspace.reveal([part]);
                    }
                } else if let Some(step) = self.pointed.filter(|_| response.clicked()) {
                    session.go_to(step);
                }
            });
    }

    fn paint(
        &self,
        painter: &Painter,
        workspace: &Workspace,
        session: &Session,
        (origin, viewport): (Pos2, Rect),
    ) {
        let (chart, palette) = (session.chart(), theme::palette(painter.ctx()));
        let (screen, rows) = (
            painter.clip_rect(),
            chart.rows_within(viewport.top(), viewport.bottom()),
        );
        let shifted = |x: f32, y: f32| TSTransform::from_translation(origin.to_vec2() + vec2(x, y));
        let band = |row: usize| {
            Rect::from_x_y_ranges(
                screen.x_range(),
                (shifted(0.0, 0.0) * chart.row_rect(row)).y_range(),
            )
        };
        let below_heads = screen.with_min_y(screen.top() + Chart::HEAD);
        let lanes =
            |area: Rect| painter.with_clip_rect(area.with_min_x(screen.left() + chart.gutter));

        let pointed = if let Some(Pointed::Part(part)) = workspace.was_pointed {
            Some(part)
        } else {
            None
        };
        for lane in workspace
            .selection
            .iter()
            .chain(&pointed)
            .filter_map(|part| chart.lane_rect(part.owner()?))
        {
            lanes(screen).rect_filled(
                shifted(0.0, 0.0) * lane,
                6.0,
                colour(palette.tint(Tone::Accent).with_opacity(0.6)),
            );
        }
        let body = painter.with_clip_rect(below_heads);
        let is_pointed = |step: usize| {
            let uses = |part| step > 0 && session.taken()[step - 1].contains(&part);
            self.pointed == Some(step) || pointed.is_some_and(uses)
        };
        for row in rows
            .clone()
            .filter(|&row| chart.step_of(row).is_some_and(is_pointed))
        {
            body.rect_filled(band(row), 6.0, colour(palette.raised));
        }
        let here = chart.row_of(session.at());
        body.rect_filled(band(here), 6.0, colour(palette.accent.with_opacity(0.12)));
        let in_view = egui::Rangef::new(viewport.left() + chart.gutter, viewport.right() - 8.0);
        let steps = chart.body(rows.clone(), here, palette);
        let tags = chart.beyond(rows.clone(), in_view, palette);
        paint(
            &lanes(below_heads),
            [steps, tags].concat(),
            shifted(0.0, 0.0),
        );
        paint(
            &body,
            chart.captions(rows, palette),
            shifted(viewport.left(), 0.0),
        );
        paint(
            &lanes(screen),
            chart.heads(palette),
            shifted(0.0, viewport.top()),
        );
        if let Some(y) = session
            .stopped()
            .map(|step| band(chart.row_of(step)).bottom())
        {
            let ink = colour(palette.warning);
            body.hline(screen.x_range(), y, Stroke::new(2.0, ink));
            // In the margin, where no pill can be. The panel says the rest.
            let (corner, font) = (pos2(screen.left(), y), FontId::proportional(16.0));
            body.text(corner, Align2::LEFT_BOTTOM, "▽", font, ink);
        }
    }

    /// Lights the step under the pointer.
    pub fn mark(&self, session: &Session, overlay: &mut Overlay) {
        let step = self
            .pointed
            .and_then(|step| session.taken().get(step.checked_sub(1)?));
        overlay.light(step.into_iter().flatten().copied(), Tone::Accent);
    }
}
