//! How much of the plant a solution keeps.

use egui::{Sense, Ui, vec2};

use crate::app::theme;
use crate::diagram::{Part, Tone};
use crate::synth::Solution;

/// The locations and transitions that only the controller keeps out of reach.
pub(super) fn shut_out(solution: &Solution) -> Vec<Part> {
    let unreached = solution.shut_out().unwrap_or_default();
    let locations = unreached
        .locations
        .iter()
        .map(|(c, l)| Part::Location(c.index(), l.index()));
    let transitions = unreached
        .transitions
        .iter()
        .map(|&(c, t)| Part::Transition(c.index(), t));
    locations.chain(transitions).collect()
}

/// A sentence and a bar. It shows nothing until the ideal is known.
pub(super) fn share(ui: &mut Ui, solution: &Solution) {
    let Some((ideal, words)) = solution.ideal_states().zip(solution.share_in_words()) else {
        return;
    };
    ui.label(format!("Keeps {words}."));
    let share = solution.states().share_of(ideal) as f32;
    let ink = theme::tone(
        ui.ctx(),
        if share < 0.5 {
            Tone::Warning
        } else {
            Tone::Good
        },
    );
    let (mut bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 5.0), Sense::hover());
    ui.painter().rect_filled(bar, 2.5, ink.gamma_multiply(0.2));
    bar.set_width((share * bar.width()).max(3.0));
    ui.painter().rect_filled(bar, 2.5, ink);
}

/// "But 2 interactions never fire."
pub(super) fn drawbacks(ui: &mut Ui, drawbacks: &[String]) {
    if !drawbacks.is_empty() {
        ui.label(format!("But {}.", drawbacks.join(", and ")));
    }
}
