//! Expressions. An action is a condition on next values: `x += 1` is `x' == x + 1`.

use std::rc::Rc;

use super::Reader;
use super::element::Element;
use super::modules::Site;
use super::value::{Range, Value};
use crate::import::plant::{Atom, Form, Operator, Place, Read, Refusal, Term, member_name};
use crate::model::Comparison;
use crate::model::names::quoted;

impl Reader<'_> {
    pub(super) fn evaluate(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let place = element.place;
        self.charge(1, place)?;
        let value = match element.tag.as_str() {
            "IntConstant" => {
                let digits = element.required("Value")?;
                let value = digits.trim().parse::<i32>();
                let value = value.map_err(|_| {
                    place.refuse(format!("{} is not an integer of 32 bits", quoted(digits)))
                })?;
                Value::Plain(Term::number(value.into()))
            }
            "EnumSetExpression" => self.enumeration(element, site)?,
            "UnaryExpression" => self.unary(element, site)?,
            "BinaryExpression" => self.binary(element, site)?,
            "FunctionCallExpression" => self.call(element, site)?,
            _ => {
                let name = self.identifier(element, site)?;
                self.lookup(&name, site)
                    .ok_or_else(|| place.refuse(format!("{} is not declared", quoted(&name))))?
            }
        };
        if let Value::Plain(term) = &value {
            term.check("this expression", place)?;
        }
        Ok(value)
    }

    pub(super) fn condition(&mut self, element: &Element, site: &Site<'_>) -> Read<Term> {
        self.evaluate(element, site)?.truth(element.place)
    }

    /// With its indices worked out: `cell[2].start`.
    pub(super) fn identifier(&mut self, element: &Element, site: &Site<'_>) -> Read<String> {
        match element.tag.as_str() {
            "SimpleIdentifier" | "IndexedIdentifier" => {
                let indices = self
                    .indices(element, site)?
                    .into_iter()
                    .map(|index| format!("[{index}]"));
                Ok(element.required("Name")?.to_owned() + &indices.collect::<String>())
            }
            "QualifiedIdentifier" => {
                let parts = element.content().map(|part| self.identifier(part, site));
                Ok(parts.collect::<Read<Vec<_>>>()?.join("."))
            }
            _ => Err(element.unknown()),
        }
    }

    pub(super) fn indices(&mut self, identifier: &Element, site: &Site<'_>) -> Read<Vec<String>> {
        identifier
            .content()
            .map(|index| self.evaluate(index, site)?.index(index.place))
            .collect()
    }

    fn lookup(&self, name: &str, site: &Site<'_>) -> Option<Value> {
        let module = &self.modules[site.module];
        let bound = site
            .bindings
            .iter()
            .rev()
            .find(|(bound, _)| *bound == name)
            .map(|(_, value)| value);
        let symbol = || {
            self.symbols
                .contains(name)
                .then(|| Value::Symbol(name.to_owned()))
        };
        let truth = || {
            name.parse()
                .ok()
                .map(|value| Value::Plain(Term::truth(value)))
        };
        match bound
            .or(self.member(name, site, |module| &module.constants))
            .or(self.components.get(&member_name(&module.name, name)))
        {
            // An automaton is no value, so a symbol of that name comes first.
            Some(automaton @ Value::Automaton(_)) => symbol().or(Some(automaton.clone())),
            found => found.cloned().or_else(symbol).or_else(truth),
        }
    }

    fn enumeration(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let mut members = indexmap::IndexSet::new();
        for member in element.content() {
            let name = self.identifier(member, site)?;
            members.insert(match self.lookup(&name, site) {
                Some(Value::Symbol(symbol)) => symbol,
                _ => name,
            });
        }
        self.symbols.extend(members.iter().cloned());
        Ok(Value::Range(Range::Symbols(members.into_iter().collect())))
    }

    fn unary(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let [operand] = operands(element)?;
        let value = self.evaluate(operand, site)?;
        match element.required("Operator")? {
            "!" => Ok(Value::Plain(value.truth(operand.place)?.not())),
            "-" => Ok(Value::Plain(value.number(operand.place)?.negative())),
            "'" => self.next(&value, operand.place),
            other => Err(unknown("operator", other, element.place)),
        }
    }

    fn next(&mut self, value: &Value, place: Place) -> Read<Value> {
        if let Value::Plain(term) | Value::Enumerated(_, term) = value
            && let Form::Atom(Atom::Variable(variable), domain) = *term.form()
        {
            self.primed.insert(variable);
            let next = Term::atom(Atom::Next(variable), domain);
            return Ok(match value {
                Value::Enumerated(symbols, _) => Value::Enumerated(symbols.clone(), next),
                _ => Value::Plain(next),
            });
        }
        Err(place.refuse("only a variable can be assigned, or have a next value"))
    }

    fn binary(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let place = element.place;
        let operator = element.required("Operator")?;
        let [first, second] = operands(element)?;
        let left = self.evaluate(first, site)?;
        // As in Waters, what a constant has decided is not looked at: `i > 0 & x[i - 1] == 0`.
        if let ("&" | "|", Value::Plain(term)) = (operator, &left)
            && term
                .constant()
                .is_some_and(|value| (value != 0) == (operator == "|"))
        {
            return Ok(Value::Plain(Term::truth(operator == "|")));
        }
        let right = match left {
            Value::Automaton(_) => Value::Symbol(self.identifier(second, site)?),
            _ => self.evaluate(second, site)?,
        };
        let numbers = || Ok((left.number(first.place)?, right.number(second.place)?));
        let compare = |relation| numbers().map(|(left, right)| left.is(relation, &right));
        let sum = || numbers().map(|(left, right)| left.with(Operator::Sum, &right));
        let difference =
            || numbers().map(|(left, right)| left.with(Operator::Sum, &right.negative()));
        let divisor = || match right.constant(second.place)? {
            0 => Err(second.place.refuse("this divides by 0")),
            divisor => Ok(divisor),
        };
        Ok(Value::Plain(match operator {
            ".." => {
                return Ok(Value::Range(Range::Numbers(
                    left.constant(first.place)?,
                    right.constant(second.place)?,
                )));
            }
            "&" => left.truth(first.place)?.and(&right.truth(second.place)?),
            "|" => left.truth(first.place)?.or(&right.truth(second.place)?),
            "==" => self.equal(&left, &right, place)?,
            "!=" => self.equal(&left, &right, place)?.not(),
            "<" => compare(Comparison::Less)?,
            "<=" => compare(Comparison::AtMost)?,
            ">" => compare(Comparison::Greater)?,
            ">=" => compare(Comparison::AtLeast)?,
            "+" => sum()?,
            "-" => difference()?,
            "*" => numbers().map(|(left, right)| left.with(Operator::Product, &right))?,
            "/" => left.number(first.place)?.truncated_quotient(divisor()?),
            "%" => left.number(first.place)?.truncated_remainder(divisor()?),
            "=" => self.assign(&left, &right, place)?,
            "+=" => self.assign(&left, &Value::Plain(sum()?), place)?,
            "-=" => self.assign(&left, &Value::Plain(difference()?), place)?,
            other => return Err(unknown("operator", other, place)),
        }))
    }

    fn assign(&mut self, variable: &Value, value: &Value, place: Place) -> Read<Term> {
        let next = self.next(variable, place)?;
        self.equal(&next, value, place)
    }

    fn equal(&mut self, left: &Value, right: &Value, place: Place) -> Read<Term> {
        self.charge(1, place)?;
        Ok(match (left, right) {
            (Value::Plain(a), Value::Plain(b)) if a.is_truth() && b.is_truth() => a.equals(b),
            (Value::Plain(_), Value::Plain(_)) => left.number(place)?.equals(&right.number(place)?),
            (Value::Symbol(a), Value::Symbol(b)) => Term::truth(a == b),
            (Value::Either(test, arms), other) | (other, Value::Either(test, arms)) => test.choose(
                &self.equal(&arms[0], other, place)?,
                &self.equal(&arms[1], other, place)?,
            ),
            (Value::Enumerated(a, x), Value::Enumerated(b, y)) if a == b => x.equals(y),
            (Value::Enumerated(symbols, _), Value::Enumerated(..)) => {
                let mut both = Vec::new();
                for symbol in symbols.iter().cloned().map(Value::Symbol) {
                    both.push(
                        self.equal(left, &symbol, place)?
                            .and(&self.equal(right, &symbol, place)?),
                    );
                }
                Term::any(both)
            }
            (Value::Enumerated(symbols, term), Value::Symbol(symbol))
            | (Value::Symbol(symbol), Value::Enumerated(symbols, term)) => {
                match symbols.iter().position(|known| known == symbol) {
                    Some(index) => term.equals(&self.literals(symbols)[index]),
                    None => Term::truth(false),
                }
            }
            (Value::Automaton(id), Value::Symbol(state)) => {
                let automaton = &self.plant.automata[*id];
                let location = automaton.locations.iter().position(|known| known == state);
                let missing = || {
                    place.refuse(format!(
                        "{} has no state {}",
                        quoted(&automaton.name),
                        quoted(state)
                    ))
                };
                Term::at(*id, location.ok_or_else(missing)?)
            }
            (Value::Plain(_), other) | (other, _) => {
                return Err(other.is_not("a value like the one that it is compared with", place));
            }
        })
    }

    /// A project knows an enumeration by definitions that follow each other.
    pub(super) fn literals(&mut self, symbols: &Rc<[String]>) -> &[Term] {
        let define = |(symbol, index): (&String, i64)| {
            self.plant.define(symbol.clone(), &Term::number(index))
        };
        self.literals
            .entry(symbols.clone())
            .or_insert_with(|| symbols.iter().zip(0..).map(define).collect())
    }

    fn call(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let place = element.place;
        let pick = match element.required("FunctionName")? {
            "\\min" => Term::smaller,
            "\\max" => Term::larger,
            "\\ite" => {
                let [test, yes, no] = operands(element)?;
                let test = self.condition(test, site)?;
                if let Some(holds) = test.constant() {
                    return self.evaluate(if holds != 0 { yes } else { no }, site);
                }
                return Ok(
                    match [self.evaluate(yes, site)?, self.evaluate(no, site)?] {
                        [Value::Plain(yes), Value::Plain(no)]
                            if yes.is_truth() && no.is_truth() =>
                        {
                            Value::Plain(test.choose(&yes, &no))
                        }
                        [yes @ Value::Plain(_), no] => {
                            Value::Plain(test.choose(&yes.number(place)?, &no.number(place)?))
                        }
                        arms => Value::Either(test, Rc::new(arms)),
                    },
                );
            }
            other => return Err(unknown("function", other, place)),
        };
        let mut best: Option<Term> = None;
        for argument in element.content() {
            let value = self.evaluate(argument, site)?.number(argument.place)?;
            let picked = best.map_or(value.clone(), |best| pick(&best, &value));
            picked.check("this expression", place)?;
            best = Some(picked);
        }
        best.map(Value::Plain)
            .ok_or_else(|| element.lacks("an argument"))
    }
}

fn operands<const COUNT: usize>(element: &Element) -> Read<[&Element; COUNT]> {
    let found: Vec<_> = element.content().collect();
    found.try_into().map_err(|_| {
        element
            .place
            .refuse(format!("this <{}> must have {COUNT} operands", element.tag))
    })
}

fn unknown(kind: &str, name: &str, place: Place) -> Refusal {
    place.refuse(format!("the {kind} {} cannot be read", quoted(name)))
}
