//! Places the boxes: on a grid, with those that talk to each other close together.

use emath::{Pos2, Rect, Vec2, pos2, vec2};

use super::{Network, snap};

/// Between boxes: room for arrows, and below each for its rules.
const GAP: Vec2 = vec2(110.0, 150.0);
/// The shape that the whole should have: that of a window.
const ASPECT: f32 = 1.45;

pub(super) struct Slot {
    pub at: Option<Pos2>,
    /// Whether `at` is more than a hint.
    pub exact: bool,
    pub size: Vec2,
}

/// The top left corner of each box.
pub(super) fn place(slots: &[Slot], network: &Network) -> Vec<Pos2> {
    let mut origins: Vec<Pos2> = slots
        .iter()
        .map(|slot| slot.at.unwrap_or_default())
        .collect();
    let (given, free): (Vec<usize>, Vec<usize>) =
        (0..slots.len()).partition(|&i| slots[i].at.is_some());
    if !slots.iter().any(|slot| slot.exact && slot.at.is_some()) {
        spread(&given, slots, &mut origins);
    }
    if !free.is_empty() {
        let taken = given
            .iter()
            .map(|&i| Rect::from_min_size(origins[i], slots[i].size))
            .reduce(|a, b| a.union(b));
        let corner = taken.map_or(Pos2::ZERO, |taken| {
            pos2(taken.left(), taken.bottom() + GAP.y)
        });
        let sizes: Vec<Vec2> = free.iter().map(|&i| slots[i].size).collect();
        for (&i, offset) in free
            .iter()
            .zip(on_grid(&sizes, &neighbours(&free, network)))
        {
            origins[i] = snap(corner + offset);
        }
    }
    origins
}

/// Stretches hinted positions until the boxes stand clear of each other.
fn spread(given: &[usize], slots: &[Slot], origins: &mut [Pos2]) {
    let mut order = given.to_vec();
    order.sort_by(|&a, &b| origins[a].x.total_cmp(&origins[b].x));
    let clear = GAP * 0.8;
    let mut scale = Vec2::splat(1.0);
    for (k, &a) in order.iter().enumerate() {
        for &b in &order[k + 1..] {
            let apart = (origins[b] - origins[a]).abs();
            let upper = if origins[a].y < origins[b].y { a } else { b };
            let needed = vec2(slots[a].size.x, slots[upper].size.y) + clear;
            if apart.x * scale.x >= needed.x {
                break;
            }
            if apart.y * scale.y < needed.y && apart.max_elem() >= 0.01 {
                let factor = needed / apart;
                let axis = usize::from(factor.y < factor.x);
                scale[axis] = factor[axis];
            }
        }
    }
    if scale != Vec2::splat(1.0) {
        let hints: Vec<Pos2> = given.iter().map(|&i| origins[i]).collect();
        let sizes: Vec<Vec2> = given.iter().map(|&i| slots[i].size).collect();
        let stretched = || hints.iter().map(|hint| hint.to_vec2() * scale).collect();
        let offsets = as_table(&hints).map_or_else(stretched, |(cells, columns)| {
            tabulate(&sizes, &cells, columns)
        });
        given
            .iter()
            .zip(offsets)
            .for_each(|(&i, offset)| origins[i] = snap(offset.to_pos2()));
    }
}

/// The cell of each hint and the number of columns, if the hints more or less fill a table.
fn as_table(hints: &[Pos2]) -> Option<(Vec<usize>, usize)> {
    let [xs, ys] = [0, 1].map(|axis| {
        let mut values: Vec<f32> = hints.iter().map(|hint| hint[axis]).collect();
        values.sort_by(f32::total_cmp);
        values.dedup();
        values
    });
    let cell = |hint: &Pos2| {
        ys.partition_point(|&y| y < hint.y) * xs.len() + xs.partition_point(|&x| x < hint.x)
    };
    (2 * xs.len() * ys.len() <= 3 * hints.len())
        .then(|| (hints.iter().map(cell).collect(), xs.len()))
}

/// The links among `boxes`, which is sorted, by position in it.
fn neighbours(boxes: &[usize], network: &Network) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); boxes.len()];
    for (from, to) in network.drawn.union(&network.implied) {
        if let (Ok(a), Ok(b)) = (boxes.binary_search(from), boxes.binary_search(to)) {
            lists[a].push(b);
            lists[b].push(a);
        }
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}

fn on_grid(sizes: &[Vec2], neighbours: &[Vec<usize>]) -> Vec<Vec2> {
    let count = sizes.len();
    let mean = sizes.iter().fold(Vec2::ZERO, |sum, &size| sum + size) / count as f32 + GAP;
    // The number of columns at which the whole looks largest in a window.
    let extent = |columns: &usize| {
        (*columns as f32 * mean.x / ASPECT).max(count.div_ceil(*columns) as f32 * mean.y)
    };
    let columns = (1..=count)
        .min_by(|a, b| extent(a).total_cmp(&extent(b)))
        .unwrap_or(1)
        .max(count.min(2));
    let mut board = Board::snake(neighbours, columns);
    board.improve();

    tabulate(sizes, &board.cell_of, columns)
}

/// Centres each box in its cell of a table whose rows and columns are just large enough.
fn tabulate(sizes: &[Vec2], cells: &[usize], columns: usize) -> Vec<Vec2> {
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
struct Board<'a> {
    neighbours: &'a [Vec<usize>],
    columns: usize,
    cell_of: Vec<usize>,
    box_in: Vec<Option<usize>>,
}

impl<'a> Board<'a> {
    /// Depth-first order, winding through the rows: a chain of boxes stays a chain.
    fn snake(neighbours: &'a [Vec<usize>], columns: usize) -> Self {
        let count = neighbours.len();
        let mut board = Self {
            neighbours,
            columns,
            cell_of: vec![usize::MAX; count],
            box_in: vec![None; count.next_multiple_of(columns)],
        };
        let mut stack: Vec<usize> = (0..count).rev().collect();
        let mut placed = 0;
        while let Some(next) = stack.pop() {
            if board.cell_of[next] == usize::MAX {
                let (row, step) = (placed / columns, placed % columns);
                let cell = row * columns
                    + if row % 2 == 0 {
                        step
                    } else {
                        columns - 1 - step
                    };
                (board.cell_of[next], board.box_in[cell]) = (cell, Some(next));
                placed += 1;
                stack.extend(neighbours[next].iter().rev());
            }
        }
        board
    }

    /// Annealing with a fixed seed and a bounded effort. Large boards only take swaps that help.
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
