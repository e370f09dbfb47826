//! Generators as the components of one project, and what they say of each other's events.

use std::collections::BTreeSet;
use std::path::Path;

use indexmap::IndexMap;

use super::generator::Generator;
use crate::import::names::Names;
use crate::import::{Imported, Offer};
use crate::model::names::listed;
use crate::model::{Component, Project, Transition};

pub(super) struct Member<'a> {
    pub generator: Generator,
    pub title: String,
    pub path: &'a Path,
    pub requirement: bool,
}

impl Member<'_> {
    /// A plain generator that flags no event says nothing of controllability. In any other, an event without a flag
    /// is uncontrollable.
    fn has_say(&self) -> bool {
        self.generator.is_system || self.generator.events.values().any(Option::is_some)
    }
}

struct Event {
    label: String,
    /// The members that call it controllable, and those that do not.
    controllable: Vec<usize>,
    uncontrollable: Vec<usize>,
}

type Events<'a> = IndexMap<&'a str, Event>;

pub(super) fn compose(members: &[Member<'_>]) -> Imported {
    let mut notes = Vec::new();
    let dropped: BTreeSet<_> = members
        .iter()
        .flat_map(|member| &member.generator.dropped)
        .collect();
    if !dropped.is_empty() {
        notes.push(format!(
            "Dropped what a project cannot hold: {}.",
            listed(&Vec::from_iter(dropped))
        ));
    }
    let events = events(members, &mut notes);
    let (names, _) = Names::assign(
        "generator",
        members.iter().map(|member| &*member.title),
        &mut notes,
    );
    let components = members
        .iter()
        .zip(&names)
        .map(|(member, name)| component(member, name, &events, &mut notes));
    let uncontrollable = || {
        events
            .values()
            .filter(|event| !event.uncontrollable.is_empty())
    };
    let project = Project {
        name: if let [member] = members {
            member.title.clone()
        } else {
            String::new()
        },
        components: components.collect(),
        uncontrollable: uncontrollable().map(|event| event.label.clone()).collect(),
        ..Project::default()
    };

    let disputed = uncontrollable().filter(|event| !event.controllable.is_empty());
    let disputed: Vec<_> = disputed.map(|event| &event.label).collect();
    if !disputed.is_empty() {
        notes.push(format!(
            "The generators disagree on whether these events are controllable, so they are not: {}.",
            listed(&disputed)
        ));
    }
    let unmarked = project
        .components
        .iter()
        .filter(|component| component.finals.is_empty());
    let unmarked: Vec<_> = unmarked.map(|component| &component.name).collect();
    if (1..members.len()).contains(&unmarked.len()) {
        notes.push(format!(
            "These generators mark no state. In libFAUDES the system could then never end; here they may end anywhere: {}.",
            listed(&unmarked)
        ));
    }
    let mut imported = Imported::new(project, notes);
    suspect_requirements(members, &events, &mut imported);
    imported
}

/// As in libFAUDES's synthesis, the plants decide what is controllable. A requirement decides only where none does.
fn events<'a>(members: &'a [Member<'_>], notes: &mut Vec<String>) -> Events<'a> {
    let mut votes = IndexMap::<&str, Vec<(usize, bool)>>::new();
    for (index, member) in members.iter().enumerate() {
        let has_say = member.has_say();
        for (event, &flag) in &member.generator.events {
            votes
                .entry(event)
                .or_default()
                .extend(has_say.then_some((index, flag == Some(true))));
        }
    }
    let (labels, _) = Names::assign("event", votes.keys().copied(), notes);
    let events = votes
        .into_iter()
        .zip(labels)
        .map(|((name, mut votes), label)| {
            if votes.iter().any(|&(voter, _)| !members[voter].requirement) {
                votes.retain(|&(voter, _)| !members[voter].requirement);
            }
            let saying = |wanted| {
                votes
                    .iter()
                    .filter(|vote| vote.1 == wanted)
                    .map(|vote| vote.0)
                    .collect()
            };
            let event = Event {
                label,
                controllable: saying(true),
                uncontrollable: saying(false),
            };
            (name, event)
        });
    events.collect()
}

fn component(
    member: &Member<'_>,
    name: &str,
    events: &Events<'_>,
    notes: &mut Vec<String>,
) -> Component {
    let generator = &member.generator;
    let (locations, _) = Names::assign(
        &format!("{name} state"),
        generator.states.iter().map(String::as_str),
        notes,
    );
    let labels: Vec<&String> = generator
        .events
        .keys()
        .map(|event| &events[event.as_str()].label)
        .collect();
    let used: BTreeSet<usize> = generator
        .transitions
        .iter()
        .map(|&(_, event, _)| event)
        .collect();
    let named = |states: &BTreeSet<usize>| {
        states
            .iter()
            .map(|&state| locations[state].clone())
            .collect()
    };
    Component {
        each: String::new(),
        name: name.to_owned(),
        initial: named(&generator.initial),
        finals: named(&generator.marked),
        requirement: member.requirement,
        transitions: generator
            .transitions
            .iter()
            .map(|&(from, event, to)| {
                Transition::new(&locations[from], labels[event], &locations[to])
            })
            .collect(),
        blocks: (0..labels.len())
            .filter(|event| !used.contains(event))
            .map(|event| labels[event].clone())
            .collect(),
        locations,
        variables: Vec::new(),
    }
}

/// A file cannot say that it is a specification. Read as a plant, it would stop what no controller can.
fn suspect_requirements(members: &[Member<'_>], events: &Events<'_>, imported: &mut Imported) {
    let mut suspects = Vec::new();
    for (index, member) in members
        .iter()
        .enumerate()
        .filter(|(_, member)| !member.requirement)
    {
        let generator = &member.generator;
        let mut sources = vec![BTreeSet::new(); generator.events.len()];
        for &(from, event, _) in &generator.transitions {
            sources[event].insert(from);
        }
        let disabled = generator
            .events
            .keys()
            .zip(sources)
            .filter(|(_, from)| from.len() < generator.states.len());
        let mut disabled = disabled.map(|(event, _)| &events[event.as_str()]);
        if let Some(event) =
            disabled.find(|event| event.uncontrollable.iter().any(|&voter| voter != index))
        {
            let name = &imported.project.components[index].name;
            suspects.push((member, format!("{name} disables {}", event.label)));
        }
    }
    if suspects.is_empty() {
        return;
    }
    let (members, remarks): (Vec<_>, Vec<_>) = suspects.into_iter().unzip();
    imported.notes.push(format!(
        "An event that is uncontrollable elsewhere is taken to be impossible where a generator disables it: {}. \
         That is wrong for a generator that says what is wanted, not what is possible.",
        listed(&remarks)
    ));
    let mut paths: Vec<_> = members
        .iter()
        .map(|member| member.path.to_owned())
        .collect();
    paths.dedup();
    imported.offers.push(Offer::Requirements(paths));
}
