//! Adding things, under names that are free.

use std::collections::{BTreeMap, BTreeSet};

use emath::{Pos2, Vec2, vec2};

use super::{Symbol, layout_of, name_problem, rename};
use crate::diagram::Part;
use crate::model::names::is_name_char;
use crate::model::{
    Arrow, Component, ComponentLayout, Definition, Project, Risk, Transition, Variable,
};

pub(crate) const NEW_BOX: Vec2 = vec2(320.0, 200.0);
const FIRST_LOCATION: Vec2 = vec2(80.0, 120.0);

/// The first of `stem1`, `stem2`, … that is free. A name that an expression still mentions is not:
/// the expression would quietly come to mean the new thing.
pub(super) fn fresh<'a>(
    project: &'a Project,
    stem: &str,
    taken: impl Iterator<Item = &'a String>,
) -> String {
    let mentioned = project
        .expressions()
        .flat_map(|text| text.split(|c| !is_name_char(c)));
    let taken = taken.map(String::as_str).chain(mentioned);
    let taken = BTreeSet::from_iter(taken.filter(|name| name.starts_with(stem)));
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
        project.components.iter().flat_map(Component::labels),
    );
    let component = project.components.get_mut(c)?;
    component.transitions.push(Transition::new(
        component.locations.get(from)?,
        label,
        component.locations.get(to)?,
    ));
    Some(component.transitions.len() - 1)
}

/// The names that expressions use without a prefix.
pub(super) fn declared_names(project: &Project) -> impl Iterator<Item = &String> {
    let variables = project
        .components
        .iter()
        .flat_map(|c| &c.variables)
        .map(|v| &v.name);
    let parts = project.waits.iter().flat_map(|wait| &wait.parts);
    variables.chain(parts.chain(&project.definitions).map(|named| &named.name))
}

/// With none given, a truth value under a free name.
pub(crate) fn add_variable(
    project: &mut Project,
    c: usize,
    variable: Option<Variable>,
) -> Option<usize> {
    let variable = variable
        .unwrap_or_else(|| Variable::truth(fresh(project, "flag", declared_names(project)), false));
    let variables = &mut project.components.get_mut(c)?.variables;
    variables.push(variable);
    Some(variables.len() - 1)
}

/// Its uses follow a new name. Does nothing if that has a [`name_problem`].
pub(crate) fn redeclare(project: &mut Project, c: usize, v: usize, variable: Variable) {
    let symbol = Symbol::Variable(c, v);
    if symbol.name(project).is_some()
        && name_problem(project, Some(&symbol), &variable.name).is_none()
    {
        rename(project, &symbol, &variable.name);
        project.components[c].variables[v] = variable;
    }
}

/// Of the project or, with a wait's index, of that wait.
pub(crate) fn add_definition(project: &mut Project, wait: Option<usize>) -> Option<usize> {
    let name = fresh(
        project,
        if wait.is_some() { "part" } else { "name" },
        declared_names(project),
    );
    let list = definitions_mut(project, wait)?;
    list.push(Definition::new(name, "true"));
    Some(list.len() - 1)
}

/// The project's definitions, or the parts of a wait.
pub(crate) fn definitions_mut(
    project: &mut Project,
    wait: Option<usize>,
) -> Option<&mut Vec<Definition>> {
    match wait {
        Some(w) => project.waits.get_mut(w).map(|wait| &mut wait.parts),
        None => Some(&mut project.definitions),
    }
}

/// What a location can be besides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Initial,
    Final,
}

impl Role {
    pub fn is_held(self, project: &Project, c: usize, l: usize) -> bool {
        project.components.get(c).is_some_and(|component| {
            let holders = if self == Self::Initial {
                &component.initial
            } else {
                &component.finals
            };
            component
                .locations
                .get(l)
                .is_some_and(|name| holders.contains(name))
        })
    }

    /// A component keeps its last initial location.
    pub fn set(self, project: &mut Project, c: usize, l: usize, held: bool) -> Option<()> {
        let component = project.components.get_mut(c)?;
        let name = component.locations.get(l)?.clone();
        match self {
            Self::Initial if component.initial == [name.as_str()] => {}
            Self::Initial => set_listed(&mut component.initial, name, held),
            Self::Final => set_listed(&mut component.finals, name, held),
        }
        Some(())
    }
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
    project.risks.push(Risk::new(name, when));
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
        Preset::Clear => Vec::new(),
    };
    project.everyone_informs = false;
    let name = |c: usize| project.components.get(c).map(|c| &c.name);
    project.informs = pairs
        .into_iter()
        .filter(|(a, b)| a != b)
        .filter_map(|(a, b)| Some(Arrow::new(name(a)?, name(b)?)))
        .collect();
}
