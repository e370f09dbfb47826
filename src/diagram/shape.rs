//! The display list: all that a backend must be able to paint. Lengths are in diagram units.

use emath::{Pos2, Rect};

use super::{Colour, Curve, Font};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub width: f32,
    pub colour: Colour,
    pub dashed: bool,
}

impl Line {
    /// The length of a dash, and of the gap after it.
    pub const DASH: (f32, f32) = (7.0, 5.0);

    pub fn solid(width: f32, colour: Colour) -> Self {
        Self {
            width,
            colour,
            dashed: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// A rounded rectangle, which may be a circle. Its outline is centred on the rim, and never dashed.
    Rect {
        rect: Rect,
        radius: f32,
        fill: Option<Colour>,
        outline: Option<Line>,
    },
    Curve {
        curve: Curve,
        line: Line,
    },
    /// An arrowhead or a sign. Its outline is never dashed.
    Triangle {
        corners: [Pos2; 3],
        fill: Colour,
        outline: Option<Line>,
    },
    /// One line of text, centred on `centre`: the baseline is 0.35 × `size` below it.
    /// The fonts have one weight, so `strong` text is thickened by about 0.035 × `size`.
    Text {
        centre: Pos2,
        text: String,
        font: Font,
        size: f32,
        colour: Colour,
        strong: bool,
    },
}

impl Shape {
    /// Moves its colours most of the way to `ground`.
    pub(super) fn fade(&mut self, ground: Colour) {
        let (fill, line) = match self {
            Self::Rect { fill, outline, .. } => (fill.as_mut(), outline.as_mut()),
            Self::Curve { line, .. } => (None, Some(line)),
            Self::Triangle { fill, outline, .. } => (Some(fill), outline.as_mut()),
            Self::Text { colour, .. } => (Some(colour), None),
        };
        for colour in fill.into_iter().chain(line.map(|line| &mut line.colour)) {
            *colour = colour.mix(ground, 0.66);
        }
    }
}
