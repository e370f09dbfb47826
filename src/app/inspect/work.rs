//! What the views compute in the background: the game, and the answer to one question at a time.

use std::sync::Arc;

use egui::Ui;

use super::Restraint;
use super::scene::Scene;
use crate::app::job::Job;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::control::{Control, Stop};
use crate::diagram::Tone;
use crate::explicit::{Run, State};
use crate::game::{Dilemma, Game, Piece, Why, run_that_loses, why};
use crate::model::{Controller, LabelId};

type Work<T> = Job<Result<T, String>>;

fn spawn<T: Send + 'static>(
    workspace: &Workspace,
    work: impl FnOnce(&Control) -> Result<T, Stop> + Send + 'static,
) -> Work<T> {
    Job::spawn(&workspace.ctx, workspace.settings.control(), |it, _| {
        work(it).map_err(|stop| format!("It was not worked out: {stop}."))
    })
}

/// A line of progress. Returns whether the user cancelled.
fn progress<T: Send + 'static>(ui: &mut Ui, job: &Job<T>) -> bool {
    widgets::from_right(ui, |ui| {
        let cancelled = ui.button("Cancel").clicked();
        job.progress(ui);
        cancelled
    })
}

/// First the game is worked out. It is then in use while its steps to failure are counted.
#[derive(Default)]
pub(super) struct GameWork {
    game: Option<Arc<Game>>,
    job: Option<Work<Arc<Game>>>,
    /// Why the work does not go on.
    stopped: Option<String>,
}

impl GameWork {
    pub fn game(&self) -> Option<&Arc<Game>> {
        self.game.as_ref()
    }

    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    /// Takes the result of the work, and starts what is left if it is `wanted`.
    pub fn update(&mut self, workspace: &Workspace, scene: &Scene, wanted: bool) {
        match self.job.as_ref().and_then(Job::outcome) {
            Some(Ok(game)) => (self.job, self.game) = (None, Some(game)),
            Some(Err(cause)) => (self.job, self.stopped) = (None, Some(cause)),
            // If nobody is looking any more, synthesis may want the processor.
            None => _ = self.job.take_if(|_| !wanted),
        }
        let is_left = self.game.iter().all(|game| game.steps_counted().is_some());
        if wanted && is_left && self.job.is_none() && self.stopped.is_none() {
            let (system, game) = (Arc::clone(&scene.system), self.game.clone());
            self.job = Some(spawn(workspace, move |control| match game {
                Some(game) => game.count_steps(control).map(|()| game),
                None => Game::new(&system, control).map(Arc::new),
            }));
        }
    }

    pub fn cancel(&mut self) {
        if self.job.take().is_some() {
            self.stopped = Some("It was cancelled.".to_owned());
        }
    }

    /// Nothing once the game is known, and its steps are counted.
    pub fn show(&mut self, ui: &mut Ui) {
        if let Some(job) = &self.job {
            if self.game.is_none() {
                widgets::aside(ui, "Working out which moves are safe.");
            }
            if progress(ui, job) {
                self.cancel();
            }
        } else if let Some(cause) = &self.stopped {
            let retry = match self.game.as_ref().map(|game| game.steps_counted()) {
                None => {
                    let text = format!("Which moves are safe is not known. {cause}");
                    widgets::signed(ui, Tone::Warning, text);
                    "Try again"
                }
                Some(Some(steps)) => {
                    let text = format!("Counting the steps to failure ended at {steps}. {cause}");
                    widgets::aside(ui, text);
                    "Count on"
                }
                Some(None) => return,
            };
            self.stopped.take_if(|_| ui.button(retry).clicked());
        }
    }
}

/// A state to which the user wants a run.
pub(super) struct Goal {
    pub state: State,
    pub dilemma: Option<Dilemma>,
    /// The run is played from its start; otherwise it opens at its end.
    pub play: bool,
}

pub(super) enum Question {
    Why(Restraint),
    Loss(LabelId),
    Sample {
        group: usize,
        index: u64,
    },
    RunTo(Goal),
    /// The run to one of the error points of a clash.
    Clash(State),
}

/// One of the error points of a group.
#[derive(Clone)]
pub(super) struct Sample {
    pub group: usize,
    pub index: u64,
    pub dilemma: Dilemma,
}

pub(super) enum Answer {
    /// With the controller that is left without it.
    Why(Restraint, Why, Controller),
    Loss(LabelId, Option<Run>),
    Sample(Sample),
    RunTo(Run, Goal),
    Clash(Run),
}

pub(super) struct Asking(Work<Answer>);

impl Asking {
    pub fn new(
        question: Question,
        workspace: &Workspace,
        scene: &Scene,
        game: Option<Arc<Game>>,
    ) -> Self {
        let (system, controller) = (Arc::clone(&scene.system), scene.controller.clone());
        let stored = workspace.project();
        Self(spawn(workspace, move |control| {
            let game = || {
                game.clone()
                    .map_or_else(|| Game::new(&system, control).map(Arc::new), Ok)
            };
            let missing =
                || Stop::Internal("a state of the game could not be found again".to_owned());
            let run_to = |state: &State| game()?.run_to(state, control)?.ok_or_else(missing);
            Ok(match question {
                Question::Why(asked) => {
                    let piece = match &asked {
                        Restraint::Rule(rule) => {
                            (stored.rules.iter().position(|it| it == rule)).map(Piece::Rule)
                        }
                        Restraint::Wait(index, _) => Some(Piece::Wait(*index)),
                        Restraint::Reason(index, k, _) => Some(Piece::Reason(*index, *k)),
                    };
                    let why = piece.map(|piece| why(&system, &controller, piece, control));
                    let why = why.transpose()?.unwrap_or(Why::RulesInvalid);
                    let others = piece.and_then(|piece| piece.taken_from(&controller));
                    Answer::Why(asked, why, others.unwrap_or_default())
                }
                Question::Loss(label) => {
                    Answer::Loss(label, run_that_loses(&system, &controller, label, control)?)
                }
                Question::Sample { group, index } => Answer::Sample(Sample {
                    group,
                    index,
                    dilemma: game()?.sample(group, index, control)?.ok_or_else(missing)?,
                }),
                Question::RunTo(goal) => Answer::RunTo(run_to(&goal.state)?, goal),
                Question::Clash(state) => Answer::Clash(run_to(&state)?),
            })
        }))
    }

    pub fn answer(&self) -> Option<Result<Answer, String>> {
        self.0.outcome()
    }

    /// Returns whether the user cancelled. A quick answer shows no progress, so that the panel does not flicker.
    pub fn show(&self, ui: &mut Ui) -> bool {
        ui.ctx().request_repaint_after_secs(0.1);
        self.0.elapsed().as_secs_f32() > 0.2 && progress(ui, &self.0)
    }
}
