//! What the canvas adds to the diagram: the selection, what is pointed at, and the places to grab.

use egui::emath::TSTransform;
use egui::{Painter, Pos2, Rect, Vec2, vec2};

use super::hit::{CORNERS, Hit, fold_button, handles};
use super::paint::paint;
use crate::app::theme;
use crate::app::workspace::{Pointed, Workspace};
use crate::diagram::{
    AUTOMATON_ZOOM, Diagram, Line, Overlay, Palette, Part, Shape, Style, Tone, pill_distance,
};

pub(in crate::app) fn light_up(workspace: &Workspace, overlay: &mut Overlay) {
    let diagram = workspace.document.diagram();
    let tone = overlay.selection_tone();
    if let (Some(Part::Wait(wait)), None) = (workspace.selected(), &workspace.pointed) {
        overlay.light_wait(diagram, wait);
    }
    // What a change would reach in the other members.
    if let (Some(part), Some(members)) =
        (workspace.selected(), crate::app::family::at_hand(workspace))
    {
        let twins = members.filter_map(|c| match part {
            Part::Location(_, l) => Some(Part::Location(c, l)),
            Part::Transition(_, t) => Some(Part::Transition(c, t)),
            Part::Component(_) => Some(Part::Component(c)),
            _ => None,
        });
        for twin in twins {
            overlay.lit.entry(twin).or_insert(Tone::Muted);
        }
    }
    overlay.light(workspace.selection.iter().copied(), tone);
    match &workspace.pointed {
        Some(Pointed::Part(part)) => _ = overlay.lit.insert(*part, tone),
        Some(Pointed::Rule(rule)) => overlay.light_rule(diagram, rule),
        Some(Pointed::Wait(wait)) => overlay.light_wait(diagram, *wait),
        Some(Pointed::Reason(wait, k)) => {
            overlay.light_reason(diagram, workspace.document.project(), *wait, *k)
        }
        Some(Pointed::Label(label)) => {
            overlay.light(diagram.transitions_of(label), tone);
            let participants = diagram.network.participants(label);
            for seen in diagram.network.seen_by(label, diagram.components.len()) {
                overlay.lit.insert(Part::Component(seen), Tone::Good);
                let arrows = participants.iter().map(|&to| Part::Arrow(seen, to));
                overlay.light(arrows, Tone::Good);
            }
        }
        Some(Pointed::Risk(r)) => {
            let reads = diagram.network.risks.get(*r);
            overlay.light_reads(reads.map_or(&[], Vec::as_slice), Tone::Bad);
        }
        Some(Pointed::Arrow(from, to)) => {
            overlay.light([*from, *to].map(Part::Component), tone);
            overlay.light([Part::Arrow(*from, *to)], tone);
        }
        None => {}
    }
}

/// Whether a double click on the box of `c` moves the focus there: its automaton cannot be read as it is.
pub(super) fn opens_in_focus(workspace: &Workspace, c: usize) -> bool {
    let diagram = workspace.document.diagram();
    match diagram.focus() {
        Some(centre) => centre != c,
        None => workspace.camera.zoom() < AUTOMATON_ZOOM,
    }
}

/// What pointing tells beyond the drawing: an `about` text, or all of an interlock.
pub(super) fn explanation(workspace: &Workspace, hit: Hit) -> Option<String> {
    let components = &workspace.document.project().components;
    let name = match hit {
        Hit::Interlock(one) => {
            let all = &workspace.document.diagram().network.interlocks;
            return all
                .contains(&one)
                .then(|| crate::app::panels::interlocks::in_full(workspace, one));
        }
        Hit::Title(c) => &components.get(c)?.name,
        Hit::Label(c, t) | Hit::Edge(c, t) => &components.get(c)?.transitions.get(t)?.on,
        _ => return None,
    };
    workspace.about(name).map(str::to_owned)
}

/// Above a box that may be too small to show its name.
pub(super) fn name_tag(painter: &Painter, diagram: &Diagram, c: usize, to_screen: TSTransform) {
    let Some(shape) = diagram.components.get(c) else {
        return;
    };
    let palette = theme::palette(painter.ctx());
    let style = Style::sans(14.0, palette.surface);
    let centre = to_screen * shape.rect.center_top() - vec2(0.0, 16.0);
    let tag = Rect::from_center_size(centre, vec2(style.width(shape.name()) + 14.0, 22.0));
    let shapes = [
        Shape::rect(tag, 5.0, palette.text, None),
        Shape::text(centre, shape.name(), style),
    ];
    paint(painter, shapes, TSTransform::IDENTITY);
}

/// `hover` comes with the pointer's position.
pub(super) fn affordances(
    workspace: &Workspace,
    handled: Option<Part>,
    hover: Option<(Hit, Pos2)>,
    palette: &Palette,
) -> Vec<Shape> {
    let (diagram, point) = (workspace.document.diagram(), 1.0 / workspace.camera.zoom());
    let knob = |centre: Pos2, radius: f32, fill| {
        let rect = Rect::from_center_size(centre, Vec2::splat(9.0 * point));
        let rim = Line::solid(1.5 * point, palette.accent);
        Shape::rect(rect, radius * point, fill, Some(rim))
    };
    let ring = |rect: Rect, radius: f32, opacity| {
        let line = Line::solid(6.0 * point.min(2.0), palette.accent.with_opacity(opacity));
        Shape::rim(rect.expand(2.0), radius + 2.0, line)
    };
    let mut shapes = Vec::new();
    if let Some((_, curve)) = handles(diagram, handled) {
        shapes.extend([curve.0[0], curve.0[3]].map(|end| knob(end, 4.5, palette.surface)));
    }
    if workspace.camera.zoom() < AUTOMATON_ZOOM {
        return shapes;
    }
    if let Some(Part::Component(c)) = workspace.selected()
        && let Some(shape) = diagram
            .components
            .get(c)
            .filter(|shape| !shape.folded() && diagram.focus().is_none())
    {
        shapes.extend(
            CORNERS.map(|corner| knob(corner.pos_in_rect(&shape.rect), 2.0, palette.surface)),
        );
    }
    let Some((hit, pointer, shape)) = hover.and_then(|(hit, pointer)| {
        let shape = diagram.components.get(hit.part()?.owner()?)?;
        shape.is_shown().then_some((hit, pointer, shape))
    }) else {
        return shapes;
    };
    let offsets = if shape.folded() {
        [vec2(-3.0, -5.0), vec2(4.0, 0.0), vec2(-3.0, 5.0)]
    } else {
        [vec2(-5.0, -3.0), vec2(5.0, -3.0), vec2(0.0, 4.0)]
    };
    let fill = if matches!(hit, Hit::FoldButton(_)) {
        palette.accent
    } else {
        palette.edge
    };
    let corners = offsets.map(|offset| fold_button(shape).center() + offset);
    let sign = Shape::triangle(corners, fill, None);
    shapes.extend(diagram.focus().is_none().then_some(sign));
    match (hit, hit.part().and_then(|part| diagram.rect_of(part))) {
        (Hit::Location(..), Some(rect)) => shapes.push(ring(rect, rect.height() / 2.0, 0.15)),
        (Hit::LocationRim(..), Some(rect)) => {
            let slack = (rect.width() - rect.height()) / 2.0;
            let hub = rect.center() + vec2((pointer.x - rect.center().x).clamp(-slack, slack), 0.0);
            let on_rim = pointer - (pointer - hub).normalized() * pill_distance(rect, pointer);
            shapes.extend([
                ring(rect, rect.height() / 2.0, 0.35),
                knob(on_rim, 4.5, palette.accent),
            ]);
        }
        (Hit::BoxRim(_), Some(rect)) => shapes.extend([
            ring(rect, 10.0, 0.3),
            knob(rect.clamp(pointer), 4.5, palette.accent),
        ]),
        (Hit::Corner(_, corner), Some(rect)) => {
            shapes.push(knob(corner.pos_in_rect(&rect), 2.0, palette.accent))
        }
        _ => {}
    }
    shapes
}

/// For an empty canvas.
pub(super) fn invitation(painter: &Painter) {
    let (centre, ink) = (
        painter.clip_rect().center(),
        theme::palette(painter.ctx()).weak_text,
    );
    let call = "Double-click anywhere to add a component";
    let detail =
        "A component is an automaton. Components synchronise on the labels that they share.";
    let lines = [(call, 20.0, -12.0), (detail, 14.0, 18.0)]
        .map(|(text, size, y)| Shape::text(centre + vec2(0.0, y), text, Style::sans(size, ink)));
    paint(painter, lines, TSTransform::IDENTITY);
}
