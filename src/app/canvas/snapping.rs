//! Draws a dragged part to the grid, or into line with its neighbours.

use std::collections::BTreeSet;

use egui::{Pos2, Rect, Vec2};

use crate::diagram::{Diagram, Part, snap};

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
            (0..diagram.components.len()).map(Part::Component).collect(),
            &[0.0, 0.5, 1.0],
        ),
    };
    let others: Vec<Rect> = peers
        .into_iter()
        .filter(|part| !moving.contains(part))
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
