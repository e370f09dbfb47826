//! A risk that holds, and the facts that make it hold.

use egui::Ui;
use indexmap::IndexSet;

use super::{Situation, facts};
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Tone};
use crate::model::{Atom, ComponentId};

fn atoms(Situation { scene, state, .. }: Situation<'_>, risk: usize) -> IndexSet<Atom> {
    facts::deciding(&scene.system.risks[risk].when, state)
}

pub(super) fn culprits(here: Situation<'_>, risk: usize) -> Vec<ComponentId> {
    let atoms = atoms(here, risk).into_iter();
    atoms.map(|atom| here.scene.system.owner(atom)).collect()
}

pub(super) fn mark(here: Situation<'_>, risk: usize, overlay: &mut Overlay) {
    let Situation { scene, state, .. } = here;
    let mut said = IndexSet::new();
    for atom in atoms(here, risk) {
        let location = facts::light(scene, state, atom, Tone::Bad, overlay);
        overlay.mark(location, Mark::ALARM);
        said.insert((scene.system.owner(atom), facts::spell(scene, state, atom)));
    }
    for (owner, fact) in said {
        overlay.say(owner.index(), &fact, Tone::Bad);
    }
}

pub(super) fn show(ui: &mut Ui, Situation { scene, state, .. }: Situation<'_>, risk: usize) {
    let risk = &scene.system.risks[risk];
    widgets::section(ui, "A risk holds");
    widgets::signed(ui, Tone::Bad, format!("“{}”, because", risk.name));
    for fact in facts::of(scene, state, &risk.when) {
        widgets::aside(ui, fact);
    }
}
