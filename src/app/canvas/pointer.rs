//! The pointer's state machine. Events are taken one by one, so a quick hand loses nothing.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Ui, Vec2};

use super::decor::opens_in_focus;
use super::drag::Drag;
use super::hit::{Hit, Probe};
use super::{Canvas, Click, Inline, Subject};
use crate::app::commands::Command;
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part};

/// A press that moves less than this many points is a click.
const SLOP: f32 = 5.0;
/// In seconds.
const DOUBLE_CLICK: f64 = 0.45;

#[derive(Default)]
pub(super) enum Gesture {
    #[default]
    Idle,
    /// Not yet a click or a drag.
    Pressed {
        hit: Hit,
        at: Pos2,
    },
    Dragging(Box<Drag>),
    /// With the pointer's last position.
    Panning(Pos2),
}

impl Canvas {
    pub(super) fn follow_pointer(&mut self, ui: &Ui, workspace: &mut Workspace, overlay: &Overlay) {
        let (events, now, space, modifiers, pointer) = ui.input(|i| {
            (
                i.events.clone(),
                i.time,
                i.key_down(Key::Space),
                i.modifiers,
                i.pointer.latest_pos(),
            )
        });
        let area = workspace.camera.viewport().shrink(super::HANDLE_ROOM);
        let is_ours = |at: Pos2| {
            area.contains(at)
                && ui
                    .ctx()
                    .layer_id_at(at)
                    .is_none_or(|layer| layer == ui.layer_id())
        };
        let mut moved_to = None;
        for event in events {
            match event {
                Event::PointerMoved(at) => {
                    moved_to = Some(at);
                    self.pointer_rests = false;
                }
                Event::PointerButton {
                    pos,
                    button,
                    pressed: true,
                    ..
                } if is_ours(pos) && matches!(self.gesture, Gesture::Idle) => {
                    moved_to = None;
                    // A press that closes a menu does nothing else.
                    if button == PointerButton::Secondary || !ui.ctx().any_popup_open() {
                        let button = if space { PointerButton::Middle } else { button };
                        self.press(workspace, overlay, pos, button);
                    }
                }
                Event::PointerButton {
                    pos,
                    button,
                    pressed: false,
                    modifiers,
                } if button == PointerButton::Primary
                    || matches!(self.gesture, Gesture::Panning(_)) =>
                {
                    // A drag that comes back to its start within one frame is still a drag.
                    for at in moved_to.take().into_iter().chain([pos]) {
                        self.move_to(workspace, at, modifiers);
                    }
                    self.release(workspace, modifiers, now);
                    ui.ctx().request_repaint();
                }
                Event::MouseWheel {
                    unit,
                    delta,
                    modifiers,
                    ..
                } => {
                    if let Some(pointer) = pointer.filter(|&pointer| is_ours(pointer)) {
                        scroll(workspace, pointer, unit, delta, modifiers);
                    }
                }
                Event::Zoom(factor) => workspace
                    .camera
                    .zoom_about(pointer.unwrap_or(area.center()), factor),
                Event::WindowFocused(false) if !matches!(self.gesture, Gesture::Idle) => {
                    _ = self.interrupt(workspace)
                }
                _ => {}
            }
        }
        // Dragging against the edge scrolls the view.
        if let (Gesture::Dragging(_), Some(pointer)) = (&self.gesture, pointer) {
            let beyond =
                (pointer - area.clamp(pointer)).clamp(Vec2::splat(-60.0), Vec2::splat(60.0));
            if beyond != Vec2::ZERO {
                workspace
                    .camera
                    .pan(-beyond * 12.0 * ui.input(|input| input.stable_dt).min(0.05));
                ui.ctx().request_repaint();
            }
            moved_to = Some(pointer);
        }
        if let Some(at) = moved_to {
            self.move_to(workspace, at, modifiers);
        }
    }

    fn press(
        &mut self,
        workspace: &mut Workspace,
        overlay: &Overlay,
        at: Pos2,
        button: PointerButton,
    ) {
        self.stop_editing(workspace);
        let point = workspace.camera.to_diagram() * at;
        let hit = Probe::new(workspace, overlay, self.handled(workspace)).hit(point);
        self.pointer_rests = false;
        match button {
            PointerButton::Primary => self.gesture = Gesture::Pressed { hit, at },
            PointerButton::Middle => self.gesture = Gesture::Panning(at),
            PointerButton::Secondary => {
                self.spot = Some(point);
                if hit
                    .part()
                    .is_none_or(|part| !workspace.selection.contains(&part))
                {
                    workspace.selection = hit.part().into_iter().collect();
                }
            }
            PointerButton::Extra1 | PointerButton::Extra2 => {}
        }
    }

    fn move_to(&mut self, workspace: &mut Workspace, pointer: Pos2, modifiers: Modifiers) {
        let to_diagram = workspace.camera.to_diagram();
        if let Gesture::Pressed { hit, at } = self.gesture
            && at.distance(pointer) > SLOP
        {
            workspace.camera.hold();
            self.last_click = None;
            let drag = Drag::begin(workspace, hit, to_diagram * at, modifiers);
            self.gesture = Gesture::Dragging(Box::new(drag));
        }
        match &mut self.gesture {
            Gesture::Dragging(drag) => _ = drag.update(workspace, to_diagram * pointer, modifiers),
            Gesture::Panning(last) => workspace
                .camera
                .pan(pointer - std::mem::replace(last, pointer)),
            Gesture::Idle | Gesture::Pressed { .. } => {}
        }
    }

    fn release(&mut self, workspace: &mut Workspace, modifiers: Modifiers, now: f64) {
        match std::mem::take(&mut self.gesture) {
            Gesture::Dragging(drag) => self.inline = drag.finish(workspace),
            Gesture::Pressed { hit, at } => {
                let repeated = self.last_click.take().is_some_and(|(then, there)| {
                    now - then < DOUBLE_CLICK && there.distance(at) < 2.0 * SLOP
                });
                if repeated && !modifiers.shift {
                    self.double_click(workspace, hit, workspace.camera.to_diagram() * at);
                } else {
                    self.last_click = Some((now, at));
                    self.single_click(workspace, hit, modifiers.shift || modifiers.command);
                }
            }
            Gesture::Idle | Gesture::Panning(_) => {}
        }
    }

    fn single_click(&mut self, workspace: &mut Workspace, hit: Hit, extend: bool) {
        self.just_drawn = None;
        match hit.part() {
            _ if matches!(hit, Hit::Why(..)) => {}
            Some(part) if extend => return workspace.toggle(part),
            None if extend => return,
            part => workspace.selection = part.into_iter().collect(),
        }
        match hit {
            Hit::FoldButton(_) | Hit::GroupButton(_) => workspace.commands.push(Command::Fold),
            Hit::Everyone => workspace.commands.push(Command::Matrix),
            Hit::Why(wait, reason) => self.click = Some(Click::Why(wait, reason)),
            Hit::LongWait(wait) => self.click = Some(Click::LongWait(wait)),
            Hit::Legend => self.click = Some(Click::Legend),
            Hit::SuggestedArrow => self.click = Some(Click::SuggestedArrow),
            Hit::Badge(c, t) => self.click = Some(Click::Badge(Part::Transition(c, t))),
            _ => return,
        }
        self.last_click = None;
    }

    fn double_click(&mut self, workspace: &mut Workspace, hit: Hit, point: Pos2) {
        workspace.camera.hold();
        let diagram = workspace.diagram();
        match hit {
            Hit::Title(c) if opens_in_focus(workspace, c) => workspace.set_focus(Some(c)),
            Hit::Group(g)
                if diagram
                    .frame(Part::Group(g))
                    .is_some_and(|group| group.folded) =>
            {
                workspace.commands.push(Command::Fold)
            }
            Hit::Body(c) => _ = self.add_location(workspace, c, point),
            Hit::Interlock(one) => self.inline = Some(Inline::new(Subject::Interlock(one))),
            Hit::Variable(c, v) => self.inline = Some(Inline::new(Subject::Variable(c, v))),
            Hit::Canvas | Hit::ImpliedArrow if diagram.focus().is_none() => {
                self.add_component(workspace, point)
            }
            Hit::BoxRim(_) | Hit::Corner(..) | Hit::Rule(..) | Hit::FoldButton(_) => {}
            _ => self.inline = hit.part().and_then(Subject::of).map(Inline::new),
        }
    }
}

/// A wheel zooms, as does a touchpad with Ctrl; a touchpad alone pans, as does a wheel with Shift.
fn scroll(
    workspace: &mut Workspace,
    pointer: Pos2,
    unit: MouseWheelUnit,
    delta: Vec2,
    modifiers: Modifiers,
) {
    let wheel = unit != MouseWheelUnit::Point;
    let points = if wheel { delta * 50.0 } else { delta };
    if modifiers.command || wheel && !modifiers.shift && delta.x == 0.0 {
        workspace
            .camera
            .zoom_about(pointer, (points.y / 320.0).clamp(-1.0, 1.0).exp());
    } else {
        workspace.camera.pan(if modifiers.shift {
            Vec2::new(points.x + points.y, 0.0)
        } else {
            points
        });
    }
}
