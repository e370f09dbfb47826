//! An admissible heuristic for A*: a lower bound on the number of steps into a set, from
//! projections onto single components under uniform cost partitioning.
//!
//! Each interaction's one step is shared out among the participants that it can change. Every
//! component alone then has a cheapest way to each of its local states, and no run into the set is
//! shorter than the least sum of those costs over the set's members. One pass over the set's BDD
//! finds that sum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Encoding, States};
use crate::explicit::{Outcomes, State};
use crate::model::{ComponentId, Edge, Expr, LabelId, System};
use crate::work::{Meter, Metered};

/// The cost of one step; divisible by every small number of participants.
const STEP: u64 = 720_720;
const NEVER: u64 = u64::MAX / 4;
/// A component with more local states than this is taken to move for free.
const MOST_LOCAL_STATES: usize = 512;

/// One component alone. A local state is the values of the component's bits.
struct LocalGraph {
    component: ComponentId,
    states: IndexSet<Vec<bool>>,
    arcs: Vec<Vec<(usize, u64)>>,
    /// Cheapest costs from the local states that have been asked about.
    costs: FxHashMap<usize, Vec<u64>>,
}

/// A BDD node at which a path enters a component.
struct Choice {
    /// `None` for a component that moves for free.
    graph: Option<usize>,
    /// For each local state (or, moving for free, each value), the choice that it leads to.
    next: Vec<usize>,
}

pub(super) struct DistanceBound<'a> {
    encoding: &'a Encoding,
    graphs: Vec<LocalGraph>,
    /// Children first, after two entries for the constants.
    choices: Vec<Choice>,
    root: usize,
}

impl<'a> DistanceBound<'a> {
    pub fn new(
        system: &System,
        encoding: &'a Encoding,
        starts: &[State],
        goal: &States,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let movers = |label| {
            let offers = system.offers(label);
            offers
                .filter(|(_, edges)| {
                    edges
                        .clone()
                        .any(|e| e.from != e.to || !e.update.is_empty())
                })
                .count()
        };
        let shares: Vec<u64> = system
            .labels()
            .map(|label| STEP / movers(label).max(1) as u64)
            .collect();
        let (mut graphs, mut graph_at) = (Vec::new(), vec![None; encoding.bits()]);
        for component in system.components.indices() {
            if let Some(graph) = LocalGraph::new(
                system,
                encoding,
                starts,
                component,
                |l| shares[l.index()],
                meter,
            )? {
                for &bit in encoding.layout.component_bits(component) {
                    graph_at[bit] = Some(graphs.len());
                }
                graphs.push(graph);
            }
        }
        // Parents come after their children, so going down meets each entry after its users.
        let (mut is_entry, mut entries) = (vec![false; goal.size().max(2)], Vec::new());
        is_entry[goal.root()] = true;
        for index in (2..goal.size()).rev() {
            if !is_entry[index] {
                continue;
            }
            let node = goal.node(index);
            let next = match graph_at[node.bit] {
                None => node.children.to_vec(),
                Some(graph) => graphs[graph].exits(encoding, goal, index),
            };
            meter.charge(next.len())?;
            next.iter().for_each(|&child| is_entry[child] = true);
            entries.push((
                index,
                Choice {
                    graph: graph_at[node.bit],
                    next,
                },
            ));
        }
        let mut renumbered: Vec<usize> = (0..is_entry.len()).collect();
        let mut choices: Vec<Choice> = (0..2)
            .map(|_| Choice {
                graph: None,
                next: Vec::new(),
            })
            .collect();
        for (index, mut choice) in entries.into_iter().rev() {
            choice
                .next
                .iter_mut()
                .for_each(|child| *child = renumbered[*child]);
            renumbered[index] = choices.len();
            choices.push(choice);
        }
        Ok(Self {
            encoding,
            graphs,
            choices,
            root: renumbered[goal.root()],
        })
    }

    /// `None` if the set cannot be reached from this (reachable) state at all.
    pub fn steps_from(&mut self, state: &State, meter: &Meter<'_>) -> Metered<Option<usize>> {
        meter.charge(4 * self.graphs.len() + self.choices.len())?;
        let costs: Vec<&[u64]> = self
            .graphs
            .iter_mut()
            .map(|g| g.costs_from(self.encoding, state))
            .collect();
        let mut cheapest = vec![NEVER, 0];
        for choice in &self.choices[2..] {
            let own = |local: usize| choice.graph.map_or(0, |graph| costs[graph][local]);
            let totals = choice
                .next
                .iter()
                .enumerate()
                .map(|(local, &next)| own(local) + cheapest[next]);
            cheapest.push(totals.fold(NEVER, u64::min));
        }
        let total = cheapest[self.root];
        Ok((total < NEVER).then(|| total.div_ceil(STEP) as usize))
    }
}

impl LocalGraph {
    /// `None` if the component has to move for free.
    fn new(
        system: &System,
        encoding: &Encoding,
        starts: &[State],
        component: ComponentId,
        share: impl Fn(LabelId) -> u64,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let bits = encoding.layout.component_bits(component);
        let lies_together = bits
            .first()
            .zip(bits.last())
            .is_some_and(|(first, last)| last - first < bits.len());
        let Some(edges) = own_edges(system, component).filter(|_| lies_together) else {
            return Ok(None);
        };
        let mut graph = Self {
            component,
            states: IndexSet::new(),
            arcs: Vec::new(),
            costs: FxHashMap::default(),
        };
        let mut samples = starts.to_vec();
        samples.retain(|start| graph.states.insert(graph.local(encoding, start)));
        while let Some(sample) = samples.get(graph.arcs.len()).cloned() {
            let mut arcs = Vec::new();
            meter.charge(edges.len() / 8)?;
            for edge in &edges {
                for after in Outcomes::of_edge(system, &sample, component, edge) {
                    meter.charge(20)?;
                    if edge
                        .update
                        .iter()
                        .any(|&(v, _)| !system.variables[v].bounds().contains(after.value(v)))
                    {
                        continue;
                    }
                    let (index, fresh) = graph.states.insert_full(graph.local(encoding, &after));
                    if index >= MOST_LOCAL_STATES {
                        return Ok(None);
                    }
                    samples.extend(fresh.then_some(after));
                    arcs.push((index, share(edge.label)));
                }
            }
            graph.arcs.push(arcs);
        }
        Ok(Some(graph))
    }

    fn local(&self, encoding: &Encoding, state: &State) -> Vec<bool> {
        let bits = encoding.layout.component_bits(self.component).iter();
        bits.map(|&bit| encoding.layout.value(state, bit)).collect()
    }

    /// For each local state, the node at which it leaves this component, starting from `entry`.
    fn exits(&self, encoding: &Encoding, goal: &States, entry: usize) -> Vec<usize> {
        let own = encoding.layout.component_bits(self.component);
        let bits = own[0]..own[0] + own.len();
        let exit = |local: &Vec<bool>| {
            let mut index = entry;
            while bits.contains(&goal.node(index).bit) {
                let node = goal.node(index);
                index = node.children[usize::from(local[node.bit - bits.start])];
            }
            index
        };
        self.states.iter().map(exit).collect()
    }

    fn costs_from(&mut self, encoding: &Encoding, state: &State) -> &[u64] {
        let start = self.states.get_index_of(&self.local(encoding, state));
        let start = start.expect("a reachable state is reachable for each component alone");
        self.costs.entry(start).or_insert_with(|| {
            let mut costs = vec![NEVER; self.arcs.len()];
            let mut queue = BinaryHeap::from([Reverse((0, start))]);
            while let Some(Reverse((cost, local))) = queue.pop() {
                if costs[local] == NEVER {
                    costs[local] = cost;
                    queue.extend(
                        self.arcs[local]
                            .iter()
                            .map(|&(to, step)| Reverse((cost + step, to))),
                    );
                }
            }
            costs
        })
    }
}

/// The component's transitions, without the guards that read others; `None` if an update does.
fn own_edges(system: &System, component: ComponentId) -> Option<Vec<Edge>> {
    let reads_others = |expr| system.read_by(expr).iter().any(|&read| read != component);
    let edges = system.components[component].edges.iter().map(|edge| {
        let mut own = edge.clone();
        if reads_others(&edge.guard) {
            own.guard = Expr::Constant(true);
        }
        (!edge.expressions().skip(1).any(reads_others)).then_some(own)
    });
    edges.collect()
}
