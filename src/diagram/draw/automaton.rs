//! Draws the inside of a box: edges, locations, labels.

use emath::{Pos2, Rect, Vec2, pos2, vec2};

use super::{AUTOMATON_ZOOM, LEGIBLE, Pen};
use crate::diagram::automaton::{
    DETAIL_HEIGHT, DETAIL_SIZE, LABEL_HEIGHT, LABEL_SIZE, LOCATION_SIZE, details,
};
use crate::diagram::text::{enlargement, shorten};
use crate::diagram::{ComponentShape, Font, Line, Part, Shape, Style, Tone, text_width};
use crate::model::PriorityList;

impl Pen<'_> {
    pub(super) fn automaton(&mut self, c: usize, shape: &ComponentShape) {
        let (automaton, palette) = (&shape.body.automaton, self.palette);
        let transitions = 0..automaton.edges.len();
        // Dim ones first: the transitions of a bundle share their curve, and it is dim only if all are.
        let passes: &[bool] = if self.overlay.dimmed.is_empty() {
            &[false]
        } else {
            &[true, false]
        };
        for &dim in passes {
            let mut last = None;
            for t in transitions.clone() {
                let dashed = shape.uncontrollable[t];
                if let Some(curve) = shape.curve(t)
                    && self.is_dimmed(Part::Transition(c, t)) == dim
                    && last.replace((curve, dashed)) != Some((curve, dashed))
                    && self.view.shows(curve)
                {
                    let line = Line::new(1.3, palette.edge, dashed);
                    self.dimmed_if(dim, |pen| pen.arrow(curve, line, false));
                }
            }
        }
        for t in transitions.clone() {
            if let (Some(colour), Some(curve)) = (self.lit(Part::Transition(c, t)), shape.curve(t))
            {
                let line = Line::new(2.2, colour, shape.uncontrollable[t]);
                self.lit_arrow(curve, line, false);
            }
        }
        for curve in &automaton.initial {
            let curve = curve.translated(shape.origin.to_vec2());
            self.arrow(curve, Line::solid(1.5, palette.text), false);
            let dot = Rect::from_center_size(curve.0[0], Vec2::splat(8.0));
            self.rect(dot, 4.0, palette.text, None);
        }
        for l in 0..automaton.locations.len() {
            self.dimmed_if(self.is_dimmed(Part::Location(c, l)), |pen| {
                pen.location(c, l, shape)
            });
        }
        for t in transitions {
            self.dimmed_if(self.is_dimmed(Part::Transition(c, t)), |pen| {
                pen.label(c, t, shape)
            });
        }
        if !self.names_are_legible() && self.view.zoom >= AUTOMATON_ZOOM {
            self.state_tag(c, shape);
        }
    }

    /// Where names are too small to read, the current one still can be.
    fn state_tag(&mut self, c: usize, shape: &ComponentShape) {
        let Some(state) = self.state_of(c, shape) else {
            return;
        };
        let size = (10.0 / self.view.zoom)
            .min(shape.frame.width() / (text_width(&state, Font::Sans, 1.0) + 1.0));
        let slack = (shape.frame.width() - text_width(&state, Font::Sans, size) - size).max(0.0);
        let current = (0..shape.body.automaton.locations.len())
            .find(|&l| self.overlay.current.contains(&(c, l)));
        if let Some(rect) = current.and_then(|l| shape.location(l)) {
            let room =
                Rect::from_center_size(shape.frame.center(), vec2(slack, shape.frame.height()));
            let (ink, ground) = (self.palette.surface, self.palette.accent);
            self.pill(room.clamp(rect.center()), &state, size, ink, ground);
        }
    }

    fn names_are_legible(&self) -> bool {
        1.1 * LABEL_SIZE * self.view.zoom >= LEGIBLE
    }

    /// What holds a transition back, if anything does.
    fn sign(&mut self, shape: &ComponentShape, t: usize, centre: Pos2, scale: f32) {
        if shape.held[t] {
            let ink = self.palette.tone(self.rule_tone(PriorityList::Rules));
            for side in [-2.4, 2.4] {
                let bar = Rect::from_center_size(
                    centre + vec2(side * scale, 0.0),
                    vec2(2.8, 10.0) * scale,
                );
                self.rect(bar, 0.8, ink, None);
            }
        } else if let Some(list) = shape.gives_way[t] {
            self.give_way_sign(centre, list, scale);
        }
    }

    /// The road sign.
    fn give_way_sign(&mut self, centre: Pos2, list: PriorityList, scale: f32) {
        let (palette, tone) = (self.palette, self.rule_tone(list));
        let corners = [vec2(-5.0, -4.0), vec2(5.0, -4.0), vec2(0.0, 4.8)]
            .map(|corner| centre + corner * scale);
        let rim = Some(Line::solid(1.7 * scale, palette.tone(tone)));
        self.shapes
            .push(Shape::triangle(corners, palette.tint(tone), rim));
    }

    fn location(&mut self, c: usize, l: usize, shape: &ComponentShape) {
        let Some(rect) = shape
            .location(l)
            .filter(|rect| self.view.visible.intersects(rect.expand(8.0)))
        else {
            return;
        };
        let (palette, part, radius) = (self.palette, Part::Location(c, l), rect.height() / 2.0);
        let (lit, current) = (self.lit(part), self.overlay.current.contains(&(c, l)));
        let colour = lit.unwrap_or(palette.accent);
        let mut outline = Line::solid(1.4, palette.edge);
        if lit.is_some() || current {
            let glow = colour.with_opacity(0.22);
            self.rect(rect.expand(5.0), radius + 5.0, glow, None);
            outline = Line::solid(2.2, colour);
        }
        let shade = self.overlay.shades.get(&(c, l)).copied().unwrap_or(0.0);
        let (fill, ink, inner_rim) = match self.overlay.lit.get(&part) {
            _ if !current => (palette.shade(shade), palette.text, outline.colour),
            Some(Tone::Marked) => (palette.accent, palette.surface, palette.surface),
            _ => (colour, palette.surface, palette.surface),
        };
        self.rect(rect, radius, fill, Some(outline));
        if shape.body.automaton.is_final[l] {
            let rim = Shape::rim(rect.shrink(3.4), radius - 3.4, Line::solid(1.2, inner_rim));
            self.shapes.push(rim);
        }
        if self.names_are_legible() {
            if self.diagram.network.risky.contains(&(c, l)) {
                let centre = rect.left_top() + vec2(3.0, 3.0);
                let corners = [vec2(0.0, -7.0), vec2(7.0, 5.0), vec2(-7.0, 5.0)]
                    .map(|corner| centre + corner);
                let rim = Some(Line::solid(1.0, palette.surface));
                self.shapes.push(Shape::triangle(corners, palette.bad, rim));
                let style = Style::mono(8.5, palette.surface).strong(true);
                self.text(centre + vec2(0.0, 0.6), "!", style);
            }
            let scale = enlargement(self.view.zoom, rect.width() / (rect.width() - 10.0));
            let style = Style::sans(LOCATION_SIZE * scale, ink).strong(current);
            let name = shorten(&shape.body.component.locations[l]);
            self.text(rect.center(), &name, style);
        }
        self.mark_of(part, rect.right_top() + vec2(-3.0, 3.0), 8.0);
    }

    fn label(&mut self, c: usize, t: usize, shape: &ComponentShape) {
        let (Some(rect), Some(curve)) = (shape.label(t), shape.curve(t)) else {
            return;
        };
        let (palette, part) = (self.palette, Part::Transition(c, t));
        let transition = &shape.body.component.transitions[t];
        if !self.view.visible.intersects(rect.expand(16.0)) {
            return;
        }
        if !self.names_are_legible() {
            // The signs stand in for the label.
            self.sign(shape, t, rect.center(), self.view.weight());
            return self.mark_of(part, rect.center(), 7.0 * self.view.weight());
        }
        if shape.body.automaton.edges[t].iter().any(|edge| edge.leader) {
            let (middle, line) = (curve.at(0.5), Line::solid(0.8, palette.border));
            self.shapes
                .push(Shape::segment(middle, rect.clamp(middle), line));
        }
        let tone = self.overlay.lit.get(&part).copied();
        let ground = tone.map_or(palette.surface.with_opacity(0.8), |tone| palette.tint(tone));
        self.rect(rect.shrink2(vec2(2.0, 1.0)), 4.0, ground, None);
        let name = shorten(if transition.on.is_empty() {
            "?"
        } else {
            &transition.on
        });
        let zoom = self.view.zoom;
        let (Some((centre, half)), Some(scale), Some(badge)) = (
            shape.label_name(t),
            shape.label_scale(t, zoom),
            shape.badge(t, zoom),
        ) else {
            return;
        };
        self.sign(shape, t, centre - vec2(half * scale + 8.0, 0.0), 1.0);
        let style = Style::sans(LABEL_SIZE * scale, self.lit(part).unwrap_or(palette.text));
        self.text(centre, &name, style.strong(tone.is_some()));
        self.mark_of(part, badge, 7.0);
        let style = Style::mono(DETAIL_SIZE, palette.weak_text);
        for (i, line) in details(transition).iter().enumerate() {
            let y = rect.top() + LABEL_HEIGHT + DETAIL_HEIGHT * (i as f32 + 0.5);
            self.text(pos2(rect.center().x, y), line, style);
        }
    }
}
