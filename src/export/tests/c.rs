//! Compiles the generated controllers and holds them against the simulator.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use super::*;
use crate::explicit::{Failure, State, StateSpace, Stepper};
use crate::model::{Atom, System};

/// Builds the folder's controllers with `main`, with warnings as errors, and runs them.
fn run(folder: &Path, main: &str) -> (Option<i32>, String) {
    let files = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let sources = files.filter(|name| name.starts_with("controller_") && name.ends_with(".c"));
    let compiler = std::env::var("CC").unwrap_or_else(|_| "cc".into());
    let flags = [
        "-std=c99",
        "-pedantic",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-I.",
        "-o",
        "run",
        "system.c",
        main,
    ];
    let built = Command::new(compiler)
        .current_dir(folder)
        .args(flags)
        .args(sources)
        .output()
        .unwrap();
    assert!(
        built.status.success(),
        "{}",
        String::from_utf8_lossy(&built.stderr)
    );
    let done = Command::new(folder.join("run")).output().unwrap();
    (done.status.code(), String::from_utf8(done.stdout).unwrap())
}

fn saved(project: &Project) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    exported(project, Format::C)
        .unwrap()
        .save(folder.path())
        .unwrap();
    folder
}

/// As `gw_system_print` does.
fn spell(system: &System, state: &State) -> String {
    let mut text = String::new();
    for (id, component) in system.components.iter_enumerated() {
        text += &format!(" {}", system.spell_atom(Atom::At(id, state.location(id))));
        for &variable in &component.variables {
            let name = system.spell_atom(Atom::Variable(variable));
            text += &match (system.variables[variable].range, state.value(variable)) {
                (None, 0) => String::new(),
                (None, _) => format!(" {name}"),
                (Some(_), value) => format!(" {name}={value}"),
            };
        }
    }
    text
}

/// Compares every start, state and step. Returns the words for the states that were met.
fn agrees_with_the_simulator(project: &Project) -> BTreeSet<&'static str> {
    let folder = saved(project);
    std::fs::write(folder.path().join("explore.c"), include_str!("explore.c")).unwrap();
    let (status, printed) = run(folder.path(), "explore.c");
    assert_eq!(status, Some(0), "there are too many states");

    let (system, controller) = resolved(project);
    let order = Subject::new(project, &system, &controller).order;
    let stepper = Stepper::new(&system, &order).with_waits(&controller.waits);
    let space = StateSpace::explore_all(&stepper, 100_000).unwrap();
    let spelled: Vec<_> = space
        .states
        .iter()
        .map(|state| spell(&system, state))
        .collect();
    let mut expected = BTreeSet::new();
    let mut standings = BTreeSet::new();
    for ((state, before), moves) in space.states.iter().zip(&spelled).zip(&space.moves) {
        let standing = match stepper.failure(state) {
            None | Some(Failure::Deadlock) if state.is_final(&system) => "final",
            None | Some(Failure::Deadlock) => "plain",
            Some(failure) => failure.word(),
        };
        standings.insert(standing);
        expected.insert(format!("{before} {standing}"));
        expected.extend(state.is_start(&system).then(|| format!("{before} start")));
        expected.extend(moves.iter().map(|&(label, after)| {
            format!(
                "{before} -{}->{}",
                system.interactions[label].name, spelled[after]
            )
        }));
    }
    let printed: BTreeSet<_> = printed.lines().map(str::to_owned).collect();
    assert_eq!(
        printed.symmetric_difference(&expected).next(),
        None,
        "{}",
        project.to_ron()
    );
    standings
}

#[test]
fn waits_keep_the_plant_from_the_failures_that_the_simulator_finds_without() {
    let mut project = plant();
    assert_eq!(
        agrees_with_the_simulator(&project),
        ["final", "plain"].into()
    );
    project.waits.clear();
    project.rules.clear();
    assert_eq!(
        agrees_with_the_simulator(&project),
        ["final", "plain", "range", "requirement"].into()
    );
}

#[test]
fn arithmetic_agrees_with_the_simulator() {
    assert!(agrees_with_the_simulator(&arithmetic()).contains("range"));
}

#[test]
fn a_wait_reads_only_its_inbox() {
    let mut project = plant();
    let header = std::fs::read_to_string(saved(&project).path().join("controller_Door.h")).unwrap();
    assert_eq!(Vec::from_iter(header.matches("from_")).len(), 1);
    assert!(header.contains("from_Press"));
    project.informs.retain(|arrow| arrow.to != "Door");
    assert_eq!(
        refusal(&project, Format::C),
        "no local controller can enforce `swing waits while Press@busy`: Press does not inform Door"
    );
    project.waits[1].by = "Press".into();
    assert!(refusal(&project, Format::C).ends_with("Press takes no part in swing"));
}

#[test]
fn the_runner_ends_in_a_final_state_or_out_of_range() {
    let only = |label: &str| {
        let mut project = arithmetic();
        project.components[0]
            .transitions
            .retain(|transition| transition.on == label);
        project.initial_when = "A.x == -4".into();
        let (status, printed) = run(saved(&project).path(), "main.c");
        (status, printed.lines().last().unwrap().to_owned())
    };
    assert_eq!(only("quotient"), (Some(0), "end".into()));
    assert_eq!(only("square"), (Some(1), "range: A.r".into()));
}

#[test]
fn plain_rules_agree_with_the_simulator() {
    agrees_with_the_simulator(&with_rules(
        "workers",
        &[("startLeft", "stopRight"), ("startRight", "stopLeft")],
    ));
    agrees_with_the_simulator(&with_rules(
        "philosophers",
        &[
            ("left1", "right0"),
            ("left2", "right1"),
            ("left0", "right2"),
        ],
    ));
    agrees_with_the_simulator(&with_rules("sorter", &[]));
}

#[test]
fn location_aware_rules_agree_with_the_simulator() {
    agrees_with_the_simulator(&located());
}

#[test]
fn awkward_names_and_corners_agree_with_the_simulator() {
    agrees_with_the_simulator(&awkward());
}

#[test]
fn the_runner_plays_and_reports_a_risk() {
    let safe = with_rules(
        "workers",
        &[("startLeft", "stopRight"), ("startRight", "stopLeft")],
    );
    let (status, printed) = run(saved(&safe).path(), "main.c");
    assert_eq!((status, printed.lines().count()), (Some(0), 21));
    let (status, printed) = run(saved(&with_rules("workers", &[])).path(), "main.c");
    assert_eq!(
        (status, printed.lines().last()),
        (Some(1), Some("risk: both busy"))
    );
}

#[test]
fn an_inbox_holds_only_what_the_arrows_allow() {
    let mut project = with_rules("philosophers", &[("left1", "right0")]);
    let header = |name| {
        std::fs::read_to_string(saved(&project).path().join(format!("controller_{name}.h")))
            .unwrap()
    };
    assert!(header("Phil1").contains("from_Phil0") && !header("Phil0").contains("from_Phil1"));
    project.informs.clear();
    let refusal = exported(&project, Format::C).err().unwrap().to_string();
    assert!(refusal.ends_with("does not inform Phil1"), "{refusal}");
}

#[test]
fn a_folder_keeps_the_files_of_its_owner() {
    let folder = saved(&with_rules("workers", &[]));
    let other = exported(&with_rules("sorter", &[]), Format::C).unwrap();
    assert!(
        other
            .save(folder.path())
            .unwrap()
            .unwrap()
            .contains("controller_Left.c")
    );
    std::fs::write(folder.path().join("main.c"), "mine").unwrap();
    assert!(other.save(folder.path()).is_err());
    assert_eq!(
        std::fs::read_to_string(folder.path().join("main.c")).unwrap(),
        "mine"
    );
}
