//! The cause of a deadlock, as a knot of the wait-for graph: the few components that wait for each
//! other, apart from the many that wait for them.
//!
//! A component may offer many interactions, and most of them are red herrings: a lock offers its
//! release to everyone, but only its holder can get to release it. So each component is given one
//! want, the one whose partners are nearest to offering it without its help. Following those wants
//! leads into a ring, or to a component that offers nothing.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Bfs, Reversed, Walker};

use super::graph::shortest_cycle;
use super::outcomes::can_take;
use super::{State, Status, Stepper};
use crate::model::{ComponentId, Edge, LabelId, System};

/// `waiter` offers `label`, and `on` keeps it from happening.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub waiter: ComponentId,
    pub label: LabelId,
    pub on: ComponentId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Knot {
    /// Each waits for the next, and the last for the first.
    Ring(Vec<Link>),
    /// This component offers nothing. The links are those of the components that wait for it.
    DeadEnd(ComponentId, Vec<Link>),
}

/// Who waits for whom in a state where nothing is enabled.
#[derive(Clone, Debug)]
pub(crate) struct Standstill {
    pub knot: Knot,
    /// For each component, the links of its one want; none if it offers nothing.
    pub wants: IndexVec<ComponentId, Vec<Link>>,
}

type Graph = DiGraphMap<ComponentId, LabelId>;

impl Standstill {
    /// `None` if the system has no components.
    pub fn of(system: &System, stepper: &Stepper<'_>, state: &State) -> Option<Self> {
        let wants = system
            .components
            .indices()
            .map(|id| want(stepper, state, id));
        let wants: IndexVec<ComponentId, _> = wants.collect();
        let mut graph = Graph::new();
        for (id, links) in wants.iter_enumerated() {
            graph.add_node(id);
            for link in links {
                graph.add_edge(id, link.on, link.label);
            }
        }
        let core = heaviest_sink(&graph)?;
        let awaited = |id| graph.edges(id).map(|(_, on, &label)| (label, on));
        let link = |(waiter, label, on)| Link { waiter, label, on };
        let knot = match shortest_cycle(core, awaited) {
            Some(ring) => Knot::Ring(ring.into_iter().map(link).collect()),
            None => {
                let waiting = wants.iter().flatten().filter(|link| link.on == core);
                Knot::DeadEnd(core, waiting.copied().collect())
            }
        };
        Some(Self { knot, wants })
    }
}

impl Knot {
    pub fn links(&self) -> &[Link] {
        match self {
            Self::Ring(links) | Self::DeadEnd(_, links) => links,
        }
    }

    pub fn members(&self) -> Vec<ComponentId> {
        let waiters = self.links().iter().map(|link| link.waiter);
        match self {
            Self::Ring(_) => waiters.collect(),
            Self::DeadEnd(stopped, _) => [*stopped].into_iter().chain(waiters).collect(),
        }
    }
}

/// The interactions that a component offers. Loops that change nothing are left out, unless they are all it has.
fn offered(system: &System, state: &State, id: ComponentId) -> IndexSet<LabelId> {
    let edges = system.components[id].edges.iter();
    let open = edges.filter(|edge| can_take(state, id, edge));
    let (loops, moves): (Vec<_>, Vec<_>) =
        open.partition(|edge| edge.to == edge.from && edge.update.is_empty());
    let edges = if moves.is_empty() { loops } else { moves };
    edges.iter().map(|edge| edge.label).collect()
}

fn want(stepper: &Stepper<'_>, state: &State, waiter: ComponentId) -> Vec<Link> {
    let system = stepper.system();
    let links_of = |label| match stepper.status(state, label) {
        Status::NotReady(withholding) => {
            let link = |on| Link { waiter, label, on };
            Some(withholding.into_iter().map(link).collect::<Vec<_>>())
        }
        _ => None,
    };
    let remoteness = |links: &Vec<Link>| {
        let distances = links.iter().map(|link| distance(system, state, link));
        distances.fold(0, usize::saturating_add)
    };
    let labels = offered(system, state, waiter).into_iter();
    let want = labels.filter_map(links_of).min_by_key(remoteness);
    want.unwrap_or_else(|| watched(system, state, waiter))
}

/// For a component whose guards are all false: the others that the first such guard reads.
fn watched(system: &System, state: &State, waiter: ComponentId) -> Vec<Link> {
    let links_of = |edge: &Edge| {
        let label = edge.label;
        let read = system.read_by(&edge.guard).into_iter();
        let others = read.filter(|&on| on != waiter);
        Vec::from_iter(others.map(|on| Link { waiter, label, on }))
    };
    let edges = system.components[waiter].edges.iter();
    let shut =
        edges.filter(|edge| edge.from == state.location(waiter) && !state.satisfies(&edge.guard));
    let first = shut.map(links_of).find(|links| !links.is_empty());
    first.unwrap_or_default()
}

/// The steps that `link.on` needs in order to offer the label, by interactions that the waiter has no part in.
/// Guards are taken to hold after the first step. With no way there, it is the largest number.
fn distance(system: &System, state: &State, link: &Link) -> usize {
    let automaton = &system.components[link.on];
    let sources = system.sources(link.label, link.on);
    let mut seen = index_vec![false; automaton.locations.len()];
    let mut frontier = vec![state.location(link.on)];
    let mut steps = 0;
    while !frontier.is_empty() {
        steps += 1;
        frontier.iter().for_each(|&at| seen[at] = true);
        let onward = automaton.edges.iter().filter(|edge| {
            seen[edge.from] && !system.participants(edge.label).contains(&link.waiter)
        });
        frontier = onward.map(|edge| edge.to).collect();
        if frontier.iter().any(|at| sources.contains(at)) {
            return steps;
        }
        frontier.retain(|&at| !seen[at]);
    }
    usize::MAX
}

/// A member of the group that waits for nobody outside it, and that most others wait for.
fn heaviest_sink(graph: &Graph) -> Option<ComponentId> {
    let is_sink = |group: &IndexSet<ComponentId>| {
        let mut awaited = group.iter().flat_map(|&id| graph.neighbors(id));
        awaited.all(|other| group.contains(&other))
    };
    let groups = tarjan_scc(graph).into_iter().map(IndexSet::from_iter);
    let firsts = groups.filter(is_sink).flat_map(|it| it.into_iter().min());
    let waiting = |id| Bfs::new(Reversed(graph), id).iter(Reversed(graph)).count();
    firsts.max_by_key(|&id| (waiting(id), std::cmp::Reverse(id)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::model::Project;

    /// Whether the knot of its first deadlock is a ring, and the names in it.
    fn knot_of(project: &Project) -> (bool, String) {
        let system = System::new(project).unwrap();
        let found = crate::check(&system, &[], &Control::default()).unwrap();
        let state = found.counterexample().unwrap().run.last();
        let knot = Standstill::of(&system, &Stepper::new(&system, &[]), state)
            .unwrap()
            .knot;
        let name = |id: ComponentId| &*system.components[id].name;
        let names = Vec::from_iter(knot.members().into_iter().map(name));
        (matches!(knot, Knot::Ring(_)), names.join(" "))
    }

    #[test]
    fn every_philosopher_and_fork_is_in_the_ring() {
        let knot = knot_of(&crate::testing::written_out("philosophers", Some(3)));
        assert_eq!(knot, (true, "Fork0 Phil0 Fork1 Phil1 Fork2 Phil2".into()));
    }

    #[test]
    fn the_antennas_ring_is_two_services_and_two_locks() {
        let (_, names) = knot_of(&crate::examples::named("antenna", None).unwrap());
        let names = Vec::from_iter(names.split(' '));
        assert!(
            matches!(names[..], ["SendActivity", "Status", other, "Params"] if other.ends_with("Activity")),
            "{names:?}"
        );
    }

    #[test]
    fn guards_that_read_each_other_make_a_ring() {
        let polite = |me: &str, you: &str| {
            format!(
                r#"(name: "{me}", locations: ["out", "in"], initial: "out",
                    transitions: [(from: "out", on: "enter{me}", to: "in", guard: "{you}@in")])"#
            )
        };
        let components = [polite("A", "B"), polite("B", "A")].join(",");
        let text = format!(r#"Project(version: 2, name: "", components: [{components}])"#);
        let knot = knot_of(&Project::from_ron(&text).unwrap());
        assert_eq!(knot, (true, "A B".into()));
    }

    #[test]
    fn a_component_that_has_stopped_is_the_cause_if_others_wait_for_it() {
        let text = r#"Project(version: 1, name: "", components: [
            (name: "Idle", locations: ["a"], initial: "a", transitions: []),
            (name: "Client", locations: ["a"], initial: "a", transitions: [(from: "a", on: "ask", to: "a")]),
            (name: "Server", locations: ["up", "down"], initial: "up",
             transitions: [(from: "up", on: "ask", to: "down")])])"#;
        let knot = knot_of(&Project::from_ron(text).unwrap());
        assert_eq!(knot, (false, "Server Client".into()));
    }
}
