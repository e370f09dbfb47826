//! The Game tab: the counts, the attractor on the diagram, the error points and the state graph.

mod summary;

use egui::{Button, RichText, Ui};

use super::graph::GraphView;
use super::scene::Scene;
use super::{Question, dilemma, failure};
use crate::app::widgets::{self, ROW_HEIGHT, counted};
use crate::app::workspace::Workspace;
use crate::diagram::{Overlay, Tone};
use crate::explicit::State;
use crate::game::{Dilemma, ErrorGroup, Game, Reason, Standing};

/// One of the error points of a group.
#[derive(Clone)]
pub(super) struct Sample {
    pub group: usize,
    pub index: u64,
    pub dilemma: Dilemma,
}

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
}

impl GameView {
    pub fn show_sample(&mut self, sample: Sample) {
        self.graph
            .take_if(|graph| !graph.has(&sample.dilemma.state));
        self.focus = Focus::Sample(sample);
    }

    /// The graph shows which moves the rules block, so it is drawn again when they change.
    pub fn forget_graph(&mut self) {
        self.graph = None;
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
        summary::counts(
            ui,
            &game.summary,
            game.standing(&State::initial(&scene.system)),
        );
        if !game.summary.attractor.is_zero() {
            let mut shaded = matches!(self.focus, Focus::Attractor);
            if ui
                .checkbox(&mut shaded, "Show the attractor on the diagram")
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
            failure::show(ui, workspace, scene, state);
            failure::list_state(ui, workspace, scene, state);
        }
        self.error_points(ui, scene, game).or(question)
    }

    fn error_points(&mut self, ui: &mut Ui, scene: &Scene, game: &Game) -> Option<Question> {
        widgets::section(ui, "Error points, by bad move");
        let remark = match (game.error_groups.is_empty(), game.errors_assume_all_arrows) {
            (true, _) if game.summary.attractor.is_zero() => "None: no move can go wrong.",
            (true, _) => "None: the start is lost already, so no choice makes a difference.",
            (false, true) => {
                "The start is lost for lack of arrows. These are the choices that a controller with every arrow would face."
            }
            (false, false) => {
                "States in which one move is wrong and another is right. Click a row to see one."
            }
        };
        widgets::aside(ui, remark);
        let mut question = None;
        ui.spacing_mut().item_spacing.y = 2.0;
        for (group, errors) in game.error_groups.iter().enumerate() {
            let sample = if let Focus::Sample(sample) = &self.focus {
                Some(sample).filter(|sample| sample.group == group)
            } else {
                None
            };
            widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                let title = group_title(scene, errors);
                if widgets::list_row(ui, sample.is_some(), &title, &errors.count.readable())
                    .on_hover_text(title)
                    .clicked()
                {
                    question = Some(Question::Sample { group, index: 0 });
                }
            });
            if let Some(sample) = sample {
                let card = widgets::card(ui, Tone::Accent)
                    .fill(ui.visuals().panel_fill)
                    .show(ui, |ui| show_sample(ui, scene, errors, sample));
                question = question.or(card.inner);
            }
        }
        question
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
            failure::mark_state(scene, state, overlay);
        }
        match &self.focus {
            Focus::Sample(sample) => dilemma::mark(scene, &sample.dilemma, overlay),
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
    game.system
        .components
        .iter_enumerated()
        .flat_map(move |(id, component)| {
            component
                .locations
                .indices()
                .filter_map(move |at| Some(((id.index(), at.index()), game.lost_share(id, at)?)))
        })
}

/// In a large system every share is tiny, so the shades are scaled to the largest.
fn darkest(game: &Game) -> f64 {
    shares(game).map(|(_, share)| share).fold(0.0, f64::max)
}

fn group_title(scene: &Scene, group: &ErrorGroup) -> String {
    let bad = scene.label(group.bad_move);
    match &group.escapes[..] {
        _ if group.mixed => format!("{bad}: other escapes"),
        [] => format!("{bad}: no escape in sight"),
        escapes => format!("{bad}: escape by {}", scene.labels(escapes)),
    }
}

fn show_sample(
    ui: &mut Ui,
    scene: &Scene,
    errors: &ErrorGroup,
    sample: &Sample,
) -> Option<Question> {
    ui.set_width(ui.available_width());
    ui.spacing_mut().item_spacing.y = 6.0;
    let last = errors
        .count
        .to_u64()
        .map_or(u64::MAX, |count| count.saturating_sub(1));
    let paged = ui.horizontal(|ui| {
        let pages = [
            ("⏴", "Previous sample", sample.index.checked_sub(1)),
            (
                "⏵",
                "Next sample",
                (sample.index < last).then(|| sample.index + 1),
            ),
        ];
        let clicked = pages.map(|(symbol, name, index)| page(ui, symbol, name, index));
        ui.add(
            egui::Label::new(RichText::new(format!(
                "Sample {} of {}",
                sample.index + 1,
                errors.count.readable()
            )))
            .truncate(),
        );
        clicked
            .into_iter()
            .flatten()
            .next()
            .map(|index| Question::Sample {
                group: sample.group,
                index,
            })
    });
    dilemma::show(ui, scene, &sample.dilemma);
    ways_there(ui, &sample.dilemma.state, Some(&sample.dilemma)).or(paged.inner)
}

/// A button that gives `index` when clicked, and is disabled without one.
fn page(ui: &mut Ui, symbol: &str, name: &str, index: Option<u64>) -> Option<u64> {
    let clicked = ui
        .add_enabled_ui(index.is_some(), |ui| widgets::icon(ui, symbol, name))
        .inner
        .clicked();
    index.filter(|_| clicked)
}

fn ways_there(ui: &mut Ui, state: &State, dilemma: Option<&Dilemma>) -> Option<Question> {
    let clicked = ui.horizontal_wrapped(|ui| {
        ["Play a run to here", "Simulate from here"]
            .map(|title| ui.add(Button::new(title)).clicked())
    });
    let [play, simulate] = clicked.inner;
    (play || simulate).then(|| Question::RunTo {
        state: state.clone(),
        dilemma: dilemma.cloned(),
        play,
    })
}

/// A state's standing in the game, in words.
pub(super) fn describe(standing: Standing) -> (Tone, String) {
    let within = |rank| counted(rank, "step");
    match standing {
        Standing::Unreachable => (Tone::Muted, "It cannot be reached.".to_owned()),
        Standing::Safe => (
            Tone::Good,
            "Safe: failure can be avoided from here.".to_owned(),
        ),
        Standing::ErrorPoint => (
            Tone::Warning,
            "An error point: one move here is wrong, and another is right.".to_owned(),
        ),
        Standing::Lost {
            reason: Reason::Bad,
            ..
        } => (Tone::Bad, "Bad: a deadlock or a risk.".to_owned()),
        Standing::Lost {
            rank,
            reason: Reason::Forced,
        } => (
            Tone::Bad,
            format!("Lost: failure can be forced within {}.", within(rank)),
        ),
        Standing::Lost {
            rank,
            reason: Reason::Blind,
        } => (
            Tone::Bad,
            format!(
                "Lost for lack of an arrow: failure can come within {}.",
                within(rank)
            ),
        ),
    }
}
