//! Expressions in the C-like target languages.
//!
//! Those languages round a quotient towards zero and have integers of a fixed width, so a negative dividend is
//! shifted first, and [`reach`] tells how wide the integers must be.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::model::expr::with_stack_to_spare;
use crate::model::{Atom, Bounds, ComponentId, Edge, Expr, Kind, Named, System, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    C,
    Promela,
    /// It has no `?:` and no negative literal, and does not count with truth values.
    Bip,
}

/// What holds one part of the state.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Cell {
    Location(ComponentId),
    Variable(VariableId),
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Self {
        match atom {
            Atom::At(component, _) => Self::Location(component),
            Atom::Variable(variable) => Self::Variable(variable),
        }
    }
}

impl Cell {
    pub fn owner(self, system: &System) -> ComponentId {
        match self {
            Self::Location(component) => component,
            Self::Variable(variable) => system.variables[variable].owner,
        }
    }
}

/// The largest `int` that every C compiler has.
const SMALL: u64 = i16::MAX as u64;

/// Both functions must give an operand: a name, or something in parentheses.
#[derive(Clone, Copy)]
pub(super) struct Dialect<'a> {
    pub system: &'a System,
    pub language: Language,
    pub atom: &'a dyn Fn(Atom) -> String,
    /// Without it, a name is replaced by what it stands for.
    pub term: Option<TermSpelling<'a>>,
}

type TermSpelling<'a> = &'a dyn Fn(&Named<Atom>) -> String;

impl Dialect<'_> {
    /// Always an operand, so that no precedence matters and no `!!` arises.
    pub fn spell(&self, expr: &Expr<Atom>) -> String {
        let each = |parts: &[Expr<Atom>]| Vec::from_iter(parts.iter().map(|part| self.spell(part)));
        match expr {
            Expr::Constant(value) => value.to_string(),
            Expr::Number(value) => self.literal(*value),
            Expr::Atom(atom) => (self.atom)(*atom),
            Expr::Named(named) => match self.term {
                Some(term) => term(named),
                None => with_stack_to_spare(|| self.spell(&named.expr)),
            },
            Expr::Not(inner) => not(&self.spell(inner)),
            Expr::And(parts) => all(each(parts)),
            Expr::Or(parts) => any(each(parts)),
            Expr::Implies(left, right) => any([not(&self.spell(left)), self.spell(right)]),
            Expr::Iff(left, right) => format!("({} == {})", self.spell(left), self.spell(right)),
            Expr::Negative(inner) => match **inner {
                Expr::Number(value) => self.literal(-value),
                _ => format!("(0 - {})", self.number(inner)),
            },
            Expr::Sum(parts) => self.sum(expr, parts),
            Expr::Product(left, right) => {
                format!(
                    "({}{} * {})",
                    self.widening(expr),
                    self.number(left),
                    self.number(right)
                )
            }
            Expr::Quotient(left, right) => match self.divided(left, "/", right) {
                (quotient, 0) => quotient,
                (quotient, times) => format!("({quotient} - {times})"),
            },
            Expr::Remainder(left, right) => self.divided(left, "%", right).0,
            Expr::Compare(comparison, left, right) => {
                format!(
                    "({} {} {})",
                    self.number(left),
                    comparison.symbol(),
                    self.number(right)
                )
            }
            Expr::Choice(parts) => self.choice(parts, self.system.kind_of(expr)),
        }
    }

    /// As the new value of a variable.
    pub fn assigned(&self, variable: VariableId, expr: &Expr<Atom>) -> String {
        self.value(
            expr,
            self.system.kind_of(&Expr::Atom(Atom::Variable(variable))),
        )
    }

    pub fn literal(&self, value: i64) -> String {
        match self.language {
            _ if value >= 0 => value.to_string(),
            Language::Bip => format!("(0 - {})", value.unsigned_abs()),
            _ => format!("({value})"),
        }
    }

    /// A value that a variable holds.
    pub fn constant(&self, variable: VariableId, value: i64) -> String {
        match self.system.variables[variable].range {
            None => (value != 0).to_string(),
            Some(_) => self.literal(value),
        }
    }

    /// The condition under which a component can take one of its transitions.
    pub fn can_take(&self, component: ComponentId, edge: &Edge) -> String {
        all([
            (self.atom)(Atom::At(component, edge.from)),
            self.spell(&edge.guard),
        ])
    }

    /// The condition under which it can take one of these.
    pub fn offers<'e>(
        &self,
        component: ComponentId,
        edges: impl Iterator<Item = &'e Edge>,
    ) -> String {
        any(edges.map(|edge| self.can_take(component, edge)))
    }

    fn value(&self, expr: &Expr<Atom>, kind: Kind) -> String {
        match kind {
            Kind::Truth => self.spell(expr),
            Kind::Number => self.number(expr),
        }
    }

    fn number(&self, expr: &Expr<Atom>) -> String {
        match self.system.kind_of(expr) {
            Kind::Number => self.spell(expr),
            Kind::Truth => self.counted(&self.spell(expr)),
        }
    }

    fn counted(&self, truth: &str) -> String {
        match self.language {
            Language::C => format!("gw_count({})", bare(truth)),
            Language::Promela => truth.to_owned(),
            Language::Bip => format!("abs({})", bare(truth)),
        }
    }

    /// C computes with literals as `int`s, unless something wider comes first.
    fn widening(&self, expr: &Expr<Atom>) -> &'static str {
        if self.language == Language::C && own_reach(self.system, expr) > SMALL {
            "(gw_number)"
        } else {
            ""
        }
    }

    /// With one subtraction at most, since BIP2 reads a chain of them from the right.
    fn sum(&self, whole: &Expr<Atom>, parts: &[Expr<Atom>]) -> String {
        let mut added = Vec::new();
        let mut taken = Vec::new();
        for part in parts {
            match part {
                Expr::Negative(inner) => taken.push(self.number(inner)),
                _ => added.push(self.number(part)),
            }
        }
        let total = |terms: &[String]| match terms {
            [] => "0".to_owned(),
            [only] => format!("{}{only}", self.widening(whole)),
            _ => format!("({}{})", self.widening(whole), terms.join(" + ")),
        };
        if taken.is_empty() {
            total(&added)
        } else {
            format!("({} - {})", total(&added), total(&taken))
        }
    }

    /// With the number of times that the divisor was added to keep the dividend from being negative.
    fn divided(&self, left: &Expr<Atom>, operator: &str, right: &Expr<Atom>) -> (String, u64) {
        let (times, divisor) = shift(self.system, left, right);
        let dividend = match times * divisor {
            0 => self.number(left),
            shift if self.language == Language::C => {
                format!("((gw_number){} + {shift})", self.number(left))
            }
            shift => format!("({} + {shift})", self.number(left)),
        };
        (
            format!("({dividend} {operator} {})", self.number(right)),
            times,
        )
    }

    fn choice(&self, [test, yes, no]: &[Expr<Atom>; 3], kind: Kind) -> String {
        let test = self.spell(test);
        let [yes, no] = [yes, no].map(|side| self.value(side, kind));
        match (self.language, kind) {
            (Language::C, _) => format!("({test} ? {yes} : {no})"),
            (Language::Promela, _) => format!("({test} -> {yes} : {no})"),
            (Language::Bip, Kind::Truth) => any([all([test.clone(), yes]), all([not(&test), no])]),
            (Language::Bip, Kind::Number) => {
                let [then, otherwise] = [&test, &not(&test)].map(|test| self.counted(test));
                format!("(({then} * {yes}) + ({otherwise} * {no}))")
            }
        }
    }
}

/// How many times the divisor must be added to make the dividend positive, and the divisor.
fn shift(system: &System, left: &Expr<Atom>, right: &Expr<Atom>) -> (u64, u64) {
    let divisor = system.bounds_of(right).low.max(1).unsigned_abs();
    let depth = system.bounds_of(left).low.min(0).unsigned_abs();
    (depth.div_ceil(divisor), divisor)
}

pub(super) fn magnitude(bounds: Bounds) -> u64 {
    bounds.low.unsigned_abs().max(bounds.high.unsigned_abs())
}

/// How far from 0 a number can lie while the topmost operation is done.
fn own_reach(system: &System, expr: &Expr<Atom>) -> u64 {
    let of = |expr| magnitude(system.bounds_of(expr));
    match expr {
        Expr::Sum(parts) => parts.iter().map(of).fold(0, u64::saturating_add),
        Expr::Quotient(left, right) | Expr::Remainder(left, right) => {
            let (times, divisor) = shift(system, left, right);
            of(left) + times * divisor
        }
        _ if system.kind_of(expr) == Kind::Truth => 1,
        _ => of(expr),
    }
}

/// The same for every operation, up to the names that it uses.
pub(super) fn reach(system: &System, expr: &Expr<Atom>) -> u64 {
    let below = expr.operands().into_iter().map(|part| reach(system, part));
    below.fold(own_reach(system, expr), u64::max)
}

/// The atoms that are written out in an expression, and not behind a name.
pub(super) fn written_atoms(expr: &Expr<Atom>) -> Vec<Atom> {
    match expr {
        Expr::Atom(atom) => vec![*atom],
        _ => expr
            .operands()
            .into_iter()
            .flat_map(written_atoms)
            .collect(),
    }
}

/// The names that these expressions rest on, each after all that it uses.
pub(super) fn terms_in<'a>(
    exprs: impl IntoIterator<Item = &'a Expr<Atom>>,
) -> Vec<&'a Named<Atom>> {
    fn visit<'a>(
        expr: &'a Expr<Atom>,
        entered: &mut FxHashSet<*const Named<Atom>>,
        terms: &mut Vec<&'a Named<Atom>>,
    ) {
        if let Expr::Named(named) = expr
            && entered.insert(&raw const **named)
        {
            with_stack_to_spare(|| visit(&named.expr, entered, terms));
            terms.push(named);
        }
        for part in expr.operands() {
            visit(part, entered, terms);
        }
    }
    let mut entered = FxHashSet::default();
    let mut terms = Vec::new();
    for expr in exprs {
        visit(expr, &mut entered, &mut terms);
    }
    terms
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

/// An operand without the parentheses around it, for a place that has its own.
pub(super) fn bare(operand: &str) -> &str {
    let Some(inside) = operand
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    else {
        return operand;
    };
    let mut depth = 0_usize;
    let stays_open = inside.bytes().all(|byte| {
        depth += usize::from(byte == b'(');
        byte != b')' || depth.checked_sub(1).map(|less| depth = less).is_some()
    });
    if stays_open { inside } else { operand }
}

pub(super) fn not(operand: &str) -> String {
    format!("(!{operand})")
}

pub(super) fn all(operands: impl IntoIterator<Item = String>) -> String {
    join(operands, " && ", "true")
}

pub(super) fn any(operands: impl IntoIterator<Item = String>) -> String {
    join(operands, " || ", "false")
}

fn join(operands: impl IntoIterator<Item = String>, operator: &str, neutral: &str) -> String {
    let operands: IndexSet<_> = operands
        .into_iter()
        .filter(|operand| operand != neutral)
        .collect();
    match &Vec::from_iter(operands)[..] {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        several => format!("({})", several.join(operator)),
    }
}
