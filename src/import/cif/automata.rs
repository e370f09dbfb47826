//! Automata: their locations, edges and alphabets.

use indexmap::{IndexMap, IndexSet};

use super::Reader;
use super::evaluate::Site;
use super::scopes::{EntityId, Meaning, ScopeId};
use super::syntax::{self, Body, Declaration, Expression, Name, Role, Shape, Update, Usage};
use super::value::{Sort, Value};
use crate::import::plant::{
    Atom, Automaton, AutomatonId, Edge, EventId, Form, ONLY_LOCATION, Place, Read, Term, VariableId,
};

type Assignments = IndexMap<VariableId, Term>;

impl<'a> Reader<'a> {
    pub(super) fn declare_automata(&mut self, order: &[ScopeId]) {
        let mut kindless = Vec::new();
        let mut supervisors = Vec::new();
        for &id in order {
            let scope = &self.scopes.list[id];
            let Some((role, body)) = scope.automaton() else {
                continue;
            };
            match role {
                Role::Unstated => kindless.push(scope.name.clone()),
                Role::Supervisor => supervisors.push(scope.name.clone()),
                Role::Plant | Role::Requirement => {}
            }
            let names = body.locations.iter().map(|location| location.name.as_ref());
            let names = names.map(|name| name.map_or(ONLY_LOCATION, |name| &name.text).to_owned());
            self.automata[id] = Some(self.plant.automata.push(Automaton {
                requirement: matches!(role, Role::Requirement | Role::Supervisor),
                locations: names.collect(),
                described_at: vec![scope.place, body.place],
                ..Automaton::new(scope.name.clone(), scope.group(), scope.place)
            }));
        }
        self.plant
            .note("Read as plants, since they have no kind", &kindless);
        self.plant.note(
            "Read these supervisors as requirements, which may stop only controllable events",
            &supervisors,
        );
    }

    pub(super) fn fill_automata(&mut self, order: &[ScopeId]) -> Read<()> {
        let mut unmarked = Vec::new();
        for &scope in order {
            let (Some(id), Some((_, body))) =
                (self.automata[scope], self.scopes.list[scope].automaton())
            else {
                continue;
            };
            self.mark(scope, id, body)?;
            if self.plant.automata[id].finals.is_empty() {
                unmarked.push(self.plant.automata[id].name.clone());
            }
            for (from, location) in body.locations.iter().enumerate() {
                for edge in &location.edges {
                    self.edge(scope, id, from, edge)?;
                }
            }
            self.complete_alphabet(scope, id, body)?;
        }
        if !unmarked.is_empty() {
            self.plant.marked.push(Term::truth(false));
        }
        self.plant.note(
            "No state is final, so no controller exists, because these automata mark no location",
            &unmarked,
        );
        Ok(())
    }

    /// Finds the initial and the final locations.
    fn mark(&mut self, scope: ScopeId, id: AutomatonId, body: &'a Body) -> Read<()> {
        let mut initial = Vec::new();
        let mut finals = Vec::new();
        for (index, location) in body.locations.iter().enumerate() {
            if let Some(condition) =
                self.condition_at(scope, index, &location.conditions.initial)?
            {
                initial.push(index);
                self.plant.initial.push(condition);
            }
            if let Some(condition) = self.condition_at(scope, index, &location.conditions.marked)? {
                finals.push(index);
                self.plant.marked.push(condition);
            }
        }
        let automaton = &mut self.plant.automata[id];
        if initial.is_empty() {
            let message = format!("the automaton {automaton} has no initial location");
            return Err(automaton.refuse(message));
        }
        automaton.initial = initial;
        automaton.finals = finals;
        Ok(())
    }

    /// That the predicates hold if the automaton is at the location. `None` if there are none, or they never hold.
    fn condition_at(
        &mut self,
        scope: ScopeId,
        location: usize,
        predicates: &'a [Expression],
    ) -> Read<Option<Term>> {
        let holds = self.predicate(predicates, scope.into())?;
        let is_possible = !predicates.is_empty() && holds.constant() != Some(0);
        Ok(is_possible.then(|| self.at(scope, location).implies(&holds)))
    }

    fn edge(
        &mut self,
        scope: ScopeId,
        id: AutomatonId,
        from: usize,
        written: &'a syntax::Edge,
    ) -> Read<()> {
        let target = written.target.as_ref();
        let to = target.map_or(Ok(from), |name| self.location(name, scope))?;
        let guard = self.predicate(&written.guards, scope.into())?;
        for (name, usage) in &written.events {
            let (event, carries) = self.event(name, scope)?;
            let received = carries.filter(|_| matches!(usage, Usage::Receive));
            let update = self.updates(&written.updates, Site { scope, received })?;
            let mut edge = Edge::new(from, to, guard.clone());
            edge.update = Vec::from_iter(update.into_iter().map(|(id, value)| (id, Some(value))));
            let ends = match (usage, carries) {
                (Usage::Synchronise, _) => {
                    self.plant.join(id, event, vec![edge])?;
                    continue;
                }
                (_, None) => {
                    return Err(
                        name.blame("has no type, so nothing can be sent or received over it")
                    );
                }
                _ if self.plant.automata[id].requirement => {
                    return Err(name.blame("is a channel, and only plants can send or receive"));
                }
                (Usage::Receive, _) => &mut self.channels[&event].receivers,
                (Usage::Send(None), Some(Sort::Void)) => &mut self.channels[&event].senders,
                (Usage::Send(None), _) => return Err(name.blame("needs a value to send")),
                (Usage::Send(Some(value)), Some(sort)) => {
                    edge.sends = Some(self.term(value, scope, sort)?);
                    &mut self.channels[&event].senders
                }
            };
            ends.entry(id).or_default().push(edge);
        }
        Ok(())
    }

    fn location(&self, name: &Name, scope: ScopeId) -> Read<usize> {
        let entity = self.scopes.entity(name, scope)?;
        match entity.meaning {
            Meaning::Location(index) if entity.scope == scope => Ok(index),
            _ => Err(name.blame("is not a location of this automaton")),
        }
    }

    fn updates(&mut self, updates: &'a [Update], site: Site<'a>) -> Read<Assignments> {
        let mut all = Assignments::new();
        for update in updates {
            let (place, assignments) = match update {
                Update::Assign(target, value) => {
                    let value = self.evaluate(value, site)?;
                    (target.place, self.assign(target, &value, site.scope)?)
                }
                Update::If(arms, otherwise) => {
                    (arms[0].0[0].place, self.branches(arms, otherwise, site)?)
                }
            };
            for (variable, value) in assignments {
                if all.insert(variable, value).is_some() {
                    let name = &self.plant.variables[variable].name;
                    return Err(place.blame(name, "is assigned twice"));
                }
            }
        }
        Ok(all)
    }

    fn branches(
        &mut self,
        written: &'a [(Vec<Expression>, Vec<Update>)],
        otherwise: &'a [Update],
        site: Site<'a>,
    ) -> Read<Vec<(VariableId, Term)>> {
        let mut arms = Vec::new();
        for (guards, updates) in written {
            arms.push((self.predicate(guards, site)?, self.updates(updates, site)?));
        }
        let otherwise = self.updates(otherwise, site)?;
        let all = arms.iter().map(|(_, arm)| arm).chain([&otherwise]);
        let variables: IndexSet<VariableId> = all.flat_map(IndexMap::keys).copied().collect();
        self.charge(variables.len() * arms.len(), written[0].0[0].place)?;
        let merged = variables.into_iter().map(|variable| {
            let kept = self.plant.value_of(variable);
            let value = |arm: &Assignments| arm.get(&variable).unwrap_or(&kept).clone();
            let arms = Vec::from_iter(arms.iter().map(|(test, arm)| (test.clone(), value(arm))));
            (variable, Term::cases(&arms, &value(&otherwise)))
        });
        Ok(merged.collect())
    }

    fn assign(
        &mut self,
        target: &Expression,
        value: &Value<'a>,
        scope: ScopeId,
    ) -> Read<Vec<(VariableId, Term)>> {
        match (&target.shape, value) {
            (Shape::Name(name), _) => {
                let (variable, sort) =
                    self.assignable(self.scopes.resolve(name, scope)?, scope, name.place)?;
                Ok(vec![(variable, value.expect(sort, name.place)?)])
            }
            (Shape::Row(targets), Value::Row(values, _)) if targets.len() == values.len() => {
                let pairs = targets.iter().zip(values.iter());
                let each = pairs.map(|(target, value)| self.assign(target, value, scope));
                Ok(each.collect::<Read<Vec<_>>>()?.concat())
            }
            _ => {
                Err(target.refuse("expected a variable, or as many variables as there are values"))
            }
        }
    }

    /// A discrete variable of the automaton that is `scope`.
    pub(super) fn assignable(
        &mut self,
        id: EntityId,
        scope: ScopeId,
        place: Place,
    ) -> Read<(VariableId, Sort<'a>)> {
        let entity = &self.scopes.entities[id];
        if entity.scope == scope
            && matches!(entity.meaning, Meaning::Declared(Declaration::Discrete(..)))
        {
            let value = self.value_of(id)?;
            if let Some(Form::Atom(Atom::Variable(variable), _)) = value.term().map(Term::form) {
                return Ok((*variable, value.sort()));
            }
        }
        Err(place.blame(&entity.name, "is not a discrete variable of this automaton"))
    }

    fn complete_alphabet(&mut self, scope: ScopeId, id: AutomatonId, body: &'a Body) -> Read<()> {
        if let Some(names) = &body.alphabet {
            let alphabet = self.events_named(names, scope)?;
            let automaton = &self.plant.automata[id];
            let mut events = automaton.edges.keys();
            if let Some(&stray) = events.find(|event| !alphabet.contains(*event)) {
                let stray = &self.plant.events[stray];
                return Err(automaton.refuse(format!(
                    "{automaton} has an edge for {stray}, which is not in its alphabet"
                )));
            }
            for event in alphabet {
                self.plant.join(id, event, Vec::new())?;
            }
        }
        let monitored = match &body.monitors {
            None => IndexSet::new(),
            Some(names) if names.is_empty() => {
                self.plant.automata[id].edges.keys().copied().collect()
            }
            Some(names) => self.events_named(names, scope)?,
        };
        monitored
            .into_iter()
            .try_for_each(|event| self.monitor(id, event))
    }

    pub(super) fn events_named(
        &mut self,
        names: &[Name],
        scope: ScopeId,
    ) -> Read<IndexSet<EventId>> {
        let event = |name| Ok(self.event(name, scope)?.0);
        names.iter().map(event).collect()
    }

    /// A monitor never stops the event: where it has no edge, it stays.
    fn monitor(&mut self, id: AutomatonId, event: EventId) -> Read<()> {
        let automaton = &self.plant.automata[id];
        let Some(edges) = automaton.edges.get(&event) else {
            let event = &self.plant.events[event];
            let message = format!("{automaton} monitors {event}, which is not in its alphabet");
            return Err(automaton.refuse(message));
        };
        let mut guards = vec![Vec::new(); automaton.locations.len()];
        for edge in edges {
            guards[edge.from].push(edge.guard.clone());
        }
        let stay = |(guards, at)| Edge::new(at, at, Term::any(guards).not());
        let stays = guards.into_iter().zip(0..).map(stay);
        let stays = stays.filter(|edge| !edge.guard.never_holds()).collect();
        self.plant.join(id, event, stays)
    }
}
