//! How states and moves look. Each standing has a shape of its own as well as a colour.

use egui::{Pos2, Rect, Vec2, vec2};

use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Style, Tone, text_width};
use crate::game::{Rank, Standing};

pub(super) const RADIUS: f32 = 13.0;
const LABEL_SIZE: f32 = 12.5;

fn sign(centre: Pos2, text: impl ToString, size: f32, colour: Colour) -> Shape {
    Shape::text(centre, text, Style::sans(size, colour).strong(true))
}

fn square(centre: Pos2, half: f32) -> Rect {
    Rect::from_center_size(centre, Vec2::splat(2.0 * half))
}

fn disc(centre: Pos2, radius: f32, fill: Colour, outline: Option<Line>) -> Shape {
    Shape::rect(square(centre, radius), radius, fill, outline)
}

pub(super) fn state(centre: Pos2, standing: Standing, palette: &Palette) -> Vec<Shape> {
    let dress = |tone| {
        (
            palette.tint(tone),
            Some(Line::solid(1.8, palette.tone(tone))),
        )
    };
    let tile = |(fill, rim)| Shape::rect(square(centre, RADIUS - 1.0), 3.0, fill, rim);
    match standing {
        Standing::Safe | Standing::Unreachable => {
            let (fill, rim) = dress(Tone::Good);
            vec![disc(centre, RADIUS, fill, rim)]
        }
        Standing::ErrorPoint => {
            let corners = [vec2(0.0, -1.2), vec2(1.2, 0.9), vec2(-1.2, 0.9)]
                .map(|corner| centre + corner * RADIUS);
            let (fill, rim) = dress(Tone::Warning);
            let sign = sign(centre + vec2(0.0, 2.0), "!", 15.0, palette.warning);
            vec![Shape::triangle(corners, fill, rim), sign]
        }
        Standing::Lost { rank, .. } => {
            let sign = match rank {
                Rank::FAILURE => sign(centre, "×", 20.0, palette.surface),
                Rank::Exactly(steps) => sign(centre, steps, 14.0, palette.bad),
                Rank::Over(steps) => sign(centre, format!(">{steps}"), 11.0, palette.bad),
            };
            match rank {
                Rank::FAILURE => vec![tile((palette.bad, None)), sign],
                _ => vec![tile(dress(Tone::Bad)), sign],
            }
        }
    }
}

pub(super) fn final_rim(centre: Pos2, palette: &Palette) -> Shape {
    let (radius, line) = (RADIUS + 4.0, Line::solid(1.4, palette.text));
    Shape::rim(square(centre, radius), radius, line)
}

pub(super) fn halo(centre: Pos2, palette: &Palette) -> Shape {
    let rim = Some(Line::solid(2.0, palette.accent));
    disc(centre, RADIUS + 7.0, palette.accent.with_opacity(0.25), rim)
}

/// The sign on a state that has more moves than are shown.
pub(super) fn more(centre: Pos2, palette: &Palette) -> [Shape; 2] {
    let centre = centre + vec2(RADIUS + 9.0, 0.0);
    let ground = disc(
        centre,
        6.5,
        palette.raised,
        Some(Line::solid(1.0, palette.edge)),
    );
    [ground, sign(centre, "+", 13.0, palette.text)]
}

pub(super) fn start(centre: Pos2, palette: &Palette) -> Vec<Shape> {
    let [tail, head] = [30.0, 2.0].map(|gap| centre - vec2(RADIUS + gap, 0.0));
    let mut shapes = arrow(Curve::bent(tail, head, 0.0), Line::solid(1.6, palette.text));
    shapes.push(disc(tail, 4.0, palette.text, None));
    shapes
}

/// Onward moves are straight; others bow out, so that they neither hide those nor run through a column.
pub(super) fn way(from: Pos2, to: Pos2, blocked: bool) -> Curve {
    let apart = if blocked { 7.0 } else { 0.0 };
    let curve = if from == to {
        let reach = 46.0 + 2.0 * apart;
        let [out, back] = [vec2(-reach, -reach * 0.75), vec2(-4.0, -reach)];
        Curve([from, from + out, from + back, from])
    } else if to.x > from.x {
        Curve::bent(from, to, apart)
    } else {
        Curve::bent(from, to, apart + (14.0 + 0.1 * from.distance(to)).min(46.0))
    };
    curve.clipped(
        |point| point.distance(from) < RADIUS + 1.0,
        |point| point.distance(to) < RADIUS + 3.0,
    )
}

pub(super) fn arrow(curve: Curve, line: Line) -> Vec<Shape> {
    Shape::arrow(curve, line, 9.0).into()
}

pub(super) fn label_rect(centre: Pos2, label: &str) -> Rect {
    let width = text_width(label, Font::Sans, LABEL_SIZE);
    Rect::from_center_size(centre, vec2(width + 6.0, LABEL_SIZE + 3.0))
}

pub(super) fn label(rect: Rect, label: &str, ink: Colour, palette: &Palette) -> [Shape; 2] {
    [
        Shape::rect(rect, 4.0, palette.surface.with_opacity(0.9), None),
        Shape::text(rect.center(), label, Style::sans(LABEL_SIZE, ink)),
    ]
}

/// Quiet text under a state, and the room that it takes.
pub(super) fn caption(state: Pos2, caption: &str, palette: &Palette) -> (Rect, [Shape; 2]) {
    let rect = label_rect(state + vec2(0.0, RADIUS + 10.0), caption);
    (rect, label(rect, caption, palette.weak_text, palette))
}
