//! The types and values that can be read.

use std::fmt;
use std::rc::Rc;

use super::scopes::ScopeId;
use super::syntax::{Field, Name};
use crate::import::plant::{Domain, Fault, Place, Read, Term};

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
    /// No variable can have it. With its keyword, its parts, and the scope in which those are named.
    Foreign(&'a str, &'a [Field], ScopeId),
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    /// A truth value or an integer.
    Plain(Term),
    /// The index of a literal.
    Enumerated(Literals<'a>, Term),
    Real(f64),
    Text(Rc<str>),
    /// A list, or a tuple with the fields that a declaration gave it.
    Row(Rc<[Value<'a>]>, &'a [Field]),
    Set(Rc<[Value<'a>]>),
    /// Its keys, and their values.
    Dictionary(Rc<[Value<'a>]>, Rc<[Value<'a>]>),
}

impl<'a> Sort<'a> {
    /// `None` if no variable of a project can have this type.
    pub fn domain(self) -> Option<Domain> {
        match self {
            Self::Bool => Some(Domain::Truth),
            Self::Int(Some((low, high))) => Some(Domain::Range(low, high)),
            Self::Enumeration(literals) => Some(Domain::Range(0, literals.0.len() as i64 - 1)),
            Self::Void | Self::Int(None) | Self::Foreign(..) => None,
        }
    }

    pub fn holding(self, term: Term) -> Value<'a> {
        match self {
            Self::Enumeration(literals) => Value::Enumerated(literals, term),
            _ => Value::Plain(term),
        }
    }
}

impl fmt::Display for Sort<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("no value"),
            Self::Bool => f.write_str("a truth value"),
            Self::Int(_) => f.write_str("an integer"),
            Self::Enumeration(literals) => write!(
                f,
                "a value of the enumeration with `{}`",
                literals.0[0].text
            ),
            Self::Foreign(keyword, ..) => write!(f, "a `{keyword}`"),
        }
    }
}

impl<'a> Value<'a> {
    pub fn sort(&self) -> Sort<'a> {
        let foreign = |keyword| Sort::Foreign(keyword, &[], ScopeId::new(0));
        match self {
            Self::Plain(term) if term.is_truth() => Sort::Bool,
            Self::Plain(_) => Sort::Int(None),
            Self::Enumerated(literals, _) => Sort::Enumeration(*literals),
            Self::Real(_) => foreign("real"),
            Self::Text(_) => foreign("string"),
            Self::Row(_, []) => foreign("list"),
            Self::Row(..) => foreign("tuple"),
            Self::Set(_) => foreign("set"),
            Self::Dictionary(..) => foreign("dict"),
        }
    }

    /// `None` for what no project can hold.
    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Plain(term) | Self::Enumerated(_, term) => Some(term),
            _ => None,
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
            _ => Err(self.is_not(sort, place)),
        }
    }

    pub fn is_not(&self, wanted: impl fmt::Display, place: Place) -> Fault {
        place.expected(wanted, self.sort())
    }

    pub fn truth(&self, place: Place) -> Read<Term> {
        self.expect(Sort::Bool, place)
    }

    pub fn integer(&self, place: Place) -> Read<Term> {
        self.expect(Sort::Int(None), place)
    }

    pub fn constant(&self, place: Place) -> Read<i64> {
        self.integer(place)?.fixed(place)
    }

    pub fn real(&self, place: Place) -> Read<f64> {
        if let Self::Real(value) = self {
            return Ok(*value);
        }
        let value = self.integer(place)?.constant().map(|value| value as f64);
        value.ok_or_else(|| place.refuse("a real number must be a constant, since a project cannot hold one; `div` gives an integer"))
    }

    /// Those of a dictionary are its keys.
    pub fn members(&self, place: Place) -> Read<&[Self]> {
        match self {
            Self::Row(members, _) | Self::Set(members) | Self::Dictionary(members, _) => {
                Ok(members)
            }
            _ => Err(self.is_not("a collection", place)),
        }
    }
}
