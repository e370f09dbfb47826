//! Rough arrangements of a graph, in which neighbours are about one unit apart.

use std::collections::VecDeque;
use std::f32::consts::{FRAC_PI_2, PI, TAU};

use emath::{Pos2, Rot2, Vec2, pos2};

use super::Graph;
use super::untangle::untangle;

/// Stress takes quadratic time.
const MAX_FOR_STRESS: usize = 250;
const MAX_FOR_RING: usize = 12;

/// Each sketch, with a factor on its cost: regular ones please the eye more than their cost says.
pub(super) fn sketches(graph: &Graph) -> Vec<(Vec<Pos2>, f32)> {
    let count = graph.widths.len();
    let (mut forward, mut both) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for link in graph.steps() {
        forward[link.from].push(link.to);
        both[link.from].push(link.to);
        both[link.to].push(link.from);
    }
    let roots = || graph.initial.iter().copied().chain(0..count);
    let down = layered(&forward, &both, roots());
    let mut pairs: Vec<_> = graph
        .steps()
        .map(|link| (link.from.min(link.to), link.from.max(link.to)))
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    let down = untangle(&down, &pairs).unwrap_or(down);

    let walk = depth_first(&forward, roots());
    let mut all = vec![(transposed(&down), 1.0)];
    if count > 2 {
        all.push((snake(&walk), 1.05));
    }
    if (3..=MAX_FOR_RING).contains(&count) {
        all.push((ring(&walk), 0.95));
    }
    if (5..=MAX_FOR_STRESS).contains(&count) {
        for sketch in [&down, &ring(&walk)].map(|start| stress(&both, start)) {
            // Long names stretch a sketch sideways, so it may do better upright.
            all.extend([(transposed(&sketch), 1.1), (sketch, 1.1)]);
        }
    }
    all.push((down, 1.0));
    all
}

fn transposed(sketch: &[Pos2]) -> Vec<Pos2> {
    sketch.iter().map(|p| pos2(p.y, p.x)).collect()
}

fn depth_first(next: &[Vec<usize>], roots: impl DoubleEndedIterator<Item = usize>) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; next.len()], Vec::new());
    let mut stack: Vec<usize> = roots.rev().collect();
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            order.push(node);
            stack.extend(next[node].iter().rev());
        }
    }
    order
}

/// Gives each node that `root` reaches, and that has no depth yet, its distance.
fn measure(next: &[Vec<usize>], root: usize, depths: &mut [Option<usize>]) {
    let mut queue = VecDeque::from([(root, 0)]);
    while let Some((node, depth)) = queue.pop_front() {
        if depths[node].is_none() {
            depths[node] = Some(depth);
            queue.extend(next[node].iter().map(|&n| (n, depth + 1)));
        }
    }
}

/// Rows by distance from the start, each sorted to lie under its neighbours.
fn layered(
    forward: &[Vec<usize>],
    both: &[Vec<usize>],
    roots: impl Iterator<Item = usize>,
) -> Vec<Pos2> {
    let mut depths = vec![None; forward.len()];
    roots.for_each(|root| measure(forward, root, &mut depths));
    let mut rows = vec![
        Vec::new();
        depths
            .iter()
            .flatten()
            .max()
            .map_or(0, |deepest| deepest + 1)
    ];
    for (node, depth) in depths.iter().enumerate() {
        rows[depth.unwrap_or(0)].push(node);
    }
    let mut positions = vec![Pos2::ZERO; forward.len()];
    for sweep in 0..5 {
        for (y, row) in rows.iter_mut().enumerate() {
            let pull = |node: usize| {
                let others = both[node].iter().filter(|&&n| {
                    if sweep == 0 {
                        depths[n] < depths[node]
                    } else {
                        depths[n] != depths[node]
                    }
                });
                let (sum, count) = others.fold((0.0, 0.0f32), |(sum, count), &n| {
                    (sum + positions[n].x, count + 1.0)
                });
                (sum / count.max(1.0) * 1000.0) as i64
            };
            row.sort_by_cached_key(|&node| pull(node));
            for (x, &node) in row.iter().enumerate() {
                positions[node] = pos2(x as f32 - (row.len() - 1) as f32 / 2.0, y as f32);
            }
        }
    }
    positions
}

fn in_order(order: &[usize], position: impl Fn(usize) -> Pos2) -> Vec<Pos2> {
    let mut positions = vec![Pos2::ZERO; order.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(i, &node)| positions[node] = position(i));
    positions
}

fn ring(order: &[usize]) -> Vec<Pos2> {
    let count = order.len() as f32;
    let radius = 0.55 / (PI / count).sin();
    in_order(order, |i| {
        (Vec2::angled(TAU * i as f32 / count - FRAC_PI_2) * radius).to_pos2()
    })
}

/// Rows that run right and left in turn, for long sequences.
fn snake(order: &[usize]) -> Vec<Pos2> {
    let columns = if order.len() <= 8 {
        order.len().div_ceil(2)
    } else {
        order.len().isqrt()
    };
    in_order(order, |i| {
        let (row, step) = (i / columns, i % columns);
        pos2(
            if row % 2 == 0 {
                step
            } else {
                columns - 1 - step
            } as f32,
            row as f32,
        )
    })
}

/// Stress majorisation: distances in the plane come to match distances in the graph.
fn stress(both: &[Vec<usize>], start: &[Pos2]) -> Vec<Pos2> {
    let count = both.len();
    let distances_from = |node| {
        let mut depths = vec![None; count];
        measure(both, node, &mut depths);
        depths
            .into_iter()
            .map(|depth| depth.map_or((count as f32).sqrt(), |d| d as f32))
            .collect()
    };
    let distances: Vec<Vec<f32>> = (0..count).map(distances_from).collect();
    // The nudge breaks symmetries that would keep nodes on one line.
    let mut positions: Vec<Pos2> = start
        .iter()
        .enumerate()
        .map(|(i, &p)| p + Vec2::angled(i as f32 * 2.4) * 0.1)
        .collect();
    for _ in 0..60 {
        for a in 0..count {
            let (mut sum, mut total) = (Vec2::ZERO, 0.0);
            for b in (0..count).filter(|&b| b != a) {
                let (ideal, apart) = (distances[a][b], positions[a] - positions[b]);
                let weight = if apart.length_sq() < 0.64 { 4.0 } else { 1.0 } / (ideal * ideal);
                sum += (positions[b].to_vec2() + apart.normalized() * ideal) * weight;
                total += weight;
            }
            positions[a] = (sum / total).to_pos2();
        }
    }
    level(&positions)
}

/// Turns a sketch so that its long axis is level, with the first node to the left.
fn level(positions: &[Pos2]) -> Vec<Pos2> {
    let mean = positions
        .iter()
        .fold(Vec2::ZERO, |sum, p| sum + p.to_vec2())
        / positions.len() as f32;
    let offsets = || positions.iter().map(|p| p.to_vec2() - mean);
    let (skew, stretch) = offsets().fold((0.0, 0.0), |(skew, stretch), v| {
        (skew + 2.0 * v.x * v.y, stretch + v.x * v.x - v.y * v.y)
    });
    let turn = Rot2::from_angle(-f32::atan2(skew, stretch) / 2.0);
    let flip = offsets()
        .next()
        .map_or(1.0, |first| -(turn * first).x.signum());
    offsets().map(|v| (turn * v * flip).to_pos2()).collect()
}
