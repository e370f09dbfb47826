//! How states and moves look. Each standing has a shape of its own as well as a colour.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Tone, text_width};
use crate::game::{Rank, Standing};

pub(super) const RADIUS: f32 = 13.0;
const LABEL_SIZE: f32 = 12.5;

fn text(centre: Pos2, text: impl ToString, size: f32, colour: Colour, strong: bool) -> Shape {
    Shape::Text {
        centre,
        text: text.to_string(),
        font: Font::Sans,
        size,
        colour,
        strong,
    }
}

fn blob(centre: Pos2, half: f32, radius: f32, fill: Colour, outline: Option<Line>) -> Shape {
    Shape::Rect {
        rect: Rect::from_center_size(centre, Vec2::splat(2.0 * half)),
        radius,
        fill: Some(fill),
        outline,
    }
}

pub(super) fn state(centre: Pos2, standing: Standing, palette: &Palette) -> Vec<Shape> {
    let rim = |tone| Some(Line::solid(1.8, palette.tone(tone)));
    match standing {
        Standing::Safe | Standing::Unreachable => vec![blob(
            centre,
            RADIUS,
            RADIUS,
            palette.tint(Tone::Good),
            rim(Tone::Good),
        )],
        Standing::ErrorPoint => {
            let corners = [vec2(0.0, -1.2), vec2(1.2, 0.9), vec2(-1.2, 0.9)]
                .map(|corner| centre + corner * RADIUS);
            let sign = Shape::Triangle {
                corners,
                fill: palette.tint(Tone::Warning),
                outline: rim(Tone::Warning),
            };
            vec![
                sign,
                text(centre + vec2(0.0, 2.0), "!", 15.0, palette.warning, true),
            ]
        }
        Standing::Lost {
            rank: Rank::FAILURE,
            ..
        } => vec![
            blob(centre, RADIUS - 1.0, 3.0, palette.bad, None),
            text(centre, "×", 20.0, palette.surface, true),
        ],
        Standing::Lost { rank, .. } => vec![
            blob(
                centre,
                RADIUS - 1.0,
                3.0,
                palette.tint(Tone::Bad),
                rim(Tone::Bad),
            ),
            match rank {
                Rank::Exactly(steps) => text(centre, steps, 14.0, palette.bad, true),
                Rank::Over(steps) => text(centre, format!(">{steps}"), 11.0, palette.bad, true),
            },
        ],
    }
}

pub(super) fn final_rim(centre: Pos2, palette: &Palette) -> Shape {
    let radius = RADIUS + 4.0;
    Shape::Rect {
        rect: Rect::from_center_size(centre, Vec2::splat(2.0 * radius)),
        radius,
        fill: None,
        outline: Some(Line::solid(1.4, palette.text)),
    }
}

pub(super) fn halo(centre: Pos2, palette: &Palette) -> Shape {
    blob(
        centre,
        RADIUS + 7.0,
        RADIUS + 7.0,
        palette.accent.with_opacity(0.25),
        Some(Line::solid(2.0, palette.accent)),
    )
}

/// The sign on a state that has more moves than are shown.
pub(super) fn more(centre: Pos2, palette: &Palette) -> [Shape; 2] {
    let centre = centre + vec2(RADIUS + 9.0, 0.0);
    [
        blob(
            centre,
            6.5,
            6.5,
            palette.raised,
            Some(Line::solid(1.0, palette.edge)),
        ),
        text(centre, "+", 13.0, palette.text, true),
    ]
}

pub(super) fn start(centre: Pos2, palette: &Palette) -> Vec<Shape> {
    let tail = centre - vec2(RADIUS + 30.0, 0.0);
    let mut shapes = arrow(
        Curve::bent(tail, centre - vec2(RADIUS + 2.0, 0.0), 0.0),
        Line::solid(1.6, palette.text),
    );
    shapes.push(blob(tail, 4.0, 4.0, palette.text, None));
    shapes
}

/// Onward moves are straight; others bow out, so that they neither hide those nor run through a column.
pub(super) fn way(from: Pos2, to: Pos2, blocked: bool) -> Curve {
    let apart = if blocked { 7.0 } else { 0.0 };
    let curve = if from == to {
        let reach = 46.0 + 2.0 * apart;
        Curve([
            from,
            from + vec2(-reach, -reach * 0.75),
            from + vec2(-4.0, -reach),
            from,
        ])
    } else {
        Curve::bent(
            from,
            to,
            apart
                + if to.x > from.x {
                    0.0
                } else {
                    (14.0 + 0.1 * from.distance(to)).min(46.0)
                },
        )
    };
    curve.clipped(
        |point| point.distance(from) < RADIUS + 1.0,
        |point| point.distance(to) < RADIUS + 3.0,
    )
}

pub(super) fn arrow(curve: Curve, line: Line) -> Vec<Shape> {
    let (curve, corners) = curve.with_head(9.0);
    vec![
        Shape::Curve { curve, line },
        Shape::Triangle {
            corners,
            fill: line.colour,
            outline: None,
        },
    ]
}

pub(super) fn label_rect(centre: Pos2, label: &str) -> Rect {
    Rect::from_center_size(
        centre,
        vec2(
            text_width(label, Font::Sans, LABEL_SIZE) + 6.0,
            LABEL_SIZE + 3.0,
        ),
    )
}

pub(super) fn label(rect: Rect, label: &str, ink: Colour, palette: &Palette) -> [Shape; 2] {
    [
        Shape::Rect {
            rect,
            radius: 4.0,
            fill: Some(palette.surface.with_opacity(0.9)),
            outline: None,
        },
        text(rect.center(), label, LABEL_SIZE, ink, false),
    ]
}

/// Quiet text under a state, and the room that it takes.
pub(super) fn caption(state: Pos2, caption: &str, palette: &Palette) -> (Rect, [Shape; 2]) {
    let rect = label_rect(state + vec2(0.0, RADIUS + 10.0), caption);
    (rect, label(rect, caption, palette.weak_text, palette))
}
