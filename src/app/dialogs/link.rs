//! Asks for the ends of a transition or an arrow, so that either can be drawn from the keyboard.

use egui::{Key, Ui};

use super::{Dialog, Flow, buttons};
use crate::app::App;
use crate::app::edit::{self, clean_name, name_problem};
use crate::app::widgets::{self, Field, Focus};
use crate::app::workspace::Workspace;
use crate::diagram::Part;
use crate::model::names::{did_you_mean, quoted};

const CAPTIONS: [&str; 2] = ["From", "To"];

pub(in crate::app) struct LinkDialog {
    /// The component of a transition; none for an arrow.
    within: Option<usize>,
    /// The names that an end can have.
    known: Vec<String>,
    ends: [String; 2],
    /// The end whose field is to get the keyboard.
    next: Option<usize>,
}

impl LinkDialog {
    fn new(within: Option<usize>, known: Vec<String>, from: Option<String>) -> Self {
        let next = Some(usize::from(from.is_some()));
        Self {
            within,
            known,
            ends: [from.unwrap_or_default(), String::new()],
            next,
        }
    }

    /// It starts from the selected location, or from where the selected transition ends.
    pub fn transition(workspace: &Workspace, c: usize) -> Self {
        let component = &workspace.document.project().components[c];
        let from = match workspace.selected() {
            Some(Part::Location(owner, l)) if owner == c => Some(&component.locations[l]),
            Some(Part::Transition(owner, t)) if owner == c => Some(&component.transitions[t].to),
            _ => component
                .locations
                .first()
                .filter(|_| component.locations.len() == 1),
        };
        Self::new(Some(c), component.locations.clone(), from.cloned())
    }

    /// It starts from the selected component.
    pub fn arrow(workspace: &Workspace) -> Self {
        let names: Vec<String> = workspace
            .project()
            .components
            .iter()
            .map(|c| c.name.clone())
            .collect();
        let from = workspace
            .selected_components()
            .first()
            .map(|&c| names[c].clone());
        Self::new(None, names, from)
    }

    fn problem(&self, workspace: &Workspace, name: &String) -> Option<String> {
        match self.within {
            _ if self.known.contains(name) => None,
            Some(_) => name_problem(workspace.document.project(), None, name),
            None => Some(format!(
                "There is no component {}{}",
                quoted(name),
                did_you_mean(name, self.known.iter().map(String::as_str))
            )),
        }
    }

    /// Says whether Enter has moved on from the first field, and so is spent.
    fn fields(&mut self, ui: &mut Ui, workspace: &Workspace) -> bool {
        let mut moves_on = false;
        for (end, caption) in CAPTIONS.into_iter().enumerate() {
            let names = |_: &str| self.known.clone();
            let problem = |typed: &str| self.problem(workspace, &clean_name(typed));
            let take_focus = self.next == Some(end) && ui.is_visible();
            let field = Field::new(caption, &self.ends[end])
                .complete(&names)
                .refuse(&problem)
                .take_focus(take_focus);
            let typed = widgets::labelled(ui, caption, |ui| field.show(ui));
            if typed.focus == Focus::Held {
                self.next.take_if(|next| *next == end);
            }
            if let Some(text) = typed.text {
                self.ends[end] = clean_name(&text);
                moves_on = end == 0 && ui.input(|input| input.key_pressed(Key::Enter));
            }
        }
        if moves_on {
            self.next = Some(1);
        }
        if self.next.is_some() {
            ui.ctx().request_repaint();
        }
        moves_on
    }

    fn add_arrow(&self, workspace: &mut Workspace) {
        let place = |name: &String| self.known.iter().position(|other| other == name);
        if let [Some(from), Some(to)] = self.ends.each_ref().map(place) {
            workspace.edit("Add arrow", |project| {
                edit::set_arrow(project, from, to, true)
            });
            workspace.select(Part::Arrow(from, to));
        }
    }
}

impl Dialog for LinkDialog {
    fn show(&mut self, ui: &mut Ui, app: &mut App) -> Flow {
        ui.set_width(340.0);
        let (title, advice) = match self
            .within
            .and_then(|c| app.workspace.document.project().components.get(c))
        {
            Some(component) => (
                format!("New transition of {}", component.name),
                "A new name makes a new location.",
            ),
            None => (
                "New arrow".to_owned(),
                "The first component informs the second.",
            ),
        };
        ui.add(egui::Label::new(egui::RichText::new(title).heading()).truncate());
        widgets::aside(ui, advice);
        let moves_on = self.fields(ui, &app.workspace);
        let [from, to] = &self.ends;
        let is_complete =
            !from.is_empty() && !to.is_empty() && (self.within.is_some() || from != to);
        match (
            buttons(ui, &["Add", "Cancel"], is_complete && !moves_on),
            self.within,
        ) {
            (None, _) => return Flow::Stay,
            (Some(0), Some(c)) => _ = app.canvas.add_transition(&mut app.workspace, c, from, to),
            (Some(0), None) => self.add_arrow(&mut app.workspace),
            (Some(_), _) => {}
        }
        Flow::Close
    }
}
