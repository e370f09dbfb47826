//! The moves of the present state, and the ways of taking one.

use egui::{Button, CollapsingHeader, ComboBox, DragValue, RichText, Ui, vec2};

use super::choice::{Choice, wander};
use super::interlocks;
use super::session::Session;
use crate::app::inspect::Restraint;
use crate::app::inspect::scene::{Scene, some_of, transition};
use crate::app::theme;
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

/// What the simulator works on.
pub(super) struct Simulation<'a> {
    pub scene: &'a Scene,
    pub session: &'a mut Session,
    pub game: Option<&'a Game>,
}

impl Simulator {
    pub fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, run: &mut Simulation<'_>) {
        let (scene, state) = (run.scene, run.session.state().clone());
        if state.out_of_range(&scene.system).is_some() {
            return widgets::aside(ui, "The run ends here. Step back to try another way.");
        }
        let stepper = scene.stepper(run.session.rules_on());
        let (mut enabled, mut blocked, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        let mut locked = Vec::new();
        for label in scene.system.labels() {
            match stepper.status(&state, label) {
                Status::Enabled => enabled.push(label),
                Status::Blocked(_) | Status::Waiting(_) => blocked.push(label),
                Status::NotReady(withholding)
                    if withholding.iter().all(|&id| scene.system.is_interlock(id)) =>
                {
                    locked.push((label, withholding))
                }
                Status::NotReady(withholding) => waiting.push((label, withholding)),
            }
        }
        if !enabled.is_empty() {
            widgets::section(ui, "Enabled: click to take");
            self.enabled(ui, workspace, run, &enabled);
        }
        if !blocked.is_empty() {
            widgets::section(ui, "Ready, but blocked");
            for &label in &blocked {
                blocked_row(ui, workspace, run, label);
            }
        }
        if !locked.is_empty() {
            CollapsingHeader::new(format!("Held by interlocks ({})", locked.len()))
                .id_salt("interlocks")
                .default_open(true)
                .show_unindented(ui, |ui| {
                    for (label, by) in &locked {
                        if interlocks::row(ui, workspace, (scene, &state), *label, by) {
                            self.pointed = Some(*label);
                        }
                    }
                });
        }
        CollapsingHeader::new(format!("Not ready ({})", waiting.len()))
            .id_salt("not ready")
            .show_unindented(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (label, withholding) in &waiting {
                    widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                        let detail = format!("withheld by {}", scene.components(withholding));
                        if widgets::list_row(
                            ui,
                            false,
                            RichText::new(scene.label(*label)).weak(),
                            &detail,
                        )
                        .on_hover_ui(|ui| {
                            for &id in withholding {
                                ui.label(interlocks::objection(scene, &state, id, *label));
                            }
                        })
                        .hovered()
                        {
                            self.pointed = Some(*label);
                        }
                    });
                }
            });
    }

    fn enabled(
        &mut self,
        ui: &mut Ui,
        workspace: &mut Workspace,
        run: &mut Simulation<'_>,
        labels: &[LabelId],
    ) {
        let (scene, state) = (run.scene, run.session.state().clone());
        let mut clicked = None;
        for &label in labels {
            widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                let uncontrollable = if scene.system.interactions[label].uncontrollable {
                    " (uncontrollable)"
                } else {
                    ""
                };
                let button = Button::new(format!("{}{uncontrollable}", scene.label(label)))
                    .right_text(outlook(ui, run, label));
                let mut response = ui.add(
                    button
                        .truncate()
                        .min_size(vec2(ui.available_width(), ROW_HEIGHT)),
                );
                if let Some(text) = workspace.about(scene.label(label)) {
                    response = response.on_hover_text(text);
                }
                self.pointed = self.pointed.or(response.hovered().then_some(label));
                clicked = clicked.or(response.clicked().then_some(label));
            });
            let Some(choice) = run
                .session
                .choice
                .as_mut()
                .filter(|choice| choice.label == label)
            else {
                continue;
            };
            let card = widgets::card(ui, Tone::Accent)
                .fill(ui.visuals().panel_fill)
                .show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    choice.show(ui, scene);
                    ui.add(widgets::primary(ui, "Take the step"))
                        .clicked()
                        .then(|| choice.outcome(scene, &state))
                });
            if let Some(after) = card.inner {
                return run.session.take(scene, label, after);
            }
        }
        if let Some(label) = clicked {
            self.play(workspace, run, label, labels);
        }
    }

    fn play(
        &self,
        workspace: &mut Workspace,
        Simulation {
            scene,
            session,
            game,
        }: &mut Simulation<'_>,
        label: LabelId,
        enabled: &[LabelId],
    ) {
        let state = session.state().clone();
        let choice = Choice::new(scene, &state, label);
        match (self.environment, *game) {
            (Environment::Adversary, Some(game)) => {
                let distance = |label| {
                    game.distance_to_failure(&state, label)
                        .unwrap_or(Rank::Over(usize::MAX))
                };
                let own = enabled
                    .iter()
                    .copied()
                    .filter(|&other| scene.system.interactions[other].uncontrollable);
                let taken = [label]
                    .into_iter()
                    .chain(own)
                    .min_by_key(|&label| distance(label))
                    .unwrap_or(label);
                if taken != label {
                    workspace.notices.post(
                        Tone::Warning,
                        format!(
                            "The environment got in first: {} cannot be held back.",
                            scene.label(taken)
                        ),
                    );
                }
                if let Some(after) = game.worst_outcome(&state, taken) {
                    session.take(scene, taken, after);
                }
            }
            (Environment::Chance, _) => session.take(
                scene,
                label,
                choice
                    .at_random(scene, &mut self.rng(session))
                    .outcome(scene, &state),
            ),
            _ if choice.is_open(scene) => {
                session.choice = Some(choice).filter(|_| {
                    session
                        .choice
                        .as_ref()
                        .is_none_or(|open| open.label != label)
                })
            }
            _ => session.take(scene, label, choice.outcome(scene, &state)),
        }
    }

    pub fn controls(&mut self, ui: &mut Ui, scene: &Scene, session: &mut Session) {
        let stepper = scene.stepper(session.rules_on());
        let can_move = stepper.failure(session.state()).is_none()
            && (scene.system.labels()).any(|label| stepper.is_enabled(session.state(), label));
        ui.horizontal(|ui| {
            ui.label("The environment");
            ComboBox::from_id_salt("environment")
                .selected_text(self.environment.title())
                .show_ui(ui, |ui| {
                    for option in [
                        Environment::User,
                        Environment::Chance,
                        Environment::Adversary,
                    ] {
                        ui.selectable_value(&mut self.environment, option, option.title());
                    }
                });
        });
        ui.horizontal(|ui| {
            if ui
                .add_enabled(
                    can_move,
                    Button::new(format!("{RANDOM_STEPS} random steps")),
                )
                .clicked()
            {
                let rest = wander(
                    scene,
                    session.rules_on(),
                    session.state().clone(),
                    RANDOM_STEPS,
                    &mut self.rng(session),
                );
                session.continue_with(scene, rest);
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
    pub fn mark(&self, scene: &Scene, session: &Session, overlay: &mut Overlay) {
        overlay.lit.extend(
            session
                .choice
                .iter()
                .flat_map(Choice::edges)
                .map(|edge| (transition(edge), Tone::Good)),
        );
        let Some(label) = self.pointed else { return };
        overlay.lit.extend(
            scene
                .open_edges(session.state(), label)
                .map(|edge| (transition(edge), Tone::Good)),
        );
        if let Status::NotReady(withholding) = scene.stepper(false).status(session.state(), label) {
            for id in withholding {
                overlay.lit.insert(Part::Component(id.index()), Tone::Bad);
                overlay.notes.insert(
                    id.index(),
                    (format!("Withholds {}", scene.label(label)), Tone::Bad),
                );
            }
        }
    }
}

/// A ready move, with the rules or waits that hold it back.
fn blocked_row(ui: &mut Ui, workspace: &mut Workspace, run: &Simulation<'_>, label: LabelId) {
    let state = run.session.state();
    let restraints = run.scene.restraints(state, label, run.session.rules_on());
    let reason = format!("by {}", some_of(restraints.iter()));
    widgets::lazy_block(ui, ("blocked", label), |ui| {
        if ui.rect_contains_pointer(ui.max_rect()) {
            workspace.pointed = restraints.first().map(Restraint::pointed);
        }
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            widgets::from_right(ui, |ui| {
                ui.add_space(9.0);
                ui.label(outlook(ui, run, label));
                let name = RichText::new(format!("▽ {}", run.scene.label(label)));
                let name = name.color(theme::tone(ui.ctx(), Tone::Warning));
                widgets::rest(ui, |ui| ui.label(name));
            });
            ui.add(egui::Label::new(RichText::new(reason).small().weak()).wrap());
        });
    });
}

/// Whether a ready move is safe or losing; nothing until the game is known. It is judged on the
/// same arrows as the story above it.
fn outlook(ui: &Ui, run: &Simulation<'_>, label: LabelId) -> RichText {
    let Some(game) = run.game else {
        return RichText::new("");
    };
    let state = run.session.state();
    let on_drawn = game.distance_to_failure(state, label);
    let on_all = game.distance_with_every_arrow(state, label);
    let every_arrow = run.session.story.assumes_every_arrow;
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
    RichText::new(text)
        .small()
        .color(theme::tone(ui.ctx(), tone))
}
