//! Building terms: the operators of both formats, in the few that a project has.

use super::{Atom, Form, Operator, Term};
use crate::model::Comparison;

impl Term {
    pub fn not(&self) -> Self {
        Self::apply(Operator::Not, vec![self.clone()])
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::apply(Operator::All, parts.into_iter().collect())
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::apply(Operator::Any, parts.into_iter().collect())
    }

    pub fn and(&self, other: &Self) -> Self {
        self.with(Operator::All, other)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.with(Operator::Any, other)
    }

    pub fn implies(&self, other: &Self) -> Self {
        self.with(Operator::Implies, other)
    }

    pub fn is(&self, relation: Comparison, other: &Self) -> Self {
        self.with(Operator::Compare(relation), other)
    }

    pub fn equals(&self, other: &Self) -> Self {
        self.is(Comparison::Equal, other)
    }

    pub fn negative(&self) -> Self {
        Self::apply(Operator::Negative, vec![self.clone()])
    }

    pub fn with(&self, operator: Operator, other: &Self) -> Self {
        Self::apply(operator, vec![self.clone(), other.clone()])
    }

    /// An operator on two numbers that both formats write alike.
    pub fn operator(symbol: &str) -> Option<fn(&Self, &Self) -> Self> {
        Some(match symbol {
            "<" => |a, b| a.is(Comparison::Less, b),
            "<=" => |a, b| a.is(Comparison::AtMost, b),
            ">" => |a, b| a.is(Comparison::Greater, b),
            ">=" => |a, b| a.is(Comparison::AtLeast, b),
            "+" => |a, b| a.with(Operator::Sum, b),
            "-" => |a, b| a.with(Operator::Sum, &b.negative()),
            "*" => |a, b| a.with(Operator::Product, b),
            _ => return None,
        })
    }

    pub fn choose(&self, yes: &Self, no: &Self) -> Self {
        Self::apply(Operator::Choice, [self, yes, no].map(Self::clone).into())
    }

    /// The value of the first arm whose test holds.
    pub fn cases(arms: &[(Self, Self)], otherwise: &Self) -> Self {
        // A project's expressions may only nest so deep.
        const LONGEST_CHAIN: usize = 16;
        if arms.len() <= LONGEST_CHAIN {
            let chain = |rest: Self, (test, value): &(Self, Self)| test.choose(value, &rest);
            return arms.iter().rev().fold(otherwise.clone(), chain);
        }
        let (early, late) = arms.split_at(arms.len() / 2);
        let is_early = Self::any(early.iter().map(|(test, _)| test.clone()));
        let [early, late] = [early, late].map(|arms| Self::cases(arms, otherwise));
        is_early.choose(&early, &late)
    }

    pub fn smaller(&self, other: &Self) -> Self {
        self.is(Comparison::AtMost, other).choose(self, other)
    }

    pub fn larger(&self, other: &Self) -> Self {
        self.is(Comparison::AtLeast, other).choose(self, other)
    }

    /// Division as in Java, which both formats follow: it rounds towards zero. `divisor` is not zero.
    pub fn truncated_quotient(&self, divisor: i64) -> Self {
        let quotient = self.symmetric(Operator::Quotient(divisor.saturating_abs()));
        if divisor < 0 {
            quotient.negative()
        } else {
            quotient
        }
    }

    /// What [`Self::truncated_quotient`] leaves over, with the sign of the dividend.
    pub fn truncated_remainder(&self, divisor: i64) -> Self {
        self.symmetric(Operator::Remainder(divisor.saturating_abs()))
    }

    fn symmetric(&self, operator: Operator) -> Self {
        let above = Self::apply(operator, vec![self.clone()]);
        if self.bounds().low >= 0 {
            return above;
        }
        let below = Self::apply(operator, vec![self.negative()]).negative();
        self.is(Comparison::AtLeast, &Self::number(0))
            .choose(&above, &below)
    }

    pub fn conjuncts(&self) -> Vec<Self> {
        match self.form() {
            Form::Apply(Operator::All, parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self.clone()],
        }
    }

    /// The two sides, if it is an equation.
    pub fn sides(&self) -> Option<[&Self; 2]> {
        match self.form() {
            Form::Apply(Operator::Compare(Comparison::Equal), sides) => {
                Some([&sides[0], &sides[1]])
            }
            _ => None,
        }
    }

    pub fn replace(&self, atom: Atom, by: &Self) -> Self {
        self.substitute(&mut |found| (found == atom).then(|| by.clone()))
    }

    /// Is it proved, by a short search, to hold in no state?
    pub fn never_holds(&self) -> bool {
        const EFFORT: usize = 100_000;
        self.refute(&mut { EFFORT })
    }

    fn refute(&self, effort: &mut usize) -> bool {
        if let Some(value) = self.constant() {
            return value == 0;
        }
        let Some((atom, domain)) = self.first_open_atom() else {
            return false;
        };
        domain.values().all(|value| {
            // The fixed share of the cost bounds the depth of the search too.
            *effort = effort.saturating_sub(self.size().saturating_add(50));
            let is_there = value.constant() == Some(1);
            let mut decide = |found| match (found, atom) {
                _ if found == atom => Some(value.clone()),
                (Atom::At(one, _), Atom::At(other, _)) if is_there && one == other => {
                    Some(Self::truth(false))
                }
                _ => None,
            };
            *effort > 0 && self.substitute(&mut decide).refute(effort)
        })
    }

    fn first_open_atom(&self) -> Option<(Atom, super::Domain)> {
        match self.form() {
            Form::Literal(_) => None,
            Form::Atom(atom, domain) => Some((*atom, *domain)),
            Form::Defined(_, body) => body.first_open_atom(),
            Form::Apply(_, parts) => parts
                .iter()
                .find(|part| part.constant().is_none())?
                .first_open_atom(),
        }
    }
}
