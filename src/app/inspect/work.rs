//! What the views compute in the background: the game, and the answer to one question at a time.

use std::sync::Arc;

use egui::Ui;

use super::Restraint;
use super::scene::Scene;
use crate::app::job::{Job, Update};
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::control::Stop;
use crate::diagram::Tone;
use crate::explicit::{Run, State};
use crate::game::{Dilemma, Game, Piece, Why, run_that_loses, why};
use crate::model::{Controller, LabelId};

#[derive(Default)]
pub(super) enum GameWork {
    /// Nobody has asked yet.
    #[default]
    Idle,
    Running(Job<Result<Game, Stop>>),
    /// The game is in use while its steps to failure are counted.
    Ready(Arc<Game>, Counting),
    /// Why there is no game.
    Stopped(String),
}

pub(super) enum Counting {
    /// It goes on, if anything is left, as soon as somebody looks.
    Resting,
    Running(Job<Result<(), Stop>>),
    /// Why it does not go on.
    Stopped(String),
}

const CANCELLED: &str = "It was cancelled.";

/// The result of a job once it has ended, or why there is none.
fn outcome<T: Send + 'static>(job: &Job<Result<T, Stop>>) -> Option<Result<T, String>> {
    match job.poll()? {
        Update::Done(result) | Update::Interim(result) => {
            Some(result.map_err(|stop| format!("It was not worked out: {stop}.")))
        }
        Update::Failed(cause) => Some(Err(cause)),
    }
}

/// A line of progress. Returns whether the user cancelled.
fn progress<T: Send + 'static>(ui: &mut Ui, job: &Job<T>) -> bool {
    widgets::from_right(ui, |ui| {
        let cancelled = ui.button("Cancel").clicked();
        job.progress(ui);
        cancelled
    })
}

impl GameWork {
    pub fn game(&self) -> Option<&Arc<Game>> {
        if let Self::Ready(game, _) = self {
            Some(game)
        } else {
            None
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(
            self,
            Self::Running(_) | Self::Ready(_, Counting::Running(_))
        )
    }

    /// Starts the work if it is `wanted`, and takes its result.
    pub fn update(&mut self, workspace: &Workspace, scene: &Scene, wanted: bool) {
        match self {
            Self::Idle if wanted => {
                let system = Arc::clone(&scene.system);
                *self = Self::Running(Job::spawn(
                    &workspace.ctx,
                    workspace.settings.control(),
                    move |control, _| Game::new(&system, control),
                ));
            }
            // Nobody is looking any more, and synthesis may want the processor.
            Self::Running(_) if !wanted => *self = Self::Idle,
            Self::Running(job) => match outcome(job) {
                Some(Ok(game)) => *self = Self::Ready(Arc::new(game), Counting::Resting),
                Some(Err(cause)) => *self = Self::Stopped(cause),
                None => {}
            },
            _ => {}
        }
        if let Self::Ready(game, counting) = self {
            counting.update(workspace, game, wanted);
        }
    }

    pub fn cancel(&mut self) {
        match self {
            Self::Running(_) => *self = Self::Stopped(CANCELLED.to_owned()),
            Self::Ready(_, counting @ Counting::Running(_)) => {
                *counting = Counting::Stopped(CANCELLED.to_owned());
            }
            _ => {}
        }
    }

    /// Nothing once the game is known, and its steps are counted.
    pub fn show(&mut self, ui: &mut Ui) {
        match self {
            Self::Running(job) => {
                widgets::aside(ui, "Working out which moves are safe.");
                if progress(ui, job) {
                    self.cancel();
                }
            }
            Self::Stopped(cause) => {
                widgets::signed(
                    ui,
                    Tone::Warning,
                    format!("Which moves are safe is not known. {cause}"),
                );
                if ui.button("Try again").clicked() {
                    *self = Self::Idle;
                }
            }
            Self::Ready(_, Counting::Running(job)) => {
                if progress(ui, job) {
                    self.cancel();
                }
            }
            Self::Ready(game, counting) => counting.offer_to_go_on(ui, game),
            Self::Idle => {}
        }
    }
}

impl Counting {
    fn update(&mut self, workspace: &Workspace, game: &Arc<Game>, wanted: bool) {
        match self {
            Self::Resting if wanted && game.steps_counted().is_some() => {
                let game = Arc::clone(game);
                *self = Self::Running(Job::spawn(
                    &workspace.ctx,
                    workspace.settings.control(),
                    move |control, _| game.count_steps(control),
                ));
            }
            Self::Running(_) if !wanted => *self = Self::Resting,
            Self::Running(job) => match outcome(job) {
                Some(Ok(())) => *self = Self::Resting,
                Some(Err(cause)) => *self = Self::Stopped(cause),
                None => {}
            },
            _ => {}
        }
    }

    fn offer_to_go_on(&mut self, ui: &mut Ui, game: &Game) {
        if let (Self::Stopped(cause), Some(steps)) = (&*self, game.steps_counted()) {
            widgets::aside(
                ui,
                format!("Counting the steps to failure ended at {steps}. {cause}"),
            );
            if ui.button("Count on").clicked() {
                *self = Self::Resting;
            }
        }
    }
}

pub(super) enum Question {
    Why(Restraint),
    Loss(LabelId),
    Sample {
        group: usize,
        index: u64,
    },
    /// With `play`, the run is played from its start; otherwise it opens at its end.
    RunTo {
        state: State,
        dilemma: Option<Dilemma>,
        play: bool,
    },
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
    RunTo {
        run: Run,
        dilemma: Option<Dilemma>,
        play: bool,
    },
    Clash(Run),
}

pub(super) struct Asking(Job<Result<Answer, Stop>>);

impl Asking {
    pub fn new(
        question: Question,
        workspace: &Workspace,
        scene: &Scene,
        game: Option<Arc<Game>>,
    ) -> Self {
        let (system, controller, stored) = (
            Arc::clone(&scene.system),
            scene.controller.clone(),
            workspace.project(),
        );
        Self(Job::spawn(
            &workspace.ctx,
            workspace.settings.control(),
            move |control, _| {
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
                            Restraint::Rule(rule) => stored
                                .rules
                                .iter()
                                .position(|stored| stored == rule)
                                .map(Piece::Rule),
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
                    Question::RunTo {
                        state,
                        dilemma,
                        play,
                    } => Answer::RunTo {
                        run: run_to(&state)?,
                        dilemma,
                        play,
                    },
                    Question::Clash(state) => Answer::Clash(run_to(&state)?),
                })
            },
        ))
    }

    pub fn answer(&self) -> Option<Result<Answer, String>> {
        outcome(&self.0)
    }

    /// Returns whether the user cancelled. A quick answer shows no progress, so that the panel does not flicker.
    pub fn show(&self, ui: &mut Ui) -> bool {
        ui.ctx().request_repaint_after_secs(0.1);
        self.0.elapsed().as_secs_f32() > 0.2 && progress(ui, &self.0)
    }
}
