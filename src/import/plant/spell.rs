//! The project's names for the parts of a plant, and its terms as the project's text.

use std::cell::Cell;

use index_vec::IndexVec;

use super::{
    Atom, AutomatonId, DefinitionId, EventId, Form, Operator, Place, Plant, Read, Term, VariableId,
};
use crate::import::names::Names;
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

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Implies,
    Any,
    All,
    Compare,
    Sum,
    Product,
    Operand,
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
        if let Some(excess) = term.excess() {
            return Err(place.refuse(format!("an expression that follows from this {excess}")));
        }
        self.written.set(self.written.get() + term.size());
        if self.written.get() > MAX_WRITTEN {
            return Err(place.refuse(format!(
                "the model's expressions have more parts than the limit of {MAX_WRITTEN}"
            )));
        }
        Ok(self.spell(term, reader, Level::Choice))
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

    fn spell(&self, term: &Term, reader: Option<AutomatonId>, least: Level) -> String {
        match term.form() {
            Form::Literal(value) if term.is_truth() => (*value != 0).to_string(),
            Form::Literal(value) => value.to_string(),
            Form::Defined(id, _) => self.definitions[*id].clone(),
            Form::Atom(Atom::At(id, location), _) => {
                format!("{}@{}", self.automata[*id], self.locations[*id][*location])
            }
            Form::Atom(Atom::Variable(id), _) => match self.plant.variables[*id].owner {
                owner if Some(owner) == reader => self.variables[*id].clone(),
                owner => format!("{}.{}", self.automata[owner], self.variables[*id]),
            },
            // No project is valid with this, so a reader's slip cannot pass for a model.
            Form::Atom(Atom::Next(_) | Atom::Received, _) => "'".to_owned(),
            Form::Apply(operator, parts) => match self.apply(*operator, parts, reader) {
                (text, level) if level < least => format!("({text})"),
                (text, _) => text,
            },
        }
    }

    fn apply(
        &self,
        operator: Operator,
        parts: &[Term],
        reader: Option<AutomatonId>,
    ) -> (String, Level) {
        let part = |index: usize, least| self.spell(&parts[index], reader, least);
        let joined = |sign: &str, least| {
            Vec::from_iter((0..parts.len()).map(|index| part(index, least))).join(sign)
        };
        match operator {
            Operator::Not => (format!("!{}", part(0, Level::Operand)), Level::Operand),
            Operator::Negative => (format!("-{}", part(0, Level::Operand)), Level::Operand),
            Operator::All => (joined(" & ", Level::All), Level::All),
            Operator::Any => (joined(" | ", Level::Any), Level::Any),
            Operator::Implies => (joined(" -> ", Level::Any), Level::Implies),
            Operator::Compare(relation) => (
                joined(&format!(" {} ", relation.symbol()), Level::Sum),
                Level::Compare,
            ),
            Operator::Product => (
                format!("{} * {}", part(0, Level::Product), part(1, Level::Operand)),
                Level::Product,
            ),
            Operator::Quotient(by) => (
                format!("{} / {by}", part(0, Level::Product)),
                Level::Product,
            ),
            Operator::Remainder(by) => (
                format!("{} % {by}", part(0, Level::Product)),
                Level::Product,
            ),
            Operator::Choice => {
                let text = format!(
                    "{} ? {} : {}",
                    part(0, Level::Implies),
                    part(1, Level::Implies),
                    part(2, Level::Choice)
                );
                (text, Level::Choice)
            }
            Operator::Sum => {
                let mut text = part(0, Level::Sum);
                for summand in &parts[1..] {
                    text += &match summand.form() {
                        Form::Literal(..0) | Form::Apply(Operator::Negative, _) => {
                            format!(
                                " - {}",
                                self.spell(&summand.negative(), reader, Level::Product)
                            )
                        }
                        _ => format!(" + {}", self.spell(summand, reader, Level::Sum)),
                    };
                }
                (text, Level::Sum)
            }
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
