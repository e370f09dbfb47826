//! A value outside its range, and the update that put it there.

use egui::Ui;

use super::{Situation, facts};
use crate::app::inspect::scene::transition;
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Tone};
use crate::model::{Atom, Value, VariableId};

/// The index of the owner's edge that has just set the variable, and the right side of its update.
fn update(here: Situation<'_>, variable: VariableId) -> Option<(usize, &Value)> {
    let (before, label) = here.arrival?;
    let owner = here.scene.system.variables[variable].owner;
    let stepper = here.scene.stepper(false);
    let taken = stepper.transitions_taken(before, label, here.state)?;
    let (_, index) = taken.into_iter().find(|&(id, _)| id == owner)?;
    let assignments = &here.scene.system.components[owner].edges[index].update;
    let (_, value) = assignments.iter().find(|(set, _)| *set == variable)?;
    Some((index, value))
}

/// "n := n + 1 gives 4, outside 0..3"
fn outcome(here: Situation<'_>, variable: VariableId) -> String {
    let declared = &here.scene.system.variables[variable];
    let cause = match update(here, variable) {
        Some((_, value)) => here.scene.assignment(declared.owner, variable, value) + " gives",
        None => format!("{} is", declared.name),
    };
    let value = here.state.value(variable);
    let range = declared.bounds();
    format!("{cause} {value}, outside {}..{}", range.low, range.high)
}

pub(super) fn mark(here: Situation<'_>, variable: VariableId, overlay: &mut Overlay) {
    let owner = here.scene.system.variables[variable].owner;
    let atom = Atom::Variable(variable);
    facts::light(here.scene, here.state, atom, Tone::Bad, overlay);
    if let Some((index, _)) = update(here, variable) {
        overlay.flag([transition((owner, index))], Mark::OVERFLOW);
    }
    let note = (outcome(here, variable), Tone::Bad);
    overlay.notes.insert(owner.index(), note);
}

pub(super) fn show(ui: &mut Ui, here: Situation<'_>, variable: VariableId) {
    let scene = here.scene;
    let owner = scene.component(scene.system.variables[variable].owner);
    widgets::section(ui, "A value leaves its range");
    let text = format!("In {owner}, {}.", outcome(here, variable));
    widgets::signed(ui, Tone::Bad, text);
    if let (Some((before, label)), Some((_, Value::Of(expr)))) =
        (here.arrival, update(here, variable))
    {
        for fact in facts::of(scene, before, expr) {
            widgets::aside(ui, format!("Before {}, {fact}.", scene.label(label)));
        }
    }
}
