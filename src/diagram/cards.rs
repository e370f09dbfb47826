//! Text that stands on the canvas outside any box: notes, and the legend of what holds for the whole project.

use emath::{Pos2, Rect, pos2, vec2};

use super::text::{shorten, wrap};
use super::{Font, point, text_width};
use crate::model::Project;
use crate::model::layout::Note;

pub(super) const CARD_PADDING: f32 = 12.0;
const NOTE_WIDTH: f32 = 280.0;
const MOST_NOTE_LINES: usize = 60;
const MOST_DEFINITIONS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Card {
    pub rect: Rect,
    pub lines: Vec<String>,
    pub font: Font,
    pub size: f32,
}

impl Card {
    fn new(corner: Pos2, lines: Vec<String>, font: Font, size: f32) -> Self {
        let width = lines
            .iter()
            .map(|line| text_width(line, font, size))
            .fold(60.0, f32::max);
        let height = lines.len().max(1) as f32 * size * 1.4;
        let rect = Rect::from_min_size(
            corner,
            vec2(width + 2.0 * CARD_PADDING, height + 2.0 * CARD_PADDING),
        );
        Self {
            rect,
            lines,
            font,
            size,
        }
    }

    pub(super) fn of_note(note: &Note) -> Self {
        const SIZE: f32 = 16.0;
        let lines = wrap(&note.text, SIZE, NOTE_WIDTH, MOST_NOTE_LINES);
        Self::new(point(note.at).unwrap_or_default(), lines, Font::Sans, SIZE)
    }

    /// The definitions, and the conditions on starts and final states, above the corner of `boxes`.
    pub(super) fn legend(project: &Project, boxes: Rect) -> Option<Self> {
        let definitions = project.definitions.iter().take(MOST_DEFINITIONS);
        let mut lines: Vec<String> = definitions
            .map(|d| format!("{} = {}", shorten(&d.name), shorten(&d.is)))
            .collect();
        if let more @ 1.. = project.definitions.len() - lines.len() {
            lines.push(format!("and {more} more"));
        }
        for (caption, condition) in [
            ("initial when", &project.initial_when),
            ("final when", &project.final_when),
        ] {
            if !condition.trim().is_empty() {
                lines.push(format!("{caption} {}", shorten(condition)));
            }
        }
        if lines.is_empty() || !boxes.is_finite() {
            return None;
        }
        let mut card = Self::new(boxes.min, lines, Font::Mono, 13.0);
        card.rect = card.rect.translate(vec2(0.0, -card.rect.height() - 44.0));
        Some(card)
    }

    /// Each line with the middle of its left end.
    pub(super) fn placed_lines(&self) -> impl Iterator<Item = (Pos2, &str)> {
        self.lines.iter().enumerate().map(|(i, line)| {
            let y = self.rect.top() + CARD_PADDING + (i as f32 + 0.5) * self.size * 1.4;
            (pos2(self.rect.left() + CARD_PADDING, y), line.as_str())
        })
    }
}
