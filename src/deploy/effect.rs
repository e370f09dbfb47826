//! A step on one host, as statements.
//!
//! Updates are simultaneous. So a value that a later assignment reads goes to a shadow variable first, and is copied
//! when the step is finished. Where other hosts take part, all values do: a host works out its next state when it
//! votes, while all that it reads is on hold, and takes it only if the leader commits.

use indexmap::IndexSet;

use super::behaviour::Behaviour;
use super::plan::{can_take, written};
use super::program::{Block, Formula, Statement, Storage, Variable, set, when};
use crate::model::{
    Atom, Bounds, Comparison, ComponentId, Edge, Expr, Kind, LabelId, System, Value, VariableId,
};

impl Behaviour<'_> {
    /// What to do on voting for a step, and on taking it.
    pub(super) fn effect(&mut self, label: LabelId) -> [Block; 2] {
        let system = self.plan.system;
        let own = system.offers(label);
        let own = own.filter(|&(component, _)| system.host_of(component) == self.host);
        let own = Vec::from_iter(own.map(|(component, edges)| (component, Vec::from_iter(edges))));

        let is_shared = self.plan.agreements[label].shares.len() > 1;
        let (mut shadowed, mut read_later) = (IndexSet::new(), IndexSet::new());
        for &(component, ref edges) in own.iter().rev() {
            let mut read_here = Vec::new();
            for edge in edges {
                let mut read = Vec::new();
                for (variable, value) in edge.update.iter().rev() {
                    let atom = Atom::Variable(*variable);
                    shadowed.extend(read.contains(&atom).then_some(atom));
                    if let Value::Of(expr) = value {
                        read.extend(written_out(expr));
                    }
                }
                let changed = written(component, edge);
                shadowed.extend(changed.filter(|atom| is_shared || read_later.contains(atom)));
                read_here.extend(read);
                read_here.extend(written_out(&edge.guard).filter(|_| edges.len() > 1));
            }
            read_later.extend(read_here);
        }

        let (mut prepare, mut finish) = (Block::new(), Block::new());
        for &atom in &shadowed {
            let state = self.plan.pins.state(atom);
            let of = Kind::of(system.range_of(atom)).into();
            let shadow = self.declare(Variable::new(format!("next_{state}"), Storage::Kept, of));
            prepare.push(set(&shadow, &*state));
            finish.push(set(state, shadow));
        }
        let mut overflows = IndexSet::new();
        for (component, edges) in &own {
            let way = |edge: &&Edge| self.assignments(*component, edge, &shadowed);
            let ways = edges.iter().map(way).collect();
            prepare.extend(self.branches(*component, edges, ways));
            for (variable, value) in edges.iter().flat_map(|edge| &edge.update) {
                let range = system.variables[*variable].bounds();
                if matches!(value, Value::Of(expr) if !range.covers(system.bounds_of(expr))) {
                    overflows.insert(*variable);
                }
            }
        }
        if !overflows.is_empty() {
            let outside = overflows.into_iter().flat_map(|variable| {
                let Bounds { low, high } = system.variables[variable].bounds();
                let value = || Expr::Atom(Atom::Variable(variable));
                [(Comparison::Less, low), (Comparison::Greater, high)]
                    .map(|(beyond, end)| Expr::compare(beyond, value(), Expr::Number(end)))
            });
            finish.push(when(Expr::Or(outside.collect()), self.halt("OUT_OF_RANGE")));
        }
        [prepare, finish]
    }

    fn assignments(&mut self, owner: ComponentId, edge: &Edge, shadowed: &IndexSet<Atom>) -> Block {
        let plan = self.plan;
        let target = |atom: Atom| match plan.pins.state(atom) {
            state if shadowed.contains(&atom) => format!("next_{state}"),
            state => state,
        };
        let mut block = Block::new();
        for &(variable, ref value) in &edge.update {
            let atom = Atom::Variable(variable);
            block.push(match value {
                Value::Of(expr) => {
                    let kind = Kind::of(plan.system.range_of(atom));
                    set(target(atom), Formula::Model(expr.clone(), kind))
                }
                Value::Any => {
                    let complaint = self.complain("BAD_VALUE", edge.label);
                    self.take_chosen(variable, target(atom), complaint)
                }
            });
        }
        if edge.from != edge.to {
            block.push(set(target(Atom::At(owner, edge.from)), "false"));
            block.push(set(target(Atom::At(owner, edge.to)), "true"));
        }
        block
    }

    /// Takes the value that the plant has chosen, if it is in range.
    pub(super) fn take_chosen(
        &mut self,
        variable: VariableId,
        target: String,
        otherwise: Block,
    ) -> Statement {
        let (pin, is_in_range) = self.chosen(variable);
        let take = set(target, pin);
        match is_in_range {
            None => take,
            Some(test) => Statement::If(vec![(Some(test.into()), vec![take]), (None, otherwise)]),
        }
    }

    /// Takes the way of the one open transition, or of the one that the plant picks.
    fn branches(&mut self, component: ComponentId, edges: &[&Edge], mut ways: Vec<Block>) -> Block {
        let system = self.plan.system;
        if ways.len() == 1 || ways.iter().all(Vec::is_empty) {
            return ways.pop().unwrap_or_default();
        }
        let test = |edge: &&Edge| can_take(system, component, edge).into();
        let mut tests = Vec::from_iter(edges.iter().map(test));
        let mut block = Block::new();
        let overlaps =
            |(k, a): (usize, &&Edge)| edges[..k].iter().any(|b| can_overlap(system, a, b));
        if edges.iter().enumerate().any(overlaps) {
            let pick = self.pick(component, edges);
            block.push(set("way", "0"));
            for (k, test) in (1..).zip(&mut tests) {
                let is_open = std::mem::replace(test, Formula::Plain(format!("way == {k}")));
                let is_picked = format!("(way == 0 or {pick} == {k})").into();
                let both = Formula::All([is_picked, is_open].map(|it| (it, String::new())).into());
                block.push(when(both, vec![set("way", k.to_string())]));
            }
        }
        let mut branches = Vec::from_iter(tests.into_iter().map(Some).zip(ways));
        branches.retain(|(_, way)| !way.is_empty());
        block.push(Statement::If(branches));
        block
    }
}

/// Definitions are worked out before the step, so what they read does not count.
pub(crate) fn written_out(expr: &Expr<Atom>) -> impl Iterator<Item = Atom> {
    expr.leaves().into_iter().filter_map(|leaf| match leaf {
        Expr::Atom(atom) => Some(*atom),
        _ => None,
    })
}

/// Whether both transitions may be open at once. Where that is too much to try, they may.
fn can_overlap(system: &System, a: &Edge, b: &Edge) -> bool {
    const MOST: i64 = 4096;
    if a.from != b.from {
        return false;
    }
    let atoms = IndexSet::<Atom>::from_iter([a, b].iter().flat_map(|e| e.guard.atoms()).copied());
    let mut count = 1_i64;
    let digits = Vec::from_iter(atoms.iter().map(|&atom| {
        let Bounds { low, high } = system.range_of(atom).unwrap_or(Bounds::TRUTH);
        let unit = count;
        count = count.saturating_mul(high - low + 1);
        (low, unit, high - low + 1)
    }));
    count > MOST
        || (0..count).any(|valuation| {
            let value = |atom: &Atom| {
                let (low, unit, radix) = digits[atoms.get_index_of(atom).unwrap_or(0)];
                low + valuation / unit % radix
            };
            [a, b].iter().all(|edge| edge.guard.value(&value) != 0)
        })
}
