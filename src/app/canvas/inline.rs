//! Editing in place: a field over a name, or a small form over a transition's label.

use egui::{Align2, Area, Frame, Id, Key, Order, Ui};

use crate::app::document::Version;
use crate::app::edit::{self, Symbol};
use crate::app::widgets::{self, Focus};
use crate::app::workspace::Workspace;
use crate::diagram::Part;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Name(Symbol),
    Transition(usize, usize),
}

pub(super) struct Inline {
    /// Edited one after the other.
    subjects: Vec<Subject>,
    /// The step that the typing belongs to: naming a new thing is part of making it.
    step: Option<Version>,
    /// The first field has yet to get the keyboard.
    fresh: bool,
}

impl Inline {
    pub fn new(subject: Subject) -> Self {
        Self {
            subjects: vec![subject],
            step: None,
            fresh: true,
        }
    }

    pub fn after_creating(workspace: &Workspace, subjects: Vec<Subject>) -> Option<Self> {
        (!subjects.is_empty()).then(|| Self {
            subjects,
            step: Some(workspace.document.version()),
            fresh: true,
        })
    }

    /// The transition that is being edited, if it is one.
    pub fn part(&self) -> Option<Part> {
        if let Subject::Transition(c, t) = *self.subjects.first()? {
            Some(Part::Transition(c, t))
        } else {
            None
        }
    }

    /// Returns itself while there is more to type.
    pub fn show(mut self, ctx: &egui::Context, workspace: &mut Workspace) -> Option<Self> {
        let (subject, diagram) = (self.subjects.first()?.clone(), workspace.diagram());
        let anchor = match subject {
            Subject::Name(Symbol::Component(c)) => diagram.components.get(c)?.title(),
            Subject::Name(Symbol::Location(c, l)) => diagram.rect_of(Part::Location(c, l))?,
            Subject::Name(Symbol::Variable(c, v)) => diagram.components.get(c)?.variable(v)?,
            Subject::Name(Symbol::Label(_)) => return None,
            Subject::Transition(c, t) => diagram.rect_of(Part::Transition(c, t))?,
        };
        let centre = workspace.camera.to_screen() * anchor.center();
        let (name, pivot, at) = match subject {
            Subject::Name(_) => ("name", Align2::CENTER_CENTER, centre),
            Subject::Transition(..) => (
                "transition",
                Align2::CENTER_TOP,
                egui::pos2(centre.x, form_top(workspace, self.part()?)?),
            ),
        };
        let area = Area::new(Id::new(("inline", name)))
            .order(Order::Middle)
            .fade_in(false)
            .pivot(pivot)
            .fixed_pos(at);
        if matches!(subject, Subject::Name(_)) {
            treat_tab_as_enter(ctx);
        }
        let version = workspace.document.version();
        let shown = area
            .constrain_to(workspace.camera.viewport())
            .show(ctx, |ui| self.fields(ui, workspace, &subject));
        if workspace.document.version() != version {
            self.step = Some(workspace.document.version());
        }

        let (escape, enter, pressed) = ctx.input(|input| {
            (
                input.key_pressed(Key::Escape),
                input.key_pressed(Key::Enter),
                input.pointer.any_pressed(),
            )
        });
        let pointer_inside = ctx
            .pointer_interact_pos()
            .is_some_and(|pointer| shown.response.rect.contains(pointer));
        match shown.inner {
            _ if escape => return None,
            Focus::Held => self.fresh = false,
            Focus::Elsewhere if self.fresh => ctx.request_repaint(),
            Focus::Elsewhere if enter => {
                self.subjects.remove(0);
                self.fresh = true;
                ctx.request_repaint();
            }
            // A button of the form, or the next field, may be about to take over.
            Focus::Elsewhere
                if pressed && pointer_inside
                    || !pressed && matches!(subject, Subject::Transition(..)) => {}
            Focus::Elsewhere => return None,
        }
        (!self.subjects.is_empty()).then_some(self)
    }

    fn fields(&self, ui: &mut Ui, workspace: &mut Workspace, subject: &Subject) -> Focus {
        let take_focus = self.fresh && ui.is_visible();
        match *subject {
            Subject::Name(ref symbol) => {
                ui.set_width(if matches!(symbol, Symbol::Component(_)) {
                    170.0
                } else {
                    120.0
                });
                let project = workspace.project();
                let typed = widgets::name_field(&project, symbol, "New name", |field| {
                    field.centred().take_focus(take_focus).show(ui)
                });
                if let Some(name) = typed.text {
                    workspace.amend(self.step, "Rename", |project| {
                        edit::rename(project, symbol, &name)
                    });
                }
                typed.focus
            }
            Subject::Transition(c, t) => {
                let form = Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| {
                    ui.set_width(240.0);
                    widgets::transition_form(ui, workspace, (c, t), self.step, take_focus)
                });
                form.inner
            }
        }
    }
}

/// A lone field has no next one, and Tab would take the keyboard to the menu bar.
fn treat_tab_as_enter(ctx: &egui::Context) {
    ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    ctx.input_mut(|input| {
        for event in &mut input.events {
            if let egui::Event::Key {
                key: key @ Key::Tab,
                ..
            } = event
            {
                *key = Key::Enter;
            }
        }
    });
}

/// On the screen: under the label and, if that is not far, under the edge too, so that both stay in sight.
fn form_top(workspace: &Workspace, part: Part) -> Option<f32> {
    let Part::Transition(c, t) = part else {
        return None;
    };
    let (diagram, to_screen) = (workspace.document.diagram(), workspace.camera.to_screen());
    let (label, edge) = (
        diagram.rect_of(part)?,
        diagram.components[c].curve(t)?.bounds(),
    );
    let (label, edge) = (
        (to_screen * label).bottom(),
        (to_screen * edge.expand(20.0)).bottom(),
    );
    Some(edge.clamp(label, label + 70.0) + 6.0)
}
