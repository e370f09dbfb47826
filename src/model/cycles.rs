//! Which interactions can be part of a cycle, as far as each component shows by itself.

use index_vec::IndexVec;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Atom, Automaton, Edge, Expr, LabelId, System, Value, VariableId};

impl System {
    /// Strikes out interactions that no cycle made of the `remaining` ones can have.
    pub(crate) fn strike_transient(&self, remaining: &mut IndexVec<LabelId, bool>) {
        let mut pending: indexmap::IndexSet<_> = self.components.indices().collect();
        while let Some(id) = pending.pop() {
            let component = &self.components[id];
            let open = component.edges.iter().filter(|edge| remaining[edge.label]);
            let recurring = recurring(component, open.collect());
            let recurring: rustc_hash::FxHashSet<_> =
                recurring.iter().map(|edge| edge.label).collect();
            for edge in &component.edges {
                if !recurring.contains(&edge.label) && std::mem::take(&mut remaining[edge.label]) {
                    pending.extend(self.participants(edge.label));
                }
            }
        }
    }
}

/// Without the edges that leave a part of the graph for good, or move a counter the only way that it goes.
fn recurring<'a>(component: &Automaton, mut edges: Vec<&'a Edge>) -> Vec<&'a Edge> {
    let graph: DiGraphMap<_, ()> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let mut part_of = index_vec::index_vec![0; component.locations.len()];
    for (part, locations) in tarjan_scc(&graph).into_iter().enumerate() {
        locations.into_iter().for_each(|at| part_of[at] = part);
    }
    edges.retain(|edge| part_of[edge.from] == part_of[edge.to]);
    for &variable in &component.variables {
        let all_go = |way: i64| {
            edges
                .iter()
                .all(|edge| direction(edge, variable).is_some_and(|own| own != -way))
        };
        if all_go(1) || all_go(-1) {
            edges.retain(|edge| direction(edge, variable) == Some(0));
        }
    }
    edges
}

/// The sign of the constant that an edge adds to a variable; `None` for any other update.
fn direction(edge: &Edge, variable: VariableId) -> Option<i64> {
    let Some((_, value)) = edge.update.iter().find(|(own, _)| *own == variable) else {
        return Some(0);
    };
    let Value::Of(Expr::Sum(terms)) = value else {
        return None;
    };
    match &terms[..] {
        [first, _] if *first != Expr::Atom(Atom::Variable(variable)) => None,
        [_, Expr::Number(step)] => Some(step.signum()),
        [_, Expr::Negative(term)] if let Expr::Number(step) = **term => Some(-step.signum()),
        _ => None,
    }
}
