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

use std::rc::Rc;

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
use super::document::{Document, Revision};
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
    /// What the views were last brought up to date with. While nothing shows them, they may lag.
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
        let (request, document) = (analysis.take_request(), &workspace.document);
        // Results has only the button that replays a run, and that can wait for the validation.
        let has_run = self.has_run() || self.shelved.is_some();
        if self.tab != Tab::Results || request.is_some() || has_run && document.is_validated() {
            self.views(document);
        }
        self.origin.take_if(|_| self.tab != Tab::Run);
        let Some(views) = &mut self.views else { return };
        views
            .asking
            .take_if(|_| views.scene.revision != document.revision());
        let at_once = request
            .is_some_and(|request| views.serve(request, analysis.report(workspace), workspace));
        let answered = views.update(workspace, self.tab);
        if self.tab == Tab::Run {
            views.run.update(workspace, views.work.game(), keys_free);
        }
        if let Some(tab) = answered.or(at_once.then_some(Tab::Run)) {
            if tab != self.tab {
                self.origin = Some((self.tab, workspace.viewpoint()));
            }
            self.choose(tab, workspace);
        }
    }

    /// Brings them up to date first, since their indices refer to one model.
    fn views(&mut self, document: &Document) -> Option<&mut Views> {
        if self.revision.replace(document.revision()) == Some(document.revision()) {
            return self.views.as_mut();
        }
        let scene = Scene::of(document).map(Rc::new);
        let mut at = usize::MAX;
        if let Some(mut old) = self.views.take() {
            let is_displaced = old.run.session.story.displaced.is_some();
            let is_same = |new: &&Rc<Scene>| new.revision.model == old.scene.revision.model;
            if let Some(scene) = scene.as_ref().filter(is_same).filter(|_| !is_displaced) {
                old.change_rules(Rc::clone(scene));
                return Some(self.views.insert(old));
            }
            let session = old.run.session;
            let renamed = scene.as_ref().and_then(|new| session.renamed(new));
            if renamed.is_some() {
                at = session.at();
            }
            self.shelved = renamed.or(session.record()).or(self.shelved.take());
        }
        let views = self.views.insert(Views::new(scene?));
        let fits = "The model has changed since this run was found, but the run still fits it.";
        // A run whose very start is gone, as when a family grows, has nothing to show.
        let replay = |named| Session::replaying(&views.scene, named, "An earlier run", fits).ok();
        if let Some(mut session) = self.shelved.clone().and_then(replay) {
            session.go_to(at);
            views.run.open(session);
            self.shelved = None;
        }
        Some(views)
    }

    /// Puts the session that `make` gives on the Run tab, if the model has no errors.
    fn open(&mut self, workspace: &mut Workspace, make: impl FnOnce(&Rc<Scene>) -> Session) {
        if let Some(views) = self.views(&workspace.document) {
            views.run.open(make(&views.scene));
            self.choose(Tab::Run, workspace);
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
        if self.tab != Tab::Results {
            self.views(&workspace.document);
        }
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
                let frame = Frame::NONE.inner_margin(Margin::symmetric(0, 8));
                Panel::bottom("simulator")
                    .resizable(false)
                    .frame(frame)
                    .show(ui, |ui| {
                        views.work.show(ui);
                        views.run.controls(ui, workspace, &views.scene);
                    });
                widgets::scrolling(ui, |ui| views.run.side(ui, workspace, game.as_deref()));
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
            (Tab::Run, _) => views.run.mark(workspace, overlay),
            (Tab::Game, Some(game)) => views.game.mark(&views.scene, game, overlay),
            _ => {}
        }
    }
}
