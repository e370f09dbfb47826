//! Draws a box, with its title and variables.

use emath::{Rect, vec2};

use super::{AUTOMATON_ZOOM, LEGIBLE, Pen};
use crate::diagram::body::{PADDING, TITLE_SIZE, VARIABLE_SIZE, value_text};
use crate::diagram::text::shorten;
use crate::diagram::{
    Colour, ComponentShape, Font, Line, Mark, Part, Shape, Style, Tone, declaration, text_width,
};
use crate::model::Variable;

pub(super) const BOX_RADIUS: f32 = 10.0;

/// The transitions, locations, waits and interlocks of a box.
fn parts_inside(c: usize, shape: &ComponentShape) -> impl Iterator<Item = Part> {
    let waits = shape.waits.iter().map(|chip| Part::Wait(chip.index));
    let interlocks = shape.interlocks.iter().map(|chip| chip.of.component);
    shape
        .parts(c)
        .chain(waits)
        .chain(interlocks.map(Part::Component))
}

/// A requirement has square corners, so that colour is not alone in telling it from a plant.
fn radius(shape: &ComponentShape) -> f32 {
    if shape.body.component.requirement {
        1.0
    } else if shape.is_chip() {
        shape.frame.height() / 2.0
    } else {
        BOX_RADIUS
    }
}

impl Pen<'_> {
    pub(super) fn component(&mut self, c: usize, shape: &ComponentShape) {
        self.dimmed_if(self.is_dimmed(Part::Component(c)), |pen| {
            pen.whole_box(c, shape)
        });
    }

    fn whole_box(&mut self, c: usize, shape: &ComponentShape) {
        let palette = self.palette;
        let requirement = shape.body.component.requirement;
        let radius = radius(shape);
        let detailed = self.view.zoom >= AUTOMATON_ZOOM;
        let hides_inside = shape.folded() || !detailed;
        let lit = self
            .lit(Part::Component(c))
            .or_else(|| hides_inside.then(|| self.lit_inside(c, shape))?);
        if let Some(colour) = lit {
            let glow = self.view.at_least(4.0, 2.5);
            let fill = colour.with_opacity(0.2);
            self.rect(shape.rect.expand(glow), radius + glow, fill, None);
        }
        let outline = match lit {
            Some(colour) => Line::solid(self.view.at_least(2.0, 1.2), colour),
            None if requirement => Line::solid(1.4, palette.surface.mix(palette.requirement, 0.7)),
            None => Line::solid(1.2, palette.border),
        };
        if detailed {
            self.rect(shape.rect, radius, palette.surface, None);
            self.title(c, shape);
            self.foot(shape);
            self.shapes.push(Shape::rim(shape.rect, radius, outline));
            if !shape.folded() {
                self.variables(c, shape);
                self.automaton(c, shape);
            }
        } else {
            let fill = if requirement {
                self.requirement_tint()
            } else {
                palette.surface
            };
            self.rect(shape.rect, radius, fill, Some(outline));
            self.summary(c, shape);
        }
        let mark = match hides_inside {
            true => self.mark_for_box(c, shape),
            false => self.overlay.marks.get(&Part::Component(c)).copied(),
        };
        if let Some(mark) = mark {
            let corner = shape.rect.right_top() + vec2(-4.0, 4.0);
            self.mark(corner, mark, self.view.at_least(10.0, 5.0));
        }
    }

    fn requirement_tint(&self) -> Colour {
        self.palette.surface.mix(self.palette.requirement, 0.16)
    }

    /// A box that hides its automaton is lit in its stead.
    pub(super) fn lit_inside(&self, c: usize, shape: &ComponentShape) -> Option<Colour> {
        if self.overlay.lit.is_empty() && self.overlay.lit_variables.is_empty() {
            return None;
        }
        let variable = || {
            (0..shape.body.variables.len()).find_map(|v| self.overlay.lit_variables.get(&(c, v)))
        };
        parts_inside(c, shape)
            .find_map(|part| self.lit(part))
            .or_else(|| variable().map(|&tone| self.palette.tone(tone)))
    }

    /// The gravest mark on a box, or on anything in it.
    pub(super) fn mark_for_box(&self, c: usize, shape: &ComponentShape) -> Option<Mark> {
        if self.overlay.marks.is_empty() {
            return None;
        }
        let marks = parts_inside(c, shape)
            .chain([Part::Component(c)])
            .filter_map(|part| self.overlay.marks.get(&part));
        marks
            .max_by_key(|mark| (mark.tone == Tone::Bad, mark.tone == Tone::Warning))
            .copied()
    }

    /// Its name and, in a run, its value.
    fn input(&mut self, c: usize, shape: &ComponentShape) {
        let palette = self.palette;
        let name = shorten(self.name_in_group(c, shape));
        let is_counter = shape.body.component.variables[0].range.is_some();
        let (text, fill) = match self.overlay.values.get(&(c, 0)) {
            None => (name.into_owned(), palette.raised),
            Some(value) if is_counter => (format!("{name} = {value}"), palette.raised),
            Some(0) => (format!("{name} = false"), palette.raised),
            Some(_) => (format!("{name} = true"), palette.tint(Tone::Accent)),
        };
        self.rect(shape.frame, radius(shape), fill, None);
        let room = shape.frame.shrink2(vec2(12.0, 2.0));
        self.fitted(room, &text, (14.0 * self.view.zoom).max(10.0), palette.text);
    }

    fn title(&mut self, c: usize, shape: &ComponentShape) {
        if shape.is_chip() {
            return self.input(c, shape);
        }
        let palette = self.palette;
        let mut band = shape.title();
        let mut largest = 26.0;
        if largest * self.view.zoom < 8.0 && !shape.folded() {
            band.max.y += PADDING;
            largest += PADDING;
        }
        let mut fill = palette.raised;
        if shape.body.component.requirement {
            fill = self.requirement_tint();
            let tab = Rect::from_min_size(band.left_top() - vec2(0.7, 17.0), vec2(84.0, 17.0));
            self.rect(tab, 1.0, palette.requirement, None);
            let style = Style::sans(12.5, palette.surface).strong(true);
            self.text(tab.center(), "requirement", style);
        }
        self.rect(band, radius(shape), fill, None);
        if band.bottom() < shape.rect.bottom() {
            self.rect(band.with_min_y(band.center().y), 0.0, fill, None);
        }
        let state = shape.folded().then(|| self.state_of(c, shape)).flatten();
        if let Some(state) = &state {
            let room = band.with_min_y(band.center().y).shrink2(vec2(6.0, 1.0));
            let points = (13.0 * self.view.zoom).max(9.0);
            self.fitted(room, state, points, palette.accent);
        }
        // Titles shrink less than the rest, so that an overview stays readable.
        let name = shorten(self.name_in_group(c, shape));
        let room = (band.width() - 40.0) / text_width(&name, Font::Sans, 1.0).max(1.0);
        let size = (12.0 / self.view.zoom).min(room).clamp(TITLE_SIZE, largest);
        let lift = if state.is_some() { 10.0 } else { 0.0 };
        let style = Style::sans(size, palette.text).strong(true);
        self.text(band.center() - vec2(0.0, lift), &name, style);
    }

    fn variables(&mut self, c: usize, shape: &ComponentShape) {
        let at_rest = self.overlay.lit_variables.is_empty() && self.overlay.values.is_empty();
        if VARIABLE_SIZE * self.view.zoom < LEGIBLE && at_rest {
            return;
        }
        let palette = self.palette;
        if let Some((rect, text)) = &shape.body.blocks {
            let rect = rect.translate(shape.origin.to_vec2());
            let rim = Line::solid(1.0, palette.border);
            self.rect(rect, 5.0, palette.surface, Some(rim));
            let style = Style::mono(VARIABLE_SIZE, palette.weak_text);
            self.text(rect.center(), text, style);
        }
        for (v, variable) in shape.body.component.variables.iter().enumerate() {
            if let Some(rect) = shape.variable(v) {
                self.variable(rect, variable, (c, v));
            }
        }
    }

    /// Its declaration or, in a run, its value.
    fn variable(&mut self, rect: Rect, variable: &Variable, place: (usize, usize)) {
        let value = self.overlay.values.get(&place).copied();
        let lit = self.overlay.lit_variables.get(&place).copied();
        let palette = self.palette;
        let counter = value.zip(variable.range);
        let overflows = counter.is_some_and(|(value, (low, high))| !(low..=high).contains(&value));
        let lit = overflows.then_some(Tone::Bad).or(lit);
        let is_true = variable.range.is_none() && value.is_some_and(|value| value != 0);
        let fill = lit
            .or(is_true.then_some(Tone::Accent))
            .map_or(palette.raised, |tone| palette.tint(tone));
        let rim = lit.map(|tone| Line::solid(1.6, palette.tone(tone)));
        self.rect(rect, 5.0, fill, rim);
        let unless_bad = |ink| if overflows { palette.bad } else { ink };
        let mut centre = rect.center();
        if let Some((value, (low, high))) = counter {
            centre.y -= 2.5;
            let share = (value as f64 - low as f64) / (high as f64 - low as f64).max(1.0);
            let track = Rect::from_min_max(
                rect.left_bottom() + vec2(6.0, -6.5),
                rect.max - vec2(6.0, 3.0),
            );
            let filled = if overflows { 1.0 } else { share as f32 };
            self.rect(track, 2.0, palette.border, None);
            if filled > 0.0 {
                let bar = track.with_max_x(track.left() + filled * track.width());
                self.rect(bar, 2.0, unless_bad(palette.accent), None);
            }
        }
        let called = self.overlay.value_names.get(&place);
        let (text, ink) = match value {
            Some(value) => (
                value_text(variable, value, called),
                unless_bad(palette.text),
            ),
            None => (shorten(&declaration(variable)).into(), palette.weak_text),
        };
        // An overflow can have more digits than the chip was made for.
        let size = VARIABLE_SIZE.min((rect.width() - 6.0) / text_width(&text, Font::Mono, 1.0));
        self.text(centre, &text, Style::mono(size, ink).strong(overflows));
    }
}
