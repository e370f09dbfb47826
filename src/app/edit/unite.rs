//! Makes families of copies.

use std::collections::{BTreeMap, BTreeSet};

use super::Draft;
use crate::model::family::{Families, Item, number_in};
use crate::model::{Component, Element, Project};

/// The name without what would tell it from its siblings: its number, its last part, or a last capital.
fn family_name(name: &str) -> &str {
    let numbered = number_in(name).map(|(_, span)| span.start);
    let parted = || {
        name.rfind(|c: char| c == '_' || c.is_uppercase())
            .filter(|&at| at > 0)
    };
    &name[..numbered.or_else(parted).unwrap_or(0)]
}

/// The sets of copies among the chosen components. One alone stands for all that are named like it.
pub(crate) fn copies_among(project: &Project, chosen: &BTreeSet<usize>) -> Vec<Vec<usize>> {
    let mut sets = BTreeMap::<_, Vec<usize>>::new();
    for (c, component) in project.components.iter().enumerate() {
        if chosen.contains(&c) || chosen.len() == 1 && !family_name(&component.name).is_empty() {
            sets.entry(family_name(&component.name))
                .or_default()
                .push(c);
        }
    }
    let mut sets: Vec<Vec<usize>> = sets.into_values().collect();
    if sets.iter().all(|set| set.len() == 1) && chosen.len() > 1 {
        sets = vec![sets.concat()];
    }
    sets.retain(|set| set.len() > 1 && set.iter().any(|c| chosen.contains(c)));
    for set in &mut sets {
        set.sort_by_key(|&c| number_in(&project.components[c].name).map(|(number, _)| number));
    }
    sets
}

/// Makes a family of each set, and patterns of what is said alike of its members. A set holds all
/// the members of a family, or none. If the copies of any set differ, nothing changes.
pub(crate) fn unite(draft: &mut Draft, sets: &[Vec<usize>]) -> Result<(), String> {
    let (flat, families) = (draft.project.clone(), draft.families.clone());
    let place = |c: usize| {
        families
            .as_ref()
            .map_or(c, |all| all.place(Element::Component(c)))
    };
    draft.rewrite(|written| {
        let (mut united, mut gone) = (written.clone(), BTreeSet::new());
        for set in sets {
            let copies: Vec<&Component> = set.iter().map(|&c| &flat.components[c]).collect();
            united.components[place(set[0])] = united.family_of(&copies)?;
            gone.extend(
                set.iter()
                    .map(|&c| place(c))
                    .filter(|&other| other != place(set[0])),
            );
        }
        let mut kept = (0..).map(|place| !gone.contains(&place));
        united.components.retain(|_| kept.next() == Some(true));
        *written = united;
        Ok::<_, String>(())
    })?;
    if let Some(families) = draft.families.clone() {
        draft.rewrite(|written| {
            gather(&families, &mut written.informs);
            gather(&families, &mut written.risks);
            gather(&families, &mut written.priorities);
            gather(&families, &mut written.forbidden);
        });
    }
    draft.gather_names(&Project::default());
    Ok(())
}

/// Replaces the items that follow a pattern by the pattern.
pub(crate) fn gather<T: Item>(families: &Families, items: &mut Vec<T>) {
    let plain: Vec<T> = items
        .extract_if(.., |item| item.clause().is_empty())
        .collect();
    let (patterns, rest) = families.gather(&plain);
    items.extend(patterns.into_iter().map(|pattern| pattern.item).chain(rest));
}
