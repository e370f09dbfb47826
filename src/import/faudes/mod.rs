//! libFAUDES generators. Each becomes a component, and they synchronise on the events that they share.

mod generator;
#[cfg(test)]
mod tests;
mod tokens;

use std::collections::BTreeSet;

use generator::Generator;
use indexmap::IndexMap;
use tokens::Section;

use super::names::{Names, listed};
use super::{Fault, Imported, Source};
use crate::model::{Component, LoadError, Project, Transition};

/// libFAUDES names a computed generator after the whole computation; past this length the file's name is better.
const LONGEST_TITLE: usize = 32;
const MAX_STATES_IN_ALL: usize = 1_000_000;

pub(super) fn import(sources: &[Source]) -> Result<Imported, LoadError> {
    let (mut generators, mut titles, mut states) = (Vec::new(), Vec::new(), 0);
    for source in sources {
        let file = tokens::parse(&source.text).map_err(|fault| source.locate(fault))?;
        let mut sections = Vec::new();
        find_generators(&file, &mut sections);
        if sections.is_empty() {
            return Err(source.locate(Fault::whole("the file holds no <Generator>")));
        }
        for section in sections {
            let generator = generator::read(section).map_err(|fault| source.locate(fault))?;
            states += generator.states.len();
            if states > MAX_STATES_IN_ALL {
                return Err(source.locate(Fault::at(section.offset, format!("the generators have more than {MAX_STATES_IN_ALL} states between them, which is the limit"))));
            }
            let telling = |name: &String| {
                (1..=LONGEST_TITLE).contains(&name.chars().count())
                    && !name.eq_ignore_ascii_case("generator")
            };
            titles.push(
                generator
                    .name
                    .clone()
                    .filter(telling)
                    .unwrap_or_else(|| source.stem()),
            );
            generators.push(generator);
        }
    }
    Ok(compose(&generators, &titles))
}

fn find_generators<'a>(section: &'a Section, found: &mut Vec<&'a Section>) {
    for inner in section.sections() {
        if inner.tag == "Generator" {
            found.push(inner)
        } else {
            find_generators(inner, found)
        }
    }
}

fn compose(generators: &[Generator], titles: &[String]) -> Imported {
    let mut notes = Vec::new();
    let events = controllability(generators);
    let (labels, _) = Names::assign("event", events.keys().copied(), &mut notes);
    let (names, _) = Names::assign("generator", titles.iter().map(String::as_str), &mut notes);
    let mut project = Project {
        name: if let [title] = titles {
            title.clone()
        } else {
            String::new()
        },
        ..Project::default()
    };
    for (generator, name) in generators.iter().zip(names) {
        let (locations, _) = Names::assign(
            &format!("{name} state"),
            generator.states.iter().map(String::as_str),
            &mut notes,
        );
        let own: Vec<&String> = generator
            .events
            .keys()
            .filter_map(|event| Some(&labels[events.get_index_of(event.as_str())?]))
            .collect();
        let used: BTreeSet<usize> = generator
            .transitions
            .iter()
            .map(|&(_, event, _)| event)
            .collect();
        project.components.push(Component {
            name,
            initial: vec![locations[generator.initial].clone()],
            finals: Vec::new(),
            requirement: false,
            transitions: generator
                .transitions
                .iter()
                .map(|&(from, event, to)| {
                    Transition::new(&locations[from], own[event], &locations[to])
                })
                .collect(),
            blocks: (0..own.len())
                .filter(|event| !used.contains(event))
                .map(|event| own[event].clone())
                .collect(),
            locations,
            variables: Vec::new(),
        });
    }
    let chosen = |wanted: fn(&Votes) -> bool| {
        labels
            .iter()
            .zip(events.values())
            .filter(|(_, votes)| wanted(votes))
            .map(|(label, _)| label.clone())
            .collect::<Vec<_>>()
    };
    project.uncontrollable = chosen(|votes| votes.uncontrollable);
    let disputed = chosen(|votes| votes.uncontrollable && votes.controllable);
    if !disputed.is_empty() {
        notes.push(format!("The generators disagree on whether these events are controllable, so they are not: {}.", listed(&disputed)));
    }
    let dropped: BTreeSet<_> = generators
        .iter()
        .flat_map(|generator| &generator.dropped)
        .collect();
    if !dropped.is_empty() {
        notes.insert(
            0,
            format!(
                "Dropped what a project cannot hold: {}.",
                listed(&Vec::from_iter(dropped))
            ),
        );
    }
    Imported { project, notes }
}

/// What the generators say of one event.
#[derive(Default)]
struct Votes {
    controllable: bool,
    uncontrollable: bool,
}

/// A generator that flags no event has no say; in one that does, an event without a flag is uncontrollable.
fn controllability(generators: &[Generator]) -> IndexMap<&str, Votes> {
    let mut events = IndexMap::<_, Votes>::new();
    for generator in generators {
        let has_say = generator.events.values().any(Option::is_some);
        for (event, &flag) in &generator.events {
            let votes = events.entry(event.as_str()).or_default();
            votes.controllable |= flag == Some(true);
            votes.uncontrollable |= has_say && flag != Some(true);
        }
    }
    events
}
