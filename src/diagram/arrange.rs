//! Places the boxes that have no exact position: from their hints, or frame by frame.

use emath::{Pos2, Rect, Vec2, vec2};
use rustc_hash::FxHashMap;

use super::grid::{GAP, on_grid, tabulate};
use super::groups::frame_around;
use super::{Nesting, Network, Part, snap};
use crate::model::Project;

pub(super) struct Slot {
    pub at: Option<Pos2>,
    /// Whether `at` is more than a hint.
    pub exact: bool,
    pub size: Vec2,
    pub has_box: bool,
}

/// The top left corner of each box.
pub(super) fn place(
    slots: &[Slot],
    network: &Network,
    project: &Project,
    nesting: &Nesting,
) -> Vec<Pos2> {
    let mut origins: Vec<Pos2> = slots
        .iter()
        .map(|slot| slot.at.unwrap_or_default())
        .collect();
    let (given, free): (Vec<usize>, Vec<usize>) = (0..slots.len())
        .filter(|&i| slots[i].has_box)
        .partition(|&i| slots[i].at.is_some());
    if !slots.iter().any(|slot| slot.exact && slot.at.is_some()) {
        spread(&given, slots, &mut origins);
    }
    if !free.is_empty() {
        let rects = given
            .iter()
            .map(|&i| Rect::from_min_size(origins[i], slots[i].size));
        let taken = rects.reduce(Rect::union);
        let corner = taken.map_or(Pos2::ZERO, |taken| taken.left_bottom() + Vec2::Y * GAP.y);
        let boxes = free.iter().map(|&c| {
            let (size, offsets) = (slots[c].size, vec![(c, Vec2::ZERO)]);
            (Part::Component(c), Cluster { size, offsets })
        });
        for (c, offset) in frame_by_frame(boxes, network, project, nesting) {
            origins[c] = snap(corner + offset);
        }
    }
    origins
}

/// A box, or a frame whose inside has been laid out.
struct Cluster {
    size: Vec2,
    /// Its components, from its corner.
    offsets: Vec<(usize, Vec2)>,
}

/// Each group or host is laid out by itself, and then placed as one box.
fn frame_by_frame(
    boxes: impl Iterator<Item = (Part, Cluster)>,
    network: &Network,
    project: &Project,
    nesting: &Nesting,
) -> Vec<(usize, Vec2)> {
    let mut inside = FxHashMap::<Option<Part>, Vec<Cluster>>::default();
    for (part, cluster) in boxes {
        inside.entry(nesting.frame(part)).or_default().push(cluster);
    }
    for part in nesting.inside_out() {
        if let Some(clusters) = inside.remove(&Some(part)) {
            let (contents, mut offsets) = join(clusters, network);
            let frame = frame_around(project, nesting, part, contents);
            for (_, offset) in &mut offsets {
                *offset -= frame.min.to_vec2();
            }
            let size = frame.size();
            let around = inside.entry(nesting.frame(part)).or_default();
            around.push(Cluster { size, offsets });
        }
    }
    let outermost = inside.remove(&None);
    outermost.map_or_else(Vec::new, |clusters| join(clusters, network).1)
}

/// What the clusters cover together, and where their components are.
fn join(mut clusters: Vec<Cluster>, network: &Network) -> (Rect, Vec<(usize, Vec2)>) {
    clusters.sort_by_key(|cluster| cluster.offsets.iter().map(|&(c, _)| c).min());
    let sizes: Vec<Vec2> = clusters.iter().map(|cluster| cluster.size).collect();
    let corners = on_grid(&sizes, &neighbours(&clusters, network));
    let mut covered = Rect::NOTHING;
    let mut offsets = Vec::new();
    for (cluster, corner) in clusters.into_iter().zip(corners) {
        covered |= Rect::from_min_size(corner.to_pos2(), cluster.size);
        offsets.extend(
            cluster
                .offsets
                .into_iter()
                .map(|(c, offset)| (c, corner + offset)),
        );
    }
    (covered, offsets)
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

/// The links among `clusters`.
fn neighbours(clusters: &[Cluster], network: &Network) -> Vec<Vec<usize>> {
    let mut cluster_of = FxHashMap::default();
    for (i, cluster) in clusters.iter().enumerate() {
        cluster_of.extend(cluster.offsets.iter().map(|&(c, _)| (c, i)));
    }
    let mut lists = vec![Vec::new(); clusters.len()];
    for (from, to) in network.drawn.union(&network.implied) {
        if let (Some(&a), Some(&b)) = (cluster_of.get(from), cluster_of.get(to))
            && a != b
        {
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
