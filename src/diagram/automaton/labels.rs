//! Fits the labels in. None ever covers a location or another label, unless it was put there by hand.

use emath::{Pos2, Rect, Vec2, vec2};

use super::obstacles::{Obstacles, SOLID};
use super::{Edge, Graph};
use crate::diagram::{Curve, point};
use crate::model::EdgeLayout;

/// A label further than this from its curve gets a line to it.
const NEAR: f32 = 16.0;

/// One curve, and the transitions that it stands for.
pub(super) struct Strand {
    pub transitions: Vec<usize>,
    pub curve: Curve,
    /// The way from the middle of the curve to its outer side, if it has one.
    pub outward: Vec2,
}

/// The edge of each transition, and how untidy the labels are.
pub(super) fn fit(
    graph: &Graph,
    strands: &[Strand],
    saved: &[EdgeLayout],
    obstacles: &mut Obstacles,
) -> (Vec<Option<Edge>>, f32) {
    let mut edges = vec![None; graph.links.len()];
    let mut stacks = Vec::new();
    for strand in strands {
        let mut free = Vec::new();
        for &t in &strand.transitions {
            if let Some(offset) = saved[t].label.and_then(point) {
                let label = Rect::from_center_size(
                    strand.curve.at(0.5) + offset.to_vec2(),
                    stack_size(graph, &[t]),
                );
                obstacles.add(label, SOLID);
                let leader = strand
                    .curve
                    .points(24)
                    .all(|p| label.distance_to_pos(p) > 1.5 * NEAR);
                edges[t] = Some(Edge {
                    curve: strand.curve,
                    label,
                    leader,
                });
            } else {
                free.push(t);
            }
        }
        if !free.is_empty() {
            stacks.push((strand, stack_size(graph, &free), free));
        }
    }
    // Large labels first: small ones fit in what is left.
    stacks.sort_by_key(|(_, size, _)| std::cmp::Reverse((size.x * size.y) as u32));
    let mut mess = 0.0;
    for (strand, size, transitions) in stacks {
        let (cost, stack, mut leader) = near(strand, size, obstacles).map_or_else(
            || (40.0, far(strand, size, obstacles), true),
            |(cost, rect)| (cost, rect, false),
        );
        mess += cost;
        obstacles.add(stack.expand(1.0), SOLID);
        let mut top = stack.top();
        for t in transitions {
            let label =
                Rect::from_x_y_ranges(stack.x_range(), top..=top + stack_size(graph, &[t]).y);
            top = label.bottom();
            edges[t] = Some(Edge {
                curve: strand.curve,
                label,
                leader: std::mem::take(&mut leader),
            });
        }
    }
    (edges, mess)
}

pub(super) fn stack_size(graph: &Graph, transitions: &[usize]) -> Vec2 {
    let sizes = transitions
        .iter()
        .filter_map(|&t| graph.links[t])
        .map(|link| link.label_size());
    sizes.fold(Vec2::ZERO, |stack, size| {
        vec2(stack.x.max(size.x), stack.y + size.y)
    })
}

/// The rectangle that stands `gap` clear of the line through `anchor` with this normal, and touches near `anchor`.
pub(super) fn beside(anchor: Pos2, normal: Vec2, size: Vec2, gap: f32) -> Rect {
    let lean = (normal * 2.5).clamp(Vec2::splat(-1.0), Vec2::splat(1.0)) * size / 2.0;
    let shortfall = normal.abs().dot(size / 2.0) - normal.dot(lean);
    Rect::from_center_size(anchor + lean + normal * (gap + shortfall), size)
}

fn near(strand: &Strand, size: Vec2, obstacles: &Obstacles) -> Option<(f32, Rect)> {
    let mut best: Option<(f32, Rect)> = None;
    for t in [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8f32] {
        let (anchor, left) = (strand.curve.at(t), strand.curve.direction(t).rot90());
        for (normal, gap) in [(left, 2.5), (-left, 2.5), (left, 10.0), (-left, 10.0)] {
            let price = (t - 0.5).abs() * 5.0
                + (gap - 2.5) / 3.0
                + (0.5 - 1.5 * normal.dot(strand.outward)).max(0.0);
            if best.is_some_and(|(cost, _)| cost <= price) {
                continue;
            }
            let rect = beside(anchor, normal, size, gap);
            let covered = obstacles.cost(rect);
            // Something else close by makes it unclear whose label this is.
            let crowded = obstacles.cost(rect.translate(normal * 9.0)).min(1.0);
            let cost = price + 4.0 * covered + 1.5 * crowded;
            if covered < SOLID && best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, rect));
            }
        }
    }
    best
}

/// The first free place on ever wider rings. There is one, as the rings leave the drawing in the end.
fn far(strand: &Strand, size: Vec2, obstacles: &Obstacles) -> Rect {
    let mut gap = NEAR;
    loop {
        let ring = (0..12).map(|i| {
            beside(
                strand.curve.at(0.5),
                Vec2::angled(i as f32 * std::f32::consts::TAU / 12.0),
                size,
                gap,
            )
        });
        let free = ring
            .map(|rect| (obstacles.cost(rect), rect))
            .filter(|(cost, _)| *cost < SOLID);
        if let Some((_, rect)) = free.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return rect;
        }
        gap = gap * 1.2 + 8.0;
    }
}
