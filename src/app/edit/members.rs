//! Families on the canvas: members look alike inside, and each has a place of its own.

use std::collections::BTreeSet;

use emath::{Vec2, vec2};

use super::geometry::entry;
use super::make_room;
use crate::diagram::{Diagram, GAP, Part, columns_for, cover, snap};
use crate::model::Project;
use crate::model::family::Families;

/// The parts, and the whole family of each component among them.
pub(crate) fn with_members(families: Option<&Families>, parts: &BTreeSet<Part>) -> BTreeSet<Part> {
    let is_chosen = |c| parts.contains(&Part::Component(c));
    let chosen = families
        .iter()
        .flat_map(|families| families.all())
        .filter(|all| all.clone().any(is_chosen));
    chosen
        .flatten()
        .map(Part::Component)
        .chain(parts.iter().copied())
        .collect()
}

fn is_placed(project: &Project, c: usize) -> bool {
    let layout = project.layout.components.get(&project.components[c].name);
    layout.is_some_and(|layout| layout.at.is_some())
}

/// Where the edit from `before` to `edited` has changed a member inside, lays the others out as that one.
pub(super) fn match_insides(
    project: &mut Project,
    families: &Families,
    before: &Project,
    edited: &Project,
    drawn: &Diagram,
) {
    let inside = |project: &Project, c: usize| {
        let component = project.components.get(c)?;
        let layout = project.layout.components.get(&component.name)?;
        Some((
            layout.size,
            layout.locations.clone(),
            layout.edges.clone(),
            component.transitions.len(),
        ))
    };
    let is_aligned = [before, edited]
        .iter()
        .all(|other| other.components.len() == project.components.len());
    let mut has_changed = false;
    for members in families.all().filter(|_| is_aligned) {
        let Some(model) = members
            .clone()
            .find(|&c| inside(before, c) != inside(edited, c))
        else {
            continue;
        };
        let model = &edited.components[model];
        let theirs = edited
            .layout
            .components
            .get(&model.name)
            .cloned()
            .unwrap_or_default();
        for member in &project.components[members] {
            entry(&mut project.layout, member).take_inside(member, &theirs, model);
        }
        has_changed = true;
    }
    let mut all = 0..project.components.len();
    if has_changed && all.all(|c| drawn.is_tabled(c) || is_placed(project, c)) {
        make_room(project, drawn);
    }
}

/// New members stand after the old ones, clear of all else. Those of one binding, such as
/// a machine and its buffer, stand to each other as the first of them do.
pub(super) fn place_new_members(project: &mut Project, families: &Families, drawn: &Diagram) {
    let growing = families
        .all()
        .filter(|all| is_placed(project, all.start) && !all.clone().all(|c| is_placed(project, c)));
    let growing: Vec<_> = growing.collect();
    if growing.is_empty() {
        return;
    }
    let units = families.origins.units();
    let new: BTreeSet<usize> = growing
        .iter()
        .cloned()
        .flatten()
        .filter(|&c| !is_placed(project, c))
        .collect();
    let mut old = project.clone();
    let mut kept = (0..).map(|c| !new.contains(&c));
    old.components.retain(|_| kept.next() == Some(true));
    old.layout.groups.clear();
    let old = drawn.whole().updated(&old);
    let rect = |c: usize| old.components[c - new.range(..c).count()].rect;
    let mut taken = old.boxes();

    let cell = cover(growing.iter().map(|members| rect(members.start)));
    let placed = growing[0].clone().filter(|c| !new.contains(c));
    let trail: Vec<Vec2> = placed
        .map(|c| rect(c).min - rect(growing[0].start).min)
        .collect();
    let mut cells = winding_on(&trail, cell.size(), columns_for(units.len(), cell.size()));
    for unit in units {
        // The last machine of a line has had no buffer so far.
        let mut old_members = unit.iter().filter(|c| !new.contains(c));
        let begun =
            old_members.find_map(|&c| Some(rect(c).min - rect(families.members(c)?.start).min));
        let with_first =
            |c: usize| Some((c, families.members(c)?.start)).filter(|_| new.contains(&c));
        let unit: Vec<_> = unit.into_iter().filter_map(with_first).collect();
        if unit.is_empty() {
            continue;
        }
        let rects = |by: Vec2| {
            unit.iter()
                .map(move |&(_, first)| rect(first).translate(by))
        };
        let is_free = |&by: &Vec2| {
            rects(by).all(|own| {
                taken
                    .iter()
                    .all(|other| !other.expand(20.0).intersects(own))
            })
        };
        let Some(by) = begun.filter(is_free).or_else(|| cells.find(is_free)) else {
            return;
        };
        taken.extend(rects(by));
        for &(c, first) in &unit {
            let at = entry(&mut project.layout, &project.components[first]).at;
            entry(&mut project.layout, &project.components[c]).at =
                at.map(|(x, y)| (x + by.x, y + by.y));
        }
    }
}

/// The places for cells of `size` after those of `trail`, which starts at zero: along the row, then
/// down and back, so that neighbours stay side by side. A row has room for at least so many `columns`.
fn winding_on(trail: &[Vec2], size: Vec2, columns: usize) -> impl Iterator<Item = Vec2> + use<> {
    let mut at = trail.last().copied().unwrap_or_default();
    let before = trail.iter().rev().nth(1).copied().unwrap_or(at);
    let stride = Some((at - before).x.abs()).filter(|x| (size.x..2.0 * size.x + GAP.x).contains(x));
    let pitch = vec2(stride.unwrap_or(size.x + GAP.x), size.y + GAP.y);
    let pitch = snap(pitch.to_pos2());
    let left = trail.iter().fold(0.0, |left, own| own.x.min(left));
    let mut right = trail.iter().fold(0.0, |right, own| own.x.max(right));
    right = right.max(left + pitch.x * (columns - 1) as f32);
    let goes_left = if (at - before).x.abs() < size.x / 2.0 {
        at.x - left > right - at.x
    } else {
        at.x < before.x
    };
    let mut step = if goes_left { -pitch.x } else { pitch.x };
    std::iter::repeat_with(move || {
        if (left - GAP.x..right + GAP.x).contains(&(at.x + step)) {
            at.x += step;
        } else {
            (at.y, step) = (at.y + pitch.y, -step);
        }
        at
    })
}
