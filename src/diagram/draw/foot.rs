//! Draws the interlocks, rules and waits at the foot of a box.

use emath::{Rect, pos2};

use super::{AUTOMATON_ZOOM, LEGIBLE, Pen};
use crate::diagram::foot::{
    CHIP_TEXT_SIZE, INTERLOCK_PITCH, INTERLOCK_TEXT_SIZE, InterlockChip, Tally,
};
use crate::diagram::wait_chip::{ROW_PADDING, WAIT_PITCH, WAIT_TEXT_SIZE, WaitChip, WaitRow};
use crate::diagram::{
    Colour, ComponentShape, Font, Line, Part, RuleLook, Shape, Style, Tone, text_width,
};
use crate::model::{PriorityList, Says};

impl Pen<'_> {
    /// Waits have the tone of stored rules.
    pub(super) fn rule_tone(&self, list: PriorityList) -> Tone {
        if list == PriorityList::Rules && self.overlay.rule_look == RuleLook::InForce {
            Tone::Warning
        } else {
            Tone::Muted
        }
    }

    /// In words, with their colour. Interlocks are part of the model, and need no verifying.
    pub(super) fn tally_fact(&self, tally: Tally) -> Option<(String, Colour)> {
        let tone = match tally.rules + tally.waits {
            0 => Tone::Muted,
            _ => self.rule_tone(PriorityList::Rules),
        };
        Some((tally.words()?, self.palette.tone(tone)))
    }

    pub(super) fn foot(&mut self, shape: &ComponentShape) {
        let palette = self.palette;
        if shape.rect == shape.frame {
            return;
        }
        if !shape.folded() {
            let (frame, line) = (shape.frame, Line::solid(1.0, palette.border));
            let divider = Shape::segment(frame.left_bottom(), frame.right_bottom(), line);
            self.shapes.push(divider);
        }
        if WAIT_TEXT_SIZE * self.view.zoom < LEGIBLE {
            let room = shape.rect.with_min_y(shape.frame.bottom()).shrink(4.0);
            let fact = self.tally_fact(shape.tally);
            return fact.map_or((), |(words, ink)| self.fitted(room, &words, 10.0, ink));
        }
        shape
            .interlocks
            .iter()
            .for_each(|chip| self.interlock(chip));
        for chip in &shape.rules {
            let lit = self.overlay.lit_rules.contains(&chip.rule);
            self.chip(chip.rect, self.rule_tone(chip.list), lit);
            let style = Style::sans(CHIP_TEXT_SIZE, palette.text).strong(lit);
            self.text(chip.rect.center(), &chip.text, style);
        }
        if let Some((rect, text)) = &shape.rest {
            let size = (rect.width() / text_width(text, Font::Sans, 1.0)).min(WAIT_TEXT_SIZE);
            self.text(rect.center(), text, Style::sans(size, palette.weak_text));
        }
    }

    fn chip(&mut self, rect: Rect, tone: Tone, lit: bool) {
        let palette = self.palette;
        let outline = if lit {
            Line::solid(2.0, palette.tone(tone))
        } else {
            Line::solid(1.0, palette.surface.mix(palette.tone(tone), 0.45))
        };
        self.rect(rect, 6.0, palette.tint(tone), Some(outline));
    }

    /// A requirement has the colour and the square corners of its box.
    fn interlock(&mut self, chip: &InterlockChip) {
        let (palette, c) = (self.palette, chip.of.component);
        let parts = [Part::Component(c), Part::Transition(c, chip.of.transition)];
        let lit = parts.into_iter().find_map(|part| self.lit(part));
        let (ink, radius) = match self.diagram.components[c].body.component.requirement {
            true => (palette.requirement, 1.0),
            false => (palette.edge, 6.0),
        };
        let rim = Line::solid(1.0, palette.surface.mix(ink, 0.45));
        let rim = lit.map_or(rim, |colour| Line::solid(2.0, colour));
        self.rect(chip.rect, radius, palette.surface.mix(ink, 0.09), Some(rim));
        let style = Style::sans(INTERLOCK_TEXT_SIZE, palette.text);
        for (i, line) in chip.lines.iter().enumerate() {
            let y = chip.rect.top() + 3.5 + (i as f32 + 0.5) * INTERLOCK_PITCH;
            self.text_from(pos2(chip.rect.left() + 6.0, y), line, style);
        }
        for part in parts {
            self.mark_of(part, chip.rect.left_top(), 7.0);
        }
    }

    /// They come after all arrows, so that none crosses their text.
    pub(super) fn waits(&mut self, c: usize, shape: &ComponentShape) {
        if self.view.zoom >= AUTOMATON_ZOOM.max(LEGIBLE / WAIT_TEXT_SIZE) {
            self.dimmed_if(self.is_dimmed(Part::Component(c)), |pen| {
                shape.waits.iter().for_each(|chip| pen.wait(chip))
            });
        }
    }

    fn wait(&mut self, chip: &WaitChip) {
        let (palette, part) = (self.palette, Part::Wait(chip.index));
        let lit = self.overlay.lit.get(&part).copied();
        let tone = lit.unwrap_or(self.rule_tone(PriorityList::Rules));
        self.chip(chip.rect, tone, lit.is_some());
        let chosen = self.overlay.lit_reason.filter(|it| it.0 == chip.index);
        for (row, place) in chip.placed() {
            let is_strong = lit.is_some() && chosen.is_none_or(|(_, k)| row.reason() == Some(k));
            let mut write = |text: &str, indent: f32, line: usize, ink, is_strong| {
                let y = place.top() + ROW_PADDING + (line as f32 + 0.5) * WAIT_PITCH;
                let style = Style::sans(WAIT_TEXT_SIZE, ink).strong(is_strong);
                self.text_from(pos2(place.left() + indent, y), text, style);
            };
            if let Some(word) = row.says.margin().filter(|word| !word.is_empty()) {
                write(word, 8.0, 0, palette.weak_text, false);
            }
            let is_link = chip.is_too_long && row.says == Says::Heading;
            let ink = if is_link {
                palette.accent
            } else {
                palette.text
            };
            for (i, line) in row.lines.iter().enumerate() {
                write(line, WaitRow::indent(row.says), i, ink, is_strong);
            }
            if let Some(centre) = row.why(place).filter(|_| self.overlay.asks_why) {
                self.pill(centre, "?", 12.5, palette.text, palette.surface);
            }
        }
        self.mark_of(part, chip.rect.left_top(), 7.0);
    }
}
