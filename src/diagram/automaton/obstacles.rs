//! What is already drawn, hashed by place so that asking stays cheap in a large automaton.

use emath::{Rect, Vec2};
use rustc_hash::FxHashMap;

use crate::diagram::Curve;

const CELL: f32 = 64.0;
/// A cell with this many obstacles is bad enough; listing more would make a dense automaton take quadratic time.
/// Solid ones that do not overlap never come near four times as many.
const CROWDED: usize = 40;

/// The cost of covering a location or a label: more than any number of edges.
pub(super) const SOLID: f32 = 1.0e6;

#[derive(Default)]
pub(super) struct Obstacles {
    cells: FxHashMap<(i32, i32), Vec<(Rect, f32)>>,
}

impl Obstacles {
    pub fn add(&mut self, rect: Rect, cost: f32) {
        for cell in cells(rect) {
            let held = self.cells.entry(cell).or_default();
            if held.len() < if cost < SOLID { CROWDED } else { 4 * CROWDED } {
                held.push((rect, cost));
            }
        }
    }

    pub fn add_curve(&mut self, curve: &Curve) {
        for spot in spots(curve, 2.0) {
            self.add(spot, 1.0);
        }
    }

    /// The summed cost of all that `rect` touches.
    pub fn cost(&self, rect: Rect) -> f32 {
        let mut sum = 0.0;
        for cell in cells(rect) {
            for (other, cost) in self.cells.get(&cell).map_or(&[][..], Vec::as_slice) {
                // Count an obstacle in one cell only: that of the overlap's corner.
                if other.intersects(rect)
                    && (
                        index(other.min.x.max(rect.min.x)),
                        index(other.min.y.max(rect.min.y)),
                    ) == cell
                {
                    sum += cost;
                }
            }
        }
        sum
    }
}

/// Squares along a curve, close enough that no label fits between two.
pub(super) fn spots(curve: &Curve, size: f32) -> impl Iterator<Item = Rect> + use<> {
    let count = (curve.rough_length() / 10.0).clamp(3.0, 120.0) as usize;
    curve
        .points(count)
        .map(move |p| Rect::from_center_size(p, Vec2::splat(size)))
}

fn index(coordinate: f32) -> i32 {
    (coordinate / CELL).floor() as i32
}

fn cells(rect: Rect) -> impl Iterator<Item = (i32, i32)> {
    (index(rect.min.x)..=index(rect.max.x))
        .flat_map(move |x| (index(rect.min.y)..=index(rect.max.y)).map(move |y| (x, y)))
}
