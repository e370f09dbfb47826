//! What declared names stand for: types, events, constants and variables. Each is worked out when it is first needed.

use super::Reader;
use super::scopes::{Entity, EntityId, Meaning, ScopeId};
use super::syntax::{Conditions, Declaration, Expression, Name, Parameter, Start, Type};
use super::value::{Literals, Sort, Value};
use crate::import::MAX_NESTING;
use crate::import::plant::{
    Automaton, Domain, Edge, EventId, Form, Read, Term, Variable, VariableId,
};
use crate::model::names::{listed, quoted};

/// The longest chain of names of which each is defined by the next.
const MAX_CHAIN: usize = 400;

impl<'a> Reader<'a> {
    /// Makes every variable with its start, and every definition that can be read.
    pub(super) fn declare_values(&mut self, order: &[ScopeId]) -> Read<()> {
        let scopes = self.scopes;
        let members = || {
            order
                .iter()
                .flat_map(|&scope| scopes.list[scope].members.values().copied())
        };
        // A project knows an enumeration by definitions that follow each other.
        for id in
            members().filter(|&id| matches!(scopes.entities[id].meaning, Meaning::Literal(..)))
        {
            self.value_of(id)?;
        }
        for id in members() {
            if let Meaning::Declared(Declaration::Discrete(..) | Declaration::Input(_)) =
                scopes.entities[id].meaning
            {
                self.value_of(id)?;
            }
        }
        let mut unreadable = Vec::new();
        for id in members() {
            let entity = &scopes.entities[id];
            match entity.meaning {
                Meaning::Declared(Declaration::Discrete(of, start)) => self.start(id, of, start)?,
                // If the model uses one that fails, it is refused at that point.
                Meaning::Declared(
                    Declaration::Constant(..) | Declaration::Algebraic(..) | Declaration::Function,
                ) => {
                    if let Err(refusal) = self.value_of(id) {
                        unreadable.push(format!("{} ({})", quoted(&entity.name), refusal.message));
                    }
                }
                _ => {}
            }
        }
        if !unreadable.is_empty() {
            let listed = listed(&unreadable);
            self.plant.notes.push(format!(
                "Left out what the model does not use, and cannot be read: {listed}."
            ));
        }
        Ok(())
    }

    pub(super) fn sort(&mut self, mut of: &'a Type, mut scope: ScopeId) -> Read<Sort<'a>> {
        let mut hops = 0;
        loop {
            let name = match of {
                Type::Void => return Ok(Sort::Void),
                Type::Bool => return Ok(Sort::Bool),
                Type::Int => return Ok(Sort::Int(None)),
                Type::Range(ends) => return self.range(ends, scope),
                Type::Foreign(keyword, parts) => return Ok(Sort::Foreign(keyword, parts, scope)),
                Type::Named(name) => name,
            };
            let entity = &self.scopes.entities[self.scopes.resolve(name, scope)?];
            hops += 1;
            of = match entity.meaning {
                _ if hops > MAX_NESTING => {
                    return Err(name.place.refuse(format!(
                        "the type {} is defined by itself",
                        quoted(&name.text)
                    )));
                }
                Meaning::Declared(Declaration::Type(of)) => of,
                Meaning::Declared(Declaration::Enumeration(literals)) => {
                    return Ok(Sort::Enumeration(Literals(literals)));
                }
                _ => {
                    return Err(name
                        .place
                        .refuse(format!("{} is not a type", quoted(&name.text))));
                }
            };
            scope = entity.scope;
        }
    }

    fn range(&mut self, ends: &'a [Expression; 2], scope: ScopeId) -> Read<Sort<'a>> {
        let mut end = |end: &'a Expression| {
            let value = self
                .evaluate(end, scope.into())?
                .integer(end.place)?
                .constant();
            let value = value.filter(|&value| i32::try_from(value).is_ok());
            value.ok_or_else(|| {
                end.place
                    .refuse("the end of a range must be a constant of 32 bits")
            })
        };
        let low = end(&ends[0])?;
        let high = end(&ends[1])?;
        if low > high {
            return Err(ends[0]
                .place
                .refuse(format!("the range {low}..{high} is empty")));
        }
        Ok(Sort::Int(Some((low, high))))
    }

    /// The event, and what it carries if it is a channel.
    pub(super) fn event(
        &mut self,
        name: &Name,
        scope: ScopeId,
    ) -> Read<(EventId, Option<Sort<'a>>)> {
        let id = self.scopes.resolve(name, scope)?;
        let entity = &self.scopes.entities[id];
        let Meaning::Declared(Declaration::Event {
            controllable,
            carries,
        }) = entity.meaning
        else {
            return Err(name
                .place
                .refuse(format!("{} is not an event", quoted(&name.text))));
        };
        let Some(controllable) = *controllable else {
            return Err(entity.place.refuse(format!(
                "the event {} must be declared `controllable` or `uncontrollable`",
                quoted(&entity.name)
            )));
        };
        let carries = carries
            .as_ref()
            .map(|of| self.sort(of, entity.scope))
            .transpose()?;
        let add = || {
            self.plant
                .add_event(entity.name.clone(), controllable, entity.place)
        };
        let event = *self.events.entry(id).or_insert_with(add);
        match carries {
            Some(sort @ Sort::Foreign(..)) => {
                return Err(entity.place.refuse(format!(
                    "the channel {} carries {}, which a project cannot hold",
                    quoted(&entity.name),
                    sort.describe()
                )));
            }
            Some(_) => _ = self.channels.entry(event).or_default(),
            None => {}
        }
        Ok((event, carries))
    }

    pub(super) fn value_of(&mut self, id: EntityId) -> Read<Value<'a>> {
        if let Some(known) = self.values.get(&id) {
            return known.clone();
        }
        let entity = &self.scopes.entities[id];
        if self.open.len() >= MAX_CHAIN {
            return Err(entity.place.refuse(format!(
                "{} ends a chain of definitions that is longer than the limit of {MAX_CHAIN}",
                quoted(&entity.name)
            )));
        }
        if !self.open.insert(id) {
            return Err(entity
                .place
                .refuse(format!("{} is defined by itself", quoted(&entity.name))));
        }
        let value = self.work_out(entity);
        self.open.pop();
        self.values.insert(id, value.clone());
        value
    }

    fn work_out(&mut self, entity: &'a Entity<'a>) -> Read<Value<'a>> {
        let refuse = |what: &str| {
            Err(entity
                .place
                .refuse(format!("{} {what}", quoted(&entity.name))))
        };
        let (of, value) = match entity.meaning {
            Meaning::Literal(literals, index) => {
                let named = self
                    .plant
                    .define(entity.name.clone(), &Term::number(index as i64));
                return Ok(Value::Enumerated(Literals(literals), named));
            }
            Meaning::Location(index) => return Ok(Value::Plain(self.at(entity.scope, index))),
            Meaning::Declared(Declaration::Discrete(of, _)) => {
                return self.variable(entity, of, false);
            }
            Meaning::Declared(Declaration::Input(of)) => return self.variable(entity, of, true),
            Meaning::Declared(Declaration::Function) => {
                return refuse("is a function, and a project has none");
            }
            Meaning::Declared(
                Declaration::Constant(of, is) | Declaration::Algebraic(of, Some(is)),
            ) => (of, self.evaluate(is, entity.scope.into())?),
            Meaning::Declared(Declaration::Algebraic(of, None)) => (of, self.solve(entity)?),
            Meaning::Argument(Parameter::Algebraic(of), argument, caller) => {
                (of, self.evaluate(argument, caller.into())?)
            }
            _ => return refuse("has no value"),
        };
        let sort = self.sort(of, entity.scope)?;
        if matches!(sort, Sort::Foreign(..)) {
            return self.conform(&value, sort, entity.place);
        }
        let term = value.expect(sort, entity.place)?;
        // A second name for one word would only hide it.
        let is_alias = matches!(entity.meaning, Meaning::Argument(..))
            && !matches!(term.form(), Form::Apply(..));
        Ok(sort.holding(if is_alias {
            term
        } else {
            self.plant.define(entity.name.clone(), &term)
        }))
    }

    /// Whether the automaton of this scope is at a location.
    pub(super) fn at(&self, scope: ScopeId, location: usize) -> Term {
        match self.automata[scope] {
            Some(id) if self.plant.automata[id].locations.len() > 1 => Term::at(id, location),
            _ => Term::truth(true),
        }
    }

    /// The value that equations give: one in the component, or one in each of its locations.
    fn solve(&mut self, variable: &Entity<'a>) -> Read<Value<'a>> {
        let own = variable.name.rsplit('.').next().unwrap_or_default();
        let equation = |conditions: &'a Conditions| {
            conditions
                .equations
                .iter()
                .find(|(name, _)| name.text == own)
        };
        let missing = || {
            variable.place.refuse(format!(
                "{} has no value, and lacks an equation",
                quoted(&variable.name)
            ))
        };
        let bodies = &self.scopes.list[variable.scope].bodies;
        if let Some((_, is)) = bodies.iter().find_map(|body| equation(&body.conditions)) {
            return self.evaluate(is, variable.scope.into());
        }
        let mut arms = Vec::new();
        for (index, location) in bodies.iter().flat_map(|body| &body.locations).enumerate() {
            let (_, is) = equation(&location.conditions).ok_or_else(missing)?;
            arms.push((
                self.at(variable.scope, index),
                self.evaluate(is, variable.scope.into())?,
            ));
        }
        let (_, last) = arms.pop().ok_or_else(missing)?;
        self.cases(&arms, &last, variable.place)
    }

    fn variable(&mut self, entity: &Entity<'a>, of: &'a Type, is_input: bool) -> Read<Value<'a>> {
        let sort = self.sort(of, entity.scope)?;
        let Some(domain) = sort.domain() else {
            let why = match sort {
                Sort::Int(_) => "has no range: give it one, as in `int[0..9]`".to_owned(),
                _ => format!(
                    "holds {}; a project has truth values, ranges and enumerations",
                    sort.describe()
                ),
            };
            return Err(entity
                .place
                .refuse(format!("the variable {} {why}", quoted(&entity.name))));
        };
        let variable = match self.automata[entity.scope] {
            Some(owner) if !is_input => {
                let name = entity
                    .name
                    .rsplit('.')
                    .next()
                    .unwrap_or_default()
                    .to_owned();
                self.plant.variables.push(Variable {
                    name,
                    owner,
                    domain,
                    initial: None,
                })
            }
            _ => self.input(entity, domain)?,
        };
        Ok(sort.holding(self.plant.value_of(variable)))
    }

    /// An input is a component that changes its value whenever it likes.
    fn input(&mut self, entity: &Entity<'a>, domain: Domain) -> Read<VariableId> {
        let plant = &mut self.plant;
        let group = self.scopes.list[entity.scope].group().to_owned();
        let owner = plant
            .automata
            .push(Automaton::new(entity.name.clone(), group, entity.place));
        let variable = plant.variables.push(Variable {
            name: "value".to_owned(),
            owner,
            domain,
            initial: None,
        });
        let changed = (domain == Domain::Truth).then(|| plant.value_of(variable).not());
        let edge = Edge {
            update: vec![(variable, changed)],
            ..Edge::new(0, 0, Term::truth(true))
        };
        let event = plant.add_event(format!("{}.changes", entity.name), false, entity.place);
        plant.join(owner, event, vec![edge])?;
        Ok(variable)
    }

    fn start(&mut self, id: EntityId, of: &'a Type, start: &'a Start) -> Read<()> {
        let entity = &self.scopes.entities[id];
        let sort = self.sort(of, entity.scope)?;
        let (variable, _) = self.assignable(id, entity.scope, entity.place)?;
        let (low, high) = self.plant.variables[variable].domain.bounds();
        let mut values = Vec::new();
        match start {
            Start::Any => return Ok(()),
            Start::Default => values.push(Term::number(0.clamp(low, high))),
            Start::OneOf(written) => {
                for value in written {
                    let term = self
                        .evaluate(value, entity.scope.into())?
                        .expect(sort, value.place)?;
                    if term
                        .constant()
                        .is_some_and(|value| value < low || value > high)
                    {
                        let message = format!(
                            "{} starts outside its range {low}..{high}",
                            quoted(&entity.name)
                        );
                        return Err(value.place.refuse(message));
                    }
                    values.push(term);
                }
            }
        }
        match &values[..] {
            [only] if only.constant().is_some() => {
                self.plant.variables[variable].initial = only.constant()
            }
            _ => {
                let current = self.plant.value_of(variable);
                self.plant
                    .initial
                    .push(Term::any(values.iter().map(|value| current.equals(value))));
            }
        }
        Ok(())
    }
}
