//! The project's names for the parts of a plant, and its terms as the project's text.

use std::cell::Cell;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Atom, AutomatonId, DefinitionId, EventId, Form, Place, Plant, Read, Term, VariableId};
use crate::import::Limit;
use crate::import::names::Names;
use crate::model::expr::{Code, Dialect, Printer};
use crate::model::names::KEYWORDS;

/// The most operators and operands in all of a project's expressions together.
const WRITTEN: Limit = Limit(10_000_000, "the model's expressions have more parts");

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

        let used = (plant.events.iter()).filter(|event| !event.participants.is_empty());
        let mut labels = assign("event", used.map(|event| &event.name), notes).into_iter();
        let events = plant
            .events
            .iter()
            .map(|event| match event.participants[..] {
                [] => String::new(),
                _ => labels.next().unwrap_or_default(),
            });

        let keywords = KEYWORDS.map(String::from);
        let mut locals = FxHashMap::default();
        let variables = IndexVec::from_iter(plant.variables.iter().map(|variable| {
            let taken = locals
                .entry(variable.owner)
                .or_insert_with(|| Names::beside(&keywords));
            operand_name(taken, &variable.name)
        }));
        // No definition may share its name with a variable of any component.
        let mut globals = Names::beside(variables.iter().chain(&keywords));
        let definitions = plant.definitions.iter();
        let definitions = definitions.map(|(name, _)| operand_name(&mut globals, name));

        Self {
            plant,
            automata: automata.into(),
            locations,
            events: events.collect(),
            variables,
            definitions: definitions.collect(),
            written: Cell::new(0),
        }
    }

    /// The term as `reader` writes it, or as the project does. `place` takes the blame if it is too large.
    pub fn text(&self, term: &Term, reader: Option<AutomatonId>, place: Place) -> Read<String> {
        term.check("an expression that follows from this", place)?;
        self.written.set(self.written.get() + term.size());
        WRITTEN.check(self.written.get(), place)?;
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
    let pieces = name.split(['.', ':', '[', ']']);
    Vec::from_iter(pieces.filter(|piece| !piece.is_empty())).join("_")
}

fn assign<'a>(
    kind: &str,
    names: impl IntoIterator<Item = &'a String>,
    notes: &mut Vec<String>,
) -> Vec<String> {
    Names::assign(kind, names.into_iter().map(|name| joined(name)), notes)
}

/// A name that stands alone in an expression, and so must not look like a number.
fn operand_name(taken: &mut Names, wanted: &str) -> String {
    match joined(wanted) {
        name if name.starts_with(|c: char| c.is_ascii_digit()) => taken.fresh(&format!("_{name}")),
        name => taken.fresh(&name),
    }
}
