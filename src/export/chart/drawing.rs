//! The shapes of a chart that has been laid out.

use std::ops::Range;

use emath::{Pos2, Rangef, Rect, Vec2, pos2, vec2};

use super::{Chart, Lane, TEXT, width};
use crate::diagram::{Colour, Curve, Font, Line, Palette, Shape, Tone};
use crate::export::Picture;

const PILL: f32 = 21.0;

impl Chart {
    /// For each step, a tag at either edge of `view` that names the participants beyond it, so that no step looks empty.
    pub fn beyond(&self, rows: Range<usize>, view: Rangef, palette: &Palette) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for index in rows.filter(|&index| index > 0) {
            let row = &self.rows[index];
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
                    let x = edge + inwards * (width(&content) / 2.0 + 10.0);
                    (pos2(x, y), content)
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
                let mut tags = wordings.into_iter().map(tag);
                if let Some((centre, content)) = tags.find(|tag| !covers_a_pill(tag)) {
                    let colours = [palette.raised, palette.border, palette.text];
                    shapes.extend(pill(centre, &content, colours));
                }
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
            let centre = pos2(lane.centre, Self::HEAD / 2.0);
            let size = vec2(lane.width() - 8.0, Self::HEAD - 8.0);
            let frame = rounded(
                centre,
                size,
                6.0,
                palette.raised,
                Some(Line::solid(1.0, palette.border)),
            );
            [frame, text(centre, &lane.name, palette.text, true)]
        };
        let open = self.lanes.iter().filter(|lane| !lane.folded);
        open.flat_map(head).collect()
    }

    pub fn captions(&self, rows: Range<usize>, palette: &Palette) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (index, row) in rows.clone().zip(&self.rows[rows]) {
            let y = self.row_rect(index).center().y;
            let number = row.step.to_string();
            let centre = pos2(self.numbers - 10.0 - width(&number) / 2.0, y);
            shapes.push(text(centre, &number, palette.weak_text, false));
            let centre = pos2(self.numbers + width(&row.caption) / 2.0, y);
            shapes.push(text(centre, &row.caption, palette.text, index > 0));
            if let Some(failure) = &row.failure {
                let x = self.numbers + width(&row.caption) + 16.0 + width(failure) / 2.0;
                let colours = [palette.tint(Tone::Bad), palette.bad, palette.bad];
                shapes.extend(pill(pos2(x, y), failure, colours));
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
        let [top, bottom] = [rows.start, rows.end].map(|row| self.row_rect(row).top());
        let (thin, faint) = (
            Line::solid(1.2, palette.border),
            palette.edge.mix(palette.surface, 0.4),
        );
        let lifeline = |x| line(pos2(x, top - 4.0), pos2(x, bottom), thin);
        let mut shapes = Vec::from_iter(self.lanes.iter().map(|lane| lifeline(lane.centre)));
        for (index, row) in rows.clone().zip(&self.rows[rows]) {
            let at = |lane: usize| pos2(self.lanes[lane].centre, self.row_rect(index).center().y);
            let colours @ [_, rim, _] = match index {
                0 => [palette.location, palette.edge, palette.text],
                _ if index > reached => [palette.surface, faint, palette.weak_text],
                _ => [palette.tint(Tone::Accent), palette.accent, palette.text],
            };
            if let (1.., [(first, _), .., (last, _)]) = (index, &row.pills[..]) {
                let mut bar = Line::solid(2.0, rim);
                bar.dashed = index > reached;
                shapes.push(line(at(*first), at(*last), bar));
            }
            for (lane, state) in &row.pills {
                match self.lanes[*lane].folded {
                    true => shapes.push(rounded(at(*lane), vec2(8.0, 8.0), 4.0, rim, None)),
                    false => shapes.extend(pill(at(*lane), state, colours)),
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

fn rounded(centre: Pos2, size: Vec2, radius: f32, fill: Colour, outline: Option<Line>) -> Shape {
    Shape::Rect {
        rect: Rect::from_center_size(centre, size),
        radius,
        fill: Some(fill),
        outline,
    }
}

fn pill_width(content: &str) -> f32 {
    width(content) + 16.0
}

fn pill(centre: Pos2, content: &str, [fill, rim, ink]: [Colour; 3]) -> [Shape; 2] {
    let size = vec2(pill_width(content), PILL);
    let frame = rounded(centre, size, PILL / 2.0, fill, Some(Line::solid(1.2, rim)));
    [frame, text(centre, content, ink, false)]
}
