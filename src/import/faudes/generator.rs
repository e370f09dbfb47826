//! One libFAUDES generator, read from its section in either form.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::tokens::{Item, Kind, Section};
use super::values::{
    Key, MAX_STATES, consecutive, flag_bits, is_set, members, number, too_many_states,
};
use crate::import::{Fault, Place, Read};

const CONTROLLABLE_BIT: u64 = 1;
/// Observable and high-level.
const DEFAULT_BITS: u64 = 0b1010;

#[derive(Default)]
pub(super) struct Generator {
    pub name: Option<String>,
    /// Each event, and what its flag says about being controllable, if it has one.
    pub events: IndexMap<String, Option<bool>>,
    /// A state without a name goes by its index.
    pub states: Vec<String>,
    /// Source, event and target, as positions in the lists above.
    pub transitions: IndexSet<(usize, usize, usize)>,
    pub initial: BTreeSet<usize>,
    pub marked: BTreeSet<usize>,
    /// Its kind has controllability, so that an event without a flag is uncontrollable.
    pub is_system: bool,
    /// What the file has and a project cannot hold.
    pub dropped: BTreeSet<String>,
}

#[derive(Default)]
struct Reader {
    generator: Generator,
    keys: FxHashMap<Key, usize>,
    /// Without a list of events or of states, the transitions bring them in.
    events_listed: bool,
    states_listed: bool,
}

/// `beside` are the lists that early releases wrote after a generator, such as `<Controllable>`.
pub(super) fn read(section: &Section, beside: &[&Section]) -> Read<Generator> {
    let mut reader = Reader::default();
    let title = section
        .items
        .first()
        .and_then(Key::of)
        .map(|key| key.text());
    reader.generator.name = title.or_else(|| section.attribute("name").map(str::to_owned));
    let mut later = section.items.iter().skip(1);
    if let Some(stray) = later.find(|item| Key::of(item).is_some()) {
        return Err(stray
            .place
            .refuse("expected a section such as <Alphabet>; a name with spaces needs quotes"));
    }
    match section.attribute("ftype") {
        None | Some("Generator") => {}
        Some("System") => reader.generator.is_system = true,
        Some(other) => reader.leave_out(format!("what makes a generator a {other}")),
    }
    let mut has_transitions = false;
    let mut controllable = Vec::new();
    for part in section.sections().chain(beside.iter().copied()) {
        match part.tag.as_str() {
            "Alphabet" | "A" => reader.alphabet(part)?,
            "States" | "StateSet" | "S" => reader.states(part)?,
            "TransRel" | "TransitionRelation" | "T" => {
                has_transitions = true;
                reader.transitions(part)?;
            }
            "InitStates" | "I" => {
                let states = reader.state_set(part)?;
                reader.generator.initial.extend(states);
            }
            "MarkedStates" | "M" => {
                let states = reader.state_set(part)?;
                reader.generator.marked.extend(states);
            }
            "Controllable" => controllable.push(part),
            _ => reader.drop(part),
        }
    }
    for list in controllable {
        reader.controllable(list)?;
    }
    reader.drop_flags(section);
    if !has_transitions {
        return Err(section
            .place
            .refuse("this generator has no <TransRel> or <TransitionRelation>"));
    }
    if reader.generator.initial.is_empty() {
        return Err(section.place.refuse("this generator has no initial state"));
    }
    Ok(reader.generator)
}

impl Reader {
    fn leave_out(&mut self, what: impl Into<String>) {
        self.generator.dropped.insert(what.into());
    }

    fn drop(&mut self, section: &Section) {
        match section.tag.as_str() {
            "Observable" | "Forcible" | "HighLevel" | "LowLevel" => self.leave_out(OTHER_FLAGS),
            tag => self.leave_out(format!("<{tag}>")),
        }
    }

    /// Flags on anything but an event belong to some plug-in.
    fn drop_flags(&mut self, section: &Section) {
        let is_flag =
            |item: &Item| !matches!(item.kind, Kind::Section(_)) && Key::of(item).is_none();
        if section.items.iter().any(is_flag) {
            self.leave_out(format!("the flags in <{}>", section.tag));
        }
    }

    fn drop_attributes(&mut self, section: &Section, read: &[&str]) {
        for (name, _) in &section.attributes {
            if !read.contains(&name.as_str()) {
                self.leave_out(format!("`{name}` in <{}>", section.tag));
            }
        }
    }

    fn state_set(&mut self, section: &Section) -> Read<Vec<usize>> {
        self.drop_flags(section);
        members(section)?
            .into_iter()
            .map(|(key, place)| self.state(key, place))
            .collect()
    }

    /// The old form: these events are controllable, and no others.
    fn controllable(&mut self, list: &Section) -> Read<()> {
        self.generator.is_system = true;
        for item in &list.items {
            let name = match &item.kind {
                Kind::Section(event) => event.required("name")?,
                Kind::Word(name) | Kind::Quoted(name) | Kind::Options(name) => name,
            };
            let flag = self.generator.events.get_mut(name);
            *flag.ok_or_else(|| not_in_alphabet(name, item.place))? = Some(true);
        }
        Ok(())
    }

    fn alphabet(&mut self, section: &Section) -> Read<()> {
        self.events_listed = true;
        let mut last = None;
        for item in &section.items {
            let (name, flag) = match &item.kind {
                Kind::Section(event) if event.tag == "Event" => (
                    Some(event.required("name")?.to_owned()),
                    self.xml_flag(event),
                ),
                Kind::Section(other) => {
                    self.drop(other);
                    continue;
                }
                Kind::Options(letters) => {
                    if letters.contains(|letter| letter != 'C' && letter != 'c') {
                        self.leave_out(OTHER_FLAGS);
                    }
                    let is_flagged = letters.contains(['C', 'c']);
                    (None, is_flagged.then(|| !letters.contains('c')))
                }
                Kind::Word(word) if let Some(bits) = flag_bits(word) => {
                    (None, Some(self.controllable_bit(bits)))
                }
                Kind::Word(name) | Kind::Quoted(name) => (Some(name.clone()), None),
            };
            if let Some(name) = name {
                last = Some(self.add_event(name));
            }
            let event = last.ok_or_else(|| {
                item.place
                    .refuse("a flag must follow the name of its event")
            })?;
            self.generator.events[event] = flag.or(self.generator.events[event]);
        }
        Ok(())
    }

    fn controllable_bit(&mut self, bits: u64) -> bool {
        if bits & !CONTROLLABLE_BIT != DEFAULT_BITS {
            self.leave_out(OTHER_FLAGS);
        }
        bits & CONTROLLABLE_BIT != 0
    }

    fn xml_flag(&mut self, event: &Section) -> Option<bool> {
        self.drop_attributes(event, &["name"]);
        let mut flag = None;
        for part in event.sections() {
            match (part.tag.as_str(), part.attribute("value")) {
                ("Controllable", _) => flag = Some(is_set(part)),
                ("Flags", Some(value)) if let Some(bits) = flag_bits(value) => {
                    flag = flag.or(Some(self.controllable_bit(bits)));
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

    fn states(&mut self, section: &Section) -> Read<()> {
        self.states_listed = true;
        self.drop_flags(section);
        for item in &section.items {
            let next = self.generator.states.len() as u64 + 1;
            match (&item.kind, Key::of(item)) {
                (Kind::Section(state), _) if state.tag == "State" => {
                    let index = state.attribute("id").map(|id| number(id, state.place));
                    let index = index.transpose()?;
                    let name = state.attribute("name").filter(|name| !name.is_empty());
                    let added = self.add_state(Some(index.unwrap_or(next)), name, item.place)?;
                    self.drop_attributes(state, &["id", "name"]);
                    for part in state.sections() {
                        match part.tag.as_str() {
                            "Initial" => {
                                self.generator.initial.extend(is_set(part).then_some(added))
                            }
                            "Marked" => self.generator.marked.extend(is_set(part).then_some(added)),
                            _ => self.drop(part),
                        }
                    }
                }
                (Kind::Section(range), _) if range.tag == "Consecutive" => {
                    for index in consecutive(range)? {
                        self.add_state(Some(index), None, item.place)?;
                    }
                }
                (Kind::Section(other), _) => self.drop(other),
                (_, Some(Key::Index(index))) => {
                    _ = self.add_state(Some(index), None, item.place)?
                }
                (_, Some(Key::Name(text))) => {
                    let explicit = text
                        .split_once('#')
                        .and_then(|(name, index)| Some((name, index.parse().ok()?)));
                    let (name, index) = explicit.unwrap_or((&text, next));
                    self.add_state(Some(index), Some(name), item.place)?;
                }
                (_, None) => {}
            }
        }
        Ok(())
    }

    fn add_state(&mut self, index: Option<u64>, name: Option<&str>, place: Place) -> Read<usize> {
        let state = self.generator.states.len();
        if state == MAX_STATES {
            return Err(too_many_states(place));
        }
        let by_name = name.map(|name| Key::Name(name.to_owned()));
        let keys = Vec::from_iter(by_name.into_iter().chain(index.map(Key::Index)));
        let title = keys.first().map(Key::text).unwrap_or_default();
        self.generator.states.push(title);
        for key in keys {
            if self.keys.insert(key.clone(), state).is_some() {
                return Err(place.refuse(format!("the state `{}` is listed twice", key.text())));
            }
        }
        Ok(state)
    }

    fn state(&mut self, key: Key, place: Place) -> Read<usize> {
        match (self.keys.get(&key), key) {
            (Some(&state), _) => Ok(state),
            (None, key) if self.states_listed => Err(place.refuse(format!(
                "`{}` is not among the generator's states",
                key.text()
            ))),
            (None, Key::Index(index)) => self.add_state(Some(index), None, place),
            (None, Key::Name(name)) => self.add_state(None, Some(&name), place),
        }
    }

    fn transitions(&mut self, section: &Section) -> Read<()> {
        self.drop_flags(section);
        let mut words = Vec::new();
        for item in &section.items {
            match &item.kind {
                Kind::Section(step) if step.tag == "Transition" => {
                    let [from, on, to] = ["x1", "event", "x2"].map(|name| step.required(name));
                    let keys = [
                        Key::of_word(from?),
                        Key::Name(on?.into()),
                        Key::of_word(to?),
                    ];
                    words.extend(keys.map(|key| (key, item.place)));
                    self.drop_attributes(step, &["x1", "event", "x2"]);
                    step.sections().for_each(|part| self.drop(part));
                }
                Kind::Section(other) => self.drop(other),
                _ => words.extend(Key::of(item).map(|key| (key, item.place))),
            }
        }
        let (triples, rest) = words.as_chunks();
        for [from, (event, place), to] in triples {
            let source = self.state(from.0.clone(), from.1)?;
            let event = event.text();
            if self.events_listed && !self.generator.events.contains_key(&event) {
                return Err(not_in_alphabet(&event, *place));
            }
            let (event, target) = (self.add_event(event), self.state(to.0.clone(), to.1)?);
            self.generator.transitions.insert((source, event, target));
        }
        let incomplete = "this transition is incomplete: it needs a state, an event and a state";
        (rest.first()).map_or(Ok(()), |(_, place)| Err(place.refuse(incomplete)))
    }
}

fn not_in_alphabet(event: &str, place: Place) -> Fault {
    place.refuse(format!("`{event}` is not in the generator's alphabet"))
}

const OTHER_FLAGS: &str = "the flags for observable, forcible and high-level events";
