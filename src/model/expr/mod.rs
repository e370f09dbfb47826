//! Expressions over any kind of atom: names as typed, or indices once resolved.
//!
//! Every value is an `i64`, and a truth value is 0 or 1. Validation refuses an expression in which
//! any part could leave that type, so arithmetic here is exact.

mod bounds;
mod dialect;
mod print;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::bounds::Bounds;
pub(crate) use self::dialect::{Binding, Code, Dialect};
pub(crate) use self::print::Printer;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr<A> {
    Constant(bool),
    Number(i64),
    Atom(A),
    /// A definition, or a part of a wait. It is shared, so a walk must visit it only once.
    Named(Arc<Named<A>>),
    Not(Box<Expr<A>>),
    /// A flat list, so that a long risk is not a deep tree.
    And(Vec<Expr<A>>),
    Or(Vec<Expr<A>>),
    Implies(Box<Expr<A>>, Box<Expr<A>>),
    /// `<->`, and `==` between truth values; `!=` negates its right side.
    Iff(Box<Expr<A>>, Box<Expr<A>>),
    Negative(Box<Expr<A>>),
    /// `a - b` is the sum of `a` and `-b`.
    Sum(Vec<Expr<A>>),
    Product(Box<Expr<A>>, Box<Expr<A>>),
    /// Rounds down. Once resolved, the divisor is a positive constant.
    Quotient(Box<Expr<A>>, Box<Expr<A>>),
    Remainder(Box<Expr<A>>, Box<Expr<A>>),
    Compare(Comparison, Box<Expr<A>>, Box<Expr<A>>),
    /// `test ? a : b`
    Choice(Box<[Expr<A>; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Truth,
    Number,
}

impl Kind {
    /// Of an atom with this range. A truth value has none.
    pub fn of(range: Option<Bounds>) -> Self {
        range.map_or(Self::Truth, |_| Self::Number)
    }
}

/// Compared and printed by its name alone, since a chain of them can unfold exponentially.
pub(crate) struct Named<A> {
    pub name: String,
    pub expr: Expr<A>,
    pub kind: Kind,
    /// Over all states.
    pub bounds: Bounds,
}

impl<A> PartialEq for Named<A> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<A> Eq for Named<A> {}

impl<A> Hash for Named<A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl<A> fmt::Debug for Named<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl<A> Drop for Named<A> {
    fn drop(&mut self) {
        let expr = std::mem::replace(&mut self.expr, Expr::Constant(false));
        with_stack_to_spare(|| drop(expr));
    }
}

/// One expression has a limited depth, but a chain of named ones has not. Every recursive walk
/// calls this where it enters a name.
pub(crate) fn with_stack_to_spare<T>(task: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, task)
}

/// What a walk has worked out for each named part.
pub(crate) type Memo<A, T> = FxHashMap<*const Named<A>, T>;

impl<A> Expr<A> {
    pub fn compare(comparison: Comparison, left: Self, right: Self) -> Self {
        Self::Compare(comparison, Box::new(left), Box::new(right))
    }

    pub fn value(&self, atom: &impl Fn(&A) -> i64) -> i64 {
        self.evaluate(atom, &mut Memo::default())
    }

    /// As [`Self::value`], for several expressions in one state.
    pub fn evaluate(&self, atom: &impl Fn(&A) -> i64, memo: &mut Memo<A, i64>) -> i64 {
        let mut of = |expr: &Self| expr.evaluate(atom, memo);
        match self {
            Self::Constant(value) => (*value).into(),
            Self::Number(value) => *value,
            Self::Atom(a) => atom(a),
            Self::Named(named) => {
                if let Some(&known) = memo.get(&Arc::as_ptr(named)) {
                    return known;
                }
                let value = with_stack_to_spare(|| named.expr.evaluate(atom, memo));
                memo.insert(Arc::as_ptr(named), value);
                value
            }
            Self::Not(inner) => (of(inner) == 0).into(),
            Self::And(parts) => parts.iter().all(|part| of(part) != 0).into(),
            Self::Or(parts) => parts.iter().any(|part| of(part) != 0).into(),
            Self::Implies(left, right) => (of(left) == 0 || of(right) != 0).into(),
            Self::Iff(left, right) => (of(left) == of(right)).into(),
            // Wrapping, because the state that ends a run may hold a value outside its range.
            Self::Negative(inner) => of(inner).wrapping_neg(),
            Self::Sum(parts) => parts.iter().map(of).fold(0, i64::wrapping_add),
            Self::Product(left, right) => of(left).wrapping_mul(of(right)),
            Self::Quotient(left, right) => of(left).checked_div_euclid(of(right)).unwrap_or(0),
            Self::Remainder(left, right) => of(left).checked_rem_euclid(of(right)).unwrap_or(0),
            Self::Compare(comparison, left, right) => comparison.holds(of(left), of(right)).into(),
            Self::Choice(parts) => {
                let [test, yes, no] = &**parts;
                if of(test) != 0 { of(yes) } else { of(no) }
            }
        }
    }

    /// The expressions directly below this one, from left to right; none below a name.
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) | Self::Number(_) | Self::Atom(_) | Self::Named(_) => Vec::new(),
            Self::Not(inner) | Self::Negative(inner) => vec![inner],
            Self::And(parts) | Self::Or(parts) | Self::Sum(parts) => parts.iter().collect(),
            Self::Implies(left, right)
            | Self::Iff(left, right)
            | Self::Product(left, right)
            | Self::Quotient(left, right)
            | Self::Remainder(left, right)
            | Self::Compare(_, left, right) => vec![left, right],
            Self::Choice(parts) => parts.iter().collect(),
        }
    }

    /// This expression and all below it, from left to right. Each name is entered once.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        let mut entered = FxHashSet::default();
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            match expr {
                Self::Named(named) if entered.insert(Arc::as_ptr(named)) => {
                    pending.push(&named.expr);
                }
                Self::And(parts) | Self::Or(parts) => pending.extend(parts.iter().rev()),
                Self::Compare(_, left, right) => pending.extend([&**right, left]),
                _ => pending.extend(expr.operands().into_iter().rev()),
            }
            Some(expr)
        })
    }

    /// Every atom that is read, from left to right.
    pub fn atoms(&self) -> Vec<&A> {
        let atoms = self.walk().filter_map(|expr| match expr {
            Self::Atom(atom) => Some(atom),
            _ => None,
        });
        atoms.collect()
    }

    /// The terms of a sum, each with whether it is subtracted. Anything else is a sum of one.
    pub fn signed_terms(&self) -> Vec<(bool, &Self)> {
        let terms = match self {
            Self::Sum(parts) => parts,
            _ => std::slice::from_ref(self),
        };
        let signed = terms.iter().map(|term| match term {
            Self::Negative(inner) => (true, &**inner),
            _ => (false, term),
        });
        signed.collect()
    }

    /// The atoms and the names that are written out in it, from left to right.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Atom(_) | Self::Named(_) => vec![self],
            _ => self.operands().into_iter().flat_map(Self::leaves).collect(),
        }
    }

    /// Whether this is a truth value or a number, given the range of each atom that is a number.
    pub fn kind(&self, atom: &impl Fn(&A) -> Option<Bounds>) -> Kind {
        match self {
            Self::Atom(a) => Kind::of(atom(a)),
            Self::Named(named) => named.kind,
            Self::Choice(parts) if parts[1].kind(atom) == Kind::Truth => parts[2].kind(atom),
            Self::Number(_)
            | Self::Negative(_)
            | Self::Sum(_)
            | Self::Product(..)
            | Self::Quotient(..)
            | Self::Remainder(..)
            | Self::Choice(_) => Kind::Number,
            _ => Kind::Truth,
        }
    }
}

/// The names that these expressions rest on, each after all that it uses.
pub(crate) fn terms_in<'a, A>(exprs: impl IntoIterator<Item = &'a Expr<A>>) -> Vec<&'a Named<A>> {
    fn visit<'a, A>(expr: &'a Expr<A>, entered: &mut Memo<A, ()>, terms: &mut Vec<&'a Named<A>>) {
        for leaf in expr.leaves() {
            if let Expr::Named(named) = leaf
                && entered.insert(Arc::as_ptr(named), ()).is_none()
            {
                with_stack_to_spare(|| visit(&named.expr, entered, terms));
                terms.push(named);
            }
        }
    }
    let (mut entered, mut terms) = Default::default();
    for expr in exprs {
        visit(expr, &mut entered, &mut terms);
    }
    terms
}
