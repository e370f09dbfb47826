//! A component's locations, placed as its places were drawn.

use super::net::Place;

const GRID: (f32, f32) = (190.0, 130.0);
const MARGIN: (f32, f32) = (90.0, 100.0);

/// Keeps the places' order from left to right and from top to bottom, on a grid with room for labels. The empty
/// location, if `count` includes one, goes beside them. `None` leaves the component to the automatic layout.
pub(super) fn arrange(places: &[&Place], count: usize) -> Option<Vec<(f32, f32)>> {
    let points = places.iter().map(|place| place.position);
    let (xs, ys): (Vec<_>, Vec<_>) = points.collect::<Option<_>>()?;
    let (columns, rows) = (ranks(&xs), ranks(&ys));
    let (width, height) = (columns.iter().max()? + 1, rows.iter().max()? + 1);
    let mut cells: Vec<_> = columns.into_iter().zip(rows).collect();
    let distinct: std::collections::BTreeSet<_> = cells.iter().collect();
    // In a single line, edges would run through locations; in a sparse grid, the box would be mostly air.
    if distinct.len() < cells.len() || width == 1 || height == 1 || width * height > 3 * cells.len()
    {
        return None;
    }
    cells.resize(count, (width, height / 2));
    let centre = |(x, y)| (MARGIN.0 + GRID.0 * x as f32, MARGIN.1 + GRID.1 * y as f32);
    Some(cells.into_iter().map(centre).collect())
}

/// Numbers the values in order, giving those that are nearly equal the same number.
fn ranks(values: &[f32]) -> Vec<usize> {
    const NEARLY: f32 = 15.0;
    let mut starts = values.to_vec();
    starts.sort_by(f32::total_cmp);
    starts.dedup_by(|next, start| *next - *start < NEARLY);
    let rank = |value| starts.partition_point(|start| start <= value) - 1;
    values.iter().map(rank).collect()
}
