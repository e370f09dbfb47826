//! Adding a whole model to a project. Equal labels synchronise; other names that clash are changed.

use std::collections::BTreeSet;

use emath::vec2;

use super::copy::{add_missing, add_texts};
use super::create::declared_names;
use super::family::successor;
use super::{Symbol, move_parts, rename};
use crate::diagram::{Diagram, Part, snap};
use crate::model::{Arrow, Project};

const GAP: f32 = 120.0;

/// The model goes below what is `drawn`. Returns its components, and each new name with the old.
pub(crate) fn merge(
    project: &mut Project,
    drawn: &Diagram,
    mut model: Project,
) -> (BTreeSet<Part>, Vec<String>) {
    let own = Diagram::new(&model);
    model.layout = own.to_layout(&model);
    let renamed = free_names(project, &mut model);
    let everything = (0..model.components.len())
        .map(Part::Component)
        .chain((0..model.layout.notes.len()).map(Part::Note));
    let by = drawn.bounds().left_bottom() + vec2(0.0, GAP) - own.bounds().min;
    move_parts(
        &mut model,
        &everything.collect(),
        snap(by.to_pos2()).to_vec2(),
    );

    let Project {
        name: _,
        description: _,
        rules: _,
        waits: _,
        definitions,
        components,
        initial_when,
        final_when,
        hosts,
        mut informs,
        everyone_informs,
        priorities,
        forbidden,
        risks,
        uncontrollable,
        keep_alive,
        allow_waits,
        about,
        layout,
    } = model;
    if everyone_informs && !project.everyone_informs {
        let pairs = components
            .iter()
            .flat_map(|from| components.iter().map(|to| Arrow::new(&from.name, &to.name)));
        informs = pairs.filter(|arrow| arrow.from != arrow.to).collect();
    }
    let added = (project.components.len()..)
        .take(components.len())
        .map(Part::Component)
        .collect();
    project.definitions.extend(definitions);
    project.components.extend(components);
    // Hosts of one name are one device.
    for host in hosts {
        match project.hosts.iter_mut().find(|own| own.name == host.name) {
            Some(own) => own.components.extend(host.components),
            None => project.hosts.push(host),
        }
    }
    add_texts(project, about);
    project.informs.extend(informs);
    project.risks.extend(risks);
    project.allow_waits |= allow_waits;
    for (own, more) in [
        (&mut project.initial_when, initial_when),
        (&mut project.final_when, final_when),
    ] {
        *own = match (own.trim(), more.trim()) {
            (only, "") | ("", only) => only.to_owned(),
            (own, more) => format!("({own}) & ({more})"),
        };
    }
    add_missing(&mut project.priorities, priorities);
    add_missing(&mut project.forbidden, forbidden);
    add_missing(&mut project.uncontrollable, uncontrollable);
    add_missing(&mut project.keep_alive, keep_alive);
    project.layout.components.extend(layout.components);
    project.layout.groups.extend(layout.groups);
    project.layout.notes.extend(layout.notes);
    (added, renamed)
}

fn free_names(project: &Project, model: &mut Project) -> Vec<String> {
    let components = |of: &Project| of.components.iter().map(|c| c.name.clone()).collect();
    let groups = |of: &Project| of.layout.groups.iter().map(|g| g.name.clone()).collect();
    let declared = |of: &Project| declared_names(of).cloned().collect();
    let defined = |of: &Project| of.definitions.iter().map(|d| d.name.clone()).collect();
    let first = |count, symbol: fn(usize) -> Symbol| Vec::from_iter((0..count).map(symbol));
    let owners = model.components.iter().enumerate();
    let variables =
        owners.flat_map(|(c, own)| (0..own.variables.len()).map(move |v| Symbol::Variable(c, v)));
    // Each kind of symbol, the names that it must not have, and those that a new name must avoid.
    type Names = fn(&Project) -> BTreeSet<String>;
    let kinds: [(_, Names, Names); 4] = [
        (
            first(model.components.len(), Symbol::Component),
            components,
            components,
        ),
        (
            first(model.layout.groups.len(), Symbol::Group),
            groups,
            groups,
        ),
        (
            first(model.definitions.len(), Symbol::Definition),
            declared,
            declared,
        ),
        (variables.collect(), defined, declared),
    ];
    let mut renamed = Vec::new();
    for (symbols, clashing, avoided) in kinds {
        let (used, mut taken) = (clashing(project), &avoided(project) | &avoided(model));
        for symbol in symbols {
            if let Some(old) = symbol.name(model).filter(|it| used.contains(*it)).cloned() {
                let new = successor(&old, &mut taken);
                rename(model, &symbol, &new);
                renamed.push(format!("{old} is now {new}"));
            }
        }
    }
    let mut taken: BTreeSet<String> = project
        .risks
        .iter()
        .chain(&model.risks)
        .map(|risk| risk.name.clone())
        .collect();
    for risk in model
        .risks
        .iter_mut()
        .filter(|risk| project.risks.iter().any(|own| own.name == risk.name))
    {
        risk.name = successor(&risk.name, &mut taken);
    }
    renamed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::System;

    #[test]
    fn a_model_added_to_itself_stays_valid_and_moves_in_step() {
        for project in crate::testing::random::plants(1, 3..=6).take(40) {
            let drawn = Diagram::new(&project);
            let mut twice = Project {
                layout: drawn.to_layout(&project),
                ..project.clone()
            };
            let (added, renamed) = merge(&mut twice, &drawn, project.clone());
            let [once, both] = [&project, &twice].map(|project| System::new(project).unwrap());
            assert_eq!(
                (both.components.len(), both.interactions.len()),
                (2 * added.len(), once.interactions.len())
            );
            assert_eq!(renamed.len(), added.len() + project.definitions.len());
            assert!(Diagram::new(&twice).extent(added).unwrap().top() > drawn.bounds().bottom());
        }
    }
}
