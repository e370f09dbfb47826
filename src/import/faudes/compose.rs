//! Generators as the components of one project, and what they say of each other's events.

use std::collections::BTreeSet;
use std::path::Path;

use indexmap::IndexMap;

use super::generator::Generator;
use crate::import::names::{Names, note};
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
    /// Each member that has a say, and whether it calls the event controllable.
    votes: Vec<(usize, bool)>,
}

impl Event {
    fn voters(&self, controllable: bool) -> impl Iterator<Item = usize> {
        let agreeing = self.votes.iter().filter(move |vote| vote.1 == controllable);
        agreeing.map(|vote| vote.0)
    }
}

type Events<'a> = IndexMap<&'a str, Event>;

pub(super) fn compose(members: &[Member<'_>]) -> Imported {
    let mut notes = Vec::new();
    let dropped = BTreeSet::from_iter(members.iter().flat_map(|it| &it.generator.dropped));
    note(&mut notes, "Dropped what a project cannot hold", dropped);
    let events = events(members, &mut notes);
    let titles = members.iter().map(|member| &member.title);
    let names = Names::assign("generator", titles, &mut notes);
    let mut project = Project::default();
    if let [only] = members {
        project.name.clone_from(&only.title);
    }
    for (member, name) in members.iter().zip(names) {
        let component = component(member, name, &events, &mut notes);
        project.components.push(component);
    }
    let mut disputed = Vec::new();
    for event in events
        .values()
        .filter(|event| event.voters(false).count() > 0)
    {
        project.uncontrollable.push(event.label.clone());
        disputed.extend(event.voters(true).next().map(|_| &event.label));
    }
    let sentence =
        "The generators disagree on whether these events are controllable, so they are not";
    note(&mut notes, sentence, disputed);
    let unmarked = project.components.iter().filter(|it| it.finals.is_empty());
    let unmarked = Vec::from_iter(unmarked.map(|component| &component.name));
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
    let mut all = IndexMap::<&str, Vec<(usize, bool)>>::new();
    for (index, member) in members.iter().enumerate() {
        let has_say = member.has_say();
        for (event, &flag) in &member.generator.events {
            let vote = has_say.then_some((index, flag == Some(true)));
            all.entry(event).or_default().extend(vote);
        }
    }
    let labels = Names::assign("event", all.keys(), notes);
    let is_plant = |&(voter, _): &(usize, bool)| !members[voter].requirement;
    let events = all
        .into_iter()
        .zip(labels)
        .map(|((name, mut votes), label)| {
            if votes.iter().any(is_plant) {
                votes.retain(is_plant);
            }
            (name, Event { label, votes })
        });
    events.collect()
}

fn component(
    member: &Member<'_>,
    name: String,
    events: &Events<'_>,
    notes: &mut Vec<String>,
) -> Component {
    let generator = &member.generator;
    let locations = Names::assign(&format!("{name} state"), generator.states.iter(), notes);
    let labels = Vec::from_iter(generator.events.keys().map(|event| &events[&**event].label));
    let mut unused = BTreeSet::from_iter(0..labels.len());
    let transitions = generator.transitions.iter().map(|&(from, event, to)| {
        unused.remove(&event);
        Transition::new(&locations[from], labels[event], &locations[to])
    });
    let named = |set: &BTreeSet<usize>| set.iter().map(|&at| locations[at].clone()).collect();
    Component {
        name,
        initial: named(&generator.initial),
        finals: named(&generator.marked),
        requirement: member.requirement,
        transitions: transitions.collect(),
        blocks: unused.iter().map(|&event| labels[event].clone()).collect(),
        locations,
        ..Component::default()
    }
}

/// A file cannot say that it is a specification. Read as a plant, it would stop what no controller can.
fn suspect_requirements(members: &[Member<'_>], events: &Events<'_>, imported: &mut Imported) {
    let (mut paths, mut remarks) = (Vec::new(), Vec::new());
    for (member, index) in members.iter().zip(0..).filter(|it| !it.0.requirement) {
        let generator = &member.generator;
        let mut sources = vec![BTreeSet::new(); generator.events.len()];
        for &(from, event, _) in &generator.transitions {
            sources[event].insert(from);
        }
        let all = generator.events.keys().zip(sources);
        let disabled = all.filter(|(_, from)| from.len() < generator.states.len());
        let mut disabled = disabled.map(|(event, _)| &events[event.as_str()]);
        if let Some(event) = disabled.find(|event| event.voters(false).any(|voter| voter != index))
        {
            let name = &imported.project.components[index].name;
            remarks.push(format!("{name} disables {}", event.label));
            paths.push(member.path.to_owned());
        }
    }
    if paths.is_empty() {
        return;
    }
    imported.notes.push(format!(
        "An event that is uncontrollable elsewhere is taken to be impossible where a generator disables it: {}. \
         That is wrong for a generator that says what is wanted, not what is possible.",
        listed(&remarks)
    ));
    paths.dedup();
    imported.offers.push(Offer::Requirements(paths));
}
