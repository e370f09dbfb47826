//! Boxes and groups give way to one that grows, and close in on one that shrinks.

use std::collections::BTreeSet;

use emath::{Rect, Vec2};

use super::geometry::{layout_of, move_part};
use crate::diagram::{ComponentShape, Diagram, GRID};
use crate::model::{ComponentLayout, Project};

/// What is left between two boxes that are parted, or brought together.
const CLEARANCE: f32 = 70.0;

/// Where a box has grown into another since `before`, pushes that one and all beyond it away.
pub(crate) fn make_room(project: &mut Project, before: &Diagram) {
    level_by_level(project, before, push_apart);
}

/// Waits that were stored from the command line have been given no room, and may lie under other boxes.
pub(crate) fn uncover_waits(project: &mut Project, diagram: &Diagram) {
    let bare = |shape: &ComponentShape| {
        shape
            .body
            .frame(shape.folded())
            .translate(shape.origin.to_vec2())
    };
    let is_covered = |(c, own): (usize, &ComponentShape)| {
        let (Some(first), Some(last)) = (own.waits.first(), own.waits.last()) else {
            return false;
        };
        diagram.shown().any(|(other, shape)| {
            other != c
                && shape.rect.intersects(first.rect | last.rect)
                && !bare(shape).intersects(bare(own))
        })
    };
    if diagram.shown().any(is_covered) {
        let without = Project {
            waits: Vec::new(),
            ..project.clone()
        };
        make_room(project, &diagram.updated(&without));
    }
}

/// Where a box has shrunk since `before` and left a whole band empty, takes the band out.
pub(crate) fn close_gaps(project: &mut Project, before: &Diagram) {
    level_by_level(project, before, pull_together);
}

/// Lays out the automata afresh. The boxes stay, unless they need room.
pub(crate) fn arrange_components(
    project: &mut Project,
    diagram: &Diagram,
    components: &BTreeSet<usize>,
) {
    let mut alone = Project::default();
    alone.components.extend(
        components
            .iter()
            .filter_map(|&c| project.components.get(c).cloned()),
    );
    let mut arranged = Diagram::new(&alone).to_layout(&alone).components;
    for (&c, component) in components.iter().zip(&alone.components) {
        if let (Some(layout), Some(fresh)) =
            (layout_of(project, c), arranged.remove(&component.name))
        {
            *layout = ComponentLayout {
                at: layout.at,
                folded: layout.folded,
                ..fresh
            };
        }
    }
    make_room(project, diagram);
}

/// Lets `settle` move the contents of each frame, the innermost first, and then what is in none.
/// It gets their old rectangles and their new ones.
fn level_by_level(project: &mut Project, before: &Diagram, settle: fn(&[Rect], &mut [Rect])) {
    let before = before.whole();
    let mut after = before.updated(project);
    let (were, mut are) = (before.places(), after.places());
    let frames = after.nesting.inside_out().into_iter().map(Some);
    for parent in frames.chain([None]) {
        let both = were.get(&parent).zip(are.get(&parent));
        let Some(((_, old), (parts, new))) = both.filter(|(old, new)| old.0 == new.0) else {
            continue;
        };
        let mut settled = new.clone();
        settle(old, &mut settled);
        for ((&part, from), to) in parts.iter().zip(new).zip(&settled) {
            if from != to {
                move_part(project, part, to.min - from.min);
            }
        }
        if settled != *new {
            after = after.moved(project);
            are = after.places();
        }
    }
}

fn along(axis: usize, length: f32) -> Vec2 {
    [Vec2::X, Vec2::Y][axis] * length
}

fn push_apart(old: &[Rect], rects: &mut [Rect]) {
    let grown: Vec<usize> = (0..old.len())
        .filter(|&a| !old[a].contains_rect(rects[a]))
        .collect();
    // A push can bring two boxes together that were clear when they were looked at.
    for &a in std::iter::repeat_n(&grown, 3).flatten() {
        for b in 0..old.len() {
            if a == b || old[a].intersects(old[b]) || !rects[a].expand(GRID).intersects(rects[b]) {
                continue;
            }
            // They part along the axis on which they stood apart.
            let gaps = (old[b].min - old[a].max).max(old[a].min - old[b].max);
            let axis = usize::from(gaps.y > gaps.x);
            let (near, far) = if old[a].min[axis] < old[b].min[axis] {
                (a, b)
            } else {
                (b, a)
            };
            let push =
                ((rects[near].max[axis] - rects[far].min[axis] + CLEARANCE) / GRID).ceil() * GRID;
            let line = old[near].max[axis].min(old[far].min[axis]);
            for (rect, _) in rects
                .iter_mut()
                .zip(old)
                .filter(|(_, old)| old.min[axis] >= line)
            {
                *rect = rect.translate(along(axis, push));
            }
        }
    }
}

fn pull_together(old: &[Rect], rects: &mut [Rect]) {
    for axis in 0..2 {
        let mut order: Vec<usize> = (0..rects.len()).collect();
        order.sort_by(|&a, &b| rects[a].min[axis].total_cmp(&rects[b].min[axis]));
        let Some(&first) = order.first() else { return };
        let mut reach = rects[first].min[axis];
        let mut old_reach = old[first].min[axis];
        let mut pull = 0.0;
        for i in order {
            let old_gap = (old[i].min[axis] - old_reach).max(CLEARANCE);
            pull += ((rects[i].min[axis] - reach - old_gap).max(0.0) / GRID).floor() * GRID;
            reach = reach.max(rects[i].max[axis]);
            old_reach = old_reach.max(old[i].max[axis]);
            rects[i] = rects[i].translate(along(axis, -pull));
        }
    }
}
