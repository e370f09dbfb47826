//! The canvas: it paints the diagram, and turns the pointer's events into gestures.

mod adding;
mod banners;
mod connect;
mod decor;
mod drag;
mod hit;
mod inline;
mod minimap;
mod paint;
mod pointer;
mod snapping;
mod typeset;

use egui::{CursorIcon, Key, Pos2, Rect, Response, Sense, Ui, Vec2};

pub(super) use self::decor::light_up;
use self::hit::{Hit, Probe, box_at};
use self::inline::{Inline, Subject};
pub(crate) use self::paint::paint;
use self::pointer::Gesture;
pub(super) use self::snapping::way_out;
use super::document::Version;
use super::navigation::{self, Way};
use super::workspace::{Pointed, Workspace};
use super::{arranging, edit, theme};
use crate::diagram::{AUTOMATON_ZOOM, Overlay, Part, Tone, View, draw};

/// The rim of the canvas belongs to the handles that resize the panels.
const HANDLE_ROOM: f32 = 4.0;

/// A click that is for others to answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Click {
    SuggestedArrow,
    Badge(Part),
    /// On the question mark of a wait.
    Why(usize, Option<usize>),
    /// On a wait that is too long to draw.
    LongWait(usize),
    /// On the card with the definitions.
    Legend,
}

#[derive(Default)]
pub(super) struct Canvas {
    gesture: Gesture,
    inline: Option<Inline>,
    /// When and where the last single click was.
    last_click: Option<(f64, Pos2)>,
    /// Where commands put things, in diagram units: under the pointer, or where the context menu was opened.
    spot: Option<Pos2>,
    /// The keyboard has chosen something since the pointer last moved, and so the pointer has no say.
    pointer_rests: bool,
    /// A transition that is selected because it was just drawn. Handles would be in the way of the next drag.
    just_drawn: Option<Part>,
    last_nudge: Option<Version>,
    hint: &'static str,
    click: Option<Click>,
    typesetter: typeset::Typesetter,
}

impl Canvas {
    /// What the pointer will do.
    pub fn hint(&self) -> &'static str {
        self.hint
    }

    fn pointed_spot(&self) -> Option<Pos2> {
        self.spot.filter(|_| !self.pointer_rests)
    }

    /// Where a command puts something new.
    pub fn spot(&self, workspace: &Workspace) -> Pos2 {
        self.pointed_spot()
            .unwrap_or(workspace.camera.visible().center())
    }

    /// The component under the pointer or, failing that, the one that is selected.
    pub fn component_at_hand(&self, workspace: &Workspace) -> Option<usize> {
        let diagram = workspace.document.diagram();
        let pointed = self
            .pointed_spot()
            .and_then(|spot| box_at(diagram, spot, 0.0));
        pointed.or_else(|| match *workspace.selection.first()? {
            Part::Wait(w) => diagram.network.waits.get(w)?.by,
            part => part.owner(),
        })
    }

    pub fn walk(&mut self, workspace: &mut Workspace, way: Way) {
        self.pointer_rests = true;
        navigation::walk(workspace, way);
    }

    pub fn take_click(&mut self) -> Option<Click> {
        self.click.take()
    }

    pub fn is_editing(&self) -> bool {
        self.inline.is_some()
    }

    /// Opens the selected part's text for typing.
    pub fn edit_selected(&mut self, workspace: &mut Workspace) {
        let Some(part) = workspace.selected() else {
            return;
        };
        workspace.reveal([part]);
        if let Part::Location(c, _) | Part::Transition(c, _) = part {
            arranging::uncover(workspace, c);
        }
        self.inline = Subject::of(part).map(Inline::new);
    }

    /// Says whether anything was being typed.
    fn stop_editing(&mut self, workspace: &mut Workspace) -> bool {
        let Some(inline) = self.inline.take() else {
            return false;
        };
        let is_unselected = |part: &Part| !workspace.selection.contains(part);
        let drawn = inline.part().filter(is_unselected);
        if let Some(part) = drawn.filter(|&part| edit::exists(&workspace.project(), part)) {
            workspace.select(part);
            self.just_drawn = drawn;
        }
        inline.close(workspace);
        true
    }

    /// The part whose ends can be dragged, if it has any.
    fn handled(&self, workspace: &Workspace) -> Option<Part> {
        workspace
            .selected()
            .filter(|&part| Some(part) != self.just_drawn)
    }

    /// Abandons the gesture in progress, and says whether there was one.
    pub fn interrupt(&mut self, workspace: &mut Workspace) -> bool {
        let editing = self.stop_editing(workspace);
        match std::mem::take(&mut self.gesture) {
            Gesture::Idle => return editing,
            Gesture::Dragging(drag) => drag.abandon(workspace),
            Gesture::Pressed { .. } | Gesture::Panning(_) => {}
        }
        true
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
            let missing = overlay.ghosts.iter().filter(|ghost| ghost.2 == Tone::Bad);
            let missing = missing.filter_map(|&(from, to, _)| diagram.arrow_curve(from, to));
            let all = missing.fold(diagram.bounds(), |all, curve| all | curve.bounds());
            let boxes = Some(diagram.frames()).filter(Rect::is_finite)?;
            Some((boxes, all | boxes.translate(-headroom)))
        });

        // Before the pointer: a press outside a field must hand in its text first.
        if self
            .inline
            .as_mut()
            .is_some_and(|inline| inline.show(&ctx, workspace).is_none())
        {
            self.stop_editing(workspace);
        }
        self.follow_pointer(ui, workspace, &overlay);

        let (diagram, to_screen) = (workspace.diagram(), workspace.camera.to_screen());
        let pointer = response
            .hover_pos()
            .map(|pointer| to_screen.inverse() * pointer);
        if !ctx.any_popup_open() {
            self.spot = pointer;
        }
        let probe = Probe::new(workspace, &overlay, self.handled(workspace));
        let hover = match self.gesture {
            Gesture::Idle if self.inline.is_none() => pointer.map(|pointer| probe.hit(pointer)),
            Gesture::Pressed { hit, .. } => Some(hit),
            _ => None,
        };
        self.advise(&ctx, workspace, hover);
        light_up(workspace, &mut overlay);
        let tone = overlay.selection_tone();
        overlay.light(self.inline.as_ref().and_then(Inline::part), tone);

        let palette = theme::palette(&ctx);
        paint::backdrop(&painter, palette, to_screen);
        let (visible, zoom) = (workspace.camera.visible(), to_screen.scaling);
        let mut shapes = draw(&diagram, &overlay, palette, View { visible, zoom });
        let (handled, grip) = (self.handled(workspace), hover.zip(pointer));
        shapes.extend(match &self.gesture {
            Gesture::Dragging(drag) => drag.shapes(workspace, palette),
            _ => decor::affordances(workspace, handled, grip, palette),
        });
        paint::paint_gradually(&painter, shapes, to_screen, &mut self.typesetter);
        if diagram.components.is_empty() {
            decor::invitation(&painter);
        }
        if let (Some(Hit::Title(c)), true) = (hover, to_screen.scaling < AUTOMATON_ZOOM) {
            decor::name_tag(&painter, &diagram, c, to_screen);
        }
        if let Some(text) = hover.and_then(|hit| decor::explanation(workspace, hit))
            && matches!(self.gesture, Gesture::Idle)
        {
            response.clone().on_hover_text_at_pointer(text);
        }
        minimap::show(&ctx, workspace, &overlay);
        banners::show(&ctx, workspace);
        response
    }

    /// Sets the hint, the cursor and what is pointed at.
    fn advise(&mut self, ctx: &egui::Context, workspace: &mut Workspace, hover: Option<Hit>) {
        let hint = match &self.gesture {
            Gesture::Dragging(drag) => drag.hint(workspace),
            _ if self.inline.as_ref().is_some_and(Inline::is_naming) => {
                "Enter to accept · Tab to complete or move on · Esc to take it back"
            }
            _ if self.inline.is_some() => {
                "Enter to accept · Tab to complete or move on · Esc to leave this field as it was"
            }
            _ => match hover.unwrap_or(Hit::Canvas) {
                Hit::Title(c) if decor::opens_in_focus(workspace, c) => {
                    "Double-click to focus on this component and its neighbours"
                }
                Hit::Canvas if workspace.diagram().focus().is_some() => {
                    "Point at a neighbour and press O to move the focus · Esc to go back"
                }
                hit => hit.hint(),
            },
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
        let shape = |c: usize| diagram.components.get(c);
        let label = |c, t: usize| Some(shape(c)?.body.component.transitions.get(t)?.on.clone());
        let rule = |c, r: usize| Some(shape(c)?.rules.get(r)?.rule.clone());
        let pointed = match hover {
            Some(Hit::Label(c, t) | Hit::Badge(c, t)) => label(c, t).map(Pointed::Label),
            Some(Hit::Rule(c, r)) => rule(c, r).map(Pointed::Rule),
            Some(Hit::Wait(w, reason) | Hit::Why(w, reason)) => {
                Some(reason.map_or(Pointed::Wait(w), |k| Pointed::Reason(w, k)))
            }
            Some(hit @ (Hit::Edge(..) | Hit::Interlock(_) | Hit::Arrow(..) | Hit::LongWait(_))) => {
                hit.part().map(Pointed::Part)
            }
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
        let selection = arranging::movable_selection(workspace);
        if selection.is_empty() {
            return workspace.camera.pan(-direction * 60.0);
        }
        workspace.camera.hold();
        let step = if fine { 1.0 } else { crate::diagram::GRID };
        // A held key is one gesture.
        let held = self.last_nudge.filter(|_| repeated);
        let before = workspace.document.version();
        workspace.document.amend(held, |document| {
            document.preview(|project| edit::move_parts(project, &selection, direction * step));
            document.commit("Nudge");
        });
        workspace.ctx.request_repaint();
        self.last_nudge = Some(workspace.document.version()).filter(|&now| now != before);
    }
}
