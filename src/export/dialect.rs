//! The target languages' expressions, a table each, and the conditions of a model that all of them print.

use std::collections::BTreeSet;

use super::text::comment;
use crate::model::expr::{Binding, Code, Dialect, Printer};
use crate::model::{
    Atom, Bounds, Comparison, ComponentId, Edge, Expr, Hold, Kind, LabelId, Rule, System, Value,
    VariableId,
};

/// With parentheses around every operation, which keeps compilers from warning.
pub(super) const C: Dialect = Dialect {
    and: "&&",
    or: "||",
    arrows: None,
    truncates: true,
    count: Some(|truth| Code::operand(format!("gw_count({truth})"))),
    widen: Some(|number| Code::operand(format!("(gw_number){}", number.enclosed()))),
    bare_from: Binding::Operand,
    ..Dialect::PROJECT
};

pub(super) const PROMELA: Dialect = Dialect {
    choice: |parts, _| {
        let [test, yes, no] = parts.map(Code::enclosed);
        Code::operand(format!("({test} -> {yes} : {no})"))
    },
    count: None,
    widen: None,
    ..C
};

/// It has no conditional, so the test picks an arm by logic or by arithmetic.
pub(super) const BIP: Dialect = Dialect {
    choice: |[test, yes, no], kind| {
        let arms = [(test.clone(), yes), (BIP.not(test), no)];
        if kind == Kind::Truth {
            return BIP.any(arms.map(|(test, arm)| BIP.all([test, arm])));
        }
        let scaled = |(test, arm)| BIP.infix(absolute(test), "*", arm, Binding::Product);
        BIP.sum(arms.map(|arm| (false, scaled(arm))).into())
    },
    count: Some(absolute),
    widen: None,
    subtracts_once: true,
    ..C
};

fn absolute(truth: Code) -> Code {
    Code::operand(format!("abs({truth})"))
}

pub(super) const CIF: Dialect = Dialect {
    not: "not ",
    and: "and",
    or: "or",
    arrows: Some(["=>", "<=>"]),
    equal: "=",
    quotient: "div",
    remainder: "mod",
    truncates: true,
    choice: |[test, yes, no], _| Code::operand(format!("if {test}: {yes} else {no} end")),
    count: Some(|truth| Code::operand(format!("if {truth}: 1 else 0 end"))),
    balances: true,
    ..Dialect::PROJECT
};

/// IEC 61131-3, with `DINT` for numbers.
pub(super) const STRUCTURED_TEXT: Dialect = Dialect {
    truths: ["FALSE", "TRUE"],
    not: "NOT ",
    and: "AND",
    or: "OR",
    arrows: None,
    equal: "=",
    unequal: "<>",
    remainder: "MOD",
    truncates: true,
    choice: |[test, yes, no], _| Code::operand(format!("SEL({test}, {no}, {yes})")),
    count: Some(|truth| Code::operand(format!("BOOL_TO_DINT({truth})"))),
    bare_from: Binding::Sum,
    ..Dialect::PROJECT
};

impl<'a> Printer<'a, Atom> {
    pub(super) fn of(
        system: &'a System,
        dialect: &'a Dialect,
        atom: impl Fn(Atom) -> Code + 'a,
    ) -> Self {
        Self::new(dialect, move |&read| atom(read)).with_ranges(|&atom| system.range_of(atom))
    }

    /// That a component can take one of these transitions.
    pub(super) fn offers<'e>(
        &self,
        component: ComponentId,
        edges: impl IntoIterator<Item = &'e Edge>,
    ) -> Code {
        self.dialect.any(edges.into_iter().map(|edge| {
            let is_there = self.atom(&Atom::At(component, edge.from));
            self.dialect.all([is_there, self.print(&edge.guard)])
        }))
    }

    /// That all the participants of an interaction offer it.
    pub(super) fn ready(&self, system: &System, label: LabelId) -> Code {
        self.offered(system, label, |_| true)
    }

    /// That only a requirement keeps an interaction from being ready.
    pub(super) fn breached(&self, system: &System, label: LabelId) -> Code {
        let is_on = |side| move |id: ComponentId| system.components[id].requirement == side;
        let [possible, allowed] =
            [false, true].map(|side| self.offered(system, label, is_on(side)));
        self.dialect.all([possible, self.dialect.not(allowed)])
    }

    /// That a rule blocks its low side, given the conditions for its high side to be ready.
    pub(super) fn blocks(&self, rule: &Rule, ready: impl IntoIterator<Item = Code>) -> Code {
        let places = rule.low.at.iter().chain(&rule.high.at);
        let places = places.map(|&(component, at)| self.atom(&Atom::At(component, at)));
        self.dialect.all(places.chain(ready))
    }

    /// Each rule and wait as a comment, and the condition under which it holds its interaction back.
    pub(super) fn restraints<'r, Ready: IntoIterator<Item = Code>>(
        &self,
        system: &System,
        rules: &[&Rule],
        waits: impl IntoIterator<Item = &'r Hold>,
        ready: impl Fn(LabelId) -> Ready,
    ) -> Vec<(String, Code)> {
        let blocks = |rule: &Rule| self.blocks(rule, ready(rule.high.label));
        let rules = rules
            .iter()
            .map(|it| (comment(system.spell_rule(it)), blocks(it)));
        let wait = |it| (comment(system.spell_wait(it)), self.print(&it.condition));
        rules.chain(waits.into_iter().map(wait)).collect()
    }

    /// That a value is out of range. Its `bounds`, where they are known, may rule out one end.
    pub(super) fn outside(&self, value: Code, range: Bounds, bounds: Option<Bounds>) -> Code {
        let ends = [
            (Comparison::Less, range.low),
            (Comparison::Greater, range.high),
        ];
        let open = ends.into_iter().filter(|&(beyond, end)| {
            bounds.is_none_or(|b| beyond.holds(b.low, end) || beyond.holds(b.high, end))
        });
        let test = |(beyond, end)| (self.dialect).compare(value.clone(), beyond, self.literal(end));
        self.dialect.any(open.map(test))
    }

    fn offered(&self, system: &System, label: LabelId, by: impl Fn(ComponentId) -> bool) -> Code {
        let offers = system.offers(label).filter(|&(id, _)| by(id));
        self.dialect
            .all(offers.map(|(id, edges)| self.offers(id, edges)))
    }
}

/// That the cell with this name holds this value.
pub(super) fn holds(dialect: &Dialect, cell: String, value: String) -> Code {
    dialect.compare(Code::operand(cell), Comparison::Equal, Code::operand(value))
}

/// The number of ways to choose a transition's free values.
pub(super) fn outcome_count(system: &System, edge: &Edge) -> usize {
    let free = edge.update.iter().filter(|(_, value)| *value == Value::Any);
    let ranges = free.map(|&(variable, _)| system.variables[variable].bounds());
    let counts =
        ranges.map(|range| usize::try_from(range.high - range.low + 1).unwrap_or(usize::MAX));
    counts.fold(1, usize::saturating_mul)
}

/// The updates of one of those ways, for the languages that cannot choose.
pub(super) fn outcome(
    system: &System,
    edge: &Edge,
    mut choice: usize,
) -> Vec<(VariableId, Expr<Atom>)> {
    let chosen = |&(variable, ref value): &(VariableId, Value)| match value {
        Value::Of(expr) => (variable, expr.clone()),
        Value::Any => {
            let range = system.variables[variable].bounds();
            let count = (range.high - range.low + 1) as usize;
            let value = range.low + (choice % count) as i64;
            choice /= count;
            (variable, system.literal(variable, value))
        }
    };
    edge.update.iter().map(chosen).collect()
}

/// The components other than `reader` that these expressions read.
pub(super) fn others_in<'a>(
    system: &System,
    reader: ComponentId,
    exprs: impl IntoIterator<Item = &'a Expr<Atom>>,
) -> BTreeSet<ComponentId> {
    let read = exprs.into_iter().flat_map(|expr| system.read_by(expr));
    read.filter(|&other| other != reader).collect()
}
