//! The project's names for the parts of a plant, and its terms as the project's text.

use std::cell::Cell;

use index_vec::IndexVec;

use super::{Atom, AutomatonId, DefinitionId, EventId, Form, Place, Plant, Read, Term, VariableId};
use crate::import::names::Names;
use crate::model::expr::{Code, Dialect, Printer};
use crate::model::names::KEYWORDS;

/// The most operators and operands in all of a project's expressions together.
const MAX_WRITTEN: usize = 10_000_000;

pub(super) struct Speller<'a> {
    plant: &'a Plant,
    pub automata: IndexVec<AutomatonId, String>,
    pub locations: IndexVec<AutomatonId, Vec<String>>,
    /// Empty for an event without participants.
    pub events: IndexVec<EventId, String>,
    pub variables: IndexVec<VariableId, String>,
    pub definitions: IndexVec<DefinitionId, String>,
    written: Cell<usize>,
}

impl<'a> Speller<'a> {
    pub fn new(plant: &'a Plant, notes: &mut Vec<String>) -> Self {
        let automata = assign("automaton", plant.automata.iter().map(|a| &a.name), notes);
        let locations = (plant.automata.iter().zip(&automata))
            .map(|(automaton, name)| {
                assign(&format!("{name} location"), &automaton.locations, notes)
            })
            .collect();

        let used = || {
            plant
                .events
                .iter_enumerated()
                .filter(|(_, event)| !event.participants.is_empty())
        };
        let mut events = index_vec::index_vec![String::new(); plant.events.len()];
        for ((id, _), name) in
            used().zip(assign("event", used().map(|(_, event)| &event.name), notes))
        {
            events[id] = name;
        }

        let keywords = KEYWORDS.map(String::from);
        let mut locals: IndexVec<AutomatonId, Option<Names>> =
            plant.automata.iter().map(|_| None).collect();
        let variables: IndexVec<VariableId, String> = (plant.variables.iter())
            .map(|variable| {
                operand_name(
                    locals[variable.owner].get_or_insert_with(|| Names::beside(&keywords)),
                    &variable.name,
                )
            })
            .collect();
        // No definition may share its name with a variable of any component.
        let mut globals = Names::beside(variables.iter().chain(&keywords));
        let definitions = plant
            .definitions
            .iter()
            .map(|(name, _)| operand_name(&mut globals, name))
            .collect();

        Self {
            plant,
            automata: automata.into(),
            locations,
            events,
            variables,
            definitions,
            written: Cell::new(0),
        }
    }

    /// The term as `reader` writes it, or as the project does. `place` takes the blame if it is too large.
    pub fn text(&self, term: &Term, reader: Option<AutomatonId>, place: Place) -> Read<String> {
        term.check("an expression that follows from this", place)?;
        self.written.set(self.written.get() + term.size());
        if self.written.get() > MAX_WRITTEN {
            return Err(place.refuse(format!(
                "the model's expressions have more parts than the limit of {MAX_WRITTEN}"
            )));
        }
        let leaf = |leaf: &&Term| Code::operand(self.leaf(leaf, reader));
        Ok(Printer::new(&Dialect::PROJECT, leaf)
            .print(&term.unshared())
            .text)
    }

    /// As [`Self::text`], but empty for `true`.
    pub fn condition(
        &self,
        term: &Term,
        reader: Option<AutomatonId>,
        place: Place,
    ) -> Read<String> {
        match term.literal() {
            Some(1) => Ok(String::new()),
            _ => self.text(term, reader, place),
        }
    }

    fn leaf(&self, term: &Term, reader: Option<AutomatonId>) -> String {
        match term.form() {
            Form::Defined(id, _) => self.definitions[*id].clone(),
            Form::Atom(Atom::At(id, location), _) => {
                format!("{}@{}", self.automata[*id], self.locations[*id][*location])
            }
            Form::Atom(Atom::Variable(id), _) => match self.plant.variables[*id].owner {
                owner if Some(owner) == reader => self.variables[*id].clone(),
                owner => format!("{}.{}", self.automata[owner], self.variables[*id]),
            },
            // No project is valid with this, so a reader's slip cannot pass for a model.
            _ => "'".to_owned(),
        }
    }
}

/// `cell[2].start` as `cell_2_start`.
fn joined(name: &str) -> String {
    Vec::from_iter(
        name.split(['.', ':', '[', ']'])
            .filter(|piece| !piece.is_empty()),
    )
    .join("_")
}

fn assign<'a>(
    kind: &str,
    names: impl IntoIterator<Item = &'a String>,
    notes: &mut Vec<String>,
) -> Vec<String> {
    let names: Vec<String> = names.into_iter().map(|name| joined(name)).collect();
    Names::assign(kind, names.iter().map(String::as_str), notes).0
}

/// A name that stands alone in an expression, and so must not look like a number.
fn operand_name(taken: &mut Names, wanted: &str) -> String {
    match joined(wanted) {
        name if name.starts_with(|c: char| c.is_ascii_digit()) => taken.fresh(&format!("_{name}")),
        name => taken.fresh(&name),
    }
}
