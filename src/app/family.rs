//! The commands that make, part, fold and resize families. How an ordinary edit reaches all the
//! members is in `edit/draft.rs`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::edit::{self, Repeat};
use super::workspace::Workspace;
use crate::diagram::{Part, Tone};
use crate::model::family::Item;
use crate::model::names::{is_name_char, quoted};
use crate::model::{Element, Project, Wait};

/// The family of the one component, or of the stack, that the selection is in.
pub(super) fn at_hand(workspace: &Workspace) -> Option<Range<usize>> {
    let families = workspace.document.families()?;
    if let Some(Part::Group(g)) = workspace.selected() {
        let inside: Vec<usize> = workspace.diagram().nesting.members(g).collect();
        return families
            .members(*inside.first()?)
            .filter(|all| all.clone().eq(inside));
    }
    let components = workspace.selected_components();
    let members = families.members(*components.first()?)?;
    members.contains(components.last()?).then_some(members)
}

pub(super) fn can_repeat(workspace: &Workspace) -> bool {
    let (components, families) = (
        workspace.selected_components(),
        workspace.document.families(),
    );
    !components.is_empty()
        && components
            .iter()
            .all(|&c| families.is_none_or(|all| all.members(c).is_none()))
}

pub(super) fn repeat(workspace: &mut Workspace, repeat: &Repeat) {
    workspace.set_focus(None);
    workspace.selection.clear();
    workspace.revise(None, "Repeat", |draft| repeat.apply(draft));
    workspace.camera.fit_all();
}

/// The sets of copies that the selection stands for, if any is not a family yet.
pub(super) fn copies(workspace: &Workspace) -> Vec<Vec<usize>> {
    let families = workspace.document.families().map(|families| &**families);
    let chosen = workspace
        .selected_components()
        .into_iter()
        .map(Part::Component)
        .collect();
    let chosen = edit::with_members(families, &chosen)
        .into_iter()
        .filter_map(Part::owner)
        .collect();
    let mut sets = edit::copies_among(workspace.document.project(), &chosen);
    sets.retain(|set| {
        let parts: BTreeSet<Part> = set.iter().copied().map(Part::Component).collect();
        let own = families.and_then(|all| all.members(set[0]));
        edit::with_members(families, &parts) == parts && own.is_none_or(|all| all.len() < set.len())
    });
    sets
}

pub(super) fn unite(workspace: &mut Workspace) {
    let sets = copies(workspace);
    let selection = std::mem::take(&mut workspace.selection);
    match workspace.revise(None, "Make a family", |draft| edit::unite(draft, &sets)) {
        Ok(()) => {
            let count: usize = sets.iter().map(Vec::len).sum();
            let text = format!(
                "{count} components are now members. A change to one changes all of its family."
            );
            workspace.notices.post(Tone::Good, text);
        }
        Err(cause) => {
            workspace.selection = selection;
            workspace
                .notices
                .post(Tone::Warning, format!("They cannot be a family: {cause}."));
        }
    }
}

/// The one member that the selection is in.
pub(super) fn member(workspace: &Workspace) -> Option<usize> {
    let components = workspace.selected_components();
    components
        .first()
        .copied()
        .filter(|_| components.len() == 1 && at_hand(workspace).is_some())
}

pub(super) fn take_out(workspace: &mut Workspace) -> Option<()> {
    let (c, flat) = (member(workspace)?, workspace.project());
    let parted = workspace.document.families()?.take_out(&flat, c)?;
    workspace.revise(None, "Take out", |draft| {
        draft.rewrite(|written| written.components = parted.components)
    });
    let name = &flat.components[c].name;
    workspace.notices.post(
        Tone::Accent,
        format!("{name} now stands alone, and can be changed alone."),
    );
    workspace.select(Part::Component(workspace.diagram().network.index_of(name)?));
    Some(())
}

/// Folds the family into a stack, which is a group that lasts while it is folded; or opens the stack.
pub(super) fn fold(workspace: &mut Workspace) -> Option<()> {
    let (members, diagram) = (at_hand(workspace)?, workspace.diagram());
    if matches!(workspace.selected(), Some(Part::Group(_))) {
        super::arranging::fold_selection(workspace);
        return Some(());
    }
    let parts: BTreeSet<Part> = members.clone().map(Part::Component).collect();
    let group = diagram.nesting.parent(Part::Component(members.start));
    if parts
        .iter()
        .any(|&part| diagram.nesting.parent(part) != group)
    {
        workspace.notices.post(
            Tone::Muted,
            "The members are in different groups. Fold those instead.",
        );
        return None;
    }
    let name = workspace
        .document
        .families()?
        .template(members.start)
        .name
        .clone();
    let g = workspace.edit("Fold", |project| {
        let g = edit::add_group(project, &parts)?;
        let stack = &mut project.layout.groups[g];
        (stack.name, stack.folded) = (name, true);
        Some(g)
    })?;
    workspace.selection = BTreeSet::from([Part::Group(g)]);
    workspace
        .selection
        .retain(|&part| edit::exists(workspace.document.project(), part));
    Some(())
}

/// Removes the frames of the stacks that have been opened.
pub(super) fn drop_open_stacks(project: &mut Project, written: &Project) {
    for g in (0..project.layout.groups.len()).rev() {
        let group = &project.layout.groups[g];
        if !group.folded
            && written
                .components
                .iter()
                .any(|family| !family.each.is_empty() && family.name == group.name)
        {
            edit::ungroup(project, g);
        }
    }
}

/// Gives the `d`th definition of the unfolding another value. Rules and waits that are alike for all
/// members are carried over to the new ones, as are their arrows, and the model is checked again.
pub(super) fn set_constant(workspace: &mut Workspace, d: usize, value: String) -> Option<()> {
    let (before, families) = (workspace.project(), workspace.document.families()?.clone());
    let place = families.place(Element::Definition(d));
    let mut sized = families.written.clone();
    sized.definitions[place].is.clone_from(&value);
    if let Some(cause) = families.loss_in(&sized) {
        let text = format!(
            "{} cannot be {value}: {cause}.",
            quoted(&before.definitions[d].name)
        );
        workspace.notices.post(Tone::Warning, text);
        return None;
    }
    workspace.selection.clear();
    workspace.set_focus(None);
    workspace.revise(None, "Change constant", |draft| {
        let stored = draft.rewrite(|written| {
            written.definitions[place].is = value;
            let stored = (written.rules.clone(), written.waits.clone());
            if stored.0.len() + stored.1.len() > 0 {
                edit::gather(&families, &mut written.informs);
            }
            written.waits = written.waits.iter().flat_map(Wait::split).collect();
            edit::gather(&families, &mut written.rules);
            edit::gather(&families, &mut written.waits);
            stored
        });
        // What named the members before, names them again.
        let flat = draft.project.clone();
        draft.rewrite(|written| {
            forget_lost_members(written, &before, &flat);
            if stored.0.iter().all(|rule| rule.clause().is_empty()) {
                written.rules = if flat.components == before.components {
                    stored.0
                } else {
                    flat.rules
                };
            }
            if stored.1.iter().all(|wait| wait.clause().is_empty()) {
                written.waits = if flat.components == before.components {
                    stored.1
                } else {
                    Wait::joined(&flat.waits)
                };
            } else {
                written.waits = stored.1;
            }
        });
    });
    workspace.wants_verdict = true;
    if workspace.project().components.len() != before.components.len() {
        workspace.camera.fit_all();
    }
    Some(())
}

/// Arrows, hosts and groups that name single members let go of those that a smaller family lacks.
fn forget_lost_members(written: &mut Project, before: &Project, after: &Project) {
    let mut lost = BTreeSet::from_iter(before.components.iter().map(|it| &it.name));
    for component in &after.components {
        lost.remove(&component.name);
    }
    let stays = |name: &String| !lost.contains(name);
    written
        .informs
        .retain(|arrow| stays(&arrow.from) && stays(&arrow.to));
    written.hosts.retain_mut(|host| {
        let was_empty = host.components.is_empty();
        host.components.retain(stays);
        was_empty || !host.components.is_empty()
    });
    for group in &mut written.layout.groups {
        group.members.retain(stays);
    }
}

/// One more member, if the family's size is a constant: it is what a copy of a member would be.
pub(super) fn grow(workspace: &mut Workspace) -> Option<()> {
    let families = workspace.document.families()?;
    let clause = &families.template(member(workspace)?).each;
    let is_size = |name: &str| clause.split(|c| !is_name_char(c)).any(|word| word == name);
    let project = workspace.project();
    let mut definitions = project.definitions.iter().enumerate();
    let (d, size) = definitions.find_map(|(d, named)| {
        Some((
            d,
            named
                .is
                .parse::<i32>()
                .ok()
                .filter(|_| is_size(&named.name))?,
        ))
    })?;
    set_constant(workspace, d, (i64::from(size) + 1).to_string())?;
    let name = &project.definitions[d].name;
    workspace.notices.post(
        Tone::Accent,
        format!(
            "The family has grown: {name} is now {}.",
            i64::from(size) + 1
        ),
    );
    Some(())
}
