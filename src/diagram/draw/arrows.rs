//! Draws what runs between boxes: the architecture, suggestions, and a ring of waiting.

use rustc_hash::FxHashMap;

use super::Pen;
use crate::diagram::arrows::ArrowShape;
use crate::diagram::text::shorten;
use crate::diagram::{Colour, Line, Mark, Part, Shape, Tone};
use emath::Rect;

/// Lit arrows that are otherwise too many to show are routed on the spot, up to this number.
const MOST_IMPROVISED: usize = 24;

impl Pen<'_> {
    /// Returns what must lie over the boxes: captions, and faint copies of arrows that would seem to end under one.
    pub(super) fn arrows(&mut self) -> Vec<Shape> {
        let diagram = self.diagram;
        let lit_arrow = |(&part, &tone): (&Part, &Tone)| match part {
            Part::Arrow(from, to) if diagram.network.informs(from, to) => {
                Some((diagram.ends.of(from, to)?, self.palette.tone(tone)))
            }
            _ => None,
        };
        let mut lit: FxHashMap<(usize, usize), Colour> =
            self.overlay.lit.iter().filter_map(lit_arrow).collect();
        let mut over_boxes = Vec::new();
        for arrow in &diagram.arrows {
            let back = arrow
                .mutual
                .then(|| lit.remove(&(arrow.to, arrow.from)))
                .flatten();
            let colour = lit.remove(&(arrow.from, arrow.to)).or(back);
            if self
                .view
                .visible
                .intersects(Rect::from_points(&arrow.curve.0).expand(12.0))
            {
                let quiet = [arrow.from, arrow.to]
                    .iter()
                    .any(|&c| self.overlay.dimmed.contains(&Part::Component(c)));
                self.dimmed_if(quiet && colour.is_none(), |pen| {
                    pen.informs(arrow, colour, &mut over_boxes)
                });
            }
        }
        for ((from, to), colour) in lit.into_iter().take(MOST_IMPROVISED) {
            if let Some(curve) = diagram.arrow_curve(from, to) {
                self.halo(curve, colour);
                self.arrow(
                    curve,
                    Line {
                        width: 2.6 * self.view.weight(),
                        colour,
                        dashed: true,
                    },
                    false,
                );
            }
        }
        over_boxes
    }

    fn informs(&mut self, arrow: &ArrowShape, lit: Option<Colour>, over_boxes: &mut Vec<Shape>) {
        let palette = self.palette;
        let weight = self.view.weight();
        let line = match lit {
            Some(colour) => Line {
                width: 2.6 * weight,
                colour,
                dashed: arrow.implied,
            },
            // In focus they are what the picture is about.
            None if arrow.implied && self.diagram.focus.is_some() => Line {
                width: 1.4 * weight,
                colour: palette.edge,
                dashed: true,
            },
            None if arrow.implied && self.overlay.hide_implied => return,
            None if arrow.implied => Line {
                width: 1.2,
                colour: palette.canvas.mix(palette.edge, 0.5),
                dashed: true,
            },
            None => Line::solid(2.2 * weight, palette.arrow),
        };
        if let Some(colour) = lit {
            self.halo(arrow.curve, colour);
        }
        self.arrow(arrow.curve, line, arrow.mutual);
        let middle = arrow.curve.at(0.5);
        match arrow.bundle {
            Some(count @ 2..) => self.pill(
                middle,
                &count.to_string(),
                self.view.at_least(14.0, 10.0),
                palette.surface,
                line.colour,
            ),
            None if !arrow.implied => {
                self.mark_of(Part::Arrow(arrow.from, arrow.to), middle, 9.0 * weight)
            }
            _ => {}
        }
        if arrow.obstructed && (lit.is_some() || !arrow.implied) {
            let colour = line.colour.with_opacity(0.3);
            over_boxes.push(Shape::Curve {
                curve: arrow.curve,
                line: Line { colour, ..line },
            });
        }
        if let Some(caption) = &arrow.caption {
            let first = self.shapes.len();
            self.pill(
                middle,
                caption,
                13.0 * weight.min(1.3),
                palette.weak_text,
                palette.canvas,
            );
            over_boxes.extend(self.shapes.drain(first..));
        }
    }

    pub(super) fn ghosts(&mut self) {
        let weight = self.view.weight();
        for &(from, to, tone) in &self.overlay.ghosts {
            if let Some(curve) = self.diagram.arrow_curve(from, to) {
                self.arrow(
                    curve,
                    Line {
                        width: 2.4 * weight,
                        colour: self.palette.tone(tone),
                        dashed: true,
                    },
                    false,
                );
                let sign = if tone == Tone::Bad { '×' } else { '+' };
                self.mark(
                    curve.at(0.5),
                    Mark { sign, tone },
                    self.view.at_least(11.0 * weight, 6.0),
                );
            }
        }
    }

    /// Heavy at any zoom, since it is the first thing to look at.
    pub(super) fn ring_of_waiting(&mut self) {
        let palette = self.palette;
        let mut captions = Vec::new();
        for (from, to, caption) in &self.overlay.waits_for {
            if let Some(curve) = self.diagram.arrow_curve(*from, *to) {
                self.arrow(
                    curve,
                    Line::solid(self.view.at_least(3.6, 2.4), palette.bad),
                    false,
                );
                // Off the middle, so that the captions of two that wait for each other stand apart.
                let mutual = self
                    .overlay
                    .waits_for
                    .iter()
                    .any(|other| (other.1, other.0) == (*from, *to));
                let size = self.view.at_least(14.0, 11.0);
                let aside = curve.direction(0.5).rot90() * if mutual { 0.7 * size } else { 0.0 };
                captions.push((
                    curve.at(if mutual { 0.35 } else { 0.5 }) + aside,
                    shorten(caption),
                    size,
                ));
            }
        }
        for (centre, caption, size) in captions
            .into_iter()
            .filter(|(_, caption, _)| !caption.is_empty())
        {
            self.pill(centre, &caption, size, palette.surface, palette.bad);
        }
    }
}
