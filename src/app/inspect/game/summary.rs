//! The game in numbers, and the legend of the attractor's shades.

use egui::emath::TSTransform;
use egui::{Label, RichText, Sense, Ui, vec2};

use crate::app::canvas::paint;
use crate::app::{theme, widgets};
use crate::diagram::{Line, Shape, Style, Tone};
use crate::game::{Reason, Standing, Summary};
use crate::symbolic::Count;

pub(super) fn counts(ui: &mut Ui, summary: &Summary, start: Standing, means: &str) {
    let (tone, headline) = match start {
        _ if summary.attractor.is_zero() => (
            Tone::Good,
            format!("Nothing can go wrong, even without {means}."),
        ),
        Standing::Lost {
            reason: Reason::Blind,
            ..
        } => (Tone::Bad, "A start is lost for lack of arrows.".to_owned()),
        Standing::Lost { .. } => (Tone::Bad, format!("A start is lost, whatever the {means}.")),
        _ => (
            Tone::Accent,
            format!("To avoid failure, {means} must keep every run out of the lost states."),
        ),
    };
    widgets::wide_card(ui, tone, |ui| {
        widgets::signed(ui, tone, &headline);
    });
    widgets::section(ui, &format!("States, without the {means}"));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 20.0;
        row(ui, "Reachable", &summary.reachable, "");
        row(
            ui,
            "Lost",
            &summary.attractor,
            &format!(
                "From these, no {means} can rule out failure. Theory calls them the attractor."
            ),
        );
        let kinds = [
            ("Deadlock", &summary.deadlock, "Nothing can move."),
            ("Risk", &summary.risk, "A risk holds."),
            (
                "Requirement",
                &summary.breach,
                "A requirement would have to stop the uncontrollable.",
            ),
            (
                "Forced",
                &summary.forced,
                "Not failed yet, but past saving, even with every arrow.",
            ),
            (
                "Blind",
                &summary.blind,
                "There is a way out, but it takes an arrow to see it.",
            ),
        ];
        ui.indent("lost", |ui| {
            for (name, count, meaning) in kinds.iter().filter(|(_, count, _)| !count.is_zero()) {
                row(ui, name, count, meaning);
            }
            if Count::total(&kinds.map(|(_, count, _)| count)) != summary.attractor {
                widgets::aside(ui, "A state that fails in two ways counts in both rows.");
            }
        });
        row(
            ui,
            "Error points",
            &summary.error_points,
            &format!("Still safe, but one move leads to a lost state. This is where {means} act."),
        );
    });
}

fn row(ui: &mut Ui, name: &str, count: &Count, meaning: &str) {
    widgets::from_right(ui, |ui| {
        ui.add(Label::new(count.readable()).truncate())
            .on_hover_text(format!("Exactly {count}"));
        widgets::rest(ui, |ui| ui.label(name));
    });
    if !meaning.is_empty() {
        ui.add(Label::new(RichText::new(meaning).small().weak()).wrap());
    }
    ui.add_space(4.0);
}

/// `darkest` is the share that gets the darkest shade.
pub(super) fn legend(ui: &mut Ui, darkest: f64) {
    widgets::aside(
        ui,
        "A location's shade is the share of its reachable states that are lost.",
    );
    let palette = theme::palette(ui.ctx());
    ui.horizontal(|ui| {
        for shade in [0.0, 0.25, 0.5, 1.0] {
            let (rect, _) = ui.allocate_exact_size(vec2(54.0, 22.0), Sense::hover());
            let rim = Some(Line::solid(1.0, palette.edge));
            let pill = Shape::rect(rect, 11.0, palette.shade(shade), rim);
            let share = percentage(f64::from(shade) * darkest);
            let text = Shape::text(rect.center(), share, Style::sans(12.0, palette.text));
            paint(ui.painter(), [pill, text], TSTransform::IDENTITY);
        }
    });
}

/// With two digits that matter, however small the share is.
fn percentage(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".to_owned(),
        percent @ 10.0.. => format!("{percent:.0}%"),
        percent @ 1.0.. => format!("{percent:.1}%"),
        percent @ 0.01.. => format!("{percent:.2}%"),
        percent => format!("{percent:.0e}%"),
    }
}
