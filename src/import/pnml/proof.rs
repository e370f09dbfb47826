//! Decides symbolically whether a unit can ever hold two tokens.
//!
//! Up to the first time that this happens, the converted model behaves like the net. So the model gets a risk for
//! each transition, that it is about to happen there, and is checked like any other.

use std::time::Duration;

use super::convert::{Converted, convert};
use super::net::{Net, Unit, owners};
use super::safety::{Safety, breach_after};
use crate::control::Control;
use crate::import::names::Names;
use crate::model::{Component, Risk, System, Transition};
use crate::verify::{Verdict, verify};

pub(super) fn decide(net: &Net, units: &[Unit], limit: Duration) -> Safety {
    let Converted {
        mut project,
        labels,
        ..
    } = convert(net, units);
    let owners = owners(units);
    let marked = |place: usize| {
        let (unit, component) = (&units[owners[place]], &project.components[owners[place]]);
        let location = unit
            .places
            .iter()
            .position(|&other| other == place)
            .unwrap_or_default();
        format!("{}@{}", component.name, component.locations[location])
    };
    let mut risks = Vec::new();
    for (transition, label) in net
        .transitions
        .iter()
        .zip(&labels)
        .filter(|(transition, _)| !transition.is_greedy())
    {
        let count = |places: &[usize], unit| {
            places
                .iter()
                .filter(|&&place| owners[place] == unit)
                .count()
        };
        let mut clashes = Vec::new();
        for unit in transition.puts.iter().map(|&place| owners[place]) {
            match (
                count(&transition.takes, unit),
                count(&transition.puts, unit),
            ) {
                (_, 2..) => clashes.push("true".to_owned()),
                (0, _) => clashes.extend(units[unit].places.iter().map(|&place| marked(place))),
                _ => {}
            }
        }
        if !clashes.is_empty() {
            let ready: String = transition
                .takes
                .iter()
                .map(|&place| marked(place) + " & ")
                .collect();
            risks.push(Risk {
                name: label.clone(),
                when: format!("{ready}({})", clashes.join(" | ")),
            });
        }
    }
    project.risks = risks;

    // With a move that is always ready, no deadlock comes between the check and the risks.
    let fresh = |taken: &mut dyn Iterator<Item = &str>| {
        Names::assign("", taken, &mut Vec::new()).1.fresh("idle")
    };
    let name = fresh(
        &mut project
            .components
            .iter()
            .map(|component| component.name.as_str()),
    );
    let transitions = vec![Transition::new(
        "idle",
        fresh(&mut labels.iter().map(String::as_str)),
        "idle",
    )];
    project.components.push(Component {
        name,
        locations: vec!["idle".into()],
        initial: vec!["idle".into()],
        transitions,
        ..Component::default()
    });

    let Ok(system) = System::new(&project) else {
        return Safety::Undecided;
    };
    let found = verify(&system, &[], &Control::default().with_time_limit(limit));
    let Some(counterexample) = found.counterexample() else {
        return if found.verdict() == Verdict::Safe {
            Safety::Proved
        } else {
            Safety::Undecided
        };
    };
    let run = counterexample
        .interactions()
        .iter()
        .filter_map(|fired| labels.iter().position(|label| label == fired));
    breach_after(net, units, run.collect()).map_or(Safety::Undecided, Safety::Breached)
}
