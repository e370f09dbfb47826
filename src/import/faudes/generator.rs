//! One libFAUDES generator, read from its section in either form.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::tokens::{Item, Kind, Section};
use crate::import::Fault;

/// A `<Consecutive>` range can ask for any number of states in a few bytes.
const MAX_STATES: usize = 60_000;
const CONTROLLABLE_BIT: u64 = 1;

#[derive(Default)]
pub(super) struct Generator {
    pub name: Option<String>,
    /// Each event, and what its flag says about being controllable, if it has one.
    pub events: IndexMap<String, Option<bool>>,
    /// A state without a name goes by its index.
    pub states: Vec<String>,
    /// Source, event and target, as positions in the lists above.
    pub transitions: IndexSet<(usize, usize, usize)>,
    pub initial: usize,
    /// What the file has and a project cannot hold.
    pub dropped: BTreeSet<String>,
}

/// How a file refers to a state.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Index(u64),
    Name(String),
}

impl Key {
    fn of(item: &Item) -> Option<Self> {
        match &item.kind {
            Kind::Word(word) if flag_bits(word).is_none() => Some(Self::of_word(word)),
            Kind::Quoted(name) => Some(Self::Name(name.clone())),
            _ => None,
        }
    }

    fn of_word(word: &str) -> Self {
        word.parse()
            .map_or_else(|_| Self::Name(word.to_owned()), Self::Index)
    }

    fn text(&self) -> String {
        match self {
            Self::Index(index) => index.to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

fn flag_bits(word: &str) -> Option<u64> {
    u64::from_str_radix(word.strip_prefix("0x")?, 16).ok()
}

#[derive(Default)]
struct Reader {
    generator: Generator,
    keys: FxHashMap<Key, usize>,
    initial: BTreeSet<usize>,
    /// Without a list of events or of states, the transitions bring them in.
    events_listed: bool,
    states_listed: bool,
}

pub(super) fn read(section: &Section) -> Result<Generator, Fault> {
    let mut reader = Reader::default();
    let title = section
        .items
        .first()
        .and_then(Key::of)
        .map(|key| key.text());
    reader.generator.name = title.or_else(|| section.attribute("name").map(str::to_owned));
    if let Some(stray) = section
        .items
        .iter()
        .skip(1)
        .find(|item| Key::of(item).is_some())
    {
        return Err(Fault::at(
            stray.offset,
            "expected a section such as <Alphabet>; a name with spaces needs quotes",
        ));
    }
    let mut has_transitions = false;
    for part in section.sections() {
        match part.tag.as_str() {
            "Alphabet" | "A" => reader.alphabet(part)?,
            "States" | "StateSet" | "S" => reader.states(part)?,
            "TransRel" | "TransitionRelation" | "T" => {
                has_transitions = true;
                reader.transitions(part)?;
            }
            "InitStates" | "I" => {
                for (key, offset) in members(part)? {
                    let state = reader.state(key, offset)?;
                    reader.initial.insert(state);
                }
            }
            "MarkedStates" | "M" if part.items.is_empty() => {}
            _ => reader.drop(part),
        }
    }
    if !has_transitions {
        return Err(Fault::at(
            section.offset,
            "this generator has no <TransRel> or <TransitionRelation>",
        ));
    }
    match *Vec::from_iter(reader.initial) {
        [initial] => Ok(Generator {
            initial,
            ..reader.generator
        }),
        [] => Err(Fault::at(
            section.offset,
            "this generator has no initial state",
        )),
        ref several => Err(Fault::at(
            section.offset,
            format!(
                "this generator has {} initial states; a component has exactly one",
                several.len()
            ),
        )),
    }
}

impl Reader {
    fn drop(&mut self, section: &Section) {
        self.generator.dropped.insert(match section.tag.as_str() {
            "MarkedStates" | "M" | "Marked" => "the marking of states".into(),
            "Observable" | "Forcible" | "HighLevel" | "LowLevel" => OTHER_FLAGS.into(),
            tag => format!("<{tag}>"),
        });
    }

    fn alphabet(&mut self, section: &Section) -> Result<(), Fault> {
        self.events_listed = true;
        let mut last = None;
        for item in &section.items {
            let (name, flag) = match &item.kind {
                Kind::Section(event) if event.tag == "Event" => (
                    Some(required(event, "name")?.to_owned()),
                    self.xml_flag(event),
                ),
                Kind::Section(other) => {
                    self.drop(other);
                    continue;
                }
                Kind::Options(letters) => {
                    if letters.contains(|letter| letter != 'C' && letter != 'c') {
                        self.generator.dropped.insert(OTHER_FLAGS.into());
                    }
                    (
                        None,
                        letters.contains(['C', 'c']).then(|| !letters.contains('c')),
                    )
                }
                Kind::Word(word) if let Some(bits) = flag_bits(word) => {
                    (None, Some(bits & CONTROLLABLE_BIT != 0))
                }
                Kind::Word(name) | Kind::Quoted(name) => (Some(name.clone()), None),
            };
            if let Some(name) = name {
                last = Some(self.add_event(name));
            }
            let event = last.ok_or_else(|| {
                Fault::at(item.offset, "a flag must follow the name of its event")
            })?;
            self.generator.events[event] = flag.or(self.generator.events[event]);
        }
        Ok(())
    }

    fn xml_flag(&mut self, event: &Section) -> Option<bool> {
        let mut flag = None;
        for part in event.sections() {
            match (part.tag.as_str(), part.attribute("value")) {
                ("Controllable", _) => flag = Some(is_set(part)),
                ("Flags", Some(value)) => {
                    flag = flag.or(flag_bits(value).map(|bits| bits & CONTROLLABLE_BIT != 0))
                }
                _ => self.drop(part),
            }
        }
        flag
    }

    fn add_event(&mut self, name: String) -> usize {
        let entry = self.generator.events.entry(name);
        let index = entry.index();
        entry.or_default();
        index
    }

    fn states(&mut self, section: &Section) -> Result<(), Fault> {
        self.states_listed = true;
        for item in &section.items {
            let next = self.generator.states.len() as u64 + 1;
            match (&item.kind, Key::of(item)) {
                (Kind::Section(state), _) if state.tag == "State" => {
                    let index = state
                        .attribute("id")
                        .map(|id| number(id, state.offset))
                        .transpose()?;
                    let name = state.attribute("name").filter(|name| !name.is_empty());
                    let added = self.add_state(Some(index.unwrap_or(next)), name, item.offset)?;
                    for part in state.sections() {
                        if part.tag != "Initial" {
                            self.drop(part)
                        } else if is_set(part) {
                            self.initial.insert(added);
                        }
                    }
                }
                (Kind::Section(range), _) if range.tag == "Consecutive" => {
                    for index in consecutive(range)? {
                        self.add_state(Some(index), None, item.offset)?;
                    }
                }
                (Kind::Section(other), _) => self.drop(other),
                (_, Some(Key::Index(index))) => {
                    _ = self.add_state(Some(index), None, item.offset)?
                }
                (_, Some(Key::Name(text))) => {
                    let explicit = text
                        .split_once('#')
                        .and_then(|(name, index)| Some((name, index.parse().ok()?)));
                    let (name, index) = explicit.unwrap_or((&text, next));
                    self.add_state(Some(index), Some(name), item.offset)?;
                }
                (_, None) => {}
            }
        }
        Ok(())
    }

    fn add_state(
        &mut self,
        index: Option<u64>,
        name: Option<&str>,
        offset: usize,
    ) -> Result<usize, Fault> {
        let state = self.generator.states.len();
        if state == MAX_STATES {
            return Err(too_many_states(offset));
        }
        let keys: Vec<_> = name
            .map(|name| Key::Name(name.to_owned()))
            .into_iter()
            .chain(index.map(Key::Index))
            .collect();
        self.generator
            .states
            .push(keys.first().map(Key::text).unwrap_or_default());
        for key in keys {
            if self.keys.insert(key.clone(), state).is_some() {
                return Err(Fault::at(
                    offset,
                    format!("the state `{}` is listed twice", key.text()),
                ));
            }
        }
        Ok(state)
    }

    fn state(&mut self, key: Key, offset: usize) -> Result<usize, Fault> {
        match (self.keys.get(&key), key) {
            (Some(&state), _) => Ok(state),
            (None, key) if self.states_listed => Err(Fault::at(
                offset,
                format!("`{}` is not among the generator's states", key.text()),
            )),
            (None, Key::Index(index)) => self.add_state(Some(index), None, offset),
            (None, Key::Name(name)) => self.add_state(None, Some(&name), offset),
        }
    }

    fn transitions(&mut self, section: &Section) -> Result<(), Fault> {
        let mut words = Vec::new();
        for item in &section.items {
            match &item.kind {
                Kind::Section(step) if step.tag == "Transition" => {
                    let [from, event, to] = ["x1", "event", "x2"].map(|name| required(step, name));
                    words.extend(
                        [
                            Key::of_word(from?),
                            Key::Name(event?.to_owned()),
                            Key::of_word(to?),
                        ]
                        .map(|key| (key, item.offset)),
                    );
                    step.sections().for_each(|part| self.drop(part));
                }
                Kind::Section(other) => self.drop(other),
                _ => words.extend(Key::of(item).map(|key| (key, item.offset))),
            }
        }
        let (triples, rest) = words.as_chunks();
        for [from, (event, offset), to] in triples {
            let source = self.state(from.0.clone(), from.1)?;
            let event = event.text();
            if self.events_listed && !self.generator.events.contains_key(&event) {
                return Err(Fault::at(
                    *offset,
                    format!("`{event}` is not in the generator's alphabet"),
                ));
            }
            let step = (
                source,
                self.add_event(event),
                self.state(to.0.clone(), to.1)?,
            );
            self.generator.transitions.insert(step);
        }
        rest.first().map_or(Ok(()), |(_, offset)| {
            Err(Fault::at(
                *offset,
                "this transition is incomplete: it needs a state, an event and a state",
            ))
        })
    }
}

const OTHER_FLAGS: &str = "the flags for observable, forcible and high-level events";

/// The states that a set such as `<InitStates>` names.
fn members(section: &Section) -> Result<Vec<(Key, usize)>, Fault> {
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

fn consecutive(range: &Section) -> Result<std::ops::RangeInclusive<u64>, Fault> {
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

fn too_many_states(offset: usize) -> Fault {
    Fault::at(
        offset,
        format!("this generator has more than {MAX_STATES} states, which is the limit"),
    )
}

fn required<'a>(section: &'a Section, name: &str) -> Result<&'a str, Fault> {
    section.attribute(name).ok_or_else(|| {
        Fault::at(
            section.offset,
            format!("this <{}> has no `{name}`", section.tag),
        )
    })
}

fn number(text: &str, offset: usize) -> Result<u64, Fault> {
    text.trim().parse().map_err(|_| {
        Fault::at(
            offset,
            format!("expected the index of a state, but found `{text}`"),
        )
    })
}

/// A flag in the XML form holds unless its value says otherwise.
fn is_set(flag: &Section) -> bool {
    !matches!(flag.attribute("value"), Some("false" | "False" | "0"))
}
