//! BIP2 has no names for expressions and no free choice, so both are spelled out. That has its limits.

use rustc_hash::FxHashMap;

use crate::explicit::{self, State};
use crate::export::dialect::outcome_count;
use crate::export::{ExportError, Subject};
use crate::model::names::quoted;
use crate::model::{Atom, Expr, Named, System};

/// For the values of one update, and for the starts.
const MOST_CHOICES: usize = 4096;
/// In operators and operands.
const LONGEST_EXPRESSION: usize = 100_000;

fn refusal(what: String) -> ExportError {
    ExportError::Unsayable {
        format: "BIP2",
        what,
    }
}

pub(super) fn check(subject: &Subject<'_>) -> Result<(), ExportError> {
    let system = subject.system;
    subject.fits(i32::MAX.unsigned_abs().into(), "BIP2")?;
    let mut sizes = FxHashMap::default();
    for term in subject.terms() {
        sizes.insert(std::ptr::from_ref(term), size(&term.expr, &sizes));
    }
    let mut expressions = subject.expressions();
    if let Some((_, [place, name])) =
        expressions.find(|(expr, _)| size(expr, &sizes) > LONGEST_EXPRESSION)
    {
        return Err(refusal(format!(
            "{place} {}: written without names, it has more than {LONGEST_EXPRESSION} parts",
            quoted(name)
        )));
    }
    let mut edges = system
        .components
        .iter()
        .flat_map(|component| &component.edges);
    match edges.find(|edge| outcome_count(system, edge) > MOST_CHOICES) {
        Some(edge) => Err(refusal(format!(
            "the `?` of a transition on {}: it takes a transition for each value, and there are more than {MOST_CHOICES}",
            quoted(&system.interactions[edge.label].name)
        ))),
        None => Ok(()),
    }
}

fn size(expr: &Expr<Atom>, sizes: &FxHashMap<*const Named<Atom>, usize>) -> usize {
    if let Expr::Named(named) = expr {
        return sizes[&std::ptr::from_ref(&**named)];
    }
    let mut parts: Vec<_> = expr
        .operands()
        .into_iter()
        .map(|part| size(part, sizes))
        .collect();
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
            return Err(refusal(format!(
                "these starts: it takes a connector for each, and they are too many to list (at most {MOST_CHOICES})"
            )));
        }
    }
    if starts.is_empty() {
        return Err(refusal("a model that has no start".into()));
    }
    Ok(starts)
}
