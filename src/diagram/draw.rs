//! Turns geometry and an overlay into the display list.

mod automaton;
mod boxes;

use emath::{Pos2, Rect, Vec2};

use super::{Colour, Curve, Diagram, Font, Line, Mark, Overlay, Palette, Part, Shape, Tone};

/// Text of fewer points on the screen cannot be read, and is left out.
const LEGIBLE: f32 = 4.2;
/// Below this zoom a box shows only its name.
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
        overlay,
        palette,
        view,
        shapes: Vec::new(),
    };
    let traces = pen.arrows(diagram);
    let in_view = || {
        diagram
            .components
            .iter()
            .enumerate()
            .filter(|(_, c)| view.visible.intersects(c.rect.expand(120.0)))
    };
    in_view().for_each(|(c, shape)| pen.component(c, shape));
    pen.shapes.extend(traces);
    for &(from, to, tone) in &overlay.ghosts {
        if let Some(curve) = diagram.arrow_curve(from, to) {
            pen.arrow(
                curve,
                Line {
                    width: 2.4 * view.weight(),
                    colour: palette.tone(tone),
                    dashed: true,
                },
                false,
            );
            pen.mark(
                curve.at(0.5),
                Mark {
                    sign: if tone == Tone::Bad { '×' } else { '+' },
                    tone,
                },
                11.0 * view.weight(),
            );
        }
    }
    in_view().for_each(|(c, shape)| pen.note(c, shape));
    pen.shapes
}

struct Pen<'a> {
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

    /// Returns faint copies of those that pass under a box, which would seem to end there.
    fn arrows(&mut self, diagram: &Diagram) -> Vec<Shape> {
        let mut traces = Vec::new();
        let (visible, weight) = (self.view.visible, self.view.weight());
        for arrow in diagram
            .arrows
            .iter()
            .filter(|arrow| visible.intersects(Rect::from_points(&arrow.curve.0).expand(12.0)))
        {
            let part = Part::Arrow(arrow.from, arrow.to);
            let lit = self.lit(part).or_else(|| {
                self.lit(Part::Arrow(arrow.to, arrow.from))
                    .filter(|_| arrow.mutual)
            });
            let quiet = self.palette.canvas.mix(self.palette.edge, 0.5);
            let line = match lit {
                Some(colour) => Line {
                    width: 2.6 * weight,
                    colour,
                    dashed: arrow.implied,
                },
                None if arrow.implied && self.overlay.hide_implied => continue,
                None if arrow.implied => Line {
                    width: 1.2,
                    colour: quiet,
                    dashed: true,
                },
                None => Line::solid(2.2 * weight, self.palette.arrow),
            };
            if let Some(colour) = lit {
                self.halo(arrow.curve, colour);
            }
            self.arrow(arrow.curve, line, arrow.mutual);
            if !arrow.implied {
                self.mark_of(part, arrow.curve.at(0.5), 9.0 * weight);
            }
            if arrow.obstructed && (lit.is_some() || !arrow.implied) {
                let colour = line.colour.with_opacity(0.3);
                traces.push(Shape::Curve {
                    curve: arrow.curve,
                    line: Line { colour, ..line },
                });
            }
        }
        traces
    }
}
