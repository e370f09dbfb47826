//! A wait at the foot of a box: all of it, one reason a row.

use emath::{Pos2, Rect, pos2, vec2};

use super::text::wrap;
use super::{Font, text_width};
use crate::model::{Says, Wait, WaitLine};
use crate::words::counted;

pub(super) const WAIT_TEXT_SIZE: f32 = 15.0;
pub(super) const WAIT_PITCH: f32 = 19.0;
/// Above and below the lines of a row.
pub(super) const ROW_PADDING: f32 = 1.5;
const PADDING: f32 = 2.0;
/// At the right end of a row, for its question mark.
const WHY_ROOM: f32 = 24.0;
/// A longer wait would dwarf the diagram. It is not cut off, but left to Results whole.
const MOST_LINES: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct WaitChip {
    /// Its place in the project's list.
    pub index: usize,
    pub rows: Vec<WaitRow>,
    /// Its rows only say so, and the last one leads to Results.
    pub is_too_long: bool,
    pub rect: Rect,
}

#[derive(Clone, Debug)]
pub(crate) struct WaitRow {
    pub says: Says,
    pub lines: Vec<String>,
}

impl WaitRow {
    /// From the chip's left edge to the text.
    pub(super) fn indent(says: Says) -> f32 {
        says.margin().map_or(8.0, |_| 28.0)
    }

    fn height(&self) -> f32 {
        self.lines.len() as f32 * WAIT_PITCH + 2.0 * ROW_PADDING
    }

    /// Its reason, if it is one of several.
    pub fn reason(&self) -> Option<usize> {
        match self.says {
            Says::Reason(k) => Some(k),
            _ => None,
        }
    }

    /// The centre of its question mark, if it has one, given its `place`.
    pub fn why(&self, place: Rect) -> Option<Pos2> {
        let x = place.right() - WHY_ROOM / 2.0 - 1.0;
        let y = place.top() + ROW_PADDING + WAIT_PITCH / 2.0;
        matches!(self.says, Says::All | Says::Reason(_)).then_some(pos2(x, y))
    }
}

impl WaitChip {
    /// The width in which no name has to be broken, within reason.
    pub(super) fn least_width(wait: &Wait) -> f32 {
        const NARROWEST: f32 = 240.0;
        const WIDEST: f32 = 480.0;
        let parts = wait.parts().take(MOST_LINES).map(|(_, meaning)| meaning);
        let texts = parts.chain([&*wait.on, &*wait.condition]);
        let widths = texts
            .flat_map(str::split_whitespace)
            .map(|word| text_width(word, Font::Sans, WAIT_TEXT_SIZE));
        let margins = WaitRow::indent(Says::Part) + WHY_ROOM + 2.0 * PADDING;
        (widths.fold(0.0, f32::max) + margins)
            .ceil()
            .clamp(NARROWEST, WIDEST)
    }

    pub(super) fn new(index: usize, wait: &Wait, corner: Pos2, width: f32) -> Self {
        let row = |WaitLine { says, text }| {
            let room = width - WaitRow::indent(says) - WHY_ROOM - PADDING;
            let lines = wrap(&text, WAIT_TEXT_SIZE, room, MOST_LINES + 1);
            WaitRow { says, lines }
        };
        let parts = wait.parts.len();
        let rows =
            (parts <= MOST_LINES).then(|| Vec::from_iter(wait.set_out().into_iter().map(row)));
        let fits =
            |rows: &Vec<WaitRow>| rows.iter().flat_map(|row| &row.lines).count() <= MOST_LINES;
        let rows = rows.filter(fits);
        let is_too_long = rows.is_none();
        let rows = rows.unwrap_or_else(|| {
            let size = match parts {
                0 => counted(wait.reasons().0.len(), "reason"),
                _ => format!("a condition of {}", counted(parts, "part")),
            };
            let lines = [
                (
                    Says::All,
                    format!("{} waits on {size}, too long to draw.", wait.on),
                ),
                (Says::Heading, "Read all of it in Results →".to_owned()),
            ];
            lines
                .map(|(says, text)| row(WaitLine { says, text }))
                .into()
        });
        let height = rows.iter().map(WaitRow::height).sum::<f32>() + 2.0 * PADDING;
        let rect = Rect::from_min_size(corner, vec2(width, height));
        Self {
            index,
            rows,
            is_too_long,
            rect,
        }
    }

    /// Each row with its place.
    pub fn placed(&self) -> impl Iterator<Item = (&WaitRow, Rect)> {
        self.rows
            .iter()
            .scan(self.rect.top() + PADDING, |top, row| {
                let rows = *top..=*top + row.height();
                *top = *rows.end();
                Some((row, Rect::from_x_y_ranges(self.rect.x_range(), rows)))
            })
    }
}
