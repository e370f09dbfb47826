//! Constant expressions: those that read only indices and constants.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::role::Role;
use super::words::joined;
use crate::model::names::{did_you_mean, is_digits, quoted};
use crate::model::syntax::{Reference, Tree, parse_expression};
use crate::model::{Comparison, Definition, Expr};

/// One unfolding may try this many bindings,
const MOST_BINDINGS: usize = 1_000_000;
/// and handle this many bytes of text.
const MOST_TEXT: usize = 50_000_000;
/// Holes, `any`, `all` and `sum` may nest this deep.
const DEEPEST: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(i64),
    Truth(bool),
    /// A bare name from a list.
    Name(Arc<str>),
}

impl Value {
    pub(super) fn number(self) -> Result<i64, String> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Truth(truth) => Ok(truth.into()),
            Self::Name(name) => Err(format!("{} is a name, not a number", quoted(&name))),
        }
    }

    pub(super) fn truth(self) -> Result<bool, String> {
        match self {
            Self::Truth(truth) => Ok(truth),
            other => Err(format!("`{other}` is not a truth value")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// The indices around a text and their values, the outermost first. It displays as `i = 1, k = 2`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Binding(pub(super) Vec<(Arc<str>, Value)>);

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = self.0.iter().map(|(index, is)| format!("{index} = {is}"));
        f.write_str(&joined(each, ", "))
    }
}

pub(super) fn parse(text: &str) -> Result<Tree<'_>, String> {
    parse_expression(text).map_err(|error| error.message)
}

pub(super) type Constants = Arc<FxHashMap<String, Value>>;

/// The constants of a project, and the count of the work that has been done with them.
#[derive(Default)]
pub(super) struct Evaluator {
    pub constants: Constants,
    bindings: Cell<usize>,
    text: Cell<usize>,
    depth: Cell<usize>,
}

impl Evaluator {
    /// Definitions may use each other in any order, so this goes round until no more have a value.
    pub fn of(definitions: &[Definition]) -> Self {
        let mut evaluator = Self::default();
        let may_be_constant = |named: &&Definition| !named.is.contains('@');
        let mut open: Vec<_> = definitions.iter().filter(may_be_constant).collect();
        loop {
            let known = evaluator.constants.len();
            open.retain(|named| evaluator.define(named).is_err());
            if evaluator.constants.len() == known {
                return evaluator;
            }
        }
    }

    pub fn with(constants: Constants) -> Self {
        Self {
            constants,
            ..Self::default()
        }
    }

    /// Lowers the limit on bindings.
    pub fn within(self, bindings: usize) -> Self {
        self.bindings.set(MOST_BINDINGS.saturating_sub(bindings));
        self
    }

    fn define(&mut self, named: &Definition) -> Result<(), String> {
        for binding in self.bindings(&named.each, &Binding::default())? {
            let name = self.fill(&named.name, Role::Name, &binding);
            let name = name.map_err(|mistake| mistake.message)?;
            let value = self.value(&named.is, &binding)?;
            Arc::make_mut(&mut self.constants)
                .entry(name)
                .or_insert(value);
        }
        Ok(())
    }

    /// Counts work before it is done.
    pub fn charge(&self, bindings: usize, text: usize) -> Result<(), String> {
        self.bindings.update(|sum| sum.saturating_add(bindings));
        self.text.update(|sum| sum.saturating_add(text));
        if self.bindings.get() > MOST_BINDINGS {
            Err(format!(
                "the families have more bindings than the limit of {MOST_BINDINGS}"
            ))
        } else if self.text.get() > MOST_TEXT {
            Err(format!(
                "the unfolding is longer than the limit of {} MB",
                MOST_TEXT / 1_000_000
            ))
        } else {
            Ok(())
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.charge(0, 0).is_err()
    }

    pub fn nested<T>(&self, task: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
        if self.depth.get() == DEEPEST {
            return Err(format!("it is nested deeper than the limit of {DEEPEST}"));
        }
        self.depth.update(|depth| depth + 1);
        let result = task();
        self.depth.update(|depth| depth - 1);
        result
    }

    pub fn value(&self, text: &str, binding: &Binding) -> Result<Value, String> {
        self.evaluate(&parse(&self.plain(text, binding)?)?, binding)
    }

    /// An item of a clause's list, where a word that means nothing else is a name.
    pub fn value_or_name(&self, text: &str, binding: &Binding) -> Result<Value, String> {
        self.evaluate_or_name(&parse(&self.plain(text, binding)?)?, binding)
    }

    fn plain(&self, text: &str, binding: &Binding) -> Result<String, String> {
        self.charge(0, text.len())?;
        self.nested(|| {
            let filled = self.fill(text, Role::Expression, binding);
            filled.map_err(|mistake| mistake.message)
        })
    }

    fn evaluate_or_name(&self, tree: &Tree<'_>, binding: &Binding) -> Result<Value, String> {
        match tree {
            Expr::Atom(Reference::Own(word)) if !is_digits(word.text) => {
                let known = self.look_up(word.text, binding).cloned();
                Ok(known.unwrap_or_else(|| Value::Name(word.text.into())))
            }
            _ => self.evaluate(tree, binding),
        }
    }

    fn look_up<'a>(&'a self, word: &str, binding: &'a Binding) -> Option<&'a Value> {
        let index = binding.0.iter().rfind(|(index, _)| **index == *word);
        (index.map(|(_, value)| value)).or_else(|| self.constants.get(word))
    }

    pub fn evaluate(&self, tree: &Tree<'_>, binding: &Binding) -> Result<Value, String> {
        use Value::{Name, Number, Truth};
        let of = |tree: &Tree<'_>| self.evaluate(tree, binding);
        let number = |tree: &Tree<'_>| of(tree)?.number();
        let truth = |tree: &Tree<'_>| of(tree)?.truth();
        let exact = |result: Option<i64>| result.ok_or("the number is too large");
        let divisor = |tree: &Tree<'_>| match number(tree)? {
            positive @ 1.. => Ok(positive),
            other => Err(format!("a divisor must be positive, but this is {other}")),
        };
        Ok(match tree {
            Expr::Constant(value) => Truth(*value),
            Expr::Number(value) => Number(*value),
            Expr::Named(named) => of(&named.expr)?,
            Expr::Atom(Reference::Own(word)) if is_digits(word.text) => {
                Number(exact(word.text.parse().ok())?)
            }
            Expr::Atom(Reference::Own(word)) => {
                let known = self.look_up(word.text, binding).cloned();
                known.ok_or_else(|| self.unknown(word.text, binding))?
            }
            Expr::Atom(state) => return Err(format!("`{state}` is not constant")),
            Expr::Not(inner) => Truth(!truth(inner)?),
            Expr::And(parts) | Expr::Or(parts) => {
                let neutral = matches!(tree, Expr::And(_));
                let deciding = parts.iter().map(truth).find(|part| *part != Ok(neutral));
                Truth(deciding.unwrap_or(Ok(neutral))?)
            }
            Expr::Implies(left, right) => Truth(!truth(left)? || truth(right)?),
            Expr::Iff(left, right) => Truth(truth(left)? == truth(right)?),
            Expr::Negative(inner) => Number(exact(number(inner)?.checked_neg())?),
            Expr::Sum(parts) => Number(parts.iter().try_fold(0, |sum: i64, part| {
                Ok::<_, String>(exact(sum.checked_add(number(part)?))?)
            })?),
            Expr::Product(a, b) => Number(exact(number(a)?.checked_mul(number(b)?))?),
            Expr::Quotient(a, b) => Number(number(a)?.div_euclid(divisor(b)?)),
            Expr::Remainder(a, b) => Number(number(a)?.rem_euclid(divisor(b)?)),
            Expr::Compare(comparison, a, b) => Truth(match (comparison, of(a)?) {
                (Comparison::Equal | Comparison::Unequal, name @ Name(_)) => {
                    let is_same = name == self.evaluate_or_name(b, binding)?;
                    is_same == (*comparison == Comparison::Equal)
                }
                (_, left) => comparison.holds(left.number()?, number(b)?),
            }),
            Expr::Choice(parts) => of(&parts[if truth(&parts[0])? { 1 } else { 2 }])?,
        })
    }

    fn unknown(&self, word: &str, binding: &Binding) -> String {
        const MOST_COMPARED: usize = 100;
        let indices = binding.0.iter().map(|(index, _)| &**index);
        let known = indices.chain(self.constants.keys().map(String::as_str));
        let hint = did_you_mean(word, known.take(MOST_COMPARED).filter(|_| word.len() > 1));
        format!("{} is neither an index nor a constant{hint}", quoted(word))
    }
}
