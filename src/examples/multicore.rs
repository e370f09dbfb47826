//! CPUs that each need two of the three memory banks within their reach.

use super::build::{Part, project};
use crate::model::{Arrow, Project};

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
    let listed = |cpus: &[usize]| {
        cpus.iter()
            .map(|&cpu| letters(cpu))
            .collect::<Vec<_>>()
            .join(", ")
    };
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
    let mut project = project(
        format!("{count} CPUs, {title}"),
        format!(
            "A reconstruction of the paper's multiprocessor. Each CPU needs two of the three memory banks within \
             its reach, and takes them one by one: if every CPU holds one, none can go on. {who}"
        ),
    );
    let corner = |column: usize, index: usize| (column as f32, (index / 2) as f32);
    for index in 0..count {
        cpu(index, count).place(&mut project, corner(1 + index % 2, index));
    }
    for index in 0..count {
        bank(index, count).place(&mut project, corner(3 * (index % 2), index));
    }
    let pairs: Vec<(usize, usize)> = match wiring {
        Wiring::Broadcast(cpus) => cpus
            .iter()
            .flat_map(|&from| (0..count).map(move |to| (from, to)))
            .collect(),
        Wiring::Local(cpus) => cpus
            .iter()
            .flat_map(|&from| near(from, count).map(|to| (from, to)))
            .collect(),
    };
    let name = |cpu| format!("CPU_{}", letters(cpu));
    project.informs = pairs
        .into_iter()
        .filter(|(from, to)| from != to)
        .map(|(from, to)| Arrow::new(name(from), name(to)))
        .collect();
    project
}

fn cpu(index: usize, count: usize) -> Part {
    let me = letters(index);
    let banks = near(index, count).map(|bank| bank + 1);
    let mut locations = vec![("Start".to_owned(), (70.0, 210.0))];
    locations.extend(
        banks
            .iter()
            .zip([90.0, 190.0, 290.0])
            .map(|(bank, y)| (format!("M{bank}"), (240.0, y))),
    );
    locations.extend([
        ("Work".to_owned(), (400.0, 190.0)),
        ("Done".to_owned(), (240.0, 360.0)),
    ]);
    let mut part = Part::new(format!("CPU_{me}"), locations);
    part.variable("ready");
    part.step("Start", format!("idle{me}"), "Start")
        .when("!ready")
        .set("ready", "?");
    for bank in banks {
        part.step("Start", format!("{me}{bank}"), format!("M{bank}"))
            .when("ready");
    }
    for held in banks {
        for bank in banks.into_iter().filter(|&bank| bank != held) {
            part.step(format!("M{held}"), format!("{me}{bank}"), "Work");
        }
    }
    part.step("Work", format!("process{me}"), "Done");
    part.step("Done", format!("release{me}"), "Start")
        .set("ready", "?");
    part
}

fn bank(index: usize, count: usize) -> Part {
    let users = near(index, count).map(letters);
    let mut locations = vec![("free".to_owned(), (70.0, 240.0))];
    locations.extend(
        users
            .iter()
            .zip([100.0, 240.0, 380.0])
            .map(|(user, y)| (format!("by{user}"), (270.0, y))),
    );
    let names: Vec<String> = locations.iter().map(|(name, _)| name.clone()).collect();
    let mut part = Part::new(format!("Mem{}", index + 1), locations);
    for user in &users {
        part.step("free", format!("{user}{}", index + 1), format!("by{user}"));
    }
    // A CPU releases all three of its banks at once, so a bank joins in whoever holds it.
    for user in &users {
        for at in &names {
            part.step(
                at,
                format!("release{user}"),
                if *at == format!("by{user}") {
                    "free"
                } else {
                    at
                },
            );
        }
    }
    part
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
