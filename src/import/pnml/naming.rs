//! Names for a net's components, and groups from its nested units.

use rustc_hash::FxHashMap;

use super::net::{Net, Unit};
use super::parts::Part;
use crate::import::names::Names;
use crate::model::Component;
use crate::model::layout::Group;

/// Frames within more frames than this take room and tell nothing.
const DEEPEST_GROUP: usize = 3;

/// A name for each part: that of its unit if a person chose it, else the words that only its places all share, else
/// that of the place where it starts.
pub(super) fn components(net: &Net, parts: &[Part], locations: &[String]) -> Vec<String> {
    let chosen: FxHashMap<_, _> = net
        .units
        .iter()
        .filter(|unit| is_chosen(unit))
        .map(|unit| (&unit.places[..], &unit.name))
        .collect();
    let stems: Vec<_> = parts
        .iter()
        .map(|part| shared_words(part.places().iter().map(|&place| &*locations[place])))
        .collect();
    let mut uses = FxHashMap::<_, usize>::default();
    for stem in stems.iter().flatten() {
        *uses.entry(stem).or_default() += 1;
    }
    let wanted = parts.iter().zip(&stems).map(|(part, stem)| {
        let places = part.places();
        let first = places
            .iter()
            .find(|&&place| net.places[place].tokens > 0)
            .unwrap_or(&places[0]);
        let stem = stem.as_ref().filter(|stem| uses[stem] == 1);
        chosen
            .get(places)
            .copied()
            .or(stem)
            .unwrap_or(&locations[*first])
            .as_str()
    });
    Names::assign("unit", wanted, &mut Vec::new()).0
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
        own[unit_of[part.places()[0]]].push(&component.name);
    }
    let mut below: Vec<_> = own.iter().map(Vec::len).collect();
    for &unit in downwards.iter().rev() {
        below[unit] += children[unit]
            .iter()
            .map(|&child| below[child])
            .sum::<usize>();
    }

    let mut groups: Vec<Group> = Vec::new();
    // Each group's unit and the group around it; each unit's group and that one's depth.
    let mut origins = Vec::new();
    let mut homes = vec![(None, 0); net.units.len()];
    for &unit in &downwards {
        let (around, depth) = net.units[unit]
            .parent
            .map_or((None, 0), |parent| homes[parent]);
        let things = own[unit].len()
            + children[unit]
                .iter()
                .filter(|&&child| below[child] > 0)
                .count();
        homes[unit] = (around, depth);
        if things > 1 && below[unit] < parts.len() && depth < DEEPEST_GROUP {
            homes[unit] = (Some(groups.len()), depth + 1);
            groups.push(Group::default());
            origins.push((unit, around));
        }
        if let Some(group) = homes[unit].0 {
            groups[group]
                .members
                .extend(own[unit].iter().copied().cloned());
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
        groups[group].name = match *uses
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1)
        {
            1 => name,
            count => format!("{name} ({count})"),
        };
        groups[group].within = around.map(|around| groups[around].name.clone());
    }
}
