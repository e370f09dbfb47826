//! The Run tab: a run on the diagram, its story, its sequence chart, and the simulator that continues it.

mod choice;
mod interlocks;
mod sequence;
mod session;
mod simulator;
mod start;
mod transport;

use std::rc::Rc;
use std::sync::Arc;

use egui::{RichText, Ui, Vec2};

use self::sequence::SequenceView;
pub(super) use self::session::Session;
use self::simulator::{Environment, Simulator};
use self::start::StartPicker;
use self::transport::Transport;
use super::scene::{Scene, follow, some_of};
use super::story::{Story, Topic, start};
use super::{Restraint, dilemma, twins};
use crate::app::commands::Command;
use crate::app::widgets;
use crate::app::workspace::Workspace;
use crate::diagram::{Mark, Overlay, Part, RuleLook, Tone};
use crate::explicit::{Failure, Run, State};
use crate::game::{Dilemma, Game};
use crate::synth::inquiry::LookAlike;

pub(super) struct RunView {
    pub session: Session,
    simulator: Simulator,
    start: StartPicker,
    transport: Transport,
    sequence: SequenceView,
    /// The step and the state to which the canvas last followed, and its size then.
    followed: Option<(usize, State, Vec2)>,
}

impl RunView {
    pub fn new(scene: &Rc<Scene>) -> Self {
        let session = Session::new(scene, Story::simulation(start(scene)));
        Self {
            session,
            simulator: Simulator::default(),
            start: StartPicker::default(),
            transport: Transport::default(),
            sequence: SequenceView::default(),
            followed: None,
        }
    }

    pub fn open(&mut self, session: Session) {
        (self.session, self.followed) = (session, None);
        self.sequence = SequenceView::default();
        self.start = StartPicker::default();
        self.simulator.environment = Environment::default();
        self.transport.pause();
    }

    pub fn play_from_the_start(&mut self, ctx: &egui::Context) {
        self.transport.play(ctx, &mut self.session);
    }

    /// Returns whether it was playing.
    pub fn pause(&mut self) -> bool {
        self.transport.pause()
    }

    /// Before the panels, in each frame in which the view shows.
    pub fn update(&mut self, workspace: &mut Workspace, game: Option<&Arc<Game>>, keys_free: bool) {
        if let Some(game) = game.filter(|_| !self.session.has_start())
            && let Some(start) = game.first_starts(1).pop()
        {
            self.session.story.run = Run::starting_at(start.clone());
            self.session.start_from(start);
        }
        let scene = &Rc::clone(&self.session.scene);
        (self.simulator.pointed, self.sequence.pointed) = (None, None);
        self.transport
            .update(&workspace.ctx, &mut self.session, keys_free);
        // The panel with the timeline opens after the first call, and may cover what was in sight.
        let size = workspace.camera.viewport().size();
        let here = Some((self.session.at(), self.session.state().clone(), size));
        if std::mem::replace(&mut self.followed, here) != self.followed {
            let last = self.session.run().labels()[..self.session.at()]
                .last()
                .copied();
            let moving = self.session.stopped_move().or(last);
            let cast = (self.dilemma_here().map(|here| dilemma::cast(scene, here)))
                .or_else(|| self.look_alike_here().map(twins::cast))
                .or_else(|| self.session.situation().culprits())
                .or_else(|| moving.map(|label| scene.system.participants(label).to_vec()));
            follow(workspace, &cast.unwrap_or_default());
        }
    }

    pub fn side(&mut self, ui: &mut Ui, workspace: &mut Workspace, game: Option<&Game>) {
        let scene = &Rc::clone(&self.session.scene);
        self.story(ui, workspace, scene);
        if !self.session.has_start() {
            widgets::aside(
                ui,
                "No start is known yet. Choose one, or wait until one is found.",
            );
            return self.start.show(ui, &mut self.session);
        }
        ui.horizontal_wrapped(|ui| self.legend(ui));
        let last = self.session.run().labels()[..self.session.at()].last();
        if let Some(label) = last.map(|&label| scene.label(label))
            && let Some(text) = workspace.about(label)
        {
            widgets::section(ui, "Last step");
            ui.add(egui::Label::new(format!("{label}: {text}")).wrap());
        }
        self.relevance(ui);
        self.rules(ui, scene);
        if let Some(here) = self.dilemma_here() {
            let title = match self.session.story.assumes_every_arrow && !here.visible.is_empty() {
                true => "In this state, with every arrow",
                false => "In this state",
            };
            widgets::section(ui, title);
            dilemma::show(ui, scene, here, self.is_settled(scene, here));
        }
        self.look_alike_here()
            .inspect(|found| twins::show(ui, scene, found));
        self.session.situation().show(ui, workspace);
        self.loop_button(ui);
        self.start.show(ui, &mut self.session);
        self.simulator.show(ui, workspace, &mut self.session, game);
        self.session.situation().list(ui, workspace);
    }

    /// These stay in one place, however long the lists above them grow.
    pub fn controls(&mut self, ui: &mut Ui, workspace: &mut Workspace, scene: &Rc<Scene>) {
        self.simulator.controls(ui, &mut self.session);
        ui.horizontal_wrapped(|ui| {
            if ui
                .add_enabled(self.session.steps() > 0, egui::Button::new("Restart"))
                .clicked()
            {
                let run = Run::starting_at(self.session.first_state());
                self.open(Session::new(scene, Story::simulation(run)));
            }
            for (command, title) in [
                (Command::SaveRun, "Save…"),
                (Command::LoadRun, "Load…"),
                (Command::ExportChart, "Chart…"),
            ] {
                let usable = command == Command::LoadRun || self.session.steps() > 0;
                if ui
                    .add_enabled(usable, egui::Button::new(title))
                    .on_hover_text(command.title())
                    .clicked()
                {
                    workspace.commands.push(command);
                }
            }
        });
    }

    fn story(&mut self, ui: &mut Ui, workspace: &mut Workspace, scene: &Scene) {
        let session = &mut self.session;
        widgets::wide_card(ui, session.story.tone, |ui| {
            let title = RichText::new(&session.story.title).size(16.0);
            widgets::signed(ui, session.story.tone, title);
            if session.has_strayed() {
                let playing = self.simulator.environment == Environment::Adversary;
                ui.label(if playing {
                    "You choose the moves, and the environment gives its best reply to each."
                } else {
                    "You have left the run that this is about."
                });
            } else {
                ui.label(&session.story.text);
            }
            let remedy = session.story.remedy.filter(|_| session.stopped().is_none());
            let forced = matches!(session.story.topic, Topic::Forced);
            if remedy.is_none() && !forced && !session.has_strayed() {
                return;
            }
            ui.horizontal_wrapped(|ui| {
                if let Some(remedy) = remedy
                    && ui.add(widgets::primary(ui, remedy.title())).clicked()
                {
                    workspace.commands.push(remedy);
                }
                if forced && ui.add(widgets::primary(ui, "Play against it")).clicked() {
                    self.simulator.environment = Environment::Adversary;
                    session.start_from(session.first_state());
                }
                if session.has_strayed() && ui.button("Back to its run").clicked() {
                    session.return_to_story();
                }
            });
        });
        if let Topic::Clash { points, chosen } = &mut session.story.topic {
            widgets::section(ui, "Error points that clash");
            for (index, point) in points.iter().enumerate() {
                let escapes = scene.labels(&point.visible);
                let one_of = if point.visible.len() > 1 {
                    "one of "
                } else {
                    ""
                };
                let text = format!(
                    "{}. {} must give way to {one_of}{escapes}",
                    index + 1,
                    scene.label(point.bad_move)
                );
                if ui
                    .add(egui::Button::selectable(index == *chosen, text).wrap())
                    .clicked()
                {
                    *chosen = index;
                }
            }
        }
    }

    fn loop_button(&mut self, ui: &mut Ui) {
        let here = self.session.situation();
        let trap = here
            .trap()
            .filter(|_| here.failure() == Some(Failure::Blocking));
        if let Some(trap) = trap
            && ui.button("Go round the loop").clicked()
        {
            let from = self.session.at();
            self.session.continue_with(trap.lasso.clone());
            self.session.go_to(from);
            self.transport.play(ui.ctx(), &mut self.session);
        }
    }

    fn relevance(&mut self, ui: &mut Ui) {
        let Some((count, mut only)) = self.session.relevance() else {
            return;
        };
        let title = format!(
            "Only the {} that it depends on",
            widgets::counted(count, "step")
        );
        let meaning = "The other steps change nothing that leads to this failure";
        if ui
            .checkbox(&mut only, title)
            .on_hover_text(meaning)
            .changed()
        {
            self.session.show_only_relevant(only);
        }
    }

    /// The switch, and where the rules stop the run.
    fn rules(&mut self, ui: &mut Ui, scene: &Scene) {
        let session = &mut self.session;
        if !scene.is_controlled() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            let mut on = session.rules_on();
            let (title, what) = match &session.story.topic {
                Topic::Without(it) => (format!("This {}", it.noun()), "it".to_owned()),
                _ => (
                    widgets::sentence(scene.means()),
                    format!("the {}", scene.means()),
                ),
            };
            let title = format!("{title} on");
            if ui.checkbox(&mut on, title).changed() {
                session.switch_rules(on);
            }
            if session.stopped().is_some()
                && session.stopped_move().is_none()
                && ui.button(format!("Replay under {what}")).clicked()
            {
                session.replay_under_rules();
            }
        });
        if let Some(text) = self.stop_sentence(scene) {
            widgets::wide_card(ui, Tone::Good, |ui| {
                widgets::signed(ui, Tone::Good, text);
            });
        }
    }

    /// What stops the next step of the run, if the user stands right before it.
    fn stoppers(&self, scene: &Scene) -> Vec<Restraint> {
        let label = self.session.stopped_move();
        let restraints = label.map(|label| scene.restraints(self.session.state(), label, true));
        restraints.unwrap_or_default()
    }

    fn stop_sentence(&self, scene: &Scene) -> Option<String> {
        let label = scene.label(self.session.stopped_move()?);
        Some(format!(
            "The {} stop this run at step {}: {label} is blocked by {}.",
            scene.means(),
            self.session.at() + 1,
            some_of(self.stoppers(scene).iter())
        ))
    }

    /// Whether the rules stop the run on its way to an error point, or block the bad move there.
    fn is_settled(&self, scene: &Scene, point: &Dilemma) -> bool {
        let stopped = self
            .session
            .stopped()
            .is_some_and(|step| step < self.session.at());
        stopped || !scene.stepper(true).is_enabled(&point.state, point.bad_move)
    }

    fn look_alike_here(&self) -> Option<&LookAlike> {
        match &self.session.story.topic {
            Topic::LookAlike(found) if found.run.last() == self.session.state() => Some(found),
            _ => None,
        }
    }

    fn dilemma_here(&self) -> Option<&Dilemma> {
        self.session
            .story
            .dilemma()
            .filter(|dilemma| dilemma.state == *self.session.state())
    }

    pub fn bottom(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        self.transport.show(ui, &mut self.session);
        if self.session.has_start() {
            self.sequence.show(ui, workspace, &mut self.session);
        } else {
            ui.take_available_space();
        }
    }

    /// What the colours of the transitions mean.
    fn legend(&self, ui: &mut Ui) {
        let red = match self.session.situation().failure() {
            Some(Failure::Deadlock) => Some("━ wanted"),
            Some(Failure::Requirement { .. }) => Some("━ not allowed"),
            Some(Failure::Range(_)) => Some("━ overflows"),
            Some(Failure::Blocking) => Some("━ the loop"),
            Some(Failure::Risk(_)) | None => None,
        };
        let entries = [
            (Tone::Accent, "━ just taken"),
            (Tone::Muted, "━ still ahead"),
        ];
        for (tone, text) in entries.into_iter().chain(red.map(|text| (Tone::Bad, text))) {
            ui.label(widgets::toned(ui, tone, text).small());
        }
    }

    pub fn mark(&self, workspace: &Workspace, overlay: &mut Overlay) {
        if !self.session.has_start() {
            return;
        }
        let scene = &*self.session.scene;
        let (session, diagram) = (&self.session, workspace.document.diagram());
        let (done, ahead) = session.taken().split_at(session.at());
        if !session.rules_on() && !matches!(session.story.topic, Topic::Without(_)) {
            overlay.rule_look = RuleLook::Faded;
        }
        overlay.light(ahead.iter().flatten().copied(), Tone::Muted);
        overlay.light(done.last().into_iter().flatten().copied(), Tone::Accent);
        session.situation().mark(overlay);
        if let Some(here) = self.dilemma_here() {
            dilemma::mark(scene, here, self.is_settled(scene, here), overlay);
        }
        self.look_alike_here()
            .inspect(|found| twins::mark(scene, found, overlay));
        match &session.story.topic {
            Topic::Without(it) if session.story.run.labels().is_empty() && session.steps() == 0 => {
                it.light(&workspace.document, overlay)
            }
            Topic::Without(Restraint::Rule(rule)) => _ = overlay.lit_rules.insert(rule.clone()),
            Topic::Without(Restraint::Wait(index, _)) => {
                overlay.lit.insert(Part::Wait(*index), Tone::Warning);
            }
            Topic::Without(Restraint::Reason(index, k, _)) => {
                overlay.lit.insert(Part::Wait(*index), Tone::Warning);
                overlay.lit_reason = Some((*index, *k));
            }
            Topic::Loss(label) if session.state() == session.story.run.last() => {
                overlay.flag(diagram.transitions_of(scene.label(*label)), Mark::BARRED);
            }
            _ => {}
        }
        if let Some((label, restraint)) = session.stopped_move().zip(self.stoppers(scene).first()) {
            restraint.light(&workspace.document, overlay);
            let owner = match restraint {
                Restraint::Rule(_) => scene.system.participants(label).last(),
                Restraint::Wait(index, _) | Restraint::Reason(index, ..) => {
                    Some(&scene.controller.waits[*index].by)
                }
            };
            let note = (restraint.in_words(), Tone::Warning);
            overlay.notes.extend(owner.map(|id| (id.index(), note)));
        }
        self.sequence.mark(session, overlay);
        self.simulator.mark(session, overlay);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::document::Document;
    use crate::control::Control;
    use crate::model::Project;

    #[test]
    fn a_state_that_is_no_start_is_not_shown_and_gives_way_to_one_of_the_game() {
        let mut project = Project::from_ron(crate::testing::TWO_WORKERS).unwrap();
        project.components[0].initial.push("busy".into());
        project.initial_when = "Left@busy".into();
        let mut workspace = Workspace::new(egui::Context::default(), Default::default());
        workspace.replace(Document::new(project));
        let mut scene = Scene::of(&workspace.document).unwrap();
        let game = Arc::new(Game::new(&scene.system, &Control::default()).unwrap());
        scene.start = None;
        let mut view = RunView::new(&Rc::new(scene));
        for (game, is_shown) in [(None, false), (Some(&game), true)] {
            let mut overlay = Overlay::default();
            view.update(&mut workspace, game, false);
            view.mark(&workspace, &mut overlay);
            assert_eq!(!overlay.current.is_empty(), is_shown);
            assert_eq!(overlay.current.contains(&(0, 1)), is_shown);
        }
    }
}
