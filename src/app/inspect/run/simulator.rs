//! The moves of the present state, and the ways of taking one.

use std::rc::Rc;

use egui::{Button, CollapsingHeader, ComboBox, DragValue, RichText, Ui};

use super::choice::{Choice, wander};
use super::interlocks;
use super::session::Session;
use crate::app::inspect::Restraint;
use crate::app::inspect::scene::{some_of, transition};
use crate::app::widgets::{self, ROW_HEIGHT, counted};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::Status;
use crate::game::{Game, Rank};
use crate::model::LabelId;

const RANDOM_STEPS: usize = 20;

/// Who makes the environment's choices.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Environment {
    #[default]
    User,
    Chance,
    Adversary,
}

impl Environment {
    fn title(self) -> &'static str {
        match self {
            Self::User => "asks me",
            Self::Chance => "chooses at random",
            Self::Adversary => "plays against me",
        }
    }
}

#[derive(Default)]
pub(super) struct Simulator {
    pub environment: Environment,
    seed: u32,
    /// The move under the pointer in this frame.
    pub pointed: Option<LabelId>,
}

impl Simulator {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        session: &mut Session,
        game: Option<&Game>,
    ) {
        let (scene, state) = (&*Rc::clone(&session.scene), &session.state().clone());
        if state.out_of_range(&scene.system).is_some() {
            return widgets::aside(ui, "The run ends here. Step back to try another way.");
        }
        let moves = scene.moves(state, session.rules_on());
        if !moves.enabled.is_empty() {
            widgets::section(ui, "Enabled: click to take");
            if let Some(label) = self.enabled(ui, workspace, session, game, &moves.enabled) {
                self.play(workspace, session, game, label, &moves.enabled);
            }
        }
        if !moves.blocked.is_empty() {
            widgets::section(ui, "Ready, but blocked");
            for &label in &moves.blocked {
                blocked_row(ui, workspace, session, game, label);
            }
        }
        if !moves.locked.is_empty() {
            CollapsingHeader::new(format!("Held by interlocks ({})", moves.locked.len()))
                .id_salt("interlocks")
                .default_open(true)
                .show_unindented(ui, |ui| {
                    for (label, by) in &moves.locked {
                        if interlocks::row(ui, workspace, (scene, state), *label, by) {
                            self.pointed = Some(*label);
                        }
                    }
                });
        }
        let header = CollapsingHeader::new(format!("Not ready ({})", moves.not_ready.len()));
        header.id_salt("not ready").show_unindented(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for &(label, ref by) in &moves.not_ready {
                widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                    let name = RichText::new(scene.label(label)).weak();
                    let detail = format!("withheld by {}", scene.components(by));
                    let row = widgets::list_row(ui, false, name, &detail).on_hover_ui(|ui| {
                        for &id in by {
                            ui.label(interlocks::objection(scene, state, id, label));
                        }
                    });
                    self.pointed = self.pointed.or(row.hovered().then_some(label));
                });
            }
        });
    }

    /// Returns the move that was clicked.
    fn enabled(
        &mut self,
        ui: &mut Ui,
        workspace: &Workspace,
        session: &mut Session,
        game: Option<&Game>,
        labels: &[LabelId],
    ) -> Option<LabelId> {
        let (scene, state) = (&*Rc::clone(&session.scene), session.state().clone());
        let mut clicked = None;
        for &label in labels {
            widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                let title = match scene.system.interactions[label].uncontrollable {
                    true => format!("{} (uncontrollable)", scene.label(label)),
                    false => scene.label(label).to_owned(),
                };
                let button = Button::new(title).right_text(outlook(ui, session, game, label));
                let mut response = ui.add(button.truncate().min_size(ui.available_size()));
                if let Some(text) = workspace.about(scene.label(label)) {
                    response = response.on_hover_text(text);
                }
                self.pointed = self.pointed.or(response.hovered().then_some(label));
                clicked = clicked.or(response.clicked().then_some(label));
            });
            let Some(choice) = session.choice.as_mut().filter(|it| it.label == label) else {
                continue;
            };
            let card = widgets::card(ui, Tone::Accent).fill(ui.visuals().panel_fill);
            let card = card.show(ui, |ui| {
                ui.take_available_width();
                choice.show(ui, scene);
                ui.add(widgets::primary(ui, "Take the step")).clicked()
            });
            if card.inner {
                let after = choice.outcome(scene, &state);
                session.take(label, after);
                return None;
            }
        }
        clicked
    }

    fn play(
        &self,
        workspace: &mut Workspace,
        session: &mut Session,
        game: Option<&Game>,
        label: LabelId,
        enabled: &[LabelId],
    ) {
        let (scene, state) = (&*Rc::clone(&session.scene), &session.state().clone());
        let choice = Choice::new(scene, state, label);
        match (self.environment, game) {
            (Environment::Adversary, Some(game)) => {
                let distance = |&label: &LabelId| {
                    let rank = game.distance_to_failure(state, label);
                    rank.unwrap_or(Rank::Over(usize::MAX))
                };
                let is_own = |&other: &LabelId| scene.system.interactions[other].uncontrollable;
                let rivals = std::iter::once(label).chain(enabled.iter().copied().filter(is_own));
                let taken = rivals.min_by_key(distance).unwrap_or(label);
                if taken != label {
                    let name = scene.label(taken);
                    let text = format!("The environment got in first: {name} cannot be held back.");
                    workspace.notices.post(Tone::Warning, text);
                }
                if let Some(after) = game.worst_outcome(state, taken) {
                    session.take(taken, after);
                }
            }
            (Environment::Chance, _) => {
                let choice = choice.at_random(scene, &mut self.rng(session));
                session.take(label, choice.outcome(scene, state));
            }
            _ if choice.is_open(scene) => {
                let was_open = session.choice.iter().any(|open| open.label == label);
                session.choice = (!was_open).then_some(choice);
            }
            _ => session.take(label, choice.outcome(scene, state)),
        }
    }

    pub fn controls(&mut self, ui: &mut Ui, session: &mut Session) {
        let (scene, controlled) = (&*Rc::clone(&session.scene), session.rules_on());
        let state = session.state().clone();
        let can_move = session.has_start()
            && scene.failure(&state, controlled).is_none()
            && !scene.moves(&state, controlled).enabled.is_empty();
        ui.horizontal(|ui| {
            use Environment::*;
            ui.label("The environment");
            let menu =
                ComboBox::from_id_salt("environment").selected_text(self.environment.title());
            menu.show_ui(ui, |ui| {
                for option in [User, Chance, Adversary] {
                    ui.selectable_value(&mut self.environment, option, option.title());
                }
            });
        });
        ui.horizontal(|ui| {
            let button = Button::new(format!("{RANDOM_STEPS} random steps"));
            if ui.add_enabled(can_move, button).clicked() {
                let rng = &mut self.rng(session);
                session.continue_with(wander(scene, controlled, state, RANDOM_STEPS, rng));
            }
            let name = ui.label("from seed");
            ui.add(DragValue::new(&mut self.seed).speed(0.1))
                .labelled_by(name.id);
        });
    }

    /// The same seed gives the same choices from the same step.
    fn rng(&self, session: &Session) -> fastrand::Rng {
        fastrand::Rng::with_seed(u64::from(self.seed) << 32 | session.at() as u64)
    }

    /// Lights the move under the pointer or being chosen, and whoever withholds it.
    pub fn mark(&self, session: &Session, overlay: &mut Overlay) {
        let scene = &session.scene;
        let chosen = session.choice.iter().flat_map(Choice::edges);
        overlay.light(chosen.map(transition), Tone::Good);
        let Some(label) = self.pointed else { return };
        overlay.light(
            scene.open_edges(session.state(), label).map(transition),
            Tone::Good,
        );
        if let Status::NotReady(withholding) = scene.stepper(false).status(session.state(), label) {
            for id in withholding {
                overlay.lit.insert(Part::Component(id.index()), Tone::Bad);
                let note = format!("Withholds {}", scene.label(label));
                overlay.notes.insert(id.index(), (note, Tone::Bad));
            }
        }
    }
}

/// A ready move, with the rules or waits that hold it back.
fn blocked_row(
    ui: &mut Ui,
    workspace: &mut Workspace,
    session: &Session,
    game: Option<&Game>,
    label: LabelId,
) {
    widgets::lazy_block(ui, ("blocked", label), |ui| {
        let scene = &session.scene;
        let restraints = scene.restraints(session.state(), label, session.rules_on());
        let reason = format!("by {}", some_of(restraints.iter()));
        if ui.rect_contains_pointer(ui.max_rect()) {
            workspace.pointed = restraints.first().map(Restraint::pointed);
        }
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            widgets::from_right(ui, |ui| {
                ui.add_space(9.0);
                ui.label(outlook(ui, session, game, label));
                let name = widgets::toned(ui, Tone::Warning, format!("▽ {}", scene.label(label)));
                widgets::rest(ui, |ui| ui.label(name));
            });
            ui.add(egui::Label::new(RichText::new(reason).small().weak()).wrap());
        });
    });
}

/// Whether a ready move is safe or losing; nothing until the game is known. It is judged on the
/// same arrows as the story above it.
fn outlook(ui: &Ui, session: &Session, game: Option<&Game>, label: LabelId) -> RichText {
    let Some(game) = game else {
        return RichText::new("");
    };
    let state = session.state();
    let on_drawn = game.distance_to_failure(state, label);
    let on_all = game.distance_with_every_arrow(state, label);
    let every_arrow = session.story.assumes_every_arrow;
    let (tone, text) = match if every_arrow { on_all } else { on_drawn } {
        None if on_drawn.is_some() => (Tone::Good, "✔ safe with every arrow".to_owned()),
        None => (Tone::Good, "✔ safe".to_owned()),
        Some(rank) => {
            let (over, steps) = match rank {
                Rank::Exactly(steps) => ("", steps),
                Rank::Over(steps) => ("over ", steps),
            };
            match on_all {
                None => (
                    Tone::Warning,
                    format!("⚠ loses in {over}{steps} for lack of arrows"),
                ),
                Some(_) => (
                    Tone::Bad,
                    format!("✖ loses in {over}{}", counted(steps, "step")),
                ),
            }
        }
    };
    widgets::toned(ui, tone, text).small()
}
