//! Validating components: first what they declare, then their transitions.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Report, Scope, Site};
use crate::model::names::{KEYWORDS, is_name, quoted};
use crate::model::{
    Atom, Automaton, ComponentId, Edge, Element, Expr, Interaction, LabelId, LocationId, Project,
    StateVariable, System, Transition, TransitionPart, Value, VariableId,
};

/// Enters every component, location, variable and label into the system and the scope.
pub(super) fn declare<'a>(
    project: &'a Project,
    system: &mut System,
    report: &mut Report,
) -> Scope<'a> {
    let mut scope = Scope::default();
    for (component, drawn) in project.components.iter().enumerate() {
        let id = ComponentId::new(component);
        let context = || format!("component {}", quoted(&drawn.name));
        let site = &mut report.at(Element::Component(component), &context);
        enter("component", &drawn.name, id, &mut scope.components, site);

        let mut locations = FxHashMap::default();
        for (index, name) in drawn.locations.iter().enumerate() {
            let site = &mut report.at(Element::Location { component, index }, &context);
            enter(
                "location",
                name,
                LocationId::new(index),
                &mut locations,
                site,
            );
        }
        scope.locations.push(locations);

        let (mut names, mut variables) = (FxHashMap::default(), Vec::new());
        for (index, variable) in drawn.variables.iter().enumerate() {
            let site = &mut report.at(Element::Variable { component, index }, &context);
            let (name, initial) = (variable.name.clone(), variable.initial);
            if KEYWORDS.contains(&name.as_str()) {
                site.error(format!(
                    "{} is a keyword, and cannot name a variable",
                    quoted(&name)
                ));
            }
            let id = system.variables.push(StateVariable {
                name,
                owner: id,
                initial,
            });
            enter("variable", &variable.name, id, &mut names, site);
            variables.push(id);
        }
        scope.variables.push(names);

        let site = &mut report.at(Element::Initial { component }, &context);
        let initial = if drawn.locations.is_empty() {
            site.error("it has no locations");
            None
        } else {
            let context = || format!("the initial location of {}", quoted(&drawn.name));
            let site = &mut report.at(Element::Initial { component }, &context);
            scope.location(id, &drawn.initial, site)
        };
        system.components.push(Automaton {
            name: drawn.name.clone(),
            locations: drawn.locations.iter().cloned().collect(),
            initial: initial.unwrap_or(LocationId::new(0)),
            variables,
            edges: Vec::new(),
        });

        let part = TransitionPart::Label;
        let offered = drawn.transitions.iter().enumerate();
        let offered = offered.map(|(index, t)| {
            (
                &t.on,
                Element::Transition {
                    component,
                    index,
                    part,
                },
            )
        });
        let blocked = drawn.blocks.iter().enumerate();
        let blocked = blocked.map(|(index, name)| (name, Element::Block { component, index }));
        for (name, element) in offered.chain(blocked) {
            check_spelling("label", name, &mut report.at(element, &context));
            let label = *scope
                .labels
                .entry(name)
                .or_insert_with(|| new_label(name, system));
            let interaction = &mut system.interactions[label];
            if interaction.participants.last() != Some(&id) {
                interaction.participants.push(id);
                interaction.edges.push(Vec::new());
            }
            if let (Element::Transition { index, .. }, Some(edges)) =
                (element, interaction.edges.last_mut())
            {
                edges.push(index);
            }
        }
    }
    scope
}

/// Resolves every transition into an edge.
pub(super) fn connect(
    project: &Project,
    scope: &Scope<'_>,
    system: &mut System,
    report: &mut Report,
) {
    for (component, drawn) in project.components.iter().enumerate() {
        let id = ComponentId::new(component);
        for (index, transition) in drawn.transitions.iter().enumerate() {
            let context = || {
                format!(
                    "transition {} of {}",
                    quoted(&transition.on),
                    quoted(&drawn.name)
                )
            };
            let element = |part| Element::Transition {
                component,
                index,
                part,
            };
            let mut end = |name, part| {
                let found = scope.location(id, name, &mut report.at(element(part), &context));
                found.unwrap_or(LocationId::new(0))
            };
            let from = end(&transition.from, TransitionPart::From);
            let to = end(&transition.to, TransitionPart::To);
            let site = &mut report.at(element(TransitionPart::Guard), &context);
            let guard = guard(transition, id, scope, site);
            let site = &mut report.at(element(TransitionPart::Update), &context);
            let update = update(transition, id, scope, site);
            let label = scope.labels[transition.on.as_str()];
            system.components[id].edges.push(Edge {
                from,
                label,
                to,
                guard,
                update,
            });
        }
    }
}

fn guard(
    of: &Transition,
    owner: ComponentId,
    scope: &Scope<'_>,
    site: &mut Site<'_>,
) -> Expr<Atom> {
    match of.guard.trim() {
        "" => Expr::Constant(true),
        text => scope.expression(text, Some(owner), site),
    }
}

fn update(
    of: &Transition,
    owner: ComponentId,
    scope: &Scope<'_>,
    site: &mut Site<'_>,
) -> Vec<(VariableId, Value)> {
    let mut assigned = FxHashSet::default();
    let assignments = of.update.iter().filter_map(|assignment| {
        let variable = scope.variable(owner, &assignment.variable, site);
        if !assigned.insert(&assignment.variable) {
            site.error(format!("{} is updated twice", quoted(&assignment.variable)));
        }
        let value = match assignment.value.trim() {
            "?" => Value::Any,
            text => Value::Of(scope.expression(text, Some(owner), site)),
        };
        Some((variable?, value))
    });
    assignments.collect()
}

fn new_label(name: &str, system: &mut System) -> LabelId {
    system.interactions.push(Interaction {
        name: name.to_owned(),
        participants: Vec::new(),
        edges: Vec::new(),
        uncontrollable: false,
        keep_alive: false,
    })
}

fn enter<'a, T>(
    kind: &str,
    name: &'a str,
    id: T,
    names: &mut FxHashMap<&'a str, T>,
    site: &mut Site<'_>,
) {
    check_spelling(kind, name, site);
    match names.entry(name) {
        Entry::Occupied(_) => site.error(format!("another {kind} is called {} too", quoted(name))),
        Entry::Vacant(entry) => drop(entry.insert(id)),
    }
}

fn check_spelling(kind: &str, name: &str, site: &mut Site<'_>) {
    if name.is_empty() {
        site.error(format!("a {kind} is left without a name"));
    } else if !is_name(name) {
        site.error(format!(
            "the {kind} {} may hold only letters, digits and `_`",
            quoted(name)
        ));
    }
}
