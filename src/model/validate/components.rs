//! Validating what components declare: their names, locations and variables.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::report::{Report, Site};
use crate::model::names::{KEYWORDS, is_name, quoted};
use crate::model::resolver::Resolver;
use crate::model::{
    Automaton, Component, ComponentId, Element, Initial, LocationId, Project, StateVariable,
    System, Variable,
};

/// Enters every component, location and variable into the system.
pub(super) fn declare(
    project: &Project,
    resolver: &Resolver<'_>,
    system: &mut System,
    report: &mut Report,
) {
    let mut components = FxHashSet::default();
    for (component, drawn) in project.components.iter().enumerate() {
        let id = ComponentId::new(component);
        let context = || format!("component {}", quoted(&drawn.name));
        let site = &mut report.at(Element::Component(component), &context);
        enter("component", &drawn.name, &mut components, site);

        let mut locations = FxHashSet::default();
        for (index, name) in drawn.locations.iter().enumerate() {
            let site = &mut report.at(Element::Location { component, index }, &context);
            enter("location", name, &mut locations, site);
        }
        let mut names = FxHashSet::default();
        let mut variables = Vec::new();
        for (index, variable) in drawn.variables.iter().enumerate() {
            let site = &mut report.at(Element::Variable { component, index }, &context);
            enter("variable", &variable.name, &mut names, site);
            let fault = variable.fault();
            variables.push(system.variables.push(StateVariable {
                values: Default::default(),
                name: variable.name.clone(),
                owner: id,
                range: variable.bounds(),
                initial: fault.as_ref().map_or(variable.initial, |_| Initial::Any),
            }));
            fault.into_iter().for_each(|fault| site.error(fault));
        }
        let finals = drawn.finals.iter().enumerate().filter_map(|(index, name)| {
            let context = || format!("a final location of {}", quoted(&drawn.name));
            let site = &mut report.at(Element::Final { component, index }, &context);
            site.found(resolver.location(id, name))
        });
        let finals: IndexSet<_> = finals.collect();
        system.components.push(Automaton {
            name: drawn.name.clone(),
            locations: drawn.locations.iter().cloned().collect(),
            initial: initial_locations(id, drawn, resolver, report),
            finals: finals.into_iter().collect(),
            requirement: drawn.requirement,
            variables,
            edges: Vec::new(),
        });
    }
}

fn initial_locations(
    id: ComponentId,
    drawn: &Component,
    resolver: &Resolver<'_>,
    report: &mut Report,
) -> Vec<LocationId> {
    let element = Element::Initial {
        component: id.index(),
    };
    let name = || quoted(&drawn.name);
    let mut found = IndexSet::new();
    if drawn.locations.is_empty() {
        let message = format!("component {}: it has no locations", name());
        report.error(element, message);
    } else {
        let context = || format!("the initial location of {}", name());
        let site = &mut report.at(element, &context);
        if drawn.initial.is_empty() {
            site.error("no location is given");
        }
        let each = drawn.initial.iter();
        found.extend(each.filter_map(|name| site.found(resolver.location(id, name))));
    }
    if found.is_empty() {
        return vec![LocationId::new(0)];
    }
    found.into_iter().collect()
}

impl Variable {
    /// What is wrong with the declaration, if anything is.
    pub(crate) fn fault(&self) -> Option<String> {
        let name = quoted(&self.name);
        Some(match (self.range, self.initial) {
            _ if KEYWORDS.contains(&self.name.as_str()) => {
                format!("{name} is a keyword, and cannot name a variable")
            }
            (None, Initial::Number(_)) => {
                format!("{name} is a truth value; give it a range to count with it")
            }
            (Some((low, high)), _) if low > high => {
                format!("the range of {name} is empty, since {low} is above {high}")
            }
            (Some((low, high)), _) if low < -Self::LARGEST || high > Self::LARGEST => {
                format!("the range of {name} must lie within ±{}", Self::LARGEST)
            }
            (Some((low, _)), Initial::Truth(_)) => {
                format!("{name} has a range, so it starts at a number such as {low}, or at `?`")
            }
            (Some((low, high)), Initial::Number(value)) if !(low..=high).contains(&value) => {
                format!("{name} starts at {value}, outside its range {low}..{high}")
            }
            _ => return None,
        })
    }
}

pub(super) fn enter<'a>(
    kind: &str,
    name: &'a str,
    names: &mut FxHashSet<&'a str>,
    site: &mut Site<'_>,
) {
    check_spelling(kind, name, site);
    if !names.insert(name) {
        site.error(format!("another {kind} is called {} too", quoted(name)));
    }
}

pub(super) fn check_spelling(kind: &str, name: &str, site: &mut Site<'_>) {
    if name.is_empty() {
        site.error(format!("a {kind} is left without a name"));
    } else if !is_name(name) {
        site.error(format!(
            "the {kind} {} may hold only letters, digits and `_`",
            quoted(name)
        ));
    }
}
