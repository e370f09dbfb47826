//! Expressions. An action is a condition on next values: `x += 1` is `x' == x + 1`.

use std::rc::Rc;

use super::Reader;
use super::element::Element;
use super::modules::Site;
use super::value::{Range, Value};
use crate::import::plant::{Atom, Form, Place, Read, Term, member_name};
use crate::model::names::quoted;

impl Reader<'_> {
    pub(super) fn evaluate(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let place = element.place;
        self.charge(1, place)?;
        let value = match element.tag.as_str() {
            "IntConstant" => {
                let digits = element.required("Value")?;
                let unfit = |_| place.blame(digits, "is not an integer of 32 bits");
                Value::Plain(Term::number(
                    digits.trim().parse::<i32>().map_err(unfit)?.into(),
                ))
            }
            "EnumSetExpression" => self.enumeration(element, site)?,
            "UnaryExpression" => self.unary(element, site)?,
            "BinaryExpression" => self.binary(element, site)?,
            "FunctionCallExpression" => self.call(element, site)?,
            _ => {
                let name = self.identifier(element, site)?;
                self.lookup(&name, site)
                    .ok_or_else(|| place.blame(&name, "is not declared"))?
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
                let indices = self.indices(element, site)?;
                let name = element.required("Name")?.to_owned();
                Ok((indices.iter()).fold(name, |name, index| name + "[" + index + "]"))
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
        let bound = site.bindings.iter().rfind(|(bound, _)| *bound == name);
        let symbol = || self.symbols.get(name).cloned().map(Value::Symbol);
        let truth = || Some(Value::Plain(Term::truth(name.parse().ok()?)));
        match bound
            .map(|(_, value)| value)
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
            other => Err(element.place.blame_as("operator", other, "cannot be read")),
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
            && term.constant().map(|value| value != 0) == Some(operator == "|")
        {
            return Ok(Value::Plain(Term::truth(operator == "|")));
        }
        let right = match left {
            Value::Automaton(_) => Value::Symbol(self.identifier(second, site)?),
            _ => self.evaluate(second, site)?,
        };
        let is_update = matches!(operator, "+=" | "-=");
        if let Some(apply) = Term::operator(if is_update { &operator[..1] } else { operator }) {
            let value = Value::Plain(apply(
                &left.number(first.place)?,
                &right.number(second.place)?,
            ));
            return match is_update {
                true => self.assign(&left, &value, place).map(Value::Plain),
                false => Ok(value),
            };
        }
        let divisor = || match right.constant(second.place)? {
            0 => Err(second.place.refuse("this divides by 0")),
            divisor => Ok(divisor),
        };
        Ok(Value::Plain(match operator {
            ".." => {
                let (low, high) = (left.constant(first.place)?, right.constant(second.place)?);
                return Ok(Value::Range(Range::Numbers(low, high)));
            }
            "&" => left.truth(first.place)?.and(&right.truth(second.place)?),
            "|" => left.truth(first.place)?.or(&right.truth(second.place)?),
            "==" => self.equal(&left, &right, place)?,
            "!=" => self.equal(&left, &right, place)?.not(),
            "/" => left.number(first.place)?.truncated_quotient(divisor()?),
            "%" => left.number(first.place)?.truncated_remainder(divisor()?),
            "=" => self.assign(&left, &right, place)?,
            other => return Err(place.blame_as("operator", other, "cannot be read")),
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
                    let is_left = self.equal(left, &symbol, place)?;
                    both.push(is_left.and(&self.equal(right, &symbol, place)?));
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
                let missing =
                    || place.refuse(format!("{automaton} has no state {}", quoted(state)));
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

    fn choice(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let ([test, yes, no], place) = (operands(element)?, element.place);
        let test = self.condition(test, site)?;
        if let Some(holds) = test.constant() {
            return self.evaluate(if holds != 0 { yes } else { no }, site);
        }
        let term = match [self.evaluate(yes, site)?, self.evaluate(no, site)?] {
            [Value::Plain(yes), Value::Plain(no)] if yes.is_truth() && no.is_truth() => {
                test.choose(&yes, &no)
            }
            [yes @ Value::Plain(_), no] => test.choose(&yes.number(place)?, &no.number(place)?),
            arms => return Ok(Value::Either(test, Rc::new(arms))),
        };
        Ok(Value::Plain(term))
    }

    fn call(&mut self, element: &Element, site: &Site<'_>) -> Read<Value> {
        let place = element.place;
        let pick = match element.required("FunctionName")? {
            "\\min" => Term::smaller,
            "\\max" => Term::larger,
            "\\ite" => return self.choice(element, site),
            other => return Err(place.blame_as("function", other, "cannot be read")),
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
    let wrong = |_| element.refuse(format!("this <{}> must have {COUNT} operands", element.tag));
    found.try_into().map_err(wrong)
}
