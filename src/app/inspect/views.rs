//! The views of one valid model, and the questions and answers that pass between them.

use std::rc::Rc;
use std::sync::Arc;

use super::dilemma::cast;
use super::game::GameView;
use super::run::{RunView, Session};
use super::scene::{Scene, follow};
use super::story::{Story, Topic};
use super::work::{Answer, Asking, GameWork, Goal, Question};
use super::{Restraint, Tab};
use crate::app::analysis::{Finding, Report, Request};
use crate::app::workspace::Workspace;
use crate::diagram::Tone;
use crate::explicit::State;
use crate::game::Cause;
use crate::scan::Scan;

pub(super) struct Views {
    pub scene: Rc<Scene>,
    pub run: RunView,
    pub game: GameView,
    pub work: GameWork,
    pub asking: Option<Asking>,
    /// What a scan cycle will do under the present controller, once that has been asked.
    pub scan: Option<Arc<Scan>>,
    /// The error point of a clash to which a run was last asked for.
    clash_point: Option<State>,
}

impl Views {
    pub fn new(scene: Rc<Scene>) -> Self {
        Self {
            run: RunView::new(&scene),
            game: GameView::default(),
            work: GameWork::default(),
            asking: None,
            scan: None,
            clash_point: None,
            scene,
        }
    }

    /// The model is the same, so runs and the game stand. What was said about the old rules does not.
    pub fn change_rules(&mut self, scene: Rc<Scene>) {
        if scene.system.allow_waits != self.scene.system.allow_waits {
            (self.work, self.game) = Default::default();
        }
        (self.scene, self.asking, self.scan) = (scene, None, None);
        let story = &mut self.run.session.story;
        let title = match story.topic {
            Topic::Counterexample => Some("An earlier counterexample"),
            Topic::Without(_) | Topic::Loss(_) | Topic::Scan => Some("An earlier run"),
            _ => None,
        };
        if let Some(title) = title {
            let text = "The controller has changed since this run was found.";
            *story = Story::new(Tone::Accent, title, text, story.run.clone(), Topic::Plain);
        }
        self.run.session.move_to(&self.scene);
        self.game.forget_rules();
    }

    pub fn ask(&mut self, question: Question, workspace: &Workspace) {
        let game = self.work.game().cloned();
        self.asking = Some(Asking::new(question, workspace, &self.scene, game));
    }

    /// A story about doing without one piece of the controller has a scene of its own: the failure
    /// that it shows may be one only under all the others.
    fn tell(&mut self, story: Story, own_scene: Option<Scene>) {
        (self.asking, self.clash_point) = (None, None);
        let scene = own_scene.map_or(Rc::clone(&self.scene), Rc::new);
        self.run.open(Session::new(&scene, story));
    }

    /// `report` is the finding on the present model, if there is one. Returns whether the answer is open already.
    pub fn serve(
        &mut self,
        request: Request,
        report: Option<&Report>,
        workspace: &Workspace,
    ) -> bool {
        let scene = &*self.scene;
        let question = |request| {
            Some(match request {
                Request::WhyRule(rule) => Question::Why(Restraint::Rule(rule)),
                Request::WhyWait(index, reason) => {
                    let wait = workspace.document.project().waits.get(index)?;
                    let (reasons, _) = wait.reasons();
                    Question::Why(match reason.and_then(|k| Some((k, reasons.get(k)?))) {
                        Some((k, text)) => Restraint::Reason(index, k, wait.only_while(text)),
                        None => Restraint::Wait(index, wait.clone()),
                    })
                }
                Request::LoseInteraction(name) => {
                    Question::Loss(scene.system.interactions.position(|it| it.name == name)?)
                }
                Request::Counterexample | Request::ExplainImpossible => return None,
            })
        };
        let story = match (request, report.map(|report| &report.finding)) {
            (Request::Counterexample, Some(Finding::Checked(verification, _))) => {
                let found = verification.counterexample();
                found.map(|found| Story::counterexample(scene, found))
            }
            (Request::ExplainImpossible, Some(Finding::Impossible(Some(cause)))) => {
                let displaced = self.run.session.record();
                let story = Story::impossible(scene, Cause::clone(cause));
                story.map(|story| Story { displaced, ..story })
            }
            (request, _) => {
                if let Some(question) = question(request) {
                    self.ask(question, workspace);
                }
                None
            }
        };
        story.map(|story| self.tell(story, None)).is_some()
    }

    /// Takes what has been worked out. Returns the tab that shows a new answer.
    pub fn update(&mut self, workspace: &mut Workspace, tab: Tab) -> Option<Tab> {
        self.work
            .update(workspace, &self.scene, tab != Tab::Results);
        if let Some(game) = self
            .work
            .game()
            .filter(|_| tab == Tab::Game || self.game.is_running())
        {
            self.game.update(workspace, &self.scene, game);
        }
        let story = &self.run.session.story;
        let point = story
            .dilemma()
            .filter(|_| matches!(story.topic, Topic::Clash { .. }))
            .map(|point| point.state.clone());
        if let Some(state) = point.filter(|state| self.clash_point.as_ref() != Some(state)) {
            self.clash_point = Some(state.clone());
            self.ask(Question::Clash(state), workspace);
        }
        let answer = self.asking.as_ref()?.answer()?;
        self.asking = None;
        match answer {
            Err(cause) => {
                workspace.notices.post(Tone::Warning, cause);
                return None;
            }
            Ok(Answer::Sample(sample)) => {
                follow(workspace, &cast(&self.scene, &sample.dilemma));
                self.game.show_sample(sample);
                return None;
            }
            Ok(Answer::Clash(run)) => {
                let session = &mut self.run.session;
                if session.story.dilemma().map(|point| &point.state) == Some(run.last()) {
                    session.story.run = run;
                    session.return_to_story();
                }
                return None;
            }
            Ok(Answer::Why(asked, why, others)) => {
                let is_wait = !matches!(asked, Restraint::Rule(_));
                let story = Story::why(&self.scene, asked, why);
                self.tell(story, self.scene.leaving(others));
                if is_wait {
                    self.run.play_from_the_start(&workspace.ctx);
                }
            }
            Ok(Answer::Loss(label, run)) => self.tell(Story::loss(&self.scene, label, run), None),
            Ok(Answer::RunTo(run, Goal { dilemma, play, .. })) => {
                let game = self.work.game().filter(|_| dilemma.is_some());
                let every_arrow = game.is_some_and(|game| game.errors_assume_all_arrows);
                let (title, topic) = match dilemma {
                    Some(point) => ("A run to the error point", Topic::Dilemma(point)),
                    None => ("A run to the selected state", Topic::Plain),
                };
                let text = "Choose an enabled move at its end to go on from there.";
                let story = Story::new(Tone::Accent, title, text, run, topic);
                self.tell(story.assuming_every_arrow(every_arrow), None);
                if play {
                    self.run.play_from_the_start(&workspace.ctx);
                }
            }
        }
        Some(Tab::Run)
    }
}
