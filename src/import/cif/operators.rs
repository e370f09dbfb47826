//! Binary operators, and the standard functions that keep to integers.

use super::Reader;
use super::evaluate::{Site, within_limits};
use super::scopes::{EntityId, Meaning};
use super::syntax::{Declaration, Expression, Name};
use super::value::Value;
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
        // These can be thousands long, so each is built as one list.
        let listed = match rest[0].0.as_str() {
            "and" if left.term().is_some() => Some(Operator::All),
            "or" if left.term().is_some() => Some(Operator::Any),
            "+" | "-" if left.term().is_some() => Some(Operator::Sum),
            _ => None,
        };
        if let Some(operator) = listed {
            let typed = if operator == Operator::Sum {
                Value::integer
            } else {
                Value::truth
            };
            let mut parts = vec![typed(&left, first.place)?];
            for (sign, operand) in rest {
                let part = typed(&self.evaluate(operand, site)?, operand.place)?;
                parts.push(if sign == "-" { part.negative() } else { part });
            }
            return Ok(Value::Plain(Term::apply(operator, parts)));
        }
        for (operator, operand) in rest {
            let right = self.evaluate(operand, site)?;
            let value = self.binary(operator, &left, &right, operand.place)?;
            left = within_limits(Value::Plain(value), operand.place)?;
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
        let compare = |relation| Ok(left.integer(place)?.is(relation, &right.integer(place)?));
        let divisor = || {
            let divisor = right
                .integer(place)?
                .constant()
                .filter(|&divisor| divisor != 0);
            divisor.ok_or_else(|| {
                place.refuse(format!(
                    "the divisor of `{operator}` must be a constant other than 0"
                ))
            })
        };
        match operator {
            "=>" => Ok(left.truth(place)?.implies(&right.truth(place)?)),
            "<=>" => Ok(left.truth(place)?.equals(&right.truth(place)?)),
            "=" => self.equal(left, right, place),
            "!=" => Ok(self.equal(left, right, place)?.not()),
            "<" => compare(Comparison::Less),
            "<=" => compare(Comparison::AtMost),
            ">" => compare(Comparison::Greater),
            ">=" => compare(Comparison::AtLeast),
            "in" => self.contains(right, left, place),
            "sub" => self.includes(right, left, place),
            "*" => Ok(left
                .integer(place)?
                .with(Operator::Product, &right.integer(place)?)),
            "div" => Ok(left.integer(place)?.truncated_quotient(divisor()?)),
            "mod" => Ok(left.integer(place)?.truncated_remainder(divisor()?)),
            "/" => Err(place.refuse(
                "`/` gives a real number, which a project cannot hold; `div` gives an integer",
            )),
            _ => Err(place.refuse(format!("`{operator}` on collections cannot be read"))),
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
            (Value::Row(left), Value::Row(right)) if left.len() != right.len() => {
                Ok(Term::truth(false))
            }
            (Value::Row(left), Value::Row(right)) => {
                let pairs = left
                    .iter()
                    .zip(right.iter())
                    .map(|(left, right)| self.equal(left, right, place));
                pairs.collect::<Read<Vec<_>>>().map(Term::all)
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

    fn contains(&mut self, collection: &Value<'a>, wanted: &Value<'a>, place: Place) -> Read<Term> {
        let matches = collection
            .members(place)?
            .iter()
            .map(|member| self.equal(wanted, member, place));
        matches.collect::<Read<Vec<_>>>().map(Term::any)
    }

    fn includes(&mut self, whole: &Value<'a>, part: &Value<'a>, place: Place) -> Read<Term> {
        let each = part
            .members(place)?
            .iter()
            .map(|member| self.contains(whole, member, place));
        each.collect::<Read<Vec<_>>>().map(Term::all)
    }

    pub(super) fn call(
        &mut self,
        function: &Name,
        arguments: &'a [Expression],
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        let place = function.place;
        let unreadable = || {
            place.refuse(format!(
                "this call of {} cannot be read: of all functions, only \
                 `abs`, `sign`, `min`, `max`, `pow`, `size` and `empty` can",
                quoted(&function.text)
            ))
        };
        // A name of the model's own hides the standard one.
        let is_standard =
            ["abs", "sign", "min", "max", "pow", "size", "empty"].contains(&function.text.as_str());
        let is_own = |id: EntityId| {
            matches!(
                self.scopes.entities[id].meaning,
                Meaning::Declared(Declaration::Function)
            )
        };
        if !is_standard || self.scopes.resolve(function, site.scope).is_ok_and(is_own) {
            return Err(unreadable());
        }
        let zero = Term::number(0);
        Ok(Value::Plain(
            match (function.text.as_str(), &self.each(arguments, site)?[..]) {
                ("abs", [value]) => {
                    let value = value.integer(place)?;
                    value
                        .is(Comparison::Less, &zero)
                        .choose(&value.negative(), &value)
                }
                ("sign", [value]) => {
                    let value = value.integer(place)?;
                    let arms = [(Comparison::Less, -1), (Comparison::Greater, 1)];
                    Term::cases(
                        &arms.map(|(relation, sign)| {
                            (value.is(relation, &zero), Term::number(sign))
                        }),
                        &zero,
                    )
                }
                ("min", [left, right]) => left.integer(place)?.smaller(&right.integer(place)?),
                ("max", [left, right]) => left.integer(place)?.larger(&right.integer(place)?),
                ("pow", [base, exponent]) => {
                    let base = base.integer(place)?;
                    let times = exponent
                        .integer(place)?
                        .constant()
                        .filter(|times| (0..32).contains(times));
                    let factors = (0..times.ok_or_else(unreadable)?).map(|_| base.clone());
                    factors
                        .reduce(|power, factor| power.with(Operator::Product, &factor))
                        .unwrap_or(Term::number(1))
                }
                ("size", [Value::Row(members)]) => Term::number(members.len() as i64),
                ("empty", [collection]) => Term::truth(collection.members(place)?.is_empty()),
                _ => return Err(unreadable()),
            },
        ))
    }
}
