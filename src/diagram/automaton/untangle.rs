//! Removes crossings from a small sketch by moving one node at a time.

use emath::{Pos2, Rect, pos2};

const MAX_NODES: usize = 14;
/// In units of edge length.
const CROSSING: f32 = 5.0;

/// A better sketch, if `start` has crossings and a move helps. `pairs` are the edges.
pub(super) fn untangle(start: &[Pos2], pairs: &[(usize, usize)]) -> Option<Vec<Pos2>> {
    if start.len() > MAX_NODES
        || pairs.len() > 2 * MAX_NODES
        || (0..start.len()).all(|node| tangles(start, pairs, node) == 0)
    {
        return None;
    }
    let area = Rect::from_points(start).expand(1.0);
    let halves =
        |from: f32, to: f32| (0..=((to - from) * 2.0) as u32).map(move |i| from + i as f32 / 2.0);
    let spots: Vec<Pos2> = halves(area.top(), area.bottom())
        .flat_map(|y| halves(area.left(), area.right()).map(move |x| pos2(x, y)))
        .collect();
    let mut positions = start.to_vec();
    let mut trial = positions.clone();
    for node in (0..start.len()).rev().cycle().take(2 * start.len()) {
        if tangles(&positions, pairs, node) == 0 {
            continue;
        }
        let mut least = cost(&positions, pairs, node);
        for &spot in &spots {
            trial[node] = spot;
            let roomy = trial
                .iter()
                .enumerate()
                .all(|(other, &p)| other == node || (p - spot).abs().max_elem() > 0.99);
            if let Some(cost) = roomy
                .then(|| cost(&trial, pairs, node))
                .filter(|&cost| cost < least)
            {
                (least, positions[node]) = (cost, spot);
            }
        }
        trial[node] = positions[node];
    }
    (positions != start).then_some(positions)
}

fn cost(positions: &[Pos2], pairs: &[(usize, usize)], node: usize) -> f32 {
    let own = pairs.iter().filter(|&&(a, b)| a == node || b == node);
    own.map(|&(a, b)| positions[a].distance(positions[b]).powf(1.5))
        .sum::<f32>()
        + CROSSING * tangles(positions, pairs, node) as f32
}

/// The crossings, and the edges through a node, in which `node` has a part.
fn tangles(at: &[Pos2], pairs: &[(usize, usize)], node: usize) -> usize {
    let side = |a: usize, b: usize, p: usize| (at[b] - at[a]).rot90().dot(at[p] - at[a]);
    let crosses =
        |(a, b), (c, d)| side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0;
    let hits = |(a, b): (usize, usize), p: usize| {
        (at[a] - at[p]).dot(at[b] - at[p]) < 0.0
            && side(a, b, p).abs() < 0.4 * at[a].distance(at[b])
    };
    let count = |&pair: &(usize, usize)| {
        if pair.0 == node || pair.1 == node {
            pairs.iter().filter(|&&other| crosses(pair, other)).count()
                + (0..at.len()).filter(|&p| hits(pair, p)).count()
        } else {
            usize::from(hits(pair, node))
        }
    };
    pairs.iter().map(count).sum()
}
