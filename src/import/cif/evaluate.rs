//! Expressions as values.

use super::Reader;
use super::scopes::{Meaning, ScopeId};
use super::syntax::{Declaration, Expression, Field, Name, Shape};
use super::value::{Sort, Value};
use crate::import::Limit;
use crate::import::plant::{Atom, Domain, Place, Read, Term};

/// Templates and constants can make much work of a short file.
const STEPS: Limit = Limit(
    20_000_000,
    "the model's expressions take more steps to read",
);

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub scope: ScopeId,
    /// What `?` is.
    pub received: Option<Sort<'a>>,
}

impl From<ScopeId> for Site<'_> {
    fn from(scope: ScopeId) -> Self {
        Self {
            scope,
            received: None,
        }
    }
}

impl<'a> Reader<'a> {
    pub(super) fn charge(&mut self, steps: usize, place: Place) -> Read<()> {
        self.steps += steps;
        STEPS.check(self.steps, place)
    }

    /// Of an expression that must be of this sort.
    pub(super) fn term(
        &mut self,
        of: &'a Expression,
        site: impl Into<Site<'a>>,
        sort: Sort<'a>,
    ) -> Read<Term> {
        self.evaluate(of, site.into())?.expect(sort, of.place)
    }

    /// That all of them hold.
    pub(super) fn predicate(&mut self, parts: &'a [Expression], site: Site<'a>) -> Read<Term> {
        let parts = parts.iter().map(|part| self.term(part, site, Sort::Bool));
        parts.collect::<Read<Vec<_>>>().map(Term::all)
    }

    pub(super) fn evaluate(
        &mut self,
        expression: &'a Expression,
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        self.charge(1, expression.place)?;
        let value = stacker::maybe_grow(1 << 20, 16 << 20, || self.unchecked(expression, site))?;
        within_limits(value, expression.place)
    }

    fn unchecked(&mut self, expression: &'a Expression, site: Site<'a>) -> Read<Value<'a>> {
        let place = expression.place;
        Ok(match &expression.shape {
            Shape::Truth(value) => Value::Plain(Term::truth(*value)),
            Shape::Number(value) => Value::Plain(Term::number(*value)),
            Shape::Real(value) => Value::Real(*value),
            Shape::Text(text) => Value::Text(text.as_str().into()),
            Shape::Name(name) => self.named(name, site.scope)?,
            Shape::Received => match site.received {
                None | Some(Sort::Void) => {
                    return Err(place.refuse("`?` needs an edge that receives a value"));
                }
                Some(sort) => {
                    // What is sent is not held to the channel's range.
                    let any_integer = Domain::Range(i32::MIN.into(), i32::MAX.into());
                    let domain = sort.domain().unwrap_or(any_integer);
                    sort.holding(Term::atom(Atom::Received, domain))
                }
            },
            Shape::Own => return Err(place.refuse("`self` can only be the subject of a `switch`")),
            Shape::Unary(operator, operand) => {
                let value = self.evaluate(operand, site)?;
                if let (Value::Real(value), sign @ ("-" | "+")) = (&value, operator.as_str()) {
                    return Ok(Value::Real(if sign == "-" { -value } else { *value }));
                }
                Value::Plain(match operator.as_str() {
                    "not" => value.truth(operand.place)?.not(),
                    "-" => value.integer(operand.place)?.negative(),
                    "+" => value.integer(operand.place)?,
                    _ => {
                        return Err(
                            place.blame("sample", "cannot be read: a project has no chance")
                        );
                    }
                })
            }
            Shape::Chain(first, rest) => self.chain(first, rest, site)?,
            Shape::If(written, otherwise) => {
                let (mut arms, mut otherwise) = (Vec::new(), &**otherwise);
                for (guards, value) in written {
                    let test = self.predicate(guards, site)?;
                    // An arm that is never taken need not have a value.
                    match test.constant() {
                        None => arms.push((test, self.evaluate(value, site)?)),
                        Some(0) => {}
                        Some(_) => {
                            otherwise = value;
                            break;
                        }
                    }
                }
                let otherwise = self.evaluate(otherwise, site)?;
                self.cases(&arms, &otherwise, place)?
            }
            Shape::Switch(subject, cases) => self.switch(subject, cases, site)?,
            Shape::Call(function, arguments) => self.call(function, arguments, site)?,
            Shape::Cast(to, value) => {
                let (value, sort) = (self.evaluate(value, site)?, self.sort(to, site.scope)?);
                self.cast(&value, sort, place)?
            }
            Shape::Index(parts) => {
                let whole = self.evaluate(&parts[0], site)?;
                self.project(&whole, &parts[1], site)?
            }
            Shape::Slice(whole, ends) => {
                let whole = self.evaluate(whole, site)?;
                self.slice(&whole, ends, site, place)?
            }
            Shape::Dictionary(keys, values) => Value::Dictionary(
                self.each(keys, site)?.into(),
                self.each(values, site)?.into(),
            ),
            Shape::Row(members) => Value::Row(self.each(members, site)?.into(), &[]),
            Shape::Set(members) => Value::Set(self.each(members, site)?.into()),
            Shape::Foreign(what) => {
                return Err(place.refuse(format!(
                    "{what} cannot be read: a project has only truth values and integers"
                )));
            }
        })
    }

    pub(super) fn each(&mut self, list: &'a [Expression], site: Site<'a>) -> Read<Vec<Value<'a>>> {
        list.iter().map(|one| self.evaluate(one, site)).collect()
    }

    fn named(&mut self, name: &Name, scope: ScopeId) -> Read<Value<'a>> {
        let id = self.scopes.resolve(name, scope)?;
        let what = match self.scopes.entities[id].meaning {
            Meaning::Component(_) | Meaning::Declared(Declaration::Template(..)) => "a component",
            Meaning::Declared(Declaration::Event(..)) => "an event",
            Meaning::Declared(Declaration::Type(_) | Declaration::Enumeration(_)) => "a type",
            _ => return self.value_of(id),
        };
        Err(name.blame(&format!("is {what}, and has no value")))
    }

    /// The value of the first arm whose test holds.
    pub(super) fn cases(
        &mut self,
        arms: &[(Term, Value<'a>)],
        otherwise: &Value<'a>,
        place: Place,
    ) -> Read<Value<'a>> {
        self.charge(arms.len() + 1, place)?;
        if let Some(last) = otherwise.term() {
            let sort = otherwise.sort();
            let arms = arms
                .iter()
                .map(|(test, value)| Ok((test.clone(), value.expect(sort, place)?)));
            return Ok(sort.holding(Term::cases(&arms.collect::<Read<Vec<_>>>()?, last)));
        }
        let mut open = arms.iter().filter(|(test, _)| test.constant() != Some(0));
        let last = match (open.next(), otherwise) {
            (None, _) => return Ok(otherwise.clone()),
            (Some((test, value)), _) if test.constant().is_some() => return Ok(value.clone()),
            (_, Value::Row(last, _) | Value::Set(last)) => last,
            _ => {
                return Err(place.refuse(format!(
                    "the state cannot choose {}, since a project cannot hold one",
                    otherwise.sort()
                )));
            }
        };
        let mut members = Vec::new();
        for (index, otherwise) in last.iter().enumerate() {
            let column = arms
                .iter()
                .map(|(test, value)| match value.members(place)? {
                    row if row.len() == last.len() => Ok((test.clone(), row[index].clone())),
                    _ => Err(place
                        .refuse("a choice between collections of different sizes cannot be read")),
                });
            members.push(self.cases(&column.collect::<Read<Vec<_>>>()?, otherwise, place)?);
        }
        match otherwise {
            _ if members.is_empty() => {
                Err(place.refuse("a choice between collections, one of them empty, cannot be read"))
            }
            Value::Row(_, fields) => {
                let names = |fields: &'a [Field]| fields.iter().map(|(name, _)| name);
                let agrees = |(_, arm): &(Term, Value<'a>)| matches!(arm, Value::Row(_, theirs) if names(theirs).eq(names(fields)));
                let fields = if arms.iter().all(agrees) {
                    *fields
                } else {
                    &[]
                };
                Ok(Value::Row(members.into(), fields))
            }
            _ => Ok(Value::Set(members.into())),
        }
    }

    fn switch(
        &mut self,
        subject: &'a Expression,
        cases: &'a [(Option<Expression>, Expression)],
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        let automaton = match &subject.shape {
            Shape::Own => Some(site.scope),
            Shape::Name(name) => match self.scopes.entity(name, site.scope)?.meaning {
                Meaning::Component(scope) => Some(scope),
                _ => None,
            },
            _ => None,
        };
        let mut tests = Vec::new();
        let keys = cases.iter().filter_map(|(key, _)| key.as_ref());
        let values_in_all = match automaton.and_then(|scope| Some((scope, self.automata[scope]?))) {
            Some((scope, id)) => {
                for key in keys {
                    tests.push(self.term(key, scope, Sort::Bool)?);
                }
                self.plant.automata[id].locations.len() as u64
            }
            None => {
                let value = self.evaluate(subject, site)?;
                for key in keys {
                    let key_value = self.evaluate(key, site)?;
                    tests.push(self.equal(&value, &key_value, key.place)?);
                }
                value.term().map_or(0, |term| {
                    Domain::Range(term.bounds().low, term.bounds().high).size()
                })
            }
        };
        let has_else = tests.len() < cases.len();
        tests.push(Term::truth(true));
        let mut arms = Vec::new();
        for (test, (_, value)) in tests.into_iter().zip(cases) {
            arms.push((test, self.evaluate(value, site)?));
        }
        match arms.pop() {
            Some((_, last)) if has_else || cases.len() as u64 >= values_in_all => {
                self.cases(&arms, &last, subject.place)
            }
            _ => Err(subject.refuse("this `switch` lacks a case, and has no `else`")),
        }
    }
}

pub(super) fn within_limits(value: Value<'_>, place: Place) -> Read<Value<'_>> {
    if let Some(term) = value.term() {
        term.check("this expression", place)?;
    }
    Ok(value)
}
