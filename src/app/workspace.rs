//! What every panel and the canvas work on: the document, the selection and the view of it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::camera::Camera;
use super::commands::Command;
use super::document::{Document, Version};
use super::edit::{self, Draft};
use super::job::Pending;
use super::notices::Notices;
use super::offer::Offer;
use super::settings::Settings;
use crate::control::Control;
use crate::diagram::{Diagram, Part, Tone};
use crate::model::names::quoted;
use crate::model::{Element, Priority, Problem, Project, TransitionPart};
use crate::words::some_of;

/// What the pointer is on, in a panel or on the canvas. It lights up everywhere.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pointed {
    Part(Part),
    Label(String),
    Rule(Priority),
    /// A stored wait.
    Wait(usize),
    /// A stored wait, and one of its reasons.
    Reason(usize, usize),
    Risk(usize),
    /// An arrow that may not exist: `(from, to)`.
    Arrow(usize, usize),
}

/// A transition that was given a new label, while others keep the old one.
#[derive(Clone, Debug)]
pub(crate) struct Relabelled {
    pub transition: (usize, usize),
    pub old: String,
    pub new: String,
    /// What the change led to.
    pub step: Version,
}

/// What the canvas shows, to come back to.
pub(crate) struct Viewpoint {
    /// The revision of the model, to whose components the focus refers.
    model: u64,
    pub focus: Option<usize>,
    camera: Camera,
    outside_focus: Option<Camera>,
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
    pub relabelled: Option<Relabelled>,
    pub offer: Option<Offer>,
    /// The model is to be checked, though nothing is stored that needs it.
    pub wants_verdict: bool,
    /// What had an error before a removal whose validation is still awaited.
    broken_before: Option<BTreeSet<String>>,
    /// The view to go back to when the focus ends.
    outside_focus: Option<Camera>,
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
            relabelled: None,
            offer: None,
            wants_verdict: false,
            broken_before: None,
            outside_focus: None,
        }
    }

    pub(super) fn replace(&mut self, document: Document) {
        (self.document, self.camera) = (document, Camera::default());
        self.selection.clear();
        (self.pointed, self.was_pointed) = (None, None);
        self.relabelled = None;
        (self.outside_focus, self.broken_before) = (None, None);
        self.ctx.request_repaint();
    }

    /// A handle that stays readable while the document is edited.
    pub fn project(&self) -> Arc<Project> {
        Arc::clone(self.document.project())
    }

    pub fn diagram(&self) -> Arc<Diagram> {
        Arc::clone(self.document.diagram())
    }

    /// Within the user's limits.
    pub fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> Result<T, String> + Send + 'static,
    ) -> Pending<T> {
        Pending::start(&self.ctx, self.settings.control(), work)
    }

    /// What the project says of a label or a component.
    pub fn about(&self, name: &str) -> Option<&str> {
        let mut texts = self.document.project().about.iter();
        texts
            .find(|about| about.name == name)
            .map(|about| &*about.text)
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
        let before = self.project();
        let result = self.revise(version, name, |draft| change(&mut draft.project));
        self.offer = Offer::after(&before, &self.document);
        result
    }

    /// Like [`Self::edit`], for a change to the project as it is written, families and all.
    pub fn rewrite(&mut self, name: &'static str, change: impl FnOnce(&mut Project)) {
        let before = self.project();
        self.revise(None, name, |draft| draft.rewrite(change));
        self.offer = Offer::after(&before, &self.document);
    }

    /// Like [`Self::amend`], for a change that knows of families.
    pub fn revise<R>(
        &mut self,
        version: Option<Version>,
        name: &'static str,
        change: impl FnOnce(&mut Draft) -> R,
    ) -> R {
        self.document.abandon();
        let before = self.project();
        let tidily = |draft: &mut Draft| (change(draft), draft.tidy(&before));
        let (result, dropped) = self.document.amend(version, |it| it.edit(name, tidily));
        if !dropped.is_empty() {
            let list = some_of(dropped.iter());
            let text = format!("Removed with it: {list}. Undo brings everything back.");
            self.notices.post(Tone::Warning, text);
        }
        // A host that has gone takes the others' numbers with it.
        let has_all_hosts = self.document.project().hosts.len() >= before.hosts.len();
        self.selection.retain(|&part| {
            edit::exists(self.document.project(), part)
                && (has_all_hosts || !matches!(part, Part::Host(_)))
        });
        self.ctx.request_repaint();
        result
    }

    /// Like [`Self::amend`], for a change that may make a box grow into its neighbours.
    pub fn grow<R>(
        &mut self,
        version: Option<Version>,
        name: &'static str,
        change: impl FnOnce(&mut Project) -> R,
    ) -> R {
        self.document.abandon();
        let before = self.diagram();
        self.amend(version, name, |project| {
            let result = change(project);
            edit::make_room(project, &before);
            result
        })
    }

    /// An edit that removes things. An expression that mentions them keeps its text, and becomes an error.
    pub fn remove(&mut self, name: &'static str, change: impl FnOnce(&mut Project)) {
        self.broken_before = Some(self.broken_expressions());
        self.edit(name, change);
    }

    fn tell_of_broken_expressions(&mut self, before: &BTreeSet<String>) {
        let broken = &self.broken_expressions() - before;
        let verb = match broken.len() {
            0 => return,
            1 => "mentions",
            _ => "mention",
        };
        let list = some_of(broken.iter());
        let text = format!("{list} {verb} what was deleted. Mend that, or undo.");
        self.notices.post(Tone::Warning, text);
    }

    /// What has an expression with an error, in words.
    fn broken_expressions(&self) -> BTreeSet<String> {
        let project = self.document.project();
        let named = |kind, name: &str| Some(format!("{kind} {}", quoted(name)));
        let holder = |problem: &Problem| match problem.element {
            _ if !problem.is_error() => None,
            Element::Risk(r) => named("the risk", &project.risks[r].name),
            Element::Definition(d) => named("the definition", &project.definitions[d].name),
            Element::Wait(w) => named("a wait on", &project.waits[w].on),
            Element::InitialWhen => Some("the condition on starts".to_owned()),
            Element::FinalWhen => Some("the condition on final states".to_owned()),
            Element::Transition {
                component,
                index,
                part: TransitionPart::Guard | TransitionPart::Update,
            } => named(
                "the transition",
                &project.components[component].transitions[index].on,
            ),
            _ => None,
        };
        let problems = &self.document.validation().problems;
        problems.iter().filter_map(holder).collect()
    }

    /// Gives a transition another label. If others keep the old one, that is noted, so that they can follow.
    pub fn relabel(&mut self, step: Option<Version>, (c, t): (usize, usize), new: &str) {
        let old = self.project().components[c].transitions[t].on.clone();
        self.amend(step, "Edit transition", |project| {
            edit::set_label(project, c, t, new)
        });
        // In a member it has been given the member's tag.
        let project = self.project();
        let now = edit::transition(&project, c, t);
        self.relabelled = Some(Relabelled {
            transition: (c, t),
            old,
            new: now.map_or(new, |now| &now.on).to_owned(),
            step: self.document.version(),
        });
    }

    /// The latest change of label, as long as the old label's other uses can still follow it.
    pub fn open_relabelling(&self) -> Option<&Relabelled> {
        let project = self.document.project();
        self.relabelled.as_ref().filter(|change| {
            let (c, t) = change.transition;
            edit::transition(project, c, t).is_some_and(|t| t.on == change.new)
                && edit::uses_of(project, &change.old) > 0
                && edit::uses_of(project, &change.new) == 1
        })
    }

    /// Shows one component with its neighbours or, with `None`, goes back to the view before.
    pub fn set_focus(&mut self, focus: Option<usize>) {
        if focus == self.document.diagram().focus() {
            return;
        }
        self.document.set_focus(focus);
        if let Some(c) = focus {
            let outside = std::mem::take(&mut self.camera);
            self.outside_focus.get_or_insert(outside);
            self.select(Part::Component(c));
        }
        self.restore_view();
        self.ctx.request_repaint();
    }

    pub fn viewpoint(&self) -> Viewpoint {
        Viewpoint {
            model: self.document.revision().model,
            focus: self.document.diagram().focus(),
            camera: self.camera.clone(),
            outside_focus: self.outside_focus.clone(),
        }
    }

    /// Unless the model has been edited since.
    pub fn return_to(&mut self, viewpoint: Viewpoint) {
        if viewpoint.model == self.document.revision().model {
            self.set_focus(viewpoint.focus);
            (self.camera, self.outside_focus) = (viewpoint.camera, viewpoint.outside_focus);
        }
    }

    fn restore_view(&mut self) {
        let ended = self.document.diagram().focus().is_none();
        if let Some(camera) = self.outside_focus.take_if(|_| ended) {
            self.camera = camera;
        }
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

    pub fn select_whole_families(&mut self) {
        let families = self.document.families().map(|families| &**families);
        self.selection = edit::with_members(families, &self.selection);
    }

    pub fn toggle(&mut self, part: Part) {
        if !self.selection.remove(&part) {
            self.selection.insert(part);
        }
    }

    pub(super) fn end_frame(&mut self) {
        // An edit may have removed what was in focus.
        self.restore_view();
        if !self.document.is_validated() {
            self.ctx.request_repaint_after_secs(0.03);
        } else if let Some(before) = self.broken_before.take() {
            self.tell_of_broken_expressions(&before);
            self.ctx.request_repaint();
        }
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

    /// Makes a row light a part when pointed at, and bring it into view when clicked.
    pub fn lead_to(&mut self, row: &egui::Response, part: Part) {
        if row.hovered() {
            self.pointed = Some(Pointed::Part(part));
        }
        if row.clicked() {
            self.reveal([part]);
        }
    }

    /// Brings parts into view, if they are not.
    pub fn reveal(&mut self, parts: impl IntoIterator<Item = Part>) {
        let parts: Vec<Part> = parts.into_iter().collect();
        let diagram = self.diagram();
        if parts
            .iter()
            .any(|&part| diagram.rect_of(part).is_none() && diagram.whole().rect_of(part).is_some())
        {
            self.set_focus(None);
        }
        if let Some(rect) = self.diagram().extent(parts) {
            self.camera.reveal(rect);
        }
    }
}
