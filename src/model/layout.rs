//! Geometry as saved. It stands apart from the model: nothing here changes a result.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Component, Transition};

/// Whatever is missing here is laid out automatically.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Layout {
    pub components: BTreeMap<String, ComponentLayout>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<Group>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
}

impl Layout {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Members that are not laid out inside look like the first one that is.
    pub fn inherit(&mut self, members: &[Component]) {
        let drawn = |member: &Component| {
            let layout = self.components.get(&member.name);
            layout.filter(|layout| layout.has_inside()).cloned()
        };
        let Some((model, inside)) = members.iter().find_map(|m| Some((m, drawn(m)?))) else {
            return;
        };
        for member in members {
            let layout = self.components.entry(member.name.clone()).or_default();
            if !layout.has_inside() {
                layout.take_inside(member, &inside, model);
            }
        }
    }

    /// If no box has a place, hints that a long row of units winds to and fro, with the members of
    /// each above one another. The automatic layout would tangle it.
    pub fn line_up(&mut self, units: Vec<Vec<&String>>) {
        const LONG_ROW: usize = 12;
        const PITCH: (f32, f32) = (400.0, 370.0);
        let is_free = |layout: &ComponentLayout| layout.at.is_none() && layout.size.is_none();
        if units.len() <= LONG_ROW
            || !self.groups.is_empty()
            || !self.components.values().all(is_free)
        {
            return;
        }
        let height = units.iter().map(Vec::len).max().unwrap_or(1);
        let width = (units.len() * height * 4 / 3).isqrt();
        for (k, unit) in units.into_iter().enumerate() {
            let (row, step) = (k / width, k % width);
            let column = if row % 2 == 0 { step } else { width - 1 - step };
            for (level, name) in unit.into_iter().enumerate() {
                let at = (
                    column as f32 * PITCH.0,
                    (row * height + level) as f32 * PITCH.1,
                );
                self.components.entry(name.clone()).or_default().at = Some(at);
            }
        }
    }

    /// Leaves out what [`Self::inherit`] would bring back.
    pub fn leave_to_inherit(&mut self, members: &[Component]) {
        let first = members
            .first()
            .and_then(|first| self.components.get(&first.name));
        let Some(inside) = first.filter(|layout| layout.has_inside()).cloned() else {
            return;
        };
        for member in &members[1..] {
            if member.name != members[0].name
                && let Some(layout) = self.components.get_mut(&member.name)
            {
                let bare = ComponentLayout {
                    at: layout.at,
                    folded: layout.folded,
                    ..ComponentLayout::default()
                };
                let mut inherited = bare.clone();
                inherited.take_inside(member, &inside, &members[0]);
                if inherited == *layout {
                    *layout = bare;
                }
            }
        }
    }
}

/// A named frame around components and other groups. It lies wherever they do.
///
/// Nothing here can be an error: an unknown name is ignored, a component belongs to the first group
/// that lists it, and a group with nothing in it is not drawn.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Group {
    /// Any text, but no other group's.
    pub name: String,
    /// The `for` clause; empty if there is none.
    #[serde(rename = "for", default, skip_serializing_if = "String::is_empty")]
    pub each: String,
    /// The group around this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<String>,
    /// The components directly inside.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<String>,
    /// One box stands for all that is inside.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub folded: bool,
}

/// Free text on the canvas.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Note {
    /// The top left corner, in diagram units.
    pub at: (f32, f32),
    pub text: String,
}

/// With a `size`, positions are exact. Without one they are hints, spread out as far as the drawing needs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct ComponentLayout {
    /// The top left corner of the box, in diagram units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<(f32, f32)>,
    /// The least width and height of the box; it grows to hold its automaton.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<(f32, f32)>,
    /// Only the title is shown.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub folded: bool,
    /// The centre of each location, from the top left corner of the box.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub locations: BTreeMap<String, (f32, f32)>,
    /// The transitions that were shaped by hand, as `"from on to"`; a repeat adds its number.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub edges: BTreeMap<String, EdgeLayout>,
}

impl ComponentLayout {
    fn has_inside(&self) -> bool {
        self.size.is_some() || !self.locations.is_empty()
    }

    /// Lays `own` out as `model` is by `theirs`. Where their names differ, they go by their order.
    pub fn take_inside(&mut self, own: &Component, theirs: &Self, model: &Component) {
        let place = |(l, name): (usize, &String)| {
            let in_order = || theirs.locations.get(model.locations.get(l)?);
            let is_alike = own.locations.len() == model.locations.len();
            let at = (theirs.locations.get(name)).or_else(|| in_order().filter(|_| is_alike))?;
            Some((name.clone(), *at))
        };
        self.size = theirs.size;
        self.locations = own.locations.iter().enumerate().filter_map(place).collect();
        if own.transitions.len() == model.transitions.len() {
            self.set_edges(&own.transitions, theirs.edges_of(&model.transitions));
        }
    }

    /// The geometry of each of `transitions`, in their order.
    pub fn edges_of(&self, transitions: &[Transition]) -> Vec<EdgeLayout> {
        if self.edges.is_empty() {
            return vec![EdgeLayout::default(); transitions.len()];
        }
        edge_keys(transitions)
            .map(|key| self.edges.get(&key).copied().unwrap_or_default())
            .collect()
    }

    /// The inverse of [`Self::edges_of`].
    pub fn set_edges(&mut self, transitions: &[Transition], edges: Vec<EdgeLayout>) {
        self.edges = edge_keys(transitions)
            .zip(edges)
            .filter(|(_, edge)| *edge != EdgeLayout::default())
            .collect();
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct EdgeLayout {
    /// How far the middle of the edge lies to the left of the straight line. For a loop, its direction in degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bend: Option<f32>,
    /// The centre of the label, from the middle of the edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<(f32, f32)>,
}

fn edge_keys(transitions: &[Transition]) -> impl Iterator<Item = String> {
    let mut seen = BTreeMap::new();
    transitions.iter().map(move |t| {
        let key = format!("{} {} {}", t.from, t.on, t.to);
        let count = seen.entry(key.clone()).or_insert(0_usize);
        *count += 1;
        match *count {
            1 => key,
            count => format!("{key} {count}"),
        }
    })
}
