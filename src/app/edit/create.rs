//! Adding things, under names that are free.

use std::collections::{BTreeMap, BTreeSet};

use emath::{Pos2, Vec2, vec2};
use unicode_normalization::UnicodeNormalization;

use super::{labels_of, layout_of};
use crate::diagram::Part;
use crate::model::names::{is_name, is_name_char};
use crate::model::{
    Arrow, Assignment, Component, ComponentLayout, Project, Risk, Transition, Variable,
};

pub(crate) const NEW_BOX: Vec2 = vec2(320.0, 200.0);
const FIRST_LOCATION: Vec2 = vec2(80.0, 120.0);

/// The first of `stem1`, `stem2`, … that is free. A name that a risk still mentions is not:
/// the risk would quietly come to mean the new thing.
fn fresh<'a>(project: &'a Project, stem: &str, taken: impl Iterator<Item = &'a String>) -> String {
    let mentioned = project
        .risks
        .iter()
        .flat_map(|risk| risk.when.split(|c| !is_name_char(c)));
    let taken: BTreeSet<&str> = taken.map(String::as_str).chain(mentioned).collect();
    (1..)
        .map(|n| format!("{stem}{n}"))
        .find(|name| !taken.contains(name.as_str()))
        .unwrap_or_default()
}

/// A box around `centre`, with its initial location.
pub(crate) fn add_component(project: &mut Project, centre: Pos2) -> usize {
    let name = fresh(
        project,
        "Component",
        project.components.iter().map(|c| &c.name),
    );
    let initial = "idle".to_owned();
    let layout = ComponentLayout {
        at: Some((centre - NEW_BOX / 2.0).into()),
        size: Some(NEW_BOX.into()),
        locations: BTreeMap::from([(initial.clone(), FIRST_LOCATION.into())]),
        ..ComponentLayout::default()
    };
    project.layout.components.insert(name.clone(), layout);
    project.components.push(Component {
        name,
        locations: vec![initial.clone()],
        initial: vec![initial],
        ..Component::default()
    });
    project.components.len() - 1
}

/// `centre` is measured from the component's origin.
pub(crate) fn add_location(project: &mut Project, c: usize, centre: Vec2) -> Option<usize> {
    let name = fresh(project, "s", project.components.get(c)?.locations.iter());
    layout_of(project, c)?
        .locations
        .insert(name.clone(), centre.into());
    let component = &mut project.components[c];
    if component.locations.is_empty() {
        component.initial = vec![name.clone()];
    }
    component.locations.push(name);
    Some(component.locations.len() - 1)
}

pub(crate) fn add_transition(
    project: &mut Project,
    c: usize,
    from: usize,
    to: usize,
) -> Option<usize> {
    let label = fresh(
        project,
        "step",
        project.components.iter().flat_map(labels_of),
    );
    let component = project.components.get_mut(c)?;
    component.transitions.push(Transition::new(
        component.locations.get(from)?,
        label,
        component.locations.get(to)?,
    ));
    Some(component.transitions.len() - 1)
}

pub(crate) fn add_variable(project: &mut Project, c: usize, name: Option<&str>) -> Option<usize> {
    let taken = project.components.get(c)?.variables.iter().map(|v| &v.name);
    let name = name.map_or_else(|| fresh(project, "flag", taken), str::to_owned);
    let variables = &mut project.components[c].variables;
    variables.push(Variable::truth(name, false));
    Some(variables.len() - 1)
}

/// The risk that each component is at one of its selected locations.
pub(crate) fn add_risk(project: &mut Project, selection: &BTreeSet<Part>) -> usize {
    let mut by_component = BTreeMap::<usize, Vec<String>>::new();
    for &part in selection {
        if let Part::Location(c, _) = part {
            by_component
                .entry(c)
                .or_default()
                .extend(super::describe(project, part));
        }
    }
    let clause = |atoms: &Vec<String>| {
        if atoms.len() > 1 && by_component.len() > 1 {
            format!("({})", atoms.join(" | "))
        } else {
            atoms.join(" | ")
        }
    };
    let when = by_component
        .values()
        .map(clause)
        .collect::<Vec<_>>()
        .join(" & ");
    let name = fresh(
        project,
        "Risk ",
        project.risks.iter().map(|risk| &risk.name),
    );
    project.risks.push(Risk { name, when });
    project.risks.len() - 1
}

/// Puts an item in a list, once, or takes it out.
pub(crate) fn set_listed<T: PartialEq>(list: &mut Vec<T>, item: T, listed: bool) {
    if !listed {
        list.retain(|other| *other != item);
    } else if !list.contains(&item) {
        list.push(item);
    }
}

pub(crate) fn set_arrow(project: &mut Project, from: usize, to: usize, drawn: bool) {
    if let (Some(a), Some(b), true) = (
        project.components.get(from),
        project.components.get(to),
        from != to,
    ) {
        set_listed(&mut project.informs, Arrow::new(&a.name, &b.name), drawn);
    }
}

/// A whole architecture at once.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Preset {
    /// This component informs all others.
    Broadcast(usize),
    /// Each of these informs the next, and the last the first.
    Ring(Vec<usize>),
    Everyone,
    Clear,
}

pub(crate) fn apply_preset(project: &mut Project, preset: &Preset) {
    let all = 0..project.components.len();
    let pairs: Vec<(usize, usize)> = match preset {
        Preset::Broadcast(from) => all.map(|to| (*from, to)).collect(),
        Preset::Ring(members) => members
            .iter()
            .copied()
            .zip(members.iter().copied().cycle().skip(1))
            .collect(),
        Preset::Everyone => all
            .clone()
            .flat_map(|from| all.clone().map(move |to| (from, to)))
            .collect(),
        Preset::Clear => Vec::new(),
    };
    let name = |c: usize| project.components.get(c).map(|c| &c.name);
    project.informs = pairs
        .into_iter()
        .filter(|(a, b)| a != b)
        .filter_map(|(a, b)| Some(Arrow::new(name(a)?, name(b)?)))
        .collect();
}

/// Reads `a := true, b := ?`. A plain `=` will do too.
pub(crate) fn parse_update(text: &str) -> Result<Vec<Assignment>, String> {
    let assignment = |part: &str| {
        let (variable, value) = part
            .split_once('=')
            .map(|(variable, value)| (variable.trim_end_matches(':').trim(), value.trim()))?;
        is_name(variable).then(|| Assignment {
            variable: variable.nfc().collect(),
            value: value.nfc().collect(),
        })
    };
    let parts = text
        .split([',', ';'])
        .filter(|part| !part.trim().is_empty());
    parts
        .map(assignment)
        .collect::<Option<_>>()
        .ok_or_else(|| "Write `variable := value`, with commas between several.".to_owned())
}
