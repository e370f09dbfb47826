//! A run laid out as a message sequence chart, for the window and for SVG alike.
//!
//! Row 0 is the first state; in each later row, a bar joins the participants of one
//! interaction and shows where it took them. The captions and the heads are drawn apart, so that a view can pin them.

mod drawing;
mod script;

use std::ops::Range;

use emath::{Rangef, Rect, pos2, vec2};

use self::script::{FEW_LANES, Row, Script};
use crate::diagram::{Font, text_width};
use crate::explicit::{Failure, Run};
use crate::model::{ComponentId, System};

const TEXT: f32 = 13.0;
const FOLDED: f32 = 12.0;
const NUMBER_WIDTH: f32 = 40.0;

pub(crate) struct Chart {
    lanes: Vec<Lane>,
    rows: Vec<Row>,
    /// The width of the column of captions, left of the lanes.
    pub gutter: f32,
    /// How much of that is for the numbers of the steps.
    numbers: f32,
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
        let Script { cast, rows } = Script::new(system, run, only, ending);
        let name = |id: ComponentId| &system.components[id].name;
        let mut widths: Vec<f32> = cast.iter().map(|&id| width(name(id))).collect();
        for (lane, text) in rows.iter().flat_map(|row| &row.pills) {
            widths[*lane] = widths[*lane].max(width(text));
        }
        let captions = rows.iter().map(|row| {
            let tag = row.failure.as_ref().map(|failure| width(failure) + 24.0);
            width(&row.caption) + tag.unwrap_or(0.0)
        });
        let last = rows.last().map_or(0, |row| row.step);
        let numbers = NUMBER_WIDTH.max(width(&"0".repeat(last.to_string().len())) + 14.0);
        let gutter = numbers + captions.fold(50.0, f32::max) + 14.0;
        let are_few = widths.len() <= FEW_LANES;
        let narrowest = if are_few { 104.0 } else { 0.0 };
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
            numbers,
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
        let top = Self::HEAD + Self::ROW * row as f32;
        Rect::from_min_size(pos2(0.0, top), vec2(self.width, Self::ROW))
    }

    /// The rows that lie between two heights.
    pub fn rows_within(&self, top: f32, bottom: f32) -> Range<usize> {
        let row = |y: f32| ((y - Self::HEAD) / Self::ROW) as usize;
        row(top).min(self.rows.len())..row(bottom).saturating_add(1).min(self.rows.len())
    }

    pub fn lane_rect(&self, component: usize) -> Option<Rect> {
        let lane = self.lanes.iter().find(|lane| lane.component == component)?;
        Some(Rect::from_x_y_ranges(lane.span(), 0.0..=self.height()))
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
}

fn width(text: &str) -> f32 {
    text_width(text, Font::Sans, TEXT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::{Palette, Shape};

    fn round_the_table() -> Chart {
        let system = System::new(&crate::testing::written_out("philosophers", Some(6))).unwrap();
        // The last philosopher reaches round the table, for the first fork.
        let run = crate::testing::run(&system, "left0 right0 put0 left2 left3 left5 right5");
        Chart::new(&system, &run, None, None)
    }

    #[test]
    fn a_tag_at_the_edge_covers_no_pill_and_no_step_looks_empty() {
        let (chart, palette) = (round_the_table(), Palette::LIGHT);
        let rects = |shapes: Vec<Shape>| -> Vec<Rect> {
            let rect = |shape| match shape {
                Shape::Rect { rect, .. } => Some(rect),
                _ => None,
            };
            shapes.into_iter().filter_map(rect).collect()
        };
        for left in (0..chart.width as usize).step_by(7) {
            let view = Rangef::new(left as f32, left as f32 + 320.0);
            for row in 1..chart.rows.len() {
                let tags = rects(chart.beyond(row..row + 1, view, &palette));
                let mut pills = rects(chart.body(row..row + 1, row, &palette));
                pills.retain(|pill| view.contains(pill.center().x));
                assert!(!tags.is_empty() || !pills.is_empty());
                let covers = |tag: &Rect| pills.iter().any(|pill| pill.intersects(*tag));
                assert!(!tags.iter().any(covers), "row {row} from {left}");
            }
        }
    }

    #[test]
    fn an_interlock_has_no_lifeline() {
        let system = crate::testing::system(
            r#"(version: 2, name: "", components: [
                (name: "Door", locations: ["shut", "open"], initial: "shut", transitions: [(from: "shut", on: "open", to: "open")]),
                (name: "Only", requirement: true, locations: ["on"], initial: "on", transitions: [(from: "on", on: "open", to: "on")])])"#,
        );
        let chart = Chart::new(&system, &crate::testing::run(&system, "open"), None, None);
        assert_eq!((chart.lanes.len(), chart.rows[1].pills.len()), (1, 1));
    }

    #[test]
    fn the_participants_of_every_step_fit_into_a_narrow_view() {
        let mut chart = round_the_table();
        for row in 1..chart.rows.len() {
            chart.make_room(row, 320.0);
            let view = chart.action_rect(row, 320.0).x_range();
            assert!(view.span() <= 320.0);
            for &(lane, _) in &chart.rows[row].pills {
                assert!(!chart.lanes[lane].folded && view.contains(chart.lanes[lane].centre));
            }
        }
        assert!(chart.lanes.iter().any(|lane| lane.folded));
    }
}
