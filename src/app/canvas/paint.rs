//! Paints the diagram's display list with egui. Text is set at its size on the screen, so it stays crisp.

use egui::emath::TSTransform;
use egui::epaint::{RectShape, TextShape};
use egui::{Color32, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, pos2, vec2};

use super::typeset::{STEPS_TO_DOUBLE, Typesetter};
use crate::app::theme::colour;
use crate::diagram::{Curve, Font, GRID, Line, Palette, Shape};

pub(crate) fn paint(
    painter: &Painter,
    shapes: impl IntoIterator<Item = Shape>,
    to_screen: TSTransform,
) {
    paint_with(painter, shapes, to_screen, |_, step| Some(step));
}

/// For a picture that can be zoomed.
pub(super) fn paint_gradually(
    painter: &Painter,
    shapes: Vec<Shape>,
    to_screen: TSTransform,
    typesetter: &mut Typesetter,
) {
    typesetter.begin_frame(to_screen.scaling);
    paint_with(painter, shapes, to_screen, |text, step| {
        typesetter.step(egui::util::hash(text), step)
    });
    if typesetter.is_behind {
        painter.ctx().request_repaint();
    }
}

/// Holds a shape, with room to spare.
fn reach(shape: &Shape) -> Rect {
    match shape {
        Shape::Rect { rect, .. } => *rect,
        Shape::Curve { curve, .. } => Rect::from_points(&curve.0),
        Shape::Triangle { corners, .. } => Rect::from_points(corners),
        Shape::Text {
            centre, text, size, ..
        } => Rect::from_center_size(*centre, vec2(text.len() as f32, 2.0) * *size),
    }
}

/// `choose` says at which step of size a text is set, given the one that it should have.
fn paint_with(
    painter: &Painter,
    shapes: impl IntoIterator<Item = Shape>,
    to_screen: TSTransform,
    mut choose: impl FnMut(&str, i32) -> Option<i32>,
) {
    let zoom = to_screen.scaling;
    let visible = to_screen.inverse() * painter.clip_rect().expand(20.0);
    let stroke = |line: Line| Stroke::new((line.width * zoom).max(0.75), colour(line.colour));
    let outline_of = |line: Option<Line>| line.map_or(Stroke::NONE, stroke);
    let mut out = Vec::new();
    for shape in shapes
        .into_iter()
        .filter(|shape| reach(shape).intersects(visible))
    {
        match shape {
            Shape::Rect {
                rect,
                radius,
                fill,
                outline,
            } => {
                let fill = fill.map_or(Color32::TRANSPARENT, colour);
                let (rect, radius) = (to_screen * rect, (radius * zoom).ceil());
                let rim = outline_of(outline);
                out.push(RectShape::new(rect, radius, fill, rim, StrokeKind::Middle).into());
            }
            Shape::Curve { curve, line } => {
                let points = flatten(Curve(curve.0.map(|p| to_screen * p)));
                if line.dashed && zoom > 0.25 {
                    let clip = painter.clip_rect();
                    dashes(&points, stroke(line), zoom.max(0.7), clip, &mut out);
                } else {
                    // Dashes too small to see add up to a fainter line.
                    let mut stroke = stroke(line);
                    stroke.color =
                        (stroke.color).gamma_multiply(if line.dashed { 0.55 } else { 1.0 });
                    out.push(egui::Shape::line(points, stroke));
                }
            }
            Shape::Triangle {
                corners,
                fill,
                outline,
            } => {
                out.push(egui::Shape::convex_polygon(
                    corners.map(|p| to_screen * p).to_vec(),
                    colour(fill),
                    outline_of(outline),
                ));
            }
            Shape::Text {
                centre,
                text,
                font,
                size,
                colour: ink,
                strong,
            } => {
                let factor = |steps: i32| (steps as f32 / STEPS_TO_DOUBLE as f32).exp2();
                let wanted = ((size * zoom).log2() * STEPS_TO_DOUBLE as f32).round();
                let wanted = wanted.clamp(-999.0, 999.0) as i32;
                let Some(step) = choose(&text, wanted) else {
                    continue;
                };
                let (size, stretch) = (factor(step), factor(wanted - step));
                let font = if font == Font::Mono {
                    FontId::monospace(size)
                } else {
                    FontId::proportional(size)
                };
                let galley = painter.layout_no_wrap(text, font, Color32::PLACEHOLDER);
                let corner = to_screen * centre - galley.size() * stretch / 2.0;
                let mut text = TextShape::new(Pos2::ZERO, galley, colour(ink));
                if step != wanted {
                    text.transform(TSTransform::from_scaling(stretch));
                }
                let mut put =
                    |text: TextShape, pos: Pos2| out.push(TextShape { pos, ..text }.into());
                if strong {
                    let offset = if size > 22.0 {
                        vec2((0.035 * size).round(), 0.0)
                    } else {
                        Vec2::ZERO
                    };
                    put(text.clone(), corner + offset);
                }
                put(text, corner);
            }
        }
    }
    painter.extend(out);
}

/// As few points as keep the curve smooth on the screen.
fn flatten(curve: Curve) -> Vec<Pos2> {
    let [a, b, c, d] = curve.0;
    let across = (d - a).normalized().rot90();
    let bulge = if a.distance(d) < a.distance(b) {
        3.0 * a.distance(b)
    } else {
        across.dot(b - a).abs().max(across.dot(c - a).abs())
    };
    curve
        .points((2.2 * bulge.sqrt()).clamp(1.0, 64.0) as usize)
        .collect()
}

/// Only the dashes in `clip`: zoomed in, an arrow can be a mile long.
fn dashes(points: &[Pos2], stroke: Stroke, scale: f32, clip: Rect, out: &mut Vec<egui::Shape>) {
    let (dash, period) = (Line::DASH.0 * scale, (Line::DASH.0 + Line::DASH.1) * scale);
    let (reach, mut phase) = (clip.size().length() / 2.0, 0.0);
    for pair in points.windows(2) {
        let (start, length, along) = (
            pair[0],
            pair[0].distance(pair[1]),
            (pair[1] - pair[0]).normalized(),
        );
        let nearest = along.dot(clip.center() - start);
        let (from, to) = ((nearest - reach).max(0.0), (nearest + reach).min(length));
        for i in ((from + phase) / period) as i64..=((to + phase) / period).floor() as i64 {
            let begin = i as f32 * period - phase;
            let ends = [begin.max(0.0), (begin + dash).min(length)];
            if ends[0] < ends[1] && clip.expand(dash).contains(start + along * ends[0]) {
                out.push(egui::Shape::line_segment(
                    ends.map(|at| start + along * at),
                    stroke,
                ));
            }
        }
        phase = (phase + length) % period;
    }
}

/// The background, with dots that show the grid and the movement of the view.
pub(super) fn backdrop(painter: &Painter, palette: &Palette, to_screen: TSTransform) {
    let area = painter.clip_rect();
    painter.rect_filled(area, 0.0, colour(palette.canvas));
    let fine = 2.0 * GRID * to_screen.scaling;
    let pitch = fine * (20.0 / fine).log2().ceil().max(0.0).exp2();
    let first = |low: f32, origin: f32| low + (origin - low).rem_euclid(pitch);
    let corner = pos2(
        first(area.left(), to_screen.translation.x),
        first(area.top(), to_screen.translation.y),
    );
    let (mut dots, ink) = (
        egui::Mesh::default(),
        colour(palette.canvas.mix(palette.border, 0.8)),
    );
    for row in 0..=(area.height() / pitch) as usize {
        for column in 0..=(area.width() / pitch) as usize {
            let dot = (corner + vec2(column as f32, row as f32) * pitch).round();
            dots.add_colored_rect(Rect::from_min_size(dot, Vec2::splat(1.0)), ink);
        }
    }
    painter.add(dots);
}
