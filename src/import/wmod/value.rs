//! The values of expressions. Truth values are the numbers 0 and 1, and members of enumerations are symbols.

use std::rc::Rc;

use crate::import::plant::{AutomatonId, Domain, Fault, Place, Read, Term};
use crate::model::names::quoted;
use crate::model::{Bounds, Comparison};

#[derive(Clone)]
pub(super) enum Range {
    Numbers(i64, i64),
    Symbols(Rc<[String]>),
}

#[derive(Clone)]
pub(super) enum Value {
    Plain(Term),
    Symbol(String),
    /// The symbol at an index that depends on the state.
    Enumerated(Rc<[String]>, Term),
    /// A choice between symbols.
    Either(Term, Rc<[Value; 2]>),
    /// It can be compared with the names of its states.
    Automaton(AutomatonId),
    Range(Range),
}

impl Range {
    pub fn domain(&self) -> Domain {
        match self {
            Self::Numbers(low, high) => Domain::Range(*low, *high),
            Self::Symbols(symbols) => Domain::Range(0, symbols.len() as i64 - 1),
        }
    }

    pub fn size(&self) -> usize {
        let Bounds { low, high } = self.domain().bounds();
        if low > high {
            0
        } else {
            usize::try_from(self.domain().size()).unwrap_or(usize::MAX)
        }
    }

    pub fn members(&self) -> impl Iterator<Item = Value> {
        let Bounds { low, high } = self.domain().bounds();
        (low..=high).map(|index| match self {
            Self::Numbers(..) => Value::Plain(Term::number(index)),
            Self::Symbols(symbols) => Value::Symbol(symbols[index as usize].clone()),
        })
    }

    pub fn holding(&self, term: Term) -> Value {
        match self {
            Self::Numbers(..) => Value::Plain(term),
            Self::Symbols(symbols) => Value::Enumerated(symbols.clone(), term),
        }
    }
}

impl Value {
    pub fn truth(&self, place: Place) -> Read<Term> {
        match self {
            Self::Plain(term) if term.is_truth() => Ok(term.clone()),
            Self::Plain(term) => Ok(term.is(Comparison::Unequal, &Term::number(0))),
            _ => Err(self.is_not("a condition", place)),
        }
    }

    pub fn number(&self, place: Place) -> Read<Term> {
        match self {
            Self::Plain(term) if term.is_truth() => {
                Ok(term.choose(&Term::number(1), &Term::number(0)))
            }
            Self::Plain(term) => Ok(term.clone()),
            _ => Err(self.is_not("a number", place)),
        }
    }

    pub fn constant(&self, place: Place) -> Read<i64> {
        self.number(place)?.fixed(place)
    }

    pub fn range(&self, place: Place) -> Read<Range> {
        match self {
            Self::Range(range) => Ok(range.clone()),
            _ => Err(self.is_not("a range", place)),
        }
    }

    /// As it stands between the brackets of a name.
    pub fn index(&self, place: Place) -> Read<String> {
        match self {
            Self::Symbol(symbol) => Ok(symbol.clone()),
            Self::Plain(_) => Ok(self.constant(place)?.to_string()),
            _ => Err(self.is_not("a constant index", place)),
        }
    }

    pub fn is_not(&self, wanted: &str, place: Place) -> Fault {
        let found = match self {
            Self::Plain(_) => "a number".to_owned(),
            Self::Symbol(symbol) => format!("the symbol {}", quoted(symbol)),
            Self::Enumerated(..) | Self::Either(..) => {
                "a variable member of an enumeration".to_owned()
            }
            Self::Automaton(_) => "an automaton".to_owned(),
            Self::Range(_) => "a range".to_owned(),
        };
        place.expected(wanted, found)
    }
}
