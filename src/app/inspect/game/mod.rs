//! The Game tab: the counts, the attractor on the diagram, the error points and the state graph.

mod errors;
mod summary;

use std::sync::Arc;

use egui::{Button, Ui};

use self::errors::{ErrorList, is_settled};
use super::failure::Situation;
use super::graph::GraphView;
use super::scene::Scene;
use super::story::describe;
use super::work::{Goal, Sample};
use super::{Question, dilemma};
use crate::app::job::Pending;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::Overlay;
use crate::explicit::State;
use crate::game::{Coverage, Dilemma, Game};

/// What is on the diagram.
#[derive(Default)]
enum Focus {
    #[default]
    Attractor,
    Nothing,
    Sample(Sample),
    State(State),
}

#[derive(Default)]
pub(super) struct GameView {
    focus: Focus,
    graph: Option<GraphView>,
    coverage: Option<Pending<Coverage>>,
}

impl GameView {
    pub fn show_sample(&mut self, sample: Sample) {
        self.graph
            .take_if(|graph| !graph.has(&sample.dilemma.state));
        self.focus = Focus::Sample(sample);
    }

    pub fn forget_rules(&mut self) {
        self.graph = None;
        self.coverage = None;
    }

    pub fn is_running(&self) -> bool {
        self.coverage.as_ref().is_some_and(Pending::is_running)
    }

    /// Works out what the rules do about the error points, if there are rules.
    pub fn update(&mut self, workspace: &Workspace, scene: &Scene, game: &Arc<Game>) {
        if !scene.is_controlled() {
            return;
        }
        let start = || {
            let game = Arc::clone(game);
            let (order, waits) = (scene.order(true).to_vec(), scene.controller.waits.clone());
            workspace.in_background(move |control| {
                game.coverage(&order, &waits, control)
                    .map_err(|stop| stop.to_string())
            })
        };
        self.coverage.get_or_insert_with(start).poll();
    }

    pub fn cancel(&mut self) {
        self.coverage.iter().for_each(Pending::cancel);
    }

    fn coverage(&self) -> Option<&Coverage> {
        self.coverage.as_ref()?.result()?.as_ref().ok()
    }

    fn state(&self) -> Option<&State> {
        match &self.focus {
            Focus::Attractor | Focus::Nothing => None,
            Focus::Sample(sample) => Some(&sample.dilemma.state),
            Focus::State(state) => Some(state),
        }
    }

    pub fn side(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        scene: &Scene,
        game: &Game,
    ) -> Option<Question> {
        let means = if game.system.allow_waits {
            "waits"
        } else {
            "rules"
        };
        summary::counts(ui, &game.summary, game.standing(&game.worst_start), means);
        if !game.summary.attractor.is_zero() {
            let mut shaded = matches!(self.focus, Focus::Attractor);
            if ui
                .checkbox(&mut shaded, "Shade the lost states on the diagram")
                .changed()
            {
                self.focus = if shaded {
                    Focus::Attractor
                } else {
                    Focus::Nothing
                };
            }
            ui.add_enabled_ui(shaded, |ui| summary::legend(ui, darkest(game)));
        }
        let mut question = None;
        if let Focus::State(state) = &self.focus {
            widgets::section(ui, "The selected state");
            let (tone, text) = describe(game.standing(state));
            widgets::signed(ui, tone, text);
            question = ways_there(ui, state, None);
            let situation = Situation::new(scene, state, false);
            situation.show(ui, workspace);
            situation.list(ui, workspace);
        }
        let errors = ErrorList {
            scene,
            game,
            coverage: self.coverage(),
            sample: match &self.focus {
                Focus::Sample(sample) => Some(sample),
                _ => None,
            },
        };
        errors.show(ui).or(question)
    }

    pub fn bottom(&mut self, ui: &mut Ui, scene: &Scene, game: &Game) {
        let selected = self.state().cloned();
        let graph = self
            .graph
            .get_or_insert_with(|| GraphView::new(scene, game, selected.clone()));
        if let Some(state) = graph.show(ui, scene, game, selected.as_ref()) {
            self.focus = Focus::State(state);
        }
    }

    pub fn mark(&self, scene: &Scene, game: &Game, overlay: &mut Overlay) {
        if let Some(state) = self.state() {
            Situation::new(scene, state, false).mark(overlay);
        }
        match &self.focus {
            Focus::Sample(Sample { dilemma, .. }) => {
                let fate = self.coverage().map(|coverage| game.fate(coverage, dilemma));
                dilemma::mark(scene, dilemma, is_settled(fate), overlay);
            }
            Focus::State(_) | Focus::Nothing => {}
            Focus::Attractor => {
                let darkest = darkest(game).max(f64::MIN_POSITIVE);
                overlay.shades.extend(
                    shares(game).map(|(location, share)| (location, (share / darkest) as f32)),
                );
            }
        }
    }
}

/// Each reachable location, with the share of its states that are lost.
fn shares(game: &Game) -> impl Iterator<Item = ((usize, usize), f64)> {
    let components = game.system.components.iter_enumerated();
    let places = components.flat_map(|(id, it)| it.locations.indices().map(move |at| (id, at)));
    places.filter_map(|(id, at)| Some(((id.index(), at.index()), game.lost_share(id, at)?)))
}

/// In a large system every share is tiny, so the shades are scaled to the largest.
fn darkest(game: &Game) -> f64 {
    shares(game).map(|(_, share)| share).fold(0.0, f64::max)
}

fn ways_there(ui: &mut Ui, state: &State, dilemma: Option<&Dilemma>) -> Option<Question> {
    let clicked = ui.horizontal_wrapped(|ui| {
        ["Play a run to here", "Simulate from here"]
            .map(|title| ui.add(Button::new(title)).clicked())
    });
    let [play, simulate] = clicked.inner;
    (play || simulate).then(|| {
        Question::RunTo(Goal {
            state: state.clone(),
            dilemma: dilemma.cloned(),
            play,
        })
    })
}
