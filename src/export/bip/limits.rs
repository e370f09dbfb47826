//! BIP2 has no names for expressions and no free choice, so both are spelled out. That has its limits.

use rustc_hash::FxHashMap;

use crate::explicit::{self, State};
use crate::export::dialect::outcome_count;
use crate::export::subject::{MAX_32, unsayable};
use crate::export::{ExportError, Subject};
use crate::model::names::quoted;
use crate::model::{Atom, Expr, Named, System};

/// For the values of one update, and for the starts.
const MOST_CHOICES: usize = 4096;
/// In operators and operands.
const LONGEST_EXPRESSION: usize = 100_000;

pub(super) fn check(subject: &Subject<'_>) -> Result<(), ExportError> {
    subject.fits(MAX_32, "BIP2")?;
    let mut sizes = FxHashMap::default();
    for term in subject.terms() {
        sizes.insert(std::ptr::from_ref(term), size(&term.expr, &sizes));
    }
    for (expr, [place, name]) in subject.expressions() {
        if size(expr, &sizes) > LONGEST_EXPRESSION {
            let why = format!("written without names, it has more than {LONGEST_EXPRESSION} parts");
            return unsayable("BIP2", format!("{place} {}: {why}", quoted(name)));
        }
    }
    for edge in subject.edges() {
        if outcome_count(subject.system, edge) > MOST_CHOICES {
            let label = quoted(&subject.system.interactions[edge.label].name);
            let why = format!(
                "it takes a transition for each value, and there are more than {MOST_CHOICES}"
            );
            return unsayable("BIP2", format!("the `?` of a transition on {label}: {why}"));
        }
    }
    Ok(())
}

fn size(expr: &Expr<Atom>, sizes: &FxHashMap<*const Named<Atom>, usize>) -> usize {
    if let Expr::Named(named) = expr {
        return sizes[&std::ptr::from_ref(&**named)];
    }
    let mut parts = Vec::from_iter(expr.operands().into_iter().map(|part| size(part, sizes)));
    if let Expr::Choice(_) = expr {
        // Its test is written twice.
        parts.push(parts[0]);
    }
    parts.into_iter().fold(1, usize::saturating_add)
}

pub(super) fn starts(system: &System) -> Result<Vec<State>, ExportError> {
    const MOST_STEPS: usize = 100 * MOST_CHOICES;
    let mut starts = Vec::new();
    for (step, start) in explicit::starts(system).enumerate() {
        starts.extend(start);
        if starts.len() > MOST_CHOICES || step > MOST_STEPS {
            let why = "it takes a connector for each, and they are too many to list";
            return unsayable(
                "BIP2",
                format!("these starts: {why} (at most {MOST_CHOICES})"),
            );
        }
    }
    if starts.is_empty() {
        return unsayable("BIP2", "a model that has no start".into());
    }
    Ok(starts)
}
