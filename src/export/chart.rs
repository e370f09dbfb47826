//! A run as a message sequence chart, for the window and for SVG alike.
//!
//! Row 0 is the first state; in each later row, a bar joins the participants of one
//! interaction and shows where it took them. The captions and the heads are drawn apart, so that a view can pin them.

use std::ops::Range;

use emath::{Pos2, Rangef, Rect, pos2, vec2};
use indexmap::IndexSet;

use super::Picture;
use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Tone, text_width};
use crate::explicit::{Failure, Run, State, Stepper};
use crate::model::{ComponentId, System};

const TEXT: f32 = 13.0;
const PILL: f32 = 21.0;
const FOLDED: f32 = 12.0;
const NUMBER_WIDTH: f32 = 40.0;
/// Up to this many lifelines stand in the model's order, and have room to spare.
const FEW_LANES: usize = 6;

pub(crate) struct Chart {
    lanes: Vec<Lane>,
    rows: Vec<Row>,
    /// The width of the column of captions, left of the lanes.
    pub gutter: f32,
    pub width: f32,
}

struct Lane {
    component: usize,
    name: String,
    centre: f32,
    /// What its name and its pills need.
    full_width: f32,
    /// It is only a line with dots, to leave room for others.
    folded: bool,
}

impl Lane {
    fn width(&self) -> f32 {
        if self.folded { FOLDED } else { self.full_width }
    }

    fn span(&self) -> Rangef {
        Rangef::point(self.centre).expand(self.width() / 2.0)
    }
}

struct Row {
    /// The number of steps that the run has taken after this row.
    step: usize,
    caption: String,
    /// Each participant's lane, from left to right, and its state after the step.
    pills: Vec<(usize, String)>,
    failure: Option<String>,
}

impl Chart {
    pub const HEAD: f32 = 36.0;
    pub const ROW: f32 = 30.0;

    /// With `only`, the chart has just the steps with those indices, and the lifelines that they touch.
    /// The `ending` is a failure that the last state need not show by itself.
    pub fn new(
        system: &System,
        run: &Run,
        only: Option<&[usize]>,
        ending: Option<Failure>,
    ) -> Self {
        let steps = only.map_or_else(|| (0..run.labels().len()).collect(), <[_]>::to_vec);
        let cast = cast(system, run, &steps, only.is_none());
        let stepper = Stepper::new(system, &[]);
        let row = |step: usize, caption: &str, components: &[ComponentId]| {
            let before = step.checked_sub(1).map(|before| &run.states()[before]);
            let after = &run.states()[step];
            let pill = |&id| {
                Some((
                    cast.get_index_of(&id)?,
                    local_state(system, id, before, after),
                ))
            };
            let mut pills: Vec<_> = components.iter().filter_map(pill).collect();
            pills.sort_unstable();
            let ending = ending.filter(|_| step == run.labels().len());
            let failure = stepper.failure(after).or(ending);
            Row {
                step,
                caption: caption.to_owned(),
                pills,
                failure: failure.map(|failure| tag(system, failure)),
            }
        };
        let mut rows = vec![row(0, "start", &Vec::from_iter(cast.iter().copied()))];
        rows.extend(steps.iter().map(|&step| {
            let label = run.labels()[step];
            row(
                step + 1,
                &system.interactions[label].name,
                system.participants(label),
            )
        }));

        let name = |id: ComponentId| &system.components[id].name;
        let mut widths: Vec<f32> = cast.iter().map(|&id| width(name(id))).collect();
        for (lane, text) in rows.iter().flat_map(|row| &row.pills) {
            widths[*lane] = widths[*lane].max(width(text));
        }
        let captions = rows.iter().map(|row| {
            let tag = row.failure.as_ref().map(|failure| width(failure) + 24.0);
            width(&row.caption) + tag.unwrap_or(0.0)
        });
        let gutter = NUMBER_WIDTH + captions.fold(50.0, f32::max) + 14.0;
        let narrowest = if widths.len() <= FEW_LANES {
            104.0
        } else {
            0.0
        };
        let lanes = cast.iter().zip(widths).map(|(&id, text)| Lane {
            component: id.index(),
            name: name(id).clone(),
            centre: 0.0,
            full_width: (text + 26.0).max(narrowest),
            folded: false,
        });
        let mut chart = Self {
            lanes: lanes.collect(),
            rows,
            gutter,
            width: 0.0,
        };
        chart.make_room(0, f32::INFINITY);
        chart
    }

    /// Folds lifelines between the participants of a step, until those fit into `room`. All others are unfolded.
    pub fn make_room(&mut self, row: usize, room: f32) {
        self.lanes.iter_mut().for_each(|lane| lane.folded = false);
        let pills = &self.rows[row].pills;
        if let [(first, _), .., (last, _)] = pills[..] {
            let mut span: f32 = self.lanes[first..=last].iter().map(Lane::width).sum();
            let takes_part = |lane: &usize| pills.binary_search_by_key(lane, |pill| pill.0).is_ok();
            for index in (first..last).rev().filter(|lane| !takes_part(lane)) {
                if span > room {
                    self.lanes[index].folded = true;
                    span -= self.lanes[index].full_width - FOLDED;
                }
            }
        }
        self.width = self.gutter;
        for lane in &mut self.lanes {
            lane.centre = self.width + lane.width() / 2.0;
            self.width += lane.width();
        }
    }

    /// The last row that the run has passed after this many steps.
    pub fn row_of(&self, step: usize) -> usize {
        self.rows.partition_point(|row| row.step <= step) - 1
    }

    /// The number of steps that the run has taken after a row; `None` past the last.
    pub fn step_of(&self, row: usize) -> Option<usize> {
        self.rows.get(row).map(|row| row.step)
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
        let lane = self.lanes.iter().find(|lane| lane.component == component)?;
        Some(Rect::from_center_size(
            pos2(lane.centre, self.height() / 2.0),
            vec2(lane.width(), self.height()),
        ))
    }

    /// The component whose lifeline is at `x`.
    pub fn lane_at(&self, x: f32) -> Option<usize> {
        let mut lanes = self.lanes.iter();
        let lane = lanes.find(|lane| lane.span().contains(x))?;
        Some(lane.component)
    }

    /// The part of a row that its participants span. If that is wider than `room`, the part with most of them.
    pub fn action_rect(&self, row: usize, room: f32) -> Rect {
        let pills = self.rows[row].pills.iter();
        let lanes: Vec<Rangef> = pills.map(|&(lane, _)| self.lanes[lane].span()).collect();
        let groups = (0..lanes.len()).rev().map(|first| {
            let fitting =
                lanes[first..].partition_point(|lane| lane.max - lanes[first].min <= room);
            &lanes[first..first + fitting.max(1)]
        });
        let span = groups
            .max_by_key(|group| group.len())
            .map_or(Rangef::point(self.gutter), |group| {
                Rangef::new(group[0].min, group[group.len() - 1].max)
            });
        Rect::from_x_y_ranges(span, self.row_rect(row).y_range())
    }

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
                    let taken = Rangef::point(centre.x).expand(width(content) / 2.0);
                    let mut lanes = row.pills.iter().map(|(lane, _)| &self.lanes[*lane]);
                    lanes.any(|lane| view.contains(lane.centre) && lane.span().intersects(taken))
                };
                let more = match hidden.len() - 1 {
                    0 => String::new(),
                    more => format!(" +{more}"),
                };
                let (centre, content) =
                    Some(tag(format!("{}: {state}{more}", self.lanes[*lane].name)))
                        .filter(|tag| !covers_a_pill(tag))
                        .unwrap_or_else(|| tag(hidden.len().to_string()));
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

/// The lifelines. Many stand in the order in which they first act, which keeps the participants of a step together.
fn cast(system: &System, run: &Run, steps: &[usize], with_idle: bool) -> IndexSet<ComponentId> {
    let acting = steps
        .iter()
        .flat_map(|&step| system.participants(run.labels()[step]));
    let mut cast: IndexSet<_> = acting.copied().collect();
    if with_idle || cast.is_empty() {
        cast.extend(system.components.indices());
    }
    if cast.len() <= FEW_LANES {
        cast.sort_unstable();
    }
    cast
}

fn tag(system: &System, failure: Failure) -> String {
    match failure {
        Failure::Deadlock => "deadlock".to_owned(),
        Failure::Risk(risk) => format!("risk: {}", system.risks[risk].name),
        Failure::Requirement { component, .. } => {
            format!("breaks {}", system.components[component].name)
        }
        Failure::Range(_) => "out of range".to_owned(),
        Failure::Blocking => "cannot end".to_owned(),
    }
}

/// A component's location, with the variables that the step changed; at the start, with all that are not false.
fn local_state(system: &System, id: ComponentId, before: Option<&State>, after: &State) -> String {
    let component = &system.components[id];
    let mut text = component.locations[after.location(id)].clone();
    for &variable in &component.variables {
        let name = &system.variables[variable].name;
        let is_number = system.variables[variable].range.is_some();
        let value = after.value(variable);
        match before.map(|before| before.value(variable)) {
            Some(old) if old == value => {}
            _ if is_number => text += &format!(", {name} = {value}"),
            _ if value != 0 => text += &format!(", {name}"),
            Some(_) => text += &format!(", !{name}"),
            None => {}
        }
    }
    text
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

fn dot(centre: Pos2, colour: Colour) -> Shape {
    Shape::Rect {
        rect: Rect::from_center_size(centre, vec2(8.0, 8.0)),
        radius: 4.0,
        fill: Some(colour),
        outline: None,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_participants_of_every_step_fit_into_a_narrow_view() {
        let system =
            System::new(&crate::examples::named("philosophers", Some(6)).unwrap()).unwrap();
        let mut run = Run::starting_at(State::initial(&system));
        let stepper = Stepper::new(&system, &[]);
        // The last philosopher reaches round the table, for the first fork.
        for name in [
            "left0", "right0", "put0", "left2", "left3", "left5", "right5",
        ] {
            let label = system.interactions.position(|i| i.name == name).unwrap();
            run.push(label, stepper.outcomes(run.last(), label).next().unwrap());
        }
        let mut chart = Chart::new(&system, &run, None, None);
        for row in 1..chart.rows.len() {
            chart.make_room(row, 320.0);
            let view = chart.action_rect(row, 320.0).x_range();
            let mut lanes = chart.rows[row]
                .pills
                .iter()
                .map(|pill| &chart.lanes[pill.0]);
            assert!(
                view.span() <= 320.0
                    && lanes.all(|lane| !lane.folded && view.contains(lane.centre))
            );
        }
        assert!(chart.lanes.iter().any(|lane| lane.folded));
    }
}
