//! The game in numbers, and the legend of the attractor's shades.

use egui::{Label, RichText, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::app::theme::{self, colour};
use crate::app::widgets;
use crate::diagram::Tone;
use crate::game::{Reason, Standing, Summary};
use crate::symbolic::Count;

pub(super) fn counts(ui: &mut Ui, summary: &Summary, start: Standing) {
    let (tone, headline) = match start {
        _ if summary.attractor.is_zero() => {
            (Tone::Good, "Nothing can go wrong, even without rules.")
        }
        Standing::Lost {
            reason: Reason::Blind,
            ..
        } => (Tone::Bad, "The start is lost for lack of arrows."),
        Standing::Lost { .. } => (
            Tone::Bad,
            "The start is lost, whatever the controller does.",
        ),
        _ => (
            Tone::Accent,
            "The start is not lost: rules must keep every run out of the attractor.",
        ),
    };
    widgets::card(ui, tone).show(ui, |ui| {
        ui.set_width(ui.available_width());
        widgets::signed(ui, tone, headline);
    });
    widgets::section(ui, "States, without the rules");
    let rows = [
        (
            0.0,
            "Reachable",
            &summary.reachable,
            "Under the given priorities alone",
        ),
        (
            0.0,
            "Lost: the attractor",
            &summary.attractor,
            "From these states, no rules can avoid failure",
        ),
        (
            14.0,
            "deadlock",
            &summary.deadlock,
            "No interaction is ready",
        ),
        (
            14.0,
            "risk",
            &summary.risk,
            "A risk holds; such a state may be a deadlock too",
        ),
        (
            14.0,
            "forced",
            &summary.forced,
            "Not bad yet, but lost even with every arrow",
        ),
        (
            14.0,
            "blind",
            &summary.blind,
            "Lost only for lack of an arrow",
        ),
        (
            0.0,
            "Error points",
            &summary.error_points,
            "Good moves lead here, and there is a bad move to block",
        ),
    ];
    ui.scope(|ui| {
        (
            ui.spacing_mut().item_spacing.y,
            ui.spacing_mut().interact_size.y,
        ) = (0.0, 20.0);
        for (indent, name, count, meaning) in rows {
            ui.horizontal(|ui| {
                ui.add_space(indent);
                ui.label(if indent > 0.0 {
                    RichText::new(name).weak()
                } else {
                    RichText::new(name)
                })
                .on_hover_text(meaning);
                widgets::from_right(ui, |ui| {
                    ui.add(Label::new(count.readable()).truncate())
                        .on_hover_text(format!("Exactly {count}"))
                });
            });
        }
    });
    let parts = [
        &summary.deadlock,
        &summary.risk,
        &summary.forced,
        &summary.blind,
    ];
    if Count::total(&parts) != summary.attractor {
        widgets::aside(ui, "A deadlock at which a risk holds counts in both rows.");
    }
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
            let fill = colour(palette.shade(shade));
            ui.painter().rect(
                rect,
                11.0,
                fill,
                Stroke::new(1.0, colour(palette.edge)),
                StrokeKind::Inside,
            );
            ui.painter().text(
                rect.center(),
                egui::Align2::CENTER_CENTER,
                percentage(f64::from(shade) * darkest),
                egui::FontId::proportional(12.0),
                colour(palette.text),
            );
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
