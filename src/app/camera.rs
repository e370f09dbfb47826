//! Which part of the diagram the canvas shows.

use egui::emath::TSTransform;
use egui::{Pos2, Rect, Vec2, vec2};

use crate::diagram::WORLD_LIMIT;

const MIN_ZOOM: f32 = 0.01;
const MAX_ZOOM: f32 = 4.0;
/// Fitting a small diagram does not blow it up beyond this.
const MAX_FIT_ZOOM: f32 = 1.25;
/// Left free around what is fitted, in points.
const MARGIN: Vec2 = vec2(14.0, 36.0);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Shot {
    /// In diagram units.
    centre: Pos2,
    zoom: f32,
}

#[derive(Clone, Debug)]
pub(crate) struct Camera {
    now: Shot,
    /// Where a glide ends.
    goal: Shot,
    /// The canvas, in points.
    viewport: Rect,
    /// The whole diagram is kept in view until the user takes over.
    following: bool,
    /// Nothing has been shown yet, so there is nothing to glide from.
    fresh: bool,
}

impl Default for Camera {
    fn default() -> Self {
        let shot = Shot {
            centre: Pos2::ZERO,
            zoom: 1.0,
        };
        Self {
            now: shot,
            goal: shot,
            viewport: Rect::from_min_size(Pos2::ZERO, vec2(800.0, 600.0)),
            following: true,
            fresh: true,
        }
    }
}

impl Camera {
    pub fn zoom(&self) -> f32 {
        self.now.zoom
    }

    pub fn viewport(&self) -> Rect {
        self.viewport
    }

    /// From diagram units to points on the screen.
    pub fn to_screen(&self) -> TSTransform {
        TSTransform::new(
            self.viewport.center() - self.now.centre * self.now.zoom,
            self.now.zoom,
        )
    }

    pub fn to_diagram(&self) -> TSTransform {
        self.to_screen().inverse()
    }

    /// In diagram units.
    pub fn visible(&self) -> Rect {
        self.to_diagram() * self.viewport
    }

    /// Moves on by one frame. `whole` gives the extent of the diagram's boxes, and of all that belongs to it, unless it is empty.
    pub(super) fn advance(
        &mut self,
        ctx: &egui::Context,
        viewport: Rect,
        whole: impl FnOnce() -> Option<(Rect, Rect)>,
    ) {
        let (before, resized) = (self.visible(), viewport.size() != self.viewport.size());
        self.viewport = viewport;
        if let Some((boxes, whole)) = (self.following || resized).then(whole).flatten() {
            // A panel that opens must not cut off a diagram that was all in sight.
            self.following |= before.contains_rect(boxes) && !self.visible().contains_rect(whole);
            if self.following {
                self.goal = self.framing(whole);
            }
        }
        let (now, goal) = (self.now, self.goal);
        let close = now.centre.distance(goal.centre) * now.zoom < 1.0
            && (now.zoom / goal.zoom - 1.0).abs() < 0.003;
        if std::mem::take(&mut self.fresh) || close {
            self.now = goal;
        } else {
            let share = 1.0 - (-20.0 * ctx.input(|input| input.stable_dt).max(0.008)).exp();
            self.now = Shot {
                centre: now.centre.lerp(goal.centre, share),
                zoom: 1.0 / egui::lerp(1.0 / now.zoom..=1.0 / goal.zoom, share),
            };
            ctx.request_repaint();
        }
    }

    fn framing(&self, rect: Rect) -> Shot {
        let room = (self.viewport.size() - 2.0 * MARGIN).max(Vec2::splat(40.0));
        Shot {
            centre: rect.center(),
            zoom: (room / rect.size().max(Vec2::splat(1.0)))
                .min_elem()
                .clamp(MIN_ZOOM, MAX_FIT_ZOOM),
        }
    }

    /// Stops following and gliding.
    pub fn hold(&mut self) {
        (self.following, self.goal) = (false, self.now);
    }

    /// Moves the picture by so many points.
    pub(super) fn pan(&mut self, by: Vec2) {
        let limit = Rect::from_center_size(Pos2::ZERO, Vec2::splat(1.9 * WORLD_LIMIT));
        self.now.centre = limit.clamp(self.now.centre - by / self.now.zoom);
        self.hold();
    }

    /// What is under `pointer` stays there.
    pub(super) fn zoom_about(&mut self, pointer: Pos2, factor: f32) {
        let fixed = self.to_diagram() * pointer;
        self.now.zoom = (self.now.zoom * factor).clamp(MIN_ZOOM, MAX_ZOOM);
        self.pan(pointer - self.to_screen() * fixed);
    }

    /// Glides to the zoom that `change` makes of the present one.
    pub fn change_zoom(&mut self, change: impl FnOnce(f32) -> f32) {
        (self.following, self.goal.zoom) =
            (false, change(self.goal.zoom).clamp(MIN_ZOOM, MAX_ZOOM));
    }

    /// Jumps, at the same zoom.
    pub fn centre_on(&mut self, point: Pos2) {
        self.pan((self.now.centre - point) * self.now.zoom);
    }

    pub fn fit_all(&mut self) {
        self.following = true;
    }

    pub fn fit(&mut self, rect: Rect) {
        (self.following, self.goal) = (false, self.framing(rect.expand(30.0)));
    }

    /// Moves by as little as brings `rect` into view, or its top left corner.
    pub fn include(&mut self, rect: Rect) {
        let room = self.viewport.shrink(8.0);
        let rect = self.to_screen() * rect;
        self.pan((room.min - rect.min).max((room.max - rect.max).min(Vec2::ZERO)));
    }

    /// Moves only if `rect` is out of sight, or too small to read.
    pub fn reveal(&mut self, rect: Rect) {
        const READABLE: f32 = 0.4;
        let fitting = self.framing(rect.expand(30.0));
        let zoom = if self.now.zoom < READABLE {
            2.0 * READABLE
        } else {
            self.now.zoom
        }
        .min(fitting.zoom);
        if zoom > self.now.zoom || !self.visible().contains_rect(rect) {
            (self.following, self.goal) = (false, Shot { zoom, ..fitting });
        }
    }
}
