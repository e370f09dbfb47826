//! The drawing of one automaton: locations are placed, then edges routed, then labels fitted in.

mod labels;
mod obstacles;
mod place;
mod route;
mod sketch;
mod untangle;

use emath::{Pos2, Rect, Vec2, vec2};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::place::Placer;
pub(crate) use self::route::loop_curve;
use super::text::shorten;
use super::{Curve, Font, point, text_width};
use crate::model::{Assignment, Component, ComponentLayout, Transition};

pub(super) const LOCATION_SIZE: f32 = 14.0;
pub(super) const LABEL_SIZE: f32 = 13.5;
pub(super) const LABEL_HEIGHT: f32 = 17.0;
pub(super) const DETAIL_SIZE: f32 = 10.5;
pub(super) const DETAIL_HEIGHT: f32 = 13.0;
const LOCATION_HEIGHT: u16 = 34;

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub locations: Vec<Rect>,
    /// One for each transition, unless it names an unknown location.
    pub edges: Vec<Option<Edge>>,
    /// The arrows that point at the initial locations.
    pub initial: Vec<Curve>,
    /// For each location.
    pub is_final: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub label: Rect,
    /// The label is so far from the curve that a line must join them.
    pub leader: bool,
}

/// An automaton reduced to what its layout depends on, so that like components are laid out once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Graph {
    widths: Vec<u16>,
    links: Vec<Option<Link>>,
    initial: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Link {
    from: usize,
    to: usize,
    label: (u16, u16),
}

impl Link {
    fn label_size(&self) -> Vec2 {
        vec2(self.label.0.into(), self.label.1.into())
    }
}

impl Graph {
    fn new(component: &Component) -> Self {
        let index: FxHashMap<&str, usize> = component
            .locations
            .iter()
            .enumerate()
            .rev()
            .map(|(i, name)| (&**name, i))
            .collect();
        let width = |name: &String| match text_width(&shorten(name), Font::Sans, LOCATION_SIZE) {
            narrow if narrow < 22.0 => LOCATION_HEIGHT,
            wide => (wide as u16 + 22).next_multiple_of(4),
        };
        let link = |t: &Transition| {
            let details = details(t);
            let name = text_width(&shorten(&t.on), Font::Sans, LABEL_SIZE) + 10.0;
            let width = details
                .iter()
                .map(|line| text_width(line, Font::Mono, DETAIL_SIZE))
                .fold(name, f32::max);
            let label = (
                (width as u16 + 4).next_multiple_of(8),
                (LABEL_HEIGHT + DETAIL_HEIGHT * details.len() as f32) as u16,
            );
            Some(Link {
                from: *index.get(&*t.from)?,
                to: *index.get(&*t.to)?,
                label,
            })
        };
        Self {
            widths: component.locations.iter().map(width).collect(),
            links: component.transitions.iter().map(link).collect(),
            initial: component
                .initial
                .iter()
                .filter_map(|name| index.get(name.as_str()).copied())
                .collect(),
        }
    }

    fn rect(&self, location: usize, centre: Pos2) -> Rect {
        Rect::from_center_size(
            centre,
            vec2(self.widths[location].into(), LOCATION_HEIGHT.into()),
        )
    }

    /// The links between two different locations.
    fn steps(&self) -> impl Iterator<Item = &Link> {
        self.links
            .iter()
            .flatten()
            .filter(|link| link.from != link.to)
    }
}

impl Automaton {
    pub(super) fn new(component: &Component, saved: &ComponentLayout, placer: &mut Placer) -> Self {
        let graph = Graph::new(component);
        let given: Vec<Option<Pos2>> = component
            .locations
            .iter()
            .map(|name| saved.locations.get(name).copied().and_then(point))
            .collect();
        let centres = placer.place(&graph, &given, saved.size.is_some());
        let (automaton, _) =
            route::route(&graph, &centres, &saved.edges_of(&component.transitions));
        let finals: FxHashSet<&String> = component.finals.iter().collect();
        Self {
            is_final: component
                .locations
                .iter()
                .map(|name| finals.contains(name))
                .collect(),
            ..automaton
        }
    }

    pub(super) fn bounds(&self) -> Option<Rect> {
        let edges = self
            .edges
            .iter()
            .flatten()
            .map(|edge| edge.curve.bounds().union(edge.label));
        self.locations
            .iter()
            .copied()
            .chain(edges)
            .chain(self.initial.iter().map(Curve::bounds))
            .reduce(|a, b| a.union(b))
    }

    pub(super) fn translate(&mut self, by: Vec2) {
        self.locations
            .iter_mut()
            .for_each(|rect| *rect = rect.translate(by));
        self.initial
            .iter_mut()
            .for_each(|curve| *curve = curve.translated(by));
        for edge in self.edges.iter_mut().flatten() {
            (edge.curve, edge.label) = (edge.curve.translated(by), edge.label.translate(by));
        }
    }
}

/// The lines under a label: the guard, then the update.
pub(super) fn details(transition: &Transition) -> Vec<String> {
    let guard = Some(transition.guard.trim())
        .filter(|guard| !guard.is_empty())
        .map(|guard| format!("[{}]", shorten(guard)));
    let updates = transition
        .update
        .chunks(transition.update.len().div_ceil(3).max(1));
    guard
        .into_iter()
        .chain(updates.map(|line| shorten(&format_update(line)).into_owned()))
        .collect()
}

/// As it is shown and typed: `a := true, b := ?`.
pub(crate) fn format_update(update: &[Assignment]) -> String {
    update
        .iter()
        .map(|a| format!("{} := {}", a.variable, a.value))
        .collect::<Vec<_>>()
        .join(", ")
}

/// How far a point is outside the rim of a location; negative inside.
pub(crate) fn pill_distance(rect: Rect, point: Pos2) -> f32 {
    let (radius, offset) = (rect.height() / 2.0, (point - rect.center()).abs());
    vec2(
        (offset.x - (rect.width() / 2.0 - radius)).max(0.0),
        offset.y,
    )
    .length()
        - radius
}
