//! Completions and errors for guards, updates, risks and rules, while they are typed.

use super::sentence;
use crate::app::edit::parse_update;
use crate::diagram::Diagram;
use crate::model::names::{did_you_mean, is_name_char, quoted};
use crate::model::syntax::{Reference, parse_expression, parse_side};
use crate::model::{Component, Priority, Project};

fn missing<'a>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Option<String> {
    (!known.clone().any(|other| other == name)).then(|| {
        format!(
            "There is no {kind} {}{}",
            quoted(name),
            did_you_mean(name, known)
        )
    })
}

fn variables(component: &Component) -> impl Iterator<Item = &str> + Clone {
    component
        .variables
        .iter()
        .map(|variable| variable.name.as_str())
}

fn locations(component: &Component) -> impl Iterator<Item = &str> + Clone {
    component.locations.iter().map(String::as_str)
}

/// The problem with `component`, or else what `inner` finds in it.
fn within(
    project: &Project,
    component: &str,
    inner: impl FnOnce(&Component) -> Option<String>,
) -> Option<String> {
    match project.components.iter().find(|c| c.name == component) {
        Some(component) => inner(component),
        None => missing(
            "component",
            component,
            project.components.iter().map(|c| c.name.as_str()),
        ),
    }
}

fn expression_problem(
    text: &str,
    check: impl Fn(&Reference<'_>) -> Option<String>,
) -> Option<String> {
    match parse_expression(text) {
        Ok(expr) => expr.atoms().into_iter().find_map(check),
        Err(error) => Some(sentence(&error.message)),
    }
}

fn value_problem(component: &Component, text: &str) -> Option<String> {
    expression_problem(text, |reference| match reference {
        Reference::Own(name) => missing("variable", name.text, variables(component)),
        _ => Some("Guards and updates read only their own component's variables".to_owned()),
    })
}

pub(super) fn guard_problem(component: &Component, text: &str) -> Option<String> {
    value_problem(component, text).filter(|_| !text.is_empty())
}

pub(super) fn update_problem(component: &Component, text: &str) -> Option<String> {
    parse_update(text).ok()?.iter().find_map(|assignment| {
        let value =
            || value_problem(component, &assignment.value).filter(|_| assignment.value != "?");
        missing("variable", &assignment.variable, variables(component)).or_else(value)
    })
}

pub(crate) fn risk_problem(project: &Project, text: &str) -> Option<String> {
    expression_problem(text, |reference| match reference {
        Reference::At {
            component,
            location,
        } => within(project, component.text, |c| {
            missing("location", location.text, locations(c))
        }),
        Reference::Member {
            component,
            variable,
        } => within(project, component.text, |c| {
            missing("variable", variable.text, variables(c))
        }),
        Reference::Own(_) => Some("Write `Component@location` or `Component.variable`".to_owned()),
    })
}

pub(super) fn parse_rule(text: &str) -> Result<Priority, String> {
    let (low, high) = text
        .split_once(['<', '≺'])
        .ok_or("Write `low < high`: the first gives way to the second")?;
    for side in [low, high] {
        parse_side(side).map_err(|error| sentence(&error.message))?;
    }
    Ok(Priority::new(low.trim(), high.trim()))
}

pub(super) fn rule_problem(project: &Project, diagram: &Diagram, text: &str) -> Option<String> {
    let rule = match parse_rule(text) {
        Ok(rule) => rule,
        Err(problem) => return Some(problem),
    };
    let labels: Vec<&str> = diagram.network.labels().collect();
    [&rule.low, &rule.high]
        .into_iter()
        .filter_map(|side| parse_side(side).ok())
        .find_map(|side| {
            let place = || {
                side.at.iter().find_map(|(component, location)| {
                    within(project, component.text, |c| {
                        missing("location", location.text, locations(c))
                    })
                })
            };
            missing("interaction", side.label.text, labels.iter().copied()).or_else(place)
        })
}

/// A finished operand is followed by an operator, not by another name.
fn expects_name(before: &str) -> bool {
    let before = before.trim_end();
    let last_word = &before[before.trim_end_matches(is_name_char).len()..];
    matches!(last_word, "" | "not" | "and" | "or") && !before.ends_with([')', '?', ']'])
}

pub(super) fn complete_value(component: &Component, before: &str) -> Vec<String> {
    let constants = ["true", "false", "?"]
        .into_iter()
        .filter(|_| before.trim_end().ends_with('='));
    constants
        .chain(variables(component))
        .filter(|_| expects_name(before))
        .map(str::to_owned)
        .collect()
}

/// The component that is named just before a final `sign`.
fn owner<'a>(project: &'a Project, before: &str, sign: char) -> Option<&'a Component> {
    let stem = before.strip_suffix(sign)?;
    let name = &stem[stem.trim_end_matches(is_name_char).len()..];
    project
        .components
        .iter()
        .find(|component| component.name == name)
}

pub(crate) fn complete_risk(project: &Project, before: &str) -> Vec<String> {
    match (owner(project, before, '@'), owner(project, before, '.')) {
        (Some(component), _) => locations(component).map(str::to_owned).collect(),
        (_, Some(component)) => variables(component).map(str::to_owned).collect(),
        _ if !expects_name(before) || before.ends_with(['@', '.']) => Vec::new(),
        _ => {
            let signs = |c: &Component| {
                [
                    Some(format!("{}@", c.name)),
                    (!c.variables.is_empty()).then(|| format!("{}.", c.name)),
                ]
            };
            project
                .components
                .iter()
                .flat_map(signs)
                .flatten()
                .collect()
        }
    }
}

pub(super) fn complete_rule(project: &Project, diagram: &Diagram, before: &str) -> Vec<String> {
    let side = before.rsplit(['<', '≺']).next().unwrap_or(before);
    match (side.split_once('['), owner(project, before, '@')) {
        _ if !expects_name(side) => Vec::new(),
        (None, _) => diagram.network.labels().map(str::to_owned).collect(),
        (Some(_), Some(component)) => locations(component).map(str::to_owned).collect(),
        (Some((label, _)), None) => diagram
            .network
            .participants(label.trim())
            .iter()
            .map(|&c| format!("{}@", diagram.components[c].name()))
            .collect(),
    }
}
