//! Compiles the generated controllers and holds them against the simulator.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use super::*;
use crate::explicit::{State, StateSpace, Stepper};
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

fn spell(system: &System, state: &State) -> String {
    let atoms = system
        .components
        .iter_enumerated()
        .flat_map(|(id, component)| {
            std::iter::once(Atom::At(id, state.location(id)))
                .chain(component.variables.iter().map(|&v| Atom::Variable(v)))
        });
    atoms
        .filter(|&atom| state.satisfies(&crate::model::Expr::Atom(atom)))
        .map(|atom| format!(" {}", system.spell_atom(atom)))
        .collect()
}

fn agrees_with_the_simulator(project: &Project) {
    let folder = saved(project);
    std::fs::write(folder.path().join("explore.c"), include_str!("explore.c")).unwrap();
    let (status, printed) = run(folder.path(), "explore.c");
    assert_eq!(
        status,
        Some(0),
        "participants disagree, or there are too many states"
    );

    let Validation {
        system: Some(system),
        rules: Some(rules),
        ..
    } = validate(project)
    else {
        panic!("invalid")
    };
    let order = Subject::new(project, &system, &rules).order;
    let space = StateSpace::explore(
        &Stepper::new(&system, &order),
        State::initial(&system),
        100_000,
    )
    .unwrap();
    let spelled: Vec<_> = space
        .states
        .iter()
        .map(|state| spell(&system, state))
        .collect();
    let mut expected = BTreeSet::new();
    for ((state, before), moves) in space.states.iter().zip(&spelled).zip(&space.moves) {
        expected.insert(format!(
            "{before} risk {}",
            system.risks.iter().any(|risk| state.satisfies(&risk.when))
        ));
        expected.extend(moves.iter().map(|&(label, after)| {
            format!(
                "{before} -{}->{}",
                system.interactions[label].name, spelled[after]
            )
        }));
    }
    let printed: BTreeSet<_> = printed.lines().map(str::to_owned).collect();
    assert_eq!(printed.symmetric_difference(&expected).next(), None);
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
