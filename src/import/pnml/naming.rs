//! Names for a net's components, and groups from its nested units.

use rustc_hash::FxHashMap;

use super::net::{Net, Unit};
use super::parts::Part;
use crate::import::names::{Names, unrepeated};
use crate::model::Component;
use crate::model::layout::Group;

/// Frames within more frames than this take room and tell nothing.
const DEEPEST_GROUP: usize = 3;

/// A name for each part: that of its unit if a person chose it, else the words that only its places all share, else
/// that of the place where it starts.
pub(super) fn components(net: &Net, parts: &[Part], locations: &[String]) -> Vec<String> {
    let chosen = net.units.iter().filter(|unit| is_chosen(unit));
    let chosen = FxHashMap::from_iter(chosen.map(|unit| (&unit.places[..], &unit.name)));
    let stem = |part: &Part| shared_words(part.places().iter().map(|&place| &*locations[place]));
    let stems = unrepeated(parts.iter().map(stem).collect());
    let wanted = parts.iter().zip(&stems).map(|(part, stem)| {
        let places = part.places();
        let marked = places.iter().find(|&&place| net.places[place].tokens > 0);
        let name = chosen.get(places).copied().or(stem.as_ref());
        name.unwrap_or(&locations[*marked.unwrap_or(&places[0])])
    });
    Names::assign("unit", wanted, &mut Vec::new())
}

/// Tools number their units: `u17`.
fn is_chosen(unit: &Unit) -> bool {
    let letters = unit
        .name
        .trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    !["", "u", "unit"].contains(&letters.to_lowercase().as_str())
}

/// The words that every name has, in the first one's order, if they say more than a number or a letter does.
fn shared_words<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut words: Vec<_> = names.next()?.split('_').collect();
    for name in names {
        words.retain(|word| name.split('_').any(|other| other == *word));
    }
    let shared = words.join("_");
    (shared.chars().filter(|c| c.is_alphabetic()).count() > 1).then_some(shared)
}

/// A group for each unit that holds several things, but not everything.
pub(super) fn groups(net: &Net, parts: &[Part], components: &[Component]) -> Vec<Group> {
    if net.units.is_empty() {
        return Vec::new();
    }
    let mut unit_of = vec![0; net.places.len()];
    let mut children = vec![Vec::new(); net.units.len()];
    let mut downwards = Vec::new();
    for (index, unit) in net.units.iter().enumerate() {
        for &place in &unit.places {
            unit_of[place] = index;
        }
        unit.parent
            .map_or(&mut downwards, |parent| &mut children[parent])
            .push(index);
    }
    // Units that hold each other in a circle are never reached, and stay outside all groups.
    let mut next = 0;
    while let Some(&unit) = downwards.get(next) {
        downwards.extend(&children[unit]);
        next += 1;
    }
    let mut own = vec![Vec::new(); net.units.len()];
    for (part, component) in parts.iter().zip(components) {
        own[unit_of[part.places()[0]]].push(component.name.clone());
    }
    let mut below: Vec<_> = own.iter().map(Vec::len).collect();
    for &unit in downwards.iter().rev() {
        let inside: usize = children[unit].iter().map(|&child| below[child]).sum();
        below[unit] += inside;
    }

    let mut groups: Vec<Group> = Vec::new();
    // Each group's unit and the group around it; each unit's group and that one's depth.
    let mut origins = Vec::new();
    let mut homes = vec![(None, 0); net.units.len()];
    for &unit in &downwards {
        let (around, depth) = net.units[unit]
            .parent
            .map_or((None, 0), |parent| homes[parent]);
        let filled = children[unit].iter().filter(|&&child| below[child] > 0);
        let things = own[unit].len() + filled.count();
        homes[unit] = (around, depth);
        if things > 1 && below[unit] < parts.len() && depth < DEEPEST_GROUP {
            homes[unit] = (Some(groups.len()), depth + 1);
            groups.push(Group::default());
            origins.push((unit, around));
        }
        if let Some(group) = homes[unit].0 {
            groups[group].members.append(&mut own[unit]);
        }
    }
    name_groups(net, &mut groups, &origins);
    groups
}

/// Each group goes by its unit, or by the components in it. A group comes after the one around it.
fn name_groups(net: &Net, groups: &mut [Group], origins: &[(usize, Option<usize>)]) {
    let mut inside: Vec<_> = groups.iter().map(|group| group.members.clone()).collect();
    for (group, &(_, around)) in origins.iter().enumerate().rev() {
        if let Some(around) = around {
            let members = inside[group].clone();
            inside[around].extend(members);
        }
    }
    let mut uses = FxHashMap::<String, usize>::default();
    for (group, (&(unit, around), inside)) in origins.iter().zip(&inside).enumerate() {
        let unit = &net.units[unit];
        let name = is_chosen(unit)
            .then(|| unit.name.clone())
            .or_else(|| shared_words(inside.iter().map(String::as_str)))
            .unwrap_or_else(|| format!("{} and {} more", inside[0], inside.len() - 1));
        let count = uses.entry(name.clone()).or_default();
        *count += 1;
        groups[group].name = match *count {
            1 => name,
            count => format!("{name} ({count})"),
        };
        groups[group].within = around.map(|around| groups[around].name.clone());
    }
}
