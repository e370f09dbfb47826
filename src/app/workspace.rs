//! What every panel and the canvas work on: the document, the selection and the view of it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::camera::Camera;
use super::commands::Command;
use super::document::{Document, Version};
use super::edit;
use super::notices::Notices;
use super::settings::Settings;
use crate::diagram::{Diagram, Part, Tone};
use crate::model::names::quoted;
use crate::model::{Element, Priority, Project};

/// What the pointer is on, in a panel or on the canvas. It lights up everywhere.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pointed {
    Part(Part),
    Label(String),
    Rule(Priority),
    /// A stored wait.
    Wait(usize),
    Risk(usize),
    /// An arrow that may not exist: `(from, to)`.
    Arrow(usize, usize),
}

pub(crate) struct Workspace {
    pub ctx: egui::Context,
    pub document: Document,
    pub selection: BTreeSet<Part>,
    pub camera: Camera,
    pub notices: Notices,
    pub settings: Settings,
    /// Set during a frame by whatever is under the pointer.
    pub pointed: Option<Pointed>,
    /// What `pointed` was at the end of the last frame.
    pub was_pointed: Option<Pointed>,
    /// Carried out at the end of the frame, once text fields have handed in their text.
    pub commands: Vec<Command>,
}

impl Workspace {
    pub fn new(ctx: egui::Context, settings: Settings) -> Self {
        Self {
            ctx,
            settings,
            document: Document::new(Project::default()),
            selection: BTreeSet::new(),
            camera: Camera::default(),
            notices: Notices::default(),
            pointed: None,
            was_pointed: None,
            commands: Vec::new(),
        }
    }

    pub(super) fn replace(&mut self, document: Document) {
        (self.document, self.camera) = (document, Camera::default());
        self.selection.clear();
        (self.pointed, self.was_pointed) = (None, None);
        self.ctx.request_repaint();
    }

    /// A handle that stays readable while the document is edited.
    pub fn project(&self) -> Arc<Project> {
        Arc::clone(self.document.project())
    }

    pub fn diagram(&self) -> Arc<Diagram> {
        Arc::clone(self.document.diagram())
    }

    /// One undo step. Whatever else the change takes with it, the user is told.
    pub fn edit<R>(&mut self, name: &'static str, change: impl FnOnce(&mut Project) -> R) -> R {
        self.amend(None, name, change)
    }

    /// See [`Document::amend`].
    pub fn amend<R>(
        &mut self,
        version: Option<Version>,
        name: &'static str,
        change: impl FnOnce(&mut Project) -> R,
    ) -> R {
        self.document.abandon();
        let before = self.project();
        let (result, dropped) = self.document.amend(version, name, |project| {
            (change(project), edit::drop_orphans(&before, project))
        });
        if !dropped.is_empty() {
            self.notices.post(
                Tone::Warning,
                format!(
                    "Removed with it: {}. Undo brings everything back.",
                    edit::some_of(&dropped)
                ),
            );
        }
        self.selection
            .retain(|&part| edit::exists(self.document.project(), part));
        self.ctx.request_repaint();
        result
    }

    /// An edit that removes things. A risk that mentions them keeps its text, and becomes an error.
    pub fn remove(&mut self, name: &'static str, change: impl FnOnce(&mut Project)) {
        let before = self.broken_risks();
        self.edit(name, change);
        let project = self.project();
        let broken: Vec<String> = self
            .broken_risks()
            .difference(&before)
            .map(|&r| quoted(&project.risks[r].name))
            .collect();
        if !broken.is_empty() {
            let text = format!(
                "The risk {} mentions what was deleted. Mend it under Risks, or undo.",
                edit::some_of(&broken)
            );
            self.notices.post(Tone::Warning, text);
        }
    }

    fn broken_risks(&self) -> BTreeSet<usize> {
        let errors = self
            .document
            .validation()
            .problems
            .iter()
            .filter(|problem| problem.is_error());
        errors
            .filter_map(|problem| {
                if let Element::Risk(index) = problem.element {
                    Some(index)
                } else {
                    None
                }
            })
            .collect()
    }

    /// Undoes or redoes. What is still the same thing afterwards stays selected.
    pub fn travel(&mut self, step: fn(&mut Document)) {
        let before = self.project();
        step(&mut self.document);
        self.notices.clear();
        let after = self.project();
        self.selection.retain(|&part| {
            edit::describe(&after, part)
                .is_some_and(|now| Some(now) == edit::describe(&before, part))
        });
    }

    pub fn select(&mut self, part: Part) {
        self.selection = BTreeSet::from([part]);
    }

    pub fn toggle(&mut self, part: Part) {
        if !self.selection.remove(&part) {
            self.selection.insert(part);
        }
    }

    pub(super) fn end_frame(&mut self) {
        if self.pointed != self.was_pointed {
            self.ctx.request_repaint();
        }
        self.was_pointed = self.pointed.take();
    }

    /// The selected part, if there is just one.
    pub fn selected(&self) -> Option<Part> {
        self.selection
            .first()
            .copied()
            .filter(|_| self.selection.len() == 1)
    }

    /// The components that are selected, or hold something that is.
    pub fn selected_components(&self) -> BTreeSet<usize> {
        self.selection
            .iter()
            .filter_map(|part| part.owner())
            .collect()
    }

    /// Brings parts into view, if they are not.
    pub fn reveal(&mut self, parts: impl IntoIterator<Item = Part>) {
        if let Some(rect) = self.diagram().extent(parts) {
            self.camera.reveal(rect);
        }
    }
}
