//! The picture of a project, for the canvas and for export alike. It knows no window toolkit.
//!
//! [`Diagram::new`] turns a project, valid or not, into geometry; [`draw`] turns that, with an [`Overlay`],
//! into a list of [`Shape`]s. Indices are those of the project's lists.

mod arrange;
mod arrows;
mod automaton;
mod body;
mod component;
mod curve;
mod draw;
mod network;
mod overlay;
mod palette;
mod shape;
mod text;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use emath::{Pos2, Rect, pos2};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::automaton::{format_update, loop_curve, pill_distance};
pub(crate) use self::body::{MIN_BOX, TITLE_HEIGHT};
pub(crate) use self::component::ComponentShape;
pub(crate) use self::curve::Curve;
pub(crate) use self::draw::{AUTOMATON_ZOOM, View, draw};
pub(crate) use self::network::{Network, label_of};
pub(crate) use self::overlay::{Mark, Overlay, Part, RuleLook};
pub(crate) use self::palette::{Colour, Palette, Tone};
pub(crate) use self::shape::{Line, Shape};
pub(crate) use self::text::{Font, is_built_in, text_width};
use self::{arrows::ArrowShape, automaton::Placer, body::Body};
use crate::model::{Arrow, ComponentLayout, Layout, Project};

/// Positions are multiples of this, when laid out automatically or snapped.
pub(crate) const GRID: f32 = 10.0;

/// Saved coordinates beyond this are ignored: `f32` could no longer tell neighbours apart.
pub(crate) const WORLD_LIMIT: f32 = 2.0e6;

/// Where everything is, in diagram units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diagram {
    pub components: Vec<ComponentShape>,
    pub arrows: Vec<ArrowShape>,
    pub network: Arc<Network>,
}

impl Diagram {
    /// Lays out whatever has no position.
    pub fn new(project: &Project) -> Self {
        Self::default().updated(project)
    }

    /// The same as [`Self::new`], but automata that have not changed since `self` are reused.
    pub fn updated(&self, project: &Project) -> Self {
        self.rebuilt(project, Arc::new(Network::new(project)))
    }

    /// The same as [`Self::updated`], for a project of which only the layout has changed.
    pub fn moved(&self, project: &Project) -> Self {
        self.rebuilt(project, Arc::clone(&self.network))
    }

    fn rebuilt(&self, project: &Project, network: Arc<Network>) -> Self {
        let known: FxHashMap<&str, &Arc<Body>> = self
            .components
            .iter()
            .map(|c| (c.name(), &c.body))
            .collect();
        let nothing_saved = ComponentLayout::default();
        let mut named = FxHashSet::default();
        let mut placer = Placer::default();
        let (mut bodies, mut slots) = (Vec::new(), Vec::new());
        for component in &project.components {
            // Two components of one name must not hide each other.
            let saved = project
                .layout
                .components
                .get(&component.name)
                .filter(|_| named.insert(&component.name));
            let saved = saved.unwrap_or(&nothing_saved);
            let body = match known.get(component.name.as_str()) {
                Some(&body) if body.shows(component, saved) => Arc::clone(body),
                _ => Arc::new(Body::new(component, saved, &mut placer)),
            };
            slots.push(arrange::Slot {
                at: saved.at.and_then(point),
                exact: saved.size.is_some(),
                size: body.frame().size(),
            });
            bodies.push(body);
        }
        let origins = arrange::place(&slots, &network);
        let rules = network.local_rules(project);
        let uncontrollable = project.uncontrollable.iter().collect();
        let components: Vec<_> = bodies
            .into_iter()
            .zip(origins)
            .zip(rules)
            .map(|((body, at), rules)| ComponentShape::new(body, at, rules, &uncontrollable))
            .collect();
        let arrows = arrows::route_all(&components, &network);
        Self {
            components,
            arrows,
            network,
        }
    }

    /// The exact geometry of this picture. Saved in the project, it keeps everything in place through edits.
    pub fn to_layout(&self) -> Layout {
        let components = self
            .components
            .iter()
            .rev()
            .map(|c| (c.name().to_owned(), c.to_layout()))
            .collect();
        Layout {
            components,
            ..Layout::default()
        }
    }

    pub fn boxes(&self) -> Vec<Rect> {
        self.components.iter().map(|shape| shape.rect).collect()
    }

    /// Holds every box and arrow. An empty diagram has a small one all the same.
    pub fn bounds(&self) -> Rect {
        let all = self
            .components
            .iter()
            .map(|c| c.rect)
            .chain(self.arrows.iter().map(|a| a.curve.bounds()));
        all.reduce(|a, b| a.union(b))
            .unwrap_or(Rect::from_min_max(Pos2::ZERO, pos2(400.0, 300.0)))
    }

    /// The way that an arrow between two components would take.
    pub fn arrow_curve(&self, from: usize, to: usize) -> Option<Curve> {
        (from != to && from.max(to) < self.components.len())
            .then(|| arrows::route(&self.components, from, to, true))
    }

    /// The components at the ends of an arrow.
    pub fn ends_of(&self, arrow: &Arrow) -> Option<(usize, usize)> {
        self.network
            .index_of(&arrow.from)
            .zip(self.network.index_of(&arrow.to))
    }

    /// Holds those of the parts that exist.
    pub fn extent(&self, parts: impl IntoIterator<Item = Part>) -> Option<Rect> {
        parts
            .into_iter()
            .filter_map(|part| self.rect_of(part))
            .reduce(|a, b| a.union(b))
    }

    /// Like [`Self::rect_of`], but a box is taken without its rules.
    pub fn frame_of(&self, part: Part) -> Option<Rect> {
        if let Part::Component(c) = part {
            self.components.get(c).map(|c| c.frame)
        } else {
            self.rect_of(part)
        }
    }

    /// Where a part is, if it exists. What a folded box hides is at the box.
    pub fn rect_of(&self, part: Part) -> Option<Rect> {
        match part {
            Part::Arrow(from, to) => self.arrow_curve(from, to).map(|curve| curve.bounds()),
            Part::Component(c) => self.components.get(c).map(|c| c.rect),
            Part::Location(c, _) | Part::Transition(c, _) if self.components.get(c)?.folded() => {
                Some(self.components[c].rect)
            }
            Part::Location(c, l) => self.components[c].location(l),
            Part::Transition(c, t) => self.components[c].label(t),
            Part::Wait(_) | Part::Group(_) | Part::Note(_) => None,
        }
    }
}

/// A saved pair of coordinates, unless it is absurd.
fn point((x, y): (f32, f32)) -> Option<Pos2> {
    (x.abs() <= WORLD_LIMIT && y.abs() <= WORLD_LIMIT).then_some(pos2(x, y))
}

/// The nearest point of the grid.
pub(crate) fn snap(point: Pos2) -> Pos2 {
    (point / GRID).round() * GRID
}
