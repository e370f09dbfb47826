//! What an order moves about: whole components where they are small, and else single fields.

use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::model::{Atom, ComponentId, Edge, Expr, LabelId, System, Value, VariableId};
use crate::symbolic::compile::split;
use crate::symbolic::implied::Implied;
use crate::symbolic::layout::{Arrangement, Field};

/// A component with more bits than this is taken apart.
const WHOLE_COMPONENT: usize = 12;
/// From this many bits on, two counters that are compared or copied are interleaved. Apart, their
/// relation has a node for every value.
const INTERLEAVED: usize = 5;
/// From this many bits on, a counter is too wide to be counted through step by step.
const WIDE: usize = 11;

pub(super) struct Units {
    /// Blocks that go above all units.
    wide: Vec<Vec<Field>>,
    /// Each is some blocks of an arrangement.
    units: Vec<Vec<Vec<Field>>>,
    implied: Arc<Implied>,
}

impl Units {
    pub fn of(system: &System, implied: Implied) -> Self {
        let width = |field: &Field| field.bounds(system).width();
        let partners = partners(system);
        let mut blocks: IndexMap<usize, Vec<Field>> = IndexMap::new();
        for variable in system.variables.indices() {
            let block = blocks.entry(partners.find(variable.index())).or_default();
            block.push(Field::Variable(variable));
        }
        let mut wide = Vec::new();
        let mut units = Vec::new();
        for component in system.components.indices() {
            let mut own = Vec::new();
            let mut shared = Vec::new();
            for field in Field::all_of(system, component).filter(|field| width(field) > 0) {
                let Field::Variable(variable) = field else {
                    own.extend(implied.indicators(component).is_none().then(|| vec![field]));
                    continue;
                };
                let block = std::mem::take(&mut blocks[&partners.find(variable.index())]);
                match block.len() {
                    0 => {}
                    _ if block.iter().any(|field| width(field) >= WIDE) => wide.push(block),
                    1 => own.push(block),
                    _ => shared.push(vec![block]),
                }
            }
            if own.iter().flatten().map(width).sum::<usize>() > WHOLE_COMPONENT {
                units.extend(own.into_iter().map(|block| vec![block]));
            } else if !own.is_empty() {
                units.push(own);
            }
            units.extend(shared);
        }
        Self {
            wide,
            units,
            implied: implied.into(),
        }
    }

    pub fn arranged(&self, order: &[usize], is_layered: bool) -> Arrangement {
        let blocks = order.iter().flat_map(|&unit| &self.units[unit]);
        Arrangement {
            blocks: self.wide.iter().chain(blocks).cloned().collect(),
            is_layered,
            implied: Arc::clone(&self.implied),
        }
    }

    pub fn count(&self) -> usize {
        self.units.len()
    }

    /// One for each interaction, and for each alternative of a risk.
    pub fn ties(&self, system: &System) -> Vec<Tie> {
        let mut unit_of: FxHashMap<Field, usize> = FxHashMap::default();
        for (index, unit) in self.units.iter().enumerate() {
            unit_of.extend(unit.iter().flatten().map(|&field| (field, index)));
        }
        let units = |fields: Vec<Field>| {
            let mut units = Vec::from_iter(fields.iter().filter_map(|f| unit_of.get(f).copied()));
            units.sort_unstable();
            units.dedup();
            units
        };
        let interactions = system.labels().map(|label| Tie {
            written: units(written(system, label)),
            touched: units(touched(system, label)),
        });
        let risks = system.risks.iter();
        let risks = risks.flat_map(|risk| split(&risk.when, false)).map(|part| {
            // Keeping out of it makes each of them depend on the others.
            let touched = units(read(part).collect());
            Tie {
                written: touched.clone(),
                touched,
            }
        });
        interactions.chain(risks).collect()
    }
}

/// Units that belong together. Both lists are in ascending order.
pub(super) struct Tie {
    pub written: Vec<usize>,
    /// Those that are written or read.
    pub touched: Vec<usize>,
}

fn written(system: &System, label: LabelId) -> Vec<Field> {
    let each = system.offers(label).flat_map(|(component, edges)| {
        edges.flat_map(move |edge| Field::written_by(component, edge))
    });
    each.collect()
}

fn read(expr: &Expr<Atom>) -> impl Iterator<Item = Field> {
    expr.atoms().into_iter().map(|&atom| Field::of(atom))
}

fn touched(system: &System, label: LabelId) -> Vec<Field> {
    let mut fields = Vec::new();
    for (component, edges) in system.offers(label) {
        if !ignores_location(system, component, edges.clone()) {
            fields.push(Field::Location(component));
        }
        for edge in edges {
            fields.extend(edge.expressions().flat_map(read));
            fields.extend(edge.update.iter().map(|&(v, _)| Field::Variable(v)));
        }
    }
    fields
}

/// Does every location have the same loop, and nothing else?
fn ignores_location<'e>(
    system: &System,
    component: ComponentId,
    edges: impl Iterator<Item = &'e Edge>,
) -> bool {
    let edges: Vec<&Edge> = edges.collect();
    let is_the_loop = |(place, edge): (usize, &&Edge)| {
        edge.from == place
            && edge.to == place
            && edge.guard == edges[0].guard
            && edge.update == edges[0].update
    };
    edges.len() == system.components[component].locations.len()
        && edges.iter().enumerate().all(is_the_loop)
}

/// The counters whose bits are to be interleaved.
fn partners(system: &System) -> UnionFind<usize> {
    let mut partners = UnionFind::new(system.variables.len());
    let width = |&variable: &VariableId| system.variables[variable].bounds().width();
    let counters = system
        .variables
        .indices()
        .filter(|v| width(v) >= INTERLEAVED);
    if counters.count() < 2 {
        return partners;
    }
    let mut relate = |mut counters: Vec<VariableId>| {
        counters.retain(|v| width(v) >= INTERLEAVED);
        counters.sort_unstable();
        counters.dedup();
        // A sum of many small counters does well enough with a node for each subtotal.
        if counters.len() > 2 {
            counters.retain(|v| width(v) >= WIDE);
        }
        for pair in counters.windows(2) {
            partners.union(pair[0].index(), pair[1].index());
        }
    };
    let variables = |expr: &Expr<Atom>| -> Vec<VariableId> {
        let variables = read(expr).filter_map(|field| match field {
            Field::Variable(variable) => Some(variable),
            Field::Location(_) => None,
        });
        variables.collect()
    };
    let edges = || {
        system
            .components
            .iter()
            .flat_map(|component| &component.edges)
    };
    let conditions = system.risks.iter().map(|risk| &risk.when);
    let conditions = conditions
        .chain(&system.finality)
        .chain([&system.initial_when]);
    for expr in edges().flat_map(Edge::expressions).chain(conditions) {
        let comparisons = expr.walk().filter(|part| matches!(part, Expr::Compare(..)));
        comparisons.for_each(|comparison| relate(variables(comparison)));
    }
    for (variable, value) in edges().flat_map(|edge| &edge.update) {
        if let Value::Of(expr) = value {
            relate([variables(expr), vec![*variable]].concat());
        }
    }
    // Wide counters that change together keep a sum or a difference.
    for label in system.labels() {
        let updates = system
            .offers(label)
            .flat_map(|(_, edges)| edges)
            .flat_map(|e| &e.update);
        relate(
            updates
                .map(|&(v, _)| v)
                .filter(|v| width(v) >= WIDE)
                .collect(),
        );
    }
    partners
}
