//! Changes of geometry alone. None of them changes a result.

use std::collections::BTreeSet;

use emath::{Pos2, Rect, Vec2};

use super::with_transitions;
use crate::diagram::{Diagram, Nesting, Part, WORLD_LIMIT, snap};
use crate::model::{Component, ComponentLayout, EdgeLayout, Layout, Project};

pub(crate) fn layout_of(project: &mut Project, c: usize) -> Option<&mut ComponentLayout> {
    Some(entry(&mut project.layout, project.components.get(c)?))
}

/// The geometry of a component, which is made if it has none.
pub(super) fn entry<'a>(layout: &'a mut Layout, of: &Component) -> &'a mut ComponentLayout {
    layout.components.entry(of.name.clone()).or_default()
}

fn shift(position: &mut (f32, f32), by: Vec2) {
    let limit = Pos2::new(WORLD_LIMIT, WORLD_LIMIT);
    let moved = (Pos2::from(*position) + by).round();
    *position = moved.clamp(limit * -1.0, limit).into();
}

pub(super) fn move_part(project: &mut Project, part: Part, by: Vec2) -> Option<()> {
    match part {
        Part::Component(c) => shift(layout_of(project, c)?.at.as_mut()?, by),
        Part::Location(c, l) => {
            let name = project.components.get(c)?.locations.get(l)?.clone();
            shift(layout_of(project, c)?.locations.get_mut(&name)?, by);
        }
        Part::Note(n) => shift(&mut project.layout.notes.get_mut(n)?.at, by),
        Part::Group(_) | Part::Host(_) => move_parts(project, &BTreeSet::from([part]), by),
        _ => return None,
    }
    Some(())
}

/// The parts that have a position of their own: a location goes with its box if that is among them.
fn movable(parts: &BTreeSet<Part>) -> impl Iterator<Item = Part> {
    parts.iter().copied().filter(|part| match *part {
        Part::Component(_) | Part::Note(_) => true,
        Part::Location(c, _) => !parts.contains(&Part::Component(c)),
        _ => false,
    })
}

/// The parts, and all that the groups and hosts among them hold.
pub(crate) fn with_contents(project: &Project, parts: &BTreeSet<Part>) -> BTreeSet<Part> {
    if !parts.iter().any(|part| part.is_frame()) {
        return parts.clone();
    }
    let nesting = Nesting::new(project);
    let components = (0..project.components.len()).map(Part::Component);
    let all = components.chain((0..project.layout.groups.len()).map(Part::Group));
    let inside = all.filter(|&part| nesting.is_within(part, parts));
    inside.chain(parts.iter().copied()).collect()
}

pub(crate) fn move_parts(project: &mut Project, parts: &BTreeSet<Part>, by: Vec2) {
    for part in movable(&with_contents(project, parts)) {
        move_part(project, part, by);
    }
}

/// Gives the parts' centres one value along `axis`, a unit vector: their mean.
pub(crate) fn align(project: &mut Project, diagram: &Diagram, parts: &BTreeSet<Part>, axis: Vec2) {
    let groups = parts.iter().copied().filter(|part| part.is_frame());
    let centres: Vec<(Part, Pos2)> = movable(parts)
        .chain(groups)
        .filter(|&part| !diagram.nesting.is_within(part, parts))
        .filter_map(|part| Some((part, diagram.frame_of(part)?.center())))
        .collect();
    let mean = centres
        .iter()
        .fold(Vec2::ZERO, |sum, (_, centre)| sum + centre.to_vec2())
        / centres.len().max(1) as f32;
    for (part, centre) in centres {
        move_part(project, part, (snap(mean.to_pos2()) - centre) * axis);
    }
}

/// Gives a box a new frame. Its locations stay where they are on the canvas.
pub(crate) fn resize(project: &mut Project, c: usize, frame: Rect) {
    let Some(layout) = layout_of(project, c) else {
        return;
    };
    let moved = frame.min - Pos2::from(layout.at.unwrap_or_default());
    layout
        .locations
        .values_mut()
        .for_each(|position| shift(position, -moved));
    (layout.at, layout.size) = (Some(frame.min.into()), Some(frame.size().into()));
}

pub(crate) fn shape_edge(
    project: &mut Project,
    c: usize,
    t: usize,
    change: impl FnOnce(&mut EdgeLayout),
) {
    with_transitions(project, c, |all| {
        if let Some((_, edge)) = all.get_mut(t) {
            change(edge);
        }
    });
}

/// Places the boxes afresh; with `automata`, what is in them too.
pub(crate) fn arrange_system(project: &mut Project, diagram: &Diagram, automata: bool) {
    for (c, shape) in diagram.whole().components.iter().enumerate() {
        if !shape.folded() {
            resize(
                project,
                c,
                Rect::from_min_max(shape.frame.min.floor(), shape.frame.max.ceil()),
            );
        }
    }
    for layout in project.layout.components.values_mut() {
        layout.at = None;
        if automata {
            *layout = ComponentLayout {
                folded: layout.folded,
                ..ComponentLayout::default()
            };
        }
    }
}
