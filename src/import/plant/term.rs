//! Expressions on their way into a project. They share their parts, and know their type and bounds.
//!
//! Only literals are folded, so that what the author wrote stays recognisable. What an operator means, and how it is
//! written, is left to [`Expr`].

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{AutomatonId, DefinitionId, Place, Read, VariableId};
use crate::model::{Bounds, Comparison, Expr, Kind};

/// The most operators and operands that one expression may have when it is written out.
const MAX_SIZE: usize = 1_000_000;
/// Counts through definitions, and so bounds every recursive walk.
const MAX_HEIGHT: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    At(AutomatonId, usize),
    Variable(VariableId),
    /// A variable after the step. A reader must replace it.
    Next(VariableId),
    /// The value that comes over a channel. A reader must replace it.
    Received,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Truth,
    /// Both ends included.
    Range(i64, i64),
}

impl Domain {
    pub fn bounds(self) -> Bounds {
        match self {
            Self::Truth => Bounds::TRUTH,
            Self::Range(low, high) => Bounds::new(low, high),
        }
    }

    pub fn size(self) -> u64 {
        let Bounds { low, high } = self.bounds();
        high.abs_diff(low).saturating_add(1)
    }

    pub fn literal(self, value: i64) -> Term {
        match self {
            Self::Truth => Term::truth(value != 0),
            Self::Range(..) => Term::number(value),
        }
    }

    /// What must hold for `value` to lie inside, beyond what its bounds make sure of.
    pub fn limits(self, value: &Term) -> Vec<Term> {
        let (Bounds { low, high }, held) = (self.bounds(), value.bounds());
        let above = (held.low < low).then(|| value.is(Comparison::AtLeast, &Term::number(low)));
        let below = (held.high > high).then(|| value.is(Comparison::AtMost, &Term::number(high)));
        above.into_iter().chain(below).collect()
    }

    pub fn values(self) -> impl Iterator<Item = Term> {
        let Bounds { low, high } = self.bounds();
        (low..=high).map(move |value| self.literal(value))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Not,
    All,
    Any,
    Implies,
    Compare(Comparison),
    Negative,
    Sum,
    Product,
    /// Rounds down. The divisor is positive.
    Quotient(i64),
    Remainder(i64),
    Choice,
}

impl Operator {
    fn over<A>(self, operands: impl IntoIterator<Item = Expr<A>>) -> Expr<A> {
        let mut operands = operands.into_iter();
        let mut next = || Box::new(operands.next().expect("an operator has its operands"));
        match self {
            Self::Not => Expr::Not(next()),
            Self::All => Expr::And(operands.collect()),
            Self::Any => Expr::Or(operands.collect()),
            Self::Implies => Expr::Implies(next(), next()),
            Self::Compare(relation) => Expr::Compare(relation, next(), next()),
            Self::Negative => Expr::Negative(next()),
            Self::Sum => Expr::Sum(operands.collect()),
            Self::Product => Expr::Product(next(), next()),
            Self::Quotient(by) => Expr::Quotient(next(), Expr::Number(by).into()),
            Self::Remainder(by) => Expr::Remainder(next(), Expr::Number(by).into()),
            Self::Choice => Expr::Choice([*next(), *next(), *next()].into()),
        }
    }
}

#[derive(Debug)]
pub(crate) enum Form {
    Literal(i64),
    Atom(Atom, Domain),
    Defined(DefinitionId, Term),
    Apply(Operator, Vec<Term>),
}

#[derive(Clone, Debug)]
pub(crate) struct Term(Rc<Node>);

#[derive(Debug)]
struct Node {
    form: Form,
    is_truth: bool,
    /// All of `i64`, if it can grow too large.
    bounds: Bounds,
    size: usize,
    height: usize,
}

/// Terms that are written alike. Equal values may be missed, but never invented.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        if Rc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        let comparable = self.size() == other.size() && self.size() <= MAX_SIZE;
        comparable
            && match (self.form(), other.form()) {
                (Form::Literal(a), Form::Literal(b)) => a == b,
                (Form::Atom(a, _), Form::Atom(b, _)) => a == b,
                (Form::Defined(a, _), Form::Defined(b, _)) => a == b,
                (Form::Apply(f, a), Form::Apply(g, b)) => f == g && a == b,
                _ => false,
            }
    }
}

impl Term {
    fn leaf(form: Form, is_truth: bool, bounds: Bounds, height: usize) -> Self {
        Self(Rc::new(Node {
            form,
            is_truth,
            bounds,
            size: 1,
            height,
        }))
    }

    pub fn truth(value: bool) -> Self {
        let value = i64::from(value);
        Self::leaf(Form::Literal(value), true, Bounds::exactly(value), 0)
    }

    pub fn number(value: i64) -> Self {
        Self::leaf(Form::Literal(value), false, Bounds::exactly(value), 0)
    }

    pub fn atom(atom: Atom, domain: Domain) -> Self {
        let is_truth = domain == Domain::Truth;
        Self::leaf(Form::Atom(atom, domain), is_truth, domain.bounds(), 0)
    }

    pub fn at(automaton: AutomatonId, location: usize) -> Self {
        Self::atom(Atom::At(automaton, location), Domain::Truth)
    }

    pub(super) fn defined(id: DefinitionId, body: &Self) -> Self {
        let form = Form::Defined(id, body.clone());
        Self::leaf(form, body.is_truth(), body.bounds(), body.0.height + 1)
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    pub fn is_truth(&self) -> bool {
        self.0.is_truth
    }

    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Its value, if the bounds leave only one.
    pub fn constant(&self) -> Option<i64> {
        self.bounds().only()
    }

    /// The same, for a place that asks for a constant.
    pub fn fixed(&self, place: Place) -> Read<i64> {
        let unfixed = || place.refuse("this must be a constant, but depends on a variable");
        self.constant().ok_or_else(unfixed)
    }

    pub(super) fn literal(&self) -> Option<i64> {
        match self.form() {
            Form::Literal(value) => Some(*value),
            _ => None,
        }
    }

    /// Refuses a term that breaks a limit. `what` is the subject of the sentence.
    pub fn check(&self, what: &str, place: Place) -> Read<()> {
        let excess = if self.size() > MAX_SIZE {
            format!("has more parts than the limit of {MAX_SIZE}")
        } else if self.0.height > MAX_HEIGHT {
            format!("is nested deeper than the limit of {MAX_HEIGHT}")
        } else if self.bounds().magnitude() >= 1 << 62 {
            "can have a value that is too large to count with".to_owned()
        } else {
            return Ok(());
        };
        Err(place.refuse(format!("{what} {excess}")))
    }

    /// The operator applied to `parts`, which must suit it in number and type.
    pub fn apply(operator: Operator, parts: Vec<Self>) -> Self {
        use Operator::*;
        let parts = match operator {
            All | Any | Sum => flattened(operator, parts),
            _ => parts,
        };
        let outermost = operator.over((0..parts.len()).map(Expr::Atom));
        let bounds = |&index: &usize| parts[index].bounds();
        let range = |index: &usize| (!parts[*index].is_truth()).then(|| bounds(index));
        let is_truth = outermost.kind(&range) == Kind::Truth;
        let bounds = outermost.bounds(&bounds);
        let bounds = bounds.unwrap_or(Bounds::new(-i64::MAX, i64::MAX));
        let is_literal = |part: &Self| part.literal().is_some();
        let decided = matches!(operator, All | Any) && parts.iter().any(is_literal);
        if bounds.only().is_some() && (decided || parts.iter().all(is_literal)) {
            return Self::leaf(Form::Literal(bounds.low), is_truth, bounds, 0);
        }
        if let Some(simpler) = simplified(operator, &parts) {
            return simpler;
        }
        Self(Rc::new(Node {
            is_truth,
            bounds,
            size: parts.iter().map(Self::size).fold(1, usize::saturating_add),
            height: 1 + parts.iter().map(|part| part.0.height).max().unwrap_or(0),
            form: Form::Apply(operator, parts),
        }))
    }

    /// As a tree, whose atoms are the terms that have names.
    pub(super) fn unshared(&self) -> Expr<&Self> {
        match self.form() {
            Form::Literal(value) if self.is_truth() => Expr::Constant(*value != 0),
            Form::Literal(value) => Expr::Number(*value),
            Form::Atom(..) | Form::Defined(..) => Expr::Atom(self),
            Form::Apply(operator, parts) => operator.over(parts.iter().map(Self::unshared)),
        }
    }

    /// Every atom that it reads, itself or through definitions.
    pub fn atoms(&self) -> IndexSet<Atom> {
        let mut atoms = IndexSet::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            match term.form() {
                Form::Literal(_) => {}
                Form::Atom(atom, _) => _ = atoms.insert(*atom),
                _ if !seen.insert(Rc::as_ptr(&term.0)) => {}
                Form::Defined(_, body) => pending.push(body),
                Form::Apply(_, parts) => pending.extend(parts.iter().rev()),
            }
        }
        atoms
    }

    /// Replaces atoms. A definition keeps its name unless something in it is replaced.
    pub fn substitute(&self, replace: &mut dyn FnMut(Atom) -> Option<Self>) -> Self {
        self.changed(replace, &mut FxHashMap::default())
            .unwrap_or_else(|| self.clone())
    }

    fn changed(
        &self,
        replace: &mut dyn FnMut(Atom) -> Option<Self>,
        done: &mut FxHashMap<*const Node, Option<Self>>,
    ) -> Option<Self> {
        if let Some(known) = done.get(&Rc::as_ptr(&self.0)) {
            return known.clone();
        }
        let result = match self.form() {
            Form::Literal(_) => return None,
            Form::Atom(atom, _) => return replace(*atom),
            Form::Defined(_, body) => body.changed(replace, done),
            Form::Apply(operator, parts) => {
                let new = Vec::from_iter(parts.iter().map(|part| part.changed(replace, done)));
                new.iter().any(Option::is_some).then(|| {
                    let both = new.into_iter().zip(parts);
                    let parts = both.map(|(new, old)| new.unwrap_or_else(|| old.clone()));
                    Self::apply(*operator, parts.collect())
                })
            }
        };
        done.insert(Rc::as_ptr(&self.0), result.clone());
        result
    }
}

/// Without neutral literals, and with short lists of the same operator spliced in.
fn flattened(operator: Operator, parts: Vec<Term>) -> Vec<Term> {
    // A shared part that is spliced in twice at each level would double the list each time.
    const LONGEST_SPLICED: usize = 100;
    let neutral = i64::from(operator == Operator::All);
    let mut flat = Vec::with_capacity(parts.len());
    for part in parts {
        match part.form() {
            Form::Literal(value) if *value == neutral => {}
            Form::Apply(inner, parts) if *inner == operator && parts.len() <= LONGEST_SPLICED => {
                flat.extend_from_slice(parts);
            }
            _ => flat.push(part),
        }
    }
    flat
}

fn simplified(operator: Operator, parts: &[Term]) -> Option<Term> {
    use Operator::*;
    let holds = |term: &Term| term.literal().map(|value| value != 0);
    Some(match (operator, parts) {
        (All | Any | Sum, [only]) => only.clone(),
        (Not | Negative, [inner]) => match inner.form() {
            Form::Apply(same, parts) if *same == operator => parts[0].clone(),
            Form::Apply(Compare(relation), parts) if operator == Not => {
                Term::apply(Compare(relation.opposite()), parts.clone())
            }
            Form::Apply(Implies, parts) if operator == Not => parts[0].and(&parts[1].not()),
            _ => return None,
        },
        (Implies, [left, right]) => {
            holds(left).or(holds(right))?;
            left.not().or(right)
        }
        (Compare(relation), [left, right]) if left == right => Term::truth(relation.holds(0, 0)),
        (Compare(relation), [left, right]) if left.is_truth() => {
            let (open, fixed) = match holds(right) {
                Some(fixed) => (left, fixed),
                None => (right, holds(left)?),
            };
            if fixed == (relation == Comparison::Equal) {
                open.clone()
            } else {
                open.not()
            }
        }
        (Choice, [test, yes, no]) => match (holds(test), holds(yes), holds(no)) {
            (Some(true), ..) => yes.clone(),
            (Some(false), ..) => no.clone(),
            _ if yes == no => yes.clone(),
            _ if !yes.is_truth() => return None,
            (_, Some(true), _) => test.or(no),
            (_, Some(false), _) => test.not().and(no),
            (.., Some(true)) => test.implies(yes),
            (.., Some(false)) => test.and(yes),
            _ => return None,
        },
        _ => return None,
    })
}
