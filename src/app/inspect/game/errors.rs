//! The error points, by bad move and then by escapes, with what the rules do about them.

use egui::{Button, RichText, Ui};

use super::{Sample, ways_there};
use crate::app::inspect::dilemma;
use crate::app::inspect::scene::{Scene, some_of};
use crate::app::inspect::work::Question;
use crate::app::widgets::{self, ROW_HEIGHT};
use crate::diagram::Tone;
use crate::game::{Coverage, ErrorGroup, Fate, Game, Tally};
use crate::symbolic::Count;

pub(super) struct ErrorList<'a> {
    pub scene: &'a Scene,
    pub game: &'a Game,
    /// `None` without rules, and until it is worked out.
    pub coverage: Option<&'a Coverage>,
    pub sample: Option<&'a Sample>,
}

impl ErrorList<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Question> {
        let groups = &self.game.error_groups;
        widgets::section(ui, "Error points, by bad move");
        widgets::aside(ui, self.remark());
        if let Some(tally) = self.tally(0..groups.len()).filter(|_| !groups.is_empty()) {
            let text = format!(
                "Bad moves under the {}: {}.",
                self.scene.means(),
                fates(&tally)
            );
            widgets::signed(ui, tone_of(&tally), text);
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        let mut question = None;
        let mut first = 0;
        for of_move in groups.chunk_by(|a, b| a.bad_move == b.bad_move) {
            let range = first..first + of_move.len();
            first = range.end;
            let sample = self.sample.filter(|sample| range.contains(&sample.group));
            widgets::lazy_row(ui, ROW_HEIGHT, |ui| {
                let name = self.scene.label(of_move[0].bad_move);
                let detail = self.detail(ui, range.clone());
                let row = Button::selectable(sample.is_some(), name).right_text(detail);
                if ui
                    .add(row.truncate().min_size(ui.available_size()))
                    .clicked()
                {
                    question = Some(Question::Sample {
                        group: range.start,
                        index: 0,
                    });
                }
            });
            if let Some(sample) = sample {
                let card = widgets::card(ui, Tone::Accent).fill(ui.visuals().panel_fill);
                card.show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    let other = self.groups(ui, range, sample);
                    question = self.sample(ui, sample).or(other).or(question.take());
                });
            }
        }
        question
    }

    fn remark(&self) -> &'static str {
        let game = self.game;
        match (game.error_groups.is_empty(), game.errors_assume_all_arrows) {
            (true, _) if game.summary.attractor.is_zero() => "None: no move can go wrong.",
            (true, _) => "None: the start is lost already, so no choice makes a difference.",
            (false, true) => {
                "The start is lost for lack of arrows. These are the choices that a controller with every arrow would face."
            }
            (false, false) => {
                "Click a bad move to see where it is bad, and what could be done instead."
            }
        }
    }

    fn tally(&self, groups: std::ops::Range<usize>) -> Option<Tally> {
        Some(Tally::total(self.coverage?.groups.get(groups)?.iter()))
    }

    /// How many error points some groups have, and what becomes of them.
    fn detail(&self, ui: &Ui, groups: std::ops::Range<usize>) -> RichText {
        let text = match self.tally(groups.clone()) {
            Some(tally) => widgets::toned(ui, tone_of(&tally), fates(&tally)),
            None => {
                let counts = self.game.error_groups[groups]
                    .iter()
                    .map(|group| &group.count);
                RichText::new(Count::total(&Vec::from_iter(counts)).readable()).weak()
            }
        };
        text.small()
    }

    /// The groups of one move differ in their escapes alone, so those are never cut short.
    fn groups(
        &self,
        ui: &mut Ui,
        range: std::ops::Range<usize>,
        sample: &Sample,
    ) -> Option<Question> {
        if range.len() == 1 {
            return None;
        }
        let mut question = None;
        for group in range {
            let errors = &self.game.error_groups[group];
            let title = format!("{} ({})", self.escapes(errors), errors.count.readable());
            let option =
                egui::RadioButton::new(group == sample.group, RichText::new(title).size(13.0));
            if ui.add(option).clicked() {
                question = Some(Question::Sample { group, index: 0 });
            }
        }
        ui.separator();
        question
    }

    fn escapes(&self, group: &ErrorGroup) -> String {
        let names: Vec<_> = group
            .escapes
            .iter()
            .map(|&label| self.scene.label(label))
            .collect();
        match names[..] {
            _ if group.mixed => "Other escapes".to_owned(),
            [] => "No escape in sight".to_owned(),
            _ => format!("Escape by {}", names.join(", ")),
        }
    }

    fn sample(&self, ui: &mut Ui, sample: &Sample) -> Option<Question> {
        ui.spacing_mut().item_spacing.y = 6.0;
        let count = &self.game.error_groups.get(sample.group)?.count;
        let has_next = count.to_u64().is_none_or(|count| sample.index + 1 < count);
        let paged = ui.horizontal(|ui| {
            let back = widgets::icon_if(ui, sample.index > 0, "⏴", "Previous sample");
            let on = widgets::icon_if(ui, has_next, "⏵", "Next sample");
            let place = format!("Sample {} of {}", sample.index + 1, count.readable());
            ui.add(egui::Label::new(place).truncate());
            (back != on).then(|| sample.index + u64::from(on) - u64::from(back))
        });
        let point = &sample.dilemma;
        let fate = self
            .coverage
            .map(|coverage| self.game.fate(coverage, point));
        dilemma::show(ui, self.scene, point, is_settled(fate));
        let bad = self.scene.label(point.bad_move);
        let means = self.scene.means();
        if let Some(fate) = fate {
            let by = || self.scene.restraints(&point.state, point.bad_move, true);
            let text = match fate {
                Fate::Open => format!("The {means} let {bad} happen here."),
                Fate::OutOfReach => format!("The {means} keep this state out of reach."),
                Fate::Blocked => format!("It is blocked here, by {}.", some_of(by().iter())),
            };
            let is_open = matches!(fate, Fate::Open);
            widgets::signed(ui, if is_open { Tone::Bad } else { Tone::Good }, text);
        }
        let group = sample.group;
        let paged = paged.inner.map(|index| Question::Sample { group, index });
        ways_there(ui, &point.state, Some(point)).or(paged)
    }
}

/// Whether the rules have dealt with an error point, so that the arrows which it lacks do not matter.
pub(super) fn is_settled(fate: Option<Fate>) -> bool {
    matches!(fate, Some(Fate::Blocked | Fate::OutOfReach))
}

fn fates(tally: &Tally) -> String {
    let parts = [
        (&tally.open, "still open"),
        (&tally.blocked, "blocked"),
        (&tally.out_of_reach, "out of reach"),
    ];
    let parts = parts.iter().filter(|(count, _)| !count.is_zero());
    Vec::from_iter(parts.map(|(count, fate)| format!("{} {fate}", count.readable()))).join(", ")
}

fn tone_of(tally: &Tally) -> Tone {
    if tally.open.is_zero() {
        Tone::Good
    } else {
        Tone::Bad
    }
}
