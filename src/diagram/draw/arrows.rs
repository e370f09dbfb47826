//! Draws what runs between boxes: the architecture, suggestions, and a ring of waiting.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::{Pen, pill_extent};
use crate::diagram::arrows::ArrowShape;
use crate::diagram::text::shorten;
use crate::diagram::{Colour, Curve, Line, Mark, Part, Shape, Tone};
use emath::{Rect, Vec2};

/// Lit arrows that are otherwise too many to show are routed on the spot, up to this number.
const MOST_IMPROVISED: usize = 24;

impl Pen<'_> {
    /// Returns what must lie over the boxes: faint copies of arrows that would seem to end under one.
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
                .then(|| lit.remove(&(arrow.ends.1, arrow.ends.0)))
                .flatten();
            let colour = lit.remove(&arrow.ends).or(back);
            if self.view.shows(arrow.curve) {
                let quiet = [arrow.from, arrow.to]
                    .iter()
                    .any(|&c| self.overlay.dimmed.contains(&Part::Component(c)));
                self.dimmed_if(quiet && colour.is_none(), |pen| {
                    pen.informs(arrow, colour, &mut over_boxes)
                });
            }
        }
        for (ends, colour) in lit.into_iter().take(MOST_IMPROVISED) {
            if let Some(curve) = diagram.ends.route(ends, true) {
                let line = Line::new(2.6 * self.view.weight(), colour, true);
                self.lit_arrow(curve, line, false);
            }
        }
        over_boxes
    }

    fn informs(&mut self, arrow: &ArrowShape, lit: Option<Colour>, over_boxes: &mut Vec<Shape>) {
        let palette = self.palette;
        let weight = self.view.weight();
        let (width, colour) = match lit {
            Some(colour) => (2.6 * weight, colour),
            // A link is a wire, whether it is drawn or implied.
            None if arrow.is_link => (2.6 * weight, palette.host),
            None if !arrow.implied => (2.2 * weight, palette.arrow),
            // In focus they are what the picture is about.
            None if self.diagram.focus.is_some() => (1.4 * weight, palette.edge),
            None if self.overlay.hide_implied => return,
            None => (1.2, palette.canvas.mix(palette.edge, 0.5)),
        };
        let line = Line::new(width, colour, arrow.implied);
        match lit {
            Some(_) => self.lit_arrow(arrow.curve, line, arrow.mutual),
            None => self.arrow(arrow.curve, line, arrow.mutual),
        }
        let (middle, size) = (arrow.curve.at(0.5), self.view.at_least(14.0, 10.0));
        match arrow.bundle {
            Some(count @ 2..) => {
                self.pill(middle, &count.to_string(), size, palette.surface, colour)
            }
            None if !arrow.implied => {
                self.mark_of(Part::Arrow(arrow.from, arrow.to), middle, 9.0 * weight)
            }
            _ => {}
        }
        if arrow.obstructed && (lit.is_some() || !arrow.implied) {
            let (curve, colour) = (arrow.curve, colour.with_opacity(0.3));
            let line = Line { colour, ..line };
            over_boxes.push(Shape::Curve { curve, line });
        }
    }

    /// What the ends of an arrow share, clear of the boxes and of each other.
    pub(super) fn captions(&mut self) {
        let (diagram, ink, ground) = (self.diagram, self.palette.weak_text, self.palette.canvas);
        let size = 13.0 * self.view.weight().min(1.3);
        let mut taken = LazyCell::new(|| diagram.boxes());
        for arrow in &diagram.arrows {
            if let Some(caption) = &arrow.caption {
                let rect = free_place(arrow.curve, pill_extent(caption, size), &taken);
                taken.push(rect);
                self.pill(rect.center(), caption, size, ink, ground);
            }
        }
    }

    /// Returns their marks, which can be clicked, and so must lie over all else.
    pub(super) fn ghosts(&mut self) -> Vec<Shape> {
        let (weight, mut marks) = (self.view.weight(), Vec::new());
        for &(from, to, tone) in &self.overlay.ghosts {
            if let Some(curve) = self.diagram.arrow_curve(from, to) {
                let line = Line::new(2.4 * weight, self.palette.tone(tone), true);
                self.arrow(curve, line, false);
                let sign = if tone == Tone::Bad { '×' } else { '+' };
                let first = self.shapes.len();
                let radius = self.view.at_least(11.0 * weight, 6.0);
                self.mark(curve.at(0.5), Mark { sign, tone }, radius);
                marks.extend(self.shapes.drain(first..));
            }
        }
        marks
    }

    /// Heavy at any zoom, since it is the first thing to look at.
    pub(super) fn ring_of_waiting(&mut self) {
        let palette = self.palette;
        let size = self.view.at_least(14.0, 11.0);
        let mut captions: Vec<(Rect, _)> = Vec::new();
        for (from, to, caption) in &self.overlay.waits_for {
            let Some(curve) = self.diagram.arrow_curve(*from, *to) else {
                continue;
            };
            let line = Line::solid(self.view.at_least(3.6, 2.4), palette.bad);
            self.arrow(curve, line, false);
            let caption = shorten(caption);
            if !caption.is_empty() {
                let head = Rect::from_center_size(curve.at(1.0), Vec2::splat(size));
                let waits = self.diagram.components.iter().flat_map(|it| &it.waits);
                let taken = captions
                    .iter()
                    .map(|(rect, _)| *rect)
                    .chain(waits.map(|it| it.rect));
                let taken = Vec::from_iter(taken.chain([head]));
                let rect = free_place(curve, pill_extent(&caption, size), &taken);
                captions.push((rect, caption));
            }
        }
        for (rect, caption) in captions {
            self.pill(rect.center(), &caption, size, palette.surface, palette.bad);
        }
    }
}

/// On the curve and near its middle if there is room, or else just above or below it.
fn free_place(curve: Curve, extent: Vec2, taken: &[Rect]) -> Rect {
    let place = |(rows, share): (f32, f32)| {
        Rect::from_center_size(curve.at(share) + Vec2::Y * rows * extent.y, extent)
    };
    let along = |rows| [0.5, 0.35, 0.65, 0.2, 0.8].map(|share| (rows, share));
    let mut places = [0.0, -1.0, 1.0, -2.0, 2.0]
        .into_iter()
        .flat_map(along)
        .map(place);
    places
        .find(|rect| {
            !taken
                .iter()
                .any(|other| other.expand(0.1 * extent.y).intersects(*rect))
        })
        .unwrap_or(place((0.0, 0.5)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use emath::{pos2, vec2};

    #[test]
    fn captions_of_crossing_arrows_stand_apart() {
        let mut taken: Vec<Rect> = Vec::new();
        for rise in [-60.0, -20.0, 20.0, 60.0] {
            let curve = Curve::bent(pos2(0.0, rise), pos2(300.0, -rise), 0.0);
            let rect = free_place(curve, vec2(120.0, 20.0), &taken);
            assert!(taken.iter().all(|other| !other.intersects(rect)));
            taken.push(rect);
        }
    }
}
