//! Editing in place: a field over a name, or a small form under a transition's label or a wait.

use egui::{Align2, Area, Frame, Id, Key, Order, Pos2, Rect, Ui, pos2, vec2};

use crate::app::document::{Document, Version};
use crate::app::edit::{self, Symbol};
use crate::app::widgets::{self, Focus};
use crate::app::workspace::Workspace;
use crate::diagram::{Interlock, Part};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    Name(Symbol),
    Variable(usize, usize),
    Transition(usize, usize),
    Interlock(Interlock),
    Wait(usize),
    Note(usize),
}

impl Subject {
    /// The text of a part, if it has any.
    pub fn of(part: Part) -> Option<Self> {
        Some(match part {
            Part::Component(c) => Self::Name(Symbol::Component(c)),
            Part::Location(c, l) => Self::Name(Symbol::Location(c, l)),
            Part::Group(g) => Self::Name(Symbol::Group(g)),
            Part::Host(h) => Self::Name(Symbol::Host(h)),
            Part::Transition(c, t) => Self::Transition(c, t),
            Part::Wait(w) => Self::Wait(w),
            Part::Note(n) => Self::Note(n),
            Part::Arrow(..) => return None,
        })
    }

    /// Whether Tab has work to do in it.
    fn is_form(&self) -> bool {
        matches!(
            self,
            Self::Transition(..) | Self::Interlock(_) | Self::Wait(_)
        )
    }

    /// Which point of the editor stands where on the screen.
    fn place(&self, workspace: &Workspace) -> Option<(Align2, Pos2)> {
        let diagram = workspace.document.diagram();
        let to_screen = workspace.camera.to_screen();
        let screen = |part| Some(to_screen * diagram.rect_of(part)?);
        let over = |rect: Rect| {
            rect.is_finite()
                .then(|| (Align2::CENTER_CENTER, rect.center()))
        };
        let beside_sign = |frame| {
            let sign = to_screen * diagram.frame(frame)?.button(to_screen.scaling);
            Some((Align2::LEFT_CENTER, sign.right_center()))
        };
        match *self {
            Self::Name(Symbol::Component(c)) => {
                over(to_screen * diagram.components.get(c)?.title())
            }
            Self::Name(Symbol::Location(c, l)) => over(screen(Part::Location(c, l))?),
            Self::Name(Symbol::Group(g)) => beside_sign(Part::Group(g)),
            Self::Name(Symbol::Host(h)) => beside_sign(Part::Host(h)),
            Self::Name(_) => None,
            Self::Variable(c, v) => {
                let chip = to_screen * diagram.components.get(c)?.variable(v)?;
                Some((Align2::LEFT_CENTER, chip.left_center()))
            }
            Self::Note(n) => Some((Align2::LEFT_TOP, screen(Part::Note(n))?.min)),
            Self::Interlock(one) => over(screen(Part::Transition(one.component, one.transition))?),
            Self::Wait(w) => {
                let foot = screen(Part::Wait(w))?.center_bottom();
                Some((Align2::CENTER_TOP, foot + vec2(0.0, 6.0)))
            }
            // Under the label and, if that is not far, under the edge too, so that both stay in sight.
            Self::Transition(c, t) => {
                let label = screen(Part::Transition(c, t))?;
                let edge = to_screen * diagram.components[c].curve(t)?.bounds().expand(20.0);
                let top = edge.bottom().clamp(label.bottom(), label.bottom() + 70.0) + 6.0;
                Some((Align2::CENTER_TOP, pos2(label.center().x, top)))
            }
        }
    }
}

pub(super) struct Inline {
    /// Edited one after the other.
    subjects: Vec<Subject>,
    /// The step that the typing belongs to: naming a new thing is part of making it.
    step: Option<Version>,
    /// The step that made the thing, until a field of it is accepted. Escape takes that step back.
    made: Option<Version>,
    /// The first field has yet to get the keyboard.
    fresh: bool,
}

impl Inline {
    pub fn new(subject: Subject) -> Self {
        Self {
            subjects: vec![subject],
            step: None,
            made: None,
            fresh: true,
        }
    }

    pub fn after_creating(workspace: &Workspace, subjects: Vec<Subject>) -> Option<Self> {
        (!subjects.is_empty()).then(|| Self {
            subjects,
            step: Some(workspace.document.version()),
            made: Some(workspace.document.version()),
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

    /// Whether what it edits has only just been made.
    pub fn is_naming(&self) -> bool {
        self.made.is_some()
    }

    /// A note or a wait that is left empty goes.
    pub fn close(self, workspace: &mut Workspace) {
        let project = workspace.project();
        let part = match self.subjects.first() {
            Some(&Subject::Note(n))
                if project
                    .layout
                    .notes
                    .get(n)
                    .is_some_and(|it| it.text.is_empty()) =>
            {
                Part::Note(n)
            }
            Some(&Subject::Wait(w))
                if project
                    .waits
                    .get(w)
                    .is_some_and(|it| it.condition.is_empty()) =>
            {
                Part::Wait(w)
            }
            _ => return,
        };
        if self.step.is_some() {
            workspace.selection.clear();
            workspace.amend(self.step, "Delete", |project| {
                edit::delete(project, &[part].into())
            });
        }
    }

    /// Returns something while there is more to type.
    pub fn show(&mut self, ctx: &egui::Context, workspace: &mut Workspace) -> Option<()> {
        let subject = self.subjects.first()?.clone();
        let (pivot, at) = subject.place(workspace)?;
        let area = Area::new(Id::new(("inline", std::mem::discriminant(&subject))))
            .order(Order::Middle)
            .fade_in(false)
            .pivot(pivot)
            .fixed_pos(at);
        if !subject.is_form() {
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
            _ if escape => {
                if self.made == Some(workspace.document.version()) {
                    workspace.travel(Document::retract);
                    self.subjects.clear();
                }
                return None;
            }
            Focus::Held => self.fresh = false,
            Focus::Elsewhere if self.fresh => ctx.request_repaint(),
            Focus::Elsewhere if enter && self.subjects.len() == 1 => return None,
            Focus::Elsewhere if enter => {
                self.subjects.remove(0);
                (self.made, self.fresh) = (None, true);
                ctx.request_repaint();
            }
            // A button of the form, or the next field, may be about to take over.
            Focus::Elsewhere if pressed && pointer_inside || !pressed && subject.is_form() => {}
            Focus::Elsewhere => return None,
        }
        Some(())
    }

    fn fields(&self, ui: &mut Ui, workspace: &mut Workspace, subject: &Subject) -> Focus {
        let take_focus = self.fresh && ui.is_visible();
        match *subject {
            Subject::Name(ref symbol) => {
                ui.set_width(if matches!(symbol, Symbol::Location(..)) {
                    120.0
                } else {
                    170.0
                });
                widgets::name_field(ui, workspace, symbol, "New name", self.step, |field| {
                    field.centred().take_focus(take_focus)
                })
            }
            Subject::Variable(c, v) => {
                ui.set_width(190.0);
                widgets::declaration_field(ui, workspace, (c, v), self.step, take_focus)
            }
            Subject::Note(n) => {
                ui.set_width(280.0);
                widgets::note_field(ui, workspace, n, self.step, take_focus)
            }
            Subject::Transition(c, t) => form(ui, 250.0, |ui| {
                widgets::transition_form(ui, workspace, (c, t), self.step, take_focus)
            }),
            Subject::Interlock(one) => form(ui, 380.0, |ui| {
                widgets::interlock_field(ui, workspace, Some(one), 2, take_focus)
            }),
            Subject::Wait(w) => form(ui, 320.0, |ui| {
                widgets::wait_form(ui, workspace, w, self.step, take_focus)
            }),
        }
    }
}

fn form(ui: &mut Ui, width: f32, fields: impl FnOnce(&mut Ui) -> Focus) -> Focus {
    let shown = Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| {
        ui.set_width(width);
        fields(ui)
    });
    shown.inner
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
