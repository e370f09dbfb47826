//! Copying and pasting whole families. On the clipboard they are a project as it is written.

use std::collections::BTreeSet;

use emath::vec2;

use super::geometry::entry;
use super::{Draft, Fragment, merge, unfolded, with_contents, with_members, written};
use crate::diagram::{Diagram, GAP, Part, cover, snap};
use crate::model::family::{Families, Role, map_words, shape, words};
use crate::model::{Definition, Project};

/// The selection as a project with families, if it holds some, and each of them whole.
pub(crate) fn copy_families(
    families: &Families,
    flat: &Project,
    selection: &BTreeSet<Part>,
) -> Option<Project> {
    let chosen = with_contents(flat, selection);
    let has_family = families
        .all()
        .any(|members| chosen.contains(&Part::Component(members.start)));
    if !has_family || with_members(Some(families), &chosen) != chosen {
        return None;
    }
    let Fragment(mut copy) = Fragment::of(flat, selection)?;
    let used = std::mem::take(&mut copy.definitions);
    let is_needed =
        |named: &&Definition| used.contains(named) || families.constant(&named.name).is_some();
    copy.definitions = flat.definitions.iter().filter(is_needed).cloned().collect();
    let (families, copy) = unfolded(families.lift(flat, &copy));
    Some(written(families.as_deref(), &copy))
}

/// Adds them below all else. Where a name is taken, the copy's components, and the labels that are
/// its members' own, all get one more letter.
pub(crate) fn paste_families(draft: &mut Draft, drawn: &Diagram, mut copy: Project) {
    let (_, old) = unfolded(copy.clone());
    let is_free = |copy: &Project| {
        let names = unfolded(copy.clone()).1.components;
        names
            .iter()
            .all(|member| drawn.network.index_of(&member.name).is_none())
    };
    let labels = copy.components.iter().flat_map(|c| c.labels());
    let defined = copy.definitions.iter().map(|named| &named.name);
    let names = labels
        .chain(defined)
        .filter(|name| name.contains('{'))
        .chain(copy.components.iter().map(|c| &c.name));
    let own: BTreeSet<String> = names
        .filter_map(|name| Some(shape(&name[words(name).next()?])))
        .collect();
    let lettered = |letter: char| {
        let mut copy = copy.clone();
        copy.visit(&mut |role, text| {
            *text = map_words(text, |word| {
                let stem = word.split('{').next().unwrap_or(word).trim_end_matches('_');
                let is_own = role != Role::Clause && own.contains(&shape(word));
                is_own.then(|| format!("{stem}{letter}{}", &word[stem.len()..]))
            });
        });
        copy
    };
    if !is_free(&copy)
        && let Some(free) = ('B'..='Z').map(lettered).find(is_free)
    {
        copy = free;
    }
    let (_, new) = unfolded(copy.clone());
    let corner = cover(Diagram::new(&old).boxes()).min;
    let by = snap(drawn.bounds().left_bottom() + vec2(0.0, GAP.y) - corner.to_vec2());
    draft.rewrite(|written| {
        copy.definitions
            .retain(|named| written.definitions.iter().all(|own| own.name != named.name));
        merge(written, drawn, copy);
        for (model, member) in old.components.iter().zip(&new.components) {
            if let Some(theirs) = old.layout.components.get(&model.name) {
                let layout = entry(&mut written.layout, member);
                layout.take_inside(member, theirs, model);
                layout.at = theirs.at.map(|(x, y)| (x + by.x, y + by.y));
            }
        }
    });
}
