//! The canvas: it paints the diagram, and turns the pointer's events into gestures.

mod connect;
mod decor;
mod drag;
mod hit;
mod inline;
mod paint;
mod pointer;
mod snapping;

use egui::{CursorIcon, Key, Pos2, Response, Sense, Ui, Vec2};

pub(crate) use self::hit::box_at;
use self::hit::{Hit, Probe};
use self::inline::Inline;
pub(crate) use self::inline::Subject;
pub(crate) use self::paint::paint;
use self::pointer::Gesture;
use self::snapping::place_location;
pub(super) use self::snapping::way_out;
use super::document::Version;
use super::edit::{self, Symbol};
use super::theme;
use super::workspace::{Pointed, Workspace};
use crate::diagram::{Overlay, Part, View, draw, snap};

/// The rim of the canvas belongs to the handles that resize the panels.
const HANDLE_ROOM: f32 = 4.0;

/// A click that is for others to answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Click {
    SuggestedArrow,
    Badge(Part),
}

#[derive(Default)]
pub(super) struct Canvas {
    gesture: Gesture,
    inline: Option<Inline>,
    /// When and where the last single click was.
    last_click: Option<(f64, Pos2)>,
    /// Where commands put things, in diagram units: under the pointer, or where the context menu was opened.
    spot: Option<Pos2>,
    last_nudge: Option<Version>,
    hint: &'static str,
    click: Option<Click>,
}

impl Canvas {
    /// What the pointer will do.
    pub fn hint(&self) -> &'static str {
        self.hint
    }

    pub fn spot(&self) -> Option<Pos2> {
        self.spot
    }

    pub fn take_click(&mut self) -> Option<Click> {
        self.click.take()
    }

    pub fn is_editing(&self) -> bool {
        self.inline.is_some()
    }

    pub fn edit_in_place(&mut self, subject: Subject) {
        self.inline = Some(Inline::new(subject));
    }

    /// Abandons the gesture in progress, and says whether there was one.
    pub fn interrupt(&mut self, workspace: &mut Workspace) -> bool {
        let editing = self.inline.take().is_some();
        match std::mem::take(&mut self.gesture) {
            Gesture::Idle => return editing,
            Gesture::Dragging(drag) => drag.abandon(workspace),
            Gesture::Pressed { .. } | Gesture::Panning(_) => {}
        }
        true
    }

    pub fn add_component(&mut self, workspace: &mut Workspace, centre: Pos2) {
        workspace.camera.hold();
        let wanted = egui::Rect::from_center_size(centre, edit::NEW_BOX);
        let centre = centre + way_out(wanted, &workspace.diagram().boxes(), 40.0);
        let c = workspace.edit("Add component", |project| {
            edit::add_component(project, snap(centre))
        });
        workspace.select(Part::Component(c));
        self.inline = Inline::after_creating(workspace, vec![Subject::Name(Symbol::Component(c))]);
    }

    pub fn add_location(
        &mut self,
        workspace: &mut Workspace,
        c: usize,
        centre: Pos2,
    ) -> Option<()> {
        let diagram = workspace.diagram();
        let offset = place_location(&diagram, c, centre, workspace.camera.zoom())
            - diagram.components.get(c)?.origin;
        let l = workspace.edit("Add location", |project| {
            edit::add_location(project, c, offset)
        })?;
        workspace.select(Part::Location(c, l));
        self.inline =
            Inline::after_creating(workspace, vec![Subject::Name(Symbol::Location(c, l))]);
        Some(())
    }

    pub fn add_variable(&mut self, workspace: &mut Workspace, c: usize) -> Option<()> {
        workspace.camera.hold();
        let v = workspace.edit("Add variable", |project| {
            edit::add_variable(project, c, None)
        })?;
        workspace.select(Part::Component(c));
        self.inline =
            Inline::after_creating(workspace, vec![Subject::Name(Symbol::Variable(c, v))]);
        Some(())
    }

    /// `overlay` is what others want shown; the selection and the pointer are added here.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        mut overlay: Overlay,
    ) -> Response {
        let ctx = ui.ctx().clone();
        let (id, viewport) = ui.allocate_space(ui.available_size());
        let response = ui.interact(viewport.shrink(HANDLE_ROOM), id, Sense::CLICK | Sense::DRAG);
        let painter = ui.painter_at(viewport);
        let diagram = workspace.diagram();
        // A state on the diagram may bring notes above the boxes.
        let headroom = Vec2::Y
            * if overlay.current.is_empty() {
                0.0
            } else {
                45.0
            };
        workspace.camera.advance(&ctx, viewport, || {
            (!diagram.components.is_empty())
                .then(|| diagram.bounds())
                .map(|all| all.union(all.translate(-headroom)))
        });
        // Before the pointer: a press outside a field must hand in its text first.
        self.inline = self
            .inline
            .take()
            .and_then(|inline| inline.show(&ctx, workspace));
        self.follow_pointer(ui, workspace, &overlay);

        let (diagram, to_screen) = (workspace.diagram(), workspace.camera.to_screen());
        let pointer = response
            .hover_pos()
            .map(|pointer| to_screen.inverse() * pointer);
        if !ctx.any_popup_open() {
            self.spot = pointer;
        }
        let probe = Probe {
            diagram: &diagram,
            overlay: &overlay,
            selection: &workspace.selection,
            zoom: to_screen.scaling,
        };
        let hover = match self.gesture {
            Gesture::Idle if self.inline.is_none() => pointer.map(|pointer| probe.hit(pointer)),
            Gesture::Pressed { hit, .. } => Some(hit),
            _ => None,
        };
        self.advise(&ctx, workspace, hover);
        decor::light_up(workspace, &mut overlay);
        overlay.lit.extend(
            self.inline
                .as_ref()
                .and_then(Inline::part)
                .map(|part| (part, crate::diagram::Tone::Accent)),
        );

        let palette = theme::palette(&ctx);
        paint::backdrop(&painter, palette, to_screen);
        let mut shapes = draw(
            &diagram,
            &overlay,
            palette,
            View {
                visible: workspace.camera.visible(),
                zoom: to_screen.scaling,
            },
        );
        match &self.gesture {
            Gesture::Dragging(drag) => shapes.extend(drag.shapes(workspace, palette)),
            _ => shapes.extend(decor::affordances(workspace, hover.zip(pointer), palette)),
        }
        paint(&painter, shapes, to_screen);
        if diagram.components.is_empty() {
            decor::invitation(&painter);
        }
        response
    }

    /// Sets the hint, the cursor and what is pointed at.
    fn advise(&mut self, ctx: &egui::Context, workspace: &mut Workspace, hover: Option<Hit>) {
        let hint = match &self.gesture {
            Gesture::Dragging(drag) => drag.hint(workspace),
            _ if self.inline.is_some() => {
                "Enter to accept · Tab to complete or move on · Esc to leave this field as it was"
            }
            _ => hover.unwrap_or(Hit::Canvas).hint(),
        };
        // The status line has been drawn already.
        if std::mem::replace(&mut self.hint, hint) != hint {
            ctx.request_repaint();
        }
        match (&self.gesture, hover) {
            (Gesture::Panning(_), _) => ctx.set_cursor_icon(CursorIcon::Grabbing),
            (_, Some(_)) if ctx.input(|input| input.key_down(Key::Space)) => {
                ctx.set_cursor_icon(CursorIcon::Grab)
            }
            (_, Some(hit)) => ctx.set_cursor_icon(hit.cursor()),
            _ => {}
        }
        let diagram = workspace.diagram();
        let pointed = match hover {
            Some(Hit::Label(c, t) | Hit::Badge(c, t)) => diagram
                .components
                .get(c)
                .and_then(|shape| shape.body.component.transitions.get(t))
                .map(|t| Pointed::Label(t.on.clone())),
            Some(Hit::Rule(c, r)) => diagram
                .components
                .get(c)
                .and_then(|shape| shape.rules.get(r))
                .map(|chip| Pointed::Rule(chip.rule.clone())),
            Some(hit @ (Hit::Edge(..) | Hit::Arrow(..))) => hit.part().map(Pointed::Part),
            _ => None,
        };
        workspace.pointed = workspace.pointed.take().or(pointed);
    }

    /// The arrow keys move the selection or, if there is none, the view.
    pub fn nudge(
        &mut self,
        workspace: &mut Workspace,
        direction: Vec2,
        fine: bool,
        repeated: bool,
    ) {
        if !matches!(self.gesture, Gesture::Idle) {
            return;
        }
        let selection = workspace.selection.clone();
        if selection.is_empty() {
            return workspace.camera.pan(-direction * 60.0);
        }
        workspace.camera.hold();
        let step = if fine { 1.0 } else { crate::diagram::GRID };
        // A held key is one gesture.
        let held = self.last_nudge.filter(|_| repeated);
        let before = workspace.document.version();
        workspace.amend(held, "Nudge", |project| {
            edit::move_parts(project, &selection, direction * step)
        });
        self.last_nudge = Some(workspace.document.version()).filter(|&now| now != before);
    }
}
