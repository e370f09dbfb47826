//! Puts boxes in rows, with those that talk to each other close together.

use emath::{Float, Rect, Vec2, vec2};

use super::cover;

/// Between boxes: room for arrows, and below each for the first of the rules that it may get.
pub(crate) const GAP: Vec2 = vec2(60.0, 90.0);
/// The shape that the whole should have: that of the canvas between its two panels.
const ASPECT: f32 = 1.25;
/// A row of this length can be read when it is fitted to the canvas.
const SHORT_ROW: f32 = 1000.0;

/// The number of columns at which `count` boxes of `size` look largest, or stand in one short row.
pub(crate) fn columns_for(count: usize, size: Vec2) -> usize {
    let extent =
        |columns: usize| vec2(columns as f32, count.div_ceil(columns) as f32) * (size + GAP) - GAP;
    if extent(count.max(1)).x <= SHORT_ROW {
        return count.max(1);
    }
    let height = |&columns: &usize| height_in_window(extent(columns)).ord();
    (1..=count).min_by_key(height).unwrap_or(1)
}

/// The top left corner of each box.
pub(super) fn on_grid(sizes: &[Vec2], neighbours: &[Vec<usize>]) -> Vec<Vec2> {
    let count = sizes.len();
    let mean = sizes.iter().fold(Vec2::ZERO, |sum, &size| sum + size) / count as f32;
    let columns = columns_for(count, mean);
    let mut grid = Grid::snake(neighbours, columns);
    grid.improve();

    let table = tabulate(sizes, &grid.cell_of, columns);
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&i| grid.cell_of[i]);
    let extent = |corners: &Vec<Vec2>| {
        let rects = corners.iter().zip(sizes);
        height_in_window(
            cover(rects.map(|(at, &size)| Rect::from_min_size(at.to_pos2(), size))).size(),
        )
    };
    let height = extent(&table);
    let shelvings =
        [0.4, 0.5, 0.6, 0.7, 0.85].map(|share| shelve(sizes, &order, share * height * ASPECT));
    // A table is tidier, but boxes of very different sizes leave it mostly empty.
    let tightest = shelvings.into_iter().min_by_key(|it| extent(it).ord());
    tightest
        .filter(|it| extent(it) < 0.8 * height)
        .unwrap_or(table)
}

/// The height of the window that would hold something of this size.
pub(super) fn height_in_window(size: Vec2) -> f32 {
    size.y.max(size.x / ASPECT)
}

/// Rows of at most `width`. Boxes of like height share a row, and otherwise keep their `order`; low ones stack beside a high one.
fn shelve(sizes: &[Vec2], order: &[usize], width: f32) -> Vec<Vec2> {
    let mut order = order.to_vec();
    order.sort_by_key(|&i| std::cmp::Reverse((sizes[i].y.log2() * 2.0) as i32));
    let mut corners = vec![Vec2::ZERO; sizes.len()];
    let mut row = Rect::from_min_size(emath::Pos2::ZERO, Vec2::ZERO);
    let mut next = Vec2::ZERO;
    for i in order {
        // Chips and folded boxes need less room around them.
        let size = sizes[i] + GAP.min(Vec2::splat(sizes[i].y));
        if next.y + size.y > row.bottom() {
            if row.width() > 0.0 && row.right() + size.x > width {
                row = Rect::from_min_size(row.left_bottom(), Vec2::ZERO);
            }
            next = row.right_top().to_vec2();
        }
        corners[i] = next;
        row |= Rect::from_min_size(next.to_pos2(), size);
        next.y += size.y;
    }
    corners
}

/// Centres each box in its cell of a table whose rows and columns are just large enough.
pub(super) fn tabulate(sizes: &[Vec2], cells: &[usize], columns: usize) -> Vec<Vec2> {
    let rows = cells.iter().max().map_or(0, |last| last / columns + 1);
    let (mut widths, mut heights) = (vec![0.0f32; columns], vec![0.0f32; rows]);
    for (size, cell) in sizes.iter().zip(cells) {
        widths[cell % columns] = widths[cell % columns].max(size.x);
        heights[cell / columns] = heights[cell / columns].max(size.y);
    }
    let centres = |lengths: &[f32], gap: f32| -> Vec<f32> {
        lengths
            .iter()
            .scan(0.0, |start, length| {
                Some(std::mem::replace(start, *start + length + gap) + length / 2.0)
            })
            .collect()
    };
    let (xs, ys) = (centres(&widths, GAP.x), centres(&heights, GAP.y));
    sizes
        .iter()
        .zip(cells)
        .map(|(&size, cell)| vec2(xs[cell % columns], ys[cell / columns]) - size / 2.0)
        .collect()
}

/// Which box is in which cell.
struct Grid<'a> {
    neighbours: &'a [Vec<usize>],
    columns: usize,
    cell_of: Vec<usize>,
    box_in: Vec<Option<usize>>,
}

impl<'a> Grid<'a> {
    /// Depth-first order, in rows that wind where a chain of boxes goes on, so that it stays a chain.
    fn snake(neighbours: &'a [Vec<usize>], columns: usize) -> Self {
        let count = neighbours.len();
        let mut grid = Self {
            neighbours,
            columns,
            cell_of: vec![usize::MAX; count],
            box_in: vec![None; count.next_multiple_of(columns)],
        };
        let mut stack: Vec<usize> = (0..count).rev().collect();
        let (mut placed, mut last, mut backwards) = (0, 0, false);
        while let Some(next) = stack.pop() {
            if grid.cell_of[next] == usize::MAX {
                let (row, step) = (placed / columns, placed % columns);
                if step == 0 {
                    backwards = row > 0 && !backwards && neighbours[last].contains(&next);
                }
                let cell = row * columns + if backwards { columns - 1 - step } else { step };
                (grid.cell_of[next], grid.box_in[cell]) = (cell, Some(next));
                (placed, last) = (placed + 1, next);
                stack.extend(neighbours[next].iter().rev());
            }
        }
        grid
    }

    /// Annealing with a fixed seed and a bounded effort. Large grids only take swaps that help.
    fn improve(&mut self) {
        let links: usize = self.neighbours.iter().map(Vec::len).sum();
        let (cells, count) = (self.box_in.len(), self.cell_of.len());
        let steps = if links == 0 {
            0
        } else {
            (count * count * 60).min(1_500_000 * count / (links + count) / 4)
        };
        let heat = if count <= 60 { 3.0 } else { 0.0 };
        let mut random = fastrand::Rng::with_seed(1);
        let (mut cost, mut best) = (0.0, (-0.01, self.cell_of.clone()));
        for step in 0..steps {
            let (a, b) = (
                random.u32(..cells as u32) as usize,
                random.u32(..cells as u32) as usize,
            );
            let before = self.strain(a) + self.strain(b);
            self.swap(a, b);
            let change = self.strain(a) + self.strain(b) - before;
            if change >= heat * (1.0 - step as f32 / steps as f32) * random.f32() {
                self.swap(a, b);
                continue;
            }
            cost += change;
            if cost < best.0 {
                best.0 = cost - 0.01;
                best.1.clone_from(&self.cell_of);
            }
        }
        self.cell_of = best.1;
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.box_in.swap(a, b);
        for cell in [a, b] {
            if let Some(moved) = self.box_in[cell] {
                self.cell_of[moved] = cell;
            }
        }
    }

    /// The length of a cell's links; those that must pass another box count extra.
    fn strain(&self, cell: usize) -> f32 {
        let link = |&other: &usize| {
            let to = self.cell_of[other];
            let (dx, dy) = (
                (cell % self.columns).abs_diff(to % self.columns),
                (cell / self.columns).abs_diff(to / self.columns),
            );
            ((dx * dx + dy * dy) as f32).sqrt() + if dx.max(dy) > 1 { 1.5 } else { 0.0 }
        };
        self.box_in[cell].map_or(0.0, |held| self.neighbours[held].iter().map(link).sum())
    }
}
