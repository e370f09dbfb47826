//! Draws the interlocks, rules and waits at the foot of a box.

use emath::{Rect, pos2};

use super::{AUTOMATON_ZOOM, LEGIBLE, Pen};
use crate::diagram::foot::{
    CHIP_TEXT_SIZE, INTERLOCK_PITCH, INTERLOCK_TEXT_SIZE, InterlockChip, Tally,
};
use crate::diagram::wait_chip::{ROW_PADDING, WAIT_PITCH, WAIT_TEXT_SIZE, WaitChip, WaitRow};
use crate::diagram::{
    Colour, ComponentShape, Curve, Font, Line, Part, RuleLook, Shape, Tone, text_width,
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

    /// Interlocks are part of the model, and need no verifying.
    pub(super) fn tally_ink(&self, tally: Tally) -> Colour {
        self.palette.tone(match tally.rules + tally.waits {
            0 => Tone::Muted,
            _ => self.rule_tone(PriorityList::Rules),
        })
    }

    pub(super) fn foot(&mut self, shape: &ComponentShape) {
        let palette = self.palette;
        if shape.rect == shape.frame {
            return;
        }
        if !shape.folded() {
            let curve = Curve::bent(shape.frame.left_bottom(), shape.frame.right_bottom(), 0.0);
            self.shapes.push(Shape::Curve {
                curve,
                line: Line::solid(1.0, palette.border),
            });
        }
        if WAIT_TEXT_SIZE * self.view.zoom < LEGIBLE {
            let room = shape.rect.with_min_y(shape.frame.bottom()).shrink(4.0);
            let ink = self.tally_ink(shape.tally);
            return self.fitted(room, &shape.tally.words().unwrap_or_default(), 10.0, ink);
        }
        shape
            .interlocks
            .iter()
            .for_each(|chip| self.interlock(chip));
        for chip in &shape.rules {
            let lit = self.overlay.lit_rules.contains(&chip.rule);
            self.chip(chip.rect, self.rule_tone(chip.list), lit);
            self.text(
                chip.rect.center(),
                &chip.text,
                Font::Sans,
                CHIP_TEXT_SIZE,
                palette.text,
                lit,
            );
        }
        if let Some((rect, text)) = &shape.rest {
            let size = (rect.width() / text_width(text, Font::Sans, 1.0)).min(WAIT_TEXT_SIZE);
            self.text(
                rect.center(),
                text,
                Font::Sans,
                size,
                palette.weak_text,
                false,
            );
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
        for (i, line) in chip.lines.iter().enumerate() {
            let width = text_width(line, Font::Sans, INTERLOCK_TEXT_SIZE);
            let y = chip.rect.top() + 3.5 + (i as f32 + 0.5) * INTERLOCK_PITCH;
            let centre = pos2(chip.rect.left() + 6.0 + width / 2.0, y);
            self.text(
                centre,
                line,
                Font::Sans,
                INTERLOCK_TEXT_SIZE,
                palette.text,
                false,
            );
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
                let x = place.left() + indent + text_width(text, Font::Sans, WAIT_TEXT_SIZE) / 2.0;
                let y = place.top() + ROW_PADDING + (line as f32 + 0.5) * WAIT_PITCH;
                self.text(pos2(x, y), text, Font::Sans, WAIT_TEXT_SIZE, ink, is_strong);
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
