//! Validating transitions, and the interactions that their labels make.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::components::check_spelling;
use super::report::{Report, Site};
use crate::model::names::quoted;
use crate::model::resolver::{Context, Resolver, Wanted};
use crate::model::{
    ComponentId, Edge, Element, Expr, Interaction, LabelId, LocationId, Project, System,
    Transition, TransitionPart, Value, VariableId,
};

/// Resolves every transition into an edge. Returns the `(from, to)` pairs in which `to` reads `from`.
pub(super) fn connect(
    project: &Project,
    resolver: &Resolver<'_>,
    system: &mut System,
    report: &mut Report,
) -> BTreeSet<(ComponentId, ComponentId)> {
    let mut reads = BTreeSet::new();
    for (component, drawn) in project.components.iter().enumerate() {
        let id = ComponentId::new(component);
        let owner = || format!("component {}", quoted(&drawn.name));
        for (index, transition) in drawn.transitions.iter().enumerate() {
            let context = || {
                let label = quoted(&transition.on);
                format!("transition {label} of {}", quoted(&drawn.name))
            };
            let element = |part| Element::Transition {
                component,
                index,
                part,
            };
            let site = &mut report.at(element(TransitionPart::Label), &owner);
            let label = join(id, &transition.on, resolver, system, site);
            let mut end = |name, part| {
                let found = report
                    .at(element(part), &context)
                    .found(resolver.location(id, name));
                found.unwrap_or(LocationId::new(0))
            };
            let from = end(&transition.from, TransitionPart::From);
            let to = end(&transition.to, TransitionPart::To);
            let site = &mut report.at(element(TransitionPart::Guard), &context);
            let guard = match transition.guard.trim() {
                "" => Expr::Constant(true),
                text => site.expression(resolver, text, Context::of(id), Wanted::Truth),
            };
            let site = &mut report.at(element(TransitionPart::Update), &context);
            let edge = Edge {
                from,
                label,
                to,
                guard,
                update: update(transition, id, resolver, site),
            };
            let read = edge.expressions().flat_map(|expr| system.read_by(expr));
            reads.extend(read.map(|from| (from, id)));
            let guarded_by = system.read_by(&edge.guard);
            let interaction = &mut system.interactions[label];
            interaction.witnesses.extend(guarded_by);
            if let Some(edges) = interaction.edges.last_mut() {
                edges.push(index);
            }
            system.components[id].edges.push(edge);
        }
        for (index, name) in drawn.blocks.iter().enumerate() {
            let site = &mut report.at(Element::Block { component, index }, &owner);
            join(id, name, resolver, system, site);
        }
    }
    for interaction in &mut system.interactions {
        interaction.witnesses.extend(&interaction.participants);
        interaction.witnesses.sort_unstable();
        interaction.witnesses.dedup();
    }
    reads
}

/// Makes a component a participant. The resolver numbers labels in the order in which they come here.
fn join(
    component: ComponentId,
    name: &str,
    resolver: &Resolver<'_>,
    system: &mut System,
    site: &mut Site<'_>,
) -> LabelId {
    check_spelling("label", name, site);
    let label = resolver.label(name).expect("every label in use is known");
    if label == system.interactions.next_idx() {
        system.interactions.push(Interaction {
            name: name.to_owned(),
            ..Interaction::default()
        });
    }
    let interaction = &mut system.interactions[label];
    if interaction.participants.last() != Some(&component) {
        interaction.participants.push(component);
        interaction.edges.push(Vec::new());
    }
    label
}

fn update(
    of: &Transition,
    owner: ComponentId,
    resolver: &Resolver<'_>,
    site: &mut Site<'_>,
) -> Vec<(VariableId, Value)> {
    let mut assigned = FxHashSet::default();
    let assignments = of.update.iter().filter_map(|assignment| {
        let name = &assignment.variable;
        let variable = site.found(resolver.variable(owner, name));
        if !assigned.insert(name) {
            site.error(format!("{} is updated twice", quoted(name)));
        }
        let wanted = variable.map_or(Wanted::Anything, |v| Wanted::ValueFor(v, name));
        let value = match assignment.value.trim() {
            "?" => Value::Any,
            text => Value::Of(site.expression(resolver, text, Context::of(owner), wanted)),
        };
        Some((variable?, value))
    });
    assignments.collect()
}
