//! The ways that communication arrows take between boxes.

use std::collections::BTreeMap;

use emath::{Pos2, Rect, pos2};

use super::component::Presence;
use super::{ComponentShape, Curve, GroupShape, Network};

/// In a larger diagram arrows go straight, behind whatever is in the way.
const MAX_BOXES_TO_AVOID: usize = 48;
/// Half the distance between two arrows that run opposite ways.
const LANE: f32 = 11.0;

#[derive(Clone, Debug)]
pub(crate) struct ArrowShape {
    /// For a folded group, these are its first member.
    pub from: usize,
    pub to: usize,
    pub implied: bool,
    /// Two implied arrows, drawn as one with two heads.
    pub mutual: bool,
    /// If it begins or ends at a folded group: how many drawn arrows it stands for.
    pub bundle: Option<usize>,
    pub curve: Curve,
    /// It passes under another box. Not worked out in a large diagram.
    pub obstructed: bool,
    /// The interactions that its ends share, where there is room to say so.
    pub caption: Option<String>,
}

/// The boxes that can be seen, as ends of arrows and as obstacles.
#[derive(Clone, Debug, Default)]
pub(super) struct Ends {
    /// For each component, the one whose box arrows go to: itself, or the first of its folded group.
    stand_in: Vec<Option<usize>>,
    boxes: BTreeMap<usize, Rect>,
}

impl Ends {
    pub fn new(components: &[ComponentShape], groups: &[GroupShape]) -> Self {
        let mut stand_in: Vec<_> = components
            .iter()
            .enumerate()
            .map(|(c, shape)| shape.is_shown().then_some(c))
            .collect();
        for group in groups.iter().filter(|group| group.folded) {
            group
                .members
                .iter()
                .for_each(|&c| stand_in[c] = group.members.first().copied());
        }
        let boxes = stand_in
            .iter()
            .flatten()
            .map(|&c| (c, components[c].rect))
            .collect();
        Self { stand_in, boxes }
    }

    /// The ends of an arrow as it is seen, if it is.
    pub fn of(&self, from: usize, to: usize) -> Option<(usize, usize)> {
        let ends = (*self.stand_in.get(from)?).zip(*self.stand_in.get(to)?);
        ends.filter(|(from, to)| from != to)
    }

    /// Only the arrows that `wanted` picks.
    pub fn route_all(
        &self,
        components: &[ComponentShape],
        network: &Network,
        wanted: impl Fn(usize, usize) -> bool,
    ) -> Vec<ArrowShape> {
        let mut drawn_between = BTreeMap::<(usize, usize), usize>::new();
        for (pairs, weight) in [
            (&network.implied, 0),
            (&network.drawn, usize::from(!network.everyone)),
        ] {
            let seen = pairs
                .iter()
                .filter(|&&(from, to)| wanted(from, to))
                .filter_map(|&(from, to)| self.of(from, to));
            seen.for_each(|ends| *drawn_between.entry(ends).or_default() += weight);
        }
        let shape = |(&(from, to), &drawn): (&(usize, usize), &usize)| {
            let back = drawn_between.get(&(to, from));
            let mutual = drawn == 0 && back == Some(&0);
            if mutual && from > to {
                return None;
            }
            let curve = self.route(from, to, !mutual && back.is_some())?;
            let bundled = [from, to]
                .iter()
                .any(|&c| matches!(components[c].presence, Presence::InGroup(_)));
            Some(ArrowShape {
                from,
                to,
                implied: drawn == 0,
                mutual,
                bundle: bundled.then_some(drawn),
                curve,
                obstructed: self.boxes.len() <= MAX_BOXES_TO_AVOID
                    && self.hidden_length((from, to), &curve) > 0.0,
                caption: None,
            })
        };
        let mut arrows: Vec<ArrowShape> = drawn_between.iter().filter_map(shape).collect();
        arrows.sort_by_key(|arrow| !arrow.implied);
        arrows
    }

    /// With `in_lane`, the arrow leaves room for one that runs the other way.
    pub fn route(&self, from: usize, to: usize, in_lane: bool) -> Option<Curve> {
        let (from, to) = self.of(from, to)?;
        let source = self.boxes[&from];
        let target = self.boxes[&to];
        let (start, end) = anchors(source, target);
        let lane = (end - start).normalized().rot90() * if in_lane { LANE } else { 0.0 };
        let curve = |bend: f32| {
            Curve::bent(start + lane, end + lane, bend).clipped(
                |p| source.expand(4.0).contains(p),
                |p| target.expand(4.0).contains(p),
            )
        };
        let mut best = curve(0.0);
        if self.boxes.len() > MAX_BOXES_TO_AVOID {
            return Some(best);
        }
        let mut least = self.hidden_length((from, to), &best);
        for bend in [40.0, 80.0, 130.0, 190.0, 260.0, 340.0, 430.0]
            .into_iter()
            .flat_map(|bend| [bend, -bend])
        {
            if least == 0.0 {
                break;
            }
            let candidate = curve(bend);
            let cost = self.hidden_length((from, to), &candidate);
            // A detour has to earn its length.
            if cost < 0.6 * least {
                (best, least) = (candidate, cost);
            }
        }
        Some(best)
    }

    /// Roughly how much of the curve lies under or close to other boxes than its own two.
    fn hidden_length(&self, (from, to): (usize, usize), curve: &Curve) -> f32 {
        const SAMPLES: usize = 24;
        let bounds = curve.bounds();
        let others = self
            .boxes
            .iter()
            .filter(|&(&c, _)| c != from && c != to)
            .map(|(_, rect)| rect.expand(14.0));
        let hidden: usize = others
            .filter(|r| r.intersects(bounds))
            .map(|r| curve.points(SAMPLES).filter(|&p| r.contains(p)).count())
            .sum();
        hidden as f32 / SAMPLES as f32 * curve.rough_length()
    }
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
