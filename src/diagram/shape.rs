//! The display list: all that a backend must be able to paint. Lengths are in diagram units.

use emath::{Pos2, Rect};

use super::{Colour, Curve, Font, text_width};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub width: f32,
    pub colour: Colour,
    pub dashed: bool,
}

impl Line {
    /// The length of a dash, and of the gap after it.
    pub const DASH: (f32, f32) = (7.0, 5.0);

    pub fn new(width: f32, colour: Colour, dashed: bool) -> Self {
        Self {
            width,
            colour,
            dashed,
        }
    }

    pub fn solid(width: f32, colour: Colour) -> Self {
        Self::new(width, colour, false)
    }
}

/// How a line of text is set. See [`Shape::Text`].
#[derive(Clone, Copy)]
pub(crate) struct Style {
    font: Font,
    pub size: f32,
    colour: Colour,
    strong: bool,
}

impl Style {
    pub fn new(font: Font, size: f32, colour: Colour) -> Self {
        Self {
            font,
            size,
            colour,
            strong: false,
        }
    }

    pub fn sans(size: f32, colour: Colour) -> Self {
        Self::new(Font::Sans, size, colour)
    }

    pub fn mono(size: f32, colour: Colour) -> Self {
        Self::new(Font::Mono, size, colour)
    }

    pub fn strong(self, strong: bool) -> Self {
        Self { strong, ..self }
    }

    pub fn width(self, text: &str) -> f32 {
        text_width(text, self.font, self.size)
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
    pub fn rect(rect: Rect, radius: f32, fill: Colour, outline: Option<Line>) -> Self {
        Self::Rect {
            rect,
            radius,
            fill: Some(fill),
            outline,
        }
    }

    pub fn rim(rect: Rect, radius: f32, outline: Line) -> Self {
        Self::Rect {
            rect,
            radius,
            fill: None,
            outline: Some(outline),
        }
    }

    pub fn segment(from: Pos2, to: Pos2, line: Line) -> Self {
        let curve = Curve::bent(from, to, 0.0);
        Self::Curve { curve, line }
    }

    pub fn triangle(corners: [Pos2; 3], fill: Colour, outline: Option<Line>) -> Self {
        Self::Triangle {
            corners,
            fill,
            outline,
        }
    }

    /// With a head of this length.
    pub fn arrow(curve: Curve, line: Line, head: f32) -> [Self; 2] {
        let (curve, corners) = curve.with_head(head);
        let head = Self::triangle(corners, line.colour, None);
        [Self::Curve { curve, line }, head]
    }

    pub fn text(centre: Pos2, text: impl ToString, style: Style) -> Self {
        Self::Text {
            centre,
            text: text.to_string(),
            font: style.font,
            size: style.size,
            colour: style.colour,
            strong: style.strong,
        }
    }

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
