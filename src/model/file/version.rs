//! The lowest format version that can hold a project, so that older releases open all they can.

use crate::model::names::is_digits;
use crate::model::syntax::{Reference, parse_expression};
use crate::model::{Comparison, Component, Expr, Initial, Project};

/// The newest format that this release reads.
pub(super) const NEWEST: u32 = 3;

pub(super) fn lowest_for(project: &Project) -> u32 {
    if !project.hosts.is_empty() || !project.about.is_empty() || project.has_families() {
        return 3;
    }
    let is_new = !project.definitions.is_empty()
        || !project.initial_when.is_empty()
        || !project.final_when.is_empty()
        || !project.waits.is_empty()
        || project.allow_waits
        || project.everyone_informs
        || !project.layout.groups.is_empty()
        || !project.layout.notes.is_empty()
        || project.components.iter().any(is_new_component)
        || (project.risks.iter()).any(|risk| is_new_expression(&risk.when, None));
    if is_new { 2 } else { 1 }
}

fn is_new_component(component: &Component) -> bool {
    let mut variables = component.variables.iter();
    let mut expressions = component.transitions.iter().flat_map(|transition| {
        let values = transition.update.iter().map(|update| &update.value);
        values.chain([&transition.guard])
    });
    component.initial.len() > 1
        || !component.finals.is_empty()
        || component.requirement
        || variables.any(|v| v.range.is_some() || !matches!(v.initial, Initial::Truth(_)))
        || expressions.any(|text| is_new_expression(text, Some(component)))
}

/// Text that does not parse is half-finished in any version.
fn is_new_expression(text: &str, owner: Option<&Component>) -> bool {
    let is_variable = |name| owner.is_some_and(|c| c.variables.iter().any(|v| v.name == name));
    parse_expression(text).is_ok_and(|tree| {
        tree.walk().any(|expr| match expr {
            Expr::Atom(Reference::Own(name)) => is_digits(name.text) && !is_variable(name.text),
            Expr::Atom(_) => owner.is_some(),
            Expr::Constant(_)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Implies(..)
            | Expr::Iff(..)
            | Expr::Compare(Comparison::Equal | Comparison::Unequal, ..) => false,
            _ => true,
        })
    })
}
