//! Turns geometry and an overlay into the display list.

mod arrows;
mod automaton;
mod boxes;
mod foot;
mod summary;
mod surroundings;

use emath::{Pos2, Rect, Vec2};

pub(crate) use self::surroundings::everyone_mark;
use super::{
    Colour, Curve, Diagram, Font, Line, Mark, Overlay, Palette, Part, Shape, Style, text_width,
};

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

    fn shows(self, curve: Curve) -> bool {
        self.visible
            .intersects(Rect::from_points(&curve.0).expand(12.0))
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
    let is_near = |rect: Rect| view.visible.intersects(rect.expand(120.0));
    let groups = || diagram.groups.iter().filter(|group| is_near(group.rect));
    let hosts = || diagram.hosts.iter().filter(|host| is_near(host.rect));
    let boxes = || diagram.shown().filter(|(_, shape)| is_near(shape.rect));
    groups()
        .filter(|it| !it.folded)
        .for_each(|it| pen.frame(it));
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
        self.shapes.push(Shape::rect(rect, radius, fill, outline));
    }

    fn text(&mut self, centre: Pos2, text: &str, style: Style) {
        if style.size * self.view.zoom >= LEGIBLE {
            self.shapes.push(Shape::text(centre, text, style));
        }
    }

    /// `left` is the middle of its left end.
    fn text_from(&mut self, left: Pos2, text: &str, style: Style) {
        self.text(left + Vec2::X * style.width(text) / 2.0, text, style);
    }

    fn mark(&mut self, centre: Pos2, mark: Mark, radius: f32) {
        let (ink, ground) = (self.palette.surface, self.palette.tone(mark.tone));
        let disc = Rect::from_center_size(centre, Vec2::splat(2.0 * radius));
        self.rect(disc, radius, ground, Some(Line::solid(1.0, ink)));
        let style = Style::mono(radius * 1.5, ink).strong(true);
        self.text(centre, &mark.sign.to_string(), style);
    }

    fn mark_of(&mut self, part: Part, centre: Pos2, radius: f32) {
        if let Some(&mark) = self.overlay.marks.get(&part) {
            self.mark(centre, mark, radius);
        }
    }

    /// An arrow with a halo.
    fn lit_arrow(&mut self, curve: Curve, line: Line, two_heads: bool) {
        let halo = Line::solid(8.0, line.colour.with_opacity(0.18));
        self.shapes.push(Shape::Curve { curve, line: halo });
        self.arrow(curve, line, two_heads);
    }

    fn arrow(&mut self, mut curve: Curve, line: Line, two_heads: bool) {
        let length = 5.5 + 3.0 * line.width;
        let is_visible = length * self.view.zoom >= 2.2;
        for _ in 0..u8::from(is_visible) * (1 + u8::from(two_heads)) {
            let (shaft, corners) = curve.with_head(length);
            self.shapes
                .push(Shape::triangle(corners, line.colour, None));
            curve = shaft.reversed();
        }
        self.shapes.push(Shape::Curve { curve, line });
    }

    /// Text on a rounded ground of its own.
    fn pill(&mut self, centre: Pos2, text: &str, size: f32, ink: Colour, ground: Colour) {
        if size * self.view.zoom >= LEGIBLE {
            let rect = Rect::from_center_size(centre, pill_extent(text, size));
            self.rect(rect, rect.height() / 2.0, ground, None);
            self.text(centre, text, Style::sans(size, ink));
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
