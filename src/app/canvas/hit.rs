//! What is under the pointer, and what the pointer can do with it.

use std::collections::BTreeSet;

use egui::emath::Float;
use egui::{Align2, CursorIcon, Pos2, Rect, Vec2, vec2};

use crate::app::workspace::Workspace;
use crate::diagram::{
    AUTOMATON_ZOOM, Card, ComponentShape, Curve, Diagram, GroupShape, Interlock, Overlay, Part,
    TITLE_HEIGHT, Tone, everyone_mark, pill_distance,
};

/// How near is near enough, in points.
const REACH: f32 = 7.0;

pub(super) const CORNERS: [Align2; 4] = [
    Align2::LEFT_TOP,
    Align2::RIGHT_TOP,
    Align2::LEFT_BOTTOM,
    Align2::RIGHT_BOTTOM,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Tail,
    Head,
}

impl End {
    pub fn choose<T>(self, at_head: T, at_tail: T) -> T {
        if self == Self::Head { at_head } else { at_tail }
    }
}

/// The first index is the component's, as in [`Part`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Hit {
    Canvas,
    Title(usize),
    Body(usize),
    FoldButton(usize),
    BoxRim(usize),
    Corner(usize, Align2),
    Variable(usize, usize),
    Rule(usize, usize),
    /// At the foot of a box.
    Interlock(Interlock),
    Location(usize, usize),
    LocationRim(usize, usize),
    Edge(usize, usize),
    Label(usize, usize),
    /// The mark on a label.
    Badge(usize, usize),
    /// An end of the selected transition or arrow.
    Handle(Part, End),
    Arrow(usize, usize),
    /// Several arrows as one: those of a folded group, or between two hosts.
    Bundle,
    /// With the reason, if it is one of several.
    Wait(usize, Option<usize>),
    /// What stands for a wait that is too long to draw.
    LongWait(usize),
    /// The question mark of a wait.
    Why(usize, Option<usize>),
    /// The title of a group, or all of a folded one.
    Group(usize),
    GroupButton(usize),
    /// The title of a host.
    Host(usize),
    Note(usize),
    Legend,
    /// The mark that stands for every arrow.
    Everyone,
    ImpliedArrow,
    SuggestedArrow,
}

impl Hit {
    /// What a click selects.
    pub fn part(self) -> Option<Part> {
        match self {
            Self::Canvas
            | Self::ImpliedArrow
            | Self::SuggestedArrow
            | Self::Bundle
            | Self::Legend
            | Self::Everyone => None,
            Self::Wait(w, _) | Self::LongWait(w) | Self::Why(w, _) => Some(Part::Wait(w)),
            Self::Group(g) | Self::GroupButton(g) => Some(Part::Group(g)),
            Self::Host(h) => Some(Part::Host(h)),
            Self::Interlock(one) => Some(Part::Component(one.component)),
            Self::Note(n) => Some(Part::Note(n)),
            Self::Title(c)
            | Self::Body(c)
            | Self::FoldButton(c)
            | Self::BoxRim(c)
            | Self::Corner(c, _)
            | Self::Variable(c, _)
            | Self::Rule(c, _) => Some(Part::Component(c)),
            Self::Location(c, l) | Self::LocationRim(c, l) => Some(Part::Location(c, l)),
            Self::Edge(c, t) | Self::Label(c, t) | Self::Badge(c, t) => {
                Some(Part::Transition(c, t))
            }
            Self::Handle(part, _) => Some(part),
            Self::Arrow(from, to) => Some(Part::Arrow(from, to)),
        }
    }

    pub fn cursor(self) -> CursorIcon {
        match self {
            Self::BoxRim(_) | Self::LocationRim(..) | Self::Handle(..) => CursorIcon::Crosshair,
            Self::Corner(_, Align2::LEFT_TOP | Align2::RIGHT_BOTTOM) => CursorIcon::ResizeNwSe,
            Self::Corner(..) => CursorIcon::ResizeNeSw,
            Self::Title(_)
            | Self::Location(..)
            | Self::Label(..)
            | Self::Edge(..)
            | Self::Group(_)
            | Self::Host(_)
            | Self::Note(_) => CursorIcon::Move,
            Self::FoldButton(_)
            | Self::SuggestedArrow
            | Self::Badge(..)
            | Self::Arrow(..)
            | Self::Why(..)
            | Self::LongWait(_)
            | Self::GroupButton(_)
            | Self::Legend
            | Self::Everyone => CursorIcon::PointingHand,
            Self::Canvas
            | Self::Body(_)
            | Self::Variable(..)
            | Self::Rule(..)
            | Self::Interlock(_)
            | Self::Wait(..)
            | Self::Bundle
            | Self::ImpliedArrow => CursorIcon::Default,
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Canvas => {
                "Double-click for a component · Drag to select · Space-drag or middle-drag to pan · Scroll to zoom"
            }
            Self::Title(_) => "Drag to move · Double-click to rename · Right-click for more",
            Self::Body(_) => {
                "Double-click for a location · Drag to move the component · Shift-drag to select inside"
            }
            Self::FoldButton(_) => "Click to fold or unfold the component",
            Self::BoxRim(_) => "Drag to another component for an arrow: this one will inform it",
            Self::Corner(..) => "Drag to resize",
            Self::Variable(..) => {
                "A variable and its initial value · Double-click to edit: “ready = false”, or “n: 0..3 = 0” to count"
            }
            Self::Wait(..) => "Double-click to edit the wait",
            Self::Interlock(_) => "Double-click to edit the interlock · Shift+K lists them all",
            Self::LongWait(_) => "Click to read all of the wait in Results",
            Self::Why(..) => "Click for a run that fails without this",
            Self::Group(_) => {
                "Drag to move the group · Double-click to rename or, if it is folded, to unfold · Right-click for more"
            }
            Self::Host(_) => {
                "Drag to move the host · Double-click to rename · Right-click for more"
            }
            Self::GroupButton(_) => "Click to fold or unfold the group",
            Self::Note(_) => "Drag to move the note · Double-click to edit",
            Self::Legend => "Click to edit the definitions and conditions",
            Self::Everyone => "One setting stands for every arrow · Click to change it",
            Self::Bundle => "Several arrows as one · Press M to change them",
            Self::Rule(..) => "A local rule of this component",
            Self::Location(..) => {
                "Drag to move · Drag from the rim for a transition · Double-click to rename · Shift-click to select more"
            }
            Self::LocationRim(..) => {
                "Drag to a location for a transition, back here for a loop, or to empty space for a new location"
            }
            Self::Edge(..) => {
                "Drag to bend · Double-click to edit · Click, then drag an end to reconnect"
            }
            Self::Label(..) => {
                "Double-click to edit the label, guard and update · Drag to move the label"
            }
            Self::Badge(..) => "Click to see why this is marked",
            Self::Handle(..) => "Drag to reconnect this end",
            Self::Arrow(..) => {
                "One component informs the other · Click, then drag an end to reconnect, or press Delete"
            }
            Self::ImpliedArrow => {
                "An implied arrow: it comes from a shared interaction, from reading another component, or from a given priority"
            }
            Self::SuggestedArrow => {
                "Click to accept the suggested arrows, with their rules or waits"
            }
        }
    }
}

pub(super) struct Probe<'a> {
    diagram: &'a Diagram,
    overlay: &'a Overlay,
    selection: &'a BTreeSet<Part>,
    /// The part whose ends can be dragged.
    handled: Option<Part>,
    zoom: f32,
}

impl<'a> Probe<'a> {
    pub fn new(workspace: &'a Workspace, overlay: &'a Overlay, handled: Option<Part>) -> Self {
        Self {
            diagram: workspace.document.diagram(),
            overlay,
            selection: &workspace.selection,
            handled,
            zoom: workspace.camera.zoom(),
        }
    }
    pub fn hit(&self, point: Pos2) -> Hit {
        let reach = REACH / self.zoom;
        let near = |curve: &Curve| {
            Rect::from_points(&curve.0).expand(reach).contains(point)
                && curve.distance_to(point) < reach
        };
        if let Some((part, curve)) = handles(self.diagram, self.handled) {
            for (end, at) in [(End::Head, curve.0[3]), (End::Tail, curve.0[0])] {
                if at.distance(point) < reach.min(curve.rough_length() / 3.0) {
                    return Hit::Handle(part, end);
                }
            }
        }
        let suggested = self
            .overlay
            .ghosts
            .iter()
            .filter(|ghost| ghost.2 == Tone::Accent);
        if suggested
            .filter_map(|&(from, to, _)| self.diagram.arrow_curve(from, to))
            .any(|curve| curve.at(0.5).distance(point) < reach.max(12.0) || near(&curve))
        {
            return Hit::SuggestedArrow;
        }
        let boxes = || self.diagram.shown().rev();
        if let Some((c, shape)) = boxes().find(|(_, shape)| shape.rect.contains(point)) {
            return self.in_box(c, shape, point);
        }
        if let Some(hit) = self.on_card(point) {
            return hit;
        }
        let arrows = || self.diagram.arrows.iter().filter(|it| near(&it.curve));
        let drawn = arrows().filter(|arrow| !arrow.implied);
        let drawn = drawn.min_by_key(|arrow| arrow.curve.distance_to(point).ord());
        let beside = boxes().find(|(_, shape)| shape.rect.expand(1.5 * reach).contains(point));
        let on_title = |frame: &&GroupShape| frame.band.contains(point);
        match (beside, drawn) {
            (Some((c, shape)), _) => self.on_rim(c, shape, point),
            (None, Some(arrow)) if arrow.bundle.is_some() => Hit::Bundle,
            (None, Some(arrow)) => Hit::Arrow(arrow.from, arrow.to),
            _ if let Some(it) = self.diagram.groups.iter().rfind(on_title) => Hit::Group(it.index),
            _ if let Some(it) = self.diagram.hosts.iter().find(on_title) => Hit::Host(it.index),
            _ if arrows().any(|arrow| arrow.is_link || !self.overlay.hide_implied) => {
                Hit::ImpliedArrow
            }
            _ => Hit::Canvas,
        }
    }

    /// What lies over the arrows, and is no component.
    fn on_card(&self, point: Pos2) -> Option<Hit> {
        let diagram = self.diagram;
        let groups = || diagram.groups.iter().rev();
        let is_on = |card: &Card| card.rect.contains(point);
        if let Some(n) = diagram.notes.iter().rposition(is_on) {
            Some(Hit::Note(n))
        } else if let Some(it) = groups().find(|it| it.button(self.zoom).contains(point)) {
            Some(Hit::GroupButton(it.index))
        } else if let Some(it) = groups().find(|it| it.folded && it.rect.contains(point)) {
            Some(Hit::Group(it.index))
        } else if diagram.legend.iter().any(is_on) {
            Some(Hit::Legend)
        } else {
            everyone_mark(diagram, self.zoom)?
                .contains(point)
                .then_some(Hit::Everyone)
        }
    }

    fn on_rim(&self, c: usize, shape: &ComponentShape, point: Pos2) -> Hit {
        let corner = CORNERS.into_iter().find(|corner| {
            corner.pos_in_rect(&shape.rect).distance(point) < 1.8 * REACH / self.zoom
        });
        corner
            .filter(|_| {
                !shape.folded() && self.zoom >= AUTOMATON_ZOOM && self.diagram.focus().is_none()
            })
            .map_or(Hit::BoxRim(c), |corner| Hit::Corner(c, corner))
    }

    fn in_box(&self, c: usize, shape: &ComponentShape, point: Pos2) -> Hit {
        if self.zoom < AUTOMATON_ZOOM {
            return Hit::Title(c);
        }
        if !shape
            .rect
            .shrink((0.7 * REACH / self.zoom).min(8.0))
            .contains(point)
        {
            return self.on_rim(c, shape, point);
        }
        if fold_button(shape).contains(point) && self.diagram.focus().is_none() {
            return Hit::FoldButton(c);
        }
        if shape.folded() || shape.title().contains(point) {
            return Hit::Title(c);
        }
        if let Some(chip) = shape
            .interlocks
            .iter()
            .find(|chip| chip.rect.contains(point))
        {
            return Hit::Interlock(chip.of);
        }
        if let Some(chip) = shape.waits.iter().find(|chip| chip.rect.contains(point)) {
            let row = chip.placed().find(|(_, place)| place.contains(point));
            let mark = row.and_then(|(row, place)| row.why(place));
            let reason = row.and_then(|(row, _)| row.reason());
            return match mark.filter(|_| self.overlay.asks_why) {
                Some(mark) if (mark.x - point.x).abs() < 12.0 => Hit::Why(chip.index, reason),
                _ if chip.is_too_long => Hit::LongWait(chip.index),
                _ => Hit::Wait(chip.index, reason),
            };
        }
        let rule = shape.rules.iter().position(|it| it.rect.contains(point));
        let variable = (0..)
            .map_while(|v| shape.variable(v))
            .position(|it| it.contains(point));
        self.in_automaton(c, shape, point)
            .or(rule.map(|r| Hit::Rule(c, r)))
            .or(variable.map(|v| Hit::Variable(c, v)))
            .unwrap_or(Hit::Body(c))
    }

    fn in_automaton(&self, c: usize, shape: &ComponentShape, point: Pos2) -> Option<Hit> {
        let reach = (REACH / self.zoom).min(14.0);
        let location = nearest_location(shape, point);
        if let Some((l, distance)) = location.filter(|&(_, distance)| distance < 0.5 * reach) {
            return Some(if distance < -(0.7 * reach).min(5.0) {
                Hit::Location(c, l)
            } else {
                Hit::LocationRim(c, l)
            });
        }
        let transitions = || (0..shape.body.component.transitions.len()).rev();
        let marked = |t: usize| self.overlay.marks.contains_key(&Part::Transition(c, t));
        let on_badge = |t| (shape.badge(t, self.zoom)).is_some_and(|at| at.distance(point) < 8.0);
        let on_label = |&t: &usize| shape.label(t).is_some_and(|rect| rect.contains(point));
        if let Some(t) = transitions().find(|&t| marked(t) && on_badge(t)) {
            return Some(Hit::Badge(c, t));
        } else if let Some(t) = transitions().find(on_label) {
            return Some(Hit::Label(c, t));
        } else if let Some((l, _)) = location.filter(|&(_, distance)| distance < 1.2 * reach) {
            return Some(Hit::LocationRim(c, l));
        }
        // Of a bundle, the selected transition is the one that is grabbed.
        let bonus = |t| 0.1 * f32::from(self.selection.contains(&Part::Transition(c, t)));
        let distance = |t| Some((t, shape.curve(t)?.distance_to(point) - bonus(t)));
        let (t, distance) = transitions()
            .filter_map(distance)
            .min_by_key(|it| it.1.ord())?;
        (distance < reach).then_some(Hit::Edge(c, t))
    }
}

/// With the distance from its rim.
pub(super) fn nearest_location(shape: &ComponentShape, point: Pos2) -> Option<(usize, f32)> {
    let distances = (0..).map_while(|l| Some((l, pill_distance(shape.location(l)?, point))));
    distances.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The topmost box at a point.
pub(super) fn box_at(diagram: &Diagram, point: Pos2, margin: f32) -> Option<usize> {
    diagram
        .components
        .iter()
        .rposition(|shape| shape.is_shown() && shape.rect.expand(margin).contains(point))
}

pub(super) fn fold_button(shape: &ComponentShape) -> Rect {
    Rect::from_center_size(
        shape.title().left_center() + vec2(TITLE_HEIGHT / 2.0, 0.0),
        Vec2::splat(20.0),
    )
}

/// The curve whose ends can be dragged: that of the one selected transition or arrow.
pub(super) fn handles(diagram: &Diagram, part: Option<Part>) -> Option<(Part, Curve)> {
    let part = part?;
    let curve = match part {
        Part::Transition(c, t) => diagram
            .components
            .get(c)
            .filter(|shape| !shape.folded())?
            .curve(t)?,
        Part::Arrow(from, to) => {
            diagram
                .arrows
                .iter()
                .find(|arrow| (arrow.from, arrow.to) == (from, to) && arrow.bundle.is_none())?
                .curve
        }
        _ => return None,
    };
    Some((part, curve))
}
