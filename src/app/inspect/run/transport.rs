//! Moving through a run: keys, buttons, the timeline and playing.

use egui::emath::TSTransform;
use egui::{Button, DragValue, Key, Modifiers, Rect, Sense, Ui, WidgetInfo, pos2, vec2};

use super::session::Session;
use crate::app::canvas::paint;
use crate::app::{theme, widgets};
use crate::diagram::{Line, Shape};

pub(super) struct Transport {
    /// When the last step was played, in egui's time; `None` while paused.
    playing: Option<f64>,
    /// Steps a second.
    speed: f32,
}

impl Default for Transport {
    fn default() -> Self {
        Self {
            playing: None,
            speed: 1.5,
        }
    }
}

impl Transport {
    /// Returns whether it was playing.
    pub fn pause(&mut self) -> bool {
        self.playing.take().is_some()
    }

    /// Plays on from here, or from the start if this is the end.
    pub fn play(&mut self, ctx: &egui::Context, session: &mut Session) {
        if session.at() == session.end() {
            session.go_to(0);
        }
        self.playing = Some(ctx.input(|input| input.time));
    }

    fn jump(&mut self, session: &mut Session, step: usize) {
        self.pause();
        session.go_to(step);
    }

    /// Plays a step if one is due, and obeys the keys if they are free.
    pub fn update(&mut self, ctx: &egui::Context, session: &mut Session, keys_free: bool) {
        for key in [Key::Home, Key::ArrowLeft, Key::ArrowRight, Key::End]
            .into_iter()
            .filter(|_| keys_free)
        {
            for _ in 0..ctx.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) {
                self.jump(session, target(key, session));
            }
        }
        let (now, period) = (ctx.input(|input| input.time), f64::from(self.speed.recip()));
        if self.playing.is_some_and(|last| now >= last + period) {
            session.go_to(session.next());
            self.playing = Some(now);
        }
        self.playing.take_if(|_| session.at() == session.end());
        if let Some(last) = self.playing {
            ctx.request_repaint_after_secs((last + period - now).max(0.0) as f32);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if ui.available_width() < 460.0 {
            ui.horizontal(|ui| self.buttons(ui, session));
            return self.position(ui, session);
        }
        ui.horizontal(|ui| {
            self.buttons(ui, session);
            self.position(ui, session);
        });
    }

    fn buttons(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (key, symbol, name) in [
            (Key::Home, "⏮", "To the start (Home)"),
            (Key::ArrowLeft, "⏴", "Step back (Left)"),
            (Key::ArrowRight, "⏵", "Step forward (Right)"),
            (Key::End, "⏭", "To the end (End)"),
        ] {
            let step = target(key, session);
            if widgets::icon_if(ui, step != session.at(), symbol, name) {
                self.jump(session, step);
            }
        }
        ui.spacing_mut().item_spacing.x = 6.0;
        let button = Button::new(if self.playing.is_some() {
            "Pause"
        } else {
            "Play"
        })
        .min_size(vec2(56.0, 0.0));
        if ui.add_enabled(session.end() > 0, button).clicked() && self.playing.take().is_none() {
            self.play(ui.ctx(), session);
        }
        let speed = DragValue::new(&mut self.speed)
            .range(0.2..=30.0)
            .speed(0.05)
            .fixed_decimals(1)
            .suffix(" /s");
        ui.add(speed)
            .on_hover_text("Steps a second. Drag to change.");
    }

    fn position(&mut self, ui: &mut Ui, session: &mut Session) {
        widgets::from_right(ui, |ui| {
            let width = 62.0 + 16.0 * session.steps().to_string().len() as f32;
            ui.add_sized(
                [width, 20.0],
                egui::Label::new(format!("Step {} of {}", session.at(), session.steps())),
            );
            self.timeline(ui, session);
        });
    }

    fn timeline(&mut self, ui: &mut Ui, session: &mut Session) {
        let (rect, response) = ui.allocate_exact_size(
            vec2(ui.available_width().max(30.0), 24.0),
            Sense::CLICK | Sense::DRAG,
        );
        response.widget_info(|| WidgetInfo::slider(true, session.at() as f64, "Timeline"));
        let (track, steps) = (rect.x_range().shrink(10.0), session.steps().max(1) as f32);
        if let Some(pointer) = response.interact_pointer_pos() {
            let step = egui::remap_clamp(pointer.x, track, 0.0..=steps);
            self.jump(session, step.round() as usize);
        }
        let palette = theme::palette(ui.ctx());
        let point = |step: f32| pos2(egui::lerp(track, step / steps), rect.center().y);
        let spot = |step: usize, side| Rect::from_center_size(point(step as f32), vec2(side, side));
        let ink = |is_passed| {
            if is_passed {
                palette.accent
            } else {
                palette.border
            }
        };
        let stretch = |to, ink| Shape::segment(point(0.0), point(to), Line::solid(3.0, ink));
        let at = session.at();
        let mut shapes = vec![stretch(steps, ink(false)), stretch(at as f32, ink(true))];
        let shown = (0..).map_while(|row| session.chart().step_of(row));
        for step in shown.take_while(|_| track.span() / steps > 9.0) {
            shapes.push(Shape::rect(spot(step, 7.0), 3.5, ink(step <= at), None));
        }
        if let Some(stop) = session.stopped().map(|step| point(step as f32 + 0.5)) {
            let corners = [vec2(-7.0, -6.0), vec2(7.0, -6.0), vec2(0.0, 7.0)].map(|it| stop + it);
            let rim = Line::solid(2.0, palette.warning);
            shapes.push(Shape::triangle(corners, palette.surface, Some(rim)));
        }
        let rim = Line::solid(2.5, palette.accent);
        shapes.push(Shape::rect(spot(at, 18.0), 9.0, palette.surface, Some(rim)));
        let end = Shape::rect(spot(session.steps(), 9.0), 1.0, palette.bad, None);
        shapes.extend(session.ending().map(|_| end));
        paint(ui.painter(), shapes, TSTransform::IDENTITY);
    }
}

fn target(key: Key, session: &Session) -> usize {
    match key {
        Key::Home => 0,
        Key::ArrowLeft => session.previous(),
        Key::ArrowRight => session.next(),
        _ => session.end(),
    }
}
