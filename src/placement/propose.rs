//! Proposes hosts. Components are the vertices of a hypergraph, and each interaction is a net over
//! all that it touches, so that a net that is cut is an interaction that needs agreement.

use index_vec::IndexVec;

use super::PlaceError;
use super::footprint::Footprint;
use super::hypergraph::{Hypergraph, Vertex};
use super::multilevel::cut;
use super::partition::{Gain, Partition};
use crate::model::{Canonical, ComponentId, Controller, System};

/// The weight of an interaction, where a risk or a drawn arrow has 1. Those two cost nothing by
/// themselves, but they tell where rules and waits are going to read.
const INTERACTION: i64 = 8;

/// The number of each component's host. The listed hosts keep theirs.
pub(super) fn propose(
    system: &System,
    controller: &Controller,
    count: Option<usize>,
) -> Result<IndexVec<ComponentId, usize>, PlaceError> {
    let listed = system.hosts.iter().filter(|host| host.is_listed).count();
    let (fewest, most) = (listed.max(1), system.hosts.len());
    if let Some(asked) = count.filter(|count| !(fewest..=most).contains(count)) {
        return Err(PlaceError::Count {
            asked,
            listed,
            unplaced: most - listed,
        });
    }
    // By name, so that the order of the file has no say.
    let Canonical { there, back, .. } = Canonical::of(system);
    let vertex = |component: ComponentId| there.components[component].index();
    let graph = hypergraph(system, controller, &back.components.raw, vertex);
    let mut requirements = Vec::new();
    for (&c, own) in back.components.iter().zip(0..) {
        if graph.vertices[own].fixed.is_none() && !is_device(system, c) {
            let plants = Vec::from_iter(restricted_by(system, c).into_iter().map(vertex));
            if system.components[c].requirement || !plants.is_empty() {
                requirements.push(Requirement {
                    vertex: own,
                    plants,
                });
            }
        }
    }

    let size = graph.len();
    let capacity = count.map_or(size, |count| {
        (3 * size / (2 * count)).max(size.div_ceil(count))
    });
    let own = (0..size).map(|vertex| graph.vertices[vertex].fixed.unwrap_or(listed + vertex));
    let mut by_plant = Partition::new(&graph, own.collect(), listed + size, capacity);
    settle(&mut by_plant, &requirements, true);
    let parts = match count {
        None => by_plant.parts,
        Some(count) => {
            let parts = cut_between_plants(&graph, &by_plant.parts, count, capacity);
            let parts = parts.unwrap_or_else(|| cut(&graph, count, capacity).parts);
            let mut partition = Partition::new(&graph, parts, count, capacity);
            settle(&mut partition, &requirements, false);
            partition.parts
        }
    };
    Ok(there.components.iter().map(|c| parts[c.index()]).collect())
}

fn hypergraph(
    system: &System,
    controller: &Controller,
    components: &[ComponentId],
    vertex: impl Fn(ComponentId) -> usize + Copy,
) -> Hypergraph {
    let vertices = components.iter().map(|&c| {
        let host = system.host_of(c);
        let fixed = system.hosts[host].is_listed.then_some(host.index());
        Vertex { weight: 1, fixed }
    });
    let footprints = Footprint::of_all(system, controller);
    let steps = footprints.iter().map(|step| step.components().map(vertex));
    let steps = steps.map(|pins| (pins.collect(), INTERACTION));
    let risks = system.risks.iter().map(|risk| system.read_by(&risk.when));
    let risks = risks.map(|read| (read.into_iter().map(vertex).collect(), 1));
    let arrows = system.architecture.drawn().iter();
    let arrows = arrows.map(|&(from, to)| (vec![vertex(from), vertex(to)], 1));
    Hypergraph::new(vertices.collect(), steps.chain(risks).chain(arrows))
}

/// A cut that parts no requirement from its plant, if one fits.
fn cut_between_plants(
    graph: &Hypergraph,
    by_plant: &[usize],
    count: usize,
    capacity: usize,
) -> Option<Vec<usize>> {
    let (plants, within) = graph.contracted(by_plant);
    let partition = cut(&plants, count, capacity);
    let parts = within.iter().map(|&plant| partition.parts[plant]);
    partition.is_feasible().then(|| parts.collect())
}

/// A plant without a state has only guards, as CIF's plant invariants do, and is placed as a requirement is.
pub(super) fn is_device(system: &System, component: ComponentId) -> bool {
    let automaton = &system.components[component];
    !automaton.requirement && (automaton.locations.len() > 1 || !automaton.variables.is_empty())
}

struct Requirement {
    vertex: usize,
    /// It belongs with one of these. With none, any host that it has to do with will do.
    plants: Vec<usize>,
}

/// The plants whose commands the requirement takes part in or, failing that, whose events.
fn restricted_by(system: &System, requirement: ComponentId) -> Vec<ComponentId> {
    let plants = |uncontrollable: bool| {
        let shared = system.interactions.iter().filter(|interaction| {
            interaction.uncontrollable == uncontrollable
                && interaction.participants.binary_search(&requirement).is_ok()
        });
        let partners = shared.flat_map(|interaction| &interaction.participants);
        Vec::from_iter(partners.copied().filter(|&c| is_device(system, c)))
    };
    match plants(false) {
        none if none.is_empty() => plants(true),
        plants => plants,
    }
}

/// Moves each requirement to the best of its plants that has room, until none wants to move.
///
/// Plants stay, so a requirement that has reached one moves on only at a gain, and this ends.
fn settle(partition: &mut Partition<'_>, requirements: &[Requirement], may_empty: bool) {
    let mut is_moving = true;
    while std::mem::take(&mut is_moving) {
        for Requirement { vertex, plants } in requirements {
            let is_home =
                |part| plants.is_empty() || plants.iter().any(|&p| partition.parts[p] == part);
            let Some((gain, to)) = partition.best_move(*vertex, is_home) else {
                continue;
            };
            let wants = gain > Gain::default() || !is_home(partition.parts[*vertex]);
            if wants && (may_empty || !partition.is_alone(*vertex)) {
                partition.shift(*vertex, to);
                is_moving = true;
            }
        }
    }
}
