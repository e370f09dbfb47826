//! Turns a net whose units never hold two tokens into components.

use std::collections::BTreeMap;

use super::net::{Net, Place, Unit, owners};
use crate::import::names::{Names, listed};
use crate::model::{Component, Project, Transition};

const GRID: (f32, f32) = (190.0, 130.0);
const MARGIN: (f32, f32) = (90.0, 100.0);

pub(super) struct Converted {
    pub project: Project,
    pub notes: Vec<String>,
    /// The interaction of each transition.
    pub labels: Vec<String>,
}

pub(super) fn convert(net: &Net, units: &[Unit]) -> Converted {
    let mut notes = Vec::new();
    let (labels, _) = Names::assign(
        "transition",
        net.transitions.iter().map(|transition| &*transition.name),
        &mut notes,
    );
    let (locations, mut taken) = Names::assign(
        "place",
        net.places.iter().map(|place| &*place.name),
        &mut notes,
    );
    let empty = taken.fresh("empty");
    let (unit_names, mut component_names) = Names::assign(
        "unit",
        units.iter().map(|unit| &*unit.name),
        &mut Vec::new(),
    );
    let mut components: Vec<Component> = units
        .iter()
        .zip(unit_names)
        .map(|(unit, name)| Component {
            name,
            locations: unit
                .places
                .iter()
                .map(|&place| locations[place].clone())
                .collect(),
            initial: vec![
                unit.places
                    .iter()
                    .find(|&&place| net.places[place].marked)
                    .map_or(&empty, |&place| &locations[place])
                    .clone(),
            ],
            ..Component::default()
        })
        .collect();

    let owners = owners(units);
    let (mut dead, mut isolated) = (Vec::new(), Vec::new());
    for (transition, label) in net.transitions.iter().zip(&labels) {
        let mut sides = BTreeMap::<usize, [Vec<&String>; 2]>::new();
        for (side, places) in [&transition.takes, &transition.puts]
            .into_iter()
            .enumerate()
        {
            for &place in places {
                sides.entry(owners[place]).or_default()[side].push(&locations[place]);
            }
        }
        if sides.is_empty() {
            isolated.push(label);
        }
        for (unit, [from, to]) in sides {
            if from.len() > 1 || to.len() > 1 {
                components[unit].blocks.push(label.clone());
                dead.push(label);
            } else {
                let [from, to] = [from, to].map(|side| side.first().copied().unwrap_or(&empty));
                components[unit]
                    .transitions
                    .push(Transition::new(from, label, to));
            }
        }
    }
    for component in &mut components {
        if component.initial.contains(&empty)
            || component
                .transitions
                .iter()
                .any(|step| step.from == empty || step.to == empty)
        {
            component.locations.push(empty.clone());
        }
    }
    let mut project = Project {
        name: net.name.clone(),
        components,
        ..Project::default()
    };
    for (unit, component) in units.iter().zip(&project.components) {
        let places: Vec<_> = unit
            .places
            .iter()
            .map(|&place| &net.places[place])
            .collect();
        if let Some(centres) = arrange(&places, component.locations.len()) {
            project
                .layout
                .components
                .entry(component.name.clone())
                .or_default()
                .locations = component.locations.iter().cloned().zip(centres).collect();
        }
    }
    dead.dedup();
    if !dead.is_empty() {
        notes.push(format!(
            "These transitions need two tokens in one component, so they never fire: {}.",
            listed(&dead)
        ));
    }
    if !isolated.is_empty() {
        let name = component_names.fresh("Isolated");
        notes.push(format!(
            "These transitions have no arcs, so they are always ready, as loops of {name}: {}.",
            listed(&isolated)
        ));
        let transitions = isolated
            .into_iter()
            .map(|label| Transition::new("always", label, "always"))
            .collect();
        project.components.push(Component {
            name,
            locations: vec!["always".into()],
            initial: vec!["always".into()],
            transitions,
            ..Component::default()
        });
    }
    Converted {
        project,
        notes,
        labels,
    }
}

/// Keeps the places' order from left to right and from top to bottom, on a grid with room for labels. The empty
/// location, if `count` includes one, goes beside them. `None` leaves the component to the automatic layout.
fn arrange(places: &[&Place], count: usize) -> Option<Vec<(f32, f32)>> {
    let points: Vec<_> = places
        .iter()
        .map(|place| place.position)
        .collect::<Option<_>>()?;
    let (columns, rows) = (
        ranks(points.iter().map(|point| point.0)),
        ranks(points.iter().map(|point| point.1)),
    );
    let (width, height) = (columns.iter().max()? + 1, rows.iter().max()? + 1);
    let mut cells: Vec<_> = columns.into_iter().zip(rows).collect();
    let distinct: std::collections::BTreeSet<_> = cells.iter().collect();
    // In a single line, edges would run through locations; in a sparse grid, the box would be mostly air.
    if distinct.len() < cells.len() || width == 1 || height == 1 || width * height > 3 * cells.len()
    {
        return None;
    }
    cells.resize(count, (width, height / 2));
    Some(
        cells
            .into_iter()
            .map(|(x, y)| (MARGIN.0 + GRID.0 * x as f32, MARGIN.1 + GRID.1 * y as f32))
            .collect(),
    )
}

/// Numbers the values in order, giving those that are nearly equal the same number.
fn ranks(values: impl Iterator<Item = f32> + Clone) -> Vec<usize> {
    const NEARLY: f32 = 15.0;
    let mut starts: Vec<f32> = values.clone().collect();
    starts.sort_by(f32::total_cmp);
    starts.dedup_by(|next, start| *next - *start < NEARLY);
    values
        .map(|value| starts.partition_point(|&start| start <= value) - 1)
        .collect()
}
