//! Draws the inside of a box: edges, locations, labels.

use emath::{Pos2, Rect, Vec2, pos2, vec2};

use super::{LEGIBLE, Pen};
use crate::diagram::automaton::{
    DETAIL_HEIGHT, DETAIL_SIZE, LABEL_HEIGHT, LABEL_SIZE, LOCATION_SIZE, details,
};
use crate::diagram::text::{enlargement, shorten};
use crate::diagram::{ComponentShape, Curve, Font, Line, Part, Shape};
use crate::model::PriorityList;

impl Pen<'_> {
    pub(super) fn automaton(&mut self, c: usize, shape: &ComponentShape) {
        let (automaton, palette) = (&shape.body.automaton, self.palette);
        let transitions = 0..automaton.edges.len();
        let mut last = None;
        for (curve, dashed) in transitions
            .clone()
            .filter_map(|t| Some((shape.curve(t)?, shape.uncontrollable[t])))
        {
            // The transitions of a bundle share their curve.
            if last.replace((curve, dashed)) != Some((curve, dashed))
                && self
                    .view
                    .visible
                    .intersects(Rect::from_points(&curve.0).expand(8.0))
            {
                self.arrow(
                    curve,
                    Line {
                        width: 1.3,
                        colour: palette.edge,
                        dashed,
                    },
                    false,
                );
            }
        }
        for t in transitions.clone() {
            if let (Some(colour), Some(curve)) = (self.lit(Part::Transition(c, t)), shape.curve(t))
            {
                self.halo(curve, colour);
                self.arrow(
                    curve,
                    Line {
                        width: 2.2,
                        colour,
                        dashed: shape.uncontrollable[t],
                    },
                    false,
                );
            }
        }
        if let Some(curve) = automaton
            .initial
            .map(|curve| curve.translated(shape.origin.to_vec2()))
        {
            self.arrow(curve, Line::solid(1.5, palette.text), false);
            self.rect(
                Rect::from_center_size(curve.0[0], Vec2::splat(8.0)),
                4.0,
                palette.text,
                None,
            );
        }
        (0..automaton.locations.len()).for_each(|l| self.location(c, l, shape));
        transitions.for_each(|t| self.label(c, t, shape));
    }

    fn names_are_legible(&self) -> bool {
        1.1 * LABEL_SIZE * self.view.zoom >= LEGIBLE
    }

    /// The road sign.
    fn give_way_sign(&mut self, centre: Pos2, list: PriorityList, scale: f32) {
        let (palette, tone) = (self.palette, self.rule_tone(list));
        let corners = [vec2(-5.0, -4.0), vec2(5.0, -4.0), vec2(0.0, 4.8)]
            .map(|corner| centre + corner * scale);
        self.shapes.push(Shape::Triangle {
            corners,
            fill: palette.tint(tone),
            outline: Some(Line::solid(1.7 * scale, palette.tone(tone))),
        });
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
        if lit.is_some() || current {
            self.rect(
                rect.expand(5.0),
                radius + 5.0,
                colour.with_opacity(0.22),
                None,
            );
        }
        let resting = self
            .overlay
            .shades
            .get(&(c, l))
            .map_or(palette.location, |&share| palette.shade(share));
        let outline = if lit.is_some() || current {
            Line::solid(2.2, colour)
        } else {
            Line::solid(1.4, palette.edge)
        };
        self.rect(
            rect,
            radius,
            if current { colour } else { resting },
            Some(outline),
        );
        let ink = if current {
            palette.surface
        } else {
            palette.text
        };
        if self.names_are_legible() {
            self.text(
                rect.center(),
                &shorten(&shape.body.component.locations[l]),
                Font::Sans,
                LOCATION_SIZE * enlargement(self.view.zoom, rect.width() / (rect.width() - 10.0)),
                ink,
                current,
            );
        }
        self.mark_of(part, rect.right_top() + vec2(-3.0, 3.0), 8.0);
    }

    fn label(&mut self, c: usize, t: usize, shape: &ComponentShape) {
        let (Some(rect), Some(curve)) = (shape.label(t), shape.curve(t)) else {
            return;
        };
        let (palette, part, transition) = (
            self.palette,
            Part::Transition(c, t),
            &shape.body.component.transitions[t],
        );
        if !self.view.visible.intersects(rect.expand(16.0)) {
            return;
        }
        if !self.names_are_legible() {
            // The signs stand in for the label.
            if let Some(list) = shape.gives_way[t] {
                self.give_way_sign(rect.center(), list, self.view.weight());
            }
            return self.mark_of(part, rect.center(), 7.0 * self.view.weight());
        }
        if shape.body.automaton.edges[t]
            .as_ref()
            .is_some_and(|edge| edge.leader)
        {
            let curve = Curve::bent(curve.at(0.5), rect.clamp(curve.at(0.5)), 0.0);
            self.shapes.push(Shape::Curve {
                curve,
                line: Line::solid(0.8, palette.border),
            });
        }
        let tone = self.overlay.lit.get(&part).copied();
        self.rect(
            rect.shrink2(vec2(2.0, 1.0)),
            4.0,
            tone.map_or(palette.surface.with_opacity(0.8), |tone| palette.tint(tone)),
            None,
        );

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
        let size = LABEL_SIZE * scale;
        if let Some(list) = shape.gives_way[t] {
            self.give_way_sign(centre - vec2(half * scale + 8.0, 0.0), list, 1.0);
        }
        self.text(
            centre,
            &name,
            Font::Sans,
            size,
            tone.map_or(palette.text, |tone| palette.tone(tone)),
            tone.is_some(),
        );
        self.mark_of(part, badge, 7.0);
        for (i, line) in details(transition).iter().enumerate() {
            let centre = pos2(
                rect.center().x,
                rect.top() + LABEL_HEIGHT + DETAIL_HEIGHT * (i as f32 + 0.5),
            );
            self.text(
                centre,
                line,
                Font::Mono,
                DETAIL_SIZE,
                palette.weak_text,
                false,
            );
        }
    }
}
