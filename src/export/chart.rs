//! A run as a message sequence chart, for the window and for SVG alike.
//!
//! Every component has a lifeline. Row 0 is the first state; in each later row, a bar joins the participants of one
//! interaction and shows where it took them. The captions and the heads are drawn apart, so that a view can pin them.

use std::ops::Range;

use emath::{Pos2, Rect, pos2, vec2};

use super::Picture;
use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Tone, text_width};
use crate::explicit::{Failure, Run, State, Stepper};
use crate::model::{ComponentId, System};

const TEXT: f32 = 13.0;
const PILL: f32 = 21.0;
const NUMBER_WIDTH: f32 = 40.0;

pub(crate) struct Chart {
    lanes: Vec<Lane>,
    rows: Vec<Row>,
    /// The width of the column of captions, left of the lanes.
    pub gutter: f32,
    pub width: f32,
}

struct Lane {
    name: String,
    centre: f32,
    width: f32,
}

struct Row {
    caption: String,
    /// Each participant, and its state after the step.
    pills: Vec<(usize, String)>,
    failure: Option<String>,
}

impl Chart {
    pub const HEAD: f32 = 36.0;
    pub const ROW: f32 = 30.0;

    pub fn new(system: &System, run: &Run) -> Self {
        let stepper = Stepper::new(system, &[]);
        let row = |caption: &str,
                   before: Option<&State>,
                   components: &[ComponentId],
                   after: &State| Row {
            caption: caption.to_owned(),
            pills: components
                .iter()
                .map(|&id| (id.index(), local_state(system, id, before, after)))
                .collect(),
            failure: stepper.failure(after).map(|failure| match failure {
                Failure::Deadlock => "deadlock".to_owned(),
                Failure::Risk(risk) => format!("risk: {}", system.risks[risk].name),
            }),
        };
        let mut rows = vec![row(
            "start",
            None,
            &Vec::from_iter(system.components.indices()),
            &run.states()[0],
        )];
        rows.extend(run.steps().map(|(before, label, after)| {
            row(
                &system.interactions[label].name,
                Some(before),
                system.participants(label),
                after,
            )
        }));

        let mut widths: Vec<f32> = system
            .components
            .iter()
            .map(|component| width(&component.name))
            .collect();
        for (lane, text) in rows.iter().flat_map(|row| &row.pills) {
            widths[*lane] = widths[*lane].max(width(text));
        }
        let captions = rows.iter().map(|row| {
            width(&row.caption)
                + row
                    .failure
                    .as_ref()
                    .map_or(0.0, |failure| width(failure) + 24.0)
        });
        let gutter = NUMBER_WIDTH + captions.fold(50.0, f32::max) + 14.0;
        let narrowest = if widths.len() <= 6 { 104.0 } else { 0.0 };
        let mut right = gutter;
        let lanes = system
            .components
            .iter()
            .zip(widths)
            .map(|(component, text)| {
                let width = (text + 32.0).max(narrowest);
                right += width;
                Lane {
                    name: component.name.clone(),
                    centre: right - width / 2.0,
                    width,
                }
            });
        Self {
            lanes: lanes.collect(),
            rows,
            gutter,
            width: right,
        }
    }

    pub fn height(&self) -> f32 {
        Self::HEAD + Self::ROW * self.rows.len() as f32
    }

    pub fn row_rect(&self, row: usize) -> Rect {
        Rect::from_min_size(
            pos2(0.0, Self::HEAD + Self::ROW * row as f32),
            vec2(self.width, Self::ROW),
        )
    }

    /// The rows that lie between two heights.
    pub fn rows_within(&self, top: f32, bottom: f32) -> Range<usize> {
        let row = |y: f32| ((y - Self::HEAD) / Self::ROW) as usize;
        row(top).min(self.rows.len())..row(bottom).saturating_add(1).min(self.rows.len())
    }

    pub fn lane_rect(&self, component: usize) -> Option<Rect> {
        let lane = self.lanes.get(component)?;
        Some(Rect::from_center_size(
            pos2(lane.centre, self.height() / 2.0),
            vec2(lane.width, self.height()),
        ))
    }

    pub fn lane_at(&self, x: f32) -> Option<usize> {
        self.lanes
            .iter()
            .position(|lane| (lane.centre - x).abs() <= lane.width / 2.0)
    }

    /// The part of a row that its first participant takes.
    pub fn action_rect(&self, row: usize) -> Rect {
        let lane = self.rows[row]
            .pills
            .first()
            .and_then(|&(lane, _)| self.lane_rect(lane));
        self.row_rect(row)
            .intersect(lane.unwrap_or(Rect::EVERYTHING))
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
                vec2(lane.width - 8.0, Self::HEAD - 8.0),
            );
            let frame = Shape::Rect {
                rect,
                radius: 6.0,
                fill: Some(palette.raised),
                outline: Some(Line::solid(1.0, palette.border)),
            };
            [frame, text(rect.center(), &lane.name, palette.text, true)]
        };
        self.lanes.iter().flat_map(head).collect()
    }

    pub fn captions(&self, rows: Range<usize>, palette: &Palette) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (index, row) in rows.clone().zip(&self.rows[rows]) {
            let (y, number) = (self.row_rect(index).center().y, index.to_string());
            shapes.push(text(
                pos2(NUMBER_WIDTH - 10.0 - width(&number) / 2.0, y),
                &number,
                palette.weak_text,
                false,
            ));
            shapes.push(text(
                pos2(NUMBER_WIDTH + width(&row.caption) / 2.0, y),
                &row.caption,
                palette.text,
                index > 0,
            ));
            if let Some(failure) = &row.failure {
                let centre = pos2(
                    NUMBER_WIDTH + width(&row.caption) + 16.0 + width(failure) / 2.0,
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
            shapes.extend(
                row.pills
                    .iter()
                    .flat_map(|(lane, state)| pill(at(*lane), state, fill, rim, ink)),
            );
        }
        shapes
    }
}

/// A component's location, with the variables that the step changed; at the start, with those that are true.
fn local_state(system: &System, id: ComponentId, before: Option<&State>, after: &State) -> String {
    let component = &system.components[id];
    let changed = component
        .variables
        .iter()
        .filter(|&&v| after.value(v) != before.is_some_and(|before| before.value(v)));
    let values = changed.map(|&v| {
        format!(
            ", {}{}",
            if after.value(v) { "" } else { "!" },
            system.variables[v].name
        )
    });
    component.locations[after.location(id)].clone() + &values.collect::<String>()
}

fn width(text: &str) -> f32 {
    text_width(text, Font::Sans, TEXT)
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

fn pill(centre: Pos2, content: &str, fill: Colour, rim: Colour, ink: Colour) -> [Shape; 2] {
    let rect = Rect::from_center_size(centre, vec2(width(content) + 16.0, PILL));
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
