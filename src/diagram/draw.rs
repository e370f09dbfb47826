//! Turns geometry and an overlay into the display list.

mod arrows;
mod automaton;
mod boxes;
mod foot;
mod summary;
mod surroundings;

use emath::{Pos2, Rect, Vec2};

pub(crate) use self::surroundings::everyone_mark;
use super::{Colour, Curve, Diagram, Font, Line, Mark, Overlay, Palette, Part, Shape, text_width};

/// Text of fewer points on the screen cannot be read, and is left out.
const LEGIBLE: f32 = 4.2;
/// Below this zoom a box shows only a summary.
pub(crate) const AUTOMATON_ZOOM: f32 = 0.2;

/// What is looked at, so that the rest can be left out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub visible: Rect,
    /// Points on the screen to a diagram unit.
    pub zoom: f32,
}

impl View {
    /// The architecture is drawn heavier in an overview, where it is what matters.
    fn weight(self) -> f32 {
        (0.7 / self.zoom).clamp(1.0, 2.2)
    }

    /// A length that is at least `points` on the screen.
    fn at_least(self, length: f32, points: f32) -> f32 {
        length.max(points / self.zoom)
    }

    /// Everything, in full detail.
    pub const WHOLE: Self = Self {
        visible: Rect::EVERYTHING,
        zoom: 1.0,
    };
}

/// The shapes, from back to front. The background is [`Palette::canvas`].
pub(crate) fn draw(
    diagram: &Diagram,
    overlay: &Overlay,
    palette: &Palette,
    view: View,
) -> Vec<Shape> {
    let mut pen = Pen {
        diagram,
        overlay,
        palette,
        view,
        shapes: Vec::new(),
    };
    let groups = || {
        diagram
            .groups
            .iter()
            .filter(|group| view.visible.intersects(group.rect.expand(120.0)))
    };
    let boxes = || {
        diagram
            .shown()
            .filter(|(_, shape)| view.visible.intersects(shape.rect.expand(120.0)))
    };
    groups()
        .filter(|group| !group.folded)
        .for_each(|group| pen.frame(group));
    let hosts = || {
        let all = diagram.hosts.iter();
        all.filter(|host| view.visible.intersects(host.rect))
    };
    hosts().for_each(|host| pen.host_frame(host));
    let over_boxes = pen.arrows();
    hosts().for_each(|host| pen.host_title(host));
    groups().for_each(|group| pen.group(group));
    pen.cards();
    boxes().for_each(|(c, shape)| pen.component(c, shape));
    pen.shapes.extend(over_boxes);
    pen.captions();
    let ghost_marks = pen.ghosts();
    boxes().for_each(|(c, shape)| pen.waits(c, shape));
    pen.shapes.extend(ghost_marks);
    pen.ring_of_waiting();
    pen.bubbles();
    pen.shapes
}

struct Pen<'a> {
    diagram: &'a Diagram,
    overlay: &'a Overlay,
    palette: &'a Palette,
    view: View,
    shapes: Vec<Shape>,
}

impl Pen<'_> {
    fn lit(&self, part: Part) -> Option<Colour> {
        self.overlay
            .lit
            .get(&part)
            .map(|&tone| self.palette.tone(tone))
    }

    fn rect(&mut self, rect: Rect, radius: f32, fill: Colour, outline: Option<Line>) {
        self.shapes.push(Shape::Rect {
            rect,
            radius,
            fill: Some(fill),
            outline,
        });
    }

    fn text(
        &mut self,
        centre: Pos2,
        text: &str,
        font: Font,
        size: f32,
        colour: Colour,
        strong: bool,
    ) {
        if size * self.view.zoom >= LEGIBLE {
            self.shapes.push(Shape::Text {
                centre,
                text: text.to_owned(),
                font,
                size,
                colour,
                strong,
            });
        }
    }

    fn mark(&mut self, centre: Pos2, mark: Mark, radius: f32) {
        let rim = Line::solid(1.0, self.palette.surface);
        self.rect(
            Rect::from_center_size(centre, Vec2::splat(2.0 * radius)),
            radius,
            self.palette.tone(mark.tone),
            Some(rim),
        );
        self.text(
            centre,
            &mark.sign.to_string(),
            Font::Mono,
            radius * 1.5,
            self.palette.surface,
            true,
        );
    }

    fn mark_of(&mut self, part: Part, centre: Pos2, radius: f32) {
        if let Some(&mark) = self.overlay.marks.get(&part) {
            self.mark(centre, mark, radius);
        }
    }

    fn halo(&mut self, curve: Curve, colour: Colour) {
        self.shapes.push(Shape::Curve {
            curve,
            line: Line::solid(8.0, colour.with_opacity(0.18)),
        });
    }

    fn arrow(&mut self, mut curve: Curve, line: Line, two_heads: bool) {
        let length = 5.5 + 3.0 * line.width;
        for _ in 0..if length * self.view.zoom < 2.2 {
            0
        } else {
            1 + u8::from(two_heads)
        } {
            let (shaft, corners) = curve.with_head(length);
            self.shapes.push(Shape::Triangle {
                corners,
                fill: line.colour,
                outline: None,
            });
            curve = shaft.reversed();
        }
        self.shapes.push(Shape::Curve { curve, line });
    }

    /// Text on a rounded ground of its own.
    fn pill(&mut self, centre: Pos2, text: &str, size: f32, ink: Colour, ground: Colour) {
        if size * self.view.zoom >= LEGIBLE {
            let extent = pill_extent(text, size);
            self.rect(
                Rect::from_center_size(centre, extent),
                extent.y / 2.0,
                ground,
                None,
            );
            self.text(centre, text, Font::Sans, size, ink, false);
        }
    }

    /// Whatever `paint` adds is faint if `dimmed`.
    fn dimmed_if(&mut self, dimmed: bool, paint: impl FnOnce(&mut Self)) {
        let first = self.shapes.len();
        paint(self);
        if dimmed {
            self.shapes[first..]
                .iter_mut()
                .for_each(|shape| shape.fade(self.palette.surface));
        }
    }

    /// What is lit is never dim.
    fn is_dimmed(&self, part: Part) -> bool {
        self.overlay.dimmed.contains(&part) && !self.overlay.lit.contains_key(&part)
    }
}

fn pill_extent(text: &str, size: f32) -> Vec2 {
    Vec2::new(text_width(text, Font::Sans, size) + size, 1.55 * size)
}
