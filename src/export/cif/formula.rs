//! Expressions. CIF keeps truth values and numbers apart, and divides towards zero.

use std::sync::Arc;

use super::Writer;
use crate::model::{Atom, Comparison, ComponentId, Expr, Kind};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Implies,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Operand,
}

/// A piece of CIF that knows when it needs parentheses.
#[derive(Clone)]
pub(super) struct Formula {
    pub text: String,
    level: Level,
}

impl Formula {
    pub fn operand(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            level: Level::Operand,
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::list(parts, " and ", "true", Level::And)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::list(parts, " or ", "false", Level::Or)
    }

    pub fn not(self) -> Self {
        Self::operand(format!("not {}", self.within(Level::Operand)))
    }

    pub fn is_true(&self) -> bool {
        self.text == "true"
    }

    fn list(
        parts: impl IntoIterator<Item = Self>,
        operator: &str,
        neutral: &str,
        level: Level,
    ) -> Self {
        let mut parts: Vec<_> = parts
            .into_iter()
            .filter(|part| part.text != neutral)
            .collect();
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(|| Self::operand(neutral));
        }
        let parts: Vec<_> = parts.into_iter().map(|part| part.within(level)).collect();
        Self {
            text: parts.join(operator),
            level,
        }
    }

    fn within(self, least: Level) -> String {
        if self.level < least {
            format!("({})", self.text)
        } else {
            self.text
        }
    }

    fn infix(self, operator: &str, right: Self, level: Level) -> Self {
        let sides = match level {
            Level::Sum => [Level::Sum, Level::Product],
            Level::Product => [Level::Product, Level::Operand],
            Level::Compare => [Level::Sum; 2],
            _ => [Level::Or; 2],
        };
        Self {
            text: format!(
                "{} {operator} {}",
                self.within(sides[0]),
                right.within(sides[1])
            ),
            level,
        }
    }

    fn offset(self, sign: &str, by: i64) -> Self {
        if by == 0 {
            self
        } else {
            self.infix(sign, Self::number(by), Level::Sum)
        }
    }

    fn choice(test: &Self, yes: &Self, no: &Self) -> Self {
        Self::operand(format!(
            "if {}: {} else {} end",
            test.text, yes.text, no.text
        ))
    }

    fn number(value: i64) -> Self {
        Self::operand(value.to_string())
    }
}

impl Writer<'_> {
    /// `expr` as a value of the kind `wanted`, written inside `reader` or at the top.
    pub(super) fn formula(
        &self,
        expr: &Expr<Atom>,
        wanted: Kind,
        reader: Option<ComponentId>,
    ) -> Formula {
        let truth = |expr: &Expr<Atom>| self.formula(expr, Kind::Truth, reader);
        let number = |expr: &Expr<Atom>| self.formula(expr, Kind::Number, reader);
        if wanted == Kind::Number && self.system.kind_of(expr) == Kind::Truth {
            return Formula::choice(&truth(expr), &Formula::number(1), &Formula::number(0));
        }
        match expr {
            Expr::Constant(value) => Formula::operand(value.to_string()),
            Expr::Number(value) => Formula::number(*value),
            Expr::Atom(atom) => self.atom(*atom, reader),
            Expr::Named(named) => {
                Formula::operand(self.names.outer(&self.defined[&Arc::as_ptr(named)], reader))
            }
            Expr::Not(inner) => truth(inner).not(),
            Expr::And(parts) => Formula::all(parts.iter().map(truth)),
            Expr::Or(parts) => Formula::any(parts.iter().map(truth)),
            Expr::Implies(left, right) => truth(left).infix("=>", truth(right), Level::Implies),
            Expr::Iff(left, right) => truth(left).infix("<=>", truth(right), Level::Implies),
            Expr::Negative(inner) => {
                Formula::operand(format!("-{}", number(inner).within(Level::Operand)))
            }
            Expr::Sum(parts) => parts[1..]
                .iter()
                .fold(number(&parts[0]), |sum, part| match part {
                    Expr::Negative(inner) => sum.infix("-", number(inner), Level::Sum),
                    _ => sum.infix("+", number(part), Level::Sum),
                }),
            Expr::Product(left, right) => number(left).infix("*", number(right), Level::Product),
            Expr::Quotient(left, right) => {
                let (raised, times) = self.raised(left, right, reader);
                raised
                    .infix("div", number(right), Level::Product)
                    .offset("-", times)
            }
            Expr::Remainder(left, right) => {
                self.raised(left, right, reader)
                    .0
                    .infix("mod", number(right), Level::Product)
            }
            Expr::Compare(comparison, left, right) => {
                let symbol = if *comparison == Comparison::Equal {
                    "="
                } else {
                    comparison.symbol()
                };
                number(left).infix(symbol, number(right), Level::Compare)
            }
            Expr::Choice(parts) => {
                let [test, yes, no] = &**parts;
                let arm = |arm| self.formula(arm, wanted, reader);
                Formula::choice(&truth(test), &arm(yes), &arm(no))
            }
        }
    }

    /// A condition, written at the top.
    pub(super) fn predicate(&self, expr: &Expr<Atom>) -> Formula {
        self.formula(expr, Kind::Truth, None)
    }

    pub(super) fn atom(&self, atom: Atom, reader: Option<ComponentId>) -> Formula {
        let name = match atom {
            Atom::At(component, location) => &self.names.locations[component][location],
            Atom::Variable(variable) => &self.names.variables[variable],
        };
        Formula::operand(self.names.member(self.system.owner(atom), name, reader))
    }

    /// The dividend plus as many divisors as keep it from being negative, and their number.
    fn raised(
        &self,
        dividend: &Expr<Atom>,
        divisor: &Expr<Atom>,
        reader: Option<ComponentId>,
    ) -> (Formula, i64) {
        let by = self.system.bounds_of(divisor).low;
        let times = -self.system.bounds_of(dividend).low.min(0).div_euclid(by);
        (
            self.formula(dividend, Kind::Number, reader)
                .offset("+", times * by),
            times,
        )
    }
}
