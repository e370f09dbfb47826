//! Changes to a project, as plain functions. An index that names nothing changes nothing.

mod copy;
mod copy_family;
mod create;
mod delete;
mod draft;
mod family;
mod geometry;
mod groups;
mod hosts;
mod interlocks;
mod members;
mod merge;
mod rename;
mod repeat;
mod room;
mod symbol;
mod typed;
mod unite;

#[cfg(test)]
mod tests;

pub(crate) use self::copy::Fragment;
pub(crate) use self::copy_family::{copy_families, paste_families};
pub(crate) use self::create::{
    NEW_BOX, Preset, Role, add_component, add_definition, add_location, add_risk, add_transition,
    add_variable, apply_preset, definitions_mut, redeclare, set_arrow, set_listed,
};
pub(crate) use self::delete::{delete, delete_variable, drop_orphans};
pub(crate) use self::draft::{Draft, unfolded, written};
pub(crate) use self::family::Copies;
pub(crate) use self::geometry::{
    align, arrange_system, layout_of, move_parts, resize, shape_edge, with_contents,
};
pub(crate) use self::groups::{add_group, add_note, drop_empty_groups, set_group, ungroup};
pub(crate) use self::hosts::{add_host, set_host};
pub(crate) use self::interlocks::{Sentence, add_interlock, box_interlocks, delete_interlock};
pub(crate) use self::members::with_members;
pub(crate) use self::merge::merge;
pub(crate) use self::rename::{change_transition, rename, set_label, transition, uses_of};
pub(crate) use self::repeat::{Link, Members, Repeat};
pub(crate) use self::room::{arrange_components, close_gaps, make_room, uncover_waits};
pub(crate) use self::symbol::{Symbol, clean_name, name_problem};
pub(crate) use self::typed::{parse_declaration, parse_update};
pub(crate) use self::unite::{copies_among, gather, unite};
use crate::diagram::Part;
use crate::model::resolver::references;
use crate::model::syntax::Reference;
use crate::model::{Component, EdgeLayout, Project, Transition};

/// A part in words, or `None` if there is no such part.
pub(crate) fn describe(project: &Project, part: Part) -> Option<String> {
    let component = |c: usize| project.components.get(c);
    match part {
        Part::Component(c) => Some(component(c)?.name.clone()),
        Part::Location(c, l) => Some(format!(
            "{}@{}",
            component(c)?.name,
            component(c)?.locations.get(l)?
        )),
        Part::Transition(c, t) => component(c)?
            .transitions
            .get(t)
            .map(|t| format!("{}: {} → {}", t.on, t.from, t.to)),
        Part::Wait(w) => project.waits.get(w).map(ToString::to_string),
        Part::Group(g) => Some(project.layout.groups.get(g)?.name.clone()),
        Part::Host(h) => Some(project.hosts.get(h)?.name.clone()),
        Part::Note(n) => Some(project.layout.notes.get(n)?.text.clone()),
        Part::Arrow(from, to) => {
            let (from, to) = (&component(from)?.name, &component(to)?.name);
            project
                .informs
                .iter()
                .any(|arrow| arrow.from == *from && arrow.to == *to)
                .then(|| format!("{from} → {to}"))
        }
    }
}

pub(crate) fn exists(project: &Project, part: Part) -> bool {
    describe(project, part).is_some()
}

/// Changes a component's transitions, each together with its geometry.
fn with_transitions(
    project: &mut Project,
    c: usize,
    change: impl FnOnce(&mut Vec<(Transition, EdgeLayout)>),
) {
    let Some(Component {
        name, transitions, ..
    }) = project.components.get_mut(c)
    else {
        return;
    };
    let layout = project.layout.components.entry(name.clone()).or_default();
    let edges = layout.edges_of(transitions);
    let mut pairs = transitions.drain(..).zip(edges).collect();
    change(&mut pairs);
    let edges;
    (*transitions, edges) = pairs.into_iter().unzip();
    layout.set_edges(transitions, edges);
}

/// The words without a prefix in an expression: variables, definitions and numbers.
pub(crate) fn bare_names_in(text: &str) -> impl Iterator<Item = &str> {
    references(text)
        .into_iter()
        .filter_map(|reference| match reference {
            Reference::Own(name) => Some(name.text),
            _ => None,
        })
}
