//! Draws a box: its title, variables and rules, and the note above it.

use emath::{Rect, pos2, vec2};

use super::{AUTOMATON_ZOOM, LEGIBLE, Pen};
use crate::diagram::body::{PADDING, TITLE_SIZE, VARIABLE_SIZE, variable_text};
use crate::diagram::component::CHIP_TEXT_SIZE;
use crate::diagram::text::{shorten, wrap};
use crate::diagram::{
    Colour, ComponentShape, Curve, Font, Line, Part, RuleLook, Shape, Tone, text_width,
};
use crate::model::PriorityList;

const BOX_RADIUS: f32 = 10.0;

impl Pen<'_> {
    pub(super) fn component(&mut self, c: usize, shape: &ComponentShape) {
        let (palette, part) = (self.palette, Part::Component(c));
        let detailed = self.view.zoom >= AUTOMATON_ZOOM;
        let lit = self.lit(part).or_else(|| {
            self.lit_inside(c, shape)
                .filter(|_| shape.folded() || !detailed)
        });
        if let Some(colour) = lit {
            self.rect(
                shape.rect.expand(4.0),
                BOX_RADIUS + 4.0,
                colour.with_opacity(0.2),
                None,
            );
        }
        let name = shorten(shape.name());
        let outline = lit.map_or(Line::solid(1.2, palette.border), |colour| {
            Line::solid(2.0, colour)
        });
        if detailed {
            self.rect(shape.rect, BOX_RADIUS, palette.surface, None);
            self.title(c, shape, &name);
            self.rules(shape);
            self.shapes.push(Shape::Rect {
                rect: shape.rect,
                radius: BOX_RADIUS,
                fill: None,
                outline: Some(outline),
            });
            if !shape.folded() {
                self.variables(c, shape);
                self.automaton(c, shape);
            }
        } else {
            self.rect(shape.rect, BOX_RADIUS, palette.surface, Some(outline));
            let fitting = (shape.rect.width() * 0.88 / text_width(&name, Font::Sans, 1.0).max(1.0))
                .min(shape.rect.height() * 0.6);
            let (size, mut centre) = (fitting.min(13.0 / self.view.zoom), shape.rect.center());
            // Few boxes can be this large on the screen, and they would look empty.
            if shape.rect.size().max_elem() * self.view.zoom > 130.0 && !shape.folded() {
                self.automaton(c, shape);
                centre.y = shape.rect.top() - 0.8 * size;
            }
            self.text(centre, &name, Font::Sans, size, palette.text, false);
        }
        self.mark_of(part, shape.rect.right_top() + vec2(-4.0, 4.0), 10.0);
    }

    /// A box that hides its automaton is lit in its stead.
    fn lit_inside(&self, c: usize, shape: &ComponentShape) -> Option<Colour> {
        let automaton = &shape.body.automaton;
        let transitions = (0..automaton.edges.len()).map(|t| Part::Transition(c, t));
        transitions
            .chain((0..automaton.locations.len()).map(|l| Part::Location(c, l)))
            .find_map(|part| self.lit(part))
    }

    fn title(&mut self, c: usize, shape: &ComponentShape, name: &str) {
        let (mut band, palette, mut largest) = (shape.title(), self.palette, 26.0);
        if largest * self.view.zoom < 8.0 && !shape.folded() {
            band.max.y += PADDING;
            largest += PADDING;
        }
        self.rect(band, BOX_RADIUS, palette.raised, None);
        if band.bottom() < shape.rect.bottom() {
            self.rect(band.with_min_y(band.center().y), 0.0, palette.raised, None);
        }
        let mut locations = shape.body.component.locations.iter().enumerate();
        let current =
            locations.find(|(l, _)| shape.folded() && self.overlay.current.contains(&(c, *l)));
        if let Some((_, location)) = current {
            self.text(
                band.center() + vec2(0.0, 12.0),
                &shorten(location),
                Font::Sans,
                13.0,
                palette.accent,
                true,
            );
        }
        // Titles shrink less than the rest, so that an overview stays readable.
        let room = (band.width() - 40.0) / text_width(name, Font::Sans, 1.0).max(1.0);
        let size = (12.0 / self.view.zoom).min(room).clamp(TITLE_SIZE, largest);
        self.text(
            band.center() - vec2(0.0, if current.is_some() { 8.0 } else { 0.0 }),
            name,
            Font::Sans,
            size,
            palette.text,
            true,
        );
    }

    fn variables(&mut self, c: usize, shape: &ComponentShape) {
        if VARIABLE_SIZE * self.view.zoom < LEGIBLE && self.overlay.lit_variables.is_empty() {
            return;
        }
        if let Some((rect, text)) = &shape.body.blocks {
            let rect = rect.translate(shape.origin.to_vec2());
            self.rect(
                rect,
                5.0,
                self.palette.surface,
                Some(Line::solid(1.0, self.palette.border)),
            );
            self.text(
                rect.center(),
                text,
                Font::Mono,
                VARIABLE_SIZE,
                self.palette.weak_text,
                false,
            );
        }
        for (v, (variable, rect)) in shape
            .body
            .component
            .variables
            .iter()
            .zip(&shape.body.variables)
            .enumerate()
        {
            let (rect, value) = (
                rect.translate(shape.origin.to_vec2()),
                self.overlay.values.get(&(c, v)),
            );
            let lit = self.overlay.lit_variables.get(&(c, v)).copied();
            let tone = lit.or(value.filter(|&&value| value != 0).map(|_| Tone::Accent));
            let outline = lit.map(|tone| Line::solid(1.6, self.palette.tone(tone)));
            self.rect(
                rect,
                5.0,
                tone.map_or(self.palette.raised, |tone| self.palette.tint(tone)),
                outline,
            );
            let colour = if value.is_some() {
                self.palette.text
            } else {
                self.palette.weak_text
            };
            let text = variable_text(
                &variable.name,
                value.map_or(
                    variable.initial == crate::model::Initial::Truth(true),
                    |&value| value != 0,
                ),
            );
            self.text(
                rect.center(),
                &text,
                Font::Mono,
                VARIABLE_SIZE,
                colour,
                false,
            );
        }
    }

    pub(super) fn rule_tone(&self, list: PriorityList) -> Tone {
        if list == PriorityList::Rules && self.overlay.rule_look == RuleLook::InForce {
            Tone::Warning
        } else {
            Tone::Muted
        }
    }

    fn rules(&mut self, shape: &ComponentShape) {
        let palette = self.palette;
        if shape.rect != shape.frame && !shape.folded() {
            let curve = Curve::bent(shape.frame.left_bottom(), shape.frame.right_bottom(), 0.0);
            self.shapes.push(Shape::Curve {
                curve,
                line: Line::solid(1.0, palette.border),
            });
        }
        for chip in &shape.rules {
            let (tone, lit) = (
                self.rule_tone(chip.list),
                self.overlay.lit_rules.contains(&chip.rule),
            );
            let outline = if lit {
                Line::solid(2.0, palette.tone(tone))
            } else {
                Line::solid(1.0, palette.surface.mix(palette.tone(tone), 0.45))
            };
            self.rect(chip.rect, 6.0, palette.tint(tone), Some(outline));
            self.text(
                chip.rect.center(),
                &chip.text,
                Font::Sans,
                CHIP_TEXT_SIZE,
                palette.text,
                lit,
            );
        }
        if let Some((rect, count)) = shape.more_rules {
            let text = if shape.rules.is_empty() {
                format!("{count} rule{}", if count == 1 { "" } else { "s" })
            } else {
                format!("+{count} more")
            };
            self.text(
                rect.center(),
                &text,
                Font::Sans,
                CHIP_TEXT_SIZE,
                palette.weak_text,
                false,
            );
        }
    }

    pub(super) fn note(&mut self, c: usize, shape: &ComponentShape) {
        let Some((text, tone)) = self.overlay.notes.get(&c) else {
            return;
        };
        let size = (11.5 / self.view.zoom).clamp(13.5, 22.0);
        let lines = wrap(text, size, shape.rect.width().max(200.0) + 30.0);
        let width = lines
            .iter()
            .map(|line| text_width(line, Font::Sans, size))
            .fold(0.0, f32::max)
            + 22.0;
        let (tip, colour, pitch) = (
            shape.rect.center_top() - vec2(0.0, 2.0),
            self.palette.tone(*tone),
            size * 1.3,
        );
        let height = pitch * lines.len() as f32 + 12.0;
        let bubble =
            Rect::from_center_size(tip - vec2(0.0, 8.0 + height / 2.0), vec2(width, height));
        self.shapes.push(Shape::Triangle {
            corners: [tip, tip + vec2(-7.0, -8.0), tip + vec2(7.0, -8.0)],
            fill: colour,
            outline: None,
        });
        self.rect(
            bubble,
            8.0,
            self.palette.tint(*tone),
            Some(Line::solid(1.4, colour)),
        );
        for (i, line) in lines.iter().enumerate() {
            self.text(
                pos2(tip.x, bubble.top() + 6.0 + pitch * (i as f32 + 0.5)),
                line,
                Font::Sans,
                size,
                self.palette.text,
                false,
            );
        }
    }
}
