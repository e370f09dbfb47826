//! A finished plant as a project.

use indexmap::{IndexMap, IndexSet};

use super::spell::Speller;
use super::{Automaton, AutomatonId, Domain, Edge, EventId, Place, Plant, Read, Term, VariableId};
use crate::import::Imported;
use crate::model::layout::Group;
use crate::model::{
    About, Assignment, Bounds, Component, ComponentLayout, Definition, Initial, Project, Risk,
    Transition, Variable,
};

impl Plant {
    pub fn convert(mut self, name: String) -> Read<Imported> {
        let divided = std::mem::take(&mut self.divided);
        self.note(
            "These events have an interaction for each way in which they can happen, \
             and a controller can tell those apart",
            &divided,
        );
        let mut notes = std::mem::take(&mut self.notes);
        let speller = Speller::new(&self, &mut notes);
        let whole = Place::default();
        let mut project = Project {
            name,
            allow_waits: true,
            ..Project::default()
        };

        for ((_, body), name) in self.definitions.iter().zip(&speller.definitions) {
            let is = speller.text(body, None, whole)?;
            project.definitions.push(Definition::new(name.clone(), is));
        }
        for (id, automaton) in self.automata.iter_enumerated() {
            let (component, layout) = component(id, automaton, &speller)?;
            if layout != ComponentLayout::default() {
                let layouts = &mut project.layout.components;
                layouts.insert(component.name.clone(), layout);
            }
            project.components.push(component);
        }
        for (id, variable) in self.variables.iter_enumerated() {
            let owner = &mut project.components[variable.owner.index()];
            owner.variables.push(self.variable(id, &speller));
        }
        for (name, when) in &self.risks {
            let when = speller.text(when, None, whole)?;
            project.risks.push(Risk::new(name, when));
        }
        project.uncontrollable = (self.events.iter_enumerated())
            .filter(|(_, event)| !event.controllable && !event.participants.is_empty())
            .map(|(id, _)| speller.events[id].clone())
            .collect();
        let label = |&id: &EventId| speller.events[id].clone();
        project.keep_alive = self.keep_alive.iter().map(label).collect();

        let narrows = |condition: &&Term| self.at_start(condition).constant() != Some(1);
        let narrowing = self.initial.iter().filter(narrows);
        project.initial_when = speller.condition(&Term::all(narrowing.cloned()), None, whole)?;
        project.final_when =
            speller.condition(&Term::all(self.marked.iter().cloned()), None, whole)?;
        // Both formats take a state for final unless something says otherwise.
        if project.final_when.is_empty() && !self.has_finals() {
            project.final_when = "true".to_owned();
        }
        project.about = self.about(&speller);
        project.layout.groups = self.groups(&speller);
        Ok(Imported::new(project, notes))
    }

    /// A label and a component of one name share their text.
    fn about(&self, speller: &Speller<'_>) -> Vec<About> {
        let automata = speller.automata.iter().zip(&self.automata);
        let automata =
            automata.flat_map(|(name, it)| std::iter::repeat(name).zip(&it.described_at));
        let events = (speller.events.iter()).zip(self.events.iter().map(|event| &event.place));
        let mut texts = IndexMap::<&String, IndexSet<&str>>::new();
        for (name, place) in automata.chain(events).filter(|(name, _)| !name.is_empty()) {
            if let Some(text) = self.descriptions.get(place).filter(|text| !text.is_empty()) {
                texts.entry(name).or_default().insert(text);
            }
        }
        let joined = texts.into_iter().map(|(name, texts)| About {
            name: name.clone(),
            text: Vec::from_iter(texts).join(" "),
        });
        joined.collect()
    }

    fn variable(&self, id: VariableId, speller: &Speller<'_>) -> Variable {
        let variable = &self.variables[id];
        let Bounds { low, high } = variable.domain.bounds();
        Variable {
            name: speller.variables[id].clone(),
            range: (variable.domain != Domain::Truth).then_some((low, high)),
            initial: match (variable.initial, variable.domain) {
                (None, _) => Initial::Any,
                (Some(value), Domain::Truth) => Initial::Truth(value != 0),
                (Some(value), Domain::Range(..)) => Initial::Number(value),
            },
            ..Variable::default()
        }
    }

    /// A group gets a frame if it holds more than one thing, and less than everything.
    fn groups(&self, speller: &Speller<'_>) -> Vec<Group> {
        // A group and those around it, innermost first.
        fn lineage(group: &str) -> impl Iterator<Item = &str> {
            let outer = group.rmatch_indices('.').map(|(end, _)| &group[..end]);
            std::iter::once(group)
                .chain(outer)
                .filter(|name| !name.is_empty())
        }
        let mut sizes = IndexMap::<&str, usize>::new();
        for group in self.automata.iter().flat_map(|it| lineage(&it.group)) {
            *sizes.entry(group).or_default() += 1;
        }
        let mut frames = IndexMap::<&str, Group>::new();
        for (id, automaton) in self.automata.iter_enumerated() {
            let mut inner: Option<&str> = None;
            for name in lineage(&automaton.group) {
                if sizes[name] == inner.map_or(1, |inner| sizes[inner])
                    || sizes[name] == self.automata.len()
                {
                    continue;
                }
                let frame = frames.entry(name).or_insert_with(|| Group {
                    name: name.to_owned(),
                    ..Group::default()
                });
                match inner.replace(name) {
                    None => frame.members.push(speller.automata[id].clone()),
                    Some(inner) => frames[inner].within = Some(name.to_owned()),
                }
            }
        }
        frames.into_values().collect()
    }
}

/// Without its variables.
fn component(
    id: AutomatonId,
    automaton: &Automaton,
    speller: &Speller<'_>,
) -> Read<(Component, ComponentLayout)> {
    let locations = &speller.locations[id];
    let named = |list: &[usize]| list.iter().map(|&at| locations[at].clone()).collect();
    let mut edges: Vec<(&String, &Edge)> = Vec::new();
    let mut blocks = Vec::new();
    for (&event, offered) in &automaton.edges {
        edges.extend(offered.iter().map(|edge| (&speller.events[event], edge)));
        if offered.is_empty() {
            blocks.push(speller.events[event].clone());
        }
    }
    edges.sort_by_key(|(_, edge)| edge.from);

    let mut transitions = Vec::new();
    for &(label, edge) in &edges {
        let mut transition = Transition::new(&locations[edge.from], label, &locations[edge.to]);
        transition.guard = speller.condition(&edge.guard, Some(id), automaton.place)?;
        for (variable, value) in &edge.update {
            let value = match value {
                Some(value) => speller.text(value, Some(id), automaton.place)?,
                None => "?".to_owned(),
            };
            transition
                .update
                .push(Assignment::new(&speller.variables[*variable], value));
        }
        transitions.push(transition);
    }

    let mut layout = ComponentLayout::default();
    for &(location, centre) in &automaton.centres {
        layout.locations.insert(locations[location].clone(), centre);
    }
    let shapes = edges.iter().map(|(_, edge)| edge.shape);
    layout.set_edges(&transitions, shapes.collect());
    let component = Component {
        name: speller.automata[id].clone(),
        locations: locations.clone(),
        initial: named(&automaton.initial),
        finals: named(&automaton.finals),
        requirement: automaton.requirement,
        transitions,
        blocks,
        ..Component::default()
    };
    Ok((component, layout))
}
