//! Showing why: runs, the simulator and the game, on the diagram and in the panels round it.
//!
//! The right panel's tab decides what is shown. Under Results, none of this is, but all of it is kept.

mod dilemma;
mod failure;
mod files;
mod game;
mod graph;
mod logs;
mod restraint;
mod run;
mod scan;
mod scene;
mod story;
mod twins;
mod views;
mod work;

use egui::{Frame, Margin, Panel, Ui};

pub(super) use self::files::{export_chart, save_run};
pub(super) use self::logs::{ask_to_load_run, is_run_or_log, open_runs};
use self::restraint::Restraint;
use self::run::Session;
pub(super) use self::scan::ScanDialog;
use self::scene::Scene;
use self::views::Views;
use self::work::Question;
use super::analysis::Analysis;
use super::document::Revision;
use super::widgets;
use super::workspace::{Viewpoint, Workspace};
use crate::diagram::{Overlay, Tone};
use crate::explicit::NamedRun;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tab {
    #[default]
    Results,
    Run,
    Game,
}

#[derive(Default)]
pub(super) struct Inspector {
    tab: Tab,
    /// What the views were last brought up to date with.
    revision: Option<Revision>,
    /// `None` while the model has errors.
    views: Option<Views>,
    /// The open run, while it waits for a model to be replayed on.
    shelved: Option<NamedRun>,
    /// Where the user was when they asked the question that the Run tab answers.
    origin: Option<(Tab, Viewpoint)>,
}

impl Inspector {
    pub fn tab(&self) -> Tab {
        self.tab
    }

    pub fn choose(&mut self, tab: Tab, workspace: &mut Workspace) {
        self.tab = tab;
        workspace.settings.right_panel = true;
        workspace.ctx.request_repaint();
    }

    /// Stops a run that plays, and leaves one that answers a question for where that was asked.
    /// Returns whether there was anything to do.
    pub fn step_back(&mut self, workspace: &mut Workspace) -> bool {
        let Some(views) = self.views.as_mut().filter(|_| self.tab == Tab::Run) else {
            return false;
        };
        let was_playing = views.run.pause();
        // A focus that was taken during the run is left first.
        let focus = workspace.document.diagram().focus();
        let is_latest = |(_, from): &mut (Tab, Viewpoint)| focus.is_none() || focus == from.focus;
        let Some((tab, viewpoint)) = self.origin.take_if(is_latest) else {
            return was_playing;
        };
        views.asking = None;
        workspace.return_to(viewpoint);
        self.choose(tab, workspace);
        true
    }

    pub fn has_run(&self) -> bool {
        self.views
            .as_ref()
            .is_some_and(|views| views.run.session.steps() > 0)
    }

    pub fn is_running(&self) -> bool {
        self.views.as_ref().is_some_and(|views| {
            views.asking.is_some() || views.game.is_running() || views.work.is_running()
        })
    }

    pub fn cancel(&mut self) {
        if let Some(views) = &mut self.views {
            views.asking = None;
            views.work.cancel();
            views.game.cancel();
        }
    }

    /// Before the panels. `keys_free` says that no field or dialog has the keyboard.
    pub fn update(&mut self, workspace: &mut Workspace, analysis: &mut Analysis, keys_free: bool) {
        self.follow_document(workspace);
        self.origin.take_if(|_| self.tab != Tab::Run);
        let (request, Some(views)) = (analysis.take_request(), &mut self.views) else {
            return;
        };
        let at_once = request
            .is_some_and(|request| views.serve(request, analysis.report(workspace), workspace));
        let answered = views.update(workspace, self.tab);
        if self.tab == Tab::Run {
            let scene = views.without.as_ref().unwrap_or(&views.scene);
            views.run.update(workspace, scene, keys_free);
        }
        if let Some(tab) = answered.or(at_once.then_some(Tab::Run)) {
            if tab != self.tab {
                self.origin = Some((self.tab, workspace.viewpoint()));
            }
            self.choose(tab, workspace);
        }
    }

    /// The views never outlive the model that their indices refer to.
    fn follow_document(&mut self, workspace: &Workspace) {
        let revision = workspace.document.revision();
        if self.revision.replace(revision) == Some(revision) {
            return;
        }
        match (self.views.take(), Scene::of(&workspace.document)) {
            (Some(mut views), Some(scene)) if views.scene.revision.model == revision.model => {
                views.change_rules(scene);
                self.views = Some(views);
            }
            (old, scene) => {
                let mut at = usize::MAX;
                if let Some(old) = old {
                    let session = old.run.session;
                    let renamed = scene
                        .as_ref()
                        .and_then(|new| session.renamed(&old.scene, new));
                    if renamed.is_some() {
                        at = session.at();
                    }
                    let record = renamed.or_else(|| session.into_record(&old.scene));
                    self.shelved = record.or(self.shelved.take());
                }
                self.views = scene.map(Views::new);
                // A run whose very start is gone, as when a family grows, has nothing to show.
                let begins = |named: &NamedRun, scene: &Scene| {
                    (named.resolve(&scene.system).err()).is_none_or(|misfit| misfit.step > 0)
                };
                if let Some(views) = &mut self.views
                    && let Some(named) = self.shelved.take_if(|named| begins(named, &views.scene))
                {
                    let fits = "The model has changed since this run was found, but the run still fits it.";
                    views.run.open(Session::replaying(
                        &views.scene,
                        named,
                        "An earlier run",
                        fits,
                    ));
                    views.run.session.go_to(at);
                }
            }
        }
    }

    /// The tabs of the right panel, and the contents of any but Results.
    pub fn side(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        ui.take_available_width();
        widgets::tabs(
            ui,
            &mut self.tab,
            &[
                (Tab::Results, "Results"),
                (Tab::Run, "Run"),
                (Tab::Game, "Game"),
            ],
        );
        let Some(views) = &mut self.views else {
            if self.tab != Tab::Results {
                widgets::signed(
                    ui,
                    Tone::Warning,
                    "Only a model without errors can be run. Draw one, or mend its problems.",
                );
            }
            return;
        };
        views.asking.take_if(|asking| asking.show(ui));
        let game = views.work.game().cloned();
        let mut question: Option<Question> = None;
        match self.tab {
            Tab::Results if views.run.session.stopped().is_some() => {
                let frame = Frame::NONE.inner_margin(Margin::symmetric(0, 8));
                let foot = Panel::bottom("replay").resizable(false).frame(frame);
                let title = format!("Replay the last run under the {}", views.scene.means());
                if foot.show(ui, |ui| ui.button(title)).inner.clicked() {
                    views.run.session.replay_under_rules();
                    self.tab = Tab::Run;
                }
            }
            Tab::Results => {}
            Tab::Run => drop(ui.push_id("run", |ui| {
                let scene = views.without.as_ref().unwrap_or(&views.scene);
                let frame = Frame::NONE.inner_margin(Margin::symmetric(0, 8));
                Panel::bottom("simulator")
                    .resizable(false)
                    .frame(frame)
                    .show(ui, |ui| {
                        views.work.show(ui);
                        views.run.controls(ui, workspace, scene);
                    });
                widgets::scrolling(ui, |ui| {
                    views.run.side(ui, workspace, scene, game.as_deref())
                });
            })),
            Tab::Game => drop(ui.push_id("game", |ui| {
                widgets::scrolling(ui, |ui| {
                    views.work.show(ui);
                    question =
                        game.and_then(|game| views.game.side(ui, workspace, &views.scene, &game));
                })
            })),
        }
        if let Some(question) = question {
            views.ask(question, workspace);
        }
    }

    /// The panel under the canvas: the run's timeline and chart, or the state graph.
    pub fn bottom(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let Some(views) = &mut self.views else { return };
        let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(12, 6));
        let height = ui.available_height();
        let panel = |id: &'static str, share: f32| {
            Panel::bottom(id)
                .frame(frame)
                .resizable(true)
                .default_size(share * height)
                .size_range(44.0..=(0.85 * height).max(44.0))
        };
        match (self.tab, views.work.game()) {
            (Tab::Run, _) => {
                drop(panel("sequence", 0.29).show(ui, |ui| views.run.bottom(ui, workspace)))
            }
            (Tab::Game, Some(game)) => {
                drop(panel("graph", 0.4).show(ui, |ui| views.game.bottom(ui, &views.scene, game)))
            }
            _ => {}
        }
    }

    pub fn mark(&self, workspace: &Workspace, overlay: &mut Overlay) {
        let Some(views) = self
            .views
            .as_ref()
            .filter(|views| views.scene.revision == workspace.document.revision())
        else {
            return;
        };
        match (self.tab, views.work.game()) {
            (Tab::Run, _) => {
                let scene = views.without.as_ref().unwrap_or(&views.scene);
                views.run.mark(workspace, scene, overlay)
            }
            (Tab::Game, Some(game)) => views.game.mark(&views.scene, game, overlay),
            _ => {}
        }
    }
}
