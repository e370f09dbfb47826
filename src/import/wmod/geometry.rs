//! Where states were drawn, and how edges were bent.

use emath::{Pos2, Rect, pos2};

use super::element::Element;

/// Coordinates beyond this are a program's mistake.
const FARTHEST: f32 = 100_000.0;
/// Supremica bends a pair of opposite edges by less than this by itself, and our labels need more room.
const LEAST_BEND: f32 = 24.0;

/// From the top left corner of the drawing. A state that was never placed has none.
pub(super) fn centres(states: &[&Element]) -> Vec<(usize, (f32, f32))> {
    let centre = |(state, index): (&&Element, usize)| Some((index, point(state, "PointGeometry")?));
    let placed = Vec::from_iter(states.iter().zip(0..).filter_map(centre));
    let corner = (placed.iter()).fold(Rect::NOTHING.min, |corner, &(_, at)| corner.min(at));
    let shifted = placed
        .into_iter()
        .map(|(index, at)| (index, (at - corner).into()));
    shifted.collect()
}

pub(super) fn bend(edge: &Element, source: &Element, target: &Element) -> Option<f32> {
    let from = point(source, "PointGeometry")?;
    let to = point(target, "PointGeometry")?;
    let outward = point(edge, "SplineGeometry")? - from;
    if std::ptr::eq(source, target) {
        return Some(outward.angle().to_degrees().round());
    }
    let leftward = (to - from).normalized().rot90();
    Some(outward.dot(leftward).round()).filter(|bend| bend.abs() >= LEAST_BEND)
}

fn point(owner: &Element, tag: &str) -> Option<Pos2> {
    let point = owner.child(tag)?.child("Point")?;
    let coordinate = |axis| {
        let value: f32 = point.attribute(axis)?.trim().parse().ok()?;
        (value.abs() <= FARTHEST).then_some(value)
    };
    Some(pos2(coordinate("X")?, coordinate("Y")?))
}
