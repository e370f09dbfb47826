//! CPUs that each need two of the three memory banks within their reach.

use crate::model::{Arrow, Assignment, Component, Project, Transition, Variable};

type Point = (f32, f32);

/// Who informs whom, by CPU number (A is 0).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wiring<'a> {
    /// These CPUs inform all others.
    Broadcast(&'a [usize]),
    /// These CPUs inform their two neighbours.
    Local(&'a [usize]),
}

/// `count` CPUs and as many banks; `count` is even and at least 4.
pub(crate) fn multicore(count: usize, wiring: Wiring<'_>) -> Project {
    let listed = |cpus: &[usize]| Vec::from_iter(cpus.iter().copied().map(letters)).join(", ");
    let (title, who) = match wiring {
        Wiring::Broadcast(cpus) => (
            format!("broadcast from {}", listed(cpus)),
            format!("Every CPU hears from {}.", listed(cpus)),
        ),
        Wiring::Local(cpus) if cpus.len() == count => (
            "local".into(),
            "Each CPU informs only its two neighbours.".into(),
        ),
        Wiring::Local(cpus) => (
            format!("local from {}", listed(cpus)),
            format!("{} inform their neighbours.", listed(cpus)),
        ),
    };
    let mut project = Project {
        name: format!("{count} CPUs, {title}"),
        description: format!(
            "A reconstruction of the paper's multiprocessor. Each CPU needs two of the three memory banks within \
             its reach, and takes them one by one: if every CPU holds one, none can go on. {who}"
        ),
        ..Project::default()
    };
    (0..count).for_each(|index| add_cpu(&mut project, index, count));
    (0..count).for_each(|index| add_bank(&mut project, index, count));
    let (Wiring::Broadcast(informers) | Wiring::Local(informers)) = wiring;
    let name = |cpu| format!("CPU_{}", letters(cpu));
    for &from in informers {
        let hearers = match wiring {
            Wiring::Broadcast(_) => Vec::from_iter(0..count),
            Wiring::Local(_) => near(from, count).into(),
        };
        for to in hearers.into_iter().filter(|&to| to != from) {
            project.informs.push(Arrow::new(name(from), name(to)));
        }
    }
    project
}

/// Adds a component in a cell of the diagram, with its locations at these places. The first is the initial one.
fn add(
    project: &mut Project,
    name: String,
    (column, row): (usize, usize),
    places: Vec<(String, Point)>,
) -> &mut Component {
    let locations = Vec::from_iter(places.iter().map(|(name, _)| name.clone()));
    let layout = project.layout.components.entry(name.clone()).or_default();
    layout.at = Some((column as f32, row as f32));
    layout.locations = places.into_iter().collect();
    project.components.push_mut(Component {
        name,
        initial: locations[..1].to_vec(),
        locations,
        ..Component::default()
    })
}

fn add_cpu(project: &mut Project, index: usize, count: usize) {
    let me = letters(index);
    let banks = near(index, count).map(|bank| bank + 1);
    let places = vec![
        ("Start".to_owned(), (70.0, 210.0)),
        (format!("M{}", banks[0]), (240.0, 90.0)),
        (format!("M{}", banks[1]), (240.0, 190.0)),
        (format!("M{}", banks[2]), (240.0, 290.0)),
        ("Work".to_owned(), (400.0, 190.0)),
        ("Done".to_owned(), (240.0, 360.0)),
    ];
    let cell = (1 + index % 2, index / 2);
    let cpu = add(project, format!("CPU_{me}"), cell, places);
    cpu.variables.push(Variable::truth("ready", false));
    let mut step = |from: &str, on: String, to: &str, guard: &str| {
        let step = cpu.transitions.push_mut(Transition::new(from, on, to));
        step.guard = guard.to_owned();
        // Each time that it comes to the start, the environment says whether it has work.
        step.update
            .extend((to == "Start").then(|| Assignment::new("ready", "?")));
    };
    step("Start", format!("idle{me}"), "Start", "!ready");
    for bank in banks {
        step("Start", format!("{me}{bank}"), &format!("M{bank}"), "ready");
    }
    for held in banks {
        for bank in banks.into_iter().filter(|&bank| bank != held) {
            step(&format!("M{held}"), format!("{me}{bank}"), "Work", "");
        }
    }
    step("Work", format!("process{me}"), "Done", "");
    step("Done", format!("release{me}"), "Start", "");
}

fn add_bank(project: &mut Project, index: usize, count: usize) {
    let (number, users) = (index + 1, near(index, count).map(letters));
    let places = vec![
        ("free".to_owned(), (70.0, 240.0)),
        (format!("by{}", users[0]), (270.0, 100.0)),
        (format!("by{}", users[1]), (270.0, 240.0)),
        (format!("by{}", users[2]), (270.0, 380.0)),
    ];
    let cell = (3 * (index % 2), index / 2);
    let bank = add(project, format!("Mem{number}"), cell, places);
    for user in &users {
        let take = Transition::new("free", format!("{user}{number}"), format!("by{user}"));
        bank.transitions.push(take);
    }
    // A CPU releases all three of its banks at once, so a bank joins in whoever holds it.
    for user in &users {
        let (release, held) = (format!("release{user}"), format!("by{user}"));
        for at in &bank.locations {
            let to = if *at == held { "free" } else { at };
            bank.transitions.push(Transition::new(at, &release, to));
        }
    }
}

/// A CPU and its two neighbours, in order. CPUs stand in two columns, and the ring runs round their edge.
fn near(index: usize, count: usize) -> [usize; 3] {
    let across = index ^ 1;
    let above = index.checked_sub(2).unwrap_or(across);
    let below = if index + 2 < count { index + 2 } else { across };
    let mut all = [above, index, below];
    all.sort_unstable();
    all
}

/// A to Z, then AA, AB and so on.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 {
        last.into()
    } else {
        format!("{}{last}", letters(index / 26 - 1))
    }
}
