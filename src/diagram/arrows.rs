//! The ways that communication arrows take between boxes. An arrow that leaves a host is a link, and
//! runs from the host's frame.

use std::collections::{BTreeMap, BTreeSet};

use emath::{Pos2, Rect, Vec2, pos2};

use super::component::Presence;
use super::network::MAX_CLIQUE;
use super::{ComponentShape, Curve, GroupShape, Network};

/// In a larger diagram arrows go straight, behind whatever is in the way.
const MAX_BOXES_TO_AVOID: usize = 48;
/// Half the distance between two arrows that run opposite ways.
const LANE: f32 = 11.0;
/// How far inside a large box a slanting arrow aims.
const CORE_DEPTH: f32 = 90.0;

#[derive(Clone, Debug)]
pub(crate) struct ArrowShape {
    /// If it stands for several arrows, these are the ends of one; of a drawn one, if there is any.
    pub from: usize,
    pub to: usize,
    /// As [`Ends::of`] gives them.
    pub(super) ends: (usize, usize),
    /// It begins or ends at a host's frame.
    pub is_link: bool,
    pub implied: bool,
    /// Two implied arrows, drawn as one with two heads.
    pub mutual: bool,
    /// If it begins or ends at a folded group, or stands for several drawn arrows: how many.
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
    /// For each component, the frame of its host. Frames are numbered on from the components.
    frames: Vec<Option<usize>>,
    boxes: BTreeMap<usize, Rect>,
    /// Those of them that lie in no frame, the frames included: all that a link has to avoid.
    outermost: BTreeMap<usize, Rect>,
}

impl Ends {
    pub fn new(components: &[ComponentShape], groups: &[GroupShape], hosts: &[GroupShape]) -> Self {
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
        let mut boxes: BTreeMap<_, _> = stand_in
            .iter()
            .flatten()
            .map(|&c| (c, components[c].rect))
            .collect();
        let mut frames = vec![None; components.len()];
        for (frame, host) in (components.len()..).zip(hosts) {
            host.members.iter().for_each(|&c| frames[c] = Some(frame));
            boxes.insert(frame, host.rect);
        }
        let mut outermost = boxes.clone();
        outermost.retain(|&c, _| frames.get(c).is_none_or(Option::is_none));
        Self {
            outermost,
            stand_in,
            frames,
            boxes,
        }
    }

    /// The ends of an arrow as it is seen, if it is.
    pub fn of(&self, from: usize, to: usize) -> Option<(usize, usize)> {
        let is_link = self.frames.get(from)? != self.frames.get(to)?;
        let end = |c: usize| self.frames[c].filter(|_| is_link).or(self.stand_in[c]);
        end(from).zip(end(to)).filter(|(from, to)| from != to)
    }

    /// Arrows that are too many to show between boxes can be few between frames.
    fn links_in_crowds(&self, network: &Network) -> BTreeSet<(usize, usize)> {
        let one_a_frame = |components: &[usize]| {
            let framed = components.iter().map(|&c| (self.frames[c].unwrap_or(c), c));
            Vec::from_iter(BTreeMap::from_iter(framed).into_values())
        };
        let mut links = BTreeSet::new();
        for (informers, informed) in &network.crowds {
            let (informers, informed) = (one_a_frame(informers), one_a_frame(informed));
            if informers.len() * informed.len() <= MAX_CLIQUE * MAX_CLIQUE {
                let pairs = informers
                    .iter()
                    .flat_map(|&a| informed.iter().map(move |&b| (a, b)));
                links.extend(pairs.filter(|&(a, b)| self.frames[a] != self.frames[b]));
            }
        }
        links
    }

    /// Only the arrows that `wanted` picks.
    pub fn route_all(
        &self,
        components: &[ComponentShape],
        network: &Network,
        wanted: impl Fn(usize, usize) -> bool,
    ) -> Vec<ArrowShape> {
        // How many drawn arrows run between two ends, and one arrow that does.
        let mut drawn_between = BTreeMap::<(usize, usize), (usize, (usize, usize))>::new();
        for (pairs, weight) in [
            (&network.drawn, usize::from(!network.everyone)),
            (&network.implied, 0),
            (&self.links_in_crowds(network), 0),
        ] {
            for &(from, to) in pairs.iter().filter(|&&(from, to)| wanted(from, to)) {
                if let Some(ends) = self.of(from, to) {
                    drawn_between.entry(ends).or_insert((0, (from, to))).0 += weight;
                }
            }
        }
        let shape = |(&ends, &(drawn, (from, to))): (&(usize, usize), &(usize, _))| {
            let back = drawn_between.get(&(ends.1, ends.0));
            let mutual = drawn == 0 && matches!(back, Some((0, _)));
            if mutual && ends.0 > ends.1 {
                return None;
            }
            let curve = self.route(ends, !mutual && back.is_some())?;
            let boxes = [ends.0, ends.1].map(|end| components.get(end));
            let is_folded =
                |shape: &&ComponentShape| matches!(shape.presence, Presence::InGroup(_));
            Some(ArrowShape {
                from,
                to,
                ends,
                is_link: boxes.iter().any(Option::is_none),
                implied: drawn == 0,
                mutual,
                bundle: (drawn > 1 || boxes.iter().flatten().any(is_folded)).then_some(drawn),
                curve,
                obstructed: self.obstacles(ends).len() <= MAX_BOXES_TO_AVOID
                    && self.hidden_length(ends, &curve) > 0.0,
                caption: None,
            })
        };
        let mut arrows: Vec<ArrowShape> = drawn_between.iter().filter_map(shape).collect();
        arrows.sort_by_key(|arrow| !arrow.implied);
        arrows
    }

    /// With `in_lane`, the arrow leaves room for one that runs the other way.
    pub fn route(&self, (from, to): (usize, usize), in_lane: bool) -> Option<Curve> {
        let source = *self.boxes.get(&from)?;
        let target = *self.boxes.get(&to)?;
        let (start, end) = anchors(source, target);
        let lane = (end - start).normalized().rot90() * if in_lane { LANE } else { 0.0 };
        let curve = |bend: f32| {
            Curve::bent(start + lane, end + lane, bend).clipped(
                |p| source.expand(4.0).contains(p),
                |p| target.expand(4.0).contains(p),
            )
        };
        let mut best = curve(0.0);
        if self.obstacles((from, to)).len() > MAX_BOXES_TO_AVOID {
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

    fn obstacles(&self, (from, to): (usize, usize)) -> &BTreeMap<usize, Rect> {
        let is_outside = [from, to]
            .iter()
            .all(|end| self.outermost.contains_key(end));
        if is_outside {
            &self.outermost
        } else {
            &self.boxes
        }
    }

    /// Roughly how much of the curve lies under or close to other boxes than its own two.
    fn hidden_length(&self, (from, to): (usize, usize), curve: &Curve) -> f32 {
        const SAMPLES: usize = 24;
        let bounds = curve.bounds();
        // An arrow inside a host need not avoid its frame.
        let around = self.frames.get(from).copied().flatten();
        let others = self
            .obstacles((from, to))
            .iter()
            .filter(|&(&c, _)| c != from && c != to && Some(c) != around)
            .map(|(_, rect)| rect.expand(14.0));
        let hidden: usize = others
            .filter(|r| r.intersects(bounds))
            .map(|r| curve.points(SAMPLES).filter(|&p| r.contains(p)).count())
            .sum();
        hidden as f32 / SAMPLES as f32 * curve.rough_length()
    }
}

/// Boxes that face each other are joined by a level or an upright line. Otherwise the line aims at the
/// nearer part of a large box: one through its centre would cross the level ones.
fn anchors(a: Rect, b: Rect) -> (Pos2, Pos2) {
    let shared = a.intersect(b);
    let core = |rect: Rect| rect.shrink2((rect.size() / 2.0).min(Vec2::splat(CORE_DEPTH)));
    let near = |own: Rect, other: Rect| other.center().max(core(own).min).min(core(own).max);
    let (p, q) = (a.center(), b.center());
    if shared.width() > 4.0 * LANE && shared.height() < 0.0 {
        (pos2(shared.center().x, p.y), pos2(shared.center().x, q.y))
    } else if shared.height() > 3.0 * LANE && shared.width() < 0.0 {
        (pos2(p.x, shared.center().y), pos2(q.x, shared.center().y))
    } else {
        (near(a, b), near(b, a))
    }
}
