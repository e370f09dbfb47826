//! The facts that give a condition its value in a state.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::app::inspect::scene::{Scene, location};
use crate::diagram::{Overlay, Part, Tone};
use crate::explicit::State;
use crate::model::{Atom, Expr};

/// The atoms that decide it.
pub(in crate::app::inspect) fn deciding(expr: &Expr<Atom>, state: &State) -> IndexSet<Atom> {
    let mut atoms = IndexSet::new();
    let mut entered = FxHashSet::default();
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        let agrees = |part: &Expr<Atom>, value: bool| state.satisfies(part) == value;
        match expr {
            Expr::Atom(atom) => _ = atoms.insert(*atom),
            Expr::Named(named) if entered.insert(Arc::as_ptr(named)) => pending.push(&named.expr),
            Expr::And(parts) | Expr::Or(parts) => {
                let value = state.satisfies(expr);
                pending.extend(parts.iter().rev().filter(|part| agrees(part, value)));
            }
            Expr::Implies(left, right) => {
                let value = state.satisfies(expr);
                pending.extend(agrees(right, value).then_some(&**right));
                pending.extend(agrees(left, !value).then_some(&**left));
            }
            Expr::Choice(parts) => {
                let [test, yes, no] = &**parts;
                pending.extend([if state.satisfies(test) { yes } else { no }, test]);
            }
            // Of a head count, those who are counted say enough.
            Expr::Sum(parts) if state.evaluate(expr) != 0 => {
                let is_absent =
                    |part| matches!(part, &Expr::Atom(Atom::At(..))) && agrees(part, false);
                pending.extend(parts.iter().rev().filter(|part| !is_absent(part)));
            }
            _ => pending.extend(expr.operands().into_iter().rev()),
        }
    }
    atoms
}

/// "Left is at busy", "Buffer.n is 3".
pub(in crate::app::inspect) fn spell(scene: &Scene, state: &State, atom: Atom) -> String {
    let system = &scene.system;
    match atom {
        Atom::At(id, _) => format!(
            "{} is at {}",
            scene.component(id),
            scene.location(state, id)
        ),
        Atom::Variable(variable) => {
            let value = system.spell_value(variable, state.value(variable));
            format!("{} is {value}", system.spell_atom(atom))
        }
    }
}

/// The deciding facts in words, each once.
pub(in crate::app::inspect) fn of(
    scene: &Scene,
    state: &State,
    expr: &Expr<Atom>,
) -> IndexSet<String> {
    let atoms = deciding(expr, state).into_iter();
    atoms.map(|atom| spell(scene, state, atom)).collect()
}

/// Lights the variable, or the location where the component is. Returns that location.
pub(in crate::app::inspect) fn light(
    scene: &Scene,
    state: &State,
    atom: Atom,
    tone: Tone,
    overlay: &mut Overlay,
) -> Option<Part> {
    match atom {
        Atom::Variable(variable) => {
            overlay.lit_variables.insert(scene.place_of(variable), tone);
            None
        }
        Atom::At(id, _) => {
            overlay.lit.insert(location(state, id), tone);
            Some(location(state, id))
        }
    }
}
