//! The ways that communication arrows take between boxes.

use emath::{Pos2, Rect, pos2};

use super::{ComponentShape, Curve, Network};

/// In a larger diagram arrows go straight, behind whatever is in the way.
const MAX_BOXES_TO_AVOID: usize = 48;
/// Half the distance between two arrows that run opposite ways.
const LANE: f32 = 11.0;

#[derive(Clone, Debug)]
pub(crate) struct ArrowShape {
    pub from: usize,
    pub to: usize,
    pub implied: bool,
    /// Two implied arrows, drawn as one with two heads.
    pub mutual: bool,
    pub curve: Curve,
    /// It passes under another box. Not worked out in a large diagram.
    pub obstructed: bool,
}

pub(super) fn route_all(components: &[ComponentShape], network: &Network) -> Vec<ArrowShape> {
    let only_implied = |pair| network.implied.contains(&pair) && !network.drawn.contains(&pair);
    let shape = |(from, to), implied| {
        let mutual = implied && only_implied((to, from));
        (!mutual || from < to).then(|| {
            let curve = route(components, from, to, !mutual && network.informs(to, from));
            ArrowShape {
                from,
                to,
                implied,
                mutual,
                curve,
                obstructed: components.len() <= MAX_BOXES_TO_AVOID
                    && hidden_length(components, (from, to), &curve) > 0.0,
            }
        })
    };
    let implied = network
        .implied
        .difference(&network.drawn)
        .filter_map(|&pair| shape(pair, true));
    implied
        .chain(network.drawn.iter().filter_map(|&pair| shape(pair, false)))
        .collect()
}

/// With `in_lane`, the arrow leaves room for one that runs the other way.
pub(super) fn route(components: &[ComponentShape], from: usize, to: usize, in_lane: bool) -> Curve {
    let (source, target) = (components[from].rect, components[to].rect);
    let (start, end) = anchors(source, target);
    let lane = (end - start).normalized().rot90() * if in_lane { LANE } else { 0.0 };
    let curve = |bend: f32| {
        Curve::bent(start + lane, end + lane, bend).clipped(
            |p| source.expand(4.0).contains(p),
            |p| target.expand(4.0).contains(p),
        )
    };
    let mut best = curve(0.0);
    if components.len() > MAX_BOXES_TO_AVOID {
        return best;
    }
    let hidden = |curve: &Curve| hidden_length(components, (from, to), curve);
    let mut least = hidden(&best);
    for bend in [40.0, 80.0, 130.0, 190.0, 260.0, 340.0, 430.0]
        .into_iter()
        .flat_map(|bend| [bend, -bend])
    {
        if least == 0.0 {
            break;
        }
        let candidate = curve(bend);
        let cost = hidden(&candidate);
        // A detour has to earn its length.
        if cost < 0.6 * least {
            (best, least) = (candidate, cost);
        }
    }
    best
}

/// Roughly how much of the curve lies under or close to other boxes than its own two.
fn hidden_length(components: &[ComponentShape], (from, to): (usize, usize), curve: &Curve) -> f32 {
    const SAMPLES: usize = 24;
    let bounds = curve.bounds();
    let others = components
        .iter()
        .enumerate()
        .filter(|&(i, _)| i != from && i != to)
        .map(|(_, c)| c.rect.expand(14.0));
    let hidden: usize = others
        .filter(|r| r.intersects(bounds))
        .map(|r| curve.points(SAMPLES).filter(|&p| r.contains(p)).count())
        .sum();
    hidden as f32 / SAMPLES as f32 * curve.rough_length()
}

/// Boxes that face each other are joined by a level or an upright line.
fn anchors(a: Rect, b: Rect) -> (Pos2, Pos2) {
    let shared = a.intersect(b);
    let (p, q) = (a.center(), b.center());
    if shared.width() > 4.0 * LANE && shared.height() < 0.0 {
        (pos2(shared.center().x, p.y), pos2(shared.center().x, q.y))
    } else if shared.height() > 3.0 * LANE && shared.width() < 0.0 {
        (pos2(p.x, shared.center().y), pos2(q.x, shared.center().y))
    } else {
        (p, q)
    }
}
