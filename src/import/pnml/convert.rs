//! Turns a net into one component for each of its parts.

use std::collections::{BTreeMap, BTreeSet};

use super::arrange::arrange;
use super::naming;
use super::net::{Effect, Net, PlaceId, Tokens};
use super::parts::{Part, owners};
use crate::import::names::{Names, note};
use crate::model::{Assignment, Component, Project, Transition, Variable};

/// The variable of a counter, and its one location.
const COUNT: &str = "n";
const COUNTING: &str = "tokens";

pub(super) struct Converted {
    /// Its first components are the parts, in their order.
    pub project: Project,
    /// The interaction of each transition.
    pub labels: Vec<String>,
    /// The part of each place.
    pub owners: Vec<usize>,
    /// The name of each place.
    pub locations: Vec<String>,
    /// The location of an automaton that has no token.
    pub empty: String,
}

impl Converted {
    /// The number of tokens on a place, as an expression.
    pub fn tokens(&self, place: PlaceId) -> String {
        let component = &self.project.components[self.owners[place]];
        if component.variables.is_empty() {
            format!("{}@{}", component.name, self.locations[place])
        } else {
            format!("{}.{COUNT}", component.name)
        }
    }

    fn location(&self, place: Option<PlaceId>) -> &String {
        place.map_or(&self.empty, |place| &self.locations[place])
    }
}

pub(super) fn convert(net: &Net, parts: &[Part], notes: &mut Vec<String>) -> Converted {
    let transitions = net.transitions.iter().map(|transition| &transition.name);
    let labels = Names::assign("transition", transitions, notes);
    let locations = Names::assign("place", net.places.iter().map(|place| &place.name), notes);
    let mut converted = Converted {
        project: Project {
            name: net.name.clone(),
            ..Project::default()
        },
        labels,
        owners: owners(parts),
        empty: Names::beside(&locations).fresh("empty"),
        locations,
    };
    let names = naming::components(net, parts, &converted.locations);
    let components = parts
        .iter()
        .zip(names)
        .map(|(part, name)| component(net, part, name, &converted));
    converted.project.components = components.collect();
    let isolated = add_transitions(net, parts, &mut converted);
    let project = &mut converted.project;
    for (part, component) in parts.iter().zip(&mut project.components) {
        let places = Vec::from_iter(part.places().iter().map(|&place| &net.places[place]));
        if let Some(centres) = arrange(&places, component.locations.len()) {
            let layout = project.layout.components.entry(component.name.clone());
            layout.or_default().locations =
                component.locations.iter().cloned().zip(centres).collect();
        }
    }
    let dead = BTreeSet::from_iter(project.components.iter().flat_map(|it| &it.blocks));
    note(notes, "These transitions can never be enabled", dead);
    if !isolated.is_empty() {
        let name = add_loops(project, "Isolated", &isolated);
        let sentence =
            format!("These transitions have no arcs, so they are always ready, as loops of {name}");
        note(notes, &sentence, isolated);
    }
    let labelled = net.transitions.iter().zip(&converted.labels);
    let uncontrollable = labelled.filter(|(transition, _)| transition.uncontrollable);
    project.uncontrollable = uncontrollable.map(|(_, label)| label.clone()).collect();
    converted
}

/// Adds a component that always offers these interactions, and returns the name that it gets.
pub(super) fn add_loops(project: &mut Project, name: &str, labels: &[String]) -> String {
    const ALWAYS: &str = "always";
    let name = Names::beside(project.components.iter().map(|it| &it.name)).fresh(name);
    let mut component = staying_at(ALWAYS, name.clone());
    for label in labels {
        component
            .transitions
            .push(Transition::new(ALWAYS, label, ALWAYS));
    }
    project.components.push(component);
    name
}

fn staying_at(location: &str, name: String) -> Component {
    Component {
        name,
        locations: vec![location.into()],
        initial: vec![location.into()],
        ..Component::default()
    }
}

/// As yet without transitions.
fn component(net: &Net, part: &Part, name: String, converted: &Converted) -> Component {
    let mut component = staying_at(COUNTING, name);
    if let Part::Counter { place, most } = *part {
        let counter = Variable::counter(COUNT, (0, most.into()), net.places[place].tokens.into());
        component.variables.push(counter);
    } else {
        let places = part.places().iter().copied();
        let marked = places.clone().find(|&place| net.places[place].tokens > 0);
        component.locations = places.map(|at| converted.locations[at].clone()).collect();
        component.initial = vec![converted.location(marked).clone()];
    }
    component
}

/// Gives each part its share of each transition. Returns the labels of those that concern no part.
fn add_transitions(net: &Net, parts: &[Part], converted: &mut Converted) -> Vec<String> {
    let mut isolated = Vec::new();
    let mut shares = vec![Vec::new(); parts.len()];
    for (transition, label) in net.transitions.iter().zip(&converted.labels) {
        let mut touched = transition.effects_by_part(&converted.owners);
        if touched.is_empty() {
            isolated.push(label.clone());
        }
        let mut guard = inhibitors_as_guard(&mut touched, parts, converted);
        for (index, effects) in touched {
            let mut steps = match parts[index] {
                Part::Counter { most, .. } => Vec::from_iter(counting(&effects[0], most, label)),
                Part::Automaton(ref places) => moves(places, &effects)
                    .map(|(from, to)| {
                        Transition::new(converted.location(from), label, converted.location(to))
                    })
                    .collect(),
            };
            for term in guard.drain(..) {
                for step in &mut steps {
                    step.guard += if step.guard.is_empty() { "" } else { " & " };
                    step.guard += &term;
                }
            }
            shares[index].push((label, steps));
        }
    }
    let (empty, components) = (&converted.empty, &mut converted.project.components);
    for ((component, shares), part) in components.iter_mut().zip(shares).zip(parts) {
        let is_counter = matches!(part, Part::Counter { .. });
        let mut steps = shares.iter().flat_map(|(_, steps)| steps);
        let empties = !is_counter
            && (component.initial.contains(empty)
                || steps.any(|step| step.from != *empty && step.to == *empty));
        if empties {
            component.locations.push(empty.clone());
        }
        for (label, mut steps) in shares {
            steps.retain(|step| empties || step.from != *empty);
            if steps.is_empty() {
                component.blocks.push(label.clone());
            }
            component.transitions.extend(steps);
        }
    }
    isolated
}

/// Takes out the automata that only inhibit, where they would need a loop at every other location. Another
/// participant reads them instead, through the terms that this returns.
fn inhibitors_as_guard(
    touched: &mut BTreeMap<usize, Vec<Effect>>,
    parts: &[Part],
    converted: &Converted,
) -> Vec<String> {
    let inhibits = |effect: &Effect| effect.below == Some(1) && effect.needs + effect.puts == 0;
    let is_read = |index: usize, effects: &[Effect]| {
        parts[index].places().len() > 1 && effects.iter().all(inhibits)
    };
    if touched.iter().all(|(&at, effects)| is_read(at, effects)) {
        return Vec::new();
    }
    let read = touched.extract_if(.., |&index, effects| is_read(index, effects));
    let effects = read.flat_map(|(_, effects)| effects);
    effects
        .map(|effect| format!("!{}", converted.tokens(effect.place)))
        .collect()
}

/// Where the one token of `places` is before and after, for each way to fire that does not give them a second.
fn moves(
    places: &[PlaceId],
    effects: &[Effect],
) -> impl Iterator<Item = (Option<PlaceId>, Option<PlaceId>)> {
    let candidates: Vec<_> = match effects.iter().find(|effect| effect.needs > 0) {
        Some(needed) => vec![Some(needed.place)],
        None => places.iter().copied().map(Some).chain([None]).collect(),
    };
    candidates.into_iter().filter_map(move |from| {
        let mut to = from.filter(|&place| effects.iter().all(|effect| effect.place != place));
        for effect in effects {
            let held = Tokens::from(from == Some(effect.place));
            match effect.allows(held).then(|| effect.after(held))? {
                0 => {}
                1 if to.is_none() => to = Some(effect.place),
                _ => return None,
            }
        }
        Some((from, to))
    })
}

/// A counter's share of a transition, unless no value allows it.
fn counting(effect: &Effect, most: Tokens, label: &str) -> Option<Transition> {
    if effect.needs > most || !effect.allows(effect.needs) || effect.after(effect.needs) > most {
        return None;
    }
    let at_least = match effect.needs {
        0 => None,
        1 => Some(format!("{COUNT} > 0")),
        needs => Some(format!("{COUNT} >= {needs}")),
    };
    let limit = effect.below.filter(|&limit| limit <= most);
    let at_most = limit.map(|limit| match limit {
        1 => format!("{COUNT} == 0"),
        limit => format!("{COUNT} < {limit}"),
    });
    let value = match effect.gain() {
        _ if effect.resets => Some(effect.puts.to_string()),
        0 => None,
        gain @ 1.. => Some(format!("{COUNT} + {gain}")),
        loss => Some(format!("{COUNT} - {}", -loss)),
    };
    let update = value.map(|value| Assignment::new(COUNT, value));
    Some(Transition {
        guard: Vec::from_iter(at_least.into_iter().chain(at_most)).join(" & "),
        update: Vec::from_iter(update),
        ..Transition::new(COUNTING, label, COUNTING)
    })
}
