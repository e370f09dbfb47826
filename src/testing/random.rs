//! Small seeded models for property tests.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::model::{
    Arrow, Assignment, Component, Priority, Project, Risk, System, Transition, Variable,
};

/// Two kinds of model in turn, the same ones for the same seed.
pub(crate) fn projects(seed: u64, labels: RangeInclusive<usize>) -> impl Iterator<Item = Project> {
    let mut rng = Rng::with_seed(seed);
    (0..).map(move |index| {
        let labels = rng.usize(labels.clone());
        if index % 2 == 0 {
            tangle(&mut rng, labels)
        } else {
            maze(&mut rng, labels)
        }
    })
}

/// Valid models with counters, final states, requirements, several starts, and guards that read
/// others.
pub(crate) fn plants(seed: u64, labels: RangeInclusive<usize>) -> impl Iterator<Item = Project> {
    let mut rng = Rng::with_seed(seed);
    let dressed =
        projects(seed, labels).map(move |project| super::plants::dressed(project, &mut rng));
    dressed.filter(|project| System::new(project).is_ok())
}

pub(crate) fn systems(seed: u64, labels: RangeInclusive<usize>) -> impl Iterator<Item = System> {
    projects(seed, labels).map(|project| System::new(&project).unwrap())
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

pub(super) fn any<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

fn component(name: &str, locations: Vec<String>) -> Component {
    Component {
        name: name.to_owned(),
        initial: vec![locations[0].clone()],
        locations,
        ..Component::default()
    }
}

/// Components that use every feature of the format.
fn tangle(rng: &mut Rng, labels: usize) -> Project {
    let (mut project, labels) = (Project::default(), names("e", labels));
    for name in names("P", rng.usize(2..=4)) {
        let variables = names("v", any(rng, &[0, 0, 1, 2])).into_iter();
        let variables = variables
            .map(|it| Variable::truth(it, rng.bool()))
            .collect();
        project.components.push(Component {
            variables,
            ..component(&name, names("s", rng.usize(1..=3)))
        });
    }
    let count = project.components.len();
    for (index, label) in labels.iter().enumerate() {
        let guest = (rng.u8(..3) == 0).then(|| rng.usize(..count));
        for user in [index % count].into_iter().chain(guest) {
            for _ in 0..rng.usize(1..=3) {
                let transition = transition(rng, &project.components[user], label);
                project.components[user].transitions.push(transition);
            }
        }
    }
    if rng.u8(..12) == 0 {
        project.components[0].blocks.push(any(rng, &labels));
    }
    for name in names("risk", rng.usize(..3)) {
        let atoms = [0, 1].map(|_| {
            let own = any(rng, &project.components);
            let (name, places) = (&own.name, own.locations[1..].iter());
            let mut atoms = Vec::from_iter(places.map(|at| format!("{name}@{at}")));
            let is_set = |v: &Variable| format!("{name}.{} != {}", v.name, v.initial);
            atoms.extend(own.variables.iter().map(is_set).chain(["false".to_owned()]));
            any(rng, &atoms)
        });
        let when = atoms.join(any(rng, &[" & ", " & ", " | "]));
        project.risks.push(Risk::new(name, when));
    }
    let density = any(rng, &[0.2, 0.6, 1.0]);
    for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
        if from != to && rng.f64() < density {
            let arrow = Arrow::new(format!("P{from}"), format!("P{to}"));
            project.informs.push(arrow);
        }
    }
    // Priorities follow the labels' numbers, so they have no cycle; the last label is never low.
    for _ in 0..any(rng, &[0, 0, 1, 2]) {
        let low = rng.usize(..labels.len() - 1);
        let high = &labels[rng.usize(low + 1..labels.len())];
        project.priorities.push(Priority::new(&labels[low], high));
    }
    let event = labels.last().filter(|_| rng.u8(..4) == 0);
    project.uncontrollable.extend(event.cloned());
    project
}

fn transition(rng: &mut Rng, owner: &Component, label: &str) -> Transition {
    let [from, to] = [0, 1].map(|_| any(rng, &owner.locations));
    let mut transition = Transition::new(from, label, to);
    let expression = |rng: &mut Rng| {
        let [a, b] = [0, 1].map(|_| any(rng, &owner.variables).name);
        match rng.usize(..4) {
            0 => a,
            1 => format!("!{a}"),
            2 => format!("{a} -> {b}"),
            _ => format!("{a} == !{b}"),
        }
    };
    for variable in &owner.variables {
        if rng.u8(..4) == 0 {
            transition.guard = expression(rng);
        }
        if rng.bool() {
            let values = ["?".to_owned(), rng.bool().to_string(), expression(rng)];
            transition.update.push(Assignment {
                variable: variable.name.clone(),
                value: any(rng, &values),
            });
        }
    }
    transition
}

/// A walker beside a pit, where one label is right here and wrong there, so that rules clash.
fn maze(rng: &mut Rng, labels: usize) -> Project {
    let (mut labels, rooms) = (names("e", labels - 1), names("s", rng.usize(3..=6)));
    let mut walker = component("P0", [&rooms[..], &["pit".to_owned()]].concat());
    for room in &rooms {
        rng.shuffle(&mut labels);
        let end = match rng.u8(..4) {
            0 => any(rng, &rooms),
            _ => "pit".to_owned(),
        };
        let ways = &mut walker.transitions;
        ways.push(Transition::new(room, &labels[0], end));
        for label in labels[1..].iter().take(rng.usize(1..=2)) {
            ways.push(Transition::new(room, label, any(rng, &rooms)));
        }
    }
    let (mut watcher, shared) = (component("P1", names("s", 2)), any(rng, &labels));
    watcher.transitions = vec![
        Transition::new("s0", &shared, "s1"),
        Transition::new("s1", &shared, "s1"),
        Transition::new("s1", "tick", "s0"),
    ];
    let risks = vec![Risk::new("pit", "P0@pit")];
    Project {
        components: vec![walker, watcher],
        risks,
        ..Project::default()
    }
}

/// Small components that seldom meet, and risks that take two of them: what they see falls short.
pub(crate) fn strangers(seed: u64) -> impl Iterator<Item = Project> {
    let mut rng = Rng::with_seed(seed);
    let projects = (0..).map(move |_| {
        let mut project = Project::default();
        for name in names("P", rng.usize(2..=3)) {
            let mut own = component(&name, names("s", rng.usize(2..=3)));
            for (index, from) in own.locations.iter().enumerate() {
                let next = &own.locations[(index + 1) % own.locations.len()];
                let to = match rng.u8(..5) {
                    0 => any(&mut rng, &own.locations),
                    _ => next.clone(),
                };
                let label = match rng.u8(..10) {
                    0 => "meet".to_owned(),
                    _ => format!("{name}{from}"),
                };
                match rng.u8(..6) {
                    _ if label == "meet" => {}
                    0 | 1 if index > 0 => project.uncontrollable.push(label.clone()),
                    2 if rng.bool() => project.keep_alive.push(label.clone()),
                    _ => {}
                }
                own.transitions.push(Transition::new(from, label, to));
            }
            own.finals
                .extend((rng.u8(..6) == 0).then(|| any(&mut rng, &own.locations)));
            if rng.u8(..6) == 0 {
                own.initial.push(own.locations[1].clone());
            }
            project.components.push(own);
        }
        for name in names("risk", rng.usize(1..=2)) {
            let pair = rng.choose_multiple(&project.components, 2);
            let place =
                |own: &Component| format!("{}@{}", own.name, any(&mut rng, &own.locations[1..]));
            let when = Vec::from_iter(pair.into_iter().map(place)).join(" & ");
            project.risks.push(Risk::new(name, when));
        }
        if rng.u8(..3) == 0 {
            project.informs.push(Arrow::new("P0", "P1"));
        }
        project
    });
    projects.filter(|project| System::new(project).is_ok())
}
