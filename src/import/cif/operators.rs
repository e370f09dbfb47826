//! Binary operators, and the standard functions.

use super::Reader;
use super::constants::on_reals;
use super::evaluate::{Site, within_limits};
use super::scopes::Meaning;
use super::syntax::{Declaration, Expression, Name};
use super::value::{Sort, Value};
use crate::import::plant::{Operator, Place, Read, Term};
use crate::model::Comparison;
use crate::model::names::quoted;

impl<'a> Reader<'a> {
    pub(super) fn chain(
        &mut self,
        first: &'a Expression,
        rest: &'a [(String, Expression)],
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        let mut left = self.evaluate(first, site)?;
        let mut operands = Vec::new();
        for (operator, operand) in rest {
            let value = self.evaluate(operand, site)?;
            operands.push((operator.as_str(), value, operand.place));
        }
        // These can be thousands long, so each is built as one list.
        let are_terms = operands.iter().all(|(_, right, _)| right.term().is_some());
        let listed = match operands[0].0 {
            _ if left.term().is_none() || !are_terms => None,
            "and" => Some((Operator::All, Sort::Bool)),
            "or" => Some((Operator::Any, Sort::Bool)),
            "+" | "-" => Some((Operator::Sum, Sort::Int(None))),
            _ => None,
        };
        if let Some((operator, sort)) = listed {
            let mut parts = vec![left.expect(sort, first.place)?];
            for (sign, right, place) in operands {
                let part = right.expect(sort, place)?;
                parts.push(if sign == "-" { part.negative() } else { part });
            }
            return Ok(Value::Plain(Term::apply(operator, parts)));
        }
        for (operator, right, place) in operands {
            let is_real = operator == "/"
                || matches!((&left, &right), (Value::Real(_), _) | (_, Value::Real(_)));
            let value = match operator {
                "+" | "-" | "*" | "/" | "<" | "<=" | ">" | ">=" if is_real => {
                    reckon(operator, &[left, right], place)?
                }
                "+" | "-" | "and" | "or" if left.term().is_none() => {
                    self.combine(operator, &left, &right, place)?
                }
                _ => Value::Plain(self.binary(operator, &left, &right, place)?),
            };
            left = within_limits(value, place)?;
        }
        Ok(left)
    }

    fn binary(
        &mut self,
        operator: &str,
        left: &Value<'a>,
        right: &Value<'a>,
        place: Place,
    ) -> Read<Term> {
        if let Some(apply) = Term::operator(operator) {
            return Ok(apply(&left.integer(place)?, &right.integer(place)?));
        }
        let divisor = || match right.integer(place)?.constant() {
            Some(divisor) if divisor != 0 => Ok(divisor),
            _ => Err(place.refuse(format!(
                "the divisor of `{operator}` must be a constant other than 0"
            ))),
        };
        match operator {
            "=>" => Ok(left.truth(place)?.implies(&right.truth(place)?)),
            "<=>" => Ok(left.truth(place)?.equals(&right.truth(place)?)),
            "=" => self.equal(left, right, place),
            "!=" => Ok(self.equal(left, right, place)?.not()),
            "in" => self.contains(right.members(place)?, left, place),
            "sub" => self.includes(right, left, place),
            "div" => Ok(left.integer(place)?.truncated_quotient(divisor()?)),
            "mod" => Ok(left.integer(place)?.truncated_remainder(divisor()?)),
            "and" => Ok(left.truth(place)?.and(&right.truth(place)?)),
            _ => Ok(left.truth(place)?.or(&right.truth(place)?)),
        }
    }

    pub(super) fn equal(
        &mut self,
        left: &Value<'a>,
        right: &Value<'a>,
        place: Place,
    ) -> Read<Term> {
        self.charge(1, place)?;
        match (left, right) {
            (Value::Row(left, _), Value::Row(right, _)) if left.len() != right.len() => {
                Ok(Term::truth(false))
            }
            (Value::Row(left, _), Value::Row(right, _)) => {
                let pairs = left.iter().zip(right.iter());
                let pairs = pairs.map(|(left, right)| self.equal(left, right, place));
                pairs.collect::<Read<Vec<_>>>().map(Term::all)
            }
            (Value::Text(left), Value::Text(right)) => Ok(Term::truth(left == right)),
            (Value::Real(_), _) | (_, Value::Real(_)) => {
                Ok(Term::truth(left.real(place)? == right.real(place)?))
            }
            (Value::Dictionary(keys, values), other) | (other, Value::Dictionary(keys, values)) => {
                let entries = self.entries(keys, values, place)?;
                self.equal(&entries, other, place)
            }
            (Value::Set(_), Value::Set(_)) => Ok(self
                .includes(left, right, place)?
                .and(&self.includes(right, left, place)?)),
            _ => {
                let right = right.expect(left.sort(), place)?;
                Ok(left.expect(left.sort(), place)?.equals(&right))
            }
        }
    }

    pub(super) fn contains(
        &mut self,
        members: &[Value<'a>],
        wanted: &Value<'a>,
        place: Place,
    ) -> Read<Term> {
        let matches = members
            .iter()
            .map(|member| self.equal(wanted, member, place));
        matches.collect::<Read<Vec<_>>>().map(Term::any)
    }

    fn includes(&mut self, whole: &Value<'a>, part: &Value<'a>, place: Place) -> Read<Term> {
        let each = part
            .members(place)?
            .iter()
            .map(|member| self.contains(whole.members(place)?, member, place));
        each.collect::<Read<Vec<_>>>().map(Term::all)
    }

    pub(super) fn call(
        &mut self,
        function: &Name,
        arguments: &'a [Expression],
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        let place = function.place;
        // A name of the model's own hides the standard one.
        let own = self.scopes.entity(function, site.scope);
        if own.is_ok_and(|own| matches!(own.meaning, Meaning::Declared(Declaration::Function))) {
            let name = quoted(&function.text);
            return Err(place.refuse(format!(
                "this call of {name} cannot be read: only the standard functions can"
            )));
        }
        let arguments = self.each(arguments, site)?;
        let zero = Term::number(0);
        let without = |row: &[Value<'a>], at: usize| {
            Value::Row([&row[..at], &row[at + 1..]].concat().into(), &[])
        };
        let term = match (function.text.as_str(), &arguments[..]) {
            ("abs", [value @ Value::Plain(_)]) => {
                let value = value.integer(place)?;
                value
                    .is(Comparison::Less, &zero)
                    .choose(&value.negative(), &value)
            }
            ("sign", [value @ Value::Plain(_)]) => {
                let value = value.integer(place)?;
                let arms = [(Comparison::Less, -1), (Comparison::Greater, 1)];
                let arms =
                    arms.map(|(relation, sign)| (value.is(relation, &zero), Term::number(sign)));
                Term::cases(&arms, &zero)
            }
            ("min", [left @ Value::Plain(_), right @ Value::Plain(_)]) => {
                left.integer(place)?.smaller(&right.integer(place)?)
            }
            ("max", [left @ Value::Plain(_), right @ Value::Plain(_)]) => {
                left.integer(place)?.larger(&right.integer(place)?)
            }
            ("pow", [base @ Value::Plain(_), exponent])
                if let Ok(times @ 0..32) = exponent.constant(place) =>
            {
                let factors = std::iter::repeat_n(base.integer(place)?, times as usize);
                let power = factors.reduce(|power, factor| power.with(Operator::Product, &factor));
                power.unwrap_or(Term::number(1))
            }
            ("size", [whole]) => Term::number(self.size(whole, place)? as i64),
            ("empty", [collection]) => Term::truth(collection.members(place)?.is_empty()),
            ("pop", [Value::Row(row, _)]) if let Some(first) = row.first() => {
                self.charge(row.len(), place)?;
                return Ok(Value::Row([first.clone(), without(row, 0)].into(), &[]));
            }
            ("del", [Value::Row(row, _), index]) => {
                self.charge(row.len(), place)?;
                let (at, length) = (index.constant(place)?, row.len() as i64);
                if !(-length..length).contains(&at) {
                    return Err(
                        place.refuse(format!("a list of {length} members has no index {at}"))
                    );
                }
                return Ok(without(row, at.rem_euclid(length) as usize));
            }
            (name, _) => return reckon(name, &arguments, place),
        };
        Ok(Value::Plain(term))
    }
}

/// An operator or a standard function, on operands that must be constant numbers.
fn reckon<'a>(operation: &str, operands: &[Value<'a>], place: Place) -> Read<Value<'a>> {
    let unknown = || place.refuse(format!("this call of {} cannot be read", quoted(operation)));
    let is_number = |value: &Value<'a>| matches!(value, Value::Real(_) | Value::Plain(_));
    if !operands.iter().all(is_number) {
        return Err(unknown());
    }
    let reals = operands.iter().map(|operand| operand.real(place));
    on_reals(operation, &reals.collect::<Read<Vec<_>>>()?, place).ok_or_else(unknown)?
}
