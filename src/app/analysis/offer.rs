//! The next step after a result that falls short: waits, with the arrows that they take.

use std::sync::Arc;

use egui::Ui;

use super::needs::arrow_rows;
use super::{plot, verdict};
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Tone};
use crate::model::Project;
use crate::synth::Solution;

pub(super) struct Offer {
    /// The project that the points add to.
    base: Arc<Project>,
    /// The revision of its model, and of each that taking a point has led to.
    models: Vec<(u64, Option<usize>)>,
    /// The first keeps the ideal, and each has fewer arrows than the one before. Never empty once shown.
    points: Vec<Solution>,
    /// The point whose arrows show on the diagram.
    pointed: Option<usize>,
}

impl Offer {
    pub fn new(workspace: &Workspace) -> Self {
        Self {
            base: workspace.project(),
            models: vec![(workspace.document.revision().model, None)],
            points: Vec::new(),
            pointed: None,
        }
    }

    pub fn add(&mut self, point: Solution) {
        self.points.push(point);
    }

    pub fn is_current(&self, workspace: &Workspace) -> bool {
        self.models
            .iter()
            .any(|&(model, _)| model == workspace.document.revision().model)
    }

    /// The point that the project holds.
    fn taken(&self, workspace: &Workspace) -> Option<usize> {
        let project = workspace.document.project();
        let model = workspace.document.revision().model;
        let mut points = self
            .models
            .iter()
            .filter(|&&(own, _)| own == model)
            .filter_map(|&(_, point)| point);
        points.find(|&point| self.points[point].waits() == project.waits)
    }

    /// In place of any point that was taken before.
    pub fn take(&mut self, point: usize, workspace: &mut Workspace) {
        workspace.grow(None, "Allow waits", |project| {
            project.informs.clone_from(&self.base.informs);
            project.initial_when.clone_from(&self.base.initial_when);
            project.definitions.clone_from(&self.base.definitions);
            self.points[point].write_into(project);
            project.allow_waits = true;
        });
        self.models
            .push((workspace.document.revision().model, Some(point)));
    }

    /// Returns the point that the user takes.
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> Option<usize> {
        let taken = self.taken(workspace);
        let whole = self.points.first()?;
        let mut response = plot::Response::default();
        if taken.is_some() {
            if self.points.len() > 1 {
                widgets::section(ui, "States kept, by arrows added");
                response = plot::show(ui, &self.points, taken);
            }
        } else {
            let title = if self.base.allow_waits {
                "Waits can keep all"
            } else {
                "Allow waits"
            };
            verdict::card(ui, Tone::Accent, title, |ui| {
                ui.label(format!("{}.", widgets::sentence(&whole.gain_in_words())));
                if let Some(start) = &whole.narrow_start {
                    widgets::aside(
                        ui,
                        format!(
                            "It narrows the start to {} of {}; no controller could serve the others.",
                            start.served.readable(),
                            start.all.readable()
                        ),
                    );
                }
                if !self.base.allow_waits {
                    widgets::aside(
                        ui,
                        "A wait holds an interaction back on what a component can see, even if nothing else is ready.",
                    );
                }
                arrow_rows(ui, workspace, whole);
                let accept = if whole.extra_arrows().is_empty() {
                    "Accept waits"
                } else {
                    "Accept arrows and waits"
                };
                let is_accepted = ui.add(widgets::primary(ui, accept)).clicked();
                if self.points.len() > 1 {
                    widgets::aside(ui, "Fewer arrows keep less. Click a point to take it.");
                    response = plot::show(ui, &self.points, None);
                }
                response.clicked = response.clicked.or(is_accepted.then_some(0));
            });
        }
        self.pointed = response.pointed;
        response.clicked
    }

    pub fn mark(&self, workspace: &Workspace, overlay: &mut Overlay) {
        let diagram = workspace.document.diagram();
        let shown = self
            .pointed
            .or(self.taken(workspace).is_none().then_some(0));
        let arrows = shown
            .and_then(|point| self.points.get(point))
            .into_iter()
            .flat_map(Solution::extra_arrows);
        let lacking = arrows
            .filter_map(|arrow| diagram.ends_of(arrow))
            .filter(|&(from, to)| !diagram.network.informs(from, to));
        overlay
            .ghosts
            .extend(lacking.map(|(from, to)| (from, to, Tone::Accent)));
    }
}
