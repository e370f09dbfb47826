//! The next step after a result that falls short: waits, with the arrows that they take.

use std::sync::Arc;

use egui::Ui;

use super::needs::arrow_rows;
use super::plot::{self, Plot};
use super::verdict;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Tone};
use crate::model::{Project, System};
use crate::synth::{self, Solution, Trade};

/// What is on offer beside a result.
pub(super) struct Choices {
    /// From few arrows to many.
    points: Vec<synth::Offer>,
    /// The point to recommend.
    next: Option<usize>,
    /// The result with shorter waits, and what that gives up. It counts as the choice after the points.
    shorter: Option<(Solution, String)>,
    /// Whether the recommended point matters more than the result.
    leads: bool,
    is_cut_short: bool,
}

impl Choices {
    pub fn new(
        system: &System,
        present: Option<&Solution>,
        trade: &Trade,
        shorter: Option<Solution>,
    ) -> Self {
        let (offers, next) = (trade.offers(), trade.next_after(present));
        Self {
            next: next.and_then(|next| offers.iter().position(|&offer| std::ptr::eq(offer, next))),
            points: offers.into_iter().cloned().collect(),
            shorter: shorter.zip(present).map(|(shorter, long)| {
                let price = shorter.price_in_words(long);
                (shorter, price)
            }),
            leads: next.is_some_and(|next| {
                // Waits need no arrow for what the user has asked to keep alive, though more may gain more.
                let has_aim = system.interactions.iter().any(|it| it.keep_alive);
                let on_drawn = has_aim && trade.offers().iter().any(|offer| offer.arrows() == 0);
                present.map_or(next.arrows() == 0 || on_drawn, |found| {
                    found.is_idle(system)
                })
            }),
            is_cut_short: trade.cut_short().is_some() || trade.out_of_effort(),
        }
    }

    fn solution(&self, choice: usize) -> Option<&Solution> {
        let point = self.points.get(choice).map(synth::Offer::solution);
        point.or(self.shorter.as_ref().map(|(shorter, _)| shorter))
    }
}

pub(super) struct Offer {
    /// The project that the choices add to.
    base: Arc<Project>,
    system: Arc<System>,
    /// The revision of its model, and of each that taking a choice has led to.
    models: Vec<(u64, Option<usize>)>,
    choices: Choices,
    /// The point whose arrows show on the diagram.
    pointed: Option<usize>,
}

impl Offer {
    pub fn new(workspace: &Workspace, system: Arc<System>, choices: Choices) -> Self {
        Self {
            base: workspace.project(),
            system,
            models: vec![(workspace.document.revision().model, None)],
            choices,
            pointed: None,
        }
    }

    pub fn is_current(&self, workspace: &Workspace) -> bool {
        self.models
            .iter()
            .any(|&(model, _)| model == workspace.document.revision().model)
    }

    /// The choice that the project holds.
    fn taken(&self, workspace: &Workspace) -> Option<usize> {
        let project = workspace.document.project();
        let model = workspace.document.revision().model;
        let mut choices = self
            .models
            .iter()
            .filter(|&&(own, _)| own == model)
            .filter_map(|&(_, choice)| choice);
        choices.find(|&choice| {
            (self.choices.solution(choice))
                .is_some_and(|own| own.waits() == project.waits && own.rules() == project.rules)
        })
    }

    /// The point to recommend, until a choice is taken.
    pub fn recommended(&self, workspace: &Workspace) -> Option<usize> {
        self.choices
            .next
            .filter(|_| self.taken(workspace).is_none())
    }

    /// Whether it belongs above the verdict.
    pub fn leads(&self, workspace: &Workspace) -> bool {
        self.choices.leads && self.recommended(workspace).is_some()
    }

    /// In place of any choice that was taken before.
    pub fn take(&mut self, choice: usize, workspace: &mut Workspace) {
        let Some(solution) = self.choices.solution(choice) else {
            return;
        };
        workspace.grow(None, "Allow waits", |project| {
            project.informs.clone_from(&self.base.informs);
            project.initial_when.clone_from(&self.base.initial_when);
            project.definitions.clone_from(&self.base.definitions);
            solution.write_into(project);
            project.allow_waits = true;
        });
        self.models
            .push((workspace.document.revision().model, Some(choice)));
    }

    /// Returns the choice that the user takes.
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> Option<usize> {
        let (taken, points) = (self.taken(workspace), &self.choices.points);
        let mut response = plot::Response::default();
        if let Some(next) = self.recommended(workspace) {
            verdict::card(
                ui,
                Tone::Accent,
                &points[next].headline(&self.system),
                |ui| {
                    let is_accepted = self.show_recommended(ui, workspace, points[next].solution());
                    response = self.show_plot(ui, Some(next));
                    response.clicked = response.clicked.or(is_accepted.then_some(next));
                },
            );
        } else if taken.is_some() {
            response = self.show_plot(ui, taken.filter(|&taken| taken < points.len()));
        }
        if let Some((shorter, price)) = self.choices.shorter.as_ref().filter(|_| taken.is_none()) {
            verdict::card(ui, Tone::Accent, "Shorter waits", |ui| {
                ui.label(format!(
                    "They give up {price}, and keep {}.",
                    shorter.gain_in_words()
                ));
                if ui.button("Accept shorter waits").clicked() {
                    response.clicked = Some(points.len());
                }
            });
        }
        self.pointed = response.pointed;
        response.clicked
    }

    /// Says whether the user accepts.
    fn show_recommended(
        &self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        solution: &Solution,
    ) -> bool {
        ui.label(format!("That is {}.", solution.gain_in_words()));
        if let Some(start) = &solution.narrow_start {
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
        arrow_rows(ui, workspace, solution);
        let accept = match solution.extra_arrows() {
            [] => "Accept waits".to_owned(),
            _ => format!("Accept {}s and waits", self.system.arrow_noun()),
        };
        ui.add(widgets::primary(ui, &accept)).clicked()
    }

    fn show_plot(&self, ui: &mut Ui, chosen: Option<usize>) -> plot::Response {
        let (points, noun) = (&self.choices.points[..], self.system.arrow_noun());
        let mut response = plot::Response::default();
        if points.len() > 1 {
            widgets::section(ui, &format!("States kept, by {noun}s added"));
            let pointed = self.pointed;
            response = Plot {
                points,
                chosen,
                pointed,
                noun,
            }
            .show(ui);
            widgets::aside(ui, "Click a point or a row to take it.");
        }
        if self.choices.is_cut_short {
            widgets::aside(
                ui,
                format!("The search ended early, so fewer {noun}s may do."),
            );
        }
        response
    }

    pub fn mark(&self, workspace: &Workspace, overlay: &mut Overlay) {
        let diagram = workspace.document.diagram();
        let arrows = (self.pointed.or(self.recommended(workspace)))
            .and_then(|point| self.choices.solution(point))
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
