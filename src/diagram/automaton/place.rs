//! Chooses where the locations go: several sketches are drawn at several sizes, and the tidiest wins.

use emath::{Float, Pos2, Rect, Vec2, pos2, vec2};
use rustc_hash::FxHashMap;

use super::route::route;
use super::{Graph, sketch};
use crate::diagram::{WORLD_LIMIT, cover, snap};
use crate::model::EdgeLayout;

/// A graph, and the bits of its hinted positions.
type Key = (Graph, Vec<[u32; 2]>);

/// Remembers its answers, since large systems repeat a few automata many times.
#[derive(Default)]
pub(in crate::diagram) struct Placer {
    known: FxHashMap<Key, Vec<Pos2>>,
}

impl Placer {
    /// The centre of each location. `given` positions are kept if `exact`, and otherwise spread out as needed.
    pub(super) fn place(
        &mut self,
        graph: &Graph,
        given: &[Option<Pos2>],
        exact: bool,
    ) -> Vec<Pos2> {
        let hints = if given.iter().any(Option::is_some) {
            fill_gaps(graph, given)
        } else {
            Vec::new()
        };
        if given.is_empty() || exact && !hints.is_empty() {
            return hints;
        }
        let key = (
            graph.clone(),
            hints
                .iter()
                .map(|p| [p.x.to_bits(), p.y.to_bits()])
                .collect(),
        );
        let centres = self.known.entry(key).or_insert_with(|| {
            if hints.is_empty() {
                automatic(graph)
            } else {
                hinted(graph, &hints)
            }
        });
        let corner = centres
            .iter()
            .fold(Pos2::ZERO, |corner, &centre| corner.min(centre));
        centres
            .iter()
            .map(|&centre| centre - corner.to_vec2() + vec2(80.0, 90.0))
            .collect()
    }
}

/// Locations with no position go in rows under the others.
fn fill_gaps(graph: &Graph, given: &[Option<Pos2>]) -> Vec<Pos2> {
    let taken = cover(given.iter().flatten().copied().map(Rect::from_pos));
    let pitch = f32::from(graph.widths.iter().copied().max().unwrap_or(0)) + 70.0;
    let columns = ((taken.width() / pitch) as usize + 1).max(given.len().isqrt());
    let mut cells = (0..).map(|i| {
        snap(pos2(
            taken.left() + (i % columns) as f32 * pitch,
            taken.bottom() + (i / columns + 1) as f32 * 100.0,
        ))
    });
    given
        .iter()
        .map(|position| position.or_else(|| cells.next()).unwrap_or_default())
        .collect()
}

fn hinted(graph: &Graph, hints: &[Pos2]) -> Vec<Pos2> {
    // Hints may be in any unit, so start from the scale at which the typical step is a short one.
    let mut lengths: Vec<f32> = graph
        .steps()
        .map(|link| hints[link.from].distance(hints[link.to]))
        .filter(|&l| l > 0.01)
        .collect();
    lengths.sort_by(f32::total_cmp);
    let least = lengths
        .get(lengths.len() / 2)
        .map_or(1.0, |typical| (90.0 / typical).max(1.0));
    // Width and height are scaled apart, and may shrink: a drawing that is roomier than it need be
    // makes the whole diagram small.
    let drawings = [0.8, 1.0, 1.4, 1.9, 2.5].map(|y| {
        let scales = [0.65, 0.8, 1.0, 1.2, 1.5, 1.9, 2.5].map(|x| vec2(x, y) * least);
        match graph.links.len() {
            0..=150 => best_size(graph, hints, &scales),
            _ => best_size(graph, hints, &[Vec2::splat(y * least)]),
        }
    });
    let centres = tidiest(drawings);
    let piled = centres
        .iter()
        .enumerate()
        .take(400)
        .any(|(a, &p)| (0..a).any(|b| graph.rect(a, p).intersects(graph.rect(b, centres[b]))));
    if piled
        || centres
            .iter()
            .any(|p| p.to_vec2().abs().max_elem() > WORLD_LIMIT / 4.0)
    {
        automatic(graph)
    } else {
        centres
    }
}

fn automatic(graph: &Graph) -> Vec<Pos2> {
    let widest = f32::from(graph.widths.iter().copied().max().unwrap_or(0));
    let label = graph
        .steps()
        .fold(Vec2::ZERO, |sum, link| sum + link.label_size())
        / graph.steps().count().max(1) as f32;
    let unit = vec2(widest + label.x.max(30.0) + 26.0, 66.0 + label.y.max(17.0));
    let scales: &[_] = match graph.links.len() {
        0..=150 => &[
            (1.0, 1.0),
            (1.25, 1.0),
            (1.25, 1.3),
            (1.6, 1.3),
            (1.6, 1.7),
            (2.1, 2.2),
        ],
        151..=1000 => &[(1.25, 1.3), (1.9, 2.0)],
        _ => &[(1.6, 1.7)],
    };
    let scales: Vec<Vec2> = scales
        .iter()
        .map(|&scale| unit * Vec2::from(scale))
        .collect();
    let drawings = sketch::sketches(graph)
        .into_iter()
        .map(|(sketch, handicap)| {
            let (cost, centres) = best_size(graph, &sketch, &scales);
            (cost * handicap, centres)
        });
    tidiest(drawings)
}

fn tidiest(drawings: impl IntoIterator<Item = (f32, Vec<Pos2>)>) -> Vec<Pos2> {
    let best = drawings.into_iter().min_by_key(|(cost, _)| cost.ord());
    best.unwrap_or_default().1
}

/// Weighs untidiness against the room that a drawing takes. `scales` grow.
fn best_size(graph: &Graph, sketch: &[Pos2], scales: &[Vec2]) -> (f32, Vec<Pos2>) {
    let unshaped = vec![EdgeLayout::default(); graph.links.len()];
    let mut best = (f32::INFINITY, Vec::new());
    for &scale in scales {
        let centres: Vec<Pos2> = sketch
            .iter()
            .map(|p| snap((p.to_vec2() * scale).to_pos2()))
            .collect();
        let (automaton, mess) = route(graph, &centres, &unshaped);
        let size = automaton
            .bounds()
            .map_or(Vec2::ZERO, |bounds| bounds.size());
        // A long thin drawing wastes more of a window than its area says.
        let room = (size.x + size.y + 0.5 * size.x.max(1.4 * size.y)) / 45.0
            * (sketch.len() as f32 / 4.0).sqrt().max(1.0);
        if room + mess < best.0 || best.1.is_empty() {
            best = (room + mess, centres);
        }
        if mess < 0.1 * room || room > best.0 {
            break;
        }
    }
    best
}
