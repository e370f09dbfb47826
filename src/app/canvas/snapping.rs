//! Where a dragged or new part comes to rest: on the grid, in line with its neighbours, clear of them.

use std::collections::BTreeSet;

use egui::emath::Float;
use egui::{Pos2, Rect, Vec2, vec2};

use crate::app::camera::Camera;
use crate::diagram::{Diagram, GRID, Part, snap};

/// In points.
const PULL: f32 = 6.0;

/// The move to make instead of `by`, and the guide lines that explain it.
pub(super) fn snap_move(
    diagram: &Diagram,
    moving: &BTreeSet<Part>,
    grabbed: Part,
    by: Vec2,
    camera: &Camera,
) -> (Vec2, Vec<[Pos2; 2]>) {
    let Some(start) = diagram.frame_of(grabbed) else {
        return (by, Vec::new());
    };
    let (zoom, visible) = (camera.zoom(), camera.visible());
    let (peers, anchors): (Vec<Part>, &[f32]) = match grabbed {
        Part::Location(c, _) => {
            let count = diagram.components[c].body.component.locations.len();
            ((0..count).map(|l| Part::Location(c, l)).collect(), &[0.5])
        }
        _ => (diagram.solids().map(|it| it.0).collect(), &[0.0, 0.5, 1.0]),
    };
    let stays = |&part: &Part| !moving.contains(&part) && !diagram.nesting.is_within(part, moving);
    let others = peers
        .into_iter()
        .filter(stays)
        .filter_map(|part| diagram.frame_of(part));
    let others = Vec::from_iter(others.filter(|rect| visible.intersects(*rect)));
    let at = |rect: Rect, share: f32| rect.min.lerp(rect.max, share);
    let mut snapped = snap(at(start, anchors[0]) + by) - at(start, anchors[0]);
    let mut lined_up = Vec::new();
    for axis in 0..2 {
        let offers = others
            .iter()
            .flat_map(|&it| anchors.iter().map(move |&share| (it, share)));
        let exact = |(other, share)| at(other, share)[axis] - at(start, share)[axis];
        let error = |&offer: &(Rect, f32)| (exact(offer) - by[axis]).abs();
        let near = offers.filter(|offer| error(offer) < PULL / zoom);
        if let Some((other, share)) = near.min_by_key(|offer| error(offer).ord()) {
            snapped[axis] = exact((other, share));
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
        place[axis] = near.min_by_key(|it| error(it).ord()).unwrap_or(place[axis]);
    }
    place
}
