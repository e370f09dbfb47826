//! Routes the edges between placed locations: around other locations, and apart from each other.

use std::collections::BTreeMap;

use emath::{Pos2, Rect, Vec2, vec2};

use super::labels::{self, Strand};
use super::obstacles::{Obstacles, SOLID, spots};
use super::{Automaton, Graph, pill_distance};
use crate::diagram::{Curve, WORLD_LIMIT};
use crate::model::EdgeLayout;

/// This many parallel transitions share one curve, with their labels in a stack.
const BUNDLE: usize = 3;
/// With more transitions, edges go straight: looking for detours would take too long.
const MAX_FOR_DETOURS: usize = 400;
const LOOP_REACH: f32 = 50.0;

/// The drawing, and how untidy it is.
pub(super) fn route(graph: &Graph, centres: &[Pos2], saved: &[EdgeLayout]) -> (Automaton, f32) {
    // Working from the first location gives the same drawing wherever the automaton stands.
    let shift = centres.first().map_or(Vec2::ZERO, |first| first.to_vec2());
    let locations: Vec<Rect> = centres
        .iter()
        .enumerate()
        .map(|(i, &centre)| graph.rect(i, centre - shift))
        .collect();
    let middle = locations
        .iter()
        .fold(Rect::NOTHING, |all, rect| all.union(*rect))
        .center();
    let mut router = Router {
        locations: &locations,
        middle,
        widest_detour: if graph.links.len() > MAX_FOR_DETOURS {
            0.0
        } else {
            f32::INFINITY
        },
        obstacles: Obstacles::default(),
        strands: Vec::new(),
        mess: 0.0,
    };
    for rect in &locations {
        router.mess += router.obstacles.cost(rect.expand(10.0)) / SOLID * 200.0;
        router.obstacles.add(rect.expand(2.0), SOLID);
    }

    let mut groups = BTreeMap::<(usize, usize), Vec<usize>>::new();
    for (t, link) in graph
        .links
        .iter()
        .enumerate()
        .filter_map(|(t, link)| Some((t, link.as_ref()?)))
    {
        match saved[t].bend.filter(|bend| bend.abs() < WORLD_LIMIT) {
            Some(bend) => router.add(vec![t], link.from, link.to, bend),
            None => groups.entry((link.from, link.to)).or_default().push(t),
        }
    }
    let mut steps: Vec<_> = groups.iter().filter(|((from, to), _)| from != to).collect();
    // Short edges first: they have the least choice.
    steps.sort_by_key(|((from, to), _)| centres[*from].distance(centres[*to]) as u32);
    for (&(from, to), transitions) in steps {
        router.add_steps(from, to, transitions, groups.contains_key(&(to, from)));
    }
    let initial = graph
        .initial
        .iter()
        .map(|&location| router.add_initial(location))
        .collect();
    for (&(location, _), transitions) in groups.iter().filter(|((from, to), _)| from == to) {
        router.add_loops(graph, location, transitions);
    }

    let Router {
        mut obstacles,
        strands,
        mess,
        ..
    } = router;
    let (edges, label_mess) = labels::fit(graph, &strands, saved, &mut obstacles);
    let mut automaton = Automaton {
        locations,
        edges,
        initial,
        is_final: Vec::new(),
    };
    automaton.translate(shift);
    (automaton, mess + label_mess)
}

/// A loop on a location, in the direction of `degrees`.
pub(crate) fn loop_curve(source: Rect, degrees: f32) -> Curve {
    let out = Vec2::angled(degrees.to_radians());
    let slack = (source.width() - source.height()) / 2.0;
    let hub = source.center() + vec2((out.x * 1.5).clamp(-1.0, 1.0) * slack, 0.0);
    let (reach, side) = (out * (LOOP_REACH + 18.0), out.rot90() * LOOP_REACH * 0.9);
    Curve([hub, hub + reach + side, hub + reach - side, hub]).clipped(
        |p| pill_distance(source, p) < 0.0,
        |p| pill_distance(source, p) < 1.5,
    )
}

fn bundles(transitions: &[usize]) -> impl ExactSizeIterator<Item = &[usize]> {
    transitions.chunks(if transitions.len() >= BUNDLE {
        transitions.len()
    } else {
        1
    })
}

struct Router<'a> {
    locations: &'a [Rect],
    middle: Pos2,
    widest_detour: f32,
    obstacles: Obstacles,
    strands: Vec<Strand>,
    mess: f32,
}

impl Router<'_> {
    fn curve(&self, from: usize, to: usize, bend: f32) -> Curve {
        let (source, target) = (self.locations[from], self.locations[to]);
        if from != to {
            let curve = Curve::bent(source.center(), target.center(), bend);
            return curve.clipped(
                |p| pill_distance(source, p) < 0.0,
                |p| pill_distance(target, p) < 1.5,
            );
        }
        loop_curve(source, bend)
    }

    fn add(&mut self, transitions: Vec<usize>, from: usize, to: usize, bend: f32) {
        let curve = self.curve(from, to, bend);
        self.obstacles.add_curve(&curve);
        let outward = (curve.at(0.5) - curve.0[0].lerp(curve.0[3], 0.5)).normalized();
        let outward = if from != to && bend == 0.0 {
            (curve.at(0.5) - self.middle).normalized() * 0.3
        } else {
            outward
        };
        self.strands.push(Strand {
            transitions,
            curve,
            outward,
        });
    }

    /// What a curve runs into between its own locations.
    fn collisions(&self, curve: &Curve, from: usize, to: usize) -> f32 {
        let ends = [
            self.locations[from].expand(3.0),
            self.locations[to].expand(3.0),
        ];
        let within =
            |spot: Rect, margin: f32| ends.iter().any(|end| end.expand(margin).intersects(spot));
        let cost = |spot: Rect| match self.obstacles.cost(spot) {
            solid if solid >= SOLID => 25.0,
            // Edges cannot help meeting near a location that they share.
            edges => {
                edges.min(2.0)
                    * if from != to && within(spot, 22.0) {
                        0.3
                    } else {
                        1.5
                    }
            }
        };
        spots(curve, 12.0)
            .filter(|&spot| !within(spot, 0.0))
            .map(cost)
            .sum()
    }

    fn add_steps(&mut self, from: usize, to: usize, transitions: &[usize], two_way: bool) {
        let (start, end) = (self.locations[from].center(), self.locations[to].center());
        let length = start.distance(end);
        let outer_side = ((end - start)
            .rot90()
            .dot(start.lerp(end, 0.5) - self.middle)
            + 0.5)
            .signum();
        let strands = bundles(transitions);
        let alone = strands.len() == 1;
        for (k, bundle) in strands.enumerate() {
            let lane = (length * 0.13).clamp(14.0, 26.0);
            let (natural, side) = match (two_way, alone) {
                (true, _) => (lane + 32.0 * k as f32, 1.0),
                (false, true) => (0.0, outer_side),
                (false, false) => (lane * (1.0 - 2.0 * k as f32), outer_side),
            };
            let mut best = (f32::INFINITY, natural);
            for detour in [
                0.0, 24.0, -24.0, 48.0, -48.0, 80.0, -80.0, 120.0, -120.0, 170.0, -170.0, 230.0,
                -230.0f32,
            ] {
                let price = if detour == 0.0 {
                    0.0
                } else {
                    3.0 + detour.abs() / 22.0
                };
                if price >= best.0 || detour.abs() > self.widest_detour.min(length * 0.7) {
                    break;
                }
                let bend = natural + detour * side;
                let cost = price + self.collisions(&self.curve(from, to, bend), from, to);
                if cost < best.0 {
                    best = (cost, bend);
                }
            }
            self.mess += best.0;
            self.add(bundle.to_vec(), from, to, best.1);
        }
    }

    fn add_initial(&mut self, location: usize) -> Curve {
        let rect = self.locations[location];
        let marker = |degrees: f32| {
            let out = Vec2::angled(degrees.to_radians());
            let tip = Curve::bent(rect.center(), rect.center() + out * rect.width(), 0.0)
                .clipped(|p| pill_distance(rect, p) < 1.5, |_| false)
                .0[0];
            Curve::bent(tip + out * 26.0, tip, 0.0)
        };
        let crowding = |curve: &Curve| {
            self.obstacles
                .cost(Rect::from_center_size(curve.at(0.2), Vec2::splat(26.0)))
                % SOLID
        };
        let markers = [180.0, 270.0, 215.0, 145.0, 0.0, 90.0].map(marker);
        let curve = markers
            .into_iter()
            .min_by(|a, b| crowding(a).total_cmp(&crowding(b)))
            .unwrap_or(markers[0]);
        self.obstacles.add(curve.bounds().expand(4.0), 6.0);
        curve
    }

    /// Each loop goes where there is room for it and for its label.
    fn add_loops(&mut self, graph: &Graph, location: usize, transitions: &[usize]) {
        for bundle in bundles(transitions) {
            let size = labels::stack_size(graph, bundle);
            let cost = |degrees: f32| {
                let curve = self.curve(location, location, degrees);
                let label =
                    labels::beside(curve.at(0.5), Vec2::angled(degrees.to_radians()), size, 3.0);
                3.0 * self.collisions(&curve, location, location)
                    + self.obstacles.cost(label).min(30.0)
            };
            let choices = [270.0, 90.0, 0.0, 180.0, 315.0, 225.0, 45.0, 135.0]
                .map(|degrees| (cost(degrees), degrees));
            let (cost, degrees) = choices
                .into_iter()
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or(choices[0]);
            self.mess += cost / 3.0;
            self.add(bundle.to_vec(), location, location, degrees);
        }
    }
}
