//! Random additions of all that format version 2 can say.

use fastrand::Rng;

use super::random::any;
use crate::model::{Assignment, Component, Definition, Initial, Project, Variable, Wait};

/// A wide counter moves by so much, which takes eleven bits or more and leaves few states to list.
pub(crate) const STRIDE: i64 = 0b101_0101_0101;

/// The result is nearly always valid.
pub(super) fn dressed(mut project: Project, rng: &mut Rng) -> Project {
    for component in &mut project.components {
        if rng.u8(..3) == 0 {
            add_counter(component, rng);
        }
        if rng.u8(..6) == 0 && component.locations.len() > 2 {
            component.initial.push(component.locations[1].clone());
        }
    }
    let is = condition(&project.components, rng);
    project.definitions.push(Definition::new("seen", is));
    for _ in 0..rng.usize(..3) {
        let guard = [condition(&project.components, rng), "seen".to_owned()];
        let owner = rng.usize(..project.components.len());
        if let Some(transition) = rng.choice(&mut project.components[owner].transitions) {
            transition.guard = any(rng, &guard);
        }
    }
    if rng.bool() {
        let component = rng.choice(&mut project.components).unwrap();
        component.finals.push(any(rng, &component.locations));
    }
    if rng.u8(..8) == 0 {
        project.final_when = condition(&project.components, rng);
    }
    if rng.u8(..10) == 0 {
        project.initial_when = condition(&project.components, rng);
    }
    if rng.u8(..4) == 0 {
        project.components[1].requirement = true;
    }
    let is_low = |label: &String| project.priorities.iter().any(|given| given.low == *label);
    let shared = rng.choice(&project.components[1].transitions);
    if let Some(label) = shared.map(|transition| &transition.on)
        && !is_low(label)
        && !project.uncontrollable.contains(label)
        && rng.u8(..3) == 0
    {
        project.uncontrollable.push(label.clone());
    }
    if rng.bool() {
        project.risks.clear();
    }
    project
}

fn add_counter(component: &mut Component, rng: &mut Rng) {
    let low = any(rng, &[0, 0, -1, 2]);
    let high = low + rng.i64(1..=4);
    let (initial, starts_anywhere) = (rng.i64(low..=high), rng.u8(..8) == 0);
    let change = |_| {
        let change = any(rng, &["up", "down", "down", "?", "around", "", "", ""]);
        (change, change == "down" && rng.bool())
    };
    let changes = Vec::from_iter((0..component.transitions.len()).map(change));
    let is_free = starts_anywhere || changes.contains(&("?", false));
    let is_wide = !is_free && initial % 2 != 1;
    let stride = if is_wide { STRIDE } else { 1 };
    let [low, high, initial] = [low, high, initial].map(|value| stride * value);
    let mut counter = Variable::counter("n", (low, high), initial);
    if starts_anywhere {
        counter.initial = Initial::Any;
    }
    component.variables.push(counter);
    for (transition, (change, is_guarded)) in component.transitions.iter_mut().zip(changes) {
        let value = match change {
            "" => continue,
            "up" => format!("n + {stride}"),
            "down" => format!("n - {stride}"),
            "around" => format!("(n + {stride}) % {} + {low}", high - low + stride),
            free => free.to_owned(),
        };
        if is_guarded {
            transition.guard = format!("n > {low}");
        }
        let variable = "n".to_owned();
        transition.update.push(Assignment { variable, value });
    }
}

/// A short condition over qualified names.
pub(crate) fn condition(components: &[Component], rng: &mut Rng) -> String {
    let [a, b] = [0, 1].map(|_| {
        let component = rng.choice(components).unwrap();
        let name = &component.name;
        match rng.choice(&component.variables).filter(|_| rng.bool()) {
            None => format!("{name}@{}", any(rng, &component.locations)),
            Some(variable) => match variable.range {
                None => format!("{name}.{}", variable.name),
                Some((low, high)) => {
                    let comparison = any(rng, &["==", "<", ">="]);
                    let stride = if high - low < STRIDE { 1 } else { STRIDE };
                    let value = stride * rng.i64(low / stride..=high / stride);
                    format!("({name}.n {comparison} {value})")
                }
            },
        }
    });
    let forms = [
        format!("!{a}"),
        format!("{a} | !{b}"),
        format!("{a} + {b} < 2"),
        a,
    ];
    any(rng, &forms)
}

/// Up to two waits, each by a participant. They may not be deployable.
pub(crate) fn waits(project: &Project, rng: &mut Rng) -> Vec<Wait> {
    let waits = (0..rng.usize(..3)).filter_map(|_| {
        let component = rng.choice(&project.components)?;
        let label = &rng.choice(&component.transitions)?.on;
        let condition = condition(&project.components, rng);
        Some(Wait::new(&component.name, label, condition))
    });
    waits.collect()
}
