//! What the name of an event or a proposition stands for: one, an array, or a list of them.

use std::rc::Rc;

use indexmap::IndexMap;

use crate::import::plant::EventId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Event(EventId),
    Accepting,
    Forbidden,
    /// Any other proposition.
    Other(String),
}

#[derive(Clone)]
pub(super) enum Bundle {
    One(Label),
    Array(Rc<IndexMap<String, Bundle>>),
    /// Holds no list. An index applies to each member.
    List(Rc<[Bundle]>),
}

impl Bundle {
    pub fn at(&self, index: &str) -> Option<Self> {
        match self {
            Self::One(_) => None,
            Self::Array(members) => members.get(index).cloned(),
            Self::List(members) => members
                .iter()
                .map(|member| member.at(index))
                .collect::<Option<_>>()
                .map(Self::List),
        }
    }

    /// `false` if something is there already.
    pub fn insert(&mut self, indices: &[String], bundle: Self) -> bool {
        let (Self::Array(members), [first, rest @ ..]) = (self, indices) else {
            return false;
        };
        let members = Rc::make_mut(members);
        match rest {
            [] => members.insert(first.clone(), bundle).is_none(),
            _ => members
                .entry(first.clone())
                .or_insert_with(|| Self::Array(Rc::default()))
                .insert(rest, bundle),
        }
    }
}
