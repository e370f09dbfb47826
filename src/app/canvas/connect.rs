//! Drags that draw or reconnect a transition or an arrow.

use egui::{Pos2, Rect, vec2};

use super::hit::{End, Hit, box_at, nearest_location};
use super::inline::{Inline, Subject};
use super::snapping::place_location;
use crate::app::edit::{self, Symbol};
use crate::app::workspace::Workspace;
use crate::diagram::{Curve, Diagram, Line, Palette, Part, Shape, loop_curve, pill_distance, snap};
use crate::model::Transition;

pub(super) struct Connection {
    /// The location or component at the end that stays.
    fixed: Part,
    /// The end that follows the pointer.
    loose: End,
    /// The transition or arrow that is being reconnected.
    existing: Option<Part>,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Part(Part),
    /// A new location or component, centred here.
    New(Pos2),
    Nothing,
}

impl Connection {
    pub fn from_hit(diagram: &Diagram, hit: Hit) -> Option<Self> {
        let (fixed, loose, existing) = match hit {
            Hit::LocationRim(..) | Hit::BoxRim(_) => (hit.part()?, End::Head, None),
            Hit::Handle(part @ Part::Arrow(from, to), loose) => {
                (Part::Component(loose.choose(from, to)), loose, Some(part))
            }
            Hit::Handle(part @ Part::Transition(c, t), loose) => {
                let (from, to) = diagram.components.get(c)?.ends(t)?;
                (Part::Location(c, loose.choose(from, to)), loose, Some(part))
            }
            _ => return None,
        };
        Some(Self {
            fixed,
            loose,
            existing,
        })
    }

    fn target(&self, workspace: &Workspace, pointer: Pos2) -> Target {
        let (diagram, margin) = (workspace.document.diagram(), 12.0 / workspace.camera.zoom());
        let under = box_at(diagram, pointer, margin);
        let new = match self.fixed {
            _ if self.existing.is_some() => Target::Nothing,
            Part::Location(c, _) => {
                Target::New(place_location(diagram, c, pointer, workspace.camera.zoom()))
            }
            _ if diagram.focus().is_some()
                || diagram.solids().any(|(_, rect)| rect.contains(pointer)) =>
            {
                Target::Nothing
            }
            _ => Target::New(snap(pointer)),
        };
        match self.fixed {
            Part::Location(c, _) => match diagram
                .components
                .get(c)
                .and_then(|shape| nearest_location(shape, pointer))
            {
                Some((l, distance)) if distance < margin.clamp(18.0, 30.0) => {
                    Target::Part(Part::Location(c, l))
                }
                _ if under.is_some_and(|other| other != c)
                    && !diagram
                        .rect_of(Part::Component(c))
                        .is_some_and(|own| own.contains(pointer)) =>
                {
                    Target::Nothing
                }
                _ => new,
            },
            _ => match under.map(Part::Component) {
                Some(part) if part != self.fixed => Target::Part(part),
                None if box_at(diagram, pointer, edit::NEW_BOX.x / 2.0 + 20.0).is_none() => new,
                _ => Target::Nothing,
            },
        }
    }

    pub fn hint(&self, workspace: &Workspace, pointer: Pos2) -> &'static str {
        match (self.fixed, self.target(workspace, pointer)) {
            (_, Target::Part(_)) if self.existing.is_some() => {
                "Release to reconnect · Esc to abandon"
            }
            (Part::Location(..), Target::Part(part)) if part == self.fixed => {
                "Release for a loop · Esc to abandon"
            }
            (Part::Location(..), Target::Part(_)) => "Release for a transition · Esc to abandon",
            (Part::Location(..), Target::New(_)) => {
                "Release for a new location with its transition · Esc to abandon"
            }
            (Part::Location(..), Target::Nothing) => {
                "A transition ends at a location of its own component. To synchronise two components, give them the same label"
            }
            (_, Target::Part(_)) => "Release for an arrow · Esc to abandon",
            (_, Target::New(_)) => "Release for a new component with its arrow · Esc to abandon",
            (_, Target::Nothing) => "Drag on to another component · Esc to abandon",
        }
    }

    pub fn shapes(&self, workspace: &Workspace, pointer: Pos2, palette: &Palette) -> Vec<Shape> {
        let diagram = workspace.document.diagram();
        let Some(source) = diagram.rect_of(self.fixed) else {
            return Vec::new();
        };
        let round = matches!(self.fixed, Part::Location(..));
        let new_size = if round {
            vec2(34.0, 34.0)
        } else {
            edit::NEW_BOX
        };
        let goal = match self.target(workspace, pointer) {
            Target::Part(part) => diagram.rect_of(part),
            Target::New(centre) => Some(Rect::from_center_size(centre, new_size)),
            Target::Nothing => None,
        };
        let inside = |rect: Rect, p: Pos2| {
            if round {
                pill_distance(rect, p) < 1.0
            } else {
                rect.expand(3.0).contains(p)
            }
        };
        let curve = if goal == Some(source) {
            loop_curve(source, 270.0)
        } else if goal.is_none() && inside(source, pointer) {
            return Vec::new();
        } else {
            let end = goal.map_or(pointer, |goal| goal.center());
            Curve::bent(source.center(), end, 0.0).clipped(
                |p| inside(source, p),
                |p| goal.is_some_and(|goal| inside(goal, p)),
            )
        };
        let colour = if goal.is_some() {
            palette.accent
        } else {
            palette.edge
        };
        let line = Line::new(2.0, colour, goal.is_none());
        let curve = self.loose.choose(curve, curve.reversed());
        let outline = goal.map(|rect| {
            let radius = if round { rect.height() / 2.0 } else { 10.0 };
            Shape::rect(rect, radius, colour.with_opacity(0.1), Some(line))
        });
        Vec::from_iter(outline.into_iter().chain(Shape::arrow(curve, line, 11.0)))
    }

    pub fn finish(self, workspace: &mut Workspace, pointer: Pos2) -> Option<Inline> {
        workspace.document.abandon();
        let (selected, subjects) =
            match (self.fixed, self.target(workspace, pointer), self.existing) {
                (_, Target::Part(Part::Location(c, l)), Some(Part::Transition(_, t))) => {
                    let name = Symbol::Location(c, l).name(&workspace.project())?.clone();
                    let reconnect =
                        |t: &mut Transition| *self.loose.choose(&mut t.to, &mut t.from) = name;
                    workspace.edit("Reconnect", |project| {
                        edit::change_transition(project, c, t, reconnect)
                    });
                    return None;
                }
                (Part::Location(c, from), Target::Part(Part::Location(_, to)), _) => {
                    let t = workspace.edit("Add transition", |project| {
                        edit::add_transition(project, c, from, to)
                    })?;
                    (Part::Transition(c, t), vec![Subject::Transition(c, t)])
                }
                (Part::Location(c, from), Target::New(centre), _) => {
                    let offset = centre - workspace.diagram().components.get(c)?.origin;
                    let (l, t) = workspace.edit("Add location", |project| {
                        let l = edit::add_location(project, c, offset)?;
                        Some((l, edit::add_transition(project, c, from, l)?))
                    })?;
                    let name = Subject::Name(Symbol::Location(c, l));
                    (Part::Location(c, l), vec![name, Subject::Transition(c, t)])
                }
                (Part::Component(fixed), Target::Part(Part::Component(other)), existing) => {
                    let (from, to) = self.loose.choose((fixed, other), (other, fixed));
                    workspace.edit(existing.map_or("Add arrow", |_| "Reconnect"), |project| {
                        if let Some(Part::Arrow(a, b)) = existing
                            && (a, b) != (from, to)
                        {
                            edit::set_arrow(project, a, b, false);
                        }
                        edit::set_arrow(project, from, to, true);
                    });
                    (Part::Arrow(from, to), Vec::new())
                }
                (Part::Component(from), Target::New(centre), _) => {
                    let c = workspace.edit("Add component", |project| {
                        let c = edit::add_component(project, centre);
                        edit::set_arrow(project, from, c, true);
                        c
                    });
                    (
                        Part::Component(c),
                        vec![Subject::Name(Symbol::Component(c))],
                    )
                }
                _ => return None,
            };
        // A new transition is selected once it has its label.
        workspace.selection = Some(selected)
            .filter(|part| !matches!(part, Part::Transition(..)))
            .into_iter()
            .collect();
        Inline::after_creating(workspace, subjects)
    }
}
