//! Fixtures that the unit tests share.

pub(crate) mod controllers;
pub(crate) mod demanding;
pub(crate) mod exhaustive;
pub(crate) mod mutants;
pub(crate) mod plants;
pub(crate) mod random;
pub(crate) mod shrink;

use crate::explicit::{Run, State, Stepper};
use crate::model::family::number_in;
use crate::model::{Project, System};

/// Two workers that must never be busy together, exactly as Giveway writes them.
pub(crate) const TWO_WORKERS: &str = include_str!("two_workers.ron");

/// The cases of a table that has a line for each, with `|` between the cells.
pub(crate) fn rows<const CELLS: usize>(table: &str) -> impl Iterator<Item = [&str; CELLS]> {
    table.trim().lines().map(|line| {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        cells.try_into().expect(line)
    })
}

/// The text with its first `old` replaced.
#[track_caller]
pub(crate) fn changed(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

pub(crate) fn system(text: &str) -> System {
    System::new(&Project::from_ron(text).unwrap()).unwrap()
}

/// From the first start, by the first outcome of each of these labels.
pub(crate) fn run(system: &System, labels: &str) -> Run {
    let (mut run, stepper) = (
        Run::starting_at(State::initial(system)),
        Stepper::new(system, &[]),
    );
    for name in labels.split(' ') {
        let label = system.interactions.position(|it| it.name == name).unwrap();
        run.push(label, stepper.outcomes(run.last(), label).next().unwrap());
    }
    run
}

/// An example without families, its members in the order of their numbers: `Fork0`, `Phil0`, `Fork1`.
pub(crate) fn written_out(example: &str, size: Option<usize>) -> Project {
    let written = crate::examples::named(example, size).unwrap();
    let mut flat = written.unfold().unwrap();
    if written.has_families() {
        flat.definitions.clear();
        flat.components
            .sort_by_key(|c| number_in(&c.name).map(|(number, _)| number));
    }
    flat
}

/// A door may open only while no two neighbours in a row of switches are on.
pub(crate) fn a_long_wait() -> crate::model::Project {
    let names = Vec::from_iter((1..=7).map(|floor| format!("Emergency_switch_on_floor_{floor}")));
    let switches = names.iter().map(|name| {
        format!(
            r#"(name: "{name}", locations: ["off", "on"], initial: "off", transitions: [
                (from: "off", on: "set_{name}", to: "on", guard: "Door@shut"),
                (from: "on", on: "reset_{name}", to: "off", guard: "Door@shut")]),"#
        )
    });
    let pairs = names
        .windows(2)
        .map(|two| format!("{}@on & {}@on", two[0], two[1]));
    let text = format!(
        r#"(version: 2, name: "", everyone_informs: true, allow_waits: true, components: [{}
            (name: "Door", locations: ["shut", "open"], initial: "shut", transitions: [
                (from: "shut", on: "open", to: "open"), (from: "open", on: "shut", to: "shut")])],
            risks: [(name: "neighbours", when: "Door@open & ({})")])"#,
        String::from_iter(switches),
        Vec::from_iter(pairs).join(" | "),
    );
    crate::model::Project::from_ron(&text).unwrap()
}
