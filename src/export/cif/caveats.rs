//! What ESCET's controller checker and PLC generator refuse, although it is valid CIF.

use indexmap::IndexSet;

use super::inputs;
use crate::export::Subject;
use crate::model::names::{listed, quoted};
use crate::model::{Atom, Edge, Expr, Initial, Kind, StateVariable, System, Value};

pub(in crate::export) fn caveats(subject: &Subject<'_>) -> Vec<String> {
    let system = subject.system;
    let inputs = inputs(system);
    let variables = |test: &dyn Fn(&StateVariable) -> bool| {
        let chosen = system
            .variables
            .indices()
            .filter(|&id| test(&system.variables[id]));
        Vec::from_iter(chosen.map(|id| quoted(&system.spell_atom(Atom::Variable(id)))))
    };

    let mut starts = variables(&|variable| {
        variable.initial == Initial::Any && !inputs.contains(&variable.owner)
    });
    let several = system.components.iter().filter(|it| it.initial.len() > 1);
    starts.extend(several.map(|component| quoted(&component.name)));
    starts.extend((system.initial_when != Expr::Constant(true)).then(|| quoted("initial_when")));

    let mut choices = IndexSet::<_>::from_iter(system.controllable_choices(std::ptr::from_ref));
    let mut arithmetic = IndexSet::new();
    for component in &system.components {
        for Edge { label, update, .. } in &component.edges {
            let interaction = &system.interactions[*label];
            if !interaction.uncontrollable && update.iter().any(|(_, value)| *value == Value::Any) {
                let [label, owner] = [&interaction.name, &component.name].map(|name| quoted(name));
                choices.insert(format!("{label} in {owner}"));
            }
        }
    }
    for (expr, [place, name]) in subject.all_expressions() {
        let is_plain = match (place, &expr.signed_terms()[..]) {
            // A verified controller's risks are left out.
            ("the risk", _) => true,
            ("a transition on", [(false, left), (true, right)]) => {
                only_adds(system, left) && only_adds(system, right)
            }
            _ => only_adds(system, expr),
        };
        arithmetic.extend((!is_plain).then(|| format!("{place} {}", quoted(name))));
    }

    let requirements = system.components.iter().filter(|it| it.requirement);
    let risks = system.risks.iter().map(|risk| quoted(&risk.name));
    let unmet = requirements.map(|it| quoted(&it.name)).chain(risks);
    let unmet = unmet.filter(|_| !subject.is_verified);

    let findings = [
        (
            "controller checker needs a verified controller in place of requirements and risks",
            unmet.collect(),
        ),
        (
            "PLC generator needs one start, with no condition on it",
            starts,
        ),
        (
            "controller checker takes no choice within a controllable event",
            Vec::from_iter(choices),
        ),
        (
            "controller checker takes no negative values",
            variables(&|variable| variable.bounds().low < 0),
        ),
        (
            "controller checker takes no products, and few differences",
            Vec::from_iter(arithmetic),
        ),
    ];
    let findings = findings.into_iter().filter(|(_, names)| !names.is_empty());
    findings
        .map(|(what, names)| format!("ESCET's {what}, and will refuse {}", listed(&names)))
        .collect()
}

/// Does it, as it is printed, stay among the numbers that are not negative, and multiply only constants?
fn only_adds(system: &System, expr: &Expr<Atom>) -> bool {
    let is_number = system.kind_of(expr) == Kind::Number;
    match expr {
        _ if is_number && let Some(constant) = system.bounds_of(expr).only() => constant >= 0,
        Expr::Negative(_) | Expr::Product(..) => false,
        Expr::Compare(_, left, right) => {
            let mut terms = left.signed_terms().into_iter().chain(right.signed_terms());
            terms.all(|(_, term)| only_adds(system, term))
        }
        _ => expr.operands().iter().all(|part| only_adds(system, part)),
    }
}
