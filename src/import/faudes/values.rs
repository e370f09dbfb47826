//! The small things that a generator's sections hold: states, ranges of them, numbers and flags.

use super::tokens::{Item, Kind, Section};
use crate::import::{Fault, Place, Read};

/// A `<Consecutive>` range can ask for any number of states in a few bytes.
pub(super) const MAX_STATES: usize = 60_000;

/// How a file refers to a state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Index(u64),
    Name(String),
}

impl Key {
    pub fn of(item: &Item) -> Option<Self> {
        match &item.kind {
            Kind::Word(word) if flag_bits(word).is_none() => Some(Self::of_word(word)),
            Kind::Quoted(name) => Some(Self::Name(name.clone())),
            _ => None,
        }
    }

    pub fn of_word(word: &str) -> Self {
        word.parse()
            .map_or_else(|_| Self::Name(word.to_owned()), Self::Index)
    }

    pub fn text(&self) -> String {
        match self {
            Self::Index(index) => index.to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

pub(super) fn flag_bits(word: &str) -> Option<u64> {
    u64::from_str_radix(word.strip_prefix("0x")?, 16).ok()
}

/// The states that a set such as `<InitStates>` names.
pub(super) fn members(section: &Section) -> Read<Vec<(Key, Place)>> {
    let mut members = Vec::new();
    for item in &section.items {
        match &item.kind {
            Kind::Section(range) if range.tag == "Consecutive" => {
                members.extend(consecutive(range)?.map(|index| (Key::Index(index), item.place)))
            }
            Kind::Section(state) => {
                let word = state.required("id").or_else(|_| state.required("name"))?;
                members.push((Key::of_word(word), item.place));
            }
            _ => members.extend(Key::of(item).map(|key| (key, item.place))),
        }
        if members.len() > MAX_STATES {
            return Err(too_many_states(item.place));
        }
    }
    Ok(members)
}

pub(super) fn consecutive(range: &Section) -> Read<std::ops::RangeInclusive<u64>> {
    let place = range.place;
    let end = |name| number(range.required(name)?, place);
    let (first, last) = match Vec::from_iter(range.items.iter().map(Key::of))[..] {
        [] => (end("from")?, end("to")?),
        [Some(Key::Index(first)), Some(Key::Index(last))] => (first, last),
        _ => {
            return Err(
                place.refuse("<Consecutive> needs two numbers: the first state and the last")
            );
        }
    };
    match last.checked_sub(first) {
        None => Err(place.refuse("this range ends before it starts")),
        Some(span) if span >= MAX_STATES as u64 => Err(too_many_states(place)),
        Some(_) => Ok(first..=last),
    }
}

pub(super) fn too_many_states(place: Place) -> Fault {
    place.refuse(format!(
        "this generator has more than {MAX_STATES} states, which is the limit"
    ))
}

pub(super) fn number(text: &str, place: Place) -> Read<u64> {
    let wrong = |_| place.expected("the index of a state", format!("`{text}`"));
    text.trim().parse().map_err(wrong)
}

/// A flag in the XML form holds unless its value says otherwise.
pub(super) fn is_set(flag: &Section) -> bool {
    !matches!(flag.attribute("value"), Some("false" | "False" | "0"))
}
