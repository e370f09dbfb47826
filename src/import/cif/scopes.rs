//! The tree of components once every template is instantiated, and what a name means in it.

use std::collections::VecDeque;

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::syntax::{Body, Declaration, Expression, File, Name, Parameter, Role, Shape};
use crate::import::plant::{Fault, Place, Read, check_length, member_name};
use crate::import::{Limit, MAX_NESTING};
use crate::model::names::{did_you_mean, quoted};

index_vec::define_index_type! { pub(super) struct ScopeId = usize; }
index_vec::define_index_type! { pub(super) struct EntityId = usize; }

const ENTITIES: Limit = Limit(500_000, "the model declares more names");
const TOP: ScopeId = ScopeId::from_raw_unchecked(0);

#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub list: IndexVec<ScopeId, Scope<'a>>,
    pub entities: IndexVec<EntityId, Entity<'a>>,
    /// Instances that wait for their templates to be declared.
    pending: VecDeque<Instance<'a>>,
}

/// The whole model, a group or an automaton.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// From the top, with dots.
    pub name: String,
    pub place: Place,
    /// Several, if files add to one group.
    pub bodies: Vec<&'a Body>,
    pub members: IndexMap<&'a str, EntityId>,
    /// Where other names are looked up. For an instance, that is around its template.
    outer: Option<ScopeId>,
    is_instance: bool,
    depth: usize,
}

pub(super) struct Entity<'a> {
    /// From the top, with dots.
    pub name: String,
    pub place: Place,
    pub scope: ScopeId,
    pub meaning: Meaning<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Component(ScopeId),
    Declared(&'a Declaration),
    /// One of an enumeration's literals.
    Literal(&'a [Name], usize),
    Location(usize),
    /// What a parameter was given, and where that was written.
    Argument(&'a Parameter, &'a Expression, ScopeId),
}

struct Instance<'a> {
    scope: ScopeId,
    caller: ScopeId,
    template: &'a Name,
    arguments: &'a [Expression],
}

impl Entity<'_> {
    /// Without the groups around it.
    pub fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    /// With a sentence whose subject it is.
    pub fn blame(&self, complaint: &str) -> Fault {
        self.place.blame(&self.name, complaint)
    }

    /// The same, with what it is in front.
    pub fn blame_as(&self, kind: &str, complaint: &str) -> Fault {
        self.place.blame_as(kind, &self.name, complaint)
    }
}

impl<'a> Scope<'a> {
    /// `None` for a group.
    pub fn automaton(&self) -> Option<(Role, &'a Body)> {
        let body = self.bodies.first()?;
        Some((body.role?, body))
    }

    /// The name of the group that it is, or that it is in.
    pub fn group(&self) -> &str {
        match self.automaton() {
            Some(_) => self.name.rsplit_once('.').map_or("", |(group, _)| group),
            None => &self.name,
        }
    }
}

impl<'a> Scopes<'a> {
    pub fn new(files: &'a [File]) -> Read<Self> {
        let mut scopes = Self::default();
        scopes.list.push(Scope::default());
        for file in files {
            let mut scope = TOP;
            if let Some(namespace) = &file.namespace {
                for name in namespace.text.split('.') {
                    scope = scopes.group(scope, name, namespace.place)?;
                }
            }
            scopes.fill(scope, &file.body)?;
        }
        while let Some(instance) = scopes.pending.pop_front() {
            scopes.instantiate(&instance)?;
        }
        Ok(scopes)
    }

    fn declare(
        &mut self,
        scope: ScopeId,
        name: &'a str,
        place: Place,
        meaning: Meaning<'a>,
    ) -> Read<()> {
        let full = member_name(&self.list[scope].name, name);
        ENTITIES.check(self.entities.len() + 1, place)?;
        check_length(&full, place)?;
        let id = self.entities.next_idx();
        if self.list[scope].members.insert(name, id).is_some() {
            return Err(place.blame(&full, "is declared twice"));
        }
        self.entities.push(Entity {
            name: full,
            place,
            scope,
            meaning,
        });
        Ok(())
    }

    fn component(&mut self, outer: ScopeId, name: &'a str, place: Place) -> Read<ScopeId> {
        let depth = self.list[outer].depth + 1;
        if depth > MAX_NESTING {
            return Err(place.refuse(format!(
                "components are nested deeper than the limit of {MAX_NESTING}: \
                 does the definition of {} instantiate itself?",
                quoted(name)
            )));
        }
        self.declare(outer, name, place, Meaning::Component(self.list.next_idx()))?;
        Ok(self.list.push(Scope {
            name: member_name(&self.list[outer].name, name),
            place,
            outer: Some(outer),
            depth,
            ..Scope::default()
        }))
    }

    /// Groups of one name are one group.
    fn group(&mut self, outer: ScopeId, name: &'a str, place: Place) -> Read<ScopeId> {
        if let Some(&known) = self.list[outer].members.get(name)
            && let Meaning::Component(scope) = self.entities[known].meaning
            && !self.list[scope].is_instance
            && self.list[scope].automaton().is_none()
        {
            return Ok(scope);
        }
        self.component(outer, name, place)
    }

    fn fill(&mut self, scope: ScopeId, body: &'a Body) -> Read<()> {
        self.list[scope].bodies.push(body);
        for (Name { text, place }, declaration) in &body.declarations {
            match declaration {
                Declaration::Component(body) => {
                    let inner = match body.role {
                        None => self.group(scope, text, *place)?,
                        Some(_) => self.component(scope, text, *place)?,
                    };
                    self.fill(inner, body)?;
                }
                Declaration::Instance(template, arguments) => {
                    let inner = self.component(scope, text, *place)?;
                    self.list[inner].is_instance = true;
                    self.pending.push_back(Instance {
                        scope: inner,
                        caller: scope,
                        template,
                        arguments,
                    });
                }
                _ => self.declare(scope, text, *place, Meaning::Declared(declaration))?,
            }
            if let Declaration::Enumeration(literals) = declaration {
                for (index, Name { text, place }) in literals.iter().enumerate() {
                    self.declare(scope, text, *place, Meaning::Literal(literals, index))?;
                }
            }
        }
        for (index, location) in body.locations.iter().enumerate() {
            if let Some(name) = &location.name {
                self.declare(scope, &name.text, name.place, Meaning::Location(index))?;
            }
        }
        Ok(())
    }

    fn instantiate(&mut self, instance: &Instance<'a>) -> Read<()> {
        let called = instance.template;
        let template = self.entity(called, instance.caller)?;
        let Meaning::Declared(Declaration::Template(parameters, body)) = template.meaning else {
            return Err(called.blame("is not the definition of a component"));
        };
        let (wanted, given) = (parameters.len(), instance.arguments.len());
        if wanted != given {
            return Err(called.blame(&format!("takes {wanted} arguments, and is given {given}")));
        }
        self.list[instance.scope].outer = Some(template.scope);
        for ((name, parameter), argument) in parameters.iter().zip(instance.arguments) {
            let meaning = Meaning::Argument(parameter, argument, instance.caller);
            self.declare(instance.scope, &name.text, name.place, meaning)?;
        }
        self.fill(instance.scope, body)
    }

    /// Every scope, each before what it holds, in the order of the files.
    pub fn in_order(&self) -> Vec<ScopeId> {
        let mut order = Vec::new();
        let mut pending = vec![TOP];
        while let Some(scope) = pending.pop() {
            order.push(scope);
            for &member in self.list[scope].members.values().rev() {
                if let Meaning::Component(inner) = self.entities[member].meaning {
                    pending.push(inner);
                }
            }
        }
        order
    }

    /// Never a parameter that only passes on a reference.
    pub fn resolve(&self, name: &Name, from: ScopeId) -> Read<EntityId> {
        self.follow(name, from, &mut 0)
    }

    pub fn entity(&self, name: &Name, from: ScopeId) -> Read<&Entity<'a>> {
        Ok(&self.entities[self.resolve(name, from)?])
    }

    fn follow(&self, name: &Name, from: ScopeId, hops: &mut usize) -> Read<EntityId> {
        let outwards = std::iter::successors(Some(from), |&scope| self.list[scope].outer);
        let (path, mut searched): (&str, Vec<ScopeId>) = match name.text.split_at_checked(1) {
            Some(("^", path)) => (path, vec![TOP]),
            Some((".", path)) => {
                let mut templates = outwards.filter(|&scope| self.list[scope].is_instance);
                (path, vec![templates.next().unwrap_or(TOP)])
            }
            _ => (&name.text, outwards.collect()),
        };
        let mut parts = path.split('.').peekable();
        loop {
            let part = parts.next().unwrap_or_default();
            let tables = || searched.iter().map(|&scope| &self.list[scope].members);
            let Some(&found) = tables().find_map(|members| members.get(part)) else {
                let hint = did_you_mean(part, tables().flat_map(IndexMap::keys).copied());
                return Err(name.blame(&format!("is not declared{hint}")));
            };
            let found = self.passed_on(found, hops)?;
            searched = match self.entities[found].meaning {
                _ if parts.peek().is_none() => return Ok(found),
                Meaning::Component(inner) => vec![inner],
                _ => Vec::new(),
            };
        }
    }

    fn passed_on(&self, entity: EntityId, hops: &mut usize) -> Read<EntityId> {
        let Meaning::Argument(Parameter::Reference, argument, caller) =
            self.entities[entity].meaning
        else {
            return Ok(entity);
        };
        *hops += 1;
        let complaint = match &argument.shape {
            _ if *hops > MAX_NESTING => "leads back to itself",
            Shape::Name(name) => return self.follow(name, caller, hops),
            _ => "must be a name",
        };
        let parameter = quoted(&self.entities[entity].name);
        Err(argument.refuse(format!("the argument for {parameter} {complaint}")))
    }
}
