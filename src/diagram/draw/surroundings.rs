//! Draws what lies around the boxes: groups, hosts, notes, the legend, and speech bubbles.

use emath::{Rect, pos2, vec2};

use super::boxes::BOX_RADIUS;
use super::{LEGIBLE, Pen, pill_extent};
use crate::diagram::foot::Tally;
use crate::diagram::groups::GROUP_TITLE_SIZE;
use crate::diagram::text::wrap;
use crate::diagram::{
    Card, Colour, Diagram, Font, GroupShape, Line, Part, Shape, Style, Tone, text_width,
};
use crate::words::counted;

const EVERYONE: &str = "↔ Everyone informs everyone";

/// Where the one mark stands that replaces every arrow. It stays readable at any zoom.
pub(crate) fn everyone_mark(diagram: &Diagram, zoom: f32) -> Option<Rect> {
    let frames = diagram.network.everyone.then(|| diagram.frames());
    let frames = frames.filter(Rect::is_finite)?;
    let size = (11.0 / zoom).max(15.0);
    let extent = pill_extent(EVERYONE, size);
    let beside_legend = diagram
        .legend
        .as_ref()
        .map_or(frames.left(), |legend| legend.rect.right() + size);
    let corner = pos2(
        (frames.right() - extent.x).max(beside_legend),
        frames.top() - 0.6 * size - extent.y,
    );
    Some(Rect::from_min_size(corner, extent))
}

impl Pen<'_> {
    /// The ground of an open group, which lies under the arrows.
    pub(super) fn frame(&mut self, group: &GroupShape) {
        let palette = self.palette;
        let rim = self.lit(group.part).map_or(
            Line::solid(self.view.at_least(1.4, 1.0), palette.border),
            |colour| Line::solid(self.view.at_least(2.4, 1.8), colour),
        );
        self.rect(group.rect, 18.0, palette.edge.with_opacity(0.06), Some(rim));
    }

    /// The title of an open group, or all of a folded one.
    pub(super) fn group(&mut self, group: &GroupShape) {
        if group.folded {
            let quiet = group
                .members
                .iter()
                .all(|&c| self.is_dimmed(Part::Component(c)));
            return self.dimmed_if(quiet, |pen| pen.folded_group(group));
        }
        self.fold_sign(group);
        self.frame_title(group, self.palette.weak_text);
    }

    /// A device: squarer and heavier than a group.
    pub(super) fn host_frame(&mut self, host: &GroupShape) {
        let ink = self.palette.host;
        let rim = self
            .lit(host.part)
            .map_or(Line::solid(self.view.at_least(2.0, 1.2), ink), |colour| {
                Line::solid(self.view.at_least(3.4, 2.4), colour)
            });
        self.rect(host.rect, 6.0, ink.with_opacity(0.07), Some(rim));
    }

    /// The name, after the sign of a chip.
    pub(super) fn host_title(&mut self, host: &GroupShape) {
        let (ink, button) = (self.palette.host, host.button(self.view.zoom));
        let side = button.width();
        for offset in [-0.11, 0.0, 0.11] {
            let pins = [vec2(0.58, 0.05), vec2(0.05, 0.58)];
            for (size, shift) in pins.into_iter().zip([vec2(0.0, offset), vec2(offset, 0.0)]) {
                let pin = Rect::from_center_size(button.center() + shift * side, size * side);
                self.rect(pin, 0.0, ink, None);
            }
        }
        self.rect(button.shrink(0.3 * side), 0.05 * side, ink, None);
        self.frame_title(host, ink);
        let radius = self.view.at_least(10.0, 6.0);
        self.mark_of(host.part, host.rect.right_top(), radius);
    }

    fn frame_title(&mut self, group: &GroupShape, ink: Colour) {
        let per_em = text_width(&group.title, Font::Sans, 1.0).max(1.0);
        let button = group.button(self.view.zoom);
        let fitting =
            ((group.band.right() - button.right() - 10.0) / per_em).min(0.8 * group.band.height());
        let size = self.view.at_least(GROUP_TITLE_SIZE, 15.0).min(fitting);
        let style = Style::sans(size, ink).strong(true);
        self.text_from(button.right_center(), &group.title, style);
    }

    fn fold_sign(&mut self, group: &GroupShape) {
        let button = group.button(self.view.zoom);
        let downwards = [vec2(-0.22, -0.12), vec2(0.22, -0.12), vec2(0.0, 0.18)];
        let corner = |offset: emath::Vec2| {
            button.center() + if group.folded { offset.yx() } else { offset } * button.width()
        };
        let sign = Shape::triangle(downwards.map(corner), self.palette.edge, None);
        self.shapes.push(sign);
    }

    fn folded_group(&mut self, group: &GroupShape) {
        let palette = self.palette;
        let shapes = &self.diagram.components;
        let members = || group.members.iter().map(|&c| (c, &shapes[c]));
        let lit = self.lit(group.part).or_else(|| {
            members().find_map(|(c, shape)| {
                self.lit(Part::Component(c))
                    .or_else(|| self.lit_inside(c, shape))
            })
        });
        let mark = members()
            .filter_map(|(c, shape)| self.mark_for_box(c, shape))
            .max_by_key(|mark| mark.tone == Tone::Bad);
        let tally = members().fold(Tally::default(), |sum, (_, shape)| Tally {
            interlocks: sum.interlocks + shape.tally.interlocks,
            rules: sum.rules + shape.tally.rules,
            waits: sum.waits + shape.tally.waits,
        });
        let rim = lit.map_or(Line::solid(1.2, palette.edge), |colour| {
            Line::solid(self.view.at_least(2.4, 1.8), colour)
        });
        // A stack of boxes.
        for depth in [14.0, 7.0] {
            let behind = group.rect.translate(vec2(depth, -depth));
            let rim = Line::solid(1.2, palette.border);
            self.rect(behind, BOX_RADIUS, palette.surface, Some(rim));
        }
        self.rect(group.rect, BOX_RADIUS, palette.raised, Some(rim));
        self.fold_sign(group);
        let mut facts = vec![(counted(group.members.len(), "component"), palette.weak_text)];
        facts.extend(self.tally_fact(tally));
        if self.view.zoom < 0.6 {
            self.name_and_facts(group.rect, &group.title, &facts);
        } else {
            let top = group.rect.center() - vec2(0.0, 13.0 * facts.len() as f32);
            let style = Style::sans(GROUP_TITLE_SIZE, palette.text).strong(true);
            self.text(top, &group.title, style);
            for (i, (fact, ink)) in facts.iter().enumerate() {
                let centre = top + vec2(0.0, 30.0 + 24.0 * i as f32);
                self.text(centre, fact, Style::sans(17.0, *ink));
            }
        }
        if let Some(mark) = mark {
            self.mark(group.rect.right_top(), mark, self.view.at_least(10.0, 6.0));
        }
    }

    pub(super) fn cards(&mut self) {
        let palette = self.palette;
        for (n, note) in self.diagram.notes.iter().enumerate() {
            let resting = Line::solid(1.0, palette.note.mix(palette.warning, 0.3));
            let lit = self.lit(Part::Note(n)).map(|ink| Line::solid(2.0, ink));
            self.card(note, palette.note, lit.unwrap_or(resting));
        }
        if let Some(legend) = &self.diagram.legend {
            self.card(legend, palette.raised, Line::solid(1.0, palette.border));
            if legend.size * self.view.zoom < LEGIBLE {
                let room = legend.rect.shrink(8.0);
                self.fitted(room, "Definitions and conditions", 11.0, palette.weak_text);
            }
        }
        if let Some(rect) = everyone_mark(self.diagram, self.view.zoom) {
            let (centre, size) = (rect.center(), rect.height() / 1.55);
            self.pill(centre, EVERYONE, size, palette.surface, palette.arrow);
        }
    }

    fn card(&mut self, card: &Card, paper: Colour, rim: Line) {
        if self.view.visible.intersects(card.rect) {
            self.rect(card.rect, 4.0, paper, Some(rim));
            let style = Style::new(card.font, card.size, self.palette.text);
            for (left, line) in card.placed_lines().filter(|(_, line)| !line.is_empty()) {
                self.text_from(left, line, style);
            }
        }
    }

    /// A folded group speaks for the first of its members that has something to say.
    pub(super) fn bubbles(&mut self) {
        let mut speakers: Vec<_> = self.overlay.notes.iter().collect();
        speakers.sort_by_key(|&(&c, _)| c);
        let mut spoken = Vec::new();
        for (&c, (text, tone)) in speakers {
            if let Some(rect) = self.diagram.rect_of(Part::Component(c))
                && self.view.visible.intersects(rect.expand(120.0))
                && !spoken.contains(&rect)
            {
                spoken.push(rect);
                self.bubble(rect, text, *tone);
            }
        }
    }

    fn bubble(&mut self, speaker: Rect, text: &str, tone: Tone) {
        // A few bubbles stay readable from afar; many would only cover each other.
        let largest = if self.overlay.notes.len() <= 4 {
            80.0
        } else {
            22.0
        };
        let size = (11.5 / self.view.zoom).clamp(13.5, largest);
        let lines = wrap(text, size, speaker.width().max(14.0 * size) + 30.0, 8);
        let width = lines
            .iter()
            .map(|line| text_width(line, Font::Sans, size))
            .fold(0.0, f32::max)
            + 1.6 * size;
        let tip = speaker.center_top() - vec2(0.0, 2.0);
        let colour = self.palette.tone(tone);
        let pitch = size * 1.3;
        let height = pitch * lines.len() as f32 + 12.0;
        let tail = 0.55 * size;
        let bubble =
            Rect::from_center_size(tip - vec2(0.0, tail + height / 2.0), vec2(width, height));
        let corners = [tip, tip + vec2(-tail, -tail), tip + vec2(tail, -tail)];
        self.shapes.push(Shape::triangle(corners, colour, None));
        let rim = Line::solid(1.4, colour);
        self.rect(bubble, 8.0, self.palette.tint(tone), Some(rim));
        for (i, line) in lines.iter().enumerate() {
            let centre = pos2(tip.x, bubble.top() + 6.0 + pitch * (i as f32 + 0.5));
            self.text(centre, line, Style::sans(size, self.palette.text));
        }
    }
}
