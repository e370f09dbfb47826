//! The types and values that can be read.

use std::rc::Rc;

use super::syntax::Name;
use crate::import::plant::{Domain, Place, Read, Term};

/// An enumeration's literals. Two with the same literals are one type.
#[derive(Clone, Copy)]
pub(super) struct Literals<'a>(pub &'a [Name]);

impl PartialEq for Literals<'_> {
    fn eq(&self, other: &Self) -> bool {
        let texts = |literals: &Self| literals.0.iter().map(|name| &name.text);
        std::ptr::eq(self.0, other.0) || texts(self).eq(texts(other))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Sort<'a> {
    Void,
    Bool,
    Int(Option<(i64, i64)>),
    Enumeration(Literals<'a>),
    /// Its keyword. Constants of such a type can be read as far as their values can.
    Foreign(&'a str),
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    /// A truth value or an integer.
    Plain(Term),
    /// The index of a literal.
    Enumerated(Literals<'a>, Term),
    /// A list or a tuple.
    Row(Rc<[Value<'a>]>),
    Set(Rc<[Value<'a>]>),
}

impl<'a> Sort<'a> {
    /// `None` if no variable of a project can have this type.
    pub fn domain(self) -> Option<Domain> {
        match self {
            Self::Bool => Some(Domain::Truth),
            Self::Int(Some((low, high))) => Some(Domain::Range(low, high)),
            Self::Enumeration(literals) => Some(Domain::Range(0, literals.0.len() as i64 - 1)),
            Self::Void | Self::Int(None) | Self::Foreign(_) => None,
        }
    }

    pub fn holding(self, term: Term) -> Value<'a> {
        match self {
            Self::Enumeration(literals) => Value::Enumerated(literals, term),
            _ => Value::Plain(term),
        }
    }

    pub fn describe(self) -> String {
        match self {
            Self::Void => "no value".to_owned(),
            Self::Bool => "a truth value".to_owned(),
            Self::Int(_) => "an integer".to_owned(),
            Self::Enumeration(literals) => {
                format!("a value of the enumeration with `{}`", literals.0[0].text)
            }
            Self::Foreign(keyword) => format!("a `{keyword}`"),
        }
    }
}

impl<'a> Value<'a> {
    pub fn sort(&self) -> Sort<'a> {
        match self {
            Self::Plain(term) if term.is_truth() => Sort::Bool,
            Self::Plain(_) => Sort::Int(None),
            Self::Enumerated(literals, _) => Sort::Enumeration(*literals),
            Self::Row(_) => Sort::Foreign("list"),
            Self::Set(_) => Sort::Foreign("set"),
        }
    }

    /// `None` for a collection.
    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Plain(term) | Self::Enumerated(_, term) => Some(term),
            Self::Row(_) | Self::Set(_) => None,
        }
    }

    /// Its term, if it is of the sort that `place` asks for.
    pub fn expect(&self, sort: Sort<'a>, place: Place) -> Read<Term> {
        let fits = match (self.sort(), sort) {
            (Sort::Bool, Sort::Bool) | (Sort::Int(_), Sort::Int(_)) => true,
            (Sort::Enumeration(found), Sort::Enumeration(wanted)) => found == wanted,
            _ => false,
        };
        match self.term() {
            Some(term) if fits => Ok(term.clone()),
            _ => Err(place.refuse(format!(
                "expected {}, but found {}",
                sort.describe(),
                self.sort().describe()
            ))),
        }
    }

    pub fn truth(&self, place: Place) -> Read<Term> {
        self.expect(Sort::Bool, place)
    }

    pub fn integer(&self, place: Place) -> Read<Term> {
        self.expect(Sort::Int(None), place)
    }

    pub fn members(&self, place: Place) -> Read<&[Self]> {
        match self {
            Self::Row(members) | Self::Set(members) => Ok(members),
            _ => Err(place.refuse(format!(
                "expected a list, a set or a tuple, but found {}",
                self.sort().describe()
            ))),
        }
    }
}
