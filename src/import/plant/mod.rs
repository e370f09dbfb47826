//! Automata with variables, as CIF and Supremica both have them, and their way into a project.
//!
//! A reader fills a [`Plant`], rewrites what a project cannot say, and converts it.

mod algebra;
mod convert;
mod files;
mod outcome;
mod spell;
mod term;
#[cfg(test)]
pub(super) mod testing;

use std::fmt;

pub(super) use files::Files;
use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
pub(super) use term::{Atom, Domain, Form, Operator, Term};

use super::Limit;
use super::names::note;
pub(super) use super::{Fault, Place, Read};
use crate::model::EdgeLayout;
use crate::model::names::quoted;

index_vec::define_index_type! { pub(super) struct AutomatonId = usize; }
index_vec::define_index_type! { pub(super) struct EventId = usize; }
index_vec::define_index_type! { pub(super) struct VariableId = usize; }
index_vec::define_index_type! { pub(super) struct DefinitionId = usize; }

/// Templates and rewriting multiply transitions; this keeps the product in memory.
const EDGES: Limit = Limit(1_000_000, "the model has more transitions");
/// The most values that are ever listed as one transition each.
pub(super) const MAX_LISTED_VALUES: u64 = 1024;
/// The name of a location that has none in the file.
pub(super) const ONLY_LOCATION: &str = "on";

/// Names are the file's own, with `.` between a group and its member.
#[derive(Default)]
pub(super) struct Plant {
    pub automata: IndexVec<AutomatonId, Automaton>,
    pub events: IndexVec<EventId, Event>,
    pub variables: IndexVec<VariableId, Variable>,
    definitions: IndexVec<DefinitionId, (String, Term)>,
    pub risks: Vec<(String, Term)>,
    /// Conditions on the start.
    pub initial: Vec<Term>,
    /// Conditions on a final state.
    pub marked: Vec<Term>,
    pub keep_alive: Vec<EventId>,
    pub notes: Vec<String>,
    /// What the files say, for people, of the things at these places.
    pub descriptions: FxHashMap<Place, String>,
    /// The events that became several interactions.
    divided: IndexSet<String>,
    edges_made: usize,
}

pub(super) struct Automaton {
    pub name: String,
    pub place: Place,
    /// The places of all that it is made from.
    pub described_at: Vec<Place>,
    /// The name of the group that holds it; empty at the top.
    pub group: String,
    pub requirement: bool,
    pub locations: Vec<String>,
    pub initial: Vec<usize>,
    pub finals: Vec<usize>,
    /// Its alphabet, with the edges of each event. [`Plant::join`] adds to it.
    pub edges: IndexMap<EventId, Vec<Edge>>,
    /// The drawn centres of its locations.
    pub centres: Vec<(usize, (f32, f32))>,
}

impl Automaton {
    /// With one location and no edges.
    pub fn new(name: String, group: &str, place: Place) -> Self {
        Self {
            name,
            place,
            described_at: vec![place],
            group: group.to_owned(),
            requirement: false,
            locations: vec![ONLY_LOCATION.to_owned()],
            initial: vec![0],
            finals: Vec::new(),
            edges: IndexMap::new(),
            centres: Vec::new(),
        }
    }

    pub fn refuse(&self, message: String) -> Fault {
        self.place.refuse(message)
    }
}

impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quoted(&self.name))
    }
}

#[derive(Clone)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub guard: Term,
    /// `None` is any value.
    pub update: Vec<(VariableId, Option<Term>)>,
    /// The value that it puts on a channel.
    pub sends: Option<Term>,
    pub shape: EdgeLayout,
}

impl Edge {
    pub fn new(from: usize, to: usize, guard: Term) -> Self {
        Self {
            from,
            to,
            guard,
            update: Vec::new(),
            sends: None,
            shape: EdgeLayout::default(),
        }
    }

    pub fn assigned(&self, variable: VariableId) -> Option<&Term> {
        let (_, value) = self.update.iter().find(|(target, _)| *target == variable)?;
        value.as_ref()
    }
}

pub(super) struct Event {
    pub name: String,
    pub place: Place,
    pub controllable: bool,
    /// An event with none is no interaction of the project.
    pub participants: Vec<AutomatonId>,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quoted(&self.name))
    }
}

pub(super) struct Variable {
    pub name: String,
    /// In the end, the only automaton that writes it.
    pub owner: AutomatonId,
    pub domain: Domain,
    /// `None` is any value.
    pub initial: Option<i64>,
}

impl Plant {
    /// Notes `sentence: a, b, c.`, unless there are no names.
    pub fn note<'a>(&mut self, sentence: &str, names: impl IntoIterator<Item = &'a String>) {
        let names = names.into_iter().map(|name| quoted(name));
        note(&mut self.notes, sentence, names);
    }

    pub fn add_event(&mut self, name: String, controllable: bool, place: Place) -> EventId {
        self.events.push(Event {
            name,
            place,
            controllable,
            participants: Vec::new(),
        })
    }

    /// It may start with any value.
    pub fn add_variable(&mut self, name: &str, owner: AutomatonId, domain: Domain) -> VariableId {
        self.variables.push(Variable {
            name: name.to_owned(),
            owner,
            domain,
            initial: None,
        })
    }

    /// An automaton with one location, and no edges so far.
    pub fn add_automaton(&mut self, name: String, group: &str, place: Place) -> AutomatonId {
        self.automata.push(Automaton::new(name, group, place))
    }

    /// Names a term. The result stands for it, and is written as that name.
    pub fn define(&mut self, name: String, body: &Term) -> Term {
        Term::defined(self.definitions.push((name, body.clone())), body)
    }

    pub fn value_of(&self, variable: VariableId) -> Term {
        Term::atom(Atom::Variable(variable), self.variables[variable].domain)
    }

    /// Puts the event into the automaton's alphabet, with these further edges.
    pub fn join(&mut self, id: AutomatonId, event: EventId, edges: Vec<Edge>) -> Read<()> {
        let automaton = &mut self.automata[id];
        self.edges_made += edges.len().max(1);
        EDGES.check(self.edges_made, automaton.place)?;
        if !automaton.edges.contains_key(&event) {
            self.events[event].participants.push(id);
        }
        automaton.edges.entry(event).or_default().extend(edges);
        Ok(())
    }

    /// Lets an automaton with one location take part in the event, while the guard holds.
    pub fn join_while(&mut self, id: AutomatonId, event: EventId, guard: Term) -> Read<()> {
        self.join(id, event, vec![Edge::new(0, 0, guard)])
    }

    pub fn has_finals(&self) -> bool {
        (self.automata.iter()).any(|automaton| !automaton.finals.is_empty())
    }

    /// Takes the event out of every alphabet, and returns the edges that it had.
    pub fn withdraw(&mut self, event: EventId) -> Vec<(AutomatonId, Vec<Edge>)> {
        let participants = std::mem::take(&mut self.events[event].participants);
        let take = |id: AutomatonId| {
            let edges = self.automata[id].edges.shift_remove(&event);
            (id, edges.unwrap_or_default())
        };
        participants.into_iter().map(take).collect()
    }

    /// What a condition asks of a start, beyond the initial locations and values.
    pub fn at_start(&self, condition: &Term) -> Term {
        condition.substitute(&mut |atom| match atom {
            Atom::At(automaton, location) => {
                let initial = &self.automata[automaton].initial;
                let can_be = initial.contains(&location);
                (!can_be || initial.len() == 1).then(|| Term::truth(can_be))
            }
            Atom::Variable(id) => {
                let variable = &self.variables[id];
                variable.initial.map(|value| variable.domain.literal(value))
            }
            Atom::Next(_) | Atom::Received => None,
        })
    }

    /// Is it proved that no start meets these conditions as well as the plant's own?
    pub fn has_no_start(&self, further: &[Term]) -> bool {
        let somewhere = (self.automata.iter_enumerated())
            .map(|(id, automaton)| Term::any(automaton.initial.iter().map(|&at| Term::at(id, at))));
        let conditions = self.initial.iter().chain(further).cloned().chain(somewhere);
        self.at_start(&Term::all(conditions)).never_holds()
    }
}

/// Refuses a name that has grown too long with those of the groups around it.
pub(super) fn check_length(name: &str, place: Place) -> Read<()> {
    const LONGEST: usize = 1_000;
    if name.len() > LONGEST {
        let complaint = format!("is longer than the limit of {LONGEST}");
        return Err(place.blame_as("name", name, &complaint));
    }
    Ok(())
}

/// `group.name`, or `name` at the top.
pub(super) fn member_name(group: &str, name: &str) -> String {
    if group.is_empty() {
        name.to_owned()
    } else {
        format!("{group}.{name}")
    }
}
