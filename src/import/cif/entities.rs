//! What declared names stand for: types, events, constants and variables. Each is worked out when it is first needed.

use super::Reader;
use super::scopes::{Entity, EntityId, Meaning, ScopeId};
use super::syntax::{Conditions, Declaration, Expression, Name, Parameter, Start, Type};
use super::value::{Literals, Sort, Value};
use crate::import::MAX_NESTING;
use crate::import::names::note;
use crate::import::plant::{Domain, Edge, EventId, Form, Read, Term, VariableId};
use crate::model::Bounds;
use crate::model::names::quoted;

/// The longest chain of names of which each is defined by the next.
const MAX_CHAIN: usize = 400;

impl<'a> Reader<'a> {
    /// Makes every variable with its start, and every definition that can be read.
    pub(super) fn declare_values(&mut self, order: &[ScopeId]) -> Read<()> {
        let scopes = self.scopes;
        let ids = order
            .iter()
            .flat_map(|&id| scopes.list[id].members.values());
        let members = ids.map(|&id| (id, &scopes.entities[id]));
        // A project knows an enumeration by definitions that follow each other.
        for (id, entity) in members.clone() {
            if let Meaning::Literal(..) = entity.meaning {
                self.value_of(id)?;
            }
        }
        for (id, entity) in members.clone() {
            if let Meaning::Declared(Declaration::Discrete(..) | Declaration::Input(_)) =
                entity.meaning
            {
                self.value_of(id)?;
            }
        }
        let mut unreadable = Vec::new();
        for (id, entity) in members {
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
        let sentence = "Left out what the model does not use, and cannot be read";
        note(&mut self.plant.notes, sentence, unreadable);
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
            let entity = self.scopes.entity(name, scope)?;
            hops += 1;
            of = match entity.meaning {
                _ if hops > MAX_NESTING => {
                    return Err(name.blame_as("type", "is defined by itself"));
                }
                Meaning::Declared(Declaration::Type(of)) => of,
                Meaning::Declared(Declaration::Enumeration(literals)) => {
                    return Ok(Sort::Enumeration(Literals(literals)));
                }
                _ => return Err(name.blame("is not a type")),
            };
            scope = entity.scope;
        }
    }

    fn range(&mut self, ends: &'a [Expression; 2], scope: ScopeId) -> Read<Sort<'a>> {
        let mut end = |end: &'a Expression| {
            let value = self.term(end, scope, Sort::Int(None))?.constant();
            let value = value.filter(|&value| i32::try_from(value).is_ok());
            value.ok_or_else(|| end.refuse("the end of a range must be a constant of 32 bits"))
        };
        let (low, high) = (end(&ends[0])?, end(&ends[1])?);
        if low > high {
            return Err(ends[0].refuse(format!("the range {low}..{high} is empty")));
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
        let Meaning::Declared(Declaration::Event(controllable, carries)) = entity.meaning else {
            return Err(name.blame("is not an event"));
        };
        let Some(controllable) = *controllable else {
            let complaint = "must be declared `controllable` or `uncontrollable`";
            return Err(entity.blame_as("event", complaint));
        };
        let carries = carries.as_ref().map(|of| self.sort(of, entity.scope));
        let carries = carries.transpose()?;
        let add = || {
            self.plant
                .add_event(entity.name.clone(), controllable, entity.place)
        };
        let event = *self.events.entry(id).or_insert_with(add);
        match carries {
            Some(sort @ Sort::Foreign(..)) => {
                let complaint = format!("carries {sort}, which a project cannot hold");
                return Err(entity.blame_as("channel", &complaint));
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
            return Err(entity.blame(&format!(
                "ends a chain of definitions that is longer than the limit of {MAX_CHAIN}"
            )));
        }
        if !self.open.insert(id) {
            return Err(entity.blame("is defined by itself"));
        }
        let value = self.work_out(entity);
        self.open.pop();
        self.values.insert(id, value.clone());
        value
    }

    fn work_out(&mut self, entity: &'a Entity<'a>) -> Read<Value<'a>> {
        let (of, value) = match entity.meaning {
            Meaning::Literal(literals, index) => {
                let number = Term::number(index as i64);
                let named = self.plant.define(entity.name.clone(), &number);
                return Ok(Value::Enumerated(Literals(literals), named));
            }
            Meaning::Location(index) => return Ok(Value::Plain(self.at(entity.scope, index))),
            Meaning::Declared(Declaration::Discrete(of, _)) => {
                return self.variable(entity, of, false);
            }
            Meaning::Declared(Declaration::Input(of)) => return self.variable(entity, of, true),
            Meaning::Declared(Declaration::Function) => {
                return Err(entity.blame("is a function, and a project has none"));
            }
            Meaning::Declared(
                Declaration::Constant(of, is) | Declaration::Algebraic(of, Some(is)),
            ) => (of, self.evaluate(is, entity.scope.into())?),
            Meaning::Declared(Declaration::Algebraic(of, None)) => (of, self.solve(entity)?),
            Meaning::Argument(Parameter::Algebraic(of), argument, caller) => {
                (of, self.evaluate(argument, caller.into())?)
            }
            _ => return Err(entity.blame("has no value")),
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
        let equation = |conditions: &'a Conditions| {
            let mut equations = conditions.equations.iter();
            equations.find(|(name, _)| name.text == variable.own_name())
        };
        let missing = || variable.blame("has no value, and lacks an equation");
        let bodies = &self.scopes.list[variable.scope].bodies;
        if let Some((_, is)) = bodies.iter().find_map(|body| equation(&body.conditions)) {
            return self.evaluate(is, variable.scope.into());
        }
        let mut arms = Vec::new();
        for (index, location) in bodies.iter().flat_map(|body| &body.locations).enumerate() {
            let (_, is) = equation(&location.conditions).ok_or_else(missing)?;
            let value = self.evaluate(is, variable.scope.into())?;
            arms.push((self.at(variable.scope, index), value));
        }
        let (_, last) = arms.pop().ok_or_else(missing)?;
        self.cases(&arms, &last, variable.place)
    }

    fn variable(&mut self, entity: &Entity<'a>, of: &'a Type, is_input: bool) -> Read<Value<'a>> {
        let sort = self.sort(of, entity.scope)?;
        let Some(domain) = sort.domain() else {
            let why = match sort {
                Sort::Int(_) => "has no range: give it one, as in `int[0..9]`".to_owned(),
                _ => format!("holds {sort}; a project has truth values, ranges and enumerations"),
            };
            return Err(entity.blame_as("variable", &why));
        };
        let variable = match self.automata[entity.scope] {
            Some(owner) if !is_input => self.plant.add_variable(entity.own_name(), owner, domain),
            _ => self.input(entity, domain)?,
        };
        Ok(sort.holding(self.plant.value_of(variable)))
    }

    /// An input is a component that changes its value whenever it likes.
    fn input(&mut self, entity: &Entity<'a>, domain: Domain) -> Read<VariableId> {
        let plant = &mut self.plant;
        let group = self.scopes.list[entity.scope].group();
        let owner = plant.add_automaton(entity.name.clone(), group, entity.place);
        let variable = plant.add_variable("value", owner, domain);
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
        let Bounds { low, high } = self.plant.variables[variable].domain.bounds();
        let mut values = Vec::new();
        match start {
            Start::Any => return Ok(()),
            Start::Default => values.push(Term::number(0.clamp(low, high))),
            Start::OneOf(written) => {
                for value in written {
                    let term = self.term(value, entity.scope, sort)?;
                    if term.constant().is_some_and(|at| at < low || at > high) {
                        let complaint = format!("starts outside its range {low}..{high}");
                        return Err(value.place.blame(&entity.name, &complaint));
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
                let cases = values.iter().map(|value| current.equals(value));
                self.plant.initial.push(Term::any(cases));
            }
        }
        Ok(())
    }
}
