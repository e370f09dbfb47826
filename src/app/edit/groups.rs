//! Groups and notes. They are geometry, and change no result.

use std::collections::BTreeSet;

use emath::Pos2;

use super::create::fresh;
use super::geometry::with_contents;
use crate::diagram::{Nesting, Part};
use crate::model::Project;
use crate::model::layout::{Group, Note};

/// Moves a component or a group directly into `group`, or out of all. A group cannot enter itself.
pub(crate) fn set_group(project: &mut Project, part: Part, group: Option<usize>) -> Option<()> {
    let name = match group {
        Some(g) => Some(project.layout.groups.get(g)?.name.clone()),
        None => None,
    };
    match part {
        Part::Component(c) => {
            let member = &project.components.get(c)?.name;
            for (g, other) in project.layout.groups.iter_mut().enumerate() {
                super::set_listed(&mut other.members, member.clone(), Some(g) == group);
            }
        }
        Part::Group(inner) => {
            let own = with_contents(project, &BTreeSet::from([part]));
            if group.is_none_or(|g| !own.contains(&Part::Group(g))) {
                project.layout.groups.get_mut(inner)?.within = name;
            }
        }
        _ => {}
    }
    Some(())
}

/// A frame around the components and groups among `parts`, inside the group that holds them all.
pub(crate) fn add_group(project: &mut Project, parts: &BTreeSet<Part>) -> Option<usize> {
    let nesting = Nesting::new(project);
    let boxes = parts.iter().filter_map(|part| part.unit());
    let outermost: Vec<Part> = boxes
        .filter(|&part| {
            nesting
                .ancestors(part)
                .all(|g| !parts.contains(&Part::Group(g)))
        })
        .collect();
    let holds_all = |g: &usize| {
        outermost
            .iter()
            .all(|&part| nesting.ancestors(part).any(|other| other == *g))
    };
    let parent = nesting.ancestors(*outermost.first()?).find(holds_all);
    let name = fresh(
        project,
        "Group ",
        project.layout.groups.iter().map(|group| &group.name),
    );
    let g = project.layout.groups.len();
    project.layout.groups.push(Group {
        name,
        ..Group::default()
    });
    set_group(project, Part::Group(g), parent);
    for part in outermost {
        set_group(project, part, Some(g));
    }
    Some(g)
}

/// Removes the frame. What it held goes to the group around it.
pub(crate) fn ungroup(project: &mut Project, g: usize) {
    let groups = &mut project.layout.groups;
    if g >= groups.len() {
        return;
    }
    let gone = groups.remove(g);
    for group in groups {
        if group.within.as_ref() == Some(&gone.name) {
            group.within.clone_from(&gone.within);
        }
        if gone.within.as_ref() == Some(&group.name) {
            group.members.extend_from_slice(&gone.members);
        }
    }
}

/// Drops the groups that hold nothing: they could be neither seen nor selected.
pub(crate) fn drop_empty_groups(project: &mut Project) {
    let nesting = Nesting::new(project);
    let components = (0..project.components.len()).map(Part::Component);
    let used: BTreeSet<usize> = components
        .flat_map(|part| nesting.ancestors(part))
        .collect();
    let groups = std::mem::take(&mut project.layout.groups)
        .into_iter()
        .enumerate();
    project.layout.groups = groups
        .filter(|(g, _)| used.contains(g))
        .map(|(_, group)| group)
        .collect();
}

/// With no text yet.
pub(crate) fn add_note(project: &mut Project, corner: Pos2) -> usize {
    project.layout.notes.push(Note {
        at: corner.into(),
        text: String::new(),
    });
    project.layout.notes.len() - 1
}
