//! The shapes of a chart that has been laid out.

use std::ops::Range;

use emath::{Pos2, Rangef, Rect, pos2, vec2};

use super::{Chart, Lane, TEXT, width};
use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Tone};
use crate::export::Picture;

const PILL: f32 = 21.0;

impl Chart {
    /// For each step, a tag at either edge of `view` that names the participants beyond it, so that no step looks empty.
    pub fn beyond(&self, rows: Range<usize>, view: Rangef, palette: &Palette) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (index, row) in rows
            .clone()
            .zip(&self.rows[rows])
            .filter(|(index, _)| *index > 0)
        {
            let y = self.row_rect(index).center().y;
            let is_left = |(lane, _): &&(usize, String)| self.lanes[*lane].centre < view.min;
            let is_right = |(lane, _): &&(usize, String)| self.lanes[*lane].centre > view.max;
            let left: Vec<_> = row.pills.iter().filter(is_left).collect();
            let right: Vec<_> = row.pills.iter().filter(is_right).collect();
            for (hidden, edge, inwards) in [(left, view.min, 1.0), (right, view.max, -1.0)] {
                let Some((lane, state)) = hidden.first() else {
                    continue;
                };
                let tag = |content: String| {
                    let content = match inwards > 0.0 {
                        true => format!("‹ {content}"),
                        false => format!("{content} ›"),
                    };
                    (
                        pos2(edge + inwards * (width(&content) / 2.0 + 10.0), y),
                        content,
                    )
                };
                let covers_a_pill = |(centre, content): &(Pos2, String)| {
                    let taken = Rangef::point(centre.x).expand(pill_width(content) / 2.0);
                    let mut lanes = row.pills.iter().map(|(lane, _)| &self.lanes[*lane]);
                    lanes.any(|lane| view.contains(lane.centre) && lane.span().intersects(taken))
                };
                let more = match hidden.len() - 1 {
                    0 => String::new(),
                    more => format!(" +{more}"),
                };
                let wordings = [
                    format!("{}: {state}{more}", self.lanes[*lane].name),
                    hidden.len().to_string(),
                ];
                // If neither has room, a participant is in view, and its bar leads over the edge.
                let Some((centre, content)) = wordings
                    .into_iter()
                    .map(tag)
                    .find(|tag| !covers_a_pill(tag))
                else {
                    continue;
                };
                shapes.extend(pill(
                    centre,
                    &content,
                    palette.raised,
                    palette.border,
                    palette.text,
                ));
            }
        }
        shapes
    }

    /// The whole chart.
    pub fn picture(&self, title: &str, palette: &Palette) -> Picture {
        let all = 0..self.rows.len();
        let shapes = [
            self.body(all.clone(), all.end, palette),
            self.captions(all, palette),
            self.heads(palette),
        ];
        Picture::new(title, shapes.concat(), palette.surface)
    }

    pub fn heads(&self, palette: &Palette) -> Vec<Shape> {
        let head = |lane: &Lane| {
            let rect = Rect::from_center_size(
                pos2(lane.centre, Self::HEAD / 2.0),
                vec2(lane.width() - 8.0, Self::HEAD - 8.0),
            );
            let frame = Shape::Rect {
                rect,
                radius: 6.0,
                fill: Some(palette.raised),
                outline: Some(Line::solid(1.0, palette.border)),
            };
            [frame, text(rect.center(), &lane.name, palette.text, true)]
        };
        self.lanes
            .iter()
            .filter(|lane| !lane.folded)
            .flat_map(head)
            .collect()
    }

    pub fn captions(&self, rows: Range<usize>, palette: &Palette) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (index, row) in rows.clone().zip(&self.rows[rows]) {
            let y = self.row_rect(index).center().y;
            let number = row.step.to_string();
            shapes.push(text(
                pos2(self.numbers - 10.0 - width(&number) / 2.0, y),
                &number,
                palette.weak_text,
                false,
            ));
            shapes.push(text(
                pos2(self.numbers + width(&row.caption) / 2.0, y),
                &row.caption,
                palette.text,
                index > 0,
            ));
            if let Some(failure) = &row.failure {
                let centre = pos2(
                    self.numbers + width(&row.caption) + 16.0 + width(failure) / 2.0,
                    y,
                );
                shapes.extend(pill(
                    centre,
                    failure,
                    palette.tint(Tone::Bad),
                    palette.bad,
                    palette.bad,
                ));
            }
        }
        shapes
    }

    /// Lifelines and steps. The rows after `reached` are still ahead, and look fainter.
    pub fn body(&self, rows: Range<usize>, reached: usize, palette: &Palette) -> Vec<Shape> {
        let line = |from, to, line| Shape::Curve {
            curve: Curve::bent(from, to, 0.0),
            line,
        };
        let (top, bottom) = (
            self.row_rect(rows.start).top() - 4.0,
            self.row_rect(rows.end).top(),
        );
        let lifeline = |lane: &Lane| {
            line(
                pos2(lane.centre, top),
                pos2(lane.centre, bottom),
                Line::solid(1.2, palette.border),
            )
        };
        let mut shapes: Vec<_> = self.lanes.iter().map(lifeline).collect();
        for (index, row) in rows.clone().zip(&self.rows[rows]) {
            let at = |lane: usize| pos2(self.lanes[lane].centre, self.row_rect(index).center().y);
            let (fill, rim, ink) = match index {
                0 => (palette.location, palette.edge, palette.text),
                _ if index > reached => (
                    palette.surface,
                    palette.edge.mix(palette.surface, 0.4),
                    palette.weak_text,
                ),
                _ => (palette.tint(Tone::Accent), palette.accent, palette.text),
            };
            if let (1.., [(first, _), .., (last, _)]) = (index, &row.pills[..]) {
                shapes.push(line(
                    at(*first),
                    at(*last),
                    Line {
                        width: 2.0,
                        colour: rim,
                        dashed: index > reached,
                    },
                ));
            }
            for (lane, state) in &row.pills {
                match self.lanes[*lane].folded {
                    true => shapes.push(dot(at(*lane), rim)),
                    false => shapes.extend(pill(at(*lane), state, fill, rim, ink)),
                }
            }
        }
        shapes
    }
}

fn text(centre: Pos2, text: &str, colour: Colour, strong: bool) -> Shape {
    Shape::Text {
        centre,
        text: text.to_owned(),
        font: Font::Sans,
        size: TEXT,
        colour,
        strong,
    }
}

fn dot(centre: Pos2, colour: Colour) -> Shape {
    Shape::Rect {
        rect: Rect::from_center_size(centre, vec2(8.0, 8.0)),
        radius: 4.0,
        fill: Some(colour),
        outline: None,
    }
}

fn pill_width(content: &str) -> f32 {
    width(content) + 16.0
}

fn pill(centre: Pos2, content: &str, fill: Colour, rim: Colour, ink: Colour) -> [Shape; 2] {
    let rect = Rect::from_center_size(centre, vec2(pill_width(content), PILL));
    [
        Shape::Rect {
            rect,
            radius: PILL / 2.0,
            fill: Some(fill),
            outline: Some(Line::solid(1.2, rim)),
        },
        text(centre, content, ink, false),
    ]
}
