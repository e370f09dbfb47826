//! Where a dragged or new part comes to rest: on the grid, in line with its neighbours, clear of them.

use std::collections::BTreeSet;

use egui::{Pos2, Rect, Vec2, vec2};

use crate::diagram::{Diagram, GRID, Part, snap};

/// In points.
const PULL: f32 = 6.0;

/// The move to make instead of `by`, and the guide lines that explain it.
pub(super) fn snap_move(
    diagram: &Diagram,
    moving: &BTreeSet<Part>,
    grabbed: Part,
    by: Vec2,
    zoom: f32,
    visible: Rect,
) -> (Vec2, Vec<[Pos2; 2]>) {
    let Some(start) = diagram.frame_of(grabbed) else {
        return (by, Vec::new());
    };
    let (peers, anchors): (Vec<Part>, &[f32]) = match grabbed {
        Part::Location(c, _) => (
            (0..diagram.components[c].body.component.locations.len())
                .map(|l| Part::Location(c, l))
                .collect(),
            &[0.5],
        ),
        _ => (
            diagram.solids().map(|(part, _)| part).collect(),
            &[0.0, 0.5, 1.0],
        ),
    };
    let others: Vec<Rect> = peers
        .into_iter()
        .filter(|&part| {
            !moving.contains(&part)
                && !diagram
                    .nesting
                    .is_within(part, |outer| moving.contains(outer))
        })
        .filter_map(|part| diagram.frame_of(part))
        .filter(|rect| visible.intersects(*rect))
        .collect();
    let at = |rect: Rect, share: f32| rect.min.lerp(rect.max, share);
    let mut snapped = snap(at(start, anchors[0]) + by) - at(start, anchors[0]);
    let mut lined_up = Vec::new();
    for axis in 0..2 {
        let offers = others.iter().flat_map(|&other| {
            anchors.iter().map(move |&share| {
                (
                    at(other, share)[axis] - at(start, share)[axis],
                    other,
                    share,
                )
            })
        });
        let error = |offer: &(f32, Rect, f32)| (offer.0 - by[axis]).abs();
        if let Some((exact, other, share)) = offers
            .filter(|offer| error(offer) < PULL / zoom)
            .min_by(|a, b| error(a).total_cmp(&error(b)))
        {
            snapped[axis] = exact;
            lined_up.push((axis, other, share));
        }
    }
    let guide = |(axis, other, share): (usize, Rect, f32)| {
        let span = start.translate(snapped).union(other).expand(12.0);
        [span.min, span.max].map(|mut end| {
            end[axis] = at(other, share)[axis];
            end
        })
    };
    (snapped, lined_up.into_iter().map(guide).collect())
}

/// The shortest move that takes `wanted` clear of everything `taken`; to the right for choice.
pub(in crate::app) fn way_out(wanted: Rect, taken: &[Rect], gap: f32) -> Vec2 {
    let clear = |by: &Vec2| {
        taken
            .iter()
            .all(|other| !other.expand(gap).intersects(wanted.translate(*by)))
    };
    let step = (wanted.size().min_elem() / 4.0).max(GRID);
    let rings = (0..400).flat_map(|ring| {
        [vec2(1.5, 0.0), Vec2::DOWN, vec2(1.5, 1.0), Vec2::LEFT].map(|way| way * step * ring as f32)
    });
    rings.into_iter().find(clear).unwrap_or_default()
}

/// Where a new location of component `c` goes: on the grid, or in line with one that is nearly so.
pub(super) fn place_location(diagram: &Diagram, c: usize, pointer: Pos2, zoom: f32) -> Pos2 {
    let mut place = snap(pointer);
    for axis in 0..2 {
        let others = (0..).map_while(|l| diagram.rect_of(Part::Location(c, l)));
        let lines = others.map(|rect| rect.center()[axis]);
        let error = |line: &f32| (line - pointer[axis]).abs();
        let near = lines.filter(|line| error(line) < 2.0 * PULL / zoom.max(0.5));
        place[axis] = near
            .min_by(|a, b| error(a).total_cmp(&error(b)))
            .unwrap_or(place[axis]);
    }
    place
}
