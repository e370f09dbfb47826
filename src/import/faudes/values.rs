//! The small things that a generator's sections hold: states, ranges of them, numbers and flags.

use super::tokens::{Item, Kind, Section};
use crate::import::Fault;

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
pub(super) fn members(section: &Section) -> Result<Vec<(Key, usize)>, Fault> {
    let mut members = Vec::new();
    for item in &section.items {
        match &item.kind {
            Kind::Section(range) if range.tag == "Consecutive" => {
                members.extend(consecutive(range)?.map(|index| (Key::Index(index), item.offset)))
            }
            Kind::Section(state) => members.push((
                Key::of_word(required(state, "id").or_else(|_| required(state, "name"))?),
                item.offset,
            )),
            _ => members.extend(Key::of(item).map(|key| (key, item.offset))),
        }
        if members.len() > MAX_STATES {
            return Err(too_many_states(item.offset));
        }
    }
    Ok(members)
}

pub(super) fn consecutive(range: &Section) -> Result<std::ops::RangeInclusive<u64>, Fault> {
    let ends = match &range.items[..] {
        [] => [
            number(required(range, "from")?, range.offset)?,
            number(required(range, "to")?, range.offset)?,
        ],
        [from, to]
            if let (Some(Key::Index(from)), Some(Key::Index(to))) =
                (Key::of(from), Key::of(to)) =>
        {
            [from, to]
        }
        _ => {
            return Err(Fault::at(
                range.offset,
                "<Consecutive> needs two numbers: the first state and the last",
            ));
        }
    };
    match ends[1].checked_sub(ends[0]) {
        None => Err(Fault::at(range.offset, "this range ends before it starts")),
        Some(span) if span >= MAX_STATES as u64 => Err(too_many_states(range.offset)),
        Some(_) => Ok(ends[0]..=ends[1]),
    }
}

pub(super) fn too_many_states(offset: usize) -> Fault {
    Fault::at(
        offset,
        format!("this generator has more than {MAX_STATES} states, which is the limit"),
    )
}

pub(super) fn required<'a>(section: &'a Section, name: &str) -> Result<&'a str, Fault> {
    section.attribute(name).ok_or_else(|| {
        Fault::at(
            section.offset,
            format!("this <{}> has no `{name}`", section.tag),
        )
    })
}

pub(super) fn number(text: &str, offset: usize) -> Result<u64, Fault> {
    text.trim().parse().map_err(|_| {
        Fault::at(
            offset,
            format!("expected the index of a state, but found `{text}`"),
        )
    })
}

/// A flag in the XML form holds unless its value says otherwise.
pub(super) fn is_set(flag: &Section) -> bool {
    !matches!(flag.attribute("value"), Some("false" | "False" | "0"))
}
