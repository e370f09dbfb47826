//! An expression as a project writes it, with no more parentheses than it needs.

use super::{Comparison, Expr};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Iff,
    Implies,
    Or,
    And,
    Equality,
    Ordering,
    Sum,
    Product,
    Operand,
}

impl<A> Expr<A> {
    /// `digits` writes a number that is not negative.
    pub fn spell(&self, atom: &impl Fn(&A) -> String, digits: &impl Fn(u64) -> String) -> String {
        let within = |expr: &Self, least: Binding| match expr.spell(atom, digits) {
            text if expr.binding() < least => format!("({text})"),
            text => text,
        };
        let list = |parts: &[Self], operator: &str, least: Binding| {
            let parts: Vec<_> = parts.iter().map(|part| within(part, least)).collect();
            parts.join(operator)
        };
        let infix = |left: &Self, operator: &str, right: &Self, least: [Binding; 2]| {
            let left = within(left, least[0]);
            format!("{left} {operator} {}", within(right, least[1]))
        };
        let factors = [Binding::Product, Binding::Operand];
        match self {
            Self::Constant(value) => value.to_string(),
            Self::Number(value @ ..0) => format!("-{}", digits(value.unsigned_abs())),
            Self::Number(value) => digits(value.unsigned_abs()),
            Self::Atom(a) => atom(a),
            Self::Named(named) => named.name.clone(),
            Self::Not(inner) => format!("!{}", within(inner, Binding::Operand)),
            Self::Negative(inner) => format!("-{}", within(inner, Binding::Operand)),
            Self::And(parts) if parts.is_empty() => "true".to_owned(),
            Self::Or(parts) if parts.is_empty() => "false".to_owned(),
            Self::And(parts) => list(parts, " & ", Binding::And),
            Self::Or(parts) => list(parts, " | ", Binding::Or),
            Self::Implies(left, right) => infix(left, "->", right, [Binding::Or, Binding::Implies]),
            Self::Iff(left, right) => infix(left, "<->", right, [Binding::Implies; 2]),
            Self::Sum(parts) => {
                let terms = parts.iter().enumerate().map(|(index, part)| match part {
                    _ if index == 0 => within(part, Binding::Sum),
                    Self::Negative(inner) => format!(" - {}", within(inner, Binding::Product)),
                    _ => format!(" + {}", within(part, Binding::Product)),
                });
                terms.collect()
            }
            Self::Product(left, right) => infix(left, "*", right, factors),
            Self::Quotient(left, right) => infix(left, "/", right, factors),
            Self::Remainder(left, right) => infix(left, "%", right, factors),
            Self::Compare(comparison, left, right) => {
                infix(left, comparison.symbol(), right, [Binding::Sum; 2])
            }
            Self::Choice(parts) => {
                let [test, yes, no] = &**parts;
                let test = infix(test, "?", yes, [Binding::Iff; 2]);
                format!("{test} : {}", within(no, Binding::Choice))
            }
        }
    }

    fn binding(&self) -> Binding {
        match self {
            Self::Choice(_) => Binding::Choice,
            Self::Iff(..) => Binding::Iff,
            Self::Implies(..) => Binding::Implies,
            Self::Or(_) => Binding::Or,
            Self::And(_) => Binding::And,
            Self::Compare(Comparison::Equal | Comparison::Unequal, ..) => Binding::Equality,
            Self::Compare(..) => Binding::Ordering,
            Self::Sum(_) => Binding::Sum,
            Self::Product(..) | Self::Quotient(..) | Self::Remainder(..) => Binding::Product,
            _ => Binding::Operand,
        }
    }
}
