//! What a box says when it is too small for its automaton: its name, its state, its rules and waits.

use emath::{Rect, pos2};

use super::{LEGIBLE, Pen};
use crate::diagram::body::value_text;
use crate::diagram::text::shorten;
use crate::diagram::{Colour, ComponentShape, Font, Part, Style, text_width};
use crate::words::counted;

/// Of a line, in ems.
const PITCH: f32 = 1.2;

impl Pen<'_> {
    /// One line, as large as `room` allows, and at most `points` on the screen.
    pub(super) fn fitted(&mut self, room: Rect, text: &str, points: f32, ink: Colour) {
        let size = self.size_to_fit(room, text, points);
        self.text(room.center(), text, Style::sans(size, ink));
    }

    fn size_to_fit(&self, room: Rect, text: &str, points: f32) -> f32 {
        (room.width() / text_width(text, Font::Sans, 1.0).max(1.0))
            .min(room.height() / PITCH)
            .min(points / self.view.zoom)
    }

    /// The current location or, of a component that has only one, its first variable.
    pub(super) fn state_of(&self, c: usize, shape: &ComponentShape) -> Option<String> {
        let component = &shape.body.component;
        if self.overlay.current.is_empty() {
            return None;
        }
        if let ([_], [variable, ..]) = (&component.locations[..], &component.variables[..])
            && let Some(&value) = self.overlay.values.get(&(c, 0))
        {
            let called = self.overlay.value_names.get(&(c, 0));
            return Some(value_text(variable, value, called));
        }
        let current =
            (0..component.locations.len()).find(|&l| self.overlay.current.contains(&(c, l)))?;
        Some(shorten(&component.locations[current]).into_owned())
    }

    pub(super) fn summary(&mut self, c: usize, shape: &ComponentShape) {
        let palette = self.palette;
        let name = shorten(self.name_in_group(c, shape));
        let mut facts = Vec::new();
        facts.extend(self.state_of(c, shape).map(|state| (state, palette.accent)));
        facts.extend(self.tally_fact(shape.tally));
        let on_screen = shape.rect.size() * self.view.zoom;
        let top = shape.rect.top();
        let above = Rect::from_x_y_ranges(shape.rect.x_range(), top - 18.0 / self.view.zoom..=top);
        let mut bands = self.diagram.groups.iter().map(|group| group.band);
        let mut has_headroom = || !bands.any(|band| band.intersects(above));
        // Few boxes can be this large on the screen, and they would look empty.
        if on_screen.max_elem() > 130.0 && !shape.folded() && has_headroom() {
            self.automaton(c, shape);
            let facts: String = facts.iter().map(|(fact, _)| format!(" · {fact}")).collect();
            return self.fitted(above, &format!("{name}{facts}"), 13.0, palette.text);
        }
        if facts.is_empty() && on_screen.min_elem() > 40.0 {
            facts.push((
                counted(shape.body.component.locations.len(), "location"),
                palette.weak_text,
            ));
        }
        self.name_and_facts(shape.rect, &name, &facts);
    }

    /// Inside a frame, a name need not repeat the frame's.
    pub(super) fn name_in_group<'s>(&self, c: usize, shape: &'s ComponentShape) -> &'s str {
        let frames = self
            .diagram
            .nesting
            .ancestors(Part::Component(c))
            .filter_map(|g| self.diagram.frame(Part::Group(g)));
        let titles: Vec<&str> = frames.map(|group| group.title.as_str()).collect();
        titles.iter().rev().fold(shape.name(), |name, title| {
            let rest = name
                .strip_prefix(title)
                .and_then(|rest| rest.strip_prefix('_'));
            rest.filter(|rest| rest.starts_with(char::is_alphabetic))
                .unwrap_or(name)
        })
    }

    /// Lines that share `rect`. A long name is broken, and facts that cannot be read give way to it.
    pub(super) fn name_and_facts(&mut self, rect: Rect, name: &str, facts: &[(String, Colour)]) {
        let zoom = self.view.zoom;
        let room = rect.shrink2(rect.size() * 0.05);
        let mut lines = vec![(name, self.palette.text, 13.0)];
        if self.size_to_fit(room, name, 13.0) * zoom < 8.0
            && let Some((first, second)) = halves(name)
        {
            lines = vec![
                (first, self.palette.text, 13.0),
                (second, self.palette.text, 13.0),
            ];
        }
        let name_size = lines
            .iter()
            .map(|(line, ..)| self.size_to_fit(room, line, 13.0))
            .fold(f32::INFINITY, f32::min);
        lines.iter_mut().for_each(|line| line.2 = name_size * zoom);
        let most = (room.height() * zoom / (PITCH * 1.3 * LEGIBLE)) as usize;
        let legible = facts
            .iter()
            .filter(|(fact, _)| self.size_to_fit(room, fact, 11.0) * zoom >= LEGIBLE);
        let spare = most.saturating_sub(lines.len());
        lines.extend(
            legible
                .take(spare)
                .map(|(fact, ink)| (fact.as_str(), *ink, (name_size * zoom).clamp(8.0, 11.0))),
        );

        let row = room.with_max_y(room.top() + room.height() / lines.len() as f32);
        let sizes: Vec<f32> = lines
            .iter()
            .map(|&(line, _, points)| self.size_to_fit(row, line, points))
            .collect();
        let mut y = room.center().y - PITCH * sizes.iter().sum::<f32>() / 2.0;
        for ((line, ink, _), size) in lines.into_iter().zip(sizes) {
            let centre = pos2(room.center().x, y + PITCH * size / 2.0);
            self.text(centre, line, Style::sans(size, ink));
            y += PITCH * size;
        }
    }
}

/// Broken at the joint of two words that is nearest its middle.
fn halves(name: &str) -> Option<(&str, &str)> {
    let pairs = name.chars().zip(name.char_indices().skip(1));
    let joints = pairs.filter(|&(before, (_, after))| {
        matches!(before, '_' | ' ') || before.is_lowercase() && after.is_uppercase()
    });
    let at = joints
        .map(|(_, (at, _))| at)
        .min_by_key(|at| at.abs_diff(name.len() / 2))?;
    Some((name[..at].trim_end_matches(['_', ' ']), &name[at..]))
}
