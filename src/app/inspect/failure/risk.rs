//! A risk that holds, and the facts that make it hold.

use egui::Ui;
use indexmap::IndexSet;

use super::Situation;
use crate::app::widgets;
use crate::diagram::{Mark, Overlay, Part, Tone};
use crate::explicit::State;
use crate::model::{Atom, ComponentId, Expr};

const ALARM: Mark = Mark {
    sign: '!',
    tone: Tone::Bad,
};

fn atoms(Situation { scene, state, .. }: Situation<'_>, risk: usize) -> IndexSet<Atom> {
    deciding(&scene.system.risks[risk].when, state)
}

pub(super) fn culprits(here: Situation<'_>, risk: usize) -> Vec<ComponentId> {
    let atoms = atoms(here, risk).into_iter();
    atoms.map(|atom| here.scene.system.owner(atom)).collect()
}

pub(super) fn mark(here: Situation<'_>, risk: usize, overlay: &mut Overlay) {
    let Situation { scene, state, .. } = here;
    for atom in atoms(here, risk) {
        let owner = scene.system.owner(atom);
        if let Atom::Variable(variable) = atom {
            overlay
                .lit_variables
                .insert(scene.place_of(variable), Tone::Bad);
        } else {
            let location = Part::Location(owner.index(), state.location(owner).index());
            overlay.lit.insert(location, Tone::Bad);
            overlay.marks.insert(location, ALARM);
        }
        let note = overlay.notes.entry(owner.index());
        note.or_insert((String::new(), Tone::Bad)).0 += &format!("{}\n", fact(here, atom));
    }
}

pub(super) fn show(ui: &mut Ui, here: Situation<'_>, risk: usize) {
    let name = &here.scene.system.risks[risk].name;
    widgets::section(ui, "A risk holds");
    widgets::signed(ui, Tone::Bad, format!("“{name}”, because"));
    for atom in atoms(here, risk) {
        widgets::aside(ui, fact(here, atom));
    }
}

/// The atoms that give an expression its value in `state`.
fn deciding(expr: &Expr<Atom>, state: &State) -> IndexSet<Atom> {
    let (mut atoms, mut pending) = (IndexSet::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        let value = state.satisfies(expr);
        match expr {
            Expr::Constant(_) => {}
            Expr::Atom(atom) => _ = atoms.insert(*atom),
            Expr::Not(inner) => pending.push(inner),
            Expr::And(parts) | Expr::Or(parts) => pending.extend(
                parts
                    .iter()
                    .rev()
                    .filter(|part| state.satisfies(part) == value),
            ),
            Expr::Implies(left, right) => {
                pending.extend((state.satisfies(right) == value).then_some(&**right));
                pending.extend((state.satisfies(left) != value).then_some(&**left));
            }
            Expr::Named(named) if named.kind == crate::model::Kind::Truth => {
                pending.push(&named.expr)
            }
            _ => atoms.extend(expr.atoms()),
        }
    }
    atoms
}

fn fact(Situation { scene, state, .. }: Situation<'_>, atom: Atom) -> String {
    let holds = state.satisfies(&Expr::Atom(atom));
    match atom {
        Atom::At(id, at) => format!(
            "{} is {}at {}",
            scene.component(id),
            if holds { "" } else { "not " },
            scene.system.components[id].locations[at]
        ),
        Atom::Variable(_) => format!("{} is {holds}", scene.system.spell_atom(atom)),
    }
}
